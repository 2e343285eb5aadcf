/* Actions on files. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_add_file_actions(InkShell *shell);

/* Opens a project or a jig's job, or offers to import anything else. */
void ink_files_open(InkShell *shell, const char *path);
void ink_files_open_example(InkShell *shell, const char *chip_id);
