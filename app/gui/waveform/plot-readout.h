/* What the plot says of the place under the pointer, and of the stretch between its cursors. */
#pragma once

#include "lutformats/export/plot/plot.h"

/* `span` may be NULL, and the text is then empty. */
char *ink_readout_of_span(const InkTimeline *timeline, const InkPlotView *view, const InkLane *lane,
                          const InkSpan *span, double ms);

char *ink_readout_of_cursors(const InkTimeline *timeline, const InkLane *lane,
                             const double *cursors_ms);
