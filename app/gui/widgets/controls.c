#include "app/gui/widgets/controls.h"

gboolean ink_is_dark(void)
{
    return adw_style_manager_get_dark(adw_style_manager_get_default());
}

void ink_set_accessible_name(gpointer widget, const char *name)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void ink_set_css_class(gpointer widget, const char *name, gboolean wanted)
{
    if (wanted)
        gtk_widget_add_css_class(widget, name);
    else
        gtk_widget_remove_css_class(widget, name);
}

GtkWidget *ink_label_new(const char *text, const char *css_class)
{
    GtkWidget *label = gtk_label_new(text);

    gtk_label_set_xalign(GTK_LABEL(label), 0);
    if (css_class)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

char *ink_entry_text(gpointer entry)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(entry)));

    return *text ? g_steal_pointer(&text) : NULL;
}

void ink_label_update(gpointer label, const char *text)
{
    if (!g_str_equal(gtk_label_get_text(label), text))
        gtk_label_set_text(label, text);
}

void ink_severity_icon_set(gpointer image, InkSeverity severity)
{
    static const char *const icons[] = {"dialog-information-symbolic", "dialog-warning-symbolic",
                                        "dialog-error-symbolic"};

    if (g_strcmp0(gtk_image_get_icon_name(image), icons[severity]) == 0)
        return;
    gtk_image_set_from_icon_name(image, icons[severity]);
    gtk_widget_set_css_classes(
        image,
        (const char *[]){severity == INK_SEVERITY_NOTE ? "dim-label" : ink_severity_name(severity),
                         NULL});
    ink_set_accessible_name(image, ink_severity_name(severity));
}

void ink_drop_down_fill(GtkDropDown *drop_down, const char *const *choices, guint selected)
{
    GListModel *model = gtk_drop_down_get_model(drop_down);
    gboolean same = model && g_list_model_get_n_items(model) == g_strv_length((char **)choices);

    for (guint i = 0; same && choices[i]; i++)
        same = g_str_equal(gtk_string_list_get_string(GTK_STRING_LIST(model), i), choices[i]);
    if (!same) {
        g_autoptr(GtkStringList) list = gtk_string_list_new(choices);
        gtk_drop_down_set_model(drop_down, G_LIST_MODEL(list));
    }
    gtk_drop_down_set_selected(drop_down, selected);
}

void ink_popover_at(GtkPopover *popover, GtkWidget *widget, double x, double y)
{
    graphene_point_t at;

    if (!gtk_widget_compute_point(widget, gtk_widget_get_parent(GTK_WIDGET(popover)),
                                  &GRAPHENE_POINT_INIT((float)x, (float)y), &at))
        return;
    gtk_popover_set_pointing_to(popover, &(GdkRectangle){(int)at.x, (int)at.y, 1, 1});
    gtk_popover_popup(popover);
}

static gboolean on_tab(GtkWindow *window, guint key, guint code G_GNUC_UNUSED,
                       GdkModifierType modifiers)
{
    GtkWidget *row = gtk_window_get_focus(window);

    /* The rows of a form hold controls, which Tab must reach. */
    if ((key != GDK_KEY_Tab && key != GDK_KEY_ISO_Left_Tab) || !GTK_IS_LIST_BOX_ROW(row) ||
        ADW_IS_PREFERENCES_ROW(row))
        return FALSE;

    GtkWidget *list = gtk_widget_get_parent(row);
    gtk_widget_set_can_focus(list, FALSE);
    g_signal_emit_by_name(window, "move-focus",
                          modifiers & GDK_SHIFT_MASK ? GTK_DIR_TAB_BACKWARD : GTK_DIR_TAB_FORWARD);
    gtk_widget_set_can_focus(list, TRUE);
    return TRUE;
}

void ink_tab_leaves_lists(GtkWindow *window)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_tab), window);
    gtk_widget_add_controller(GTK_WIDGET(window), keys);
}

void ink_remove_children(gpointer container)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(container));) {
        if (GTK_IS_GRID(container))
            gtk_grid_remove(container, child);
        else
            gtk_box_remove(container, child);
    }
}

/* A grey frame parts black ink from a dark window, and white from a light one. */
static GdkTexture *framed(cairo_surface_t *picture)
{
    int width = cairo_image_surface_get_width(picture) + 2;
    int height = cairo_image_surface_get_height(picture) + 2;
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(surface);

    cairo_set_source_rgb(cr, 0.5, 0.5, 0.5);
    cairo_paint(cr);
    cairo_set_source_surface(cr, picture, 1, 1);
    cairo_paint(cr);
    cairo_destroy(cr);
    cairo_surface_flush(surface);

    gsize stride = (gsize)cairo_image_surface_get_stride(surface);
    g_autoptr(GBytes) pixels =
        g_bytes_new(cairo_image_surface_get_data(surface), stride * (gsize)height);
    cairo_surface_destroy(surface);
    return gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, pixels, stride);
}

void ink_picture_show(GtkPicture *picture, cairo_surface_t *surface)
{
    g_autoptr(GdkTexture) texture = surface ? framed(surface) : NULL;

    gtk_picture_set_paintable(picture, GDK_PAINTABLE(texture));
}

static void keep_to_handle(GtkGesture *gesture, GdkEventSequence *sequence, GtkPaned *pane)
{
    const double reach_pixels = 4;
    double x = 0;
    double y = 0;

    gtk_gesture_get_point(gesture, sequence, &x, &y);

    double along =
        gtk_orientable_get_orientation(GTK_ORIENTABLE(pane)) == GTK_ORIENTATION_VERTICAL ? y : x;
    if (ABS(along - gtk_paned_get_position(pane)) > reach_pixels)
        gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
}

/* In GTK 4.8 a pane takes every press within a finger's width of its handle, even from a mouse. */
void ink_mend_panes(GtkWidget *widget)
{
    g_autoptr(GListModel) controllers =
        GTK_IS_PANED(widget) ? gtk_widget_observe_controllers(widget) : NULL;

    for (guint i = 0; controllers && i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_GESTURE_DRAG(controller))
            g_signal_connect(controller, "begin", G_CALLBACK(keep_to_handle), widget);
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        ink_mend_panes(child);
}

GtkTextView *ink_text_pane_new(gpointer bin, const char *name)
{
    GtkTextView *text =
        g_object_new(GTK_TYPE_TEXT_VIEW, "editable", FALSE, "cursor-visible", FALSE, "monospace",
                     TRUE, "left-margin", 8, "top-margin", 4, "bottom-margin", 4, NULL);

    gtk_widget_add_css_class(GTK_WIDGET(text), "small");
    ink_set_accessible_name(text, name);
    /* GTK 4.8 may measure new text only while drawing it, and a scroll bar then warns. */
    adw_bin_set_child(bin, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", text, "vexpand", TRUE,
                                        "hscrollbar-policy", GTK_POLICY_EXTERNAL,
                                        "vscrollbar-policy", GTK_POLICY_EXTERNAL, NULL));
    return text;
}

GtkListBox *ink_list_pane_new(gpointer bin, const char *name)
{
    GtkListBox *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);

    ink_set_accessible_name(list, name);
    adw_bin_set_child(bin, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list,
                                        "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
    return list;
}
