#include "lutformats/io/resources.h"

#include <stdlib.h>
#include <string.h>

#include "data/ink-data.h"

#define ROOT "/org/inkbench/data"

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

char **ink_resources_list(const char *folder)
{
    g_autofree char *path = g_strconcat(ROOT "/", folder, NULL);
    char **names = g_resource_enumerate_children(ink_data_get_resource(), path, 0, NULL);

    qsort(names, g_strv_length(names), sizeof *names, by_name);
    return names;
}

char *ink_resources_text(const char *folder, const char *name)
{
    g_autofree char *path = g_strconcat(ROOT "/", folder, "/", name, NULL);
    g_autoptr(GBytes) bytes = g_resource_lookup_data(ink_data_get_resource(), path, 0, NULL);

    return bytes ? g_strdup(g_bytes_get_data(bytes, NULL)) : NULL;
}
