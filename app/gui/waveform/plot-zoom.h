/* The stretch of time in view, kept in the adjustment that the plot's scrollbar shares. */
#pragma once

#include <gtk/gtk.h>

#define INK_ZOOM_STEP 1.4

/* For a waveform of a new length. A view of all of it stays one. */
void ink_zoom_set_length(GtkAdjustment *time, double end_ms);

/* Each keeps within the waveform. */
void ink_zoom_show(GtkAdjustment *time, double from_ms, double span_ms);
void ink_zoom_about(GtkAdjustment *time, double factor, double ms);
void ink_zoom_to(GtkAdjustment *time, double from_ms, double to_ms);

/* Pans, without zooming, unless enough of that stretch is in view. */
void ink_zoom_reveal(GtkAdjustment *time, double from_ms, double to_ms);
