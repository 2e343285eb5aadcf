/* Which waveforms the tuner tries. It has no model of the ink: one is good if the meter says so. */
#pragma once

#include "core/measure/trials.h"

/* Finds the shortest even stretch of `base` that meets the limits, or else spaces its greys, and
 * then shortens its parts one by one. It thins the guard where that is too dear. */
void ink_search_shortest(InkTrials *trials, const InkWaveform *base);
