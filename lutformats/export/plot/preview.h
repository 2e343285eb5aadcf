/* A panel as it would look by the ink estimate. */
#pragma once

#include <cairo.h>

#include "core/analysis/estimate.h"
#include "core/panel/picture.h"

/* The test pattern that suits the waveform's mode. */
cairo_surface_t *ink_preview_pattern(const InkWaveform *waveform, const InkModel *model,
                                     guint width, guint height);
