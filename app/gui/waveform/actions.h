/* Actions on the selected group, LUT and waveform. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_add_edit_actions(InkShell *shell);
