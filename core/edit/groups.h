/* Moves whole groups about within a set of LUTs. The other edits are built on these. */
#pragma once

#include "core/analysis/analysis.h"

/* A bit for each LUT, by index. */
typedef guint InkLutSet;

/* The LUTs whose timing an edit of `lut` changes: all of them where the chip shares its timing,
 * those that have frames if `linked`, and otherwise that one. */
InkLutSet ink_groups_scope(const InkWaveform *waveform, guint lut, gboolean linked);

/* How many groups all of these LUTs run. */
guint ink_groups_count(const InkWaveform *waveform, InkLutSet luts);

/* The last group, from `first` on, that has no frames in any of these LUTs; or -1. */
int ink_groups_find_free(const InkWaveform *waveform, InkLutSet luts, guint first);

/* Takes group `from` out and puts it in at `to`, shifting those between. */
void ink_groups_move(InkWaveform *waveform, InkLutSet luts, guint from, guint to);

/* Leaves a group of no frames at 0 V, at its old rate. With 0 passes, it is all zero bits. */
void ink_groups_clear(InkWaveform *waveform, InkLutSet luts, guint group, guint passes);

void ink_groups_copy(InkWaveform *waveform, InkLutSet luts, guint from, guint to);

/* Opens a cleared group of one pass at `group`, at the rate of the one that it displaces. */
gboolean ink_groups_insert(InkWaveform *waveform, InkLutSet luts, guint group, GError **error);

void ink_groups_delete(InkWaveform *waveform, InkLutSet luts, guint group);

/* A copy without the groups whose bits are set in `muted`. */
InkWaveform *ink_groups_mute(const InkWaveform *waveform, guint muted);
