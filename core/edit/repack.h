/* Lays what one waveform does in time into the groups of another chip. For convert.c. */
#pragma once

#include "core/edit/groups.h"

/* For each LUT of the target, the source's that it takes after, or -1. */
typedef struct {
    int source[INK_MAX_LUTS];
} InkRowMap;

/* Writes the LUTs of `target`, which are blank, for frames at `hz`. The source's rates must be
 * known, and the target must have every kind of level that the mapped rows use. Returns FALSE if
 * they do not fit, with the target half written. */
gboolean ink_repack(InkWaveform *target, const InkAnalysis *source, const InkRowMap *rows,
                    double hz);

/* How much of the source's time rounding to frames at `hz` would misplace, as a share of it. */
double ink_repack_error(const InkAnalysis *source, double hz);
