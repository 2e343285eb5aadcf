/* What a band's readings say of it. */
#pragma once

#include "core/measure/verdict.h"

/* Its coldest, middle and warmest temperatures within the panel's range. Returns how many differ.
 */
guint ink_standing_points(const InkProject *project, guint band, double celsius[3]);

/* "qualified" if fresh readings meet the limits at all those points, and none in its range misses.
 * Otherwise "misses the limits", "partly measured", "readings are stale" or "not measured". */
const char *ink_standing_text(const InkProject *project, guint band);
