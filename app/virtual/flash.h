/* An ordinary SPI NOR flash, over a virtual panel's memory. */
#pragma once

#include "app/virtual/model.h"

/* The panel's buffer holds what the flash has been sent since it was selected. */
guint8 ink_virtual_flash_peek(const InkVirtualPanel *panel);
void ink_virtual_flash_deselect(InkVirtualPanel *panel);
