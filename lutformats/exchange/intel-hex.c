#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/exchange/hex-text.h"

enum { DATA, END, SEGMENT, START_SEGMENT, LINEAR, START_LINEAR };
enum { HEADER_BYTES = 4, LINE_BYTES = 16 };

typedef struct {
    guint64 address;
    guint line;
    GByteArray *record;
} Chunk;

gboolean ink_intel_hex_looks_like(const char *text)
{
    text += strspn(text, " \t\n");
    return text[0] == ':' && strspn(text + 1, "0123456789abcdefABCDEF") >= 8;
}

static void chunk_clear(gpointer chunk)
{
    g_byte_array_unref(((Chunk *)chunk)->record);
}

static int by_address(gconstpointer a, gconstpointer b)
{
    guint64 first = ((const Chunk *)a)->address;
    guint64 second = ((const Chunk *)b)->address;

    return (first > second) - (first < second);
}

static const char *fault_of(const GByteArray *record)
{
    guint8 sum = 0;

    if (!record || record->len <= HEADER_BYTES ||
        record->len != record->data[0] + HEADER_BYTES + 1U)
        return "this is not a whole record of Intel HEX";
    for (guint i = 0; i < record->len; i++)
        sum = (guint8)(sum + record->data[i]);
    if (sum != 0)
        return "the record's checksum is wrong, so a byte has been changed";

    guint type = record->data[3];
    return type > START_LINEAR || ((type == SEGMENT || type == LINEAR) && record->data[0] != 2)
               ? "this type of record is unknown"
               : NULL;
}

static GByteArray *join(GArray *chunks, const char *source, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    g_array_sort(chunks, by_address);
    for (guint i = 0; i < chunks->len; i++) {
        const Chunk *chunk = &g_array_index(chunks, Chunk, i);
        if (chunk->address != g_array_index(chunks, Chunk, 0).address + bytes->len) {
            ink_fail(error, INK_ERROR_INPUT,
                     "%s:%u: the data has a gap or an overlap before this record", source,
                     chunk->line);
            return NULL;
        }
        g_byte_array_append(bytes, chunk->record->data + HEADER_BYTES, chunk->record->data[0]);
    }
    return g_steal_pointer(&bytes);
}

GByteArray *ink_intel_hex_parse(const char *text, const char *source, GError **error)
{
    g_autoptr(GArray) chunks = g_array_new(FALSE, FALSE, sizeof(Chunk));
    guint64 base = 0;
    guint number = 0;

    g_array_set_clear_func(chunks, chunk_clear);
    while (*text) {
        gsize length = strcspn(text, "\n");
        g_autofree char *line = g_strstrip(g_strndup(text, length));
        text += length + (text[length] == '\n');
        number++;
        if (!*line)
            continue;

        g_autoptr(GByteArray) record = line[0] == ':' ? ink_text_parse_hex(line + 1) : NULL;
        const char *fault = fault_of(record);
        if (fault || !record) {
            ink_fail(error, INK_ERROR_INPUT, "%s:%u: %s", source, number, fault);
            return NULL;
        }

        const guint8 *data = record->data;
        if (data[3] == END)
            return join(chunks, source, error);
        if (data[3] == SEGMENT || data[3] == LINEAR)
            base = (guint64)(data[4] << 8 | data[5]) << (data[3] == LINEAR ? 16 : 4);
        if (data[3] == DATA)
            g_array_append_vals(
                chunks,
                &(Chunk){base + (guint)(data[1] << 8 | data[2]), number, g_steal_pointer(&record)},
                1);
    }
    ink_fail(error, INK_ERROR_INPUT,
             "%s:%u: there is no end record, so the file has been cut short", source, number);
    return NULL;
}

static void append_record(GString *out, guint type, gsize address, const guint8 *data, gsize length)
{
    gsize sum = length + (address >> 8 & 0xFF) + (address & 0xFF) + type;

    g_string_append_printf(out, ":%02zX%04zX%02X", length, address & 0xFFFF, type);
    for (gsize i = 0; i < length; i++) {
        g_string_append_printf(out, "%02X", data[i]);
        sum += data[i];
    }
    g_string_append_printf(out, "%02zX\n", -sum & 0xFF);
}

void ink_intel_hex_append(GString *out, const guint8 *data, gsize length)
{
    for (gsize at = 0; at < length; at += LINE_BYTES) {
        if (at > 0 && at % 0x10000 == 0)
            append_record(out, LINEAR, 0, (const guint8[]){(guint8)(at >> 24), (guint8)(at >> 16)},
                          2);
        append_record(out, DATA, at, data + at, MIN(LINE_BYTES, length - at));
    }
    append_record(out, END, 0, NULL, 0);
}
