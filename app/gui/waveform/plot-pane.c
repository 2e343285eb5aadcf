/* The plot: zooming, panning, the readout under the pointer, and editing by dragging. */
#include "app/gui/waveform/panes.h"
#include "lutformats/export/plot/plot.h"

#define EDGE_PIXELS 5
#define LEVEL_DRAG_PIXELS 6
#define ZOOM_STEP 1.4
#define NARROWEST_MS 20.0

typedef enum { DRAG_NOTHING, DRAG_PAN, DRAG_EDGE, DRAG_LEVEL } DragKind;

typedef struct {
    DragKind kind;
    InkCell cell;
    double x;
    double y;
    double from_ms;
    double ms_a_frame; /* by which the edge moves, with every earlier pass of its phase */
    guint start_value;
    guint value;
    InkWaveform *preview; /* the edit so far, which becomes one undo step at the end */
} Drag;

struct _InkPlotPane {
    InkView parent;
    GtkDrawingArea *area;
    GtkToggleButton *folded;
    GtkToggleButton *across;
    GtkToggleButton *net_drive;
    GtkToggleButton *lightness;
    GtkInscription *readout;

    InkTimeline *timeline;
    InkTimeline *overlay;
    int extra_lut;
    gboolean zoomed;
    double from_ms;
    double to_ms;
    double pointer_x;
    Drag drag;
};

G_DEFINE_FINAL_TYPE(InkPlotPane, ink_plot_pane, ink_view_get_type())

static InkPlotView view_of(InkPlotPane *self)
{
    return (InkPlotView){.width = gtk_widget_get_width(GTK_WIDGET(self->area)),
                         .height = gtk_widget_get_height(GTK_WIDGET(self->area)),
                         .from_ms = self->from_ms,
                         .to_ms = self->to_ms,
                         .dark = ink_is_dark(),
                         .across = gtk_toggle_button_get_active(self->across),
                         .net_drive = gtk_toggle_button_get_active(self->net_drive),
                         .overlay = self->overlay,
                         .muted = ink_document_editing(ink_view_document(self)).muted};
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width G_GNUC_UNUSED,
                 int height G_GNUC_UNUSED, gpointer data)
{
    InkPlotPane *self = data;

    if (!self->timeline)
        return;

    InkPlotView view = view_of(self);
    InkCell cell = ink_document_cell(ink_view_document(self));
    view.selection = &cell;
    ink_plot_draw(cr, self->timeline, &view);
}

/* With some room at the end, so that the last edge can be dragged out. */
static double whole_ms(InkPlotPane *self)
{
    return 1.02 * MAX(MAX(self->timeline->end_ms, self->overlay ? self->overlay->end_ms : 0),
                      NARROWEST_MS);
}

static void set_window(InkPlotPane *self, double from_ms, double span_ms)
{
    span_ms = CLAMP(span_ms, NARROWEST_MS, whole_ms(self));
    self->from_ms = CLAMP(from_ms, 0, whole_ms(self) - span_ms);
    self->to_ms = self->from_ms + span_ms;
    self->zoomed = span_ms < whole_ms(self);
    gtk_widget_queue_draw(GTK_WIDGET(self->area));
}

static void show_project(InkView *view)
{
    InkPlotPane *self = INK_PLOT_PANE(view);
    InkDocument *document = ink_view_document(self);
    const InkWaveform *overlay = ink_document_overlay(document, NULL);
    InkTimelineOptions options = {gtk_toggle_button_get_active(self->folded),
                                  (int)ink_document_cell(document).lut,
                                  gtk_toggle_button_get_active(self->lightness)
                                      ? ink_project_ink(ink_document_project(document))
                                      : NULL};

    ink_timeline_free(self->timeline);
    ink_timeline_free(self->overlay);
    self->extra_lut = options.extra_lut;
    self->timeline = ink_timeline_new(
        self->drag.preview ? self->drag.preview : ink_document_waveform(document), options);
    self->overlay =
        overlay ? ink_timeline_new(overlay, (InkTimelineOptions){self->timeline->folded, -1, NULL})
                : NULL;
    /* The scale holds still under a drag. */
    if (!self->drag.preview)
        set_window(self, self->from_ms, self->zoomed ? self->to_ms - self->from_ms : INFINITY);
}

static void show_selection(InkView *view)
{
    InkPlotPane *self = INK_PLOT_PANE(view);
    const InkLutFigures *luts = self->timeline->analysis->luts;
    guint lut = ink_document_cell(ink_view_document(self)).lut;

    if ((int)lut != self->extra_lut && !(luts[lut].used && luts[self->extra_lut].used))
        show_project(view);
    gtk_widget_queue_draw(GTK_WIDGET(self->area));
}

static void zoom_about(InkPlotPane *self, double factor, double ms)
{
    set_window(self, ms - (ms - self->from_ms) / factor, (self->to_ms - self->from_ms) / factor);
}

static void zoom_in(InkPlotPane *self)
{
    zoom_about(self, ZOOM_STEP, (self->from_ms + self->to_ms) / 2);
}

static void zoom_out(InkPlotPane *self)
{
    zoom_about(self, 1 / ZOOM_STEP, (self->from_ms + self->to_ms) / 2);
}

static void zoom_to_fit(InkPlotPane *self)
{
    set_window(self, 0, INFINITY);
}

static gboolean on_scroll(InkPlotPane *self, double dx, double dy, GtkEventController *controller)
{
    InkPlotView view = view_of(self);
    double span_ms = self->to_ms - self->from_ms;

    if (fabs(dx) > fabs(dy) ||
        (gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK))
        set_window(self, self->from_ms + CLAMP(dx + dy, -1, 1) * span_ms / 10, span_ms);
    else
        zoom_about(self, pow(ZOOM_STEP, -CLAMP(dy, -1, 1)), ink_plot_ms(&view, self->pointer_x));
    return TRUE;
}

/* The span whose closing edge is under the pointer. A span too narrow to grab otherwise has none.
 */
static const InkSpan *edge_at(const InkLane *lane, const InkPlotView *view, double x)
{
    const InkSpan *span = ink_lane_span_at(lane, ink_plot_ms(view, x - EDGE_PIXELS));
    const InkSpan *last = &g_array_index(lane->spans, InkSpan, lane->spans->len - 1);

    if (!span || span->step.source.frames == 0 ||
        fabs(ink_plot_x(view, span->start_ms + span->step.ms) - x) > EDGE_PIXELS)
        return NULL;
    return span == last || span[1].step.source.phase != span->step.source.phase ||
                   span[1].step.source.group != span->step.source.group ||
                   span->step.frames == span->step.source.frames
               ? span
               : NULL;
}

static void on_motion(InkPlotPane *self, double x, double y)
{
    InkPlotView view = view_of(self);
    const InkLane *lane = ink_plot_lane_at(self->timeline, &view, y);
    double ms = ink_plot_ms(&view, x);
    const InkSpan *span = lane && ms >= self->from_ms ? ink_lane_span_at(lane, ms) : NULL;
    g_autoptr(GString) text = g_string_new(NULL);

    self->pointer_x = x;
    if (self->drag.kind == DRAG_NOTHING)
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self->area),
                                        lane && lane->spans->len && edge_at(lane, &view, x)
                                            ? "ew-resize"
                                        : span ? "ns-resize"
                                               : NULL);
    if (span && span->step.source.frames > 0) {
        const InkLutFigures *lut = &self->timeline->analysis->luts[lane->lut];
        const InkStep *step = &span->step.source;
        if (!isnan(self->timeline->analysis->duration_ms))
            g_string_printf(text, "%s%s  ", ink_text_duration(ms).text,
                            self->timeline->folded ? " folded" : "");
        g_string_append_printf(text, "group %u, phase %u  %s", step->group + 1, step->phase + 1,
                               lut->spec->levels[step->level].name);
        if (!isnan(lut->level_volts[step->level]) && lut->spec->role != INK_ROLE_GATES)
            g_string_append_printf(text, " %s V",
                                   ink_text_number(view.across && lut->spec->role == INK_ROLE_PIXEL
                                                       ? span->step.across_volts
                                                       : span->step.source_volts,
                                                   1)
                                       .text);
        g_string_append_printf(text, "  %u frames", step->frames);
    }
    gtk_inscription_set_text(self->readout, text->str);
}

static double ms_a_frame(const InkLane *lane, const InkSpan *edge)
{
    const InkStep *step = &edge->step.source;
    double ms = 0;

    for (const InkSpan *span = &g_array_index(lane->spans, InkSpan, 0); span <= edge; span++)
        if (span->step.source.frames > 0 && span->step.source.group == step->group &&
            span->step.source.phase == step->phase)
            ms += span->step.ms;
    return ms / step->frames;
}

static void on_drag_begin(InkPlotPane *self, double x, double y, GtkGestureSingle *gesture)
{
    InkPlotView view = view_of(self);
    const InkLane *lane = gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_PRIMARY
                              ? ink_plot_lane_at(self->timeline, &view, y)
                              : NULL;
    const InkSpan *edge = lane && lane->spans->len > 0 ? edge_at(lane, &view, x) : NULL;
    const InkSpan *span = edge || !lane || ink_plot_ms(&view, x) < self->from_ms
                              ? edge
                              : ink_lane_span_at(lane, ink_plot_ms(&view, x));
    InkCell cell = ink_document_cell(ink_view_document(self));

    self->drag = (Drag){.kind = DRAG_PAN, .x = x, .y = y, .from_ms = self->from_ms};
    if (!lane)
        return;
    cell.lut = lane->lut;
    if (span && span->step.source.frames > 0) {
        cell = (InkCell){lane->lut, span->step.source.group, INK_FIELD_FRAMES,
                         span->step.source.phase};
        self->drag.kind = edge ? DRAG_EDGE : DRAG_LEVEL;
        self->drag.cell = cell;
        self->drag.cell.field = edge ? INK_FIELD_FRAMES : INK_FIELD_LEVEL;
        self->drag.value = self->drag.start_value =
            edge ? span->step.source.frames : span->step.source.level;
        self->drag.ms_a_frame = ms_a_frame(lane, span);
    }
    ink_document_select_cell(ink_view_document(self), cell);
}

static void on_drag_update(InkPlotPane *self, double dx, double dy)
{
    InkDocument *document = ink_view_document(self);
    InkPlotView view = view_of(self);
    Drag *drag = &self->drag;
    double moved_ms = ink_plot_ms(&view, dx) - ink_plot_ms(&view, 0);
    const InkLane *lane = ink_plot_lane_at(self->timeline, &view, drag->y);
    guint value = drag->value;

    if (drag->kind == DRAG_LEVEL && !drag->preview && fabs(dx) > 2 * LEVEL_DRAG_PIXELS &&
        fabs(dy) < LEVEL_DRAG_PIXELS)
        drag->kind = DRAG_PAN;
    if (drag->kind == DRAG_PAN)
        set_window(self, drag->from_ms - moved_ms, self->to_ms - self->from_ms);
    else if (drag->kind == DRAG_EDGE)
        value =
            (guint)CLAMP(round(drag->start_value + moved_ms / drag->ms_a_frame), 1,
                         ink_bits_max(ink_chip_locate(self->timeline->analysis->chip, drag->cell)));
    else if (drag->kind == DRAG_LEVEL && lane && (drag->preview || fabs(dy) >= LEVEL_DRAG_PIXELS))
        value = ink_plot_level_at(self->timeline, &view, lane, drag->y + dy);
    if (value == drag->value)
        return;
    drag->value = value;
    ink_waveform_free(drag->preview);
    drag->preview = ink_waveform_copy(ink_document_waveform(document));
    ink_edit_apply(
        drag->preview,
        &(InkEdit){INK_EDIT_CELL, drag->cell, value, NULL, ink_document_editing(document).linked},
        NULL);
    ink_view_update(self);
}

static void on_drag_end(InkPlotPane *self)
{
    Drag drag = self->drag;

    self->drag = (Drag){0};
    if (!drag.preview)
        return;
    ink_waveform_free(drag.preview);
    ink_document_edit(ink_view_document(self),
                      (InkEdit){.kind = INK_EDIT_CELL, .cell = drag.cell, .value = drag.value});
    ink_view_update(self);
}

static void on_toggled(InkPlotPane *self)
{
    ink_view_update(self);
}

static void ink_plot_pane_finalize(GObject *object)
{
    InkPlotPane *self = INK_PLOT_PANE(object);

    ink_timeline_free(self->timeline);
    ink_timeline_free(self->overlay);
    ink_waveform_free(self->drag.preview);
    G_OBJECT_CLASS(ink_plot_pane_parent_class)->finalize(object);
}

static void ink_plot_pane_class_init(InkPlotPaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_plot_pane_finalize;
    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_selection = show_selection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/plot-pane"));
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, area);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, folded);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, across);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, net_drive);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, lightness);
    gtk_widget_class_bind_template_child(widget_class, InkPlotPane, readout);
    gtk_widget_class_bind_template_callback(widget_class, on_toggled);
    gtk_widget_class_bind_template_callback(widget_class, zoom_in);
    gtk_widget_class_bind_template_callback(widget_class, zoom_out);
    gtk_widget_class_bind_template_callback(widget_class, zoom_to_fit);
    gtk_widget_class_bind_template_callback(widget_class, on_scroll);
    gtk_widget_class_bind_template_callback(widget_class, on_motion);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
}

static void ink_plot_pane_init(InkPlotPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->area, draw, self, NULL);
}
