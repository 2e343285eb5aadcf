/* Tables that hold a sequence of commands, each with its length and data. */
#pragma once

#include "lutformats/exchange/table.h"

/* The writes, if the table reads to its very end in one of the known forms as commands of this
 * chip, with a LUT among them if `needs_lut`; else NULL. `form` is set to that form's name. */
GArray *ink_command_list_parse(const InkTable *table, const InkChip *chip, gboolean needs_lut,
                               const char **form);
