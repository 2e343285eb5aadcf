/* Takes excess drive out of the rows of diff mode that keep a pixel's colour. Cancelling it with an
 * opposite push would make every unchanged pixel flash. */
#pragma once

#include "core/model/waveform.h"

/* Puts frames of each such row that is beyond `limit` volt-frames at rest, as far as that helps and
 * leaves the row's colour as good. Every other row runs frame for frame as it did, though a group
 * may become two. */
void ink_hold_rows_trim(InkWaveform *waveform, double limit);
