/* Tells from a table's name which LUT it is, where that is certain. */
#pragma once

#include "core/model/chip.h"

guint ink_lut_command(const InkChip *chip, guint lut);

gboolean ink_name_sounds_like_a_lut(const char *name);

/* Returns the LUT's index, or -1. `family` is then set to the name with "*" for the words that
 * said so: "lut_21_ww_fast" and "lut_20_vcom_fast" are both of "lut_*_fast". `command`, unless it
 * is -1, stands beside the table in the file, and outranks its name. */
int ink_name_match(const InkChip *chip, const char *name, int command, char **family);
