/* A panel as it would look by the ink estimate. */
#pragma once

#include <cairo.h>

#include "core/analysis/estimate.h"
#include "core/panel/picture.h"

/* `rows` has a LUT index for each pixel in lines of `rows_width`, and `old` (NULL for white) what
 * was there before. Rows that the estimate does not cover are hatched in their nominal colour. */
cairo_surface_t *ink_preview_rows(const InkAnalysis *analysis, const InkModel *model,
                                  const guint8 *rows, guint rows_width, guint width, guint height,
                                  const InkPicture *old);

/* The test pattern that suits the waveform's mode. */
cairo_surface_t *ink_preview_pattern(const InkWaveform *waveform, const InkModel *model,
                                     guint width, guint height);
