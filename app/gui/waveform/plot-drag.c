#include "app/gui/waveform/plot-drag.h"

#define EDGE_PIXELS 5

/* The span whose closing edge is under the pointer. A span too narrow to grab otherwise has none.
 */
static const InkSpan *edge_at(const InkLane *lane, const InkPlotView *view, double x)
{
    const InkSpan *span = ink_lane_span_at(lane, ink_plot_ms(view, x - EDGE_PIXELS));
    const InkSpan *last = &g_array_index(lane->spans, InkSpan, lane->spans->len - 1);

    if (!span || span->step.source.frames == 0 ||
        fabs(ink_plot_x(view, span->start_ms + span->step.ms) - x) > EDGE_PIXELS)
        return NULL;
    return span == last || span[1].step.source.phase != span->step.source.phase ||
                   span[1].step.source.group != span->step.source.group ||
                   span->step.frames == span->step.source.frames
               ? span
               : NULL;
}

static double ms_a_frame(const InkLane *lane, const InkSpan *edge)
{
    const InkStep *step = &edge->step.source;
    double ms = 0;

    for (const InkSpan *span = &g_array_index(lane->spans, InkSpan, 0); span <= edge; span++)
        if (span->step.source.frames > 0 && span->step.source.group == step->group &&
            span->step.source.phase == step->phase)
            ms += span->step.ms;
    return ms / step->frames;
}

InkGrab ink_grab_at(const InkTimeline *timeline, const InkPlotView *view, double x, double y)
{
    const InkLane *lane = ink_plot_lane_at(timeline, view, y);
    if (!lane || lane->spans->len == 0 || x < INK_PLOT_LEFT)
        return (InkGrab){0};

    const InkSpan *edge = edge_at(lane, view, x);
    const InkSpan *span = edge ? edge : ink_lane_span_at(lane, ink_plot_ms(view, x));
    if (!span || span->step.source.frames == 0)
        return (InkGrab){0};

    const InkStep *step = &span->step.source;
    return (InkGrab){
        edge ? INK_GRAB_EDGE : INK_GRAB_LEVEL,
        {lane->lut, step->group, edge ? INK_FIELD_FRAMES : INK_FIELD_LEVEL, step->phase},
        edge ? step->frames : step->level,
        ms_a_frame(lane, span),
        y};
}

guint ink_grab_value(const InkGrab *grab, const InkTimeline *timeline, const InkPlotView *view,
                     double dx, double dy)
{
    const InkLane *lane = ink_timeline_lane(timeline, grab->cell.lut);
    double moved_ms = ink_plot_ms(view, dx) - ink_plot_ms(view, 0);

    if (grab->kind == INK_GRAB_EDGE)
        return (guint)CLAMP(round(grab->value + moved_ms / grab->ms_a_frame), 1,
                            ink_bits_max(ink_chip_locate(timeline->analysis->chip, grab->cell)));
    return lane ? ink_plot_level_at(timeline, view, lane, grab->y + dy) : grab->value;
}
