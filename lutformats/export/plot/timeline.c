#include "lutformats/export/plot/timeline.h"

#include <math.h>

/* More steps than this in a LUT are finer than any screen, and too slow to draw at every edit. */
#define MAX_UNROLLED_STEPS 2000

static guint64 count_steps(const InkLutFigures *lut)
{
    guint64 steps = 0;

    for (const InkGroupFigures *group = lut->groups; group < lut->groups + INK_MAX_GROUPS; group++)
        for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
            if (group->phase_frames[phase] > 0)
                steps += group->phase_frames[phase] / group->group.value[INK_FIELD_FRAMES][phase];
    return steps;
}

/* The drive of one LUT's current step over `frames`, counting all the passes that it stands for. */
static double drive_of(const InkLutFigures *lut, const InkStep *step, guint frames, gboolean folded)
{
    double volts = step->frames > 0 ? lut->level_volts[step->level] : NAN;

    if (isnan(volts))
        return 0;
    return volts * frames *
           (folded ? (double)lut->groups[step->group].phase_frames[step->phase] / step->frames : 1);
}

static void fill_lane(InkTimeline *timeline, InkLane *lane, const InkModel *model)
{
    const InkAnalysis *analysis = timeline->analysis;
    const InkLutFigures *lut = &analysis->luts[lane->lut];
    InkDuet duet = ink_duet_start(analysis, lane->lut, timeline->folded ? 1 : G_MAXUINT);
    InkSpan span = {0};

    lane->spans = g_array_new(FALSE, FALSE, sizeof(InkSpan));
    for (; ink_duet_next(&duet, &span.step); span.start_ms += span.step.ms) {
        span.net_volt_frames += drive_of(lut, &duet.steps[0], span.step.frames, timeline->folded) -
                                drive_of(&analysis->luts[analysis->vcom_lut], &duet.steps[1],
                                         span.step.frames, timeline->folded);
        lane->peak_volt_frames = MAX(lane->peak_volt_frames, fabs(span.net_volt_frames));
        g_array_append_val(lane->spans, span);
    }
    timeline->end_ms = MAX(timeline->end_ms, span.start_ms);
    for (guint start = 0; start < 2; start++) {
        lane->curves[start] = g_array_new(FALSE, FALSE, sizeof(InkCurvePoint));
        if (model && !timeline->folded && ink_estimate_covers(analysis, lane->lut) &&
            analysis->frames <= INK_LONGEST_WHOLE_ESTIMATE_FRAMES)
            ink_estimate_lightness(analysis, model, lane->lut, start, lane->curves[start]);
    }
}

InkTimeline *ink_timeline_new(const InkWaveform *waveform, InkTimelineOptions options)
{
    InkTimeline *timeline = g_new0(InkTimeline, 1);

    timeline->analysis = ink_analysis_new(waveform);
    timeline->folded = options.folded;
    for (guint lut = 0; lut < timeline->analysis->n_luts; lut++) {
        timeline->folded |= count_steps(&timeline->analysis->luts[lut]) > MAX_UNROLLED_STEPS;
        if (timeline->analysis->luts[lut].used || (int)lut == options.extra_lut)
            timeline->lanes[timeline->n_lanes++].lut = lut;
    }
    for (guint i = 0; i < timeline->n_lanes; i++)
        fill_lane(timeline, &timeline->lanes[i], options.model);
    return timeline;
}

void ink_timeline_free(InkTimeline *timeline)
{
    if (!timeline)
        return;
    for (guint i = 0; i < timeline->n_lanes; i++) {
        g_array_unref(timeline->lanes[i].spans);
        g_array_unref(timeline->lanes[i].curves[0]);
        g_array_unref(timeline->lanes[i].curves[1]);
    }
    g_free(timeline->analysis);
    g_free(timeline);
}

const InkSpan *ink_lane_span_at(const InkLane *lane, double ms)
{
    for (guint i = 0; i < lane->spans->len; i++) {
        const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
        if (ms >= span->start_ms && ms < span->start_ms + span->step.ms)
            return span;
    }
    return NULL;
}

const InkLane *ink_timeline_lane(const InkTimeline *timeline, guint lut)
{
    for (guint i = 0; i < timeline->n_lanes; i++)
        if (timeline->lanes[i].lut == lut)
            return &timeline->lanes[i];
    return NULL;
}

gboolean ink_timeline_extent(const InkTimeline *timeline, const InkBounds *bounds, double *from_ms,
                             double *to_ms)
{
    InkBounds groups = *bounds;

    *from_ms = INFINITY;
    *to_ms = 0;
    for (const InkLane *lane = timeline->lanes; lane < timeline->lanes + timeline->n_lanes;
         lane++) {
        for (guint i = 0; (bounds->luts >> lane->lut & 1) && i < lane->spans->len; i++) {
            const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
            const InkStep *step = &span->step.source;
            if (step->frames > 0 && ink_bounds_touch(bounds, lane->lut, step->group, step->phase)) {
                *from_ms = MIN(*from_ms, span->start_ms);
                *to_ms = MAX(*to_ms, span->start_ms + span->step.ms);
            }
        }
    }
    groups.first_column = 0;
    groups.last_column = groups.columns.count - 1;
    return *to_ms > 0 || (ink_bounds_count(&groups) > ink_bounds_count(bounds) &&
                          ink_timeline_extent(timeline, &groups, from_ms, to_ms));
}

double ink_lane_snap(const InkLane *lane, double ms, double reach_ms)
{
    const InkSpan *span = ink_lane_span_at(lane, ms);
    if (!span)
        return ms;

    double into_ms = ms - span->start_ms;
    double step_ms = MIN(into_ms, span->step.ms - into_ms) <= reach_ms
                         ? span->step.ms
                         : span->step.ms / span->step.frames;
    return span->start_ms + round(into_ms / step_ms) * step_ms;
}

InkMeasure ink_lane_measure(const InkTimeline *timeline, const InkLane *lane, double from_ms,
                            double to_ms)
{
    const InkLutFigures *lut = &timeline->analysis->luts[lane->lut];
    InkMeasure measure = {to_ms - from_ms, 0, 0};

    for (guint i = 0; i < lane->spans->len; i++) {
        const InkSpan *span = &g_array_index(lane->spans, InkSpan, i);
        const InkStep *step = &span->step.source;
        double ms =
            MAX(0, MIN(to_ms, span->start_ms + span->step.ms) - MAX(from_ms, span->start_ms));
        double share = ms / span->step.ms;
        double passes =
            timeline->folded && step->frames > 0
                ? (double)lut->groups[step->group].phase_frames[step->phase] / step->frames
                : 1;
        measure.ms += ms * (passes - 1);
        measure.frames += share * span->step.frames * passes;
        measure.net_volt_frames +=
            share * (span->net_volt_frames - (i > 0 ? span[-1].net_volt_frames : 0));
    }
    return measure;
}

const InkSpan *ink_lane_next_group(const InkLane *lane, const InkSpan *start, double *end_ms)
{
    const InkSpan *end = &g_array_index(lane->spans, InkSpan, lane->spans->len);
    const InkSpan *span = start;

    for (; span < end && span->step.source.frames > 0 &&
           span->step.source.group == start->step.source.group;
         span++)
        *end_ms = span->start_ms + span->step.ms;
    return span < end && span->step.source.frames > 0 ? span : NULL;
}
