/* Edits of how a project's bands share out the temperatures. Each looks only at bands of one mode.
 */
#pragma once

#include "core/model/project.h"

/* The temperature that a range stands for: its middle, taking an open end at the panel's limit. */
double ink_bands_middle(const InkProject *project, InkRange range);

/* Where a band was tuned; if it does not remember, the middle of its range. */
double ink_bands_tuned_at(const InkProject *project, guint band);

/* Takes a range out of all the bands of a mode. One that lies on both sides keeps the side on which
 * it was tuned. It fails, perhaps half done, if a band would be left with nothing. */
gboolean ink_bands_vacate(InkProject *project, InkMode mode, InkRange range, GPtrArray *notes,
                          GError **error);

/* Adds a band in its place by temperature. A band that it overlaps at one end gives way, and
 * `notes` says so. Returns its index, or -1. */
int ink_bands_add(InkProject *project, const char *name, InkRange range,
                  const InkWaveform *waveform, GPtrArray *notes, GError **error);

/* Makes two bands with the same waveform. The warmer is new, and comes next. */
gboolean ink_bands_split(InkProject *project, guint band, double celsius, GError **error);

/* The band takes over the range of the next warmer one, which is removed. Returns its new index. */
int ink_bands_merge(InkProject *project, guint band, GError **error);

/* Moves one end of a band, and with it the end of any band that met it there. */
gboolean ink_bands_move_limit(InkProject *project, guint band, gboolean upper, double celsius,
                              GError **error);
