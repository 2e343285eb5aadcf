/* Puts compensating drive ahead of a waveform, which otherwise stays as it was. A row of diff mode
 * that keeps its colour loses its excess instead, or has it cancelled in pushes too short to see.
 */
#pragma once

#include "core/analysis/analysis.h"

/* The tightest limit that whole frames can always meet: half a frame at the highest rail. */
#define INK_TIGHTEST_BALANCE 9.0

/* Brings every row within `limit` volt-frames in as few frames as it can find, and adds the same
 * frames to every LUT. Within those, each row comes as near zero as it can. VCOM is not driven.
 * After a failure, which says why, the waveform is as it was. */
gboolean ink_balance(InkWaveform *waveform, double limit, GError **error);

/* What ink_balance did, such as "4 frames put in front"; NULL if it changed nothing. */
char *ink_balance_describe(const InkAnalysis *before, const InkAnalysis *after);
