/* The table of groups. It has widgets only for the rows in view, and scrolls by changing their
 * text. So the headings stay, and all the LUTs cost no more than one. */
#include "app/gui/waveform/panes.h"
#include "app/gui/waveform/table-keys.h"

#define FEWEST_ROWS 3
#define ROWS_A_NOTCH 2

typedef struct {
    GtkWidget *number;
    GtkWidget *cells[INK_MAX_COLUMNS];
    GtkWidget *time;
} Row;

struct _InkGroupTable {
    InkView parent;
    GtkScrolledWindow *scroller;
    GtkGrid *grid;
    GtkAdjustment *top; /* the first row in view */
    GtkPopover *menu;

    const InkChip *chip; /* that the grid was built for */
    InkTableModel model;
    Row rows[INK_MAX_TABLE_ROWS];
    guint n_built;
    guint n_fit;
    guint refit;        /* an idle source */
    GtkWidget *focused; /* the one cell that takes the focus */
    int typed;
    gboolean is_scrolling_itself;
    gboolean drags_rows;
    gboolean shows_all_luts;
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

static void build_headings(InkGroupTable *self, const InkChip *chip)
{
    const InkColumns *columns = &self->model.columns;

    self->chip = chip;
    self->n_built = 0;
    self->focused = NULL;
    ink_remove_children(self->grid);
    add_text(self, 0, 0, "Group", 9, "subtitle");
    add_text(self, columns->count + 1, 0, "Time", 8, "subtitle");
    for (guint i = 0; i < columns->count; i++) {
        InkField field = columns->at[i].field;
        add_text(self, i + 1, 0, ink_table_title(columns->at[i]).text,
                 field == INK_FIELD_FRAMES || field == INK_FIELD_RATE ? 10
                 : field == INK_FIELD_GATES_ON                        ? 8
                                                                      : 6,
                 "subtitle");
    }
}

static void build_rows(InkGroupTable *self, guint count)
{
    for (; self->n_built > count; self->n_built--) {
        for (guint i = 0; i < self->model.columns.count; i++)
            self->focused =
                self->focused == self->rows[self->n_built - 1].cells[i] ? NULL : self->focused;
        gtk_grid_remove_row(self->grid, (int)self->n_built);
    }
    for (; self->n_built < count; self->n_built++) {
        Row *row = &self->rows[self->n_built];
        row->number = add_text(self, 0, self->n_built + 1, "", 1, "subtitle");
        for (guint i = 0; i < self->model.columns.count; i++)
            row->cells[i] = add_text(self, i + 1, self->n_built + 1, "", 1, "cell");
        row->time =
            add_text(self, self->model.columns.count + 1, self->n_built + 1, "", 1, "subtitle");
    }
}

/* Whether it differs from the last under that key, which it then replaces. Setting costs more. */
static gboolean is_new(GtkWidget *widget, const char *key, const char *value)
{
    if (g_strcmp0(g_object_get_data(G_OBJECT(widget), key), value) == 0)
        return FALSE;
    g_object_set_data_full(G_OBJECT(widget), key, g_strdup(value), g_free);
    return TRUE;
}

static gboolean differs_from_overlay(InkDocument *document, InkCell cell)
{
    const InkWaveform *own = ink_document_waveform(document);
    const InkWaveform *other = ink_document_overlay(document, NULL);
    InkCell level = {cell.lut, cell.group, INK_FIELD_LEVEL, cell.index};

    return other && ink_waveform_chip(other) == ink_waveform_chip(own) &&
           (ink_waveform_get_cell(own, cell) != ink_waveform_get_cell(other, cell) ||
            (cell.field == INK_FIELD_FRAMES &&
             ink_waveform_get_cell(own, level) != ink_waveform_get_cell(other, level)));
}

static void show_cell(InkGroupTable *self, GtkWidget *widget, InkCell cell, gboolean is_cursor,
                      gboolean is_among)
{
    InkDocument *document = ink_view_document(self);
    const InkLutFigures *lut = &ink_document_analysis(document)->luts[cell.lut];
    const InkGroupFigures *group = &lut->groups[cell.group];
    gboolean is_phase = cell.field == INK_FIELD_FRAMES;
    gboolean runs = is_phase ? group->phase_frames[cell.index] > 0 : group->frames > 0;
    gboolean differs = differs_from_overlay(document, cell);
    gboolean all = ink_document_editing(document).all_luts;
    InkText text = ink_table_text(ink_document_analysis(document), cell,
                                  is_cursor ? self->typed : INK_NOT_TYPING);
    const char *state = !is_cursor ? "other" : self->typed >= 0 ? "typing" : "selected";
    char level[16] = "plain";
    char name[sizeof text.text * 3];

    if (is_phase && runs)
        g_snprintf(level, sizeof level, "level-%u",
                   lut->spec->levels[group->group.value[INK_FIELD_LEVEL][cell.index]].kind);

    const char *classes[] = {"cell",
                             level,
                             runs ? "runs" : "idle",
                             state,
                             is_among ? "among" : "apart",
                             differs ? "changed" : NULL,
                             NULL};
    g_autofree char *style = g_strjoinv(" ", (char **)classes);
    if (is_new(widget, "style", style))
        gtk_widget_set_css_classes(widget, classes);
    g_snprintf(name, sizeof name, "%s%sGroup %u, %s: %s%s", all ? lut->spec->name : "",
               all ? ", " : "", cell.group + 1,
               ink_table_title((InkColumn){cell.field, cell.index}).text, text.text,
               differs ? ", changed" : "");
    if (is_new(widget, "spoken", name)) {
        gtk_inscription_set_text(GTK_INSCRIPTION(widget), text.text);
        ink_set_accessible_name(widget, name);
    }
}

static void show_row(InkGroupTable *self, const Row *row, int index, const InkBounds *bounds)
{
    InkDocument *document = ink_view_document(self);
    InkCell at = ink_table_cell(&self->model, index, 0);
    const InkLutFigures *lut = &ink_document_analysis(document)->luts[at.lut];
    const InkGroupFigures *group = &lut->groups[at.group];
    gboolean all = ink_document_editing(document).all_luts;
    gboolean muted = group->frames > 0 && (ink_document_editing(document).muted >> at.group & 1);
    gboolean several = ink_bounds_count(bounds) > 1;
    g_autofree char *number =
        g_strdup_printf("%s%s%u", all ? lut->spec->name : "", all ? " " : "", at.group + 1);

    gtk_inscription_set_text(GTK_INSCRIPTION(row->number), number);
    ink_set_css_class(row->number, "chosen", all && at.group == 0);
    gtk_inscription_set_text(GTK_INSCRIPTION(row->time),
                             muted               ? "muted"
                             : group->frames > 0 ? ink_text_duration(group->duration_ms).text
                                                 : "");
    ink_set_css_class(row->time, "warning", muted);
    for (int column = 0; column < (int)self->model.columns.count; column++)
        show_cell(self, row->cells[column], ink_table_cell(&self->model, index, column),
                  index == self->model.cursor_row && column == self->model.cursor_column,
                  several && ink_bounds_hold(bounds, at.lut, at.group, (guint)column));
}

static void scroll_sideways_to(InkGroupTable *self, GtkWidget *cell)
{
    graphene_rect_t box;

    if (gtk_widget_get_width(cell) > 0 &&
        gtk_widget_compute_bounds(cell, GTK_WIDGET(self->grid), &box))
        gtk_adjustment_clamp_page(gtk_scrolled_window_get_hadjustment(self->scroller),
                                  box.origin.x - box.size.width, box.origin.x + 2 * box.size.width);
}

static void show_cells(InkGroupTable *self, gboolean follows_cursor)
{
    InkDocument *document = ink_view_document(self);
    InkBounds bounds = ink_document_bounds(document);
    GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(GTK_WIDGET(self)));
    gboolean wants_focus = !focus || gtk_widget_is_ancestor(focus, GTK_WIDGET(self->grid));

    self->model = ink_table_model(document);
    if (self->chip != ink_document_analysis(document)->chip)
        build_headings(self, ink_document_analysis(document)->chip);
    build_rows(self, MIN(self->n_fit, self->model.n_rows));

    int count = (int)self->n_built;
    int cursor = self->model.cursor_row;
    int top =
        CLAMP((int)lround(gtk_adjustment_get_value(self->top)), 0, (int)self->model.n_rows - count);
    /* The LUT that was shown alone stays at the top. */
    if (!self->shows_all_luts && ink_document_editing(document).all_luts)
        top = MIN(cursor - (int)ink_document_cell(document).group, (int)self->model.n_rows - count);
    self->shows_all_luts = ink_document_editing(document).all_luts;
    top = follows_cursor ? CLAMP(top, cursor - count + 1, cursor) : top;
    self->is_scrolling_itself = TRUE;
    gtk_adjustment_configure(self->top, follows_cursor ? top : gtk_adjustment_get_value(self->top),
                             0, self->model.n_rows, 1, count, count);
    self->is_scrolling_itself = FALSE;
    for (int i = 0; i < count; i++)
        show_row(self, &self->rows[i], top + i, &bounds);

    GtkWidget *nearest =
        self->rows[CLAMP(cursor - top, 0, count - 1)].cells[self->model.cursor_column];
    gtk_widget_set_focusable(nearest, TRUE);
    if (wants_focus)
        gtk_widget_grab_focus(nearest);
    if (self->focused && self->focused != nearest)
        gtk_widget_set_focusable(self->focused, FALSE);
    self->focused = nearest;
    if (follows_cursor)
        scroll_sideways_to(self, nearest);
}

static void show_selection(InkView *view)
{
    INK_GROUP_TABLE(view)->typed = INK_NOT_TYPING;
    show_cells(INK_GROUP_TABLE(view), TRUE);
}

static void on_scrolled(InkGroupTable *self)
{
    if (!self->is_scrolling_itself && !ink_view_is_updating(self))
        show_cells(self, FALSE);
}

static gboolean on_wheel(InkGroupTable *self, double dx, double dy, GtkEventController *controller)
{
    if (fabs(dx) > fabs(dy) ||
        (gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK))
        return FALSE;
    gtk_adjustment_set_value(self->top,
                             gtk_adjustment_get_value(self->top) + CLAMP(dy, -1, 1) * ROWS_A_NOTCH);
    return TRUE;
}

static gboolean refit(gpointer data)
{
    InkGroupTable *self = data;
    int height = 0;

    self->refit = 0;
    if (!self->focused || !gtk_widget_get_mapped(data))
        return G_SOURCE_REMOVE;
    gtk_widget_measure(self->focused, GTK_ORIENTATION_VERTICAL, -1, &height, NULL, NULL, NULL);

    int above = gtk_widget_get_height(gtk_grid_get_child_at(self->grid, 0, 0));
    guint count = (guint)MAX(
        FEWEST_ROWS, (gtk_widget_get_height(GTK_WIDGET(self->scroller)) - above) / (height + 1));
    if (count != self->n_fit) {
        self->n_fit = count;
        show_cells(self, TRUE);
    }
    return G_SOURCE_REMOVE;
}

/* This comes during layout, when no widget may be added. */
static void on_resized(InkGroupTable *self)
{
    if (self->refit == 0)
        self->refit = g_idle_add(refit, self);
}

static void enter_typed(InkGroupTable *self)
{
    if (!ink_view_is_updating(self) && ink_table_enter(ink_view_document(self), &self->typed))
        show_cells(self, TRUE);
}

static void pop_up(InkGroupTable *self, double x, double y)
{
    ink_popover_at(self->menu, GTK_WIDGET(self->grid), x, y);
}

static gboolean on_key(InkGroupTable *self, guint key, guint code G_GNUC_UNUSED,
                       GdkModifierType modifiers)
{
    int typed = self->typed;
    graphene_rect_t box;

    if (gtk_widget_get_visible(GTK_WIDGET(self->menu)))
        return FALSE;
    if (key == GDK_KEY_Menu &&
        gtk_widget_compute_bounds(self->focused, GTK_WIDGET(self->grid), &box)) {
        pop_up(self, box.origin.x, box.origin.y + box.size.height);
        return TRUE;
    }

    gboolean handled = ink_table_press(ink_view_document(self), &self->typed, key, modifiers);
    if (typed != self->typed)
        show_cells(self, TRUE);
    return handled;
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

/* The heading is row -1 of those in view, and the groups' numbers are column -1. */
static void locate(InkGroupTable *self, double x, double y, int *row, int *column)
{
    graphene_rect_t box;

    *row = *column = -1;
    while (*row < (int)self->n_built &&
           gtk_widget_compute_bounds(gtk_grid_get_child_at(self->grid, 0, *row + 1),
                                     GTK_WIDGET(self->grid), &box) &&
           y > box.origin.y + box.size.height)
        (*row)++;
    while (*column < (int)self->model.columns.count &&
           gtk_widget_compute_bounds(gtk_grid_get_child_at(self->grid, *column + 1, 0),
                                     GTK_WIDGET(self->grid), &box) &&
           x > box.origin.x + box.size.width)
        (*column)++;
}

static void select_in_view(InkGroupTable *self, int row, int column, gboolean extends)
{
    ink_table_select(ink_view_document(self), &self->model,
                     (int)lround(gtk_adjustment_get_value(self->top)) + row,
                     self->drags_rows ? 0 : column, extends);
}

static void on_drag_begin(InkGroupTable *self, double x, double y, GtkGestureSingle *gesture)
{
    InkBounds bounds = ink_document_bounds(ink_view_document(self));
    gboolean wants_menu = gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_SECONDARY;
    int row = 0;
    int column = 0;

    enter_typed(self);
    locate(self, x, y, &row, &column);
    self->drags_rows = column < 0;

    InkCell cell = ink_table_cell(&self->model,
                                  (int)lround(gtk_adjustment_get_value(self->top)) + row, column);
    if (!wants_menu || !ink_bounds_hold(&bounds, cell.lut, cell.group, (guint)MAX(column, 0))) {
        select_in_view(
            self, row, column,
            (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture)) &
             GDK_SHIFT_MASK) != 0);
        ink_table_widen(ink_view_document(self), column < 0, row < 0);
    }
    gtk_widget_grab_focus(self->focused);
    if (wants_menu || row < 0)
        gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_DENIED);
    if (wants_menu)
        pop_up(self, x, y);
}

static void on_drag_update(InkGroupTable *self, double dx, double dy, GtkGestureDrag *gesture)
{
    double x = 0;
    double y = 0;
    int row = 0;
    int column = 0;

    if (!gtk_gesture_drag_get_start_point(gesture, &x, &y))
        return;
    locate(self, x + dx, y + dy, &row, &column);
    select_in_view(self, row, column, TRUE);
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
    on_resized(INK_GROUP_TABLE(widget));
}

static void ink_group_table_root(GtkWidget *widget)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    GTK_WIDGET_CLASS(ink_group_table_parent_class)->root(widget);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_object(keys, "key-pressed", G_CALLBACK(on_any_key), widget, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(gtk_widget_get_root(widget)), keys);
}

static void ink_group_table_finalize(GObject *object)
{
    g_clear_handle_id(&INK_GROUP_TABLE(object)->refit, g_source_remove);
    G_OBJECT_CLASS(ink_group_table_parent_class)->finalize(object);
}

static void ink_group_table_class_init(InkGroupTableClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_group_table_finalize;
    widget_class->map = ink_group_table_map;
    widget_class->root = ink_group_table_root;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/group-table"));
    gtk_widget_class_bind_template_child(widget_class, InkGroupTable, scroller);
    gtk_widget_class_bind_template_child(widget_class, InkGroupTable, grid);
    gtk_widget_class_bind_template_child(widget_class, InkGroupTable, top);
    gtk_widget_class_bind_template_child(widget_class, InkGroupTable, menu);
    gtk_widget_class_bind_template_callback(widget_class, on_key);
    gtk_widget_class_bind_template_callback(widget_class, on_wheel);
    gtk_widget_class_bind_template_callback(widget_class, on_scrolled);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_leave);
}

static void ink_group_table_init(InkGroupTable *self)
{
    self->typed = INK_NOT_TYPING;
    self->n_fit = FEWEST_ROWS;
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_object(gtk_scrolled_window_get_vadjustment(self->scroller), "changed",
                            G_CALLBACK(on_resized), self, G_CONNECT_SWAPPED);
}
