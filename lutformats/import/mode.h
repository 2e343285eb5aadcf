/* Works out what the rows of an imported waveform mean. */
#pragma once

#include "core/model/waveform.h"

/* Unless the chip has only one mode, `notes` says which was chosen and why. */
InkMode ink_mode_infer(const InkWaveform *waveform, GPtrArray *notes);

/* FALSE if the waveform's bytes could as well be in the layout of another mode. */
gboolean ink_mode_is_sure_of_layout(const InkWaveform *waveform);
