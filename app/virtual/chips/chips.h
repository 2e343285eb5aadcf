/* Between the files of the virtual chips. */
#pragma once

#include "app/virtual/model.h"

extern const InkVirtualModel ink_virtual_uc8159, ink_virtual_uc8253, ink_virtual_ssd1680,
    ink_virtual_ssd1681, ink_virtual_ssd1675a, ink_virtual_ssd1619a, ink_virtual_ssd1675b,
    ink_virtual_ssd1677, ink_virtual_ssd1683, ink_virtual_uc8151, ink_virtual_uc8151d,
    ink_virtual_uc8176, ink_virtual_uc8179;

/* These handle the power, sleep and status commands that UltraChip's parts share. */
void ink_virtual_ultrachip_begin(InkVirtualPanel *panel);
void ink_virtual_ultrachip_data(InkVirtualPanel *panel, guint8 byte);

/* The LUT that a pixel takes on a part with two planes. */
guint8 ink_virtual_ultrachip_row(const InkVirtualPanel *panel, gboolean kw, guint ddx, gsize pixel);
