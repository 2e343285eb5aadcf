/* Parts of a waveform that can be made longer or shorter with no harm to its balance. */
#pragma once

#include "core/analysis/analysis.h"

typedef struct {
    guint8 phases[INK_MAX_GROUPS]; /* a bit for each, in every LUT */
    double share;                  /* of the waveform's frames */
    gboolean sets_gray;            /* a grey row is driven here as neither black nor white is */
} InkKnob;

/* Each group that balances by itself, and each set of other phases that cancel. An array of
 * InkKnob, which has every phase that runs once. */
GArray *ink_knobs_of(const InkWaveform *waveform);

/* Each phase that drives, alone and the last first. To turn one, a push must be added to pay for
 * it. */
GArray *ink_knobs_of_phases(const InkWaveform *waveform);

/* A copy with the knob's part `factor` times as long, by fewer passes where it can be; 0 takes the
 * part out. A NULL knob is an even stretch. Returns NULL unless the copy is balanced, and fit to
 * send. */
InkWaveform *ink_knob_turn(const InkWaveform *waveform, const InkKnob *knob, double factor);
