/* The list of bands, each with its range and its gravest finding. */
#include "app/gui/waveform/panes.h"

struct _InkBandList {
    InkView parent;
    GtkListBox *list;
};

G_DEFINE_FINAL_TYPE(InkBandList, ink_band_list, ink_view_get_type())

static GtkListBoxRow *add_row(InkBandList *self)
{
    GtkGrid *grid =
        g_object_new(GTK_TYPE_GRID, "margin-top", 4, "margin-bottom", 4, "column-spacing", 4, NULL);
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", grid, NULL);

    for (int line = 0; line < 2; line++) {
        GtkWidget *label = ink_label_new(NULL, line == 0 ? NULL : "subtitle");
        g_object_set(label, "ellipsize", line == 0 ? PANGO_ELLIPSIZE_MIDDLE : PANGO_ELLIPSIZE_END,
                     "hexpand", TRUE, "max-width-chars", 1, NULL);
        gtk_grid_attach(grid, label, 0, line, 1, 1);
    }
    gtk_grid_attach(grid, gtk_image_new(), 1, 0, 1, 2);
    gtk_list_box_append(self->list, GTK_WIDGET(row));
    return row;
}

static void show_band(GtkListBoxRow *row, const InkBand *band, InkSeverity worst)
{
    GtkGrid *grid = GTK_GRID(gtk_list_box_row_get_child(row));
    GtkWidget *icon = gtk_grid_get_child_at(grid, 1, 0);
    g_autofree char *name = ink_text_one_line(band->name);
    g_autofree char *details = g_strdup_printf("%s%s, %s", band->untuned ? "untuned, " : "",
                                               ink_range_text(band->range).text,
                                               ink_mode_name(ink_waveform_mode(band->waveform)));
    g_autofree char *spoken =
        g_strdup_printf("Band %s%s", name, worst == INK_SEVERITY_NOTE ? "" : ", with findings");

    ink_label_update(gtk_grid_get_child_at(grid, 0, 0), name);
    ink_label_update(gtk_grid_get_child_at(grid, 0, 1), details);
    ink_severity_icon_set(icon, worst);
    gtk_widget_set_visible(icon, worst != INK_SEVERITY_NOTE);
    ink_set_accessible_name(row, spoken);
}

static void show_project(InkView *view)
{
    InkBandList *self = INK_BAND_LIST(view);
    InkDocument *document = ink_view_document(self);
    const InkProject *project = ink_document_project(document);
    const GPtrArray *findings = ink_document_findings(document);
    int count = (int)ink_project_n_bands(project);
    InkSeverity worst[INK_MAX_BANDS] = {INK_SEVERITY_NOTE};

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        worst[finding->band] = MAX(worst[finding->band], finding->severity);
    }
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, count));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    for (int i = 0; i < count; i++) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, i);
        show_band(row ? row : add_row(self), ink_project_band(project, (guint)i), worst[i]);
    }
    gtk_list_box_select_row(
        self->list, gtk_list_box_get_row_at_index(self->list, (int)ink_document_band(document)));
}

static void on_selected(InkBandList *self, GtkListBoxRow *row)
{
    if (row && !ink_view_is_updating(self))
        ink_document_select_band(ink_view_document(self), (guint)gtk_list_box_row_get_index(row));
}

static void ink_band_list_class_init(InkBandListClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_project = show_project;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/band-list"));
    gtk_widget_class_bind_template_child(widget_class, InkBandList, list);
    gtk_widget_class_bind_template_callback(widget_class, on_selected);
}

static void ink_band_list_init(InkBandList *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
