/* Actions on the selected band, and on the project as a whole. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_add_band_actions(InkShell *shell);
