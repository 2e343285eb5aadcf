#include "lutformats/exchange/hex-text.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/io/encoding.h"

#define SEPARATORS " \t,;{}[]\"'"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define LONGEST_DUMP_LINE 400
#define FEWEST_BYTES_OF_A_LINE 3
#define LONGEST_DUMP ((gsize)16 << 20)

typedef struct {
    char *text; /* without quoting marks, comments or address */
    guint number;
    gint64 address; /* -1 for none */
    gboolean has_colon;
} Line;

/* Moves `*at` past the line. Free the result's text. With `bare`, earlier lines had bytes and no
 * address, so a long first word is more bytes. */
static Line take_line(const char **at, guint number, gboolean bare)
{
    gsize length = strcspn(*at, "\n");
    g_autofree char *text = ink_encoding_plain_spaces(g_strndup(*at, length));

    *at += length + ((*at)[length] == '\n');

    char *start = text + strspn(text, "> \t");
    const char *digits = start + (g_ascii_strncasecmp(start, "0x", 2) == 0 ? 2 : 0);
    gsize n_digits = strspn(digits, HEX_DIGITS);
    Line line = {NULL, number, -1, digits[n_digits] == ':'};
    gsize gap = strspn(digits + n_digits, " \t");
    gsize next_word = strcspn(digits + n_digits + gap, " \t");
    /* Without a colon, an address is known by being longer than the words after it. */
    if (n_digits > 0 && n_digits <= 8 &&
        (line.has_colon ||
         (!bare && n_digits >= 4 && gap > 0 && next_word > 0 && next_word < n_digits) ||
         (!bare && n_digits >= 6 && next_word == 0))) {
        line.address = (gint64)g_ascii_strtoull(digits, NULL, 16);
        start = (char *)digits + n_digits + line.has_colon;
    }
    line.text = g_strchomp(g_strdup(start));
    return line;
}

/* Reads words of hex. Returns where it stopped: the end, or a word that is not. */
static const char *read_words(const char *at, GByteArray *bytes, gsize *longest_word)
{
    for (;;) {
        at += strspn(at, SEPARATORS);

        const char *digits =
            at +
            (g_str_has_prefix(at, "\\x") || g_ascii_strncasecmp(at, "0x", 2) == 0 ? 2 : *at == '$');
        gsize count = strspn(digits, HEX_DIGITS);
        const char *end = digits + count + (count == 2 && g_ascii_tolower(digits[count]) == 'h');
        if (count == 0 || (digits != at ? count > 2 : count % 2 != 0) ||
            (*end && !strchr(SEPARATORS "\\#/|", *end)))
            return at;
        if (count == 1)
            g_byte_array_append(bytes, &(guint8){(guint8)g_ascii_xdigit_value(*digits)}, 1);
        for (gsize i = 0; i + 1 < count; i += 2)
            g_byte_array_append(bytes,
                                &(guint8){(guint8)(g_ascii_xdigit_value(digits[i]) << 4 |
                                                   g_ascii_xdigit_value(digits[i + 1]))},
                                1);
        *longest_word = MAX(*longest_word, count);
        at = end;
    }
}

static gboolean is_finished(const char *rest)
{
    return !*rest || *rest == '#' || g_str_has_prefix(rest, "//") ||
           (g_str_has_prefix(rest, "/*") && g_str_has_suffix(rest, "*/"));
}

static gsize count_bytes(const Line *line, const char **rest)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    gsize longest_word = 0;

    *rest = read_words(line->text, bytes, &longest_word);
    return bytes->len;
}

gboolean ink_hex_text_looks_like(const char *text)
{
    enum { LINES_TO_GO_BY = 200 };
    gsize n_bytes = 0;
    gsize other_chars = 0;
    gboolean is_decimal = strchr(text, ',') != NULL;

    for (guint number = 1; *text && number <= LINES_TO_GO_BY; number++) {
        Line line = take_line(&text, number, FALSE);
        const char *rest = NULL;
        gsize count = count_bytes(&line, &rest);
        n_bytes += count;
        other_chars += line.address >= 0 || is_finished(rest) ? 0 : MIN(strlen(rest), 40);
        /* No decimal number has a letter or a leading zero. */
        for (const char *c = line.text; count > 0 && c < rest; c++)
            is_decimal &= !g_ascii_isalpha(*c) && !(*c == '0' && g_ascii_isdigit(c[1]) &&
                                                    (c == line.text || !g_ascii_isdigit(c[-1])));
        g_free(line.text);
    }
    return n_bytes > 0 && n_bytes * 2 >= other_chars && !is_decimal;
}

gboolean ink_hex_text_is_dump(const char *text)
{
    gint64 addresses[3];
    gsize first_count = 0;
    guint found = 0;

    for (guint number = 1; *text && found < 3 && number < 100; number++) {
        Line line = take_line(&text, number, FALSE);
        const char *rest = NULL;
        if (line.address >= 0 && found == 0)
            first_count = count_bytes(&line, &rest);
        if (line.address >= 0)
            addresses[found++] = line.address;
        g_free(line.text);
    }
    return found == 3 && first_count >= 8 && addresses[1] - addresses[0] == (gint64)first_count &&
           addresses[2] - addresses[1] == (gint64)first_count;
}

typedef struct {
    const char *source;
    GByteArray *bytes;
    gint64 base;       /* the first address; -1 before it */
    gsize stride;      /* bytes a line, once two addresses have told it */
    gsize text_column; /* where a full line's bytes end */
    gboolean repeating;
    guint first_stray; /* a line of prose after some bytes */
    guint n_skipped;
} Reader;

static gboolean fail_at(const Reader *reader, const Line *line, const char *word, GError **error)
{
    g_autofree char *shown = g_utf8_make_valid(word, (gssize)MIN(strcspn(word, " \t,"), 20));

    return ink_fail(error, INK_ERROR_INPUT, "%s:%u: \"%s\" is not a byte of two hex digits",
                    reader->source, line->number, shown);
}

static gboolean reach_address(Reader *reader, const Line *line, GError **error)
{
    GByteArray *bytes = reader->bytes;
    gint64 offset = line->address - reader->base;

    /* hexdump's "*" stands for as many copies of the last line as it takes. */
    while (reader->repeating && reader->stride > 0 && bytes->len >= reader->stride &&
           bytes->len < offset && bytes->len < LONGEST_DUMP) {
        g_byte_array_set_size(bytes, bytes->len + (guint)reader->stride);
        memcpy(bytes->data + bytes->len - reader->stride,
               bytes->data + bytes->len - 2 * reader->stride, reader->stride);
    }
    reader->repeating = FALSE;
    return offset == bytes->len || ink_fail(error, INK_ERROR_INPUT,
                                            "%s:%u: the address says that %" G_GINT64_FORMAT
                                            " bytes come before this line, but %u do",
                                            reader->source, line->number, offset, bytes->len);
}

/* A text column can read as hex, so the first line shows where the bytes end: at a bar, or at two
 * spaces that are followed by just as many characters as there were bytes. */
static gsize find_text_column(const char *text)
{
    for (const char *gap = strstr(text, "  "); gap && gap - text <= LONGEST_DUMP_LINE;
         gap = strstr(gap + 1, "  ")) {
        g_autofree char *before = g_strndup(text, (gsize)(gap - text));
        const char *rest = NULL;
        gsize count = count_bytes(&(Line){.text = before}, &rest);
        if (*rest)
            break;
        if (count > 0 && (gap[2] == '|' || gap[2] == '>' || strlen(gap + 2) <= count))
            return (gsize)(gap - text);
    }
    return G_MAXSIZE;
}

/* `xxd -e` turns each word round, and only the text column shows it. */
static gboolean is_turned_round(const guint8 *bytes, gsize count, gsize word, const char *column)
{
    gboolean forwards = TRUE;
    gboolean backwards = TRUE;

    if (word < 2 || count % word != 0 || strlen(column) < count)
        return FALSE;
    column += strlen(column) - count;
    for (gsize i = 0; i < count; i++) {
        guint8 mirrored = bytes[i - i % word + word - 1 - i % word];
        forwards &= column[i] == (g_ascii_isprint(bytes[i]) ? (char)bytes[i] : '.');
        backwards &= column[i] == (g_ascii_isprint(mirrored) ? (char)mirrored : '.');
    }
    return backwards && !forwards;
}

static gboolean read_addressed(Reader *reader, Line *line, GError **error)
{
    const char *column = "";
    guint had = 0;
    gsize longest_word = 0;

    if (reader->base < 0) {
        reader->base = line->address - reader->bytes->len;
        reader->text_column = find_text_column(line->text);
    }
    if (!reach_address(reader, line, error))
        return FALSE;
    had = reader->bytes->len;
    if (strlen(line->text) > reader->text_column) {
        line->text[reader->text_column] = '\0';
        column = line->text + reader->text_column + 1;
    }

    const char *rest = read_words(line->text, reader->bytes, &longest_word);
    reader->stride = MAX(reader->stride, reader->bytes->len - had);
    if (longest_word > 2 &&
        (!line->has_colon || is_turned_round(reader->bytes->data + had, reader->bytes->len - had,
                                             longest_word / 2, column)))
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s:%u: this dump is in words, whose bytes may be in either order; use "
                        "`hexdump -C` or `xxd`",
                        reader->source, line->number);
    return is_finished(rest) || *rest == '|' || *rest == '>' || fail_at(reader, line, rest, error);
}

/* Prose may have a word such as "be" or "12", but a row of them is bytes with a slip in it. */
static gboolean is_prose(const char *text)
{
    guint run = 0;

    for (; *text && run < FEWEST_BYTES_OF_A_LINE; text += strspn(text, SEPARATORS)) {
        gsize length = strcspn(text, SEPARATORS);
        gsize prefix = g_ascii_strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
        run = length == prefix + 2 && g_ascii_isxdigit(text[prefix]) &&
                      g_ascii_isxdigit(text[prefix + 1])
                  ? run + 1
                  : 0;
        text += length;
    }
    return run < FEWEST_BYTES_OF_A_LINE;
}

static gboolean read_line(Reader *reader, Line *line, GError **error)
{
    const char *rest = NULL;
    gsize count = line->address < 0 ? count_bytes(line, &rest) : 0;
    gsize longest_word = 0;

    if (line->address < 0 && g_str_equal(line->text, "*") && reader->base >= 0) {
        reader->repeating = TRUE;
        return TRUE;
    }
    if (line->address < 0 && count == 0 && is_finished(rest))
        return TRUE;
    if (line->address < 0 && !is_finished(rest) && count < FEWEST_BYTES_OF_A_LINE &&
        is_prose(rest)) {
        reader->n_skipped++;
        if (reader->bytes->len > 0 && reader->first_stray == 0)
            reader->first_stray = line->number;
        return TRUE;
    }
    if (reader->first_stray > 0)
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s:%u: this line, between lines of bytes, is not bytes in hex",
                        reader->source, reader->first_stray);
    if (line->address >= 0)
        return read_addressed(reader, line, error);
    read_words(line->text, reader->bytes, &longest_word);
    return is_finished(rest) || fail_at(reader, line, rest, error);
}

GByteArray *ink_hex_text_parse(const char *text, const char *source, GPtrArray *notes,
                               GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    Reader reader = {.source = source, .bytes = bytes, .base = -1};

    for (guint number = 1; *text; number++) {
        Line line = take_line(&text, number, reader.base < 0 && bytes->len > 0);
        gboolean good = read_line(&reader, &line, error);
        g_free(line.text);
        if (!good)
            return NULL;
    }
    if (reader.n_skipped > 0)
        ink_note(notes, "%u line%s of other text around the bytes %s passed over", reader.n_skipped,
                 reader.n_skipped == 1 ? "" : "s", reader.n_skipped == 1 ? "was" : "were");
    return g_steal_pointer(&bytes);
}
