/* A picture in a panel's colours. */
#pragma once

#include "core/analysis/estimate.h"

typedef struct {
    guint width;
    guint height;
    guint8 pixels[]; /* an InkColor each, row by row */
} InkPicture;

/* The colours that a waveform can make. */
typedef struct {
    guint count;
    InkColor colors[INK_N_COLORS];
} InkPalette;

/* All white. Free with g_free. */
InkPicture *ink_picture_new(guint width, guint height);
InkPicture *ink_picture_copy(const InkPicture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkPicture, g_free)

gboolean ink_picture_equal(const InkPicture *a, const InkPicture *b);

/* The part of the rectangle outside the picture is ignored. */
void ink_picture_fill(InkPicture *picture, guint x, guint y, guint width, guint height,
                      InkColor color);

/* Black, white, and the targets of the other rows in use. */
InkPalette ink_palette_of(const InkAnalysis *analysis);

/* For each pixel, the index of the LUT that takes it from `old` to `picture`. A colour that the
 * mode lacks becomes black or white. Free with g_free. */
guint8 *ink_picture_rows(const InkPicture *picture, const InkPicture *old, const InkLayout *layout,
                         InkGrayOrder order);

/* A colour as 0xRRGGBB, for showing it and for matching photographs to it. */
guint32 ink_color_rgb(InkColor color);
