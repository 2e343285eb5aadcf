/* How the band differs from the waveform that it is being compared with. A row for each group that
 * differs goes to its first changed cell. */
#include "app/gui/waveform/panes.h"
#include "core/edit/diff.h"

struct _InkChanges {
    InkView parent;
    GtkListBox *list;
    int n_shown;
};

G_DEFINE_FINAL_TYPE(InkChanges, ink_changes, ink_view_get_type())

static GtkListBoxRow *add_row(InkChanges *self)
{
    GtkBox *box =
        g_object_new(GTK_TYPE_BOX, "spacing", 8, "margin-start", 6, "margin-end", 6, NULL);
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    GtkWidget *link = ink_label_new(NULL, "small");
    GtkWidget *text = ink_label_new(NULL, "small");

    g_object_set(link, "width-chars", 8, "yalign", 0.0, NULL);
    g_object_set(text, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", TRUE, NULL);
    gtk_box_append(box, link);
    gtk_box_append(box, text);
    gtk_list_box_append(self->list, GTK_WIDGET(row));
    return row;
}

/* With a `heading` and no `change`, it is a heading; with neither, a plain line. */
static void show_row(InkChanges *self, const char *heading, const char *text,
                     const InkCellChange *change)
{
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, self->n_shown++);

    row = row ? row : add_row(self);

    GtkWidget *link = gtk_widget_get_first_child(gtk_list_box_row_get_child(row));
    ink_label_update(link, heading ? heading : "");
    ink_label_update(gtk_widget_get_next_sibling(link), text);
    gtk_widget_set_visible(link, heading != NULL);
    ink_set_css_class(link, "go", change != NULL);
    ink_set_css_class(link, "heading", change == NULL);
    gtk_list_box_row_set_activatable(row, change != NULL);
    g_object_set_data_full(G_OBJECT(row), "change",
                           change ? g_memdup2(change, sizeof *change) : NULL, g_free);
}

static void show_groups(InkChanges *self, const GArray *changes, gboolean shared)
{
    const InkAnalysis *analysis = ink_document_analysis(ink_view_document(self));
    const InkCellChange *last = NULL;

    for (guint i = 0; i < changes->len; i++) {
        const InkCellChange *first = &g_array_index(changes, InkCellChange, i);
        gboolean opens_lut = !last || last->cell.lut != first->cell.lut;
        if (first->is_shared != shared || (!opens_lut && last->cell.group == first->cell.group))
            continue;

        g_autofree char *group = g_strdup_printf("Group %u", first->cell.group + 1);
        g_autoptr(GString) text = g_string_new(NULL);
        for (const InkCellChange *change = first;
             change < first + (changes->len - i) && change->cell.lut == first->cell.lut &&
             change->cell.group == first->cell.group;
             change++)
            if (change->is_shared == shared)
                g_string_append_printf(text, "%s%s", text->len > 0 ? ";  " : "", change->what);
        g_string_replace(text, "->", "→", 0);
        if (opens_lut)
            show_row(self, shared ? "All LUTs" : analysis->luts[first->cell.lut].spec->name, "",
                     NULL);
        show_row(self, group, text->str, first);
        last = first;
    }
}

static void show_differences(InkChanges *self, const InkWaveform *other, const char *name)
{
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(InkCellChange));
    g_autoptr(GPtrArray) lines =
        ink_diff_by_cell(other, ink_document_waveform(ink_view_document(self)), changes);
    g_autoptr(GString) text = g_string_new(NULL);

    show_groups(self, changes, TRUE);
    show_groups(self, changes, FALSE);
    g_string_printf(text, "From \"%s\" to this band:%s", name,
                    lines->len == 0 ? " no difference" : "");
    for (guint i = 0; i < lines->len; i++)
        g_string_append_printf(text, "\n%s", (const char *)lines->pdata[i]);
    g_string_replace(text, "\n=> ", "\n", 0);
    g_string_replace(text, " -> ", " → ", 0);
    show_row(self, NULL, text->str, NULL);
}

static void show_project(InkView *view)
{
    InkChanges *self = INK_CHANGES(view);
    const char *name = NULL;
    const InkWaveform *other = ink_document_overlay(ink_view_document(self), &name);

    self->n_shown = 0;
    if (other)
        show_differences(self, other, name);
    else
        show_row(self, NULL,
                 "Choose Compare in the main menu to see how this band differs from another band "
                 "or a file.",
                 NULL);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, self->n_shown));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
}

static void go_to(InkChanges *self, GObject *row)
{
    const InkCellChange *change = g_object_get_data(row, "change");
    InkCell cell = change->cell;

    if (change->is_shared)
        cell.lut = ink_document_cell(ink_view_document(self)).lut;
    if (cell.field == INK_FIELD_LEVEL || cell.field == INK_FIELD_SPARE)
        cell.field = INK_FIELD_FRAMES;
    ink_document_select_cell(ink_view_document(self), cell);
}

static void ink_changes_class_init(InkChangesClass *class)
{
    INK_VIEW_CLASS(class)->show_project = show_project;
}

static void ink_changes_init(InkChanges *self)
{
    self->list = ink_list_pane_new(self, "Changes");
    g_signal_connect_swapped(self->list, "row-activated", G_CALLBACK(go_to), self);
}
