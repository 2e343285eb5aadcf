/* Saving, and the questions that keep work from being lost. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_files_save(InkShell *shell);
void ink_files_save_as(InkShell *shell);

/* Goes on once unsaved work has been saved or given up. `data` is freed either way. */
void ink_files_after_saving(InkShell *shell, void (*then)(InkShell *, gpointer), gpointer data,
                            GDestroyNotify free_data);

/* Takes a project that has no file, and opens it as unsaved work. */
void ink_files_adopt(InkShell *shell, InkProject *project);

/* Writes any file but the project, and says `done` if that is not NULL. What it replaces is kept as
 * a backup. */
gboolean ink_files_write(InkShell *shell, const char *path, const void *data, gsize length,
                         const char *done, GError **error);
