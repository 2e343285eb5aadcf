/* From all that went over the wire to what the registers then hold. A followed function and a
 * capture both come this way, and then go to ink_assemble. */
#pragma once

#include "core/model/chip.h"
#include "core/model/writes.h"

/* Returns the last write to each register of `sent`, an array of InkWrite. A setting that cannot be
 * known is left out with a warning; such a LUT is an error. */
GArray *ink_sequence_settle(const GArray *sent, const InkChip *chip, const char *source,
                            GPtrArray *notes, GError **error);
