/* Works out what the rows of an imported waveform mean. */
#pragma once

#include "core/model/waveform.h"

/* Unless the chip has only one mode, `notes` says which was chosen and why. */
InkMode ink_mode_infer(const InkWaveform *waveform, GPtrArray *notes);
