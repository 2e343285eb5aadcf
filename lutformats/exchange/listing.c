#include "lutformats/exchange/listing.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define MAX_WRITES 100000
#define QUOTED_CHARS 24

/* Skips spaces, and the no-break and ideographic ones that come with pasted text. */
static const char *skip_blanks(const char *at)
{
    while (*at && *at != '\n' && g_unichar_isspace(g_utf8_get_char(at)))
        at = g_utf8_next_char(at);
    return at;
}

static gboolean ends_line(const char *at)
{
    return *at == '\0' || *at == '\n' || *at == '#';
}

/* Reads "2A", "0x2A" or "2Ah". Returns what follows, or NULL. One digit alone is more likely a
 * slip than a byte, so it needs its "0x". */
static const char *read_byte(const char *at, guint8 *byte)
{
    gboolean prefixed = at[0] == '0' && g_ascii_tolower(at[1]) == 'x';
    guint digits = 0;

    at += prefixed ? 2 : 0;
    for (*byte = 0; digits < 2 && g_ascii_isxdigit(*at); digits++)
        *byte = (guint8)(*byte << 4 | g_ascii_xdigit_value(*at++));
    if (!prefixed && g_ascii_tolower(*at) == 'h')
        at++;
    if (digits < (prefixed ? 1U : 2U) ||
        !(ends_line(at) || *at == ',' || *at == ':' || skip_blanks(at) != at))
        return NULL;
    return at;
}

static const char *read_command(const char *at, guint8 *command)
{
    at = read_byte(at, command);
    if (!at)
        return NULL;
    at = skip_blanks(at);
    return *at == ':' ? at + 1 : NULL;
}

static gboolean fail_at(GError **error, const char *source, guint line, const char *at,
                        const char *cause)
{
    g_autofree char *word = g_strndup(at, MIN(strcspn(at, " \t\n"), QUOTED_CHARS));
    g_autofree char *shown = ink_text_one_line(word);

    return ink_fail(error, INK_ERROR_INPUT, "%s:%u: \"%s\" %s", source, line, shown, cause);
}

static gboolean parse_line(GArray *writes, const char *start, const char *source, guint line,
                           GError **error)
{
    g_autoptr(GByteArray) data = g_byte_array_new();
    guint8 command = 0;
    const char *at = read_command(start, &command);

    if (!at)
        return fail_at(error, source, line, start,
                       "does not start a write; a line is a command, a colon and bytes, all in "
                       "hex, such as \"30: 09\"");
    if (writes->len == MAX_WRITES)
        return ink_fail(error, INK_ERROR_INPUT, "%s:%u: over the limit of %d writes", source, line,
                        MAX_WRITES);
    for (at = skip_blanks(at); !ends_line(at); at = skip_blanks(at)) {
        guint8 byte = 0;
        const char *next = read_byte(at, &byte);
        if (!next || *next == ':')
            return fail_at(error, source, line, at, "is not a byte of two hex digits");
        g_byte_array_append(data, &byte, 1);
        at = *next == ',' ? next + 1 : next;
    }
    ink_writes_add(writes, command, data->data, data->len, line);
    return TRUE;
}

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return *at ? at + 1 : at;
}

GArray *ink_listing_parse(const char *text, const char *source, GError **error)
{
    g_autoptr(GArray) writes = ink_writes_new();

    for (guint line = 1; *text; line++, text = next_line(text)) {
        text = skip_blanks(text);
        if (!ends_line(text) && !parse_line(writes, text, source, line, error))
            return NULL;
    }
    return g_steal_pointer(&writes);
}

gboolean ink_listing_looks_like(const char *text)
{
    guint8 command = 0;

    while (*text && ends_line(skip_blanks(text)))
        text = next_line(text);
    return read_command(skip_blanks(text), &command) != NULL;
}

void ink_listing_append(GString *out, const InkRegisters *registers)
{
    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = ink_registers_get(registers, command);
        if (!value)
            continue;
        g_string_append_printf(out, "%02X: ", command);
        ink_text_append_hex(out, value->data, value->len);
        g_string_append_c(out, '\n');
    }
}
