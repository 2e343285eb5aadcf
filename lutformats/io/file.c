#include "lutformats/io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.h"

#define CHUNK_BYTES 65536
#define LOCK_POLL_US 5000

struct InkFileLock {
    int folder_fd; /* -1 where there is nothing to lock */
};

static gboolean fail(GError **error, const char *verb, const char *path, int code)
{
    return ink_fail(error, INK_ERROR_FILE, "cannot %s %s: %s", verb, path, g_strerror(code));
}

/* Returns 0 or an errno value. A pipe has no size to go by, so the limit is checked as it reads. */
static int read_all(int fd, GString *out)
{
    struct stat state;

    if (fstat(fd, &state) == 0 && (gsize)state.st_size > INK_MAX_FILE_BYTES)
        return EFBIG;
    while (out->len <= INK_MAX_FILE_BYTES) {
        gsize had = out->len;
        g_string_set_size(out, had + CHUNK_BYTES);
        ssize_t count = read(fd, out->str + had, CHUNK_BYTES);
        int code = errno;
        g_string_set_size(out, had + (gsize)MAX(count, 0));
        if (count == 0)
            return 0;
        if (count < 0 && code != EINTR)
            return code;
    }
    return EFBIG;
}

GBytes *ink_file_read(const char *path, GError **error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);

    if (fd < 0) {
        fail(error, "read", path, errno);
        return NULL;
    }

    g_autoptr(GString) content = g_string_new(NULL);
    int code = read_all(fd, content);
    close(fd);
    if (code == 0)
        return g_string_free_to_bytes(g_steal_pointer(&content));
    if (code == EFBIG)
        ink_fail(error, INK_ERROR_INPUT, "%s is over the limit of %zu MB", path,
                 INK_MAX_FILE_BYTES >> 20);
    else
        fail(error, "read", path, code);
    return NULL;
}

/* Writes and closes. Returns 0 or an errno value. */
static int write_all(int fd, const char *data, gsize length, gboolean sync)
{
    int code = 0;

    while (length > 0 && code == 0) {
        ssize_t count = write(fd, data, length);
        if (count >= 0) {
            data += count;
            length -= (gsize)count;
        } else if (errno != EINTR) {
            code = errno;
        }
    }
    if (code == 0 && sync && fsync(fd) != 0)
        code = errno;
    if (close(fd) != 0 && code == 0)
        code = errno;
    return code;
}

static void sync_folder(const char *folder)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

/* g_file_set_contents would drop the file's permissions, and name the temporary file in errors. */
static int replace(const char *target, const struct stat *old, const void *data, gsize length)
{
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *temporary = g_build_filename(folder, ".inkbench-XXXXXX", NULL);
    int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);

    if (fd < 0)
        return errno;
    if (old)
        fchmod(fd, old->st_mode & 07777);

    int code = write_all(fd, data, length, TRUE);
    if (code == 0 && rename(temporary, target) != 0)
        code = errno;
    if (code == 0)
        sync_folder(folder);
    else
        unlink(temporary);
    return code;
}

gboolean ink_file_write(const char *path, const void *data, gsize length, GError **error)
{
    struct stat old;
    gboolean exists = stat(path, &old) == 0;
    int code = 0;

    if (exists && !S_ISREG(old.st_mode)) {
        int fd = open(path, O_WRONLY | O_CLOEXEC);
        code = fd < 0 ? errno : write_all(fd, data, length, FALSE);
    } else if (exists && access(path, W_OK) != 0) {
        code = errno;
    } else {
        g_autofree char *target = ink_file_resolve(path);
        code = replace(target, exists ? &old : NULL, data, length);
    }
    return code == 0 || fail(error, "write", path, code);
}

/* An earlier backup gives way, unless it is what the new content was made from. */
static char *backup_name(const char *path, const char *input)
{
    GString *name = g_string_new(NULL);
    g_autofree char *target = ink_file_resolve(path);
    struct stat state;

    g_string_append(name, g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? target : path);
    do
        g_string_append_c(name, '~');
    while (lstat(name->str, &state) == 0 &&
           (!S_ISREG(state.st_mode) || (input && ink_file_is_same(name->str, input))));
    return g_string_free(name, FALSE);
}

static gboolean back_up(const char *path, const char *input, GBytes *successor, GPtrArray *notes,
                        GError **error)
{
    struct stat state;

    /* A file that cannot be written is about to be refused, and needs no backup. */
    if (stat(path, &state) != 0 || !S_ISREG(state.st_mode) || state.st_size == 0 ||
        access(path, W_OK) != 0)
        return TRUE;

    g_autoptr(GBytes) old = ink_file_read(path, error);
    if (!old)
        return FALSE;
    /* A backup would give way to the next one, and the record would be gone. */
    if (g_str_has_prefix(g_bytes_get_data(old, NULL), "SQLite format 3"))
        return ink_fail(error, INK_ERROR_INPUT, "it is a database, such as a jig's ledger");
    if (g_bytes_equal(old, successor))
        return TRUE;

    g_autofree char *name = backup_name(path, input);
    int code = replace(name, &state, g_bytes_get_data(old, NULL), g_bytes_get_size(old));
    if (code != 0)
        return fail(error, "write", name, code);
    ink_note(notes, "what %s held is kept as %s", path, name);
    return TRUE;
}

gboolean ink_file_write_keeping(const char *path, const char *input, GBytes *bytes,
                                GPtrArray *notes, GError **error)
{
    if (input && ink_file_is_same(path, input))
        return ink_fail(error, INK_ERROR_INPUT, "%s is the input, and would be lost", path);
    if (back_up(path, input, bytes, notes, error))
        return ink_file_write(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error);
    g_prefix_error(error, "%s is left as it was, since no backup of it can be made: ", path);
    return FALSE;
}

/* The folder is locked, since each write puts a new file in the old one's place. Where it cannot be
 * opened or its file system has no locks, writing goes ahead, and reports any fault of its own. */
InkFileLock *ink_file_lock(const char *path, guint wait_ms, GError **error)
{
    g_autofree char *target = ink_file_resolve(path);
    g_autofree char *folder = g_path_get_dirname(target);
    g_autoptr(InkFileLock) lock = g_new(InkFileLock, 1);
    gint64 deadline = g_get_monotonic_time() + wait_ms * G_TIME_SPAN_MILLISECOND;
    struct stat state;
    gboolean is_stream = stat(path, &state) == 0 && !S_ISREG(state.st_mode);

    lock->folder_fd = is_stream ? -1 : open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    while (lock->folder_fd >= 0 && flock(lock->folder_fd, LOCK_EX | LOCK_NB) != 0 &&
           errno == EWOULDBLOCK) {
        if (g_get_monotonic_time() >= deadline) {
            ink_fail(error, INK_ERROR_FILE,
                     "cannot write %s: another program holds the lock on %s; let it finish, and "
                     "try again",
                     path, folder);
            return NULL;
        }
        g_usleep(LOCK_POLL_US);
    }
    return g_steal_pointer(&lock);
}

void ink_file_unlock(InkFileLock *lock)
{
    if (lock->folder_fd >= 0)
        close(lock->folder_fd);
    g_free(lock);
}

char *ink_file_resolve(const char *path)
{
    char *target = realpath(path, NULL);

    return target ? target : g_strdup(path);
}

gboolean ink_file_is_same(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    g_autofree char *a_target = ink_file_resolve(a);
    g_autofree char *b_target = ink_file_resolve(b);

    /* The names are compared too, since another program may replace the file between the calls. */
    return stat(a, &first) == 0 && stat(b, &second) == 0 &&
           ((first.st_dev == second.st_dev && first.st_ino == second.st_ino) ||
            g_str_equal(a_target, b_target));
}
