/* The chooser for a file that is not a project. */
#pragma once

#include "app/gui/widgets/shell.h"

/* Shows what the bytes hold, and lets the user choose. `source` names them. */
void ink_import_dialog_show(InkShell *shell, GBytes *bytes, const char *source);
