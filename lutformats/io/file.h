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

/* Likewise, for a path that may hold someone's work. A different file that is there is first
 * copied, with "~" after its name, and a note says so. `input`, which may be NULL, is the file that
 * the bytes were made from, and is never written. Hold the lock. */
gboolean ink_file_write_keeping(const char *path, const char *input, GBytes *bytes,
                                GPtrArray *notes, GError **error);

/* Keeps the other Inkbench programs on this computer from writing a file between our reading it and
 * our writing it. It covers the whole folder, so hold only one, and never across slow work. */
typedef struct InkFileLock InkFileLock;

#define INK_LOCK_WAIT_MS 30000

InkFileLock *ink_file_lock(const char *path, guint wait_ms, GError **error);
void ink_file_unlock(InkFileLock *lock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkFileLock, ink_file_unlock)

/* The absolute path with no links in it, or a copy of `path` if there is no such file. */
char *ink_file_resolve(const char *path);

/* Whether both paths name one file that exists. */
gboolean ink_file_is_same(const char *a, const char *b);
