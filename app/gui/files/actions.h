/* The window's named actions, which serve its menus, buttons and shortcuts alike. */
#pragma once

#include "app/gui/window.h"

void ink_add_file_actions(InkWindow *window);
void ink_add_edit_actions(InkWindow *window);
void ink_add_band_actions(InkWindow *window);
void ink_add_panel_actions(InkWindow *window);

/* Goes on once unsaved work has been saved or given up. `data` is freed either way. */
void ink_files_after_saving(InkWindow *window, void (*then)(InkWindow *, gpointer), gpointer data,
                            GDestroyNotify free_data);

/* Opens a project or a jig's job, or offers to import anything else. */
void ink_files_open(InkWindow *window, const char *path);
void ink_files_open_example(InkWindow *window, const char *chip_id);

/* Takes a project that has no file, and opens it as unsaved work. */
void ink_files_adopt(InkWindow *window, InkProject *project);

/* Shows what the bytes hold, and lets the user choose. `source` names them. */
void ink_import_dialog_show(InkWindow *window, GBytes *bytes, const char *source);

/* In export.c, compare.c and live.c. */
void ink_export_ask(InkWindow *window);
void ink_compare_with_file(InkWindow *window);
void ink_compare_with_band(InkWindow *window);
void ink_add_live_mode(InkWindow *window);

/* Uploads the band, and asks nothing. */
void ink_upload_unasked(InkWindow *window);

/* The names of the project's bands, after `first` if that is not NULL. */
char **ink_band_choices(const InkProject *project, const char *first);
