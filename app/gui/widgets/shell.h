/* All that a page or an action knows of the window: its document and connection, and its named
 * actions, which serve menus, buttons and shortcuts alike. It is also the parent for a dialog. */
#pragma once

#include <adwaita.h>

#include "app/gui/state/connection.h"
#include "app/gui/state/document.h"
#include "app/gui/widgets/shortcuts.h"

G_DECLARE_DERIVABLE_TYPE(InkShell, ink_shell, INK, SHELL, AdwApplicationWindow)

struct _InkShellClass {
    AdwApplicationWindowClass parent;
    void (*open_job)(InkShell *shell, const char *path);
};

/* The shell that holds a widget. */
InkShell *ink_shell_of(gpointer widget);

/* NULL once the window has been destroyed. */
InkDocument *ink_shell_document(InkShell *self);
InkConnection *ink_shell_connection(InkShell *self);
InkShortcuts *ink_shell_shortcuts(InkShell *self);

void ink_shell_open_job(InkShell *self, const char *path);

/* What an action needs in order to be enabled. */
typedef enum {
    INK_NEEDS_NOTHING = 0,
    INK_NEEDS_PROJECT = 1,
    INK_NEEDS_IDLE_PANEL = 2,
    INK_NEEDS_BUSY_PANEL = 4,
    INK_NEEDS_UNDO = 8,
    INK_NEEDS_REDO = 16,
    INK_NEEDS_PANEL = INK_NEEDS_PROJECT | INK_NEEDS_IDLE_PANEL
} InkActionNeeds;

/* A row of a table that ends at a NULL name. */
typedef struct {
    const char *name;
    void (*activate)(InkShell *shell);
    guint needs;
    const char *shortcut; /* or NULL */
    const char *title;    /* in the window of shortcuts */
} InkAction;

/* Adds them as "win.NAME". Those with a shortcut are listed under `section`. */
void ink_shell_add_actions(InkShell *self, const char *section, const InkAction *actions);
