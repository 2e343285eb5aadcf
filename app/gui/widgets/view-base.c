#include "app/gui/widgets/view-base.h"

#include "app/gui/window.h"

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
        InkWindow *window = INK_WINDOW(gtk_widget_get_root(widget));
        private->document = g_object_ref(ink_window_document(window));
        private->connection = g_object_ref(ink_window_connection(window));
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

gboolean ink_is_dark(void)
{
    return adw_style_manager_get_dark(adw_style_manager_get_default());
}

void ink_set_accessible_name(gpointer widget, const char *name)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void ink_set_css_class(gpointer widget, const char *name, gboolean wanted)
{
    if (wanted)
        gtk_widget_add_css_class(widget, name);
    else
        gtk_widget_remove_css_class(widget, name);
}

GtkWidget *ink_label_new(const char *text, const char *css_class)
{
    GtkWidget *label = gtk_label_new(text);

    gtk_label_set_xalign(GTK_LABEL(label), 0);
    if (css_class)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

void ink_label_update(gpointer label, const char *text)
{
    if (!g_str_equal(gtk_label_get_text(label), text))
        gtk_label_set_text(label, text);
}

void ink_severity_icon_set(gpointer image, InkSeverity severity)
{
    static const char *const icons[] = {"dialog-information-symbolic", "dialog-warning-symbolic",
                                        "dialog-error-symbolic"};

    if (g_strcmp0(gtk_image_get_icon_name(image), icons[severity]) == 0)
        return;
    gtk_image_set_from_icon_name(image, icons[severity]);
    gtk_widget_set_css_classes(
        image,
        (const char *[]){severity == INK_SEVERITY_NOTE ? "dim-label" : ink_severity_name(severity),
                         NULL});
    ink_set_accessible_name(image, ink_severity_name(severity));
}

void ink_drop_down_fill(GtkDropDown *drop_down, const char *const *choices, guint selected)
{
    GListModel *model = gtk_drop_down_get_model(drop_down);
    gboolean same = model && g_list_model_get_n_items(model) == g_strv_length((char **)choices);

    for (guint i = 0; same && choices[i]; i++)
        same = g_str_equal(gtk_string_list_get_string(GTK_STRING_LIST(model), i), choices[i]);
    if (!same) {
        g_autoptr(GtkStringList) list = gtk_string_list_new(choices);
        gtk_drop_down_set_model(drop_down, G_LIST_MODEL(list));
    }
    gtk_drop_down_set_selected(drop_down, selected);
}

void ink_remove_children(gpointer container)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(container));) {
        if (GTK_IS_GRID(container))
            gtk_grid_remove(container, child);
        else
            gtk_box_remove(container, child);
    }
}

void ink_picture_show(GtkPicture *picture, cairo_surface_t *surface)
{
    g_autoptr(GdkTexture) texture = NULL;

    if (surface) {
        int height = cairo_image_surface_get_height(surface);
        gsize stride = (gsize)cairo_image_surface_get_stride(surface);
        g_autoptr(GBytes) pixels =
            g_bytes_new(cairo_image_surface_get_data(surface), stride * (gsize)height);
        texture = gdk_memory_texture_new(cairo_image_surface_get_width(surface), height,
                                         GDK_MEMORY_DEFAULT, pixels, stride);
    }
    gtk_picture_set_paintable(picture, GDK_PAINTABLE(texture));
}
