#include "app/gui/state/remembered.h"

#include "app/gui/state/recovery.h"

#define GROUP "window"
#define MAX_PIXELS 16384

static GKeyFile *load(char **path)
{
    g_autofree char *folder = ink_state_folder(NULL);
    GKeyFile *file = g_key_file_new();

    *path = g_build_filename(folder, "window.ini", NULL);
    g_key_file_load_from_file(file, *path, G_KEY_FILE_NONE, NULL);
    return file;
}

void ink_recall_property(gpointer object, const char *property, const char *key)
{
    g_autofree char *path = NULL;
    g_autoptr(GKeyFile) file = load(&path);
    g_auto(GValue) value = G_VALUE_INIT;
    int number = g_key_file_get_integer(file, GROUP, key, NULL);

    g_value_set_int(g_value_init(&value, G_TYPE_INT), number);
    if (number > 0 && number <= MAX_PIXELS)
        g_object_set_property(object, property, &value);
}

void ink_remember_property(gpointer object, const char *property, const char *key)
{
    g_autofree char *path = NULL;
    g_autoptr(GKeyFile) file = load(&path);
    g_auto(GValue) value = G_VALUE_INIT;

    g_object_get_property(object, property, g_value_init(&value, G_TYPE_INT));
    if (g_key_file_get_integer(file, GROUP, key, NULL) == g_value_get_int(&value))
        return;
    g_key_file_set_integer(file, GROUP, key, g_value_get_int(&value));
    g_key_file_save_to_file(file, path, NULL);
}
