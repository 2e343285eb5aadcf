#include "app/gui/widgets/view-base.h"

typedef enum { STALE_PROJECT = 1, STALE_SELECTION = 2, STALE_CONNECTION = 4, STALE_ALL = 7 } Stale;

typedef struct {
    InkDocument *document;
    InkConnection *connection;
    guint stale;
    gboolean updating;
} InkViewPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(InkView, ink_view, ADW_TYPE_BIN)

static void update(InkView *self, guint stale)
{
    InkViewPrivate *private = ink_view_get_instance_private(self);
    InkViewClass *class = INK_VIEW_GET_CLASS(self);

    private->stale |= stale;
    if (private->updating || !gtk_widget_get_mapped(GTK_WIDGET(self)) ||
        !(class->needs_no_project || ink_document_project(private->document)))
        return;
    stale = private->stale;
    private->stale = 0;
    private->updating = TRUE;
    if (class->show_project && (stale & STALE_PROJECT))
        class->show_project(self);
    if (class->show_selection && (stale & (STALE_PROJECT | STALE_SELECTION)))
        class->show_selection(self);
    if (class->show_connection && (stale & (STALE_PROJECT | STALE_CONNECTION)))
        class->show_connection(self);
    private->updating = FALSE;
}

void ink_view_update(gpointer view)
{
    update(view, STALE_ALL);
}

static void on_selected(InkView *self)
{
    update(self, STALE_SELECTION);
}

static void on_connection_changed(InkView *self)
{
    update(self, STALE_CONNECTION);
}

static void ink_view_map(GtkWidget *widget)
{
    InkViewPrivate *private = ink_view_get_instance_private(INK_VIEW(widget));

    if (!private->document) {
        InkShell *shell = ink_shell_of(widget);
        private->document = g_object_ref(ink_shell_document(shell));
        private->connection = g_object_ref(ink_shell_connection(shell));
        g_signal_connect_object(private->document, "changed", G_CALLBACK(ink_view_update), widget,
                                G_CONNECT_SWAPPED);
        g_signal_connect_object(private->document, "selected", G_CALLBACK(on_selected), widget,
                                G_CONNECT_SWAPPED);
        g_signal_connect_object(private->connection, "changed", G_CALLBACK(on_connection_changed),
                                widget, G_CONNECT_SWAPPED);
        g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                                G_CALLBACK(ink_view_update), widget, G_CONNECT_SWAPPED);
    }
    GTK_WIDGET_CLASS(ink_view_parent_class)->map(widget);
    update(INK_VIEW(widget), 0);
}

static void ink_view_dispose(GObject *object)
{
    InkViewPrivate *private = ink_view_get_instance_private(INK_VIEW(object));

    /* Controls signal as they are torn down. */
    private->updating = TRUE;
    G_OBJECT_CLASS(ink_view_parent_class)->dispose(object);
    g_clear_object(&private->document);
    g_clear_object(&private->connection);
}

static void ink_view_class_init(InkViewClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ink_view_dispose;
    GTK_WIDGET_CLASS(class)->map = ink_view_map;
}

static void ink_view_init(InkView *self)
{
    ((InkViewPrivate *)ink_view_get_instance_private(self))->stale = STALE_ALL;
}

InkDocument *ink_view_document(gpointer view)
{
    return ((InkViewPrivate *)ink_view_get_instance_private(view))->document;
}

InkConnection *ink_view_connection(gpointer view)
{
    return ((InkViewPrivate *)ink_view_get_instance_private(view))->connection;
}

gboolean ink_view_is_updating(gpointer view)
{
    const InkViewPrivate *private = ink_view_get_instance_private(view);

    return private->updating || !private->document;
}
