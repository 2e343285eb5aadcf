/* The band's timing and CRC, and a bar for each row's net drive. */
#include "app/gui/waveform/panes.h"
#include "lutformats/export/plot/paint.h"

#define BAR_HEIGHT 18
#define NAME_WIDTH 50
#define GAP 6

struct _InkFigures {
    InkView parent;
    GtkLabel *duration;
    GtkLabel *frames;
    GtkLabel *busy;
    GtkLabel *crc;
    GtkLabel *verdict;
    GtkDrawingArea *bars;
};

G_DEFINE_FINAL_TYPE(InkFigures, ink_figures, ink_view_get_type())

static gboolean has_bar(const InkLutFigures *lut)
{
    return lut->used && lut->spec->role == INK_ROLE_PIXEL;
}

static InkText net_text(double net)
{
    gboolean is_millions = fabs(net) >= 1e6;
    InkText text;

    g_snprintf(
        text.text, sizeof text.text, "%s%s%s", net > 0 ? "+" : "",
        ink_text_number(is_millions ? net / 1e6 : net, is_millions || fabs(net) < 1000 ? 1 : 0)
            .text,
        is_millions ? " M" : "");
    return text;
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height,
                 gpointer view)
{
    const InkAnalysis *analysis = ink_document_analysis(ink_view_document(view));
    g_auto(InkPainter) painter = ink_painter_begin(cr, ink_is_dark());
    double widest = ink_paint_text_width(&painter, "+000");
    double scale = 3 * INK_BALANCE_LIMIT_VOLT_FRAMES;
    double y = BAR_HEIGHT / 2.0;

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        double net = analysis->luts[lut].net_volt_frames;
        scale = fmax(scale, fabs(net));
        widest = has_bar(&analysis->luts[lut])
                     ? fmax(widest, ink_paint_text_width(&painter, net_text(net).text))
                     : widest;
    }

    double half = (width - NAME_WIDTH - widest - GAP) / 2;
    double zero = NAME_WIDTH + half;
    ink_paint_ink(&painter, 0.08);
    cairo_rectangle(cr, zero - half * INK_BALANCE_LIMIT_VOLT_FRAMES / scale, 0,
                    2 * half * INK_BALANCE_LIMIT_VOLT_FRAMES / scale, height);
    cairo_fill(cr);
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        double net = analysis->luts[lut].net_volt_frames;
        if (!has_bar(&analysis->luts[lut]))
            continue;
        ink_paint_rgb(&painter,
                      fabs(ink_analysis_imbalance(analysis, lut)) > INK_BALANCE_LIMIT_VOLT_FRAMES
                          ? INK_WARNING_RGB
                          : INK_NET_RGB,
                      1);
        cairo_rectangle(cr, zero - 1 + MIN(0, half * net / scale), y - 5,
                        2 + fabs(half * net / scale), 10);
        cairo_fill(cr);
        ink_paint_ink(&painter, 0.8);
        ink_paint_text(&painter, 0, y, 0, "%s", analysis->luts[lut].spec->name);
        ink_paint_text(&painter, width, y, 1, "%s", net_text(net).text);
        y += BAR_HEIGHT;
    }
}

static void show_project(InkView *view)
{
    InkFigures *self = INK_FIGURES(view);
    const InkAnalysis *analysis = ink_document_analysis(ink_view_document(self));
    gboolean is_sure = analysis->certainty == INK_SURE || analysis->certainty == INK_UNKNOWN;
    g_autofree char *duration =
        g_strconcat(is_sure ? "" : "~", ink_text_duration(analysis->duration_ms).text, NULL);
    g_autofree char *frames = g_strdup_printf(
        "%" G_GUINT64_FORMAT " frames%s%s", analysis->frames, is_sure ? "" : ", rate ",
        is_sure ? "" : ink_certainty_name(analysis->certainty));
    g_autofree char *busy = g_strdup_printf("BUSY %s", ink_text_duration(analysis->busy_ms).text);
    g_autofree char *crc = g_strdup_printf("CRC %04X", analysis->crc16);
    g_autoptr(GString) spoken = g_string_new("Net drive in volt-frames");
    int count = 0;

    for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts;
         lut++) {
        if (has_bar(lut)) {
            g_string_append_printf(spoken, ", %s %.1f", lut->spec->name, lut->net_volt_frames);
            count++;
        }
    }
    ink_label_update(self->duration, duration);
    ink_label_update(self->frames, frames);
    ink_label_update(self->busy, busy);
    ink_label_update(self->crc, crc);
    ink_label_update(self->verdict, !analysis->balance_known ? "Balance unknown"
                                    : analysis->balanced     ? "Balanced"
                                                             : "Not balanced");
    ink_set_css_class(self->verdict, "warning", !analysis->balanced);
    ink_set_accessible_name(self->bars, spoken->str);
    gtk_drawing_area_set_content_height(self->bars, count * BAR_HEIGHT);
    gtk_widget_queue_draw(GTK_WIDGET(self->bars));
}

static void ink_figures_class_init(InkFiguresClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_project = show_project;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/figures"));
    gtk_widget_class_bind_template_child(widget_class, InkFigures, duration);
    gtk_widget_class_bind_template_child(widget_class, InkFigures, frames);
    gtk_widget_class_bind_template_child(widget_class, InkFigures, busy);
    gtk_widget_class_bind_template_child(widget_class, InkFigures, crc);
    gtk_widget_class_bind_template_child(widget_class, InkFigures, verdict);
    gtk_widget_class_bind_template_child(widget_class, InkFigures, bars);
}

static void ink_figures_init(InkFigures *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->bars, draw, self, NULL);
}
