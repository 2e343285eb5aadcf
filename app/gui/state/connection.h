/* The window's one connection to a panel. It is opened at the first errand and then stays open.
 * Errands run one at a time, off the main thread.
 *
 * Signals: "changed" when its state, progress or readings do; "logged" with lines for the wire log.
 */
#pragma once

#include <cairo.h>

#include "app/virtual/port.h"

G_DECLARE_FINAL_TYPE(InkConnection, ink_connection, INK, CONNECTION, GObject)

typedef struct {
    InkPort *port;
    InkSession *session;
    GCancellable *cancellable;
    GPtrArray *notes;
} InkErrandContext;

typedef struct {
    /* On the worker's thread. Returns the outcome in words, or NULL with an error. */
    char *(*work)(const InkErrandContext *context, gpointer data, GError **error);
    /* On the main thread; `error` is NULL after a success. May be NULL. */
    void (*done)(gpointer data, const GError *error);
    GDestroyNotify free_data;
} InkErrand;

/* What the Panel and OTP pages show and choose. Whoever changes it calls ink_connection_notify. */
typedef struct {
    InkPortOptions options;   /* read when the port is opened */
    int pattern;              /* -1 for the one that suits the mode */
    char *image;              /* instead of the pattern; or NULL */
    double vcom_volts;        /* NAN for the band's */
    double forced_celsius;    /* for the stored waveform; NAN for none */
    double celsius;           /* last read; NAN for none */
    cairo_surface_t *picture; /* what a virtual panel shows; or NULL */
    InkImage *memory;         /* as last read; or NULL */
    InkRecipe recipe;         /* as chosen on the OTP page, for a new job to start from */
    guint unticked_blocks;    /* likewise */
} InkPanelState;

InkConnection *ink_connection_new(void);

InkPanelState *ink_connection_state(InkConnection *self);
void ink_connection_notify(InkConnection *self);

const char *ink_connection_port(InkConnection *self);

/* Both close the port. Neither may be called during an errand. */
void ink_connection_set_port(InkConnection *self, const char *name);
void ink_connection_close(InkConnection *self);

gboolean ink_connection_is_busy(InkConnection *self);

/* For work that starts from a dialog: live mode may have begun an upload while it was open. */
gboolean ink_connection_check_idle(InkConnection *self, GError **error);

/* The stage of the errand under way, or else the outcome of the last. `failed` may be NULL. */
const char *ink_connection_status(InkConnection *self, gboolean *failed);

/* From 0 to 1, or NAN. */
double ink_connection_fraction(InkConnection *self);

/* Takes `data`. It is refused during another errand. */
gboolean ink_connection_run(InkConnection *self, const InkProfile *profile, const InkErrand *errand,
                            gpointer data, GError **error);
void ink_connection_cancel(InkConnection *self);
