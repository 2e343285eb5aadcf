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
    gboolean is_beyond_chip; /* a side is too long for it, or is given in another chip's form */
} InkPanelSize;

/* Learns what a write shows of the size. All that was sent counts, not only the last of it. */
void ink_panel_size_add(InkPanelSize *size, const InkChip *chip, guint command, const guint8 *data,
                        gsize length);
void ink_panel_size_add_all(InkPanelSize *size, const InkChip *chip, const GArray *writes);

/* Then what a source's constants say, in either order. They are finer than a window of whole bytes,
 * and may be all there is. */
void ink_panel_size_add_named(InkPanelSize *size, const InkChip *chip, guint width, guint height);

/* 0 if it is not known. */
guint ink_panel_size_side(const InkPanelSize *size, gboolean is_height);

/* Whether the height, and the width if that is known, are those of one of the chip's panels. */
gboolean ink_panel_size_is_built_in(const InkPanelSize *size, const InkChip *chip);

/* The profile of that size, or else the chip's first; `notes` says which. Returns a reference. */
InkProfile *ink_panel_size_profile(const InkPanelSize *size, const InkWaveform *waveform,
                                   GPtrArray *notes);
