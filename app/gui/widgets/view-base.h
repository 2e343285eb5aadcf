/* The base of every widget that shows the window's document or connection. One that is out of
 * sight is brought up to date only when it comes into sight. */
#pragma once

#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/shell.h"

G_DECLARE_DERIVABLE_TYPE(InkView, ink_view, INK, VIEW, AdwBin)

/* Each may be NULL. They are called only while there is a project, unless `needs_no_project`. */
struct _InkViewClass {
    AdwBinClass parent;
    void (*show_project)(InkView *view);
    void (*show_selection)(InkView *view); /* also after show_project */
    void (*show_connection)(InkView *view);
    gboolean needs_no_project;
};

InkDocument *ink_view_document(gpointer view);
InkConnection *ink_view_connection(gpointer view);

/* Whether a signal from one of its controls comes from the view's own updating, not the user. */
gboolean ink_view_is_updating(gpointer view);

/* Has the view shown again, after a change to something of its own. */
void ink_view_update(gpointer view);
