/* Editing by dragging on the plot: an edge for a phase's frames, or the phase itself for its level.
 */
#pragma once

#include "core/edit/edit.h"
#include "lutformats/export/plot/plot.h"

typedef enum { INK_GRAB_NOTHING, INK_GRAB_EDGE, INK_GRAB_LEVEL } InkGrabKind;

/* What is under a point. */
typedef struct {
    InkGrabKind kind;
    InkCell cell; /* of the frames or of the level */
    guint value;
    double ms_a_frame; /* by which the edge moves, with every earlier pass of its phase */
    double y;
} InkGrab;

InkGrab ink_grab_at(const InkTimeline *timeline, const InkPlotView *view, double x, double y);

/* The cell's value, once the pointer has moved so far. */
guint ink_grab_value(const InkGrab *grab, const InkTimeline *timeline, const InkPlotView *view,
                     double dx, double dy);
