#include "lutformats/io/code-page.h"

#include <string.h>

#define CHARACTERS_TO_GO_BY 4000
#define RARE 0.2

/* A byte above 7Fh, and its neighbours; a space where the text has none. */
typedef struct {
    guint8 before;
    guint8 byte;
    guint8 after;
} Place;

static gboolean within(guint8 byte, guint8 low, guint8 high)
{
    return byte >= low && byte <= high;
}

/* Accents come one at a time, and below A0h only quotes, dashes and the like are common. */
static double western(Place at)
{
    if (at.byte < 0xA0)
        return strchr("\x80\x85\x91\x92\x93\x94\x96\x97\x99", at.byte) ? 1 : RARE;
    return at.before >= 0x80 || at.after >= 0x80 ? 0.55 : 1;
}

/* GB 2312 has its punctuation and its common characters in rows of their own. */
static double chinese(Place at)
{
    return at.after >= 0xA1 && (within(at.byte, 0xA1, 0xA3) || within(at.byte, 0xB0, 0xD7)) ? 1
                                                                                            : RARE;
}

static double taiwanese(Place at)
{
    return within(at.byte, 0xA1, 0xC6) && (within(at.after, 0x40, 0x7E) || at.after >= 0xA1) ? 0.85
                                                                                             : RARE;
}

static double japanese(Place at)
{
    return within(at.byte, 0x81, 0x98) && at.after >= 0x40 ? 1 : RARE;
}

/* Every Korean syllable is also a common Chinese character. But Chinese read as Korean is full of
 * tense consonants, compound vowels and clusters at the end, which Korean has few of. */
static double korean(Place at)
{
    enum { FIRST = 0xAC00, N_FINALS = 28, N_VOWELS = 21 };
    enum { TENSE = 0x2512, ODD_VOWELS = 0x0C488, PLAIN_FINALS = 0x3B0113 };

    if (at.after < 0xA1 || !within(at.byte, 0xB0, 0xC8))
        return at.after >= 0xA1 && at.byte == 0xA1 ? 1 : 0;

    g_autofree char *text = g_convert((const char[]){(char)at.byte, (char)at.after}, 2, "UTF-8",
                                      "EUC-KR", NULL, NULL, NULL);
    guint syllable = text ? g_utf8_get_char(text) - FIRST : 0;
    return text && !(TENSE >> syllable / N_FINALS / N_VOWELS % 32 & 1) &&
                   !(ODD_VOWELS >> syllable / N_FINALS % N_VOWELS & 1) &&
                   (PLAIN_FINALS >> syllable % N_FINALS & 1)
               ? 1.08
               : 0.7;
}

/* Russian words have no Latin letters, and a capital mostly at the start. */
static double russian(Place at, gboolean is_lower, gboolean is_upper)
{
    if (g_ascii_isalpha(at.before) || g_ascii_isalpha(at.after))
        return 0;
    if (is_upper)
        return at.before < 0x80 ? 0.95 : 0.6;
    return is_lower ? 0.99 : RARE;
}

static double windows_russian(Place at)
{
    return russian(at, at.byte >= 0xE0, within(at.byte, 0xC0, 0xDF));
}

static double unix_russian(Place at)
{
    return russian(at, within(at.byte, 0xC0, 0xDF), at.byte >= 0xE0);
}

static double dos_russian(Place at)
{
    return 0.95 *
           russian(at, within(at.byte, 0xA0, 0xAF) || within(at.byte, 0xE0, 0xEF), at.byte < 0xA0);
}

/* The earlier wins a tie. Shift_JIS proper has a yen sign where source code needs a backslash. */
static const struct {
    const char *name;
    const char *charset;
    double (*score)(Place at);
    guint width;
} known[INK_N_CODE_PAGES] = {
    {"Windows-1252", "Windows-1252", western, 1},
    {"GBK", "GBK", chinese, 2},
    {"Shift_JIS", "CP932", japanese, 2},
    {"EUC-KR", "CP949", korean, 2},
    {"Big5", "CP950", taiwanese, 2},
    {"Windows-1251", "Windows-1251", windows_russian, 1},
    {"KOI8-R", "KOI8-R", unix_russian, 1},
    {"CP866", "CP866", dos_russian, 1},
};

void ink_code_pages_rank(const guint8 *data, gsize length, InkCodePage pages[INK_N_CODE_PAGES])
{
    for (guint page = 0; page < INK_N_CODE_PAGES; page++) {
        double sum = 0;
        guint count = 0;
        for (gsize i = 0; i < length && count < CHARACTERS_TO_GO_BY; i++) {
            if (data[i] < 0x80)
                continue;
            sum += known[page].score(
                (Place){i > 0 ? data[i - 1] : ' ', data[i], i + 1 < length ? data[i + 1] : ' '});
            count++;
            i += known[page].width - 1;
        }

        /* The longer a run of small letters, the less likely that pairs of bytes made it. */
        double length_bonus = known[page].width == 1 ? 0.002 * MIN(count, 20) : 0;
        InkCodePage scored = {known[page].name, known[page].charset,
                              sum / MAX(count, 1) + length_bonus};
        guint place = page;
        for (; place > 0 && pages[place - 1].score < scored.score; place--)
            pages[place] = pages[place - 1];
        pages[place] = scored;
    }
}
