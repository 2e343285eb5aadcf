#include "lutformats/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"

#define CHUNK_BYTES 65536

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

    if (old && access(target, W_OK) != 0)
        return errno;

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
    } else {
        g_autofree char *target = realpath(path, NULL);
        code = replace(target ? target : path, exists ? &old : NULL, data, length);
    }
    return code == 0 || fail(error, "write", path, code);
}

gboolean ink_file_is_same(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
