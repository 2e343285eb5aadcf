/* The bands of the selected band's mode over temperature, with their duration and balance plotted
 * below. A boundary can be dragged. */
#include "app/gui/temperatures/ruler.h"
#include "core/edit/bands.h"
#include "core/model/lookup.h"
#include "lutformats/export/plot/paint.h"

#define LEFT 136.0
#define TICK_PIXELS 26
#define RIGHT 14.0
#define BAND_TOP 22.0
#define BAND_HEIGHT 46.0
#define AXIS_HEIGHT 26.0
#define CHART_FOOT 8.0
#define FOOT_HEIGHT 16.0
#define MARGIN_CELSIUS 8.0
#define GRAB_PIXELS 6
#define SNAP_CELSIUS 0.5

struct _InkRuler {
    InkView parent;
    GtkDrawingArea *area;
    double probe_celsius;
    double from_celsius;
    double to_celsius;

    int dragged_band; /* -1 for none */
    gboolean dragged_upper;
    double drag_x;
    InkProject *preview;
};

G_DEFINE_FINAL_TYPE(InkRuler, ink_ruler, ink_view_get_type())

static const InkProject *project_of(InkRuler *self)
{
    return self->preview ? self->preview : ink_document_project(ink_view_document(self));
}

static GArray *bands_of(InkRuler *self)
{
    return ink_lookup_order(project_of(self), ink_document_analysis(ink_view_document(self))->mode);
}

static double x_of(InkRuler *self, double celsius)
{
    double fraction = (celsius - self->from_celsius) / (self->to_celsius - self->from_celsius);

    return round(LEFT + CLAMP(fraction, 0, 1) *
                            (gtk_widget_get_width(GTK_WIDGET(self->area)) - LEFT - RIGHT));
}

static double celsius_at(InkRuler *self, double x)
{
    return self->from_celsius +
           (x - LEFT) / (x_of(self, INFINITY) - LEFT) * (self->to_celsius - self->from_celsius);
}

static void draw_bands(InkRuler *self, const InkPainter *painter, const GArray *bands)
{
    cairo_t *cr = painter->cr;

    for (guint i = 0; i < bands->len; i++) {
        guint index = g_array_index(bands, guint, i);
        const InkBand *band = ink_project_band(project_of(self), index);
        double x = x_of(self, band->range.from_celsius);
        double width = x_of(self, band->range.to_celsius) - x;
        g_autofree char *name = ink_text_one_line(band->name);
        cairo_save(cr);
        cairo_rectangle(cr, x + 1, BAND_TOP, MAX(width - 2, 1), BAND_HEIGHT);
        cairo_clip(cr);
        ink_paint_rgb(painter, INK_ACCENT_RGB,
                      index == ink_document_band(ink_view_document(self)) ? 0.55 : 0.2);
        cairo_paint(cr);
        ink_paint_ink(painter, 0.9);
        /* A name that is merely cut could be read as another band's. */
        pango_layout_set_ellipsize(painter->layout, PANGO_ELLIPSIZE_START);
        pango_layout_set_width(painter->layout,
                               pango_units_from_double(CLAMP(width - 4, 1, 10000)));
        ink_paint_text(painter, x + 3, BAND_TOP + 15, 0, "%s", name);
        pango_layout_set_width(painter->layout, -1);
        ink_paint_ink(painter, 0.65);

        InkText caption = band->untuned ? (InkText){"untuned"} : ink_range_text(band->range);
        if (ink_paint_text_width(painter, caption.text) + 6 <= width)
            ink_paint_text(painter, x + 3, BAND_TOP + 31, 0, "%s", caption.text);
        cairo_restore(cr);
    }
}

/* Marks, a pixel at a time, where the panel works but no band is, and where several are. */
static void draw_faults(InkRuler *self, const InkPainter *painter, const GArray *bands)
{
    const InkProfile *profile = ink_project_profile(project_of(self));
    guint previous = 1;

    for (int x = (int)LEFT; x < x_of(self, INFINITY); x++) {
        double celsius = celsius_at(self, x + 0.5);
        guint count = 0;
        for (guint i = 0; i < bands->len; i++) {
            InkRange range =
                ink_project_band(project_of(self), g_array_index(bands, guint, i))->range;
            count += range.from_celsius <= celsius && celsius < range.to_celsius;
        }
        count = count == 0 && (celsius < profile->min_celsius || celsius > profile->max_celsius)
                    ? 1
                    : MIN(count, 2);
        ink_paint_rgb(painter, count == 0 ? INK_ERROR_RGB : INK_WARNING_RGB, 1);
        if (count != 1 && x % 4 < 2)
            ink_paint_line(painter, x, BAND_TOP + BAND_HEIGHT - 7, x, BAND_TOP + BAND_HEIGHT);
        if (count != 1 && count != previous)
            ink_paint_text(painter, x, BAND_TOP / 2, 0, count == 0 ? "gap" : "overlap");
        previous = count;
    }
}

static void draw_axis(InkRuler *self, const InkPainter *painter, double height)
{
    const InkProfile *profile = ink_project_profile(project_of(self));
    double step = ink_paint_tick_step(MAX(1, celsius_at(self, LEFT + 60) - self->from_celsius));
    double y = BAND_TOP + BAND_HEIGHT + 2;

    ink_paint_ink(painter, 0.05);
    cairo_rectangle(painter->cr, x_of(self, profile->min_celsius), y,
                    x_of(self, profile->max_celsius) - x_of(self, profile->min_celsius),
                    height - y);
    cairo_fill(painter->cr);
    ink_paint_ink(painter, 0.65);
    ink_paint_text(painter, 8, BAND_TOP + BAND_HEIGHT / 2, 0, "Bands, %s",
                   ink_mode_name(ink_document_analysis(ink_view_document(self))->mode));
    ink_paint_text(painter, 8, y + AXIS_HEIGHT / 2, 0, "°C");
    for (int tick = (int)ceil(self->from_celsius / step); tick * step <= self->to_celsius; tick++) {
        ink_paint_line(painter, x_of(self, tick * step), y, x_of(self, tick * step), y + 4);
        ink_paint_text(painter, x_of(self, tick * step), y + AXIS_HEIGHT / 2, 0.5, "%.0f",
                       tick * step);
        ink_paint_line(painter, x_of(self, tick * step), height - CHART_FOOT,
                       x_of(self, tick * step), height - CHART_FOOT + 4);
        ink_paint_text(painter, x_of(self, tick * step), height + FOOT_HEIGHT / 2 - 4, 0.5,
                       "%.0f °C", tick * step);
    }
}

/* The upright axis, from 0 at `base` to `most` at `reach` above it. */
static void draw_scale(InkRuler *self, const InkPainter *painter, double most, double unit,
                       double base, double reach)
{
    double step = ink_paint_tick_step(most * TICK_PIXELS / MAX(reach, TICK_PIXELS) / 1.5);

    ink_paint_ink(painter, 0.45);
    ink_paint_line(painter, LEFT, base, x_of(self, INFINITY), base);
    ink_paint_line(painter, LEFT, base, LEFT, base - reach - CHART_FOOT);
    for (int tick = 0; tick * step <= most; tick++) {
        double y = base - reach * tick * step / most;
        ink_paint_ink(painter, 0.1);
        ink_paint_line(painter, LEFT - 3, y, x_of(self, INFINITY), y);
        ink_paint_ink(painter, 0.65);
        ink_paint_text(painter, LEFT - 6, y, 1, "%s", ink_text_number(tick * step / unit, 2).text);
    }
}

static void draw_chart(InkRuler *self, const InkPainter *painter, const GArray *bands,
                       gboolean balance, double top, double height)
{
    double values[INK_MAX_BANDS];
    double most = balance ? 1.5 * INK_BALANCE_LIMIT_VOLT_FRAMES : 100;
    double base = top + height - CHART_FOOT;
    double reach = height - 28;

    for (guint i = 0; i < bands->len; i++) {
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(
            ink_project_band(project_of(self), g_array_index(bands, guint, i))->waveform);
        values[i] = balance ? analysis->imbalance_volt_frames : analysis->duration_ms;
        most = fmax(most, values[i]);
    }
    ink_paint_ink(painter, 0.65);
    ink_paint_text(painter, 8, top + height / 2 - 7, 0, balance ? "Imbalance" : "Duration");
    ink_paint_text(painter, 8, top + height / 2 + 7, 0, "%s", balance ? "volt-frames" : "seconds");
    draw_scale(self, painter, most, balance ? 1 : 1000, base, reach);
    if (balance) {
        double y = base - reach * INK_BALANCE_LIMIT_VOLT_FRAMES / most;
        ink_paint_rgb(painter, INK_WARNING_RGB, 0.8);
        ink_paint_line(painter, LEFT, y, x_of(self, INFINITY), y);
        ink_paint_text(painter, x_of(self, INFINITY), y - 7, 1, "limit");
    }
    for (guint i = 0; i < bands->len; i++) {
        InkRange range = ink_project_band(project_of(self), g_array_index(bands, guint, i))->range;
        double x = x_of(self, range.from_celsius);
        double width = x_of(self, range.to_celsius) - x;
        double y = base - (isnan(values[i]) ? 0 : round(reach * values[i] / most));
        ink_paint_rgb(painter,
                      !balance                                    ? INK_ACCENT_RGB
                      : values[i] > INK_BALANCE_LIMIT_VOLT_FRAMES ? INK_WARNING_RGB
                                                                  : INK_NET_RGB,
                      1);
        cairo_rectangle(painter->cr, x + 1, y - 1, MAX(width - 2, 1), 3);
        cairo_fill(painter->cr);
        ink_paint_ink(painter, 0.8);

        InkText text = balance ? ink_text_number(values[i], 1) : ink_text_duration(values[i]);
        if (ink_paint_text_width(painter, text.text) + 2 < width)
            ink_paint_text(painter, x + width / 2, y - 10, 0.5, "%s", text.text);
    }
}

static void draw_marker(InkRuler *self, const InkPainter *painter, double celsius,
                        const char *label, double align, double height)
{
    double x = x_of(self, celsius);

    if (isnan(celsius))
        return;
    ink_paint_line(painter, x, 4, x, height);
    ink_paint_text(painter, x + 4 - 8 * align, BAND_TOP / 2, align, "%s %s °C", label,
                   ink_text_number(celsius, 2).text);
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width G_GNUC_UNUSED,
                 int height, gpointer data)
{
    InkRuler *self = data;
    g_auto(InkPainter) painter = ink_painter_begin(cr, ink_is_dark());
    g_autoptr(GArray) bands = bands_of(self);
    double top = BAND_TOP + BAND_HEIGHT + AXIS_HEIGHT;
    double panel = ink_connection_state(ink_view_connection(self))->celsius;

    height -= (int)FOOT_HEIGHT;
    draw_axis(self, &painter, height);
    draw_bands(self, &painter, bands);
    draw_faults(self, &painter, bands);
    draw_chart(self, &painter, bands, FALSE, top, (height - top) / 2);
    draw_chart(self, &painter, bands, TRUE, (top + height) / 2, (height - top) / 2);
    ink_paint_ink(&painter, 0.6);
    draw_marker(self, &painter, self->probe_celsius, "probe", self->probe_celsius < panel, height);
    ink_paint_rgb(&painter, INK_NET_RGB, 1);
    draw_marker(self, &painter, panel, "panel", self->probe_celsius >= panel, height);
}

static void redraw(InkView *view)
{
    gtk_widget_queue_draw(GTK_WIDGET(INK_RULER(view)->area));
}

static void show_project(InkView *view)
{
    InkRuler *self = INK_RULER(view);
    const InkProject *project = ink_document_project(ink_view_document(self));
    double from = ink_project_profile(project)->min_celsius;
    double to = ink_project_profile(project)->max_celsius;

    for (guint i = 0; i < 2 * ink_project_n_bands(project); i++) {
        InkRange range = ink_project_band(project, i / 2)->range;
        double limit = i % 2 ? range.to_celsius : range.from_celsius;
        /* A memory's stand-ins for an open end would squeeze all the rest. */
        from = fabs(limit) < 100 ? MIN(from, limit) : from;
        to = fabs(limit) < 100 ? MAX(to, limit) : to;
    }
    /* A key may have changed what was being dragged. */
    self->dragged_band = -1;
    g_clear_pointer(&self->preview, ink_project_free);
    self->from_celsius = from - MARGIN_CELSIUS;
    self->to_celsius = to + MARGIN_CELSIUS;
}

void ink_ruler_set_probe(InkRuler *self, double celsius)
{
    self->probe_celsius = celsius;
    redraw(INK_VIEW(self));
}

/* The band with a limit under the pointer, or -1. */
static int limit_at(InkRuler *self, double x, gboolean *upper)
{
    g_autoptr(GArray) bands = bands_of(self);
    double nearest = GRAB_PIXELS;
    int found = -1;

    for (guint i = 0; i < 2 * bands->len; i++) {
        guint band = g_array_index(bands, guint, i / 2);
        InkRange range = ink_project_band(project_of(self), band)->range;
        double limit = i % 2 ? range.to_celsius : range.from_celsius;
        if (isfinite(limit) && fabs(x_of(self, limit) - x) < nearest) {
            nearest = fabs(x_of(self, limit) - x);
            found = (int)band;
            *upper = i % 2 == 1;
        }
    }
    return found;
}

static void on_motion(InkRuler *self, double x)
{
    gboolean upper = FALSE;

    gtk_widget_set_cursor_from_name(
        GTK_WIDGET(self),
        self->dragged_band >= 0 || limit_at(self, x, &upper) >= 0 ? "ew-resize" : NULL);
}

static void on_drag_begin(InkRuler *self, double x)
{
    InkDocument *document = ink_view_document(self);
    int band = ink_lookup_band(project_of(self), ink_document_analysis(document)->mode,
                               celsius_at(self, x), NULL, NULL);

    self->drag_x = x;
    self->dragged_band = limit_at(self, x, &self->dragged_upper);
    if (self->dragged_band < 0 && band >= 0 && x >= LEFT)
        ink_document_select_band(document, (guint)band);
}

static void on_drag_update(InkRuler *self, double dx)
{
    g_autoptr(InkProject) moved = ink_document_copy(ink_view_document(self));
    double celsius = round(celsius_at(self, self->drag_x + dx) / SNAP_CELSIUS) * SNAP_CELSIUS;

    if (self->dragged_band < 0 || (!self->preview && fabs(dx) < 2) ||
        !ink_bands_move_limit(moved, (guint)self->dragged_band, self->dragged_upper, celsius, NULL))
        return;
    ink_project_free(self->preview);
    self->preview = g_steal_pointer(&moved);
    redraw(INK_VIEW(self));
}

static void on_drag_end(InkRuler *self)
{
    InkDocument *document = ink_view_document(self);

    self->dragged_band = -1;
    if (self->preview)
        ink_document_commit(document, g_steal_pointer(&self->preview), ink_document_band(document));
}

static void ink_ruler_finalize(GObject *object)
{
    ink_project_free(INK_RULER(object)->preview);
    G_OBJECT_CLASS(ink_ruler_parent_class)->finalize(object);
}

static void ink_ruler_class_init(InkRulerClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_ruler_finalize;
    INK_VIEW_CLASS(class)->show_project = show_project;
    INK_VIEW_CLASS(class)->show_connection = redraw;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("temperatures/ruler"));
    gtk_widget_class_bind_template_child(widget_class, InkRuler, area);
    gtk_widget_class_bind_template_callback(widget_class, on_motion);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
}

static void ink_ruler_init(InkRuler *self)
{
    self->dragged_band = -1;
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->area, draw, self, NULL);
}
