/* Small helpers for making and updating GTK's widgets. */
#pragma once

#include <adwaita.h>

#include "core/check/check.h"

#define INK_UI(name) "/org/inkbench/gui/" name ".ui"

gboolean ink_is_dark(void);
void ink_set_accessible_name(gpointer widget, const char *name);
void ink_set_css_class(gpointer widget, const char *name, gboolean wanted);

/* At its left, and never as markup. `css_class` may be NULL. */
GtkWidget *ink_label_new(const char *text, const char *css_class);

/* A copy of what an entry holds, without blanks around it; NULL if that leaves nothing. */
char *ink_entry_text(gpointer entry);

/* Sets the text only if it differs, since setting it lays the window out again. */
void ink_label_update(gpointer label, const char *text);

void ink_severity_icon_set(gpointer image, InkSeverity severity);

/* Replaces the choices, unless they are the same, and selects one. */
void ink_drop_down_fill(GtkDropDown *drop_down, const char *const *choices, guint selected);

/* Opens a popover at a point of any widget near it. */
void ink_popover_at(GtkPopover *popover, GtkWidget *widget, double x, double y);

/* Has Tab leave each of the window's lists in one step, where GTK would stop at every row. */
void ink_tab_leaves_lists(GtkWindow *window);

/* Empties a grid or a box. */
void ink_remove_children(gpointer container);

/* Shows the surface, or nothing for NULL. */
void ink_picture_show(GtkPicture *picture, cairo_surface_t *surface);

/* Lets clicks reach the controls beside the handle of each GtkPaned within `widget`. */
void ink_mend_panes(GtkWidget *widget);

/* A read-only text view in a scrolled window, made the child of `bin`. */
GtkTextView *ink_text_pane_new(gpointer bin, const char *name);

/* Likewise a list, whose rows are activated but not selected. */
GtkListBox *ink_list_pane_new(gpointer bin, const char *name);
