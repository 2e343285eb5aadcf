/* Choosing the waveform to compare with. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_compare_with_file(InkShell *shell);
void ink_compare_with_band(InkShell *shell);
void ink_compare_stop(InkShell *shell);
