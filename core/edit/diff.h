/* What changed between two waveforms or two projects, and what that did. */
#pragma once

#include "core/model/project.h"

/* Each returns lines of text, and none if there is no difference. */
GPtrArray *ink_diff_waveforms(const InkWaveform *before, const InkWaveform *after);

typedef struct {
    InkCell cell;
    gboolean is_shared; /* by all LUTs */
    char what[64];      /* "phase 2: frames 10 -> 12" */
} InkCellChange;

/* The same in two parts: an InkCellChange for each cell, by LUT and group, and all the other lines.
 */
GPtrArray *ink_diff_by_cell(const InkWaveform *before, const InkWaveform *after, GArray *cells);

/* Pairs bands by name; the only band of each project goes with the other, whatever its name. */
GPtrArray *ink_diff_projects(const InkProject *before, const InkProject *after);
