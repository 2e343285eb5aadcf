#include "lutformats/import/name-match.h"

#include <string.h>

#include "lutformats/source/lexer.h"

/* Lower-case words, split at underscores and where camel case starts a new one. */
static char **split_words(const char *name)
{
    g_autoptr(GString) spaced = g_string_new(NULL);

    for (const char *c = name; *c; c++) {
        if (c > name && g_ascii_isupper(*c) && g_ascii_islower(c[-1]))
            g_string_append_c(spaced, '_');
        g_string_append_c(spaced, g_ascii_tolower(*c));
    }
    return g_strsplit(spaced->str, "_", -1);
}

static int by_number(const InkChip *chip, const char *word)
{
    word += g_str_has_prefix(word, "0x") ? 2 : word[0] == 'r';
    if (!g_ascii_isxdigit(word[0]) || !g_ascii_isxdigit(word[1]) ||
        (word[2] && !g_str_equal(word + 2, "h")))
        return -1;
    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++)
        if (chip->locate((InkCell){.lut = lut}).command == g_ascii_strtoull(word, NULL, 16))
            return (int)lut;
    return -1;
}

/* Digits at the end that are no part of the alias tell sets apart: "ww1" goes with "vcom1". */
static int by_alias(const InkChip *chip, const char *word, const char **digits)
{
    InkToken token = {.text = word, .length = (guint)strlen(word)};

    for (; token.length > 0; token.length--) {
        *digits = word + token.length;
        for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++)
            if (ink_token_is_any(&token, chip->lut_aliases[lut]))
                return (int)lut;
        if (!g_ascii_isdigit(word[token.length - 1]))
            break;
    }
    return -1;
}

int ink_name_match(const InkChip *chip, const char *name, char **family)
{
    g_auto(GStrv) words = chip->lut_aliases ? split_words(name) : NULL;
    g_autoptr(GString) rest = g_string_new(NULL);
    gboolean vouched = FALSE;
    int found = -1;

    for (char **word = words; word && *word; word++) {
        const char *bare = *word + (g_str_has_prefix(*word, "lut") ? 3 : 0);
        const char *digits = "";
        int lut = by_number(chip, bare);
        gboolean is_number = lut >= 0;
        lut = is_number ? lut : by_alias(chip, bare, &digits);
        /* A letter or a number alone means a LUT only in a name that is about LUTs. */
        vouched |= bare != *word || g_str_has_prefix(*word, "wave") ||
                   (lut >= 0 && !is_number && strlen(bare) > 1);
        if (lut >= 0 && found >= 0 && lut != found)
            return -1;
        if (lut < 0 && **word && !g_str_equal(*word, "dc"))
            g_string_append_printf(rest, "_%s", *word);
        if (lut >= 0 && found < 0)
            g_string_append(rest, "_*");
        if (lut >= 0 && *digits && !g_str_equal(digits, "0"))
            g_string_append(rest, digits);
        found = MAX(found, lut);
    }
    if (found < 0 || !vouched)
        return -1;
    *family = g_strdup(rest->str + 1);
    return found;
}
