#include "otp/jig/job/user-id.h"

#include <string.h>

#include "core/base/crc.h"

#define LONGEST_COUNTER_BYTES 6

static GByteArray *fixed_bytes(InkJson bytes, InkJson text)
{
    if (bytes.value)
        return ink_json_hex(bytes);

    const char *letters = ink_json_string(text);
    for (const char *letter = letters; *letter; letter++)
        if (!g_ascii_isprint(*letter))
            ink_json_fail(text, "text in a user ID must be printable ASCII");
    return g_byte_array_append(g_byte_array_new(), (const guint8 *)letters, (guint)strlen(letters));
}

static InkIdPart read_part(InkJson node, gint64 last_serial, GByteArray **fixed)
{
    static const char *const keys[] = {"bytes", "text", "date", "counter", "crc16", NULL};
    static const char *const dates[] = {"yymmdd", "yyww", NULL};
    g_auto(GStrv) present = ink_json_keys(node);
    InkJson date = ink_json_member(node, "date");
    InkJson counter = ink_json_member(node, "counter");

    ink_json_allow_only(node, keys);
    if (g_strv_length(present) != 1)
        ink_json_fail(node, "a part has exactly one of bytes, text, date, counter and crc16");
    if (date.value)
        return ink_json_choice(date, dates) == 0 ? (InkIdPart){INK_ID_DAY, 0, 3}
                                                 : (InkIdPart){INK_ID_WEEK, 0, 2};
    if (counter.value) {
        guint length = (guint)ink_json_integer(counter, 1, LONGEST_COUNTER_BYTES);
        if (last_serial >> 8 * length != 0)
            ink_json_fail(counter, "%u bytes cannot hold the last serial, %" G_GINT64_FORMAT,
                          length, last_serial);
        return (InkIdPart){INK_ID_COUNTER, 0, length};
    }
    if (ink_json_member(node, "crc16").value) {
        if (!ink_json_boolean_or(ink_json_member(node, "crc16"), TRUE))
            ink_json_fail(node, "for no CRC, leave this part out");
        return (InkIdPart){INK_ID_CRC, 0, 2};
    }
    *fixed = fixed_bytes(ink_json_member(node, "bytes"), ink_json_member(node, "text"));
    return (InkIdPart){INK_ID_FIXED, 0, (*fixed)->len};
}

InkIdTemplate ink_id_template_from_json(InkJson list, gint64 last_serial)
{
    InkIdTemplate template = {0};
    guint length = 0;
    guint counters = 0;

    if (!list.value)
        return template;
    template.n_parts = ink_json_length(list, 1, INK_USER_ID_BYTES);
    for (guint i = 0; i < template.n_parts; i++) {
        g_autoptr(GByteArray) fixed = NULL;
        InkIdPart part = read_part(ink_json_item(list, i), last_serial, &fixed);
        part.offset = length;
        length += part.length;
        counters += part.kind == INK_ID_COUNTER;
        if (fixed && fixed->len > 0 && length <= INK_USER_ID_BYTES)
            memcpy(template.fixed + part.offset, fixed->data, fixed->len);
        template.parts[i] = part;
    }
    if (length != INK_USER_ID_BYTES)
        ink_json_fail(list, "the parts come to %u bytes, and a user ID has %d", length,
                      INK_USER_ID_BYTES);
    if (counters != 1)
        ink_json_fail(list, "a user ID needs exactly one counter, or units would share it");
    return template;
}

gboolean ink_id_template_has(const InkIdTemplate *template, InkIdKind kind)
{
    for (guint i = 0; i < template->n_parts; i++)
        if (template->parts[i].kind == kind)
            return TRUE;
    return FALSE;
}

static guint64 bcd(int value)
{
    return (guint64)(value / 10 % 10 * 16 + value % 10);
}

void ink_id_template_fill(const InkIdTemplate *template, gint64 serial, GDateTime *time,
                          guint8 user_id[INK_USER_ID_BYTES])
{
    memcpy(user_id, template->fixed, INK_USER_ID_BYTES);
    for (const InkIdPart *part = template->parts; part < template->parts + template->n_parts;
         part++) {
        guint64 value = (guint64)serial;
        if (part->kind == INK_ID_DAY)
            value = bcd(g_date_time_get_year(time)) << 16 | bcd(g_date_time_get_month(time)) << 8 |
                    bcd(g_date_time_get_day_of_month(time));
        else if (part->kind == INK_ID_WEEK)
            value = bcd(g_date_time_get_week_numbering_year(time)) << 8 |
                    bcd(g_date_time_get_week_of_year(time));
        else if (part->kind == INK_ID_CRC)
            value = ink_crc16(user_id, part->offset);
        for (guint i = part->length; part->kind != INK_ID_FIXED && i-- > 0; value >>= 8)
            user_id[part->offset + i] = (guint8)value;
    }
}
