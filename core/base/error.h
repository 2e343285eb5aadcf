/* The library's error domain. Cancellation is reported as G_IO_ERROR_CANCELLED. */
#pragma once

#include <glib.h>

#define INK_ERROR (ink_error_quark())

typedef enum {
    INK_ERROR_INPUT,   /* a bad file, value or request */
    INK_ERROR_FILE,    /* a file could not be read or written */
    INK_ERROR_ADAPTER, /* the port or the adapter failed */
    INK_ERROR_PANEL,   /* the panel did not behave */
    INK_ERROR_REFUSED, /* a safeguard stopped the work before anything was sent */
} InkError;

GQuark ink_error_quark(void);

/* Sets `error` and returns FALSE. */
gboolean ink_fail(GError **error, InkError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Adds a sentence to a list of things that the user should hear. `notes` may be NULL. */
void ink_note(GPtrArray *notes, const char *format, ...) G_GNUC_PRINTF(2, 3);
