#include "app/gui/waveform/page.h"

#include "app/gui/waveform/panes.h"
#include "app/gui/widgets/wire-log.h"
#include "lutformats/export/plot/paint.h"

struct _InkWaveformPage {
    AdwBin parent;
};

G_DEFINE_FINAL_TYPE(InkWaveformPage, ink_waveform_page, ADW_TYPE_BIN)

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

static void ink_waveform_page_class_init(InkWaveformPageClass *class)
{
    const GType parts[] = {
        ink_band_list_get_type(),     ink_plot_pane_get_type(),    ink_cell_bar_get_type(),
        ink_group_table_get_type(),   ink_figures_get_type(),      ink_settings_pane_get_type(),
        ink_estimate_pane_get_type(), ink_finding_list_get_type(), ink_byte_view_get_type(),
        ink_changes_get_type(),       ink_wire_log_get_type(),
    };

    for (guint i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    add_level_styles();
    gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(class), INK_UI("waveform/page"));
}

static void ink_waveform_page_init(InkWaveformPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
