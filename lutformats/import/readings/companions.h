/* The settings that go with a table. */
#pragma once

#include "lutformats/import/readings/reading.h"

/* See ink_driver_source_complete. `loaders` is an array of InkReading. */
void ink_companions_add(const GPtrArray *loaders, const InkChip *chip, GArray *writes,
                        InkPanelSize *size, GPtrArray *notes);
