#include "app/gui/jig/id-text.h"

#include <string.h>

#include "core/base/error.h"
#include "otp/jig/ledger/record.h"

char *ink_id_parts_to_text(json_object *parts)
{
    GString *out = g_string_new(NULL);

    for (gsize i = 0; i < json_object_array_length(parts); i++) {
        json_object *part = json_object_array_get_idx(parts, i);
        const char *text = ink_record_text(part, "text");
        g_autofree char *hex = text ? ink_text_packed_hex((const guint8 *)text, strlen(text))
                                    : g_strdup(ink_record_text(part, "bytes"));
        if (text && !strpbrk(text, "{} "))
            g_string_append(out, text);
        else if (hex)
            g_string_append_printf(out, "{hex %s}", hex);
        else if (ink_record_text(part, "date"))
            g_string_append_printf(out, "{%s}", ink_record_text(part, "date"));
        else if (ink_record_text(part, "counter"))
            g_string_append_printf(out, "{counter %s}", ink_record_text(part, "counter"));
        else
            g_string_append(out, "{crc16}");
    }
    return g_string_free(out, FALSE);
}

static json_object *part_for(const char *word)
{
    gint64 bytes = 0;

    if (g_str_has_prefix(word, "hex "))
        return ink_record_of_text("bytes", word + strlen("hex "));
    if (g_str_has_prefix(word, "yy"))
        return ink_record_of_text("date", word);
    if (g_str_has_prefix(word, "counter ") &&
        g_ascii_string_to_signed(word + strlen("counter "), 10, 0, G_MAXINT32, &bytes, NULL))
        return ink_record_of_integer("counter", bytes);
    return g_str_equal(word, "crc16") ? json_tokener_parse("{\"crc16\": true}") : NULL;
}

json_object *ink_id_parts_from_text(const char *text, GError **error)
{
    g_autoptr(json_object) parts = json_object_new_array();

    while (*text) {
        gboolean is_named = *text == '{';
        const char *start = text + (is_named ? 1 : 0);
        g_autofree char *word = g_strndup(start, strcspn(start, "{}"));
        const char *end = start + strlen(word);
        json_object *part = (*end == '}') != is_named ? NULL
                            : is_named                ? part_for(word)
                                                      : ink_record_of_text("text", word);
        if (!part) {
            ink_fail(error, INK_ERROR_INPUT, "the user ID cannot be read from \"%s\" on", text);
            return NULL;
        }
        json_object_array_add(parts, part);
        text = end + (is_named ? 1 : 0);
    }
    return g_steal_pointer(&parts);
}
