#include "core/panel/pattern.h"

#include <string.h>

#include "core/base/error.h"

enum { GLYPH_WIDTH = 3, GLYPH_HEIGHT = 5 };

/* A glyph is five octal digits, a row each from the top. */
static guint glyph(char c)
{
    static const guint16 letters[] = {025755, 065656, 034443, 065556, 074647, 074644, 034553,
                                      055755, 072227, 011152, 055655, 044447, 057755, 065555,
                                      025552, 065644, 025563, 065655, 034216, 072222, 055557,
                                      055552, 055775, 055255, 055222, 071247};
    static const guint16 digits[] = {075557, 026227, 061247, 061216, 055711,
                                     074616, 034757, 071222, 075757, 075716};

    if (c == '.' || c == '-')
        return c == '.' ? 000002 : 000700;
    if (c >= 'A' && c <= 'Z')
        return letters[c - 'A'];
    return c >= '0' && c <= '9' ? digits[c - '0'] : 0;
}

void ink_pattern_write(InkPicture *picture, guint x, guint y, guint scale, const char *text,
                       InkColor color)
{
    for (; *text; text++, x += (GLYPH_WIDTH + 1) * scale)
        for (guint dot = 0; dot < GLYPH_WIDTH * GLYPH_HEIGHT; dot++)
            if (glyph(*text) >> (GLYPH_WIDTH * GLYPH_HEIGHT - 1 - dot) & 1)
                ink_picture_fill(picture, x + dot % GLYPH_WIDTH * scale,
                                 y + dot / GLYPH_WIDTH * scale, scale, scale, color);
}

static void draw_line_of_text(InkPicture *picture, guint y, guint scale, InkColor color)
{
    static const char text[] = "INKBENCH 0123456789 THE QUICK BROWN FOX JUMPS OVER A LAZY DOG ";
    guint pitch = (GLYPH_WIDTH + 1) * scale;

    for (guint i = 0; (i + 1) * pitch < picture->width; i++)
        ink_pattern_write(picture, scale + i * pitch, y, scale,
                          (char[]){text[i % strlen(text)], '\0'}, color);
}

/* Lines of growing size, dark on white and white on dark by turns. */
static void text_between(InkPicture *picture, const InkPalette *palette, guint top, guint bottom)
{
    for (guint line = 0, y = top;; line++) {
        guint scale = 1 + line / 2 % 4;
        guint height = (GLYPH_HEIGHT + 2) * scale;
        InkColor dark = palette->colors[1 + line / 2 % (palette->count - 1)];
        if (y + height > bottom)
            return;
        if (ink_color_plain(dark) == INK_COLOR_WHITE)
            dark = INK_COLOR_BLACK;
        ink_picture_fill(picture, 0, y, picture->width, height, line % 2 ? dark : INK_COLOR_WHITE);
        draw_line_of_text(picture, y + scale, scale, line % 2 ? INK_COLOR_WHITE : dark);
        y += height;
    }
}

/* Lines one, two and four pixels wide: upright in the upper half, level in the lower. */
static void lines_between(InkPicture *picture, guint top, guint bottom)
{
    for (guint y = top; y < bottom; y++) {
        for (guint x = 0; x < picture->width; x++) {
            guint across = y < (top + bottom) / 2 ? x : y;
            if (across >> (x * 3 / picture->width) & 1)
                picture->pixels[(gsize)y * picture->width + x] = INK_COLOR_BLACK;
        }
    }
}

static void bars_down_to(InkPicture *picture, const InkPalette *palette, guint bottom)
{
    for (guint i = 0; i < palette->count; i++)
        ink_picture_fill(picture, picture->width * i / palette->count, 0, picture->width, bottom,
                         palette->colors[i]);
}

static void draw_test(InkPicture *picture, const InkPalette *palette)
{
    guint strip = picture->height / 6;

    bars_down_to(picture, palette, picture->height - 2 * strip);
    lines_between(picture, picture->height - 2 * strip, picture->height - strip);
    text_between(picture, palette, picture->height - strip, picture->height);
}

static void draw_rows(InkPicture *picture, const InkPalette *palette)
{
    bars_down_to(picture, palette, picture->height);
}

static void draw_right_half(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    ink_picture_fill(picture, picture->width / 2, 0, picture->width, picture->height,
                     INK_COLOR_BLACK);
}

static void draw_lower_half(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    ink_picture_fill(picture, 0, picture->height / 2, picture->width, picture->height,
                     INK_COLOR_BLACK);
}

static void draw_lines(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    lines_between(picture, 0, picture->height);
}

static void draw_text(InkPicture *picture, const InkPalette *palette)
{
    text_between(picture, palette, 0, picture->height);
}

static void draw_checker(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    enum { SIDE = 16 };

    for (guint y = 0; y < picture->height; y += SIDE)
        for (guint x = y / SIDE % 2 * SIDE; x < picture->width; x += 2 * SIDE)
            ink_picture_fill(picture, x, y, SIDE, SIDE, INK_COLOR_BLACK);
}

static void draw_white(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    ink_picture_fill(picture, 0, 0, picture->width, picture->height, INK_COLOR_WHITE);
}

static void draw_black(InkPicture *picture, const InkPalette *palette G_GNUC_UNUSED)
{
    ink_picture_fill(picture, 0, 0, picture->width, picture->height, INK_COLOR_BLACK);
}

static const InkPattern patterns[] = {
    {"test", "a bar for each row, fine lines and text", draw_test, NULL},
    {"transitions", "every old-to-new change, a quarter each", draw_lower_half, draw_right_half},
    {"rows", "a bar for each row", draw_rows, NULL},
    {"lines", "lines of one, two and four pixels", draw_lines, NULL},
    {"text", "text in four sizes", draw_text, NULL},
    {"checker", "squares of 16 pixels", draw_checker, NULL},
    {"white", "all white", draw_white, NULL},
    {"black", "all black", draw_black, NULL},
};

const InkPattern *ink_pattern_at(guint index)
{
    return index < G_N_ELEMENTS(patterns) ? &patterns[index] : NULL;
}

const InkPattern *ink_pattern_find(const char *name, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(patterns); i++) {
        if (g_str_equal(patterns[i].name, name))
            return &patterns[i];
        ink_text_append_item(known, patterns[i].name);
    }
    ink_fail(error, INK_ERROR_INPUT, "unknown pattern \"%s\"; the patterns are %s", name,
             known->str);
    return NULL;
}

const InkPattern *ink_pattern_for_mode(InkMode mode)
{
    return ink_pattern_find(mode == INK_MODE_DIFF ? "transitions" : "test", NULL);
}
