/* Charts of what a run measured. */
#pragma once

#include <cairo.h>

#include "core/measure/run.h"

/* L*, contrast and duration against each trial's x, side by side, with the limits. `trials` is an
 * array of InkTrial. With `joined`, a line runs through those of one band. */
void ink_chart_draw(cairo_t *cr, const GArray *trials, const char *x_label, gboolean joined,
                    double width, double height, gboolean dark);
