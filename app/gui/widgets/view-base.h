/* The base of every widget that shows the window's document or connection. One that is out of
 * sight is brought up to date only when it comes into sight. */
#pragma once

#include <adwaita.h>

#include "app/gui/state/connection.h"
#include "app/gui/state/document.h"

#define INK_UI(name) "/org/inkbench/gui/" name ".ui"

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

/* Helpers for views. */

gboolean ink_is_dark(void);
void ink_set_accessible_name(gpointer widget, const char *name);
void ink_set_css_class(gpointer widget, const char *name, gboolean wanted);

/* At its left, and never as markup. `css_class` may be NULL. */
GtkWidget *ink_label_new(const char *text, const char *css_class);

/* Sets the text only if it differs, since setting it lays the window out again. */
void ink_label_update(gpointer label, const char *text);

void ink_severity_icon_set(gpointer image, InkSeverity severity);

/* Replaces the choices, unless they are the same, and selects one. */
void ink_drop_down_fill(GtkDropDown *drop_down, const char *const *choices, guint selected);

/* Empties a grid or a box. */
void ink_remove_children(gpointer container);

/* Shows the surface, or nothing for NULL. */
void ink_picture_show(GtkPicture *picture, cairo_surface_t *surface);
