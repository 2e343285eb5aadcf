/* Keeps a virtual panel in a file: its chip, conditions, faults and memory. */
#pragma once

#include "app/virtual/panel.h"

/* Loads the panel in `path`, or makes a blank one of `chip_id` there. From then on the file is
 * rewritten at each change, and is locked against other users until the panel is freed. */
InkVirtualPanel *ink_virtual_panel_open(const char *path, const char *chip_id, GError **error);

/* Takes the temperature from the panel's file, if it has one that can be read just now. */
void ink_virtual_panel_reread_celsius(InkVirtualPanel *panel);
