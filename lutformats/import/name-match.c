#include "lutformats/import/name-match.h"

#include <string.h>

#include "lutformats/source/lexer.h"

/* Lower-case words, split at underscores and where camel case starts a new one. */
static char **split_words(const char *name)
{
    static const char *const changes[][2] = {{"white_to_white", "w2w"}, {"white_to_black", "w2b"},
                                             {"black_to_white", "b2w"}, {"black_to_black", "b2b"},
                                             {"w_to_w", "w2w"},         {"w_to_b", "w2b"},
                                             {"b_to_w", "b2w"},         {"b_to_b", "b2b"}};
    g_autoptr(GString) spaced = g_string_new(NULL);

    for (const char *c = name; *c; c++) {
        if (c > name && g_ascii_isupper(*c) && g_ascii_islower(c[-1]))
            g_string_append_c(spaced, '_');
        g_string_append_c(spaced, g_ascii_tolower(*c));
    }
    for (guint i = 0; strstr(spaced->str, "_to_") && i < G_N_ELEMENTS(changes); i++)
        g_string_replace(spaced, changes[i][0], changes[i][1], 0);
    return g_strsplit(spaced->str, "_", -1);
}

static int by_command(const InkChip *chip, int command)
{
    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++)
        if ((int)chip->locate((InkCell){.lut = lut}).command == command)
            return (int)lut;
    return -1;
}

static int by_number(const InkChip *chip, const char *word)
{
    word += g_str_has_prefix(word, "0x") ? 2 : word[0] == 'r';
    if (!g_ascii_isxdigit(word[0]) || !g_ascii_isxdigit(word[1]) ||
        (word[2] && !g_str_equal(word + 2, "h")))
        return -1;
    return by_command(chip, (int)g_ascii_strtoull(word, NULL, 16));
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

int ink_name_match(const InkChip *chip, const char *name, int command, char **family)
{
    g_auto(GStrv) words = chip->lut_aliases ? split_words(name) : NULL;
    g_autoptr(GString) rest = g_string_new(NULL);
    gboolean vouched = FALSE;
    gboolean torn = FALSE;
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
        torn |= lut >= 0 && found >= 0 && lut != found;
        if (lut < 0 && **word && !g_str_equal(*word, "dc"))
            g_string_append_printf(rest, "_%s", *word);
        if (lut >= 0 && found < 0)
            g_string_append(rest, "_*");
        if (lut >= 0 && *digits && !g_str_equal(digits, "0"))
            g_string_append(rest, digits);
        found = MAX(found, lut);
    }
    if (found < 0 || (command < 0 && (torn || !vouched)))
        return -1;
    *family = g_strdup(rest->str + 1);
    return command < 0 ? found : by_command(chip, command);
}
