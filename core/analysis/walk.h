/* Steps through the phases of a LUT in the order in which the chip runs them. */
#pragma once

#include "core/analysis/analysis.h"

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

/* Where a frame rate is unknown, estimates and plots take it as this. */
#define INK_NOMINAL_HZ 50.0

/* A stretch in which neither a LUT nor the VCOM LUT changes level. */
typedef struct {
    InkStep source; /* the whole step that this is part of; its frames are 0 past the LUT's end */
    guint frames;
    double ms;
    double source_volts; /* 0 where not known */
    double across_volts; /* less the VCOM LUT's; 0 if either floats */
} InkDuetStep;

/* Walks a LUT and the VCOM LUT together. The shorter holds 0 V past its end. */
typedef struct {
    InkWalk walks[2];
    InkStep steps[2];
    guint frames_left[2];
} InkDuet;

InkDuet ink_duet_start(const InkAnalysis *analysis, guint lut, guint max_passes);
gboolean ink_duet_next(InkDuet *duet, InkDuetStep *step);
