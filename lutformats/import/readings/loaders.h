/* Finds the functions of a driver that load a waveform. */
#pragma once

#include "lutformats/import/readings/reading.h"

/* Returns an array of InkReading in the file's order, each with the set-up that must come before
 * it, and perhaps its refresh after it. Those that try to load one and cannot be followed have a
 * fault. `chip` may be NULL. `tables`, an array of InkTable, are tried on a function that is passed
 * its LUT. Sets `is_cut_short` if a limit ends the search. */
GPtrArray *ink_loaders_find(InkTree *tree, const InkChip *chip, const GPtrArray *tables,
                            guint64 most_steps, gboolean *is_cut_short);
