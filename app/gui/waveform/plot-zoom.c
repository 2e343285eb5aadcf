#include "app/gui/waveform/plot-zoom.h"

#include <math.h>

#define NARROWEST_MS 20.0
#define MARGIN 0.05

static void configure(GtkAdjustment *time, double whole_ms, double from_ms, double span_ms)
{
    span_ms = CLAMP(span_ms, NARROWEST_MS, whole_ms);
    gtk_adjustment_configure(time, CLAMP(from_ms, 0, whole_ms - span_ms), 0, whole_ms, span_ms / 10,
                             span_ms, span_ms);
}

void ink_zoom_set_length(GtkAdjustment *time, double end_ms)
{
    double span_ms = gtk_adjustment_get_page_size(time);

    /* With some room at the end, so that the last edge can be dragged out. */
    configure(time, 1.02 * MAX(end_ms, NARROWEST_MS), gtk_adjustment_get_value(time),
              span_ms < gtk_adjustment_get_upper(time) ? span_ms : INFINITY);
}

void ink_zoom_show(GtkAdjustment *time, double from_ms, double span_ms)
{
    configure(time, MAX(gtk_adjustment_get_upper(time), NARROWEST_MS), from_ms, span_ms);
}

void ink_zoom_about(GtkAdjustment *time, double factor, double ms)
{
    double span_ms = gtk_adjustment_get_page_size(time);

    factor = MIN(factor, span_ms / NARROWEST_MS);
    ink_zoom_show(time, ms - (ms - gtk_adjustment_get_value(time)) / factor, span_ms / factor);
}

void ink_zoom_to(GtkAdjustment *time, double from_ms, double to_ms)
{
    ink_zoom_show(time, from_ms - MARGIN * (to_ms - from_ms), (1 + 2 * MARGIN) * (to_ms - from_ms));
}

void ink_zoom_reveal(GtkAdjustment *time, double from_ms, double to_ms)
{
    double left_ms = gtk_adjustment_get_value(time);
    double span_ms = gtk_adjustment_get_page_size(time);
    double seen_ms = MIN(to_ms, left_ms + span_ms) - MAX(from_ms, left_ms);

    if (seen_ms < MIN(to_ms - from_ms, span_ms / 2))
        ink_zoom_show(time, from_ms - MAX(MARGIN * span_ms, (span_ms - (to_ms - from_ms)) / 2),
                      span_ms);
}
