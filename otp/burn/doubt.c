#include "otp/burn/doubt.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

struct InkDoubt {
    char *folder;
    char *path;
    int fd;
    gboolean is_new;
};

static char *folder_for(const InkImage *panel)
{
    g_autofree char *hash = ink_image_sha256(panel);

    return g_build_filename(g_get_user_state_dir(), "inkbench", "unverified-vcom", hash, NULL);
}

static char *path_in(const char *folder, const char *port)
{
    g_autofree char *name = g_compute_checksum_for_string(G_CHECKSUM_SHA256, port, -1);

    return g_build_filename(folder, name, NULL);
}

static gboolean is_settled_mark(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    struct stat state;

    if (fd < 0)
        return FALSE;

    gboolean stands =
        flock(fd, LOCK_SH | LOCK_NB) == 0 && fstat(fd, &state) == 0 && state.st_nlink > 0;
    close(fd);
    return stands;
}

gboolean ink_doubt_is_marked(const InkImage *panel, const char *port)
{
    g_autofree char *folder = folder_for(panel);
    g_autofree char *own = path_in(folder, port);

    if (g_file_test(own, G_FILE_TEST_EXISTS))
        return TRUE;

    g_autoptr(GDir) marks =
        ink_image_is_blank(panel, 0, panel->size) ? NULL : g_dir_open(folder, 0, NULL);
    for (const char *name; marks && (name = g_dir_read_name(marks));)
        if (is_settled_mark(folder, name))
            return TRUE;
    return FALSE;
}

InkDoubt *ink_doubt_mark(const InkImage *panel, const char *port)
{
    enum { TRIES = 5 };
    g_autoptr(InkDoubt) doubt = g_new(InkDoubt, 1);

    doubt->folder = folder_for(panel);
    doubt->path = path_in(doubt->folder, port);
    doubt->is_new = !g_file_test(doubt->path, G_FILE_TEST_EXISTS);
    doubt->fd = -1;

    /* It is locked before it has its name. Another port may take the folder away meanwhile. */
    g_autofree char *parent = g_path_get_dirname(doubt->folder);
    g_autofree char *draft = g_build_filename(parent, "draft-XXXXXX", NULL);
    if (g_mkdir_with_parents(parent, 0700) == 0)
        doubt->fd = g_mkstemp_full(draft, O_RDWR | O_CLOEXEC, 0600);
    if (doubt->fd < 0)
        return NULL;
    flock(doubt->fd, LOCK_EX);
    for (guint i = 0; i < TRIES; i++) {
        g_mkdir(doubt->folder, 0700);
        if (g_rename(draft, doubt->path) == 0)
            return g_steal_pointer(&doubt);
    }
    g_unlink(draft);
    return NULL;
}

void ink_doubt_withdraw(InkDoubt *doubt)
{
    if (doubt && doubt->is_new) {
        g_unlink(doubt->path);
        g_rmdir(doubt->folder);
    }
}

void ink_doubt_clear(const InkImage *panel, const char *port)
{
    g_autofree char *folder = folder_for(panel);
    g_autofree char *path = path_in(folder, port);

    g_unlink(path);
    g_rmdir(folder);
}

void ink_doubt_free(InkDoubt *doubt)
{
    if (doubt->fd >= 0)
        close(doubt->fd);
    g_free(doubt->folder);
    g_free(doubt->path);
    g_free(doubt);
}
