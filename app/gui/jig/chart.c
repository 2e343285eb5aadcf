#include "app/gui/jig/chart.h"

#include "app/gui/widgets/controls.h"

#define MOST_PERIODS 31
#define MOST_CAUSES 5
#define LINE 18.0
#define WIDEST_BAR 64.0
#define NAME_WIDTH 110.0

struct _InkJigChart {
    GtkDrawingArea parent;
    InkSummary *summary;
};

G_DEFINE_FINAL_TYPE(InkJigChart, ink_jig_chart, GTK_TYPE_DRAWING_AREA)

/* Those of the tiles. */
static const GdkRGBA pass_colour = {0.10F, 0.50F, 0.27F, 1};
static const GdkRGBA fail_colour = {0.75F, 0.11F, 0.16F, 1};

/* `align` is 0 for text that starts at x, and 1 for text that ends there. */
static void write_at(GtkWidget *self, cairo_t *cr, double x, double y, double align,
                     const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(self, valid);
    g_autoptr(PangoAttrList) small = pango_attr_list_new();
    GdkRGBA colour;
    int width = 0;

    pango_attr_list_insert(small, pango_attr_scale_new(PANGO_SCALE_SMALL));
    pango_layout_set_attributes(layout, small);
    pango_layout_get_pixel_size(layout, &width, NULL);
    gtk_style_context_get_color(gtk_widget_get_style_context(self), &colour);
    gdk_cairo_set_source_rgba(cr, &colour);
    cairo_move_to(cr, x - align * width, y);
    pango_cairo_show_layout(cr, layout);
}

static void fill(cairo_t *cr, const GdkRGBA *colour, double x, double y, double width,
                 double height)
{
    gdk_cairo_set_source_rgba(cr, colour);
    cairo_rectangle(cr, x, y, width, height);
    cairo_fill(cr);
}

static void write_period(GtkWidget *self, cairo_t *cr, double x, double y, double align,
                         const InkTally *period)
{
    g_autoptr(GString) text = g_string_new(period->name);

    if (g_string_replace(text, "T", " ", 1))
        g_string_append(text, ":00");
    write_at(self, cr, x, y, align, text->str);
}

static void draw_periods(InkJigChart *self, cairo_t *cr, double width, double height)
{
    GtkWidget *widget = GTK_WIDGET(self);
    gboolean by_day = g_hash_table_size(self->summary->tallies[INK_BY_HOUR]) > MOST_PERIODS;
    g_autoptr(GPtrArray) periods =
        ink_summary_tallies(self->summary, by_day ? INK_BY_DAY : INK_BY_HOUR);
    double base = height - LINE;
    guint most = 1;

    if (periods->len > MOST_PERIODS)
        g_ptr_array_remove_range(periods, 0, periods->len - MOST_PERIODS);
    for (guint i = 0; i < periods->len; i++)
        most = MAX(most, ((const InkTally *)periods->pdata[i])->tried);

    g_autofree char *title = g_strdup_printf("First passes and failures by %s (UTC), up to %u",
                                             by_day ? "day" : "hour", most);
    double step = fmin(width / periods->len, WIDEST_BAR);
    double scale = (base - 2 * LINE) / most;
    write_at(widget, cr, 0, 0, 0, title);
    for (guint i = 0; i < periods->len; i++) {
        const InkTally *period = periods->pdata[i];
        guint passed = period->tried - period->failed;
        double top = base - period->tried * scale;
        fill(cr, &pass_colour, i * step, base - passed * scale, step - 2, passed * scale);
        fill(cr, &fail_colour, i * step, top, step - 2, period->failed * scale);
        if (step > 2 * LINE)
            write_at(widget, cr, (i + 0.5) * step, top - LINE, 0.5,
                     ink_yield_text(ink_yield_percent(passed, period->tried)).text);
    }
    write_period(widget, cr, 0, base + 2, 0, periods->pdata[0]);
    if (periods->len > 1)
        write_period(widget, cr, fmax(periods->len * step, 0.7 * width), base + 2, 1,
                     periods->pdata[periods->len - 1]);
}

static void draw_causes(InkJigChart *self, cairo_t *cr, const GPtrArray *causes, double width,
                        double top)
{
    for (guint i = 0; i < MIN(causes->len, MOST_CAUSES); i++) {
        const InkTally *cause = causes->pdata[i];
        double y = top + (i + 1) * LINE;
        double length = (width - 1.5 * NAME_WIDTH) * cause->failed /
                        ((const InkTally *)causes->pdata[0])->failed;
        write_at(GTK_WIDGET(self), cr, 0, y, 0, cause->name);
        fill(cr, &fail_colour, NAME_WIDTH, y + 2, length, LINE - 5);
        write_at(GTK_WIDGET(self), cr, NAME_WIDTH + length + 4, y, 0,
                 ink_text_number(cause->failed, 0).text);
    }
    if (causes->len > 0)
        write_at(GTK_WIDGET(self), cr, 0, top, 0, "Failures by reason");
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height,
                 gpointer unused G_GNUC_UNUSED)
{
    InkJigChart *self = INK_JIG_CHART(area);

    if (!self->summary || self->summary->first.tried == 0)
        return;

    g_autoptr(GPtrArray) causes = ink_summary_tallies(self->summary, INK_BY_CAUSE);
    double split = height - (causes->len > 0 ? MIN(causes->len, MOST_CAUSES) + 1.5 : 0) * LINE;
    draw_periods(self, cr, width, split);
    draw_causes(self, cr, causes, width, split + LINE / 2);
}

void ink_jig_chart_show(InkJigChart *self, InkSummary *summary)
{
    ink_summary_free(self->summary);
    self->summary = summary;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void ink_jig_chart_finalize(GObject *object)
{
    ink_summary_free(INK_JIG_CHART(object)->summary);
    G_OBJECT_CLASS(ink_jig_chart_parent_class)->finalize(object);
}

static void ink_jig_chart_class_init(InkJigChartClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ink_jig_chart_finalize;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void ink_jig_chart_init(InkJigChart *self)
{
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
    ink_set_accessible_name(self, "Chart of yield and failures");
}
