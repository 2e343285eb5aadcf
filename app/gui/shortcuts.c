#include "app/gui/shortcuts.h"

struct InkShortcuts {
    GtkWindow *window;
    GtkEventController *controller;
    GString *groups; /* as builder XML, since GTK has no other way to fill the window */
    const char *section;
};

InkShortcuts *ink_shortcuts_new(GtkWindow *window)
{
    static const char *const table_keys[][2] = {
        {"Type a number", "0...9"},
        {"One more or less", "plus minus"},
        {"Next level", "space"},
        {"High, low or ground", "h l g"},
        {"Weak high or floating", "r f"},
        {"Clear", "Delete"},
        {"Previous or next LUT", "Page_Up Page_Down"},
    };
    InkShortcuts *shortcuts = g_new(InkShortcuts, 1);

    *shortcuts = (InkShortcuts){window, gtk_shortcut_controller_new(), g_string_new(NULL), NULL};
    gtk_widget_add_controller(GTK_WIDGET(window), shortcuts->controller);
    for (guint i = 0; i < G_N_ELEMENTS(table_keys); i++)
        ink_shortcuts_add(shortcuts, "In the Table", table_keys[i][0], table_keys[i][1], NULL);
    return shortcuts;
}

void ink_shortcuts_free(InkShortcuts *shortcuts)
{
    g_string_free(shortcuts->groups, TRUE);
    g_free(shortcuts);
}

void ink_shortcuts_add(InkShortcuts *shortcuts, const char *section, const char *title,
                       const char *keys, const char *action)
{
    g_autofree char *item = g_markup_printf_escaped(
        "<child><object class='GtkShortcutsShortcut'><property name='title'>%s</property>"
        "<property name='accelerator'>%s</property></object></child>",
        title, keys);

    if (g_strcmp0(section, shortcuts->section) != 0)
        g_string_append_printf(
            shortcuts->groups,
            "%s<child><object class='GtkShortcutsGroup'><property name='title'>%s</property>",
            shortcuts->section ? "</object></child>" : "", section);
    shortcuts->section = section;
    g_string_append(shortcuts->groups, item);

    /* The application's shortcuts come before a text field's own, which must keep copy and paste.
     */
    if (g_str_equal(keys, "<Control>c") || g_str_equal(keys, "<Control>v"))
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(shortcuts->controller),
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys),
                             gtk_named_action_new(action)));
    else if (action)
        gtk_application_set_accels_for_action(gtk_window_get_application(shortcuts->window), action,
                                              (const char *const[]){keys, NULL});
}

void ink_shortcuts_show(InkShortcuts *shortcuts)
{
    g_autofree char *xml = g_strconcat(
        "<interface><object class='GtkShortcutsWindow' id='window'><property "
        "name='modal'>1</property><child>"
        "<object class='GtkShortcutsSection'><property name='max-height'>16</property>",
        shortcuts->groups->str, "</object></child></object></child></object></interface>", NULL);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(xml, -1);
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));

    gtk_window_set_transient_for(window, shortcuts->window);
    gtk_window_present(window);
}
