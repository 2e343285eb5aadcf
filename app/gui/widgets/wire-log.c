/* All that has been sent to the panel, decoded. It listens even while it is out of sight. */
#include "app/gui/widgets/wire-log.h"

#define MAX_LINES 2000

struct _InkWireLog {
    AdwBin parent;
    GtkTextView *text;
};

G_DEFINE_FINAL_TYPE(InkWireLog, ink_wire_log, ADW_TYPE_BIN)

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
    gtk_text_buffer_place_cursor(buffer, &end);
    gtk_text_view_scroll_mark_onscreen(self->text, gtk_text_buffer_get_insert(buffer));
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
}
