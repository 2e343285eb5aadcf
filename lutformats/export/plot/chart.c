#include "lutformats/export/plot/chart.h"

#include "lutformats/export/plot/paint.h"

#define LEFT 48.0
#define TOP 28.0
#define BOTTOM 42.0
#define TICK_ROOM 55.0
#define DURATION INK_N_LIMITS /* as a series */

typedef struct {
    const char *title;
    guint n_series;
    InkLimit series[3];
    const char *names[3]; /* for a legend, where there are several */
} Pane;

typedef struct {
    InkPainter painter;
    const GArray *trials;
    gboolean joined;
    gboolean is_logarithmic; /* in x, whose range is then of logarithms */
    double x0, x1, y1;       /* the ranges; y starts at 0 */
    double left, width, height;
} Chart;

static const guint32 rgb[INK_N_LIMITS + 1] = {[INK_LIMIT_WHITE] = INK_ACCENT_RGB,
                                              [INK_LIMIT_BLACK] = 0x808080,
                                              [INK_LIMIT_RED] = 0xD55E00,
                                              [INK_LIMIT_CONTRAST] = INK_NET_RGB,
                                              [INK_LIMIT_GHOSTING] = INK_CURSOR_RGB,
                                              [DURATION] = INK_ACCENT_RGB};

static double value_of(const InkTrial *trial, InkLimit series)
{
    return series == DURATION ? trial->duration_ms : trial->verdict.figure[series];
}

/* A reflectance is drawn as the L* of white that it comes to. */
static double limit_of(const InkTrial *trial, InkLimit series)
{
    const InkLimits *limits = &trial->verdict.limits;

    if (series != DURATION && limits->has[series])
        return limits->value[series];
    return series == INK_LIMIT_WHITE
               ? trial->verdict.figure[series] - trial->verdict.margin[INK_LIMIT_REFLECTANCE]
               : NAN;
}

static double scaled(const Chart *chart, double x)
{
    return chart->is_logarithmic ? log10(MAX(x, 1)) : x;
}

static double x_at(const Chart *chart, double x)
{
    return chart->left + chart->width * (scaled(chart, x) - chart->x0) / (chart->x1 - chart->x0);
}

static double y_at(const Chart *chart, double y)
{
    return TOP + chart->height * (1 - y / chart->y1);
}

static void draw_series(const Chart *chart, InkLimit series)
{
    const InkPainter *painter = &chart->painter;
    const InkTrial *trials = &g_array_index(chart->trials, InkTrial, 0);
    double limit = NAN;

    for (guint i = 0; i < chart->trials->len; i++) {
        double x = x_at(chart, trials[i].x);
        double y = y_at(chart, value_of(&trials[i], series));
        guint last = i;
        if (isnan(x + y))
            continue;
        limit = limit_of(&trials[i], series);
        while (last > 0 && trials[last - 1].band != trials[i].band)
            last--;
        ink_paint_rgb(painter, rgb[series], 1);
        if (chart->joined && last-- > 0 && !isnan(trials[last].x + value_of(&trials[last], series)))
            ink_paint_line(painter, x_at(chart, trials[last].x),
                           y_at(chart, value_of(&trials[last], series)), x, y);
        cairo_new_path(painter->cr);
        cairo_arc(painter->cr, x, y, 3, 0, 2 * G_PI);
        if (trials[i].verdict.passes)
            cairo_fill(painter->cr);
        else
            cairo_stroke(painter->cr);
    }
    cairo_set_dash(painter->cr, (double[]){4, 4}, 2, 0);
    if (!isnan(limit))
        ink_paint_line(painter, chart->left, y_at(chart, limit), chart->left + chart->width,
                       y_at(chart, limit));
    cairo_set_dash(painter->cr, NULL, 0, 0);
}

static void draw_x_ticks(const Chart *chart)
{
    double step = ink_paint_tick_step((chart->x1 - chart->x0) * TICK_ROOM / chart->width);
    double x = chart->is_logarithmic ? ink_paint_tick_step(pow(10, chart->x0))
                                     : ceil(chart->x0 / step) * step;
    double free_from = -INFINITY;

    while (scaled(chart, x) <= chart->x1) {
        if (x_at(chart, x) >= free_from) {
            ink_paint_text(&chart->painter, x_at(chart, x), TOP + chart->height + 12, 0.5, "%s",
                           ink_text_number(x, 2).text);
            free_from = x_at(chart, x) + TICK_ROOM * 0.7;
        }
        x = chart->is_logarithmic ? ink_paint_tick_step(x * 1.5) : x + step;
    }
}

static void draw_title(const Chart *chart, const Pane *pane)
{
    const InkPainter *painter = &chart->painter;

    ink_paint_ink(painter, 1);

    double x = chart->left + ink_paint_text(painter, chart->left, TOP / 2, 0, "%s", pane->title);
    for (guint n = 0; n < pane->n_series && pane->names[n]; n++) {
        gboolean is_there = FALSE;
        for (guint i = 0; i < chart->trials->len; i++)
            is_there |=
                !isnan(value_of(&g_array_index(chart->trials, InkTrial, i), pane->series[n]));
        ink_paint_rgb(painter, rgb[pane->series[n]], 1);
        if (is_there)
            x += 10 + ink_paint_text(painter, x + 10, TOP / 2, 0, "● %s", pane->names[n]);
    }
}

static void draw_pane(Chart *chart, const Pane *pane, const char *x_label)
{
    const InkPainter *painter = &chart->painter;

    chart->y1 = 1;
    for (guint i = 0; i < chart->trials->len * pane->n_series; i++) {
        const InkTrial *trial = &g_array_index(chart->trials, InkTrial, i / pane->n_series);
        InkLimit series = pane->series[i % pane->n_series];
        chart->y1 = fmax(chart->y1, 1.1 * fmax(value_of(trial, series), limit_of(trial, series)));
    }

    double y_step = ink_paint_tick_step(chart->y1 * 26 / chart->height);
    for (guint i = 0; i * y_step <= chart->y1; i++) {
        ink_paint_ink(painter, 0.15);
        ink_paint_line(painter, chart->left, y_at(chart, i * y_step), chart->left + chart->width,
                       y_at(chart, i * y_step));
        ink_paint_ink(painter, 0.7);
        ink_paint_text(painter, chart->left - 6, y_at(chart, i * y_step), 1, "%s",
                       ink_text_number(i * y_step, 2).text);
    }
    draw_x_ticks(chart);
    ink_paint_text(painter, chart->left + chart->width / 2, TOP + chart->height + 30, 0.5, "%s",
                   x_label);
    draw_title(chart, pane);
    for (guint i = 0; i < pane->n_series; i++)
        draw_series(chart, pane->series[i]);
}

void ink_chart_draw(cairo_t *cr, const GArray *trials, InkRunKind kind, const char *x_label,
                    gboolean joined, double width, double height, gboolean dark)
{
    static const Pane lightness = {
        "L*", 3, {INK_LIMIT_WHITE, INK_LIMIT_BLACK, INK_LIMIT_RED}, {"white", "black", "red"}};
    static const Pane contrast = {"Contrast", 1, {INK_LIMIT_CONTRAST}, {NULL}};
    static const Pane ghosting = {"Ghosting, L*", 1, {INK_LIMIT_GHOSTING}, {NULL}};
    static const Pane duration = {"Duration, ms", 1, {DURATION}, {NULL}};
    const Pane *panes[] = {&lightness, &contrast, kind == INK_RUN_QUALIFY ? &duration : &ghosting};
    Chart chart = {ink_painter_begin(cr, dark),
                   trials,
                   joined,
                   kind == INK_RUN_TUNE,
                   INFINITY,
                   -INFINITY,
                   .width = width / 3 - LEFT - 12,
                   .height = height - TOP - BOTTOM};

    for (guint i = 0; i < trials->len; i++) {
        chart.x0 = fmin(chart.x0, scaled(&chart, g_array_index(trials, InkTrial, i).x));
        chart.x1 = fmax(chart.x1, scaled(&chart, g_array_index(trials, InkTrial, i).x));
    }

    double slack = chart.x1 > chart.x0 ? (chart.x1 - chart.x0) / 20 : 1;
    chart.x0 -= slack;
    chart.x1 += slack;
    cairo_set_line_width(cr, 1.2);
    for (guint i = 0;
         i < G_N_ELEMENTS(panes) && isfinite(chart.x0) && chart.width > 0 && chart.height > 0;
         i++) {
        chart.left = LEFT + i * width / 3;
        draw_pane(&chart, panes[i], x_label);
    }
    ink_painter_end(&chart.painter);
}
