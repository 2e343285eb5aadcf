/* Adding what a file holds to the open project. */
#pragma once

#include "app/gui/widgets/shell.h"

/* Takes `source`. For a single band it asks for the name, of which `stem` is a suggestion that may
 * be NULL, and the range. Several bands keep their own. */
void ink_files_add_bands(InkShell *shell, InkProject *source, const char *stem);
