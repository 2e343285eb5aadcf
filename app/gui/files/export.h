/* Export: a format, then a file. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_export_ask(InkShell *shell);
