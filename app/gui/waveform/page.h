/* The Waveform page. */
#pragma once

#include <adwaita.h>

G_DECLARE_FINAL_TYPE(InkWaveformPage, ink_waveform_page, INK, WAVEFORM_PAGE, AdwBin)
