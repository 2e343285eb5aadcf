/* Run-length coding of image data for the adapter. */
#pragma once

#include <glib.h>

/* Packs as much of `data` as fits in `room` bytes. Returns the packed length, and in `taken` how
 * much of the data that holds. */
gsize ink_pack(const guint8 *data, gsize length, guint8 *packed, gsize room, gsize *taken);
