#include "lutformats/export/plot/plot.h"

#include <math.h>

#define LEFT ((double)INK_PLOT_LEFT)
#define RIGHT ((double)INK_PLOT_RIGHT)
#define TOP 18.0
#define BOTTOM 20.0
#define FULL_SCALE_VOLTS 18.0
#define MIN_TICK_PIXELS 90
#define MIN_LABEL_PIXELS 16

typedef struct {
    InkPainter painter;
    const InkTimeline *timeline;
    const InkPlotView *view;
} Plot;

double ink_plot_x(const InkPlotView *view, double ms)
{
    return LEFT +
           (ms - view->from_ms) / (view->to_ms - view->from_ms) * (view->width - LEFT - RIGHT);
}

double ink_plot_ms(const InkPlotView *view, double x)
{
    return view->from_ms +
           (x - LEFT) / (view->width - LEFT - RIGHT) * (view->to_ms - view->from_ms);
}

/* Cairo's coordinates wrap far off the page. */
static double clamped_x(const InkPlotView *view, double ms)
{
    return CLAMP(ink_plot_x(view, ms), LEFT - 4, view->width + 4);
}

static double lane_height(const InkTimeline *timeline, const InkPlotView *view)
{
    return (view->height - TOP - BOTTOM) / timeline->n_lanes;
}

/* `position` is 1 near the top of the lane and -1 near its bottom. */
static double lane_y(const InkTimeline *timeline, const InkPlotView *view, const InkLane *lane,
                     double position)
{
    return TOP +
           lane_height(timeline, view) * ((double)(lane - timeline->lanes) + 0.5 - position * 0.47);
}

const InkLane *ink_plot_lane_at(const InkTimeline *timeline, const InkPlotView *view, double y)
{
    double index = floor((y - TOP) / lane_height(timeline, view));

    return index >= 0 && index < timeline->n_lanes ? &timeline->lanes[(guint)index] : NULL;
}

static double level_position(const InkLutFigures *lut, guint level)
{
    if (lut->spec->levels[level].kind == INK_LEVEL_GATES_ON)
        return 0.7;
    return isnan(lut->level_volts[level]) ? 0 : lut->level_volts[level] / FULL_SCALE_VOLTS;
}

static gboolean has_no_voltage(InkLevelKind kind)
{
    return kind == INK_LEVEL_FLOATING || kind == INK_LEVEL_EXTERNAL || kind == INK_LEVEL_FORBIDDEN;
}

guint ink_plot_level_at(const InkTimeline *timeline, const InkPlotView *view, const InkLane *lane,
                        double y)
{
    const InkLutFigures *lut = &timeline->analysis->luts[lane->lut];
    double nearest = INFINITY;
    guint best = 0;

    for (guint level = 0; level < lut->spec->n_levels; level++) {
        double distance = fabs(lane_y(timeline, view, lane, level_position(lut, level)) - y);
        if (!has_no_voltage(lut->spec->levels[level].kind) && distance < nearest) {
            nearest = distance;
            best = level;
        }
    }
    return best;
}

static double span_position(const InkTimeline *timeline, const InkPlotView *view,
                            const InkLane *lane, const InkSpan *span)
{
    const InkLutFigures *lut = &timeline->analysis->luts[lane->lut];

    /* Across the film there can be twice a rail. */
    if (view->across && lut->spec->role == INK_ROLE_PIXEL)
        return span->step.across_volts / (2 * FULL_SCALE_VOLTS);
    return span->step.source.frames > 0 ? level_position(lut, span->step.source.level) : 0;
}

static InkLevelKind span_kind(const Plot *plot, const InkLane *lane, const InkSpan *span)
{
    const InkLutSpec *spec = plot->timeline->analysis->luts[lane->lut].spec;
    InkLevelKind kind = span->step.source.frames > 0 ? spec->levels[span->step.source.level].kind
                                                     : INK_LEVEL_GROUND;

    if (plot->view->across && spec->role == INK_ROLE_PIXEL &&
        span->step.across_volts != span->step.source_volts && span->step.across_volts != 0)
        return span->step.across_volts > 0 ? INK_LEVEL_HIGH : INK_LEVEL_LOW;
    return kind;
}

static gboolean is_selected(const Plot *plot, const InkLane *lane, const InkSpan *span)
{
    const InkStep *step = &span->step.source;

    return plot->view->selection && step->frames > 0 &&
           ink_bounds_touch(plot->view->selection, lane->lut, step->group, step->phase);
}

/* Whole pixels and opaque colours, which is cairo's fast path. Level is told by height as well as
 * by colour, and one without a voltage by a pair of rails. */
static void draw_span(const Plot *plot, const InkLane *lane, const InkSpan *span)
{
    cairo_t *cr = plot->painter.cr;
    InkLevelKind kind = span_kind(plot, lane, span);
    double x0 = round(clamped_x(plot->view, span->start_ms));
    double width = MAX(1, round(clamped_x(plot->view, span->start_ms + span->step.ms)) - x0);
    double zero = round(lane_y(plot->timeline, plot->view, lane, 0));
    double top = round(lane_y(plot->timeline, plot->view, lane,
                              span_position(plot->timeline, plot->view, lane, span)));
    double reach = round(lane_height(plot->timeline, plot->view) * 0.47);
    gboolean muted =
        span->step.source.frames > 0 && (plot->view->muted >> span->step.source.group & 1);

    if (is_selected(plot, lane, span)) {
        ink_paint_rgb(&plot->painter, INK_ACCENT_RGB, 0.25);
        cairo_rectangle(cr, x0, zero - reach, width, 2 * reach);
        cairo_fill(cr);
    }
    if (span->step.source.frames == 0 && top == zero)
        return;
    ink_paint_rgb(&plot->painter, ink_level_rgb(kind), muted ? 0.25 : 1);
    width -= width > 4 ? 1 : 0;
    if (has_no_voltage(kind)) {
        cairo_rectangle(cr, x0, zero - round(reach / 2) - 1, width, 2);
        cairo_rectangle(cr, x0, zero + round(reach / 2) - 1, width, 2);
    } else {
        cairo_rectangle(cr, x0, top == zero ? zero - 1 : MIN(top, zero), width,
                        MAX(2, fabs(top - zero)));
    }
    cairo_fill(cr);
}

/* Skips points that fall on the pixel of the last, which keeps dense lines cheap to stroke. */
static void extend_line(const Plot *plot, double *last_x, double ms, double y, gboolean force)
{
    double x = clamped_x(plot->view, ms);

    if (force || x - *last_x >= 1) {
        cairo_line_to(plot->painter.cr, x, y);
        *last_x = x;
    }
}

static void draw_net_drive(const Plot *plot, const InkLane *lane)
{
    double scale = MAX(lane->peak_volt_frames, INK_BALANCE_LIMIT_VOLT_FRAMES);
    double last_x = 0;

    extend_line(plot, &last_x, 0, lane_y(plot->timeline, plot->view, lane, 0), TRUE);
    for (guint i = 0; i < lane->spans->len; i++) {
        const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
        extend_line(plot, &last_x, span->start_ms + span->step.ms,
                    lane_y(plot->timeline, plot->view, lane, span->net_volt_frames / scale),
                    i + 1 == lane->spans->len);
    }
    ink_paint_rgb(&plot->painter, INK_NET_RGB, 1);
    cairo_set_line_width(plot->painter.cr, 2);
    cairo_stroke(plot->painter.cr);
    cairo_set_line_width(plot->painter.cr, 1);
}

/* Two strips under the lane's drive, shaded as the pixel would be: from white, and from black. */
static void draw_lightness(const Plot *plot, const InkLane *lane)
{
    double height = MAX(2, round(lane_height(plot->timeline, plot->view) / 14));

    for (guint start = 0; start < 2; start++) {
        const GArray *curve = lane->curves[start];
        double y =
            round(lane_y(plot->timeline, plot->view, lane, start ? 1 : -1)) - (start ? 0 : height);
        double x0 = round(clamped_x(plot->view, 0));
        for (guint i = 1; i < curve->len; i++) {
            const InkCurvePoint *point = &g_array_index(curve, InkCurvePoint, i);
            double x1 = round(clamped_x(plot->view, point->ms));
            double shade = 0.08 + 0.8 * point->lightness;
            if (x1 == x0)
                continue;
            cairo_set_source_rgb(plot->painter.cr, shade, shade, shade);
            cairo_rectangle(plot->painter.cr, x0, y, x1 - x0, height);
            cairo_fill(plot->painter.cr);
            x0 = x1;
        }
    }
}

static void draw_overlay(const Plot *plot, const InkLane *lane)
{
    const InkTimeline *other = plot->view->overlay;

    for (const InkLane *twin = other->lanes; twin < other->lanes + other->n_lanes; twin++) {
        for (guint i = 0; twin->lut == lane->lut && i < twin->spans->len; i++) {
            const InkSpan *span = &g_array_index(twin->spans, InkSpan, i);
            double y = round(lane_y(plot->timeline, plot->view, lane,
                                    span_position(other, plot->view, twin, span))) +
                       0.5;
            cairo_line_to(plot->painter.cr, round(clamped_x(plot->view, span->start_ms)) + 0.5, y);
            cairo_line_to(plot->painter.cr,
                          round(clamped_x(plot->view, span->start_ms + span->step.ms)) + 0.5, y);
        }
    }
    ink_paint_ink(&plot->painter, 0.9);
    cairo_stroke(plot->painter.cr);
}

/* A label stays within its own group, so it loses its passes, or is left out, where that is narrow.
 */
static void label_group(const Plot *plot, const InkLane *lane, guint group, double x0, double x1)
{
    guint passes =
        plot->timeline->analysis->luts[lane->lut].groups[group].group.value[INK_FIELD_PASSES][0];
    InkText label = ink_text_number(group + 1, 0);
    InkText longer;

    g_snprintf(longer.text, sizeof longer.text, "%u ×%u", group + 1, passes);
    ink_paint_ink(&plot->painter, 0.3);
    if (x0 > LEFT)
        ink_paint_line(&plot->painter, x0, 3, x0, TOP);
    ink_paint_ink(&plot->painter, 0.7);
    if (passes > 1 && ink_paint_text_width(&plot->painter, longer.text) + 5 <= x1 - x0)
        label = longer;
    else if (ink_paint_text_width(&plot->painter, label.text) + 2 > x1 - x0)
        return;
    ink_paint_text(&plot->painter, x0 + 2, TOP / 2, 0, "%s", label.text);
}

/* Marks where each group starts. The lane that leads also numbers them, above the plot. */
static void draw_groups(const Plot *plot, const InkLane *lane, gboolean leads)
{
    const InkSpan *next = ink_lane_span_at(lane, 0);

    while (next && next->step.source.frames > 0) {
        const InkSpan *span = next;
        double x = ink_plot_x(plot->view, span->start_ms);
        double end_ms = 0;
        next = ink_lane_next_group(lane, span, &end_ms);
        if (end_ms <= plot->view->from_ms || x > plot->view->width)
            continue;
        ink_paint_ink(&plot->painter, 0.22);
        if (x >= LEFT - 1)
            ink_paint_line(&plot->painter, x, lane_y(plot->timeline, plot->view, lane, 1.06), x,
                           lane_y(plot->timeline, plot->view, lane, -1.06));
        if (leads)
            label_group(plot, lane, span->step.source.group, MAX(x, LEFT),
                        clamped_x(plot->view, end_ms));
    }
}

static void draw_lane(const Plot *plot, const InkLane *lane, gboolean leads)
{
    const InkPlotView *view = plot->view;
    const InkLutSpec *spec = plot->timeline->analysis->luts[lane->lut].spec;
    double middle = lane_y(plot->timeline, view, lane, 0);
    double height = lane_height(plot->timeline, view);
    gboolean roomy = height >= 2 * MIN_LABEL_PIXELS - 2;
    cairo_t *cr = plot->painter.cr;

    if (view->selection && (view->selection->luts >> lane->lut & 1)) {
        ink_paint_rgb(&plot->painter, INK_ACCENT_RGB, 0.1);
        cairo_rectangle(cr, 0, round(middle - height / 2), view->width, round(height));
        cairo_fill(cr);
    }
    ink_paint_ink(&plot->painter, 0.9);
    ink_paint_text(&plot->painter, 8, middle - (roomy ? 7 : 0), 0, "%s", spec->name);
    ink_paint_ink(&plot->painter, 0.6);
    if (roomy)
        ink_paint_text(&plot->painter, 8, middle + 7, 0, "%s",
                       ink_lut_purpose(spec, plot->timeline->analysis->mode).text);
    draw_groups(plot, lane, leads);

    cairo_save(cr);
    cairo_rectangle(cr, LEFT, 0, view->width - LEFT, view->height);
    cairo_clip(cr);
    for (guint i = 0; i < lane->spans->len; i++) {
        const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
        if (span->start_ms + span->step.ms >= view->from_ms && span->start_ms <= view->to_ms)
            draw_span(plot, lane, span);
    }
    draw_lightness(plot, lane);
    if (view->net_drive && spec->role == INK_ROLE_PIXEL)
        draw_net_drive(plot, lane);
    if (view->overlay)
        draw_overlay(plot, lane);
    cairo_restore(cr);
}

static void draw_axis(const Plot *plot)
{
    const InkPlotView *view = plot->view;
    gboolean in_frames = isnan(plot->timeline->analysis->duration_ms);
    double ms_a_unit = in_frames ? 1000 / INK_NOMINAL_HZ : 1;
    double step = ink_paint_tick_step(
        MAX(1, (ink_plot_ms(view, LEFT + MIN_TICK_PIXELS) - view->from_ms) / ms_a_unit));
    double y = view->height - BOTTOM;

    ink_paint_ink(&plot->painter, 0.3);
    ink_paint_line(&plot->painter, LEFT, y, view->width - RIGHT, y);
    ink_paint_ink(&plot->painter, 0.65);
    ink_paint_text(&plot->painter, 8, TOP / 2, 0, "Group");
    ink_paint_text(&plot->painter, 8, y + BOTTOM / 2, 0, "%s%s", in_frames ? "Frames" : "Time",
                   plot->timeline->folded ? ", folded" : "");
    for (gint64 tick = (gint64)ceil(view->from_ms / ms_a_unit / step);
         (double)tick * step * ms_a_unit <= view->to_ms; tick++) {
        double value = (double)tick * step;
        double x = ink_plot_x(view, value * ms_a_unit);
        gboolean seconds = !in_frames && step >= 500;
        ink_paint_line(&plot->painter, x, y, x, y + 3);
        if (x < view->width - 24)
            ink_paint_text(&plot->painter, x, y + BOTTOM / 2 + 1, tick == 0 ? 0 : 0.5, "%s%s",
                           ink_text_number(seconds ? value / 1000 : value, 1).text,
                           in_frames ? ""
                           : seconds ? " s"
                                     : " ms");
    }
}

static void draw_cursor(const Plot *plot, double ms, const char *name)
{
    const double flag = 14;
    double x = round(ink_plot_x(plot->view, ms));
    double y = plot->view->height - BOTTOM;

    if (!(x >= LEFT && x <= plot->view->width))
        return;
    ink_paint_rgb(&plot->painter, INK_CURSOR_RGB, 1);
    ink_paint_line(&plot->painter, x, TOP, x, y);
    cairo_rectangle(plot->painter.cr, x - flag / 2, y + 2, flag + 1, flag + 2);
    cairo_fill(plot->painter.cr);
    ink_paint_rgb(&plot->painter, 0xFFFFFF, 1);
    ink_paint_text(&plot->painter, x, y + BOTTOM / 2, 0.5, "%s", name);
}

void ink_plot_draw_overview(cairo_t *cr, const InkTimeline *timeline, const InkPlotView *view,
                            double whole_ms)
{
    g_auto(InkPainter) painter = ink_painter_begin(cr, view->dark);
    InkPlotView whole = {.width = view->width, .to_ms = whole_ms};
    const InkLane *lane = ink_timeline_lane(timeline, view->lut);
    double zero = round(view->height / 2);
    double free_x[INK_N_LEVEL_KINDS] = {0};

    for (guint i = 0; lane && i < lane->spans->len; i++) {
        const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
        InkLevelKind kind = span_kind(&(Plot){painter, timeline, &whole}, lane, span);
        double x0 = round(ink_plot_x(&whole, span->start_ms));
        double x1 = MAX(x0 + 1, round(ink_plot_x(&whole, span->start_ms + span->step.ms)));
        double rise = round((zero - 2) * span_position(timeline, &whole, lane, span));
        if (x1 <= free_x[kind])
            continue;
        free_x[kind] = x1;
        ink_paint_rgb(&painter, ink_level_rgb(kind), 1);
        cairo_rectangle(cr, x0, zero - MAX(rise, 0), x1 - x0, MAX(fabs(rise), 1));
        cairo_fill(cr);
    }

    double from = round(ink_plot_x(&whole, view->from_ms));
    cairo_rectangle(cr, from + 0.5, 0.5, MAX(2, round(ink_plot_x(&whole, view->to_ms)) - from - 1),
                    view->height - 1);
    ink_paint_rgb(&painter, INK_ACCENT_RGB, 0.15);
    cairo_fill_preserve(cr);
    ink_paint_rgb(&painter, INK_ACCENT_RGB, 1);
    cairo_stroke(cr);
    ink_paint_ink(&painter, 0.65);
    ink_paint_text(&painter, 8, zero, 0, "Overview");
}

void ink_plot_draw(cairo_t *cr, const InkTimeline *timeline, const InkPlotView *view)
{
    Plot plot = {ink_painter_begin(cr, view->dark), timeline, view};
    const InkLane *leader = timeline->lanes;

    for (const InkLane *lane = timeline->lanes; lane < timeline->lanes + timeline->n_lanes; lane++)
        if (view->selection ? view->lut == lane->lut : lane->spans->len > leader->spans->len)
            leader = lane;
    if (view->width > LEFT + RIGHT + 1 && view->to_ms > view->from_ms) {
        for (const InkLane *lane = timeline->lanes; lane < timeline->lanes + timeline->n_lanes;
             lane++)
            draw_lane(&plot, lane, lane == leader);
        draw_axis(&plot);
        for (guint i = 0; view->cursors_ms && i < 2; i++)
            draw_cursor(&plot, view->cursors_ms[i], i == 0 ? "A" : "B");
    }
    ink_painter_end(&plot.painter);
}
