/* A maker's controllers, as one file in this folder describes them. */
#pragma once

#include "core/model/chip.h"

typedef struct {
    const InkChip *parts;
    guint n_parts;
    /* Every part has these besides its own, which win where both have a code. */
    const InkCommand *commands;
    guint n_commands;
    /* The tables of the whole family. A part looks like those that do not name it. May be NULL. */
    const InkLookAlike *tables;
    guint n_tables;
} InkFamily;

/* Initialises a member and its count. */
#define INK_LIST(member, array) .member = (array), .n_##member = G_N_ELEMENTS(array)

extern const InkFamily ink_ultrachip_family, ink_ultrachip_six_family, ink_solomon_family;
