#include "lutformats/io/json/writer.h"

#include <math.h>
#include <string.h>

#include "core/base/text.h"

static char one_line_mark;

json_object *ink_json_new_document(const char *format, int version)
{
    json_object *root = json_object_new_object();

    ink_json_add_string(root, "format", format);
    ink_json_add_integer(root, "version", version);
    return root;
}

json_object *ink_json_new_number(double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE + 2];

    if (!isfinite(value))
        return NULL;
    g_ascii_formatd(text, G_ASCII_DTOSTR_BUF_SIZE, "%.15g", value == 0 ? 0 : value);
    if (g_ascii_strtod(text, NULL) != value)
        g_ascii_dtostr(text, G_ASCII_DTOSTR_BUF_SIZE, value);
    if (!strpbrk(text, ".e"))
        g_strlcat(text, ".0", sizeof text);
    return json_object_new_double_s(value, text);
}

json_object *ink_json_new_hex(const guint8 *data, gsize length)
{
    g_autoptr(GString) hex = g_string_new(NULL);

    ink_text_append_hex(hex, data, length);
    return json_object_new_string(hex->str);
}

void ink_json_add_string(json_object *object, const char *key, const char *value)
{
    g_autofree char *valid = value ? g_utf8_make_valid(value, -1) : NULL;

    json_object_object_add(object, key, valid ? json_object_new_string(valid) : NULL);
}

void ink_json_add_number(json_object *object, const char *key, double value)
{
    json_object_object_add(object, key, ink_json_new_number(value));
}

void ink_json_add_integer(json_object *object, const char *key, gint64 value)
{
    json_object_object_add(object, key, json_object_new_int64(value));
}

void ink_json_add_boolean(json_object *object, const char *key, gboolean value)
{
    json_object_object_add(object, key, json_object_new_boolean(value));
}

json_object *ink_json_add_array(json_object *object, const char *key)
{
    json_object *array = json_object_new_array();

    json_object_object_add(object, key, array);
    return array;
}

json_object *ink_json_add_object(json_object *object, const char *key)
{
    json_object *child = json_object_new_object();

    json_object_object_add(object, key, child);
    return child;
}

json_object *ink_json_one_line(json_object *container)
{
    json_object_set_userdata(container, &one_line_mark, NULL);
    return container;
}

static void append_scalar(GString *out, json_object *value)
{
    g_string_append(out, json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE));
}

/* `depth` is -1 within one line. */
static void begin_item(GString *out, gsize index, int depth)
{
    if (index > 0)
        g_string_append(out, depth < 0 ? ", " : ",");
    if (depth >= 0)
        g_string_append_printf(out, "\n%*s", 2 * depth, "");
}

static void append_value(GString *out, json_object *value, int depth)
{
    gboolean is_array = json_object_is_type(value, json_type_array);
    gsize count = 0;

    if (!is_array && !json_object_is_type(value, json_type_object)) {
        append_scalar(out, value);
        return;
    }

    int inner = depth < 0 || json_object_get_userdata(value) == &one_line_mark ? -1 : depth + 1;
    g_string_append_c(out, is_array ? '[' : '{');
    if (is_array) {
        for (; count < json_object_array_length(value); count++) {
            begin_item(out, count, inner);
            append_value(out, json_object_array_get_idx(value, count), inner);
        }
    } else {
        struct json_object_iterator end = json_object_iter_end(value);
        for (struct json_object_iterator at = json_object_iter_begin(value);
             !json_object_iter_equal(&at, &end); json_object_iter_next(&at)) {
            g_autoptr(json_object) key = json_object_new_string(json_object_iter_peek_name(&at));
            begin_item(out, count++, inner);
            append_scalar(out, key);
            g_string_append(out, ": ");
            append_value(out, json_object_iter_peek_value(&at), inner);
        }
    }
    if (count > 0 && inner >= 0)
        begin_item(out, 0, depth);
    g_string_append_c(out, is_array ? ']' : '}');
}

char *ink_json_to_text(json_object *root)
{
    GString *out = g_string_new(NULL);

    append_value(out, root, 0);
    return g_string_free(g_string_append_c(out, '\n'), FALSE);
}
