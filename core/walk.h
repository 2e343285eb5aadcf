/* Steps through the phases of a LUT in the order in which the chip runs them. */
#pragma once

#include "core/analysis.h"

typedef struct {
    guint group;
    guint phase;
    guint frames; /* never 0 */
    guint level;
} InkStep;

typedef struct {
    const InkLutFigures *lut;
    guint n_phases;
    guint max_passes;
    guint group;
    guint pass;
    guint pair_pass;
    guint phase;
} InkWalk;

/* A legal LUT has millions of steps. `max_passes` cuts every repeat short to bound the walk. */
InkWalk ink_walk_start(const InkAnalysis *analysis, guint lut, guint max_passes);
gboolean ink_walk_next(InkWalk *walk, InkStep *step);
