/* The Waveform page. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkWaveformPage, ink_waveform_page, INK, WAVEFORM_PAGE, InkView)
