/* A sequence of register writes, as a listing or a driver gives them. */
#pragma once

#include <glib.h>

typedef struct {
    guint8 command;
    GByteArray *data;
    guint line;    /* in its source; 0 if that has no lines */
    char *unknown; /* why its data cannot be known, with the place; or NULL */
    guint n_known; /* the bytes before that, if the cause is a read past a table's end; or 0 */
} InkWrite;

/* An empty array of InkWrite that frees its elements. */
GArray *ink_writes_new(void);
void ink_writes_add(GArray *writes, guint command, const guint8 *data, gsize length, guint line);

/* "file:line", or just the file for line 0. */
char *ink_place_text(const char *source, guint line);
