/* All that has been sent to the panel, decoded. It listens even while it is out of sight. */
#include "app/gui/widgets/wire-log.h"

#define MAX_LINES 2000

struct _InkWireLog {
    AdwBin parent;
    GtkTextView *text;
    guint scrolling;
};

G_DEFINE_FINAL_TYPE(InkWireLog, ink_wire_log, ADW_TYPE_BIN)

/* Lines that came while it was out of sight have not been measured, so it is done again on show. */
static GtkAdjustment *scroll_of(InkWireLog *self)
{
    return gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->text));
}

static gboolean show_end(gpointer data)
{
    InkWireLog *self = data;

    self->scrolling = 0;
    gtk_adjustment_set_value(scroll_of(self), gtk_adjustment_get_upper(scroll_of(self)));
    gtk_widget_queue_draw(GTK_WIDGET(self->text));
    return G_SOURCE_REMOVE;
}

/* GTK measures new lines when it is idle and they are in sight. Only then is the end known. */
static void follow_end(InkWireLog *self)
{
    if (!self->scrolling && gtk_widget_get_mapped(GTK_WIDGET(self)))
        self->scrolling = g_idle_add_full(G_PRIORITY_LOW, show_end, self, NULL);
}

static void on_unmap(InkWireLog *self)
{
    g_clear_handle_id(&self->scrolling, g_source_remove);
}

static void on_logged(InkWireLog *self, const char *lines)
{
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);
    GtkTextIter start;
    GtkTextIter end;

    gtk_text_buffer_get_start_iter(buffer, &start);
    gtk_text_buffer_get_iter_at_line(buffer, &end,
                                     MAX(0, gtk_text_buffer_get_line_count(buffer) - MAX_LINES));
    gtk_text_buffer_delete(buffer, &start, &end);
    gtk_text_buffer_get_end_iter(buffer, &end);
    gtk_text_buffer_insert(buffer, &end, lines, -1);
    follow_end(self);
}

static void on_replaced(InkWireLog *self)
{
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(self->text), "", 0);
}

static void ink_wire_log_root(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(ink_wire_log_parent_class)->root(widget);
    /* After the window, which closes the port and so logs a little more. */
    g_signal_connect_object(ink_shell_document(ink_shell_of(widget)), "replaced",
                            G_CALLBACK(on_replaced), widget, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(ink_shell_connection(ink_shell_of(widget)), "logged",
                            G_CALLBACK(on_logged), widget, G_CONNECT_SWAPPED);
}

static void ink_wire_log_class_init(InkWireLogClass *class)
{
    GTK_WIDGET_CLASS(class)->root = ink_wire_log_root;
}

static void ink_wire_log_init(InkWireLog *self)
{
    self->text = ink_text_pane_new(self, "Wire log");
    g_signal_connect_after(self, "map", G_CALLBACK(follow_end), NULL);
    g_signal_connect_object(scroll_of(self), "changed", G_CALLBACK(follow_end), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect(self, "unmap", G_CALLBACK(on_unmap), NULL);
}
