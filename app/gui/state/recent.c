#include "app/gui/state/recent.h"

#include "app/gui/state/recovery.h"
#include "lutformats/io/file.h"

#define MAX_RECENT 5

static char *recent_path(void)
{
    g_autofree char *folder = ink_state_folder(NULL);

    return g_build_filename(folder, "recent", NULL);
}

char **ink_recent_files(void)
{
    g_autofree char *path = recent_path();
    g_autofree char *text = NULL;
    g_auto(GStrv) lines =
        g_strsplit(g_file_get_contents(path, &text, NULL, NULL) ? text : "", "\n", -1);
    g_autoptr(GStrvBuilder) files = g_strv_builder_new();

    for (guint i = 0; lines[i] && i < MAX_RECENT; i++)
        if (g_file_test(lines[i], G_FILE_TEST_IS_REGULAR))
            g_strv_builder_add(files, lines[i]);
    return g_strv_builder_end(files);
}

void ink_recent_add(const char *file)
{
    g_autofree char *path = recent_path();
    g_autofree char *whole = g_canonicalize_filename(file, NULL);
    g_autoptr(GString) text = g_string_new(whole);
    g_auto(GStrv) others = ink_recent_files();

    for (char **other = others; *other; other++)
        if (!g_str_equal(*other, whole))
            g_string_append_printf(text, "\n%s", *other);
    ink_file_write(path, text->str, text->len, NULL);
}
