#include "lutformats/exchange/table.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define MAX_LISTED_CHARS 600

InkTable *ink_table_new(const char *name, const char *file, guint line, GByteArray *bytes)
{
    InkTable *table = g_new(InkTable, 1);

    *table = (InkTable){.name = g_strdup(name),
                        .file = g_ref_string_new_intern(file),
                        .line = line,
                        .bytes = bytes,
                        .command = -1};
    return table;
}

static void table_free(gpointer data)
{
    InkTable *table = data;

    g_free(table->name);
    g_ref_string_release(table->file);
    g_byte_array_unref(table->bytes);
    g_clear_pointer(&table->rows, g_array_unref);
    g_free(table->fault);
    g_free(table->caution);
    g_clear_pointer(&table->writes, g_array_unref);
    g_free(table);
}

GPtrArray *ink_tables_new(void)
{
    return g_ptr_array_new_with_free_func(table_free);
}

gboolean ink_table_same_bytes(const InkTable *a, const InkTable *b)
{
    return !a->writes && a->bytes->len == b->bytes->len &&
           (a->bytes->len == 0 || memcmp(a->bytes->data, b->bytes->data, a->bytes->len) == 0);
}

const InkTable *ink_tables_find(const GPtrArray *tables, const char *name, GError **error)
{
    g_autoptr(GString) others = g_string_new(NULL);
    g_autoptr(GString) namesakes = g_string_new(NULL);
    const InkTable *found = NULL;
    gboolean ambiguous = FALSE;

    for (const char *c = name; *c; c++)
        if (*c == '.' || *c == ':')
            name = c + 1;
    for (guint i = 0; i < tables->len; i++) {
        const InkTable *table = tables->pdata[i];
        g_autofree char *exact = g_str_has_prefix(name, table->name)
                                     ? g_strdup_printf("%s@%u", table->name, table->line)
                                     : NULL;
        if (!table->is_minor && others->len < MAX_LISTED_CHARS)
            ink_text_append_item(others, table->name);
        if (!exact || (!g_str_equal(table->name, name) && !g_str_equal(exact, name)))
            continue;
        ambiguous |= found && !ink_table_same_bytes(found, table);
        found = found ? found : table;
        if (namesakes->len < MAX_LISTED_CHARS)
            ink_text_append_item(namesakes, exact);
    }
    if (ambiguous)
        ink_fail(error, INK_ERROR_INPUT, "several tables are named %s; choose among %s", name,
                 namesakes->str);
    else if (!found)
        ink_fail(error, INK_ERROR_INPUT, "there is no table named %s; there are: %s", name,
                 others->len ? others->str : "none");
    return ambiguous ? NULL : found;
}
