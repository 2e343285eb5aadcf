/* The forms that derive one band or a family, each with a preview. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_derive_ask(InkShell *shell);
void ink_derive_family_ask(InkShell *shell);
