/* Pasted numbers without prefixes or fixed width, whose base must be worked out. */
#include <string.h>

#include "core/base/error.h"
#include "lutformats/exchange/hex-text.h"

#define SEPARATORS " \t,;[]"

typedef struct {
    GByteArray *as_hex;
    GByteArray *as_decimal;
    guint hex_line; /* the first that only hex explains; or 0 */
    guint decimal_line;
    gboolean differ;
    gboolean is_ragged; /* some number is not of two digits */
    gboolean has_ended;
    gboolean says_hex;
    gboolean says_decimal;
} Numbers;

static gboolean is_numbers(const char *line)
{
    while (*(line += strspn(line, SEPARATORS))) {
        gsize length = strcspn(line, SEPARATORS);
        if (strspn(line, length == 3 ? "0123456789" : "0123456789abcdef") < length || length > 3 ||
            (length == 3 && (line[0] == '0' || strncmp(line, "255", 3) > 0)))
            return FALSE;
        line += length;
    }
    return TRUE;
}

static void add_numbers(Numbers *numbers, const char *line, guint number)
{
    while (*(line += strspn(line, SEPARATORS))) {
        gsize length = strcspn(line, SEPARATORS);
        guint8 hex = (guint8)g_ascii_strtoull(line, NULL, 16);
        guint8 decimal = (guint8)g_ascii_strtoull(line, NULL, 10);
        if (!numbers->hex_line &&
            (strspn(line, "0123456789") < length || (length == 2 && *line == '0')))
            numbers->hex_line = number;
        if (!numbers->decimal_line && length == 3)
            numbers->decimal_line = number;
        numbers->differ |= hex != decimal;
        numbers->is_ragged |= length != 2;
        g_byte_array_append(numbers->as_hex, &hex, 1);
        g_byte_array_append(numbers->as_decimal, &decimal, 1);
        line += length;
    }
}

/* Returns FALSE at a line that is neither numbers, nor prose before or after them. */
static gboolean read_line(Numbers *numbers, char *line, guint number)
{
    gboolean denies = strstr(line, "not ") || strstr(line, "n't ");
    gboolean says_hex = !denies && strstr(line, "hex");
    gboolean says_decimal = !denies && strstr(line, "decimal") && !strstr(line, "hexadecimal");

    if (g_str_has_prefix(line, "#include") || g_str_has_prefix(line, "#if") ||
        g_str_has_prefix(line, "#define"))
        return FALSE;
    line[strcspn(line, "#")] = '\0';
    if (strstr(line, "//"))
        *strstr(line, "//") = '\0';
    if (line[strspn(line, SEPARATORS)] && is_numbers(line)) {
        add_numbers(numbers, line, number);
        return !numbers->has_ended;
    }
    if (numbers->as_hex->len == 0) {
        numbers->says_hex |= says_hex;
        numbers->says_decimal |= says_decimal;
    }
    line += strspn(line, SEPARATORS);
    numbers->has_ended |= *line && numbers->as_hex->len > 0;
    for (const char *c = strchr(line, ','); c; c = strchr(c + 1, ','))
        if (g_ascii_isdigit(c[1 + (c[1] == ' ')]))
            return FALSE;
    return !g_ascii_isdigit(*line) && !strpbrk(line, "={}");
}

static gboolean read_all(Numbers *numbers, const char *text)
{
    gboolean good = TRUE;

    for (guint number = 1; good && *text; number++) {
        gsize length = strcspn(text, "\n");
        g_autofree char *line = g_ascii_strdown(text, (gssize)length);
        good = read_line(numbers, line, number);
        text += length + (text[length] == '\n');
    }
    return good;
}

gboolean ink_bare_numbers_parse(const char *text, const char *source, GByteArray **bytes,
                                GError **error)
{
    g_autoptr(GByteArray) as_hex = g_byte_array_new();
    g_autoptr(GByteArray) as_decimal = g_byte_array_new();
    Numbers numbers = {.as_hex = as_hex, .as_decimal = as_decimal};

    /* One pair of braces, with no declaration before it, makes no source code of a paste. */
    gboolean is_braced =
        text[strspn(text, " \t\r\n")] == '{' && strchr(text, '{') == strrchr(text, '{');
    g_autofree char *unbraced = is_braced ? g_strdelimit(g_strdup(text), "{}", ' ') : NULL;
    if (!read_all(&numbers, unbraced ? unbraced : text) || !numbers.is_ragged)
        return FALSE;

    gboolean is_shown = numbers.hex_line || numbers.decimal_line;
    gboolean is_hex = is_shown ? numbers.hex_line > 0 : numbers.says_hex;
    *bytes = NULL;
    if (numbers.hex_line && numbers.decimal_line)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s:%u: a number here is in hex, but one on line %u is in decimal", source,
                 numbers.hex_line, numbers.decimal_line);
    else if (!is_shown && numbers.differ && numbers.says_hex == numbers.says_decimal)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s: no number has a letter or is above 99, so they may be hex or decimal; write "
                 "\"hex\" or \"decimal\" on a line above them",
                 source);
    else
        *bytes = g_byte_array_ref(is_hex ? as_hex : as_decimal);
    return TRUE;
}
