/* Choosing a panel: a built-in one, a profile's file, or one that the user describes in a form. */
#pragma once

#include "app/gui/widgets/shell.h"

typedef gboolean (*InkPanelChosen)(InkShell *shell, const InkProfile *profile, const char *detail,
                                   GError **error);

/* For a form's field. With `current`, only the panels of its chip, and itself first. */
char **ink_panel_choices(const InkProfile *current);

/* Calls `chosen` with the panel for one of those answers, at once or after a further dialog.
 * `detail` is copied, and handed back. */
gboolean ink_panel_resolve(InkShell *shell, const char *answer, const InkProfile *current,
                           InkPanelChosen chosen, const char *detail, GError **error);

/* Asks for another panel for the open project. */
void ink_panel_change(InkShell *shell);
