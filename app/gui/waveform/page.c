#include "app/gui/waveform/page.h"

#include "app/gui/state/remembered.h"
#include "app/gui/waveform/panes.h"
#include "app/gui/widgets/wire-log.h"
#include "lutformats/export/plot/paint.h"

struct _InkWaveformPage {
    InkView parent;
    GtkPaned *upper;
    GtkPaned *lower;
    GtkStack *tabs;
};

G_DEFINE_FINAL_TYPE(InkWaveformPage, ink_waveform_page, ink_view_get_type())

/* The table's cells take the plot's colours. */
static void add_level_styles(void)
{
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    g_autoptr(GString) css = g_string_new(NULL);

    for (InkLevelKind kind = 0; kind < INK_N_LEVEL_KINDS; kind++)
        g_string_append_printf(css, ".cell.level-%u { background-color: alpha(#%06X, %s); }\n",
                               kind, ink_level_rgb(kind),
                               kind == INK_LEVEL_GROUND ? "0.18" : "0.38");
    gtk_css_provider_load_from_data(provider, css->str, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void show_changes(InkWaveformPage *self)
{
    gtk_stack_set_visible_child_name(self->tabs, "changes");
}

static void ink_waveform_page_root(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(ink_waveform_page_parent_class)->root(widget);
    g_signal_connect_object(ink_shell_document(ink_shell_of(widget)), "compared",
                            G_CALLBACK(show_changes), widget, G_CONNECT_SWAPPED);
}

/* A pane that was never dragged goes on sharing out the height by itself. */
static void remember_pane(GtkPaned *pane, const char *key)
{
    gboolean was_dragged = FALSE;

    g_object_get(pane, "position-set", &was_dragged, NULL);
    if (was_dragged)
        ink_remember_property(pane, "position", key);
}

static void ink_waveform_page_unmap(GtkWidget *widget)
{
    remember_pane(INK_WAVEFORM_PAGE(widget)->upper, "plot-height");
    remember_pane(INK_WAVEFORM_PAGE(widget)->lower, "table-height");
    GTK_WIDGET_CLASS(ink_waveform_page_parent_class)->unmap(widget);
}

static void ink_waveform_page_class_init(InkWaveformPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    const GType parts[] = {
        ink_band_list_get_type(),     ink_plot_pane_get_type(),    ink_cell_bar_get_type(),
        ink_group_table_get_type(),   ink_figures_get_type(),      ink_settings_pane_get_type(),
        ink_estimate_pane_get_type(), ink_finding_list_get_type(), ink_byte_view_get_type(),
        ink_changes_get_type(),       ink_wire_log_get_type(),
    };

    for (guint i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    add_level_styles();
    widget_class->root = ink_waveform_page_root;
    widget_class->unmap = ink_waveform_page_unmap;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/page"));
    gtk_widget_class_bind_template_child(widget_class, InkWaveformPage, upper);
    gtk_widget_class_bind_template_child(widget_class, InkWaveformPage, lower);
    gtk_widget_class_bind_template_child(widget_class, InkWaveformPage, tabs);
}

static void ink_waveform_page_init(InkWaveformPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    ink_recall_property(self->upper, "position", "plot-height");
    ink_recall_property(self->lower, "position", "table-height");
}
