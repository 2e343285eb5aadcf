#include "core/base/text.h"

#include <math.h>
#include <string.h>

InkText ink_text_number(double value, guint decimals)
{
    InkText out;
    char format[16];

    g_snprintf(format, sizeof format, "%%.%uf", decimals);
    g_ascii_formatd(out.text, sizeof out.text, format, value);
    if (strchr(out.text, '.')) {
        char *last = out.text + strlen(out.text) - 1;
        while (*last == '0')
            *last-- = '\0';
        if (*last == '.')
            *last = '\0';
    }
    if (g_str_equal(out.text, "-0"))
        g_strlcpy(out.text, "0", sizeof out.text);
    return out;
}

InkText ink_text_duration(double ms)
{
    InkText out = {"unknown"};

    if (ms >= 10000)
        g_snprintf(out.text, sizeof out.text, "%s s", ink_text_number(ms / 1000, 2).text);
    else if (!isnan(ms))
        g_snprintf(out.text, sizeof out.text, "%s ms", ink_text_number(ms, 1).text);
    return out;
}

gboolean ink_text_parse_number(const char *text, double *value)
{
    char *end = NULL;

    if (!*text || text[strspn(text, "+-.0123456789")] != '\0')
        return FALSE;
    *value = g_ascii_strtod(text, &end);
    return *end == '\0' && isfinite(*value);
}

void ink_text_append_hex(GString *out, const guint8 *data, gsize length)
{
    static const char digits[] = "0123456789ABCDEF";

    for (gsize i = 0; i < length; i++) {
        if (i > 0)
            g_string_append_c(out, ' ');
        g_string_append_c(out, digits[data[i] >> 4]);
        g_string_append_c(out, digits[data[i] & 0x0F]);
    }
}

char *ink_text_packed_hex(const guint8 *data, gsize length)
{
    GString *text = g_string_new(NULL);

    for (gsize i = 0; i < length; i++)
        g_string_append_printf(text, "%02X", data[i]);
    return g_string_free(text, FALSE);
}

char *ink_text_hex(const GByteArray *bytes, const char *absent)
{
    GString *text = g_string_new(bytes ? NULL : absent);

    if (bytes)
        ink_text_append_hex(text, bytes->data, bytes->len);
    return g_string_free(text, FALSE);
}

GByteArray *ink_text_parse_hex(const char *text)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        if (!g_ascii_isxdigit(text[0]) || !g_ascii_isxdigit(text[1]))
            return NULL;
        guint8 byte = (guint8)(g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]));
        g_byte_array_append(bytes, &byte, 1);
        text += 2;
    }
    return g_steal_pointer(&bytes);
}

void ink_text_append_item(GString *list, const char *item)
{
    if (list->len > 0)
        g_string_append(list, ", ");
    g_string_append(list, item);
}

char *ink_text_one_line(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *out = g_string_new(NULL);

    for (const char *p = valid; *p; p = g_utf8_next_char(p)) {
        if (g_ascii_isprint(*p)) {
            g_string_append_c(out, *p);
            continue;
        }

        gunichar c = g_utf8_get_char(p);
        GUnicodeType type = g_unichar_type(c);
        gboolean hidden = type == G_UNICODE_CONTROL || type == G_UNICODE_FORMAT ||
                          type == G_UNICODE_LINE_SEPARATOR || type == G_UNICODE_PARAGRAPH_SEPARATOR;
        g_string_append_unichar(out, hidden ? ' ' : c);
    }
    return g_string_free(out, FALSE);
}

char *ink_text_sentence(const char *message)
{
    g_autofree char *line = ink_text_one_line(message);
    gsize letters = strspn(line, G_CSET_a_2_z);

    if (line[letters] == ' ' || g_str_has_prefix(line, "warning:"))
        line[0] = g_ascii_toupper(line[0]);
    return g_strconcat(line, g_str_has_suffix(line, ".") ? "" : ".", NULL);
}

char *ink_text_sentences(const GPtrArray *messages, const char *between)
{
    GString *out = g_string_new(NULL);

    for (guint i = 0; i < messages->len; i++) {
        g_autofree char *sentence = ink_text_sentence(messages->pdata[i]);
        g_string_append_printf(out, "%s%s", i > 0 ? between : "", sentence);
    }
    return g_string_free(out, FALSE);
}
