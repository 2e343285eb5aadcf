/* The chooser for a file that is not a project. */
#pragma once

#include "app/gui/widgets/shell.h"

/* Shows what the bytes hold, and lets the user choose. `source` names them. */
/* `bytes` is NULL for the file of a capture, which is read from `source` as a stream. */
void ink_import_dialog_show(InkShell *shell, GBytes *bytes, const char *source);
