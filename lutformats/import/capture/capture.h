/* The commands in a logic analyser's capture of a panel's SPI bus. It knows no chip. */
#pragma once

#include "lutformats/import/capture/signals.h"

/* docs/importing.md states these. */
#define INK_MAX_CAPTURED_COMMANDS 1000000
#define INK_MAX_CAPTURED_BYTES (16 << 20)
#define INK_MAX_SLOW_EDGES 50000

/* More than any register holds. The rest is a picture, and is only counted. */
#define INK_KEPT_BYTES_A_COMMAND 400

typedef enum {
    INK_SENT_WHOLE,
    INK_SENT_DAMAGED, /* a byte of its data is */
    INK_SENT_LOST,    /* it is not known even which command it was */
} InkSentState;

typedef struct {
    double time; /* of the command's last bit */
    guint line;
    guint offset; /* of its data in the capture's */
    guint length;
    guint8 command;
    guint8 state; /* an InkSentState */
} InkSent;

typedef struct {
    double time;
    gboolean high;
} InkEdge;

/* Never changed once it is read. */
typedef struct {
    char *source;
    GPtrArray *names;
    gboolean is_timed;
    InkSignals signals;
    InkSurvey survey;
    GArray *sent; /* InkSent */
    GByteArray *data;
    /* InkEdge, for each channel that is or could be BUSY or RST; else NULL. */
    GArray *edges[INK_MAX_CHANNELS];
    GPtrArray *notes;
} InkCapture;

/* By its first bytes. FALSE too for what is no plain file, or cannot be read. */
gboolean ink_capture_file_looks_like(const char *path);

/* Each reads as a stream. `signals` is "sck=D0,sda=D1,dc=D2,cs=none", or NULL to find them all. */
InkCapture *ink_capture_read_file(const char *path, const char *signals, GCancellable *cancellable,
                                  GError **error);
InkCapture *ink_capture_read_text(const char *text, const char *source, const char *signals,
                                  GError **error);

InkCapture *ink_capture_ref(const InkCapture *capture);
void ink_capture_unref(InkCapture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkCapture, ink_capture_unref)

/* "1.25 s", or "sample 300" in a capture with no unit of time. */
char *ink_capture_time_text(const InkCapture *capture, double time);

/* What may be why bytes are damaged or make no sense, and what to do. */
char *ink_capture_advice(const InkCapture *capture);

/* Between capture.c and spi.c: fills `sent`, `data` and `edges`. */
gboolean ink_spi_decode(InkCapture *capture, InkLevels *levels, GError **error);
