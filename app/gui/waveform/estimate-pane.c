/* The test pattern as the ink estimate expects it to look. */
#include "app/gui/waveform/panes.h"
#include "lutformats/export/plot/preview.h"

#define WIDTH 224
#define HEIGHT 132

struct _InkEstimatePane {
    InkView parent;
    GtkPicture *picture;
};

G_DEFINE_FINAL_TYPE(InkEstimatePane, ink_estimate_pane, ink_view_get_type())

static void show_project(InkView *view)
{
    InkDocument *document = ink_view_document(view);
    cairo_surface_t *surface =
        ink_preview_pattern(ink_document_waveform(document),
                            ink_project_ink(ink_document_project(document)), WIDTH, HEIGHT);

    ink_picture_show(INK_ESTIMATE_PANE(view)->picture, surface);
    cairo_surface_destroy(surface);
}

static void ink_estimate_pane_class_init(InkEstimatePaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_project = show_project;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("waveform/estimate-pane"));
    gtk_widget_class_bind_template_child(widget_class, InkEstimatePane, picture);
}

static void ink_estimate_pane_init(InkEstimatePane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
