#include "core/model/writes.h"

static void clear_write(gpointer write)
{
    g_byte_array_unref(((InkWrite *)write)->data);
    g_free(((InkWrite *)write)->unknown);
}

GArray *ink_writes_new(void)
{
    GArray *writes = g_array_new(FALSE, FALSE, sizeof(InkWrite));

    g_array_set_clear_func(writes, clear_write);
    return writes;
}

void ink_writes_add(GArray *writes, guint command, const guint8 *data, gsize length, guint line)
{
    InkWrite write = {(guint8)command, g_byte_array_append(g_byte_array_new(), data, (guint)length),
                      line, NULL, 0};

    g_array_append_val(writes, write);
}

char *ink_place_text(const char *source, guint line)
{
    return line > 0 ? g_strdup_printf("%s:%u", source, line) : g_strdup(source);
}
