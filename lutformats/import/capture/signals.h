/* Which channel of a capture is which signal: as told, else by name, else by behaviour. */
#pragma once

#include "lutformats/import/capture/survey.h"

typedef enum {
    INK_SIGNAL_SCK,
    INK_SIGNAL_SDA,
    INK_SIGNAL_DC,
    INK_SIGNAL_CS,
    INK_SIGNAL_BUSY,
    INK_SIGNAL_RST,
    INK_N_SIGNALS
} InkSignal;

typedef struct {
    int channel[INK_N_SIGNALS];     /* -1 for none; without DC, the bus is 3-wire */
    guint64 choices[INK_N_SIGNALS]; /* the channels that it may be */
    gboolean is_told[INK_N_SIGNALS];
    gboolean is_named[INK_N_SIGNALS];
} InkSignals;

/* Finds those of the bus, and fills the survey. BUSY and RST are left for whoever knows the chip,
 * unless they are told or named. `told` is "sck=D0,cs=none", or NULL. */
gboolean ink_signals_find(InkSignals *signals, InkSurvey *survey, InkLevels *levels,
                          const char *told, GError **error);

/* The channels that a signal that has not been found may yet be. */
guint64 ink_signals_open_choices(const InkSignals *signals, InkSignal signal);

/* "sck=D0,sda=D1,...", as they would be told. */
char *ink_signals_text(const InkSignals *signals, const GPtrArray *names);

gboolean ink_signals_look_crossed(const InkSignals *signals, const InkSurvey *survey);
