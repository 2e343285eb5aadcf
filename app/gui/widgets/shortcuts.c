#include "app/gui/widgets/shortcuts.h"

#include "app/gui/widgets/controls.h"

#define N_COLUMNS 3

/* The strings are not copied, but for the keys. */
typedef struct {
    const char *section;
    const char *title;
    char keys[32];
} Line;

struct InkShortcuts {
    GtkWindow *window;
    GtkEventController *controller;
    GArray *lines;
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
        {"Select more cells", "<Shift>Right"},
        {"Select whole groups", "<Shift>space"},
        {"Select columns", "<Control>space"},
        {"Select all", "<Control>a"},
        {"Previous or next LUT", "Page_Up Page_Down"},
    };
    InkShortcuts *shortcuts = g_new(InkShortcuts, 1);

    *shortcuts = (InkShortcuts){window, gtk_shortcut_controller_new(),
                                g_array_new(FALSE, FALSE, sizeof(Line))};
    gtk_widget_add_controller(GTK_WIDGET(window), shortcuts->controller);
    for (guint i = 0; i < G_N_ELEMENTS(table_keys); i++)
        ink_shortcuts_add(shortcuts, "In the Table", table_keys[i][0], table_keys[i][1], NULL);
    return shortcuts;
}

void ink_shortcuts_free(InkShortcuts *shortcuts)
{
    g_array_unref(shortcuts->lines);
    g_free(shortcuts);
}

void ink_shortcuts_add(InkShortcuts *shortcuts, const char *section, const char *title,
                       const char *keys, const char *action)
{
    Line line = {section, title, ""};

    g_strlcpy(line.keys, keys, sizeof line.keys);
    g_array_append_val(shortcuts->lines, line);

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

/* GtkShortcutsWindow would need several pages at this height. */
void ink_shortcuts_show(InkShortcuts *shortcuts)
{
    GtkBox *columns = g_object_new(GTK_TYPE_BOX, "spacing", 24, "margin-start", 18, "margin-end",
                                   18, "margin-bottom", 12, NULL);
    GtkGrid *grid = NULL;
    int row = 0;

    for (guint i = 0; i < shortcuts->lines->len; i++) {
        const Line *line = &g_array_index(shortcuts->lines, Line, i);
        gboolean opens_section = i == 0 || !g_str_equal(line->section, line[-1].section);
        if (!grid || (opens_section && (guint)row >= shortcuts->lines->len / N_COLUMNS)) {
            grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 3, "column-spacing", 12, NULL);
            gtk_box_append(columns, GTK_WIDGET(grid));
            row = 0;
        }
        if (opens_section) {
            GtkWidget *heading = ink_label_new(line->section, "heading");
            gtk_widget_set_margin_top(heading, 12);
            gtk_grid_attach(grid, heading, 0, row++, 2, 1);
        }
        gtk_grid_attach(grid, gtk_shortcut_label_new(line->keys), 0, row, 1, 1);
        gtk_grid_attach(grid, ink_label_new(line->title, NULL), 1, row++, 1, 1);
    }

    GtkWidget *scroller =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", columns, "propagate-natural-width", TRUE,
                     "propagate-natural-height", TRUE, "max-content-height", 640, NULL);
    GtkWidget *window =
        g_object_new(GTK_TYPE_WINDOW, "title", "Shortcuts", "modal", TRUE, "transient-for",
                     shortcuts->window, "destroy-with-parent", TRUE, "child", scroller, NULL);
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_named_action_new("window.close")));
    gtk_widget_add_controller(window, keys);
    gtk_window_set_titlebar(GTK_WINDOW(window), gtk_header_bar_new());
    gtk_window_present(GTK_WINDOW(window));
}
