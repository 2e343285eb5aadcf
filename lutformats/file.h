/* Whole files in and out. */
#pragma once

#include <glib.h>

/* Far above any driver, dump or project. */
#define INK_MAX_FILE_BYTES ((gsize)32 << 20)

/* The data is followed by a NUL that its size leaves out. */
GBytes *ink_file_read(const char *path, GError **error);

/* Replaces the file in one step: after any failure or crash it is either as it was, or whole. A
 * symbolic link is followed, and permissions are kept. */
gboolean ink_file_write(const char *path, const void *data, gsize length, GError **error);

/* Whether both paths name one file that exists. */
gboolean ink_file_is_same(const char *a, const char *b);
