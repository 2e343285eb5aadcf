/* Between the files of the virtual chips. */
#pragma once

#include "app/virtual/model.h"

extern const InkVirtualModel ink_virtual_uc8159, ink_virtual_uc8253, ink_virtual_ssd1680;

/* These handle the power, sleep and status commands that UltraChip's parts share. */
void ink_virtual_ultrachip_begin(InkVirtualPanel *panel);
void ink_virtual_ultrachip_data(InkVirtualPanel *panel, guint8 byte);
