/* In the header bar: the file, whether it is saved, and its chip and panel. */
#include "app/gui/frame/views.h"

struct _InkTitle {
    InkView parent;
    GtkLabel *file;
    GtkLabel *panel;
};

G_DEFINE_FINAL_TYPE(InkTitle, ink_title, ink_view_get_type())

static void show_project(InkView *view)
{
    InkTitle *self = INK_TITLE(view);
    InkDocument *document = ink_view_document(self);
    const InkProfile *profile = ink_project_profile(ink_document_project(document));
    const char *path = ink_document_path(document);
    g_autofree char *name = path ? g_filename_display_basename(path) : g_strdup("Untitled");
    g_autofree char *marked =
        g_strconcat(ink_document_is_modified(document) ? "• " : "", name, NULL);
    g_autofree char *file = ink_text_one_line(marked);
    g_autofree char *model = ink_text_one_line(profile->id);
    g_autofree char *panel = g_strdup_printf("%s, %s", profile->chip->name, model);
    g_autofree char *whole = path ? g_filename_display_name(path) : g_strdup("Not yet in a file");
    g_autofree char *tip =
        g_strdup_printf("%s%s\n%s on the %s", whole,
                        ink_document_is_modified(document) ? ", with unsaved changes" : "",
                        profile->chip->name, profile->name);
    g_autofree char *title = g_strconcat(file, " – Inkbench", NULL);

    ink_label_update(self->file, file);
    ink_label_update(self->panel, panel);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self), tip);
    if (g_strcmp0(gtk_window_get_title(GTK_WINDOW(ink_shell_of(self))), title) != 0)
        gtk_window_set_title(GTK_WINDOW(ink_shell_of(self)), title);
}

static void ink_title_class_init(InkTitleClass *class)
{
    INK_VIEW_CLASS(class)->show_project = show_project;
    gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(class), INK_UI("frame/title"));
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), InkTitle, file);
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), InkTitle, panel);
}

static void ink_title_init(InkTitle *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
