#include "lutformats/export/plot/paint.h"

#include <math.h>

#define FONT_PIXELS 11

InkPainter ink_painter_begin(cairo_t *cr, gboolean dark)
{
    InkPainter painter = {cr, pango_cairo_create_layout(cr), dark};
    PangoFontDescription *font = pango_font_description_from_string("Sans");

    pango_font_description_set_absolute_size(font, FONT_PIXELS * PANGO_SCALE);
    pango_layout_set_font_description(painter.layout, font);
    pango_font_description_free(font);
    cairo_save(cr);
    cairo_set_line_width(cr, 1);
    return painter;
}

void ink_painter_end(InkPainter *painter)
{
    cairo_restore(painter->cr);
    g_object_unref(painter->layout);
}

guint32 ink_level_rgb(InkLevelKind kind)
{
    static const guint32 rgb[INK_N_LEVEL_KINDS] = {
        [INK_LEVEL_GROUND] = 0x8A8A8A,   [INK_LEVEL_HIGH] = 0xE0731A,
        [INK_LEVEL_LOW] = 0x2B7FD4,      [INK_LEVEL_WEAK_HIGH] = 0xCC5F9B,
        [INK_LEVEL_WEAK_LOW] = 0x56C4E9, [INK_LEVEL_FLOATING] = 0x9A8FB8,
        [INK_LEVEL_EXTERNAL] = 0xC9B400, [INK_LEVEL_FORBIDDEN] = INK_ERROR_RGB,
        [INK_LEVEL_GATES_ON] = 0x2EA879,
    };

    return rgb[kind];
}

void ink_paint_rgb(const InkPainter *painter, guint32 rgb, double alpha)
{
    cairo_set_source_rgba(painter->cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xFF) / 255.0,
                          (rgb & 0xFF) / 255.0, alpha);
}

void ink_paint_ink(const InkPainter *painter, double alpha)
{
    ink_paint_rgb(painter, painter->dark ? 0xFFFFFF : 0x000000, alpha);
}

void ink_paint_line(const InkPainter *painter, double x0, double y0, double x1, double y1)
{
    cairo_move_to(painter->cr, floor(x0) + 0.5, floor(y0) + 0.5);
    cairo_line_to(painter->cr, floor(x1) + 0.5, floor(y1) + 0.5);
    cairo_stroke(painter->cr);
}

double ink_paint_text(const InkPainter *painter, double x, double y, double align,
                      const char *format, ...)
{
    va_list args;
    int width = 0;
    int height = 0;

    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    pango_layout_set_text(painter->layout, text, -1);
    pango_layout_get_pixel_size(painter->layout, &width, &height);
    cairo_move_to(painter->cr, round(x - align * width), round(y - height / 2.0));
    pango_cairo_show_layout(painter->cr, painter->layout);
    cairo_new_path(painter->cr);
    return width;
}

double ink_paint_text_width(const InkPainter *painter, const char *text)
{
    int width = 0;

    pango_layout_set_text(painter->layout, text, -1);
    pango_layout_get_pixel_size(painter->layout, &width, NULL);
    return width;
}

double ink_paint_tick_step(double least)
{
    double power = pow(10, floor(log10(least)));

    if (least <= power)
        return power;
    if (least <= 2 * power)
        return 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}
