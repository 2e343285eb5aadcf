/* The panel that a sequence of writes is for. */
#pragma once

#include "core/model/profile.h"
#include "core/model/waveform.h"
#include "core/model/writes.h"

/* Starts out zeroed. Each has the width and then the height, 0 where nothing has shown it. */
typedef struct {
    guint stated[2];
    guint widest_window[2];
    guint most[2]; /* stated, but as the reset value, which drivers of smaller panels send too */
    gboolean is_from_driver; /* which is for a panel without red, unless its waveform has that */
} InkPanelSize;

/* Learns what a write shows of the size. All that was sent counts, not only the last of it. */
void ink_panel_size_add(InkPanelSize *size, const InkChip *chip, guint command, const guint8 *data,
                        gsize length);
void ink_panel_size_add_all(InkPanelSize *size, const InkChip *chip, const GArray *writes);

/* The profile of that size, or else the chip's first; `notes` says which. Returns a reference. */
InkProfile *ink_panel_size_profile(const InkPanelSize *size, const InkWaveform *waveform,
                                   GPtrArray *notes);
