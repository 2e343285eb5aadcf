/* Which band serves a temperature, by the chip's own rule. */
#pragma once

#include "core/model/project.h"

/* Orders ranges coldest first: by their upper limits, and then by their lower. */
int ink_lookup_compare(InkRange a, InkRange b);

/* The indices (guint) of the bands of one mode, in the order in which the chip would try them. */
GArray *ink_lookup_order(const InkProject *project, InkMode mode);

/* The index of the band that the chip would pick, or -1 with an error. A chip that always picks
 * some band may pick one whose range does not hold `celsius`: `notes` then says so. */
int ink_lookup_band(const InkProject *project, InkMode mode, double celsius, GPtrArray *notes,
                    GError **error);

/* The rule, as a sentence. */
const char *ink_boundary_text(InkBoundary boundary);
