#include "lutformats/io/json/reader.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/json/lines.h"

struct InkJsonFile {
    char *source;
    json_object *root;
    GHashTable *lines;
    GStringChunk *paths;
    GError *failure;
};

/* The bytes from the start of a string's content up to its closing quote, or to the text's end. */
static gsize content_length(const char *content)
{
    gsize length = 0;

    while (content[length] && content[length] != '"')
        length += content[length] == '\\' && content[length + 1] ? 2 : 1;
    return length;
}

/* Moves `at` past what was taken. Returns whether the parser wants more. */
static gboolean feed(InkJsonFile *file, json_tokener *tokener, const char **at, gsize length,
                     int flags)
{
    json_tokener_set_flags(tokener, flags);
    file->root = json_tokener_parse_ex(tokener, *at, (int)length);
    *at += json_tokener_get_parse_end(tokener);
    return json_tokener_get_error(tokener) == json_tokener_continue;
}

/* The strict mode of json-c 0.18 takes every byte above 7Fh in a string for a control character.
 * Earlier versions read a string's content alike in both modes, so only the rest is fed strictly.
 */
static gboolean parse(InkJsonFile *file, const char *text, GError **error)
{
    json_tokener *tokener = json_tokener_new();
    const char *at = text;
    gsize closing_quote = 0;
    guint line = 1;

    while (TRUE) {
        /* This ends with the quote that opens the next string, or with the text's NUL. */
        gsize length = closing_quote + strcspn(at + closing_quote, "\"") + 1;
        gboolean is_last = at[length - 1] == '\0';
        if (!feed(file, tokener, &at, length, JSON_TOKENER_STRICT) || is_last ||
            !feed(file, tokener, &at, content_length(at), 0))
            break;
        closing_quote = *at == '"';
    }

    enum json_tokener_error fault = json_tokener_get_error(tokener);
    json_tokener_free(tokener);
    for (const char *c = text; c < at && *c; c++)
        line += *c == '\n';
    return fault == json_tokener_success ||
           ink_fail(error, INK_ERROR_INPUT, "%s:%u: not valid JSON: %s", file->source, line,
                    json_tokener_error_desc(fault));
}

InkJsonFile *ink_json_parse(const char *text, const char *source, GError **error)
{
    g_autoptr(InkJsonFile) file = g_new0(InkJsonFile, 1);

    file->source = g_strdup(source);
    file->paths = g_string_chunk_new(4096);
    if (strlen(text) > INK_MAX_JSON_BYTES) {
        ink_fail(error, INK_ERROR_INPUT, "%s is over the limit of %zu MB for JSON", source,
                 INK_MAX_JSON_BYTES >> 20);
        return NULL;
    }
    file->lines = ink_json_index_lines(text, source, error);
    return file->lines && parse(file, text, error) ? g_steal_pointer(&file) : NULL;
}

InkJsonFile *ink_json_load(const char *path, GPtrArray *notes, GError **error)
{
    g_autofree char *text = ink_encoding_load(path, notes, error);

    return text ? ink_json_parse(text, path, error) : NULL;
}

void ink_json_free(InkJsonFile *file)
{
    if (!file)
        return;
    g_free(file->source);
    json_object_put(file->root);
    g_clear_pointer(&file->lines, g_hash_table_unref);
    g_string_chunk_free(file->paths);
    g_clear_error(&file->failure);
    g_free(file);
}

gboolean ink_json_ok(InkJson node)
{
    return !node.file->failure;
}

gboolean ink_json_finish(InkJsonFile *file, GError **error)
{
    if (file->failure)
        g_propagate_error(error, g_error_copy(file->failure));
    return !file->failure;
}

void ink_json_fail(InkJson node, const char *format, ...)
{
    va_list args;

    if (node.file->failure)
        return;
    va_start(args, format);
    g_autofree char *cause = g_strdup_vprintf(format, args);
    va_end(args);
    ink_fail(&node.file->failure, INK_ERROR_INPUT, "%s:%u: %s%s%s", node.file->source, node.line,
             node.path, *node.path ? ": " : "", cause);
}

void ink_json_take_error(InkJson node, GError **error)
{
    if (*error)
        ink_json_fail(node, "%s", (*error)->message);
    g_clear_error(error);
}

static gboolean is_a(InkJson node, json_type type, const char *name)
{
    if (json_object_is_type(node.value, type))
        return TRUE;
    if (node.value)
        ink_json_fail(node, "this must be %s", name);
    else
        ink_json_fail(node, "this is missing; it must be %s", name);
    return FALSE;
}

static InkJson child(InkJson parent, json_object *value, char *path)
{
    guint line = GPOINTER_TO_UINT(g_hash_table_lookup(parent.file->lines, path));
    InkJson node = {parent.file, value, g_string_chunk_insert(parent.file->paths, path),
                    line > 0 ? line : parent.line};

    g_free(path);
    return node;
}

InkJson ink_json_member(InkJson object, const char *key)
{
    json_object *value = NULL;

    if (object.value && is_a(object, json_type_object, "an object"))
        json_object_object_get_ex(object.value, key, &value);
    return child(object, value, g_strconcat(object.path, *object.path ? "." : "", key, NULL));
}

char **ink_json_keys(InkJson object)
{
    g_autoptr(GStrvBuilder) keys = g_strv_builder_new();

    if (object.value && is_a(object, json_type_object, "an object")) {
        struct json_object_iterator end = json_object_iter_end(object.value);
        for (struct json_object_iterator at = json_object_iter_begin(object.value);
             !json_object_iter_equal(&at, &end); json_object_iter_next(&at))
            g_strv_builder_add(keys, json_object_iter_peek_name(&at));
    }
    return g_strv_builder_end(keys);
}

void ink_json_allow_only(InkJson object, const char *const *keys)
{
    g_auto(GStrv) given = ink_json_keys(object);

    for (char **key = given; *key && ink_json_ok(object); key++) {
        if (!g_strv_contains(keys, *key)) {
            g_autofree char *known = g_strjoinv(", ", (char **)keys);
            ink_json_fail(ink_json_member(object, *key), "unknown key; the keys here are %s",
                          known);
        }
    }
}

InkJson ink_json_document(InkJsonFile *file, const char *format, int version,
                          const char *const *keys)
{
    InkJson root = {file, file->root, "", 1};
    json_object *stated = json_object_is_type(file->root, json_type_object)
                              ? ink_json_member(root, "format").value
                              : NULL;

    if (g_strcmp0(json_object_get_string(stated), format) != 0)
        ink_json_fail(root, "this is not an %s file: it lacks \"format\": \"%s\"", format, format);

    InkJson found = ink_json_member(root, "version");
    gint64 number = ink_json_integer(found, 1, G_MAXINT32);
    if (number > version)
        ink_json_fail(found,
                      "the file is of version %" G_GINT64_FORMAT
                      ", from a newer Inkbench; this one "
                      "reads up to version %d",
                      number, version);
    /* Editors look for a schema under this key. */
    if (ink_json_ok(root))
        json_object_object_del(file->root, "$schema");
    ink_json_allow_only(root, keys);
    return root;
}

guint ink_json_length(InkJson array, guint min, guint max)
{
    if ((!array.value && min == 0) || !is_a(array, json_type_array, "a list"))
        return 0;

    gsize length = json_object_array_length(array.value);
    if (length < min || length > max) {
        if (min == max)
            ink_json_fail(array, "this has %zu items, and must have %u", length, min);
        else
            ink_json_fail(array, "this has %zu items, and must have %u to %u", length, min, max);
    }
    return ink_json_ok(array) ? (guint)length : 0;
}

InkJson ink_json_item(InkJson array, guint index)
{
    return child(array, json_object_array_get_idx(array.value, index),
                 g_strdup_printf("%s[%u]", array.path, index));
}

const char *ink_json_string(InkJson node)
{
    if (!is_a(node, json_type_string, "a string"))
        return "";

    const char *text = json_object_get_string(node.value);
    if (!g_utf8_validate(text, json_object_get_string_len(node.value), NULL))
        ink_json_fail(node, "this string holds a NUL or a broken character");
    return ink_json_ok(node) ? text : "";
}

const char *ink_json_string_or(InkJson node, const char *fallback)
{
    return node.value ? ink_json_string(node) : fallback;
}

double ink_json_number(InkJson node, double min, double max)
{
    if (!json_object_is_type(node.value, json_type_int) &&
        !is_a(node, json_type_double, "a number"))
        return min;

    double value = json_object_get_double(node.value);
    if (value >= min && value <= max)
        return value;
    ink_json_fail(node, "%s is out of range; it must be %s to %s",
                  json_object_get_string(node.value), ink_text_number(min, 4).text,
                  ink_text_number(max, 4).text);
    return min;
}

double ink_json_number_or(InkJson node, double min, double max, double fallback)
{
    return node.value ? ink_json_number(node, min, max) : fallback;
}

gint64 ink_json_integer(InkJson node, gint64 min, gint64 max)
{
    double value = ink_json_number(node, (double)min, (double)max);

    if (value != floor(value))
        ink_json_fail(node, "%s must be a whole number", json_object_get_string(node.value));
    return (gint64)value;
}

gint64 ink_json_integer_or(InkJson node, gint64 min, gint64 max, gint64 fallback)
{
    return node.value ? ink_json_integer(node, min, max) : fallback;
}

gboolean ink_json_boolean_or(InkJson node, gboolean fallback)
{
    if (!node.value || !is_a(node, json_type_boolean, "true or false"))
        return fallback;
    return json_object_get_boolean(node.value);
}

GByteArray *ink_json_hex(InkJson node)
{
    GByteArray *bytes = ink_text_parse_hex(ink_json_string(node));

    if (bytes)
        return bytes;
    ink_json_fail(node, "this must be bytes in hex, such as \"0F 8D\"");
    return g_byte_array_new();
}

guint ink_json_choice(InkJson node, const char *const *choices)
{
    const char *text = ink_json_string(node);

    for (guint i = 0; choices[i]; i++)
        if (g_ascii_strcasecmp(choices[i], text) == 0)
            return i;

    g_autofree char *known = g_strjoinv(", ", (char **)choices);
    ink_json_fail(node, "\"%s\" is not one of %s", text, known);
    return 0;
}
