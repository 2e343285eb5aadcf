/* Tries waveforms for the tuner, in as few refreshes as it can: a trial ends at its first miss, and
 * starts with the readings that failed the last one. */
#pragma once

#include "core/measure/rig.h"

typedef struct {
    const InkWaveform *waveform; /* NULL if it was not tried */
    double ms;
    double margin;       /* in L*, to all the limits */
    double drive_margin; /* to all but the spacing of greys, which more drive does not mend */
    double white_l;
    double black_l;
    gboolean is_whole; /* every transition was read */
} InkAttempt;

typedef struct {
    InkRig *rig;
    guint band;
    InkPalette colors;
    guint cost; /* the most refreshes that one trial takes */
    InkLimits limits;
    double red_l; /* to keep, where the meter gives no a*; else NAN */
    double guard; /* L* to spare, so that the result passes when measured again */
    double floor; /* a trial ends once it has less to spare than this */
    guint end;    /* the count of refreshes at which trials must stop */
    GError *error;

    /* For trials.c. */
    InkMeasurement suspects;
    gboolean is_spacing_suspect;
    GArray *attempts;
    GPtrArray *waveforms;
} InkTrials;

void ink_trials_init(InkTrials *trials, InkRig *rig, guint band, const InkWaveform *base);
void ink_trials_clear(InkTrials *trials);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkTrials, ink_trials_clear)

/* The most refreshes that ink_trials_try and ink_trials_measure take. */
guint ink_trials_try_cost(const InkWaveform *waveform);
guint ink_trials_measure_cost(const InkWaveform *waveform);

/* A waveform's duration, with a usual rate in place of one that is unknown. */
double ink_trials_length(const InkWaveform *waveform);

gboolean ink_trials_can_try(const InkTrials *trials);

/* Takes the waveform, which may be NULL. One that was tried before costs nothing. */
InkAttempt ink_trials_try(InkTrials *trials, InkWaveform *waveform);

/* The shortest with that much to spare, or NULL. It is good until the next trial. */
InkAttempt *ink_trials_shortest(const InkTrials *trials, double guard);

/* Each colour from each, as `measure` would find them on a panel that has just been cleared. */
gboolean ink_trials_measure(InkTrials *trials, const InkWaveform *waveform,
                            InkMeasurement *measurement);
