/* The controllers that Inkbench knows. */
#pragma once

#include "core/model/chip.h"

/* The chip at `index`, or NULL past the last. */
const InkChip *ink_chip_at(guint index);

/* Their ids, with commas between. It lasts as long as the process. */
const char *ink_chip_ids(void);

/* By id or by another name that it is sold under, in any letter case. */
const InkChip *ink_chip_find(const char *id, GError **error);
