/* The page that a window opens on: examples and recent files. */
#include "app/gui/files/actions.h"
#include "app/gui/frame/views.h"
#include "app/gui/state/recent.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"

struct _InkWelcome {
    InkView parent;
    AdwPreferencesGroup *examples;
    AdwPreferencesGroup *recent;
};

G_DEFINE_FINAL_TYPE(InkWelcome, ink_welcome, ink_view_get_type())

static void on_row(GtkWidget *row, void (*open)(InkShell *, const char *))
{
    open(ink_shell_of(row), g_object_get_data(G_OBJECT(row), "target"));
}

static void add_row(AdwPreferencesGroup *group, const char *title, const char *subtitle,
                    const char *target, void (*open)(InkShell *, const char *))
{
    g_autofree char *safe_title = g_markup_escape_text(title, -1);
    g_autofree char *safe_subtitle = g_markup_escape_text(subtitle, -1);
    AdwActionRow *row =
        g_object_new(ADW_TYPE_ACTION_ROW, "title", safe_title, "subtitle", safe_subtitle,
                     "title-lines", 1, "subtitle-lines", 1, "activatable", TRUE, NULL);

    adw_action_row_add_suffix(row, gtk_image_new_from_icon_name("go-next-symbolic"));
    g_object_set_data_full(G_OBJECT(row), "target", g_strdup(target), g_free);
    g_signal_connect(row, "activated", G_CALLBACK(on_row), open);
    adw_preferences_group_add(group, GTK_WIDGET(row));
}

static void ink_welcome_class_init(InkWelcomeClass *class)
{
    gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(class), INK_UI("frame/welcome"));
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), InkWelcome, examples);
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), InkWelcome, recent);
}

static void ink_welcome_init(InkWelcome *self)
{
    g_auto(GStrv) files = ink_recent_files();

    gtk_widget_init_template(GTK_WIDGET(self));
    for (guint i = 0; ink_chip_at(i); i++)
        if (!ink_chip_at(i)->is_sibling)
            add_row(self->examples, ink_chip_at(i)->name, ink_profile_default(ink_chip_at(i))->name,
                    ink_chip_at(i)->id, ink_files_open_example);
    for (char **file = files; *file; file++) {
        g_autofree char *name = g_filename_display_basename(*file);
        g_autofree char *folder = g_path_get_dirname(*file);
        g_autofree char *shown = g_filename_display_name(folder);
        add_row(self->recent, name, shown, *file, ink_files_open);
    }
    gtk_widget_set_visible(GTK_WIDGET(self->recent), files[0] != NULL);
}
