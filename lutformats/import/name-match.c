#include "lutformats/import/name-match.h"

#include <string.h>

#include "lutformats/import/source/lexer.h"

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

guint ink_lut_command(const InkChip *chip, guint lut)
{
    return ink_chip_locate(chip, (InkCell){.lut = lut}).command;
}

gboolean ink_name_sounds_like_a_lut(const char *name)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);

    return strstr(lower, "lut") || strstr(lower, "wave") || g_str_has_prefix(lower, "wf") ||
           g_str_has_prefix(lower, "ws");
}

static int by_command(const InkChip *chip, int command)
{
    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++)
        if ((int)ink_lut_command(chip, lut) == command)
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

typedef enum { BY_NOTHING, BY_LETTER, BY_NUMBER, BY_WORD } Evidence;

typedef struct {
    Evidence evidence;
    int lut;
    gboolean has_prefix; /* "lut" */
    const char *digits;
} Word;

static Word read_word(const InkChip *chip, const char *text)
{
    Word word = {BY_NUMBER, -1, g_str_has_prefix(text, "lut"), ""};
    const char *bare = text + (word.has_prefix ? 3 : 0);

    word.lut = by_number(chip, bare);
    if (word.lut >= 0)
        return word;
    word.lut = by_alias(chip, bare, &word.digits);
    word.evidence = word.lut < 0 ? BY_NOTHING : strlen(text) > 1 ? BY_WORD : BY_LETTER;
    return word;
}

int ink_name_match(const InkChip *chip, const char *name, int command, char **family)
{
    g_auto(GStrv) words = chip->lut_aliases ? split_words(name) : NULL;
    g_autoptr(GString) rest = g_string_new(NULL);
    gboolean has_word = FALSE;
    gboolean about_luts = FALSE;
    gboolean torn = FALSE;
    int found = -1;

    for (char **text = words; text && *text; text++)
        has_word |= read_word(chip, *text).evidence == BY_WORD;
    for (char **text = words; text && *text; text++) {
        Word word = read_word(chip, *text);
        /* Beside "ww", a "b" is the version of a panel. */
        if (word.evidence == BY_NOTHING || (word.evidence == BY_LETTER && has_word)) {
            if (**text && !g_str_equal(*text, "dc"))
                g_string_append_printf(rest, "_%s", *text);
        } else {
            if (found < 0)
                g_string_append(rest, word.has_prefix && !about_luts ? "_lut_*" : "_*");
            if (!g_str_equal(word.digits, "0"))
                g_string_append(rest, word.digits);
            torn |= found >= 0 && word.lut != found;
            found = word.lut;
        }
        about_luts |= word.has_prefix || g_str_has_prefix(*text, "wave");
    }
    /* A letter or a number alone means a LUT only in a name that is about LUTs. */
    if (found < 0 || (command < 0 && (torn || !(has_word || about_luts))))
        return -1;
    *family = g_strdup(rest->str + 1);
    return command < 0 ? found : by_command(chip, command);
}
