/* The controls for the selected cell, over the table, as a spreadsheet has. */
#include "app/gui/waveform/panes.h"

struct _InkCellBar {
    InkView parent;
    GtkDropDown *lut;
    GtkDropDown *level;
    GtkSpinButton *value;
    GtkInscription *limit;
    GtkToggleButton *all_luts;
    GtkToggleButton *linked;
    GtkToggleButton *all_bands;
    guint luts[INK_MAX_LUTS]; /* by their place in the list */
};

G_DEFINE_FINAL_TYPE(InkCellBar, ink_cell_bar, ink_view_get_type())

static void show_luts(InkCellBar *self, const InkAnalysis *analysis, guint selected)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint count = 0;
    guint place = 0;

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        if (analysis->luts[lut].spec->role == INK_ROLE_IDLE)
            continue;
        place = lut == selected ? count : place;
        self->luts[count++] = lut;
        g_strv_builder_add(builder, analysis->luts[lut].spec->name);
    }

    g_auto(GStrv) names = g_strv_builder_end(builder);
    ink_drop_down_fill(self->lut, (const char *const *)names, place);
}

static void show_selection(InkView *view)
{
    InkCellBar *self = INK_CELL_BAR(view);
    InkDocument *document = ink_view_document(self);
    const InkAnalysis *analysis = ink_document_analysis(document);
    InkCell cell = ink_document_cell(document);
    const InkLutFigures *lut = &analysis->luts[cell.lut];
    const InkGroup *group = &lut->groups[cell.group].group;
    InkBits bits = ink_chip_locate(analysis->chip, cell);
    const char *levels[INK_MAX_LEVELS + 1] = {NULL};
    InkBounds bounds = ink_document_bounds(document);
    g_autofree char *limit = ink_bounds_count(&bounds) > 1
                                 ? g_strdup_printf("%s, among %u cells", ink_field_name(cell.field),
                                                   ink_bounds_count(&bounds))
                                 : g_strdup_printf("%s, %u to %u", ink_field_name(cell.field),
                                                   bits.bias, ink_bits_max(bits));

    show_luts(self, analysis, cell.lut);
    for (guint level = 0; level < lut->spec->n_levels; level++)
        levels[level] = lut->spec->levels[level].name;
    ink_drop_down_fill(self->level, levels,
                       cell.field == INK_FIELD_FRAMES ? group->value[INK_FIELD_LEVEL][cell.index]
                                                      : 0);
    gtk_widget_set_sensitive(GTK_WIDGET(self->level), cell.field == INK_FIELD_FRAMES);
    gtk_spin_button_set_range(self->value, bits.bias, ink_bits_max(bits));
    gtk_spin_button_set_value(self->value, group->value[cell.field][cell.index]);
    gtk_inscription_set_text(self->limit, limit);
    gtk_widget_set_visible(GTK_WIDGET(self->linked), !analysis->chip->shared_timing);
    gtk_toggle_button_set_active(self->all_luts, ink_document_editing(document).all_luts);
    gtk_toggle_button_set_active(self->linked, ink_document_editing(document).linked);
    gtk_toggle_button_set_active(self->all_bands, ink_document_editing(document).all_bands);
}

static void on_lut(InkCellBar *self)
{
    if (ink_view_is_updating(self))
        return;

    InkCell cell = ink_document_cell(ink_view_document(self));
    cell.lut = self->luts[gtk_drop_down_get_selected(self->lut)];
    ink_document_select_cell(ink_view_document(self), cell);
}

static void fill(InkCellBar *self, const char *text)
{
    ink_document_edit_selection(ink_view_document(self), INK_SELECTION_FILL, 0, text, NULL);
}

static void on_level(InkCellBar *self)
{
    if (!ink_view_is_updating(self))
        fill(self, gtk_string_object_get_string(gtk_drop_down_get_selected_item(self->level)));
}

static void on_value(InkCellBar *self)
{
    if (!ink_view_is_updating(self))
        fill(self, ink_text_number(gtk_spin_button_get_value_as_int(self->value), 0).text);
}

static void on_toggled(InkCellBar *self)
{
    if (ink_view_is_updating(self))
        return;

    InkEditing editing = ink_document_editing(ink_view_document(self));
    editing.all_luts = gtk_toggle_button_get_active(self->all_luts);
    editing.linked = gtk_toggle_button_get_active(self->linked);
    editing.all_bands = gtk_toggle_button_get_active(self->all_bands);
    ink_document_set_editing(ink_view_document(self), editing);
}

static void ink_cell_bar_class_init(InkCellBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_selection = show_selection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/cell-bar"));
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, lut);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, level);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, value);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, limit);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, all_luts);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, linked);
    gtk_widget_class_bind_template_child(widget_class, InkCellBar, all_bands);
    gtk_widget_class_bind_template_callback(widget_class, on_lut);
    gtk_widget_class_bind_template_callback(widget_class, on_level);
    gtk_widget_class_bind_template_callback(widget_class, on_value);
    gtk_widget_class_bind_template_callback(widget_class, on_toggled);
}

static void ink_cell_bar_init(InkCellBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
