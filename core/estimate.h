/* A rough estimate of where a row leaves black and white ink. It knows nothing of red. */
#pragma once

#include "core/analysis.h"

/* The lightness, from 0 (black) to 1 (white), at the end of a pixel LUT that began at `start`. */
double ink_estimate_lightness(const InkAnalysis *analysis, guint lut, double start);
