#include "app/gui/jig/fixtures.h"

#include "app/gui/widgets/controls.h"
#include "core/link/serial.h"

/* Has the field hold `name` that many times. Other fixtures keep their order. */
static void set_count(InkJigDesk *desk, const char *name, int count)
{
    g_auto(GStrv) ports = ink_jig_desk_ports(desk);
    g_autoptr(GString) text = g_string_new(NULL);

    for (char **port = ports; *port; port++)
        if (!g_str_equal(*port, name) || count-- > 0)
            g_string_append_printf(text, "%s ", *port);
    while (count-- > 0)
        g_string_append_printf(text, "%s ", name);
    gtk_editable_set_text(desk->ports, g_strchomp(text->str));
}

static void on_toggled(GtkCheckButton *box, InkJigDesk *desk)
{
    set_count(desk, gtk_widget_get_name(GTK_WIDGET(box)), gtk_check_button_get_active(box));
}

static void on_rehearsals(GtkSpinButton *spin, InkJigDesk *desk)
{
    set_count(desk, INK_PORT_VIRTUAL, gtk_spin_button_get_value_as_int(spin));
}

static void add_port(GtkBox *list, InkJigDesk *desk, const char *name, const char *about,
                     gboolean is_chosen)
{
    g_autofree char *text = g_strdup_printf("%s (%s)", name, about);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GtkWidget *box = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", valid, "name", name, "active",
                                  is_chosen, NULL);

    g_signal_connect(box, "toggled", G_CALLBACK(on_toggled), desk);
    gtk_box_append(list, box);
}

/* An adapter goes by its serial number where it has one, since its path may change. */
static void fill(GtkWidget *popover, InkJigDesk *desk)
{
    GtkBox *list = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4));
    GtkWidget *spin = gtk_spin_button_new_with_range(0, INK_MAX_FIXTURES, 1);
    g_autoptr(GPtrArray) found = ink_serial_list(NULL);
    g_auto(GStrv) ports = ink_jig_desk_ports(desk);
    const char *const *chosen = (const char *const *)ports;
    guint rehearsals = 0;

    for (guint i = 0; found && i < found->len; i++) {
        const InkPortInfo *port = found->pdata[i];
        g_autofree char *by_serial = g_strconcat("usb:", port->usb_serial, NULL);
        const char *name =
            port->usb_serial && !g_strv_contains(chosen, port->path) ? by_serial : port->path;
        if (port->usb_vendor)
            add_port(list, desk, name, port->description ? port->description : port->path,
                     g_strv_contains(chosen, name));
    }
    if (!gtk_widget_get_first_child(GTK_WIDGET(list)))
        gtk_box_append(list, ink_label_new("No USB adapter is plugged in.", "dim-label"));
    for (char **port = ports; *port; port++)
        rehearsals += g_str_equal(*port, INK_PORT_VIRTUAL) ? 1 : 0;
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(spin), rehearsals);
    ink_set_accessible_name(spin, "Virtual fixtures");
    g_signal_connect(spin, "value-changed", G_CALLBACK(on_rehearsals), desk);
    gtk_box_append(list, ink_label_new("Virtual fixtures, for a rehearsal", NULL));
    gtk_box_append(list, spin);
    gtk_popover_set_child(GTK_POPOVER(popover), GTK_WIDGET(list));
}

static void before_popup(GtkMenuButton *button, gpointer desk)
{
    fill(GTK_WIDGET(gtk_menu_button_get_popover(button)), desk);
}

void ink_jig_fixtures_attach(GtkMenuButton *button, InkJigDesk *desk)
{
    gtk_menu_button_set_popover(button, gtk_popover_new());
    gtk_menu_button_set_create_popup_func(button, before_popup, desk, NULL);
}
