/* Gives a waveform new, fractional frame counts as nearly as the chip allows. For derive.c. */
#pragma once

#include "core/model/waveform.h"

/* The frames wanted of each phase in one pass, at the waveform's present rates and passes. */
typedef struct {
    double frames[INK_MAX_LUTS][INK_MAX_GROUPS][INK_MAX_PHASES];
} InkTiming;

/* A count that overflows goes into a slower frame rate, and beyond that into passes. With
 * `keep_balance`, what rounding spoils is trimmed away or compensated, or else it fails. */
gboolean ink_retime(InkWaveform *waveform, InkTiming *timing, gboolean keep_balance,
                    GPtrArray *notes, GError **error);
