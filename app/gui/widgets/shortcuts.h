/* Keyboard shortcuts, and the window that lists them. Both come from the one list. */
#pragma once

#include <gtk/gtk.h>

typedef struct InkShortcuts InkShortcuts;

InkShortcuts *ink_shortcuts_new(GtkWindow *window);
void ink_shortcuts_free(InkShortcuts *shortcuts);

/* With `action` NULL, the keys are a widget's own, and are only listed. */
void ink_shortcuts_add(InkShortcuts *shortcuts, const char *section, const char *title,
                       const char *keys, const char *action);

void ink_shortcuts_show(InkShortcuts *shortcuts);
