#include "lutformats/export/plot/preview.h"

#include "core/panel/pattern.h"

static guint32 shade(double lightness)
{
    /* Neither ink is pure. */
    return 0x010101U * (guint32)(0x20 + lightness * (0xE8 - 0x20));
}

/* Rows that the estimate does not cover are hatched in their nominal colour. */
static cairo_surface_t *draw_rows(const InkAnalysis *analysis, const InkModel *model,
                                  const guint8 *rows, guint width, guint height,
                                  const InkPicture *old)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)width, (int)height);
    gsize stride = (gsize)cairo_image_surface_get_stride(surface) / sizeof(guint32);
    guint32 *pixels = (void *)cairo_image_surface_get_data(surface);
    guint32 colors[INK_MAX_LUTS][2] = {{0}};
    gboolean hatched[INK_MAX_LUTS] = {FALSE};

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkLutSpec *spec = analysis->luts[lut].spec;
        hatched[lut] = !ink_estimate_covers(analysis, lut);
        for (guint start = 0; start < 2; start++) {
            guint from = analysis->mode == INK_MODE_DIFF ? spec->from == INK_COLOR_WHITE : start;
            colors[lut][start] =
                hatched[lut] ? ink_color_rgb(spec->to)
                             : shade(ink_estimate_lightness(analysis, model, lut, from, NULL));
        }
    }
    for (gsize y = 0; y < height; y++) {
        for (gsize x = 0; x < width; x++) {
            guint lut = rows[y * width + x];
            gboolean was_white =
                !old || ink_color_plain(old->pixels[y * width + x]) == INK_COLOR_WHITE;
            pixels[y * stride + x] =
                0xFF000000U |
                (hatched[lut] && (x + y) % 12 < 3 ? shade(0.7) : colors[lut][was_white]);
        }
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}

cairo_surface_t *ink_preview_pattern(const InkWaveform *waveform, const InkModel *model,
                                     guint width, guint height)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    const InkPattern *pattern = ink_pattern_for_mode(analysis->mode);
    InkPalette palette = ink_palette_of(analysis);
    g_autoptr(InkPicture) picture = ink_picture_new(width, height);
    g_autoptr(InkPicture) old = ink_picture_new(width, height);

    pattern->draw(picture, &palette);
    /* Over a picture that is half black, a row that depends on its start shows as a ghost. */
    if (pattern->draw_other)
        pattern->draw_other(old, &palette);
    else
        ink_picture_fill(old, 0, 0, width, height / 3, INK_COLOR_BLACK);

    g_autofree guint8 *rows = ink_picture_rows(picture, old, ink_waveform_layout(waveform),
                                               ink_estimate_gray_order(analysis));
    return draw_rows(analysis, model, rows, width, height, old);
}
