/* Charts of what a run measured. */
#pragma once

#include <cairo.h>

#include "core/measure/run.h"

/* L*, contrast, and ghosting or for a qualification the duration, against each trial's x, with the
 * limits. `trials` is an array of InkTrial. With `joined`, a line runs through those of one band.
 */
void ink_chart_draw(cairo_t *cr, const GArray *trials, InkRunKind kind, const char *x_label,
                    gboolean joined, double width, double height, gboolean dark);
