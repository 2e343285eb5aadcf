/* The plot of a band, and the review sheet of a project, as SVG, PNG or PDF. */
#include <cairo-pdf.h>
#include <cairo-svg.h>

#include "core/base/error.h"
#include "core/check/check.h"
#include "core/measure/standing.h"
#include "core/model/setting.h"
#include "lutformats/export/plot/plot.h"
#include "lutformats/export/writers.h"

#define WIDTH 1000.0
#define MARGIN 24.0
#define LINE 17.0
#define SWATCH 10.0
#define LANE 46.0
#define TALLEST_PNG 32000

typedef struct {
    const InkExport *job;
    gboolean plot_only;
    GPtrArray *findings;
    InkPainter painter;
    double y;
} Sheet;

static void paragraph(Sheet *sheet, double size, const char *text)
{
    PangoLayout *layout = pango_layout_copy(sheet->painter.layout);
    PangoFontDescription *font =
        pango_font_description_copy(pango_layout_get_font_description(layout));
    g_autofree char *line = ink_text_one_line(text);
    int height = 0;

    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_font_description_set_weight(font, size > 12 ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_width(layout, (int)(WIDTH - 2 * MARGIN) * PANGO_SCALE);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_text(layout, line, -1);
    pango_layout_get_pixel_size(layout, NULL, &height);
    ink_paint_ink(&sheet->painter, 1);
    cairo_move_to(sheet->painter.cr, MARGIN, sheet->y);
    pango_cairo_show_layout(sheet->painter.cr, layout);
    cairo_new_path(sheet->painter.cr);
    sheet->y += height + 4;
    pango_font_description_free(font);
    g_object_unref(layout);
}

/* Cells are between tabs. */
static void row(Sheet *sheet, const char *text)
{
    static const double columns[] = {0, 250, 390, 440, 520, 610, 720, 900};
    g_auto(GStrv) cells = g_strsplit(text, "\t", G_N_ELEMENTS(columns));

    for (guint i = 0; cells[i]; i++) {
        g_autofree char *cut = g_utf8_substring(cells[i], 0, MIN(g_utf8_strlen(cells[i], -1), 34));
        ink_paint_text(&sheet->painter, MARGIN + columns[i], sheet->y + LINE / 2, 0, "%s", cut);
    }
    sheet->y += LINE;
}

static void draw_summary(Sheet *sheet)
{
    const InkProject *project = sheet->job->project;
    const InkProfile *profile = ink_project_profile(project);
    g_autofree char *title =
        g_strdup_printf("Waveform review: %s on %s", profile->chip->name, profile->name);

    paragraph(sheet, 18, title);
    paragraph(sheet, 11, ink_project_notes(project));
    ink_paint_ink(&sheet->painter, 0.6);
    row(sheet, "Band\tRange\tMode\tFrames\tDuration\tPredicted BUSY\tImbalance\tCRC-16");
    ink_paint_ink(&sheet->painter, 1);
    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
        g_autofree char *name = ink_text_one_line(band->name);
        g_autofree char *text =
            g_strdup_printf("%s\t%s\t%s\t%" G_GUINT64_FORMAT "\t%s\t%s\t%s %s\t%04X", name,
                            ink_range_text(band->range).text, ink_mode_name(analysis->mode),
                            analysis->frames, ink_text_duration(analysis->duration_ms).text,
                            ink_text_duration(analysis->busy_ms).text,
                            ink_text_number(analysis->imbalance_volt_frames, 1).text,
                            analysis->balanced        ? "(balanced)"
                            : analysis->balance_known ? "(NOT balanced)"
                                                      : "(uncertain)",
                            analysis->crc16);
        row(sheet, text);
    }
    sheet->y += LINE;
}

static void draw_figures(Sheet *sheet, guint index, const InkAnalysis *analysis)
{
    const InkWaveform *waveform = ink_project_band(sheet->job->project, index)->waveform;
    g_autofree char *rails = ink_waveform_settings_text(waveform);
    g_autoptr(GString) drive =
        g_string_new("Net drive in volt-frames, also drawn as the green line:");
    gboolean any = FALSE;

    for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts; lut++)
        if (lut->used && lut->spec->role == INK_ROLE_PIXEL)
            g_string_append_printf(drive, "   %s %s", lut->spec->name,
                                   ink_text_number(lut->net_volt_frames, 1).text);
    paragraph(sheet, 11, rails);
    paragraph(sheet, 11, drive->str);
    g_string_printf(drive, "By measurement: %s.", ink_standing_text(sheet->job->project, index));
    paragraph(sheet, 11, drive->str);
    for (guint i = 0; i < sheet->findings->len; i++) {
        const InkFinding *finding = sheet->findings->pdata[i];
        /* The bands that were left out may cover the rest. */
        if (finding->band != index ||
            (sheet->job->is_excerpt && finding->check == INK_CHECK_BAND_COVERAGE))
            continue;

        g_autofree char *place = ink_finding_place_text(finding, sheet->job->project);
        g_autofree char *text =
            g_strdup_printf("%s: %s: %s [%s]", ink_severity_name(finding->severity), place,
                            finding->message, ink_check_id(finding->check));
        paragraph(sheet, 11, text);
        any = TRUE;
    }
    if (!any)
        paragraph(sheet, 11, "No findings.");
}

static gboolean uses_level(const InkLutFigures *lut, guint level)
{
    for (guint group = 0; group < lut->spec->n_groups; group++)
        for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
            if (lut->groups[group].phase_frames[phase] > 0 &&
                lut->groups[group].group.value[INK_FIELD_LEVEL][phase] == level)
                return TRUE;
    return FALSE;
}

/* The colours of the levels that the pixel LUTs use. */
static void draw_legend(Sheet *sheet, const InkAnalysis *analysis)
{
    gboolean shown[INK_N_LEVEL_KINDS] = {[INK_LEVEL_GROUND] = TRUE};
    double x = MARGIN;

    for (guint level = 0; level < INK_MAX_LEVELS; level++) {
        for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts;
             lut++) {
            if (lut->spec->role != INK_ROLE_PIXEL || !uses_level(lut, level) ||
                shown[lut->spec->levels[level].kind])
                continue;
            shown[lut->spec->levels[level].kind] = TRUE;
            ink_paint_rgb(&sheet->painter, ink_level_rgb(lut->spec->levels[level].kind), 1);
            cairo_rectangle(sheet->painter.cr, x, sheet->y + (LINE - SWATCH) / 2, SWATCH, SWATCH);
            cairo_fill(sheet->painter.cr);
            ink_paint_ink(&sheet->painter, 1);
            x += SWATCH + 5;
            x += LINE + ink_paint_text(&sheet->painter, x, sheet->y + LINE / 2, 0, "%s",
                                       lut->spec->levels[level].name);
        }
    }
    sheet->y += LINE + 2;
}

static void draw_band(Sheet *sheet, guint index)
{
    const InkBand *band = ink_project_band(sheet->job->project, index);
    g_autoptr(InkTimeline) timeline =
        ink_timeline_new(band->waveform, (InkTimelineOptions){.extra_lut = -1});
    g_autofree char *title = g_strdup_printf(
        "%s (%s): %s, CRC-16 %04X", band->name, ink_range_text(band->range).text,
        ink_text_duration(timeline->analysis->duration_ms).text, timeline->analysis->crc16);
    InkPlotView view = {.width = WIDTH - 2 * MARGIN,
                        .height = LANE * (timeline->n_lanes + 1),
                        .to_ms = timeline->end_ms,
                        .net_drive = !sheet->plot_only};

    paragraph(sheet, 14, title);
    cairo_save(sheet->painter.cr);
    cairo_translate(sheet->painter.cr, MARGIN - 8, sheet->y);
    ink_plot_draw(sheet->painter.cr, timeline, &view);
    cairo_restore(sheet->painter.cr);
    sheet->y += view.height + 6;
    draw_legend(sheet, timeline->analysis);
    if (!sheet->plot_only)
        draw_figures(sheet, index, timeline->analysis);
    sheet->y += LINE;
}

/* Draws parts `first` up to `end`, of which 0 is the summary and the rest are bands. Returns the
 * height. */
static double draw_parts(Sheet *sheet, cairo_surface_t *surface, guint first, guint end)
{
    cairo_t *cr = cairo_create(surface);

    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    sheet->painter = ink_painter_begin(cr, FALSE);
    sheet->y = MARGIN;
    for (guint part = first; part < end; part++) {
        if (part > 0)
            draw_band(sheet, part - 1);
        else if (!sheet->plot_only)
            draw_summary(sheet);
    }
    ink_painter_end(&sheet->painter);
    cairo_destroy(cr);
    return ceil(sheet->y + MARGIN);
}

static double measure(Sheet *sheet, guint first, guint end)
{
    cairo_surface_t *scratch = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    double height = draw_parts(sheet, scratch, first, end);

    cairo_surface_destroy(scratch);
    return height;
}

static cairo_status_t collect(void *out, const unsigned char *data, unsigned int length)
{
    g_string_append_len(out, (const char *)data, length);
    return CAIRO_STATUS_SUCCESS;
}

/* A page for each band, of which the first also has the summary. */
static cairo_surface_t *draw_pdf(Sheet *sheet, guint n_parts)
{
    cairo_surface_t *surface =
        cairo_pdf_surface_create_for_stream(collect, sheet->job->out, WIDTH, WIDTH);

    /* Or cairo would write the present time, and no two exports would be alike. */
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z");
    for (guint end = 2; end <= n_parts; end++) {
        guint first = end == 2 ? 0 : end - 1;
        cairo_pdf_surface_set_size(surface, WIDTH, measure(sheet, first, end));
        draw_parts(sheet, surface, first, end);
        cairo_surface_show_page(surface);
    }
    return surface;
}

gboolean ink_write_drawing(const InkExport *job, GError **error)
{
    g_autoptr(GPtrArray) findings = ink_check_project(job->project);
    Sheet sheet = {.job = job, .plot_only = job->format->one_band, .findings = findings};
    guint n_parts = 1 + ink_project_n_bands(job->project);
    gboolean is_png = g_str_equal(job->format->suffix, ".png");
    cairo_surface_t *surface = NULL;

    if (g_str_equal(job->format->suffix, ".pdf")) {
        surface = draw_pdf(&sheet, n_parts);
    } else {
        double height = measure(&sheet, 0, n_parts);
        if (is_png && height > TALLEST_PNG)
            return ink_fail(error, INK_ERROR_INPUT, "so many bands make too tall a PNG; use PDF");
        surface = is_png ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)WIDTH, (int)height)
                         : cairo_svg_surface_create_for_stream(collect, job->out, WIDTH, height);
        draw_parts(&sheet, surface, 0, n_parts);
    }
    if (is_png)
        cairo_surface_write_to_png_stream(surface, collect, job->out);
    cairo_surface_finish(surface);

    cairo_status_t status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           ink_fail(error, INK_ERROR_FILE, "cannot draw: %s", cairo_status_to_string(status));
}
