/* Carries the open project to another chip or panel, as a new one. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_convert_ask(InkShell *shell);
