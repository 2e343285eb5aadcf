/* What changed between two waveforms or two projects, and what that did. */
#pragma once

#include "core/model/project.h"

/* Each returns lines of text, and none if there is no difference. */
GPtrArray *ink_diff_waveforms(const InkWaveform *before, const InkWaveform *after);

/* Pairs bands by name; the only band of each project goes with the other, whatever its name. */
GPtrArray *ink_diff_projects(const InkProject *before, const InkProject *after);
