/* The selected LUT as a table, a row a group, edited from the keyboard as a spreadsheet is. */
#include "app/gui/waveform/panes.h"

#define MAX_COLUMNS (INK_MAX_PHASES + 2 * INK_MAX_PAIRS + 2)
#define NOT_TYPING (-1)

typedef struct {
    InkField field;
    guint index;
} Column;

struct _InkGroupTable {
    InkView parent;
    GtkGrid *grid;
    const InkChip *chip; /* that the grid was built for */
    guint n_rows;
    guint n_columns;
    Column columns[MAX_COLUMNS];
    GtkWidget *numbers[INK_MAX_GROUPS];
    GtkWidget *cells[INK_MAX_GROUPS][MAX_COLUMNS];
    GtkWidget *times[INK_MAX_GROUPS];
    int typed; /* a number that is not yet entered */
};

G_DEFINE_FINAL_TYPE(InkGroupTable, ink_group_table, ink_view_get_type())

/* An inscription's size does not depend on its text, so an edit lays nothing out again. */
static GtkWidget *add_text(InkGroupTable *self, guint column, guint row, const char *text,
                           guint chars, const char *css_class)
{
    GtkWidget *widget = g_object_new(GTK_TYPE_INSCRIPTION, "text", text, "min-chars", chars,
                                     "xalign", 0.5, "hexpand", TRUE, NULL);

    gtk_widget_add_css_class(widget, css_class);
    gtk_grid_attach(self->grid, widget, (int)column, (int)row, 1, 1);
    return widget;
}

static InkText column_title(Column column)
{
    InkText title;

    if (column.field == INK_FIELD_FRAMES)
        g_snprintf(title.text, sizeof title.text, "Phase %u", column.index + 1);
    else if (column.field == INK_FIELD_PAIR_PASSES || column.field == INK_FIELD_GATES_ON)
        g_snprintf(title.text, sizeof title.text, "%s %u+%u",
                   column.field == INK_FIELD_GATES_ON ? "XON" : "×", 2 * column.index + 1,
                   2 * column.index + 2);
    else
        g_strlcpy(title.text, column.field == INK_FIELD_RATE ? "Rate" : "Passes",
                  sizeof title.text);
    return title;
}

static void build(InkGroupTable *self, const InkChip *chip, guint n_rows)
{
    static const InkField after_phases[] = {INK_FIELD_PASSES, INK_FIELD_RATE, INK_FIELD_GATES_ON};

    self->chip = chip;
    self->n_rows = n_rows;
    self->n_columns = 0;
    for (guint phase = 0; phase < chip->n_phases; phase++) {
        self->columns[self->n_columns++] = (Column){INK_FIELD_FRAMES, phase};
        if (phase % 2 == 1 && ink_chip_field_count(chip, 0, INK_FIELD_PAIR_PASSES) > 0)
            self->columns[self->n_columns++] = (Column){INK_FIELD_PAIR_PASSES, phase / 2};
    }
    for (guint i = 0; i < G_N_ELEMENTS(after_phases); i++)
        for (guint index = 0; index < ink_chip_field_count(chip, 0, after_phases[i]); index++)
            self->columns[self->n_columns++] = (Column){after_phases[i], index};

    ink_remove_children(self->grid);
    add_text(self, 0, 0, "Group", 5, "subtitle");
    add_text(self, self->n_columns + 1, 0, "Time", 8, "subtitle");
    for (guint column = 0; column < self->n_columns; column++) {
        InkField field = self->columns[column].field;
        guint chars = field == INK_FIELD_FRAMES || field == INK_FIELD_RATE ? 10 : 6;
        add_text(self, column + 1, 0, column_title(self->columns[column]).text, chars, "subtitle");
        for (guint row = 0; row < n_rows; row++)
            self->cells[row][column] = add_text(self, column + 1, row + 1, "", chars, "cell");
    }
    for (guint row = 0; row < n_rows; row++) {
        self->numbers[row] = add_text(self, 0, row + 1, "", 5, "subtitle");
        self->times[row] = add_text(self, self->n_columns + 1, row + 1, "", 8, "subtitle");
    }
}

static InkText cell_text(const InkLutFigures *lut, guint row, Column column, int typed)
{
    const InkGroupFigures *group = &lut->groups[row];
    guint value = typed >= 0 ? (guint)typed : group->group.value[column.field][column.index];
    guint level = group->group.value[INK_FIELD_LEVEL][column.index];
    InkText text;

    if (column.field == INK_FIELD_FRAMES &&
        (value > 0 || typed >= 0 || (level != 0 && lut->spec->role != INK_ROLE_GATES)))
        g_snprintf(text.text, sizeof text.text, "%s %u", lut->spec->levels[level].name, value);
    else if (column.field == INK_FIELD_RATE && typed < 0)
        g_snprintf(text.text, sizeof text.text, "%u: %s%s Hz", value,
                   group->rate.certainty == INK_INFERRED ? "~" : "",
                   isnan(group->rate.hz) ? "?" : ink_text_number(group->rate.hz, 1).text);
    else if (value == 0 && typed < 0 &&
             (column.field == INK_FIELD_FRAMES || column.field == INK_FIELD_GATES_ON))
        g_strlcpy(text.text, "·", sizeof text.text);
    else
        g_snprintf(text.text, sizeof text.text, "%u", value);
    return text;
}

static void show_cell(InkGroupTable *self, const InkLutFigures *lut, guint row, guint column,
                      gboolean is_selected)
{
    GtkWidget *widget = self->cells[row][column];
    const InkGroupFigures *group = &lut->groups[row];
    Column what = self->columns[column];
    gboolean is_phase = what.field == INK_FIELD_FRAMES;
    gboolean runs = is_phase ? group->phase_frames[what.index] > 0 : group->frames > 0;
    InkText text = cell_text(lut, row, what, is_selected ? self->typed : NOT_TYPING);
    char level[16] = "plain";

    if (is_phase && runs)
        g_snprintf(level, sizeof level, "level-%u",
                   lut->spec->levels[group->group.value[INK_FIELD_LEVEL][what.index]].kind);

    const char *classes[] = {"cell", level, runs ? "runs" : "idle",
                             !is_selected       ? NULL
                             : self->typed >= 0 ? "typing"
                                                : "selected",
                             NULL};
    g_autofree char *style = g_strjoinv(" ", (char **)classes);
    if (g_strcmp0(g_object_get_data(G_OBJECT(widget), "style"), style) != 0) {
        gtk_widget_set_css_classes(widget, classes);
        g_object_set_data_full(G_OBJECT(widget), "style", g_steal_pointer(&style), g_free);
    }
    if (g_strcmp0(gtk_inscription_get_text(GTK_INSCRIPTION(widget)), text.text) != 0) {
        g_autofree char *name =
            g_strdup_printf("Group %u, %s: %s", row + 1, column_title(what).text, text.text);
        gtk_inscription_set_text(GTK_INSCRIPTION(widget), text.text);
        ink_set_accessible_name(widget, name);
    }
    gtk_widget_set_focusable(widget, is_selected);
}

static guint selected_column(InkGroupTable *self)
{
    InkCell cell = ink_document_cell(ink_view_document(self));

    for (guint column = 0; column < self->n_columns; column++)
        if (self->columns[column].field == cell.field && self->columns[column].index == cell.index)
            return column;
    return 0;
}

static void scroll_to(InkGroupTable *self, GtkWidget *cell)
{
    GtkScrolledWindow *scroller = GTK_SCROLLED_WINDOW(adw_bin_get_child(ADW_BIN(self)));
    graphene_rect_t box;

    if (gtk_widget_get_width(cell) == 0 ||
        !gtk_widget_compute_bounds(cell, GTK_WIDGET(self->grid), &box))
        return;
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(scroller),
                              box.origin.y - box.size.height, box.origin.y + 1.5 * box.size.height);
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_hadjustment(scroller),
                              box.origin.x - box.size.width, box.origin.x + 2 * box.size.width);
}

static void show_cells(InkGroupTable *self)
{
    InkDocument *document = ink_view_document(self);
    const InkAnalysis *analysis = ink_document_analysis(document);
    InkCell cell = ink_document_cell(document);
    const InkLutFigures *lut = &analysis->luts[cell.lut];
    GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(GTK_WIDGET(self)));
    gboolean wants_focus = !focus || gtk_widget_is_ancestor(focus, GTK_WIDGET(self));

    if (self->chip != analysis->chip || self->n_rows != lut->spec->n_run_groups)
        build(self, analysis->chip, lut->spec->n_run_groups);

    guint selected = selected_column(self);
    for (guint row = 0; row < self->n_rows; row++) {
        gboolean muted =
            lut->groups[row].frames > 0 && (ink_document_editing(document).muted >> row & 1);
        gtk_inscription_set_text(GTK_INSCRIPTION(self->numbers[row]),
                                 ink_text_number(row + 1, 0).text);
        gtk_inscription_set_text(GTK_INSCRIPTION(self->times[row]),
                                 muted ? "muted"
                                 : lut->groups[row].frames > 0
                                     ? ink_text_duration(lut->groups[row].duration_ms).text
                                     : "");
        ink_set_css_class(self->times[row], "warning", muted);
        for (guint column = 0; column < self->n_columns; column++)
            show_cell(self, lut, row, column, row == cell.group && column == selected);
    }
    if (wants_focus)
        gtk_widget_grab_focus(self->cells[cell.group][selected]);
    scroll_to(self, self->cells[cell.group][selected]);
}

static void show_selection(InkView *view)
{
    INK_GROUP_TABLE(view)->typed = NOT_TYPING;
    show_cells(INK_GROUP_TABLE(view));
}

static void set(InkGroupTable *self, InkCell cell, int value)
{
    if (value >= 0)
        ink_document_edit(ink_view_document(self),
                          (InkEdit){.kind = INK_EDIT_CELL, .cell = cell, .value = (guint)value});
}

/* Returns whether there was anything to enter. */
static gboolean enter_typed(InkGroupTable *self)
{
    int typed = self->typed;

    if (typed < 0 || ink_view_is_updating(self))
        return FALSE;
    self->typed = NOT_TYPING;
    set(self, ink_document_cell(ink_view_document(self)), typed);
    show_cells(self);
    return TRUE;
}

static void select_at(InkGroupTable *self, int row, int column)
{
    InkCell cell = ink_document_cell(ink_view_document(self));
    Column what = self->columns[CLAMP(column, 0, (int)self->n_columns - 1)];

    ink_document_select_cell(ink_view_document(self),
                             (InkCell){cell.lut, (guint)MAX(row, 0), what.field, what.index});
}

static void type_digit(InkGroupTable *self, InkCell cell, int digit)
{
    InkBits bits = ink_chip_locate(self->chip, cell);
    int typed = MAX(self->typed, 0) * 10 + digit;

    if (typed <= (int)ink_bits_max(bits)) {
        self->typed = typed;
    } else {
        /* Its first digits alone would be a number that nobody meant. */
        self->typed = NOT_TYPING;
        ink_document_say(ink_view_document(self), "%s must be %u to %u on the %s",
                         ink_field_name(cell.field), bits.bias, ink_bits_max(bits),
                         self->chip->name);
    }
    show_cells(self);
}

static gboolean set_level_by_key(InkGroupTable *self, InkCell cell, guint key)
{
    static const char keys[INK_N_LEVEL_KINDS] = {[INK_LEVEL_GROUND] = 'g',
                                                 [INK_LEVEL_HIGH] = 'h',
                                                 [INK_LEVEL_LOW] = 'l',
                                                 [INK_LEVEL_WEAK_HIGH] = 'r',
                                                 [INK_LEVEL_FLOATING] = 'f'};
    const InkWaveform *waveform = ink_document_waveform(ink_view_document(self));
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[cell.lut];
    const char *kind = key > 0 && key < 0x80 ? memchr(keys, (int)key, sizeof keys) : NULL;

    if (cell.field != INK_FIELD_FRAMES || (!kind && key != GDK_KEY_space))
        return FALSE;
    cell.field = INK_FIELD_LEVEL;

    guint next = (ink_waveform_get_cell(waveform, cell) + 1) % spec->n_levels;
    set(self, cell,
        kind ? ink_lut_level(spec, (InkLevelKind)(kind - keys))
        : spec->levels[next].kind == INK_LEVEL_FORBIDDEN ? 0
                                                         : (int)next);
    return TRUE;
}

static void step_lut(InkGroupTable *self, InkCell cell, guint by)
{
    const InkAnalysis *analysis = ink_document_analysis(ink_view_document(self));

    do
        cell.lut = (cell.lut + analysis->n_luts + by) % analysis->n_luts;
    while (analysis->luts[cell.lut].spec->role == INK_ROLE_IDLE);
    ink_document_select_cell(ink_view_document(self), cell);
}

static gboolean act_on_key(InkGroupTable *self, guint key, gboolean was_typing)
{
    InkCell cell = ink_document_cell(ink_view_document(self));
    int value = (int)ink_waveform_get_cell(ink_document_waveform(ink_view_document(self)), cell);
    int row = (int)cell.group;
    int column = (int)selected_column(self);

    if (key == GDK_KEY_Up || key == GDK_KEY_Down || key == GDK_KEY_Return ||
        key == GDK_KEY_KP_Enter)
        select_at(self, row + (key == GDK_KEY_Up ? -1 : 1), column);
    else if (key == GDK_KEY_Left || key == GDK_KEY_Right || (key == GDK_KEY_Tab && was_typing))
        select_at(self, row, column + (key == GDK_KEY_Left ? -1 : 1));
    else if (key == GDK_KEY_Home || key == GDK_KEY_End)
        select_at(self, row, key == GDK_KEY_Home ? 0 : MAX_COLUMNS);
    else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down)
        step_lut(self, cell, key == GDK_KEY_Page_Up ? (guint)-1 : 1);
    else if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        set(self, cell, value + 1);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        set(self, cell, value - 1);
    else if (key == GDK_KEY_Delete)
        set(self, cell, (int)ink_chip_locate(self->chip, cell).bias);
    else
        return set_level_by_key(self, cell, gdk_keyval_to_lower(key));
    return TRUE;
}

static gboolean on_key(InkGroupTable *self, guint key, guint code G_GNUC_UNUSED,
                       GdkModifierType modifiers)
{
    gunichar character = gdk_keyval_to_unicode(key);

    if (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK))
        return FALSE;
    if (character >= '0' && character <= '9') {
        type_digit(self, ink_document_cell(ink_view_document(self)), (int)(character - '0'));
        return TRUE;
    }
    if (self->typed >= 0 && (key == GDK_KEY_Escape || key == GDK_KEY_BackSpace)) {
        self->typed = key == GDK_KEY_BackSpace && self->typed >= 10 ? self->typed / 10 : NOT_TYPING;
        show_cells(self);
        return TRUE;
    }
    return key != GDK_KEY_Shift_L && key != GDK_KEY_Shift_R &&
           act_on_key(self, key, enter_typed(self));
}

/* The window's shortcuts come before the table's keys. One that uploads or saves must include a
 * number that is still being typed. */
static gboolean on_any_key(InkGroupTable *self, guint key)
{
    if ((key >= GDK_KEY_F1 && key <= GDK_KEY_F12) || key == GDK_KEY_Control_L ||
        key == GDK_KEY_Control_R)
        enter_typed(self);
    return FALSE;
}

static void on_click(InkGroupTable *self, int n_presses G_GNUC_UNUSED, double x, double y)
{
    GtkWidget *picked = gtk_widget_pick(GTK_WIDGET(self->grid), x, y, GTK_PICK_DEFAULT);
    int column = 0;
    int row = 0;

    if (!picked || gtk_widget_get_parent(picked) != GTK_WIDGET(self->grid))
        return;
    gtk_grid_query_child(self->grid, picked, &column, &row, NULL, NULL);
    enter_typed(self);
    select_at(self, row - 1, column - 1);
    gtk_widget_grab_focus(
        self->cells[ink_document_cell(ink_view_document(self)).group][selected_column(self)]);
}

static void on_leave(InkGroupTable *self)
{
    enter_typed(self);
}

/* Whoever comes to the page can type a number at once. */
static void ink_group_table_map(GtkWidget *widget)
{
    gtk_root_set_focus(gtk_widget_get_root(widget), NULL);
    GTK_WIDGET_CLASS(ink_group_table_parent_class)->map(widget);
    ink_view_update(widget);
}

static void ink_group_table_root(GtkWidget *widget)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    GTK_WIDGET_CLASS(ink_group_table_parent_class)->root(widget);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_object(keys, "key-pressed", G_CALLBACK(on_any_key), widget, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(gtk_widget_get_root(widget)), keys);
}

static void ink_group_table_class_init(InkGroupTableClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    widget_class->map = ink_group_table_map;
    widget_class->root = ink_group_table_root;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/group-table"));
    gtk_widget_class_bind_template_child(widget_class, InkGroupTable, grid);
    gtk_widget_class_bind_template_callback(widget_class, on_key);
    gtk_widget_class_bind_template_callback(widget_class, on_click);
    gtk_widget_class_bind_template_callback(widget_class, on_leave);
}

static void ink_group_table_init(InkGroupTable *self)
{
    self->typed = NOT_TYPING;
    gtk_widget_init_template(GTK_WIDGET(self));
}
