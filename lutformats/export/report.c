#include "lutformats/export/report.h"

#include <cairo-pdf.h>
#include <string.h>
#include <unistd.h>

#include "core/base/error.h"
#include "lutformats/exchange/csv/cells.h"
#include "lutformats/export/plot/chart.h"
#include "lutformats/export/plot/paint.h"
#include "lutformats/io/file.h"

#define WIDTH 1000.0
#define HEIGHT 707.0
#define MARGIN 30.0
#define LINE 18.0
#define CHART 270.0

static InkText number(double value, guint decimals)
{
    return isnan(value) ? (InkText){""} : ink_text_number(value, decimals);
}

static GBytes *make_csv(const InkProject *project, const InkRunResult *outcome)
{
    GString *out = g_string_new(outcome->kind == INK_RUN_SWEEP ? "band,value" : "band,celsius");

    g_string_append(out, ",sensor_celsius,crc16,duration_ms,result");
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        g_string_append_printf(out, ",%s,%s_limit", ink_limit_specs[limit].id,
                               ink_limit_specs[limit].id);
    g_string_append(out, ",meter,date\n");
    for (guint i = 0; i < outcome->trials->len; i++) {
        const InkTrial *trial = &g_array_index(outcome->trials, InkTrial, i);
        const InkVerdict *verdict = &trial->verdict;
        ink_cell_append_text(out, ink_project_band(project, trial->band)->name);
        g_string_append_printf(out, ",%s,%s,%04X,%s,%s", number(trial->x, 2).text,
                               number(trial->measurement.celsius, 2).text, trial->crc16,
                               number(trial->duration_ms, 1).text,
                               verdict->passes ? "pass" : "fail");
        for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
            g_string_append_printf(
                out, ",%s,%s", number(verdict->figure[limit], 2).text,
                number(verdict->limits.has[limit] ? verdict->limits.value[limit] : NAN, 2).text);
        g_string_append_c(out, ',');
        ink_cell_append_text(out, trial->measurement.meter);
        g_string_append_printf(out, ",%s\n", trial->measurement.date);
    }
    return g_string_free_to_bytes(out);
}

/* Cells are between tabs. */
static void draw_row(const InkPainter *painter, double *y, const char *text)
{
    static const double columns[] = {0, 170, 220, 275, 350, 400, 450, 500, 565, 630};
    g_auto(GStrv) cells = g_strsplit(text, "\t", G_N_ELEMENTS(columns));

    if (*y > HEIGHT - MARGIN) {
        cairo_show_page(painter->cr);
        *y = MARGIN;
    }
    for (guint i = 0; cells[i]; i++)
        ink_paint_text(painter, MARGIN + columns[i], *y, 0, "%s", cells[i]);
    *y += LINE;
}

static void draw_trial(const InkPainter *painter, double *y, const InkProject *project,
                       const InkTrial *trial)
{
    const double *figure = trial->verdict.figure;
    g_autofree char *name = ink_text_one_line(ink_project_band(project, trial->band)->name);
    g_autofree char *cut = g_utf8_substring(name, 0, MIN(g_utf8_strlen(name, -1), 24));
    g_autofree char *misses = ink_verdict_misses(&trial->verdict);
    g_auto(GStrv) reasons = g_strsplit(misses, ", ", -1);
    g_autofree char *text = g_strdup_printf(
        "%s\t%s\t%04X\t%s\t%s\t%s\t%s\t%s\t%s\t%s%s", cut, number(trial->x, 2).text, trial->crc16,
        ink_text_duration(trial->duration_ms).text, number(figure[INK_LIMIT_WHITE], 1).text,
        number(figure[INK_LIMIT_BLACK], 1).text, number(figure[INK_LIMIT_RED], 1).text,
        number(figure[INK_LIMIT_CONTRAST], 1).text, number(figure[INK_LIMIT_GHOSTING], 1).text,
        *reasons ? "FAIL: " : "pass", *reasons ? *reasons : "");

    if (trial->verdict.passes)
        ink_paint_ink(painter, 1);
    else
        ink_paint_rgb(painter, INK_ERROR_RGB, 1);
    draw_row(painter, y, text);
    for (guint i = 1; *reasons && reasons[i]; i++) {
        g_autofree char *more = g_strconcat("\t\t\t\t\t\t\t\t\t", reasons[i], NULL);
        draw_row(painter, y, more);
    }
}

static cairo_status_t collect(void *out, const unsigned char *data, unsigned int length)
{
    g_byte_array_append(out, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static GBytes *make_pdf(const InkProject *project, const InkRunResult *outcome)
{
    GByteArray *out = g_byte_array_new();
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(collect, out, WIDTH, HEIGHT);
    cairo_t *cr = cairo_create(surface);
    InkPainter painter = ink_painter_begin(cr, FALSE);
    const InkTrial *first = &g_array_index(outcome->trials, InkTrial, 0);
    g_autofree char *limits = ink_limits_text(&first->verdict.limits);
    g_autofree char *panel = ink_text_one_line(ink_project_profile(project)->name);
    gboolean is_sweep = outcome->kind == INK_RUN_SWEEP;
    const char *result = outcome->passes ? "Qualification PASSED" : "Qualification FAILED";
    double y = MARGIN + 5 * LINE + CHART;

    ink_paint_ink(&painter, 1);
    cairo_save(cr);
    cairo_scale(cr, 1.6, 1.6);
    ink_paint_text(&painter, MARGIN / 1.6, MARGIN / 1.6, 0, "%s: %s", is_sweep ? "Sweep" : result,
                   panel);
    cairo_restore(cr);
    ink_paint_text(&painter, MARGIN, MARGIN + 1.5 * LINE, 0,
                   "Meter: %s%s, from %s. Limits are dashed; a hollow point misses one. Each "
                   "figure is the worst over all earlier colours.",
                   first->measurement.meter,
                   g_str_equal(first->measurement.meter, "virtual") ? " (its ink is made up)" : "",
                   first->measurement.date);
    ink_paint_text(&painter, MARGIN, MARGIN + 2.5 * LINE, 0, "Limits: %s", limits);
    if (isnan(first->measurement.readings[0].a))
        ink_paint_text(&painter, MARGIN, MARGIN + 3.5 * LINE, 0,
                       "The meter gave no a*, so no limit on that was judged.");
    cairo_save(cr);
    cairo_translate(cr, MARGIN, MARGIN + 4 * LINE);
    ink_chart_draw(cr, outcome->trials, outcome->kind, outcome->x_label.text, TRUE,
                   WIDTH - 2 * MARGIN, CHART, FALSE);
    cairo_restore(cr);

    g_autofree char *header =
        g_strdup_printf("Band\t%s\tCRC-16\tDuration\tWhite\tBlack\tRed\tContrast\tGhosting\tResult",
                        is_sweep ? "Value" : "°C");
    ink_paint_ink(&painter, 0.6);
    draw_row(&painter, &y, header);
    for (guint i = 0; i < outcome->trials->len; i++)
        draw_trial(&painter, &y, project, first + i);
    ink_painter_end(&painter);
    cairo_destroy(cr);
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
    return g_byte_array_free_to_bytes(out);
}

gboolean ink_report_write(const char *path, const InkProject *project, const InkRunResult *outcome,
                          GPtrArray *notes, GError **error)
{
    gboolean has_suffix = g_str_has_suffix(path, ".pdf") || g_str_has_suffix(path, ".csv");
    g_autofree char *stem = g_strndup(path, strlen(path) - (has_suffix ? 4 : 0));
    g_autofree char *pdf_path = g_strconcat(stem, ".pdf", NULL);
    g_autofree char *csv_path = g_strconcat(stem, ".csv", NULL);
    g_autofree char *folder = g_path_get_dirname(pdf_path);

    if (access(folder, W_OK) != 0)
        return ink_fail(error, INK_ERROR_FILE, "cannot write a report in %s", folder);
    if (!outcome)
        return TRUE;
    if (outcome->trials->len == 0)
        return ink_fail(error, INK_ERROR_INPUT, "there are no readings to report");

    g_autoptr(GBytes) pdf = make_pdf(project, outcome);
    g_autoptr(GBytes) csv = make_csv(project, outcome);
    g_autoptr(InkFileLock) lock = ink_file_lock(pdf_path, INK_LOCK_WAIT_MS, error);
    if (!lock || !ink_file_write_keeping(pdf_path, NULL, pdf, notes, error) ||
        !ink_file_write_keeping(csv_path, NULL, csv, notes, error))
        return FALSE;
    ink_note(notes, "the report is in %s and %s", pdf_path, csv_path);
    return TRUE;
}
