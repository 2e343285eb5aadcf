/* Draws a timeline as lanes over one time axis. The window and the exports share this. */
#pragma once

#include "lutformats/export/plot/paint.h"
#include "lutformats/export/plot/timeline.h"

/* The pixels on either side of the time axis. */
#define INK_PLOT_LEFT 104
#define INK_PLOT_RIGHT 10

typedef struct {
    double width;
    double height;
    double from_ms; /* the stretch of the timeline that is in view */
    double to_ms;
    gboolean dark;
    gboolean across;            /* source less VCOM, rather than the source */
    gboolean net_drive;         /* draw the running net drive */
    const InkTimeline *overlay; /* another waveform to draw in outline; or NULL */
    const InkBounds *selection; /* or NULL */
    guint lut;                  /* with a selection, the one whose groups are numbered */
    const double *cursors_ms;   /* two, each NAN if it is not placed; or NULL */
    guint muted;                /* a bit for each group */
} InkPlotView;

void ink_plot_draw(cairo_t *cr, const InkTimeline *timeline, const InkPlotView *view);

/* One lane from 0 to `whole_ms`, small, with the view's stretch framed. */
void ink_plot_draw_overview(cairo_t *cr, const InkTimeline *timeline, const InkPlotView *view,
                            double whole_ms);

/* Between the view's pixels and the timeline. */
double ink_plot_x(const InkPlotView *view, double ms);
double ink_plot_ms(const InkPlotView *view, double x);

/* The lane at `y`, or NULL. */
const InkLane *ink_plot_lane_at(const InkTimeline *timeline, const InkPlotView *view, double y);

/* The code of the level, among those that can be dragged to, that is drawn nearest to `y`. */
guint ink_plot_level_at(const InkTimeline *timeline, const InkPlotView *view, const InkLane *lane,
                        double y);
