/* The main window. It owns the document and the connection; its actions live in actions/. */
#pragma once

#include "app/gui/widgets/view-base.h"

G_DECLARE_FINAL_TYPE(InkWindow, ink_window, INK, WINDOW, AdwApplicationWindow)

InkWindow *ink_window_new(GtkApplication *application);

InkDocument *ink_window_document(InkWindow *self);
InkConnection *ink_window_connection(InkWindow *self);

void ink_window_show_page(InkWindow *self, const char *name);

void ink_window_open_job(InkWindow *self, const char *path);

/* For a process that must end. Call it until it returns TRUE: then no panel is powered. */
gboolean ink_window_wind_down(InkWindow *self);

/* Offers back any work that a crash left unsaved. */
void ink_window_offer_recovery(InkWindow *self);

/* What an action needs in order to be enabled. */
typedef enum {
    INK_NEEDS_NOTHING = 0,
    INK_NEEDS_PROJECT = 1,
    INK_NEEDS_IDLE_PANEL = 2
} InkActionNeeds;

/* A row of a table that ends at a NULL name. */
typedef struct {
    const char *name;
    void (*activate)(InkWindow *window);
    guint needs;
    const char *shortcut; /* or NULL */
    const char *title;    /* in the window of shortcuts */
} InkAction;

/* Adds them as "win.NAME". Those with a shortcut are listed under `section`. */
void ink_window_add_actions(InkWindow *self, const char *section, const InkAction *actions);
