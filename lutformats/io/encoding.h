/* The one place where the bytes of a text file become text. */
#pragma once

#include <glib.h>

/* Returns UTF-8 with "\n" line ends, or NULL if the bytes are not text. Takes UTF-8, UTF-16 and
 * UTF-32, with or without a byte-order mark. Anything else is taken for the likeliest code page,
 * and `notes` says which, naming `source`. */
char *ink_encoding_decode(GBytes *bytes, const char *source, GPtrArray *notes);

/* Makes each no-break space a plain one, in place. Returns the text. */
char *ink_encoding_plain_spaces(char *text);

/* Reads a file that must be text. */
char *ink_encoding_load(const char *path, GPtrArray *notes, GError **error);
