/* The line at the foot of the window: what the panel is doing, or how that ended. */
#include <math.h>

#include "app/gui/frame/views.h"
#include "app/gui/widgets/wording.h"

struct _InkStatusBar {
    InkView parent;
    GtkLabel *status;
    GtkProgressBar *progress;
    GtkWidget *cancel;
};

G_DEFINE_FINAL_TYPE(InkStatusBar, ink_status_bar, ink_view_get_type())

static void show_connection(InkView *view)
{
    InkStatusBar *self = INK_STATUS_BAR(view);
    InkConnection *connection = ink_view_connection(self);
    gboolean failed = FALSE;
    g_autofree char *status = ink_window_words(ink_connection_status(connection, &failed));

    gtk_label_set_text(self->status, status);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->status), status);
    ink_set_css_class(self->status, "error", failed);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), ink_connection_is_busy(connection));
    gtk_widget_set_visible(self->cancel, ink_connection_is_busy(connection));
    if (isnan(ink_connection_fraction(connection)))
        gtk_progress_bar_pulse(self->progress);
    else
        gtk_progress_bar_set_fraction(self->progress, ink_connection_fraction(connection));
}

static void ink_status_bar_class_init(InkStatusBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    INK_VIEW_CLASS(class)->show_connection = show_connection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("frame/status-bar"));
    gtk_widget_class_bind_template_child(widget_class, InkStatusBar, status);
    gtk_widget_class_bind_template_child(widget_class, InkStatusBar, progress);
    gtk_widget_class_bind_template_child(widget_class, InkStatusBar, cancel);
}

static void ink_status_bar_init(InkStatusBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
