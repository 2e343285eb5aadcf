/* The project's findings. Activating one goes to its place. */
#include "app/gui/waveform/panes.h"
#include "app/gui/widgets/wording.h"

#define MAX_ROWS 100

struct _InkFindingList {
    InkView parent;
    GtkListBox *list;
};

G_DEFINE_FINAL_TYPE(InkFindingList, ink_finding_list, ink_view_get_type())

static void go_to(InkFindingList *self, GtkListBoxRow *row)
{
    InkDocument *document = ink_view_document(self);
    const InkFinding *finding =
        ink_document_findings(document)->pdata[gtk_list_box_row_get_index(row)];
    InkPlace place = finding->place;

    ink_document_select_band(document, finding->band);

    InkCell cell = ink_document_cell(document);
    if (place.lut >= 0)
        cell.lut = (guint)place.lut;
    if (place.group >= 0)
        cell = (InkCell){cell.lut, (guint)place.group,
                         place.phase >= 0 ? INK_FIELD_FRAMES
                         : place.lut < 0  ? INK_FIELD_RATE
                                          : INK_FIELD_PASSES,
                         (guint)MAX(place.phase, 0)};
    ink_document_select_cell(document, cell);
}

static void on_balance(InkFindingList *self, GtkWidget *button)
{
    go_to(self, GTK_LIST_BOX_ROW(gtk_widget_get_ancestor(button, GTK_TYPE_LIST_BOX_ROW)));
    gtk_widget_activate_action(GTK_WIDGET(self), "win.balance", NULL);
}

static GtkListBoxRow *add_row(InkFindingList *self)
{
    GtkGrid *grid =
        g_object_new(GTK_TYPE_GRID, "column-spacing", 8, "margin-start", 6, "margin-end", 6, NULL);
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", grid, NULL);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "label", "Balance", "valign", GTK_ALIGN_CENTER, NULL);

    gtk_grid_attach(grid, gtk_image_new(), 0, 0, 1, 2);
    for (int line = 0; line < 2; line++) {
        GtkWidget *label = ink_label_new(NULL, line == 0 ? "small" : "subtitle");
        g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", TRUE, NULL);
        gtk_grid_attach(grid, label, 1, line, 1, 1);
    }
    gtk_grid_attach(grid, button, 2, 0, 1, 2);
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_balance), self);
    gtk_list_box_append(self->list, GTK_WIDGET(row));
    return row;
}

static void show_finding(GtkListBoxRow *row, const InkFinding *finding, const InkProject *project)
{
    GtkGrid *grid = GTK_GRID(gtk_list_box_row_get_child(row));
    g_autofree char *place = ink_finding_place_text(finding, project);
    g_autofree char *text = g_strdup_printf("%s: %s", place, finding->message);
    g_autofree char *advice =
        g_strdup_printf("%s [%s]", ink_check_advice(finding->check), ink_check_id(finding->check));
    g_autofree char *spoken = g_strdup_printf("%s: %s", ink_severity_name(finding->severity), text);

    ink_severity_icon_set(gtk_grid_get_child_at(grid, 0, 0), finding->severity);
    ink_label_update(gtk_grid_get_child_at(grid, 1, 0), text);
    ink_label_say(gtk_grid_get_child_at(grid, 1, 1), advice);
    gtk_widget_set_visible(gtk_grid_get_child_at(grid, 2, 0),
                           finding->check == INK_CHECK_DC_BALANCE);
    ink_set_accessible_name(row, spoken);
}

static void show_project(InkView *view)
{
    InkFindingList *self = INK_FINDING_LIST(view);
    InkDocument *document = ink_view_document(self);
    const GPtrArray *findings = ink_document_findings(document);
    int count = (int)MIN(findings->len, MAX_ROWS);

    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, count));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    for (int i = 0; i < count; i++) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, i);
        show_finding(row ? row : add_row(self), findings->pdata[i], ink_document_project(document));
    }
}

/* Marks the findings that are about the selection. */
static void show_selection(InkView *view)
{
    InkDocument *document = ink_view_document(view);
    const GPtrArray *findings = ink_document_findings(document);
    InkCell cell = ink_document_cell(document);

    for (guint i = 0; i < MIN(findings->len, MAX_ROWS); i++) {
        const InkFinding *finding = findings->pdata[i];
        InkPlace place = finding->place;
        ink_set_css_class(
            gtk_list_box_get_row_at_index(INK_FINDING_LIST(view)->list, (int)i), "concerned",
            finding->band == ink_document_band(document) && (place.lut >= 0 || place.group >= 0) &&
                (place.lut < 0 || place.lut == (int)cell.lut) &&
                (place.group < 0 || place.group == (int)cell.group));
    }
}

static void ink_finding_list_class_init(InkFindingListClass *class)
{
    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
}

static void ink_finding_list_init(InkFindingList *self)
{
    GtkWidget *none = gtk_label_new("No findings");

    gtk_widget_add_css_class(none, "dim-label");
    self->list = ink_list_pane_new(self, "Findings");
    gtk_list_box_set_placeholder(self->list, none);
    g_signal_connect_swapped(self->list, "row-activated", G_CALLBACK(go_to), self);
}
