/* PNG and JPEG files as pictures for a panel. */
#pragma once

#include "core/panel/picture.h"

/* Fits the image within the panel, centred on white, and dithers it to the palette. An image that
 * already has the panel's size and colours comes through pixel for pixel. */
InkPicture *ink_photo_load(const char *path, guint width, guint height, const InkPalette *palette,
                           GError **error);
