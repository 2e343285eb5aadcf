#include "lutformats/import/source/literal.h"

static guint read_base(const char **at, const char *end, InkLanguage language)
{
    char mark = end - *at > 1 && **at == '0' ? g_ascii_tolower((*at)[1]) : '\0';

    if (mark == 'x' || mark == 'b' || mark == 'o') {
        *at += 2;
        return mark == 'x' ? 16 : mark == 'b' ? 2 : 8;
    }
    return g_ascii_isdigit(mark) && language != INK_LANGUAGE_RUST ? 8 : 10;
}

gboolean ink_literal_number(const InkToken *token, InkLanguage language, gint64 *value)
{
    const char *at = token->text;
    const char *end = at + token->length;
    guint base = read_base(&at, end, language);
    guint64 number = 0;
    guint digits = 0;

    /* 010 is eight in Java and ten in Dart. */
    if (ink_language_is_braces(language) && base == 8 && at == token->text)
        base = token->length == 2 ? 10 : 1;
    for (; at < end; at++) {
        int digit = g_ascii_xdigit_value(*at);
        if (*at == '_' || *at == '\'')
            continue;
        if (digit < 0 || (guint)digit >= base)
            break;
        if (number >> 58)
            return FALSE;
        number = number * base + (guint)digit;
        digits++;
    }
    *value = (gint64)number;
    if (at == end)
        return digits > 0;

    InkToken suffix = {.text = at, .length = (guint)(end - at)};
    if (language == INK_LANGUAGE_RUST)
        return digits > 0 && ink_token_is_any(&suffix, "u8 u16 u32 u64 usize i8 i16 i32 i64 isize");
    return digits > 0 && strspn(at, "uUlL") >= suffix.length;
}

/* `*at` is just past the backslash. Returns the byte, -1 for none, or -2 for a bad escape. */
static int read_escape(const char **at, const char *end, InkLanguage language)
{
    static const char letters[] = "abfnrtv\\'\"?";
    static const char meanings[] = "\a\b\f\n\r\t\v\\'\"?";
    char c = *(*at)++;
    const char *letter = strchr(letters, c);
    int value = 0;
    guint digits = 0;

    if (c == '\n') {
        while (language == INK_LANGUAGE_RUST && *at < end && g_ascii_isspace(**at))
            (*at)++;
        return -1;
    }
    if (c == 'x') {
        /* C takes as many digits as follow. */
        for (; *at < end && g_ascii_isxdigit(**at) && value <= 0xFF &&
               (language == INK_LANGUAGE_C || digits < 2);
             digits++)
            value = value * 16 + g_ascii_xdigit_value(*(*at)++);
        return digits >= (language == INK_LANGUAGE_C ? 1U : 2U) && value <= 0xFF ? value : -2;
    }
    if (c < '0' || c > '7')
        return c && letter ? meanings[letter - letters] : -2;
    for (value = c - '0';
         language != INK_LANGUAGE_RUST && digits < 2 && *at < end && **at >= '0' && **at <= '7';
         digits++)
        value = value * 8 + (*(*at)++ - '0');
    return value <= 0xFF ? value : -2;
}

gboolean ink_literal_bytes(const InkToken *token, InkLanguage language, GByteArray *bytes)
{
    gsize prefix = strcspn(token->text, "\"'`");
    const char *at = token->text + prefix;
    const char *end = token->text + token->length;
    gsize quotes =
        language == INK_LANGUAGE_PYTHON && end - at >= 6 && at[1] == *at && at[2] == *at ? 3 : 1;

    /* Only a plain or a bytes literal: the others are text, raw, or formatted. */
    if (prefix > 1 || (prefix == 1 && g_ascii_tolower(*token->text) != 'b') || *at == '`' ||
        end - at < 2 || end[-1] != *at)
        return FALSE;
    for (at += quotes, end -= quotes; at < end;) {
        int byte = (guchar)*at++;
        if (byte >= 0x80)
            return FALSE;
        if (byte == '\\')
            byte = read_escape(&at, end, language);
        if (byte == -2)
            return FALSE;
        if (byte >= 0)
            g_byte_array_append(bytes, &(guint8){(guint8)byte}, 1);
    }
    return TRUE;
}
