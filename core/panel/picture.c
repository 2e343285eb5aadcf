#include "core/panel/picture.h"

#include <string.h>

static gsize size_of(guint width, guint height)
{
    return sizeof(InkPicture) + (gsize)width * height;
}

InkPicture *ink_picture_new(guint width, guint height)
{
    InkPicture *picture = g_malloc(size_of(width, height));

    picture->width = width;
    picture->height = height;
    memset(picture->pixels, INK_COLOR_WHITE, (gsize)width * height);
    return picture;
}

InkPicture *ink_picture_copy(const InkPicture *picture)
{
    return g_memdup2(picture, size_of(picture->width, picture->height));
}

gboolean ink_picture_equal(const InkPicture *a, const InkPicture *b)
{
    return a->width == b->width && a->height == b->height &&
           memcmp(a->pixels, b->pixels, (gsize)a->width * a->height) == 0;
}

void ink_picture_fill(InkPicture *picture, guint x, guint y, guint width, guint height,
                      InkColor color)
{
    if (x >= picture->width)
        return;
    for (guint row = y; row < MIN(y + height, picture->height); row++)
        memset(picture->pixels + (gsize)row * picture->width + x, (int)color,
               MIN(width, picture->width - x));
}

InkPalette ink_palette_of(const InkAnalysis *analysis)
{
    gboolean has[INK_N_COLORS] = {[INK_COLOR_WHITE] = TRUE, [INK_COLOR_BLACK] = TRUE};
    InkPalette palette = {0};

    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (analysis->luts[lut].spec->role == INK_ROLE_PIXEL && analysis->luts[lut].used)
            has[analysis->luts[lut].spec->to] = TRUE;
    for (InkColor color = 0; color < INK_N_COLORS; color++)
        if (has[color])
            palette.colors[palette.count++] = color;
    return palette;
}

static InkColor black_or_white(InkColor color)
{
    color = ink_color_plain(color);
    return color == INK_COLOR_WHITE || color == INK_COLOR_LIGHT_GRAY ? INK_COLOR_WHITE
                                                                     : INK_COLOR_BLACK;
}

static guint8 row_for(const InkLayout *layout, InkColor from, InkColor to)
{
    const InkColor choices[] = {to, ink_color_plain(to), black_or_white(to)};

    for (guint i = 0; i < G_N_ELEMENTS(choices); i++) {
        for (guint lut = 0; lut < layout->n_luts; lut++) {
            const InkLutSpec *spec = &layout->luts[lut];
            if (spec->role == INK_ROLE_PIXEL && spec->to == choices[i] &&
                (layout->mode != INK_MODE_DIFF || spec->from == black_or_white(from)))
                return (guint8)lut;
        }
    }
    g_assert_not_reached();
}

guint8 *ink_picture_rows(const InkPicture *picture, const InkPicture *old, const InkLayout *layout,
                         InkGrayOrder order)
{
    gsize count = (gsize)picture->width * picture->height;
    guint8 *rows = g_malloc(count);
    guint8 table[INK_N_COLORS][INK_N_COLORS];

    for (InkColor from = 0; from < INK_N_COLORS; from++)
        for (InkColor to = 0; to < INK_N_COLORS; to++)
            table[from][to] = row_for(layout, from, ink_gray_order_apply(order, to));
    for (gsize i = 0; i < count; i++)
        rows[i] = table[old ? old->pixels[i] : INK_COLOR_WHITE][picture->pixels[i]];
    return rows;
}

guint32 ink_color_rgb(InkColor color)
{
    static const guint32 rgb[INK_N_COLORS] = {0xFFFFFF, 0x000000, 0xAAAAAA, 0x555555,
                                              0xD01010, 0xE05050, 0xE88080, 0xF0B0B0};

    return rgb[ink_color_plain(color)];
}
