#include "app/gui/widgets/controls.h"

#include "lutformats/export/plot/paint.h"

/* The table's cells take the plot's colours. */
static void add_level_styles(void)
{
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    g_autoptr(GString) css = g_string_new(NULL);

    for (InkLevelKind kind = 0; kind < INK_N_LEVEL_KINDS; kind++)
        g_string_append_printf(css, ".cell.level-%u { background: alpha(#%06X, %s); }\n", kind,
                               ink_level_rgb(kind), kind == INK_LEVEL_GROUND ? "0.18" : "0.38");
    gtk_css_provider_load_from_data(provider, css->str, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

void ink_views_register(void)
{
    const GType types[] = {
        ink_welcome_get_type(),           ink_port_chooser_get_type(), ink_status_bar_get_type(),
        ink_band_list_get_type(),         ink_plot_pane_get_type(),    ink_cell_bar_get_type(),
        ink_group_table_get_type(),       ink_figures_get_type(),      ink_settings_pane_get_type(),
        ink_estimate_pane_get_type(),     ink_finding_list_get_type(), ink_byte_view_get_type(),
        ink_changes_get_type(),           ink_wire_log_get_type(),     ink_ruler_get_type(),
        ink_temperatures_page_get_type(), ink_panel_page_get_type(),   ink_otp_page_get_type(),
        ink_jig_page_get_type(),
    };

    for (guint i = 0; i < G_N_ELEMENTS(types); i++)
        g_type_ensure(types[i]);
    add_level_styles();
}

/* In GTK 4.8 a pane takes every press within a finger's width of its handle, even from a mouse. */
void ink_mend_panes(GtkWidget *widget)
{
    g_autoptr(GListModel) controllers =
        GTK_IS_PANED(widget) ? gtk_widget_observe_controllers(widget) : NULL;

    for (guint i = 0; controllers && i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_GESTURE_DRAG(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller),
                                                       GTK_PHASE_BUBBLE);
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
