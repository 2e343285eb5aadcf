/* The plot, with its overview, cursors and menu. It passes the pointer on to plot-drag.c. */
#include "app/gui/waveform/panes.h"
#include "app/gui/waveform/plot-drag.h"
#include "app/gui/waveform/plot-readout.h"
#include "app/gui/waveform/plot-zoom.h"

#define NEAR_PIXELS 6

typedef enum { DRAG_NOTHING, DRAG_PAN, DRAG_CURSOR, DRAG_EDIT } DragKind;

typedef struct {
    DragKind kind;
    double x;
    double from_ms;
    guint cursor;
    InkGrab grab;
    guint value;
    InkWaveform *preview; /* the edit so far, which becomes one undo step at the end */
} Drag;

struct _InkPlotPane {
    InkView parent;
    GtkDrawingArea *area;
    GtkDrawingArea *overview;
    GtkAdjustment *time;
    GtkToggleButton *folded;
    GtkToggleButton *across;
    GtkToggleButton *net_drive;
    GtkToggleButton *lightness;
    GtkInscription *readout;
    GtkWidget *legend;
    GtkLabel *compared;
    GtkLabel *measure;
    GtkPopover *menu;

    GSimpleAction *cursors;
    InkTimeline *timeline;
    InkTimeline *overlay;
    int extra_lut;
    InkSelection revealed;
    double cursors_ms[2]; /* both NAN, or neither */
    double pointer_x;
    double menu_ms;
    Drag drag;
};

G_DEFINE_FINAL_TYPE(InkPlotPane, ink_plot_pane, ink_view_get_type())

static InkPlotView view_of(InkPlotPane *self)
{
    double from_ms = gtk_adjustment_get_value(self->time);

    return (InkPlotView){.width = gtk_widget_get_width(GTK_WIDGET(self->area)),
                         .height = gtk_widget_get_height(GTK_WIDGET(self->area)),
                         .from_ms = from_ms,
                         .to_ms = from_ms + gtk_adjustment_get_page_size(self->time),
                         .dark = ink_is_dark(),
                         .across = gtk_toggle_button_get_active(self->across),
                         .net_drive = gtk_toggle_button_get_active(self->net_drive),
                         .overlay = self->overlay,
                         .lut = ink_document_cell(ink_view_document(self)).lut,
                         .cursors_ms = self->cursors_ms,
                         .muted = ink_document_editing(ink_view_document(self)).muted};
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width G_GNUC_UNUSED, int height,
                 gpointer data)
{
    InkPlotPane *self = data;

    if (!self->timeline)
        return;

    InkPlotView view = view_of(self);
    InkBounds bounds = ink_document_bounds(ink_view_document(self));
    view.selection = &bounds;
    view.height = height;
    if (area == self->overview)
        ink_plot_draw_overview(cr, self->timeline, &view, gtk_adjustment_get_upper(self->time));
    else
        ink_plot_draw(cr, self->timeline, &view);
}

static void redraw(InkPlotPane *self)
{
    gtk_widget_queue_draw(GTK_WIDGET(self->area));
    gtk_widget_queue_draw(GTK_WIDGET(self->overview));
}

/* The selected LUT always has one. */
static const InkLane *selected_lane(InkPlotPane *self)
{
    return ink_timeline_lane(self->timeline, ink_document_cell(ink_view_document(self)).lut);
}

static void show_cursors(InkPlotPane *self)
{
    gboolean placed = !isnan(self->cursors_ms[0]);
    g_autofree char *text =
        placed ? ink_readout_of_cursors(self->timeline, selected_lane(self), self->cursors_ms)
               : NULL;

    ink_label_update(self->measure, placed ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(self->measure), placed);
    g_simple_action_set_state(self->cursors, g_variant_new_boolean(placed));
    redraw(self);
}

static void lay_out(InkPlotPane *self)
{
    InkDocument *document = ink_view_document(self);
    const InkWaveform *overlay = ink_document_overlay(document, NULL);
    InkTimelineOptions options = {gtk_toggle_button_get_active(self->folded),
                                  (int)ink_document_cell(document).lut,
                                  gtk_toggle_button_get_active(self->lightness)
                                      ? ink_project_ink(ink_document_project(document))
                                      : NULL};
    gboolean was_folded = self->timeline && self->timeline->folded;

    ink_timeline_free(self->timeline);
    ink_timeline_free(self->overlay);
    self->extra_lut = options.extra_lut;
    self->timeline = ink_timeline_new(
        self->drag.preview ? self->drag.preview : ink_document_waveform(document), options);
    self->overlay =
        overlay ? ink_timeline_new(overlay, (InkTimelineOptions){self->timeline->folded, -1, NULL})
                : NULL;

    double end_ms = MAX(self->timeline->end_ms, self->overlay ? self->overlay->end_ms : 0);
    /* The scale holds still under a drag. */
    if (!self->drag.preview)
        ink_zoom_set_length(self->time, end_ms);
    for (guint i = 0; i < 2 && !isnan(self->cursors_ms[i]); i++)
        self->cursors_ms[i] =
            was_folded == self->timeline->folded ? MIN(self->cursors_ms[i], end_ms) : NAN;
    show_cursors(self);
}

static void drop_drag(InkPlotPane *self)
{
    ink_waveform_free(self->drag.preview);
    self->drag = (Drag){0};
}

static void show_project(InkView *view)
{
    InkPlotPane *self = INK_PLOT_PANE(view);
    const char *name = NULL;
    gboolean compares = ink_document_overlay(ink_view_document(self), &name) != NULL;
    g_autofree char *other = ink_text_one_line(compares ? name : "");
    g_autofree char *legend =
        g_strdup_printf("■ This band     □ In outline: %s     Underlined cells differ", other);

    /* A key may have changed what was being dragged. */
    drop_drag(self);
    ink_label_update(self->compared, legend);
    gtk_widget_set_visible(self->legend, compares);
    lay_out(self);
}

static gboolean find_selection(InkPlotPane *self, double *from_ms, double *to_ms)
{
    InkBounds bounds = ink_document_bounds(ink_view_document(self));

    return ink_timeline_extent(self->timeline, &bounds, from_ms, to_ms);
}

static void show_selection(InkView *view)
{
    InkPlotPane *self = INK_PLOT_PANE(view);
    const InkLutFigures *luts = self->timeline->analysis->luts;
    InkSelection selection = ink_document_selection(ink_view_document(self));
    guint lut = selection.cursor.lut;
    double from_ms = 0;
    double to_ms = 0;

    if ((int)lut != self->extra_lut && !(luts[lut].used && luts[self->extra_lut].used))
        lay_out(self);
    if (self->drag.kind == DRAG_NOTHING &&
        memcmp(&selection, &self->revealed, sizeof selection) != 0 &&
        find_selection(self, &from_ms, &to_ms))
        ink_zoom_reveal(self->time, from_ms, to_ms);
    self->revealed = selection;
    show_cursors(self);
}

static void on_leave(InkPlotPane *self)
{
    if (self->readout)
        gtk_inscription_set_text(self->readout, "");
}

static void on_replaced(InkPlotPane *self)
{
    self->cursors_ms[0] = self->cursors_ms[1] = NAN;
    ink_zoom_show(self->time, 0, INFINITY);
    on_leave(self);
    ink_view_update(self);
}

static void place_cursor(InkPlotPane *self, guint cursor, double ms)
{
    InkPlotView view = view_of(self);
    double reach_ms = ink_plot_ms(&view, NEAR_PIXELS) - ink_plot_ms(&view, 0);

    self->cursors_ms[cursor] =
        ink_lane_snap(selected_lane(self), CLAMP(ms, 0, self->timeline->end_ms), reach_ms);
    if (isnan(self->cursors_ms[!cursor]))
        self->cursors_ms[!cursor] = self->cursors_ms[cursor];
    show_cursors(self);
}

/* They start around the selection. */
static void on_cursors(InkPlotPane *self, GVariant *state)
{
    double *ms = self->cursors_ms;

    if (!g_variant_get_boolean(state)) {
        ms[0] = ms[1] = NAN;
    } else if (!find_selection(self, &ms[0], &ms[1])) {
        ms[0] = 0;
        ms[1] = self->timeline->end_ms;
    }
    show_cursors(self);
}

static void on_action(GSimpleAction *action, GVariant *parameter G_GNUC_UNUSED, gpointer data)
{
    InkPlotPane *self = data;
    const char *name = g_action_get_name(G_ACTION(action));
    InkPlotView view = view_of(self);
    const double *ms = self->cursors_ms;
    double from_ms = 0;
    double to_ms = 0;
    gboolean runs = find_selection(self, &from_ms, &to_ms);
    double middle_ms = runs && from_ms >= view.from_ms && to_ms <= view.to_ms
                           ? (from_ms + to_ms) / 2
                           : (view.from_ms + view.to_ms) / 2;

    if (g_str_has_prefix(name, "place-"))
        place_cursor(self, g_str_equal(name, "place-b"), self->menu_ms);
    else if (g_str_equal(name, "zoom-in") || g_str_equal(name, "zoom-out"))
        ink_zoom_about(self->time, g_str_equal(name, "zoom-in") ? INK_ZOOM_STEP : 1 / INK_ZOOM_STEP,
                       middle_ms);
    else if (g_str_equal(name, "zoom-to-fit"))
        ink_zoom_show(self->time, 0, INFINITY);
    else if (g_str_equal(name, "zoom-to-selection") && runs)
        ink_zoom_to(self->time, from_ms, to_ms);
    else if (g_str_equal(name, "zoom-to-cursors") && !isnan(ms[0]))
        ink_zoom_to(self->time, MIN(ms[0], ms[1]), MAX(ms[0], ms[1]));
    else
        ink_document_say(ink_view_document(self), "There is nothing there to zoom to");
}

static gboolean on_scroll(InkPlotPane *self, double dx, double dy, GtkEventController *controller)
{
    InkPlotView view = view_of(self);
    double span_ms = view.to_ms - view.from_ms;

    if (fabs(dx) > fabs(dy) ||
        (gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK))
        ink_zoom_show(self->time, view.from_ms + CLAMP(dx + dy, -1, 1) * span_ms / 10, span_ms);
    else
        ink_zoom_about(self->time, pow(INK_ZOOM_STEP, -CLAMP(dy, -1, 1)),
                       ink_plot_ms(&view, self->pointer_x));
    return TRUE;
}

static gboolean is_on_axis(InkPlotPane *self, const InkPlotView *view, double x, double y)
{
    return x >= INK_PLOT_LEFT - NEAR_PIXELS && y > view->height / 2 &&
           !ink_plot_lane_at(self->timeline, view, y);
}

static void on_motion(InkPlotPane *self, double x, double y)
{
    static const char *const shapes[] = {
        [INK_GRAB_EDGE] = "ew-resize", [INK_GRAB_LEVEL] = "ns-resize"};
    InkPlotView view = view_of(self);
    const InkLane *lane = ink_plot_lane_at(self->timeline, &view, y);
    double ms = ink_plot_ms(&view, x);
    g_autofree char *text =
        ink_readout_of_span(self->timeline, &view, lane,
                            lane && ms >= view.from_ms ? ink_lane_span_at(lane, ms) : NULL, ms);

    self->pointer_x = x;
    if (self->drag.kind == DRAG_NOTHING)
        gtk_widget_set_cursor_from_name(
            GTK_WIDGET(self->area), is_on_axis(self, &view, x, y)
                                        ? "col-resize"
                                        : shapes[ink_grab_at(self->timeline, &view, x, y).kind]);
    gtk_inscription_set_text(self->readout, text);
}

/* Takes a cursor by its flag, or else starts a new pair. */
static void grab_cursor(InkPlotPane *self, const InkPlotView *view, double x)
{
    self->drag.kind = DRAG_CURSOR;
    self->drag.cursor = 1;
    if (fabs(ink_plot_x(view, self->cursors_ms[1]) - x) <= 2 * NEAR_PIXELS)
        return;
    if (fabs(ink_plot_x(view, self->cursors_ms[0]) - x) <= 2 * NEAR_PIXELS) {
        self->drag.cursor = 0;
        return;
    }
    self->cursors_ms[1] = NAN;
    place_cursor(self, 0, ink_plot_ms(view, x));
}

static void on_drag_begin(InkPlotPane *self, double x, double y, GtkGestureSingle *gesture)
{
    InkPlotView view = view_of(self);
    guint button = gtk_gesture_single_get_current_button(gesture);
    const InkLane *lane = ink_plot_lane_at(self->timeline, &view, y);
    InkGrab grab = ink_grab_at(self->timeline, &view, x, y);
    InkCell cell = ink_document_cell(ink_view_document(self));

    drop_drag(self);
    self->drag = (Drag){button == GDK_BUTTON_PRIMARY && grab.kind ? DRAG_EDIT : DRAG_PAN,
                        x,
                        view.from_ms,
                        0,
                        grab,
                        grab.value,
                        NULL};
    if (grab.kind)
        cell = (InkCell){grab.cell.lut, grab.cell.group, INK_FIELD_FRAMES, grab.cell.index};
    if (lane && button != GDK_BUTTON_MIDDLE) {
        cell.lut = lane->lut;
        ink_document_select_cell(ink_view_document(self), cell);
    }
    if (button == GDK_BUTTON_PRIMARY && is_on_axis(self, &view, x, y))
        grab_cursor(self, &view, x);
    if (button == GDK_BUTTON_SECONDARY) {
        drop_drag(self);
        gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_DENIED);
        self->menu_ms = ink_plot_ms(&view, x);
        ink_popover_at(self->menu, GTK_WIDGET(self->area), x, y);
    }
}

static void preview(InkPlotPane *self, guint value)
{
    InkDocument *document = ink_view_document(self);
    Drag *drag = &self->drag;

    if (value == drag->value)
        return;
    drag->value = value;
    ink_waveform_free(drag->preview);
    drag->preview = ink_waveform_copy(ink_document_waveform(document));
    ink_edit_apply(drag->preview,
                   &(InkEdit){INK_EDIT_CELL, drag->grab.cell, value, NULL,
                              ink_document_editing(document).linked},
                   NULL);
    lay_out(self);
}

static void on_drag_update(InkPlotPane *self, double dx, double dy)
{
    InkPlotView view = view_of(self);
    Drag *drag = &self->drag;
    /* A phase that is dragged sideways pans. */
    gboolean is_undecided = drag->kind == DRAG_EDIT && drag->grab.kind == INK_GRAB_LEVEL &&
                            !drag->preview && fabs(dy) < NEAR_PIXELS;

    if (is_undecided && fabs(dx) > 2 * NEAR_PIXELS)
        drag->kind = DRAG_PAN;
    if (drag->kind == DRAG_PAN)
        ink_zoom_show(self->time, drag->from_ms - ink_plot_ms(&view, dx) + ink_plot_ms(&view, 0),
                      view.to_ms - view.from_ms);
    else if (drag->kind == DRAG_CURSOR)
        place_cursor(self, drag->cursor, ink_plot_ms(&view, drag->x + dx));
    else if (drag->kind == DRAG_EDIT && !is_undecided)
        preview(self, ink_grab_value(&drag->grab, self->timeline, &view, dx, dy));
}

static void on_drag_end(InkPlotPane *self)
{
    InkEdit edit = {.kind = INK_EDIT_CELL, .cell = self->drag.grab.cell, .value = self->drag.value};
    gboolean has_edited = self->drag.preview != NULL;

    drop_drag(self);
    if (!has_edited)
        return;
    ink_document_edit(ink_view_document(self), edit);
    ink_view_update(self);
}

static void on_overview_update(InkPlotPane *self, double dx, double dy G_GNUC_UNUSED,
                               GtkGestureDrag *gesture)
{
    InkPlotView whole = {.width = view_of(self).width,
                         .to_ms = gtk_adjustment_get_upper(self->time)};
    double span_ms = gtk_adjustment_get_page_size(self->time);
    double x = 0;

    gtk_gesture_drag_get_start_point(gesture, &x, NULL);
    ink_zoom_show(self->time, ink_plot_ms(&whole, x + dx) - span_ms / 2, span_ms);
}

static void on_overview_begin(InkPlotPane *self, double x G_GNUC_UNUSED, double y G_GNUC_UNUSED,
                              GtkGestureDrag *gesture)
{
    on_overview_update(self, 0, 0, gesture);
}

static void on_toggled(InkPlotPane *self)
{
    ink_view_update(self);
}

/* The keys work from anywhere on the page. */
static void add_actions(InkPlotPane *self, InkShortcuts *listed)
{
    static const struct {
        const char *name;
        const char *keys;
        const char *title;
    } rows[] = {
        {"zoom-in", "<Control>plus", "Zoom in"},
        {"zoom-in", "<Control>equal", NULL},
        {"zoom-in", "<Control>KP_Add", NULL},
        {"zoom-out", "<Control>minus", "Zoom out"},
        {"zoom-out", "<Control>KP_Subtract", NULL},
        {"zoom-to-fit", "<Control>0", "Zoom to fit"},
        {"zoom-to-selection", "<Control>j", "Zoom to the selection"},
        {"cursors", "<Control>r", "Cursors"},
        {"zoom-to-cursors", NULL, NULL},
        {"place-a", NULL, NULL},
        {"place-b", NULL, NULL},
    };
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    GtkShortcutController *keys = GTK_SHORTCUT_CONTROLLER(gtk_shortcut_controller_new());

    g_action_map_add_action(G_ACTION_MAP(group), G_ACTION(self->cursors));
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *action = g_strconcat("plot.", rows[i].name, NULL);
        if (!g_action_group_has_action(G_ACTION_GROUP(group), rows[i].name))
            g_action_map_add_action_entries(
                G_ACTION_MAP(group), &(GActionEntry){.name = rows[i].name, .activate = on_action},
                1, self);
        if (rows[i].keys)
            gtk_shortcut_controller_add_shortcut(
                keys, gtk_shortcut_new(gtk_shortcut_trigger_parse_string(rows[i].keys),
                                       gtk_named_action_new(action)));
        if (rows[i].title)
            ink_shortcuts_add(listed, "Plot", rows[i].title, rows[i].keys, NULL);
    }
    gtk_shortcut_controller_set_scope(keys, GTK_SHORTCUT_SCOPE_GLOBAL);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(keys));
    gtk_widget_insert_action_group(GTK_WIDGET(self), "plot", G_ACTION_GROUP(group));
}

static void ink_plot_pane_root(GtkWidget *widget)
{
    InkShell *shell = ink_shell_of(widget);

    add_actions(INK_PLOT_PANE(widget), ink_shell_shortcuts(shell));
    GTK_WIDGET_CLASS(ink_plot_pane_parent_class)->root(widget);
    g_signal_connect_object(ink_shell_document(shell), "replaced", G_CALLBACK(on_replaced), widget,
                            G_CONNECT_SWAPPED);
}

static void ink_plot_pane_finalize(GObject *object)
{
    InkPlotPane *self = INK_PLOT_PANE(object);

    ink_timeline_free(self->timeline);
    ink_timeline_free(self->overlay);
    drop_drag(self);
    g_object_unref(self->cursors);
    G_OBJECT_CLASS(ink_plot_pane_parent_class)->finalize(object);
}

static void ink_plot_pane_class_init(InkPlotPaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_plot_pane_finalize;
    widget_class->root = ink_plot_pane_root;
    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/plot-pane"));
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, folded);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, across);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, net_drive);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, lightness);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, readout);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, legend);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, compared);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, area);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, measure);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, overview);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, time);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, menu);
    gtk_widget_class_bind_template_callback(widget_class, on_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_scroll);
    gtk_widget_class_bind_template_callback(widget_class, on_motion);
    gtk_widget_class_bind_template_callback(widget_class, on_leave);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
    gtk_widget_class_bind_template_callback(widget_class, on_overview_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_overview_update);
    gtk_widget_class_bind_template_callback(widget_class, redraw);
}

static void ink_plot_pane_init(InkPlotPane *self)
{
    self->cursors_ms[0] = self->cursors_ms[1] = NAN;
    self->cursors = g_simple_action_new_stateful("cursors", NULL, g_variant_new_boolean(FALSE));
    g_signal_connect_swapped(self->cursors, "change-state", G_CALLBACK(on_cursors), self);
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->area, draw, self, NULL);
    gtk_drawing_area_set_draw_func(self->overview, draw, self, NULL);
}
