#include "app/virtual/shown.h"

#include <glib/gstdio.h>
#include <string.h>

static char *path_for(const InkSession *session, const char *identity)
{
    g_autofree char *key = g_strconcat(ink_session_profile(session)->id, "\n", identity, NULL);
    g_autofree char *name = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);

    return g_build_filename(g_get_user_cache_dir(), "inkbench", "shown", name, NULL);
}

void ink_shown_recall(InkSession *session, const char *identity)
{
    const InkProfile *profile = ink_session_profile(session);
    g_autofree char *path = path_for(session, identity);
    g_autofree char *pixels = NULL;
    gsize count = 0;

    if (!g_file_get_contents(path, &pixels, &count, NULL) ||
        count != (gsize)profile->width * profile->height)
        return;
    for (gsize i = 0; i < count; i++)
        if ((guint8)pixels[i] >= INK_N_COLORS)
            return;

    g_autoptr(InkPicture) picture = ink_picture_new(profile->width, profile->height);
    memcpy(picture->pixels, pixels, count);
    ink_session_set_shown(session, picture);
}

void ink_shown_remember(const InkSession *session, const char *identity)
{
    const InkPicture *picture = ink_session_shown(session);
    g_autofree char *path = path_for(session, identity);
    g_autofree char *folder = g_path_get_dirname(path);

    g_unlink(path);
    if (picture && g_mkdir_with_parents(folder, 0700) == 0)
        g_file_set_contents(path, (const char *)picture->pixels,
                            (gssize)picture->width * picture->height, NULL);
}
