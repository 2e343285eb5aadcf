/* A waveform laid out in time, ready to be drawn or pointed at. */
#pragma once

#include "core/analysis/estimate.h"
#include "core/analysis/walk.h"
#include "core/edit/bounds.h"

typedef struct {
    double start_ms;
    InkDuetStep step;
    double net_volt_frames; /* of a pixel LUT, at the end of this span */
} InkSpan;

typedef struct {
    guint lut;
    GArray *spans; /* InkSpan */
    GArray
        *curves[2]; /* InkCurvePoint, from black and from white; empty where there is no estimate */
    double peak_volt_frames;
} InkLane;

typedef struct {
    InkAnalysis *analysis;
    /* Folded, each repeat is drawn once. That is forced on a waveform with too many steps. */
    gboolean folded;
    double end_ms;
    guint n_lanes;
    InkLane lanes[INK_MAX_LUTS];
} InkTimeline;

typedef struct {
    gboolean folded;
    int extra_lut;         /* given a lane even if it is not in use; or -1 */
    const InkModel *model; /* NULL for no estimate */
} InkTimelineOptions;

InkTimeline *ink_timeline_new(const InkWaveform *waveform, InkTimelineOptions options);
void ink_timeline_free(InkTimeline *timeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkTimeline, ink_timeline_free)

/* The span of a lane at a time, or NULL. */
const InkSpan *ink_lane_span_at(const InkLane *lane, double ms);

/* The lane of a LUT, or NULL. */
const InkLane *ink_timeline_lane(const InkTimeline *timeline, guint lut);

/* The stretch of time in which the selected cells run, or else their groups. FALSE if none does. */
gboolean ink_timeline_extent(const InkTimeline *timeline, const InkBounds *bounds, double *from_ms,
                             double *to_ms);

/* The start of a span if one is within `reach_ms`, and otherwise the nearest start of a frame. */
double ink_lane_snap(const InkLane *lane, double ms, double reach_ms);

typedef struct {
    double ms;
    double frames;
    double net_volt_frames;
} InkMeasure;

/* What runs between two places. On a folded timeline each span counts with all of its passes. */
InkMeasure ink_lane_measure(const InkTimeline *timeline, const InkLane *lane, double from_ms,
                            double to_ms);

/* From the first span of a group, gives where it ends, and returns the next group's; or NULL. */
const InkSpan *ink_lane_next_group(const InkLane *lane, const InkSpan *start, double *end_ms);
