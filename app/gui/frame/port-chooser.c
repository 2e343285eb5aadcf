/* The header bar's list of ports, looked at afresh whenever the pointer or the focus comes to it.
 */
#include "app/gui/frame/views.h"
#include "app/gui/widgets/dialogs.h"
#include "core/link/serial.h"

#define OTHER "Other…"
#define LONGEST_NAME_CHARS 16

struct _InkPortChooser {
    InkView parent;
    GtkDropDown *list;
    char **ports;
    gboolean rescan;
};

G_DEFINE_FINAL_TYPE(InkPortChooser, ink_port_chooser, ink_view_get_type())

static void scan(InkPortChooser *self, const char *current)
{
    g_autoptr(GPtrArray) found = ink_serial_list(NULL);
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    g_ptr_array_add(names, INK_PORT_VIRTUAL);
    g_ptr_array_add(names, INK_PORT_VIRTUAL_FACTORY);
    for (guint i = 0; found && i < found->len; i++) {
        const InkPortInfo *port = found->pdata[i];
        g_ptr_array_add(names, port->path);
        if (port->by_path)
            g_ptr_array_add(names, port->by_path);
    }
    if (!g_ptr_array_find_with_equal_func(names, current, g_str_equal, NULL))
        g_ptr_array_add(names, (char *)current);
    g_ptr_array_add(names, OTHER);
    g_ptr_array_add(names, NULL);
    g_strfreev(self->ports);
    self->ports = g_strdupv((char **)names->pdata);
    self->rescan = FALSE;
}

static void show_connection(InkView *view)
{
    InkPortChooser *self = INK_PORT_CHOOSER(view);
    const char *current = ink_connection_port(ink_view_connection(self));
    guint selected = 0;

    if (self->rescan || !g_strv_contains((const char *const *)self->ports, current))
        scan(self, current);
    while (!g_str_equal(self->ports[selected], current))
        selected++;
    ink_drop_down_fill(self->list, (const char *const *)self->ports, selected);
    gtk_widget_set_sensitive(GTK_WIDGET(self->list),
                             !ink_connection_is_busy(ink_view_connection(self)));
}

static gboolean on_other(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error G_GNUC_UNUSED)
{
    if (*answers[0] && !ink_connection_is_busy(ink_view_connection(self)))
        ink_connection_set_port(ink_view_connection(self), answers[0]);
    return TRUE;
}

static gboolean ask_for_port(gpointer self)
{
    ink_view_update(self);
    ink_form_show(self, &(InkForm){.heading = "Another Port",
                                   .body = "A device path, usb:SERIAL, or virtual:FILE for a "
                                           "virtual panel that is kept in a file.",
                                   .verb = "_Use",
                                   .fields = {{"Port", NULL, NULL}},
                                   .submit = on_other});
    return G_SOURCE_REMOVE;
}

static void on_selected(InkPortChooser *self)
{
    if (ink_view_is_updating(self))
        return;

    const char *name = self->ports[gtk_drop_down_get_selected(self->list)];
    if (g_str_equal(name, OTHER))
        g_idle_add(ask_for_port, self);
    else
        ink_connection_set_port(ink_view_connection(self), name);
}

static void on_approach(InkPortChooser *self)
{
    self->rescan = TRUE;
    ink_view_update(self);
}

/* A long name must not widen the window. */
static void show_short_name(GtkListItemFactory *factory G_GNUC_UNUSED, GtkListItem *item)
{
    const char *name = gtk_string_object_get_string(gtk_list_item_get_item(item));
    GtkWidget *label = ink_label_new(name, NULL);

    if (strlen(name) > LONGEST_NAME_CHARS)
        g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "width-chars", LONGEST_NAME_CHARS,
                     "max-width-chars", LONGEST_NAME_CHARS, NULL);
    gtk_list_item_set_child(item, label);
}

static void ink_port_chooser_finalize(GObject *object)
{
    g_strfreev(INK_PORT_CHOOSER(object)->ports);
    G_OBJECT_CLASS(ink_port_chooser_parent_class)->finalize(object);
}

static void ink_port_chooser_class_init(InkPortChooserClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ink_port_chooser_finalize;
    INK_VIEW_CLASS(class)->show_connection = show_connection;
    INK_VIEW_CLASS(class)->needs_no_project = TRUE;
}

static void ink_port_chooser_init(InkPortChooser *self)
{
    GtkEventController *approaches[] = {gtk_event_controller_motion_new(),
                                        gtk_event_controller_focus_new()};
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();

    g_signal_connect(factory, "bind", G_CALLBACK(show_short_name), NULL);
    self->rescan = TRUE;
    self->list = g_object_new(GTK_TYPE_DROP_DOWN, "factory", factory, "tooltip-text",
                              "The panel's port", NULL);
    g_object_unref(factory);
    ink_set_accessible_name(self->list, "Port");
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->list));
    g_signal_connect_swapped(self->list, "notify::selected", G_CALLBACK(on_selected), self);
    for (guint i = 0; i < G_N_ELEMENTS(approaches); i++) {
        g_signal_connect_swapped(approaches[i], "enter", G_CALLBACK(on_approach), self);
        gtk_widget_add_controller(GTK_WIDGET(self), approaches[i]);
    }
}
