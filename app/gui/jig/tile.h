/* One fixture of the jig, large. It signals "start" when its button is pressed. */
#pragma once

#include <adwaita.h>

#include "otp/jig/line.h"

G_DECLARE_FINAL_TYPE(InkJigTile, ink_jig_tile, INK, JIG_TILE, AdwBin)

/* Its lettering suits a grid of that many rows and columns. */
InkJigTile *ink_jig_tile_new(guint fixture, const char *port, guint rows, guint columns);
void ink_jig_tile_show(InkJigTile *self, InkFixtureState state, const char *reason,
                       gboolean can_start);

/* It is grey whatever the last unit came to, so that it is not taken for the next one's pass. */
void ink_jig_tile_show_stopped(InkJigTile *self, InkFixtureState last, const char *reason);
