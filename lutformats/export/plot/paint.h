/* Colours and text for everything that is drawn with cairo. */
#pragma once

#include <pango/pangocairo.h>

#include "core/model/chip.h"

typedef struct {
    cairo_t *cr;
    PangoLayout *layout;
    gboolean dark;
} InkPainter;

InkPainter ink_painter_begin(cairo_t *cr, gboolean dark);
void ink_painter_end(InkPainter *painter);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkPainter, ink_painter_end)

/* As 0xRRGGBB. The hues stay apart under the common kinds of colour blindness. */
guint32 ink_level_rgb(InkLevelKind kind);

#define INK_ACCENT_RGB 0x3584E4
#define INK_CURSOR_RGB 0x9141AC
#define INK_NET_RGB 0x009E73
#define INK_WARNING_RGB 0xE5A50A
#define INK_ERROR_RGB 0xE01B24

void ink_paint_rgb(const InkPainter *painter, guint32 rgb, double alpha);

/* The colour of text. */
void ink_paint_ink(const InkPainter *painter, double alpha);

void ink_paint_line(const InkPainter *painter, double x0, double y0, double x1, double y1);

/* Plain text, centred on `y`. `align` is 0 for `x` at its left, 1 for its right. Returns its width.
 */
double ink_paint_text(const InkPainter *painter, double x, double y, double align,
                      const char *format, ...) G_GNUC_PRINTF(5, 6);

double ink_paint_text_width(const InkPainter *painter, const char *text);

/* 1, 2 or 5 times a power of ten, no less than `least`. */
double ink_paint_tick_step(double least);
