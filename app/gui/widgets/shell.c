#include "app/gui/widgets/shell.h"

typedef struct {
    InkDocument *document;
    InkConnection *connection;
    GPtrArray *actions; /* InkAction */
    InkShortcuts *shortcuts;
} InkShellPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(InkShell, ink_shell, ADW_TYPE_APPLICATION_WINDOW)

static InkShellPrivate *private_of(InkShell *self)
{
    return ink_shell_get_instance_private(self);
}

InkShell *ink_shell_of(gpointer widget)
{
    return INK_SHELL(gtk_widget_get_root(widget));
}

InkDocument *ink_shell_document(InkShell *self)
{
    return private_of(self)->document;
}

InkConnection *ink_shell_connection(InkShell *self)
{
    return private_of(self)->connection;
}

InkShortcuts *ink_shell_shortcuts(InkShell *self)
{
    return private_of(self)->shortcuts;
}

void ink_shell_open_job(InkShell *self, const char *path)
{
    INK_SHELL_GET_CLASS(self)->open_job(self, path);
}

static void update_actions(InkShell *self)
{
    const InkShellPrivate *private = private_of(self);
    guint have = (ink_document_project(private->document) ? INK_NEEDS_PROJECT : 0) |
                 (ink_connection_is_busy(private->connection) ? INK_NEEDS_BUSY_PANEL
                                                              : INK_NEEDS_IDLE_PANEL) |
                 (ink_document_can_undo(private->document) ? INK_NEEDS_UNDO : 0) |
                 (ink_document_can_redo(private->document) ? INK_NEEDS_REDO : 0);

    for (guint i = 0; i < private->actions->len; i++) {
        const InkAction *row = private->actions->pdata[i];
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), row->name)),
            (row->needs & ~have) == 0);
    }
}

static void on_action(GSimpleAction *action, GVariant *parameter G_GNUC_UNUSED, gpointer shell)
{
    const InkAction *row = g_object_get_data(G_OBJECT(action), "row");

    row->activate(shell);
}

void ink_shell_add_actions(InkShell *self, const char *section, const InkAction *actions)
{
    for (const InkAction *row = actions; row->name; row++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(row->name, NULL);
        g_autofree char *detailed = g_strconcat("win.", row->name, NULL);
        g_object_set_data(G_OBJECT(action), "row", (gpointer)row);
        g_signal_connect(action, "activate", G_CALLBACK(on_action), self);
        g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
        g_ptr_array_add(private_of(self)->actions, (gpointer)row);
        if (row->shortcut)
            ink_shortcuts_add(private_of(self)->shortcuts, section, row->title, row->shortcut,
                              detailed);
    }
    update_actions(self);
}

static void ink_shell_dispose(GObject *object)
{
    InkShellPrivate *private = private_of(INK_SHELL(object));

    g_clear_pointer(&private->shortcuts, ink_shortcuts_free);
    G_OBJECT_CLASS(ink_shell_parent_class)->dispose(object);
    g_clear_object(&private->document);
    g_clear_object(&private->connection);
    g_clear_pointer(&private->actions, g_ptr_array_unref);
}

static void ink_shell_class_init(InkShellClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ink_shell_dispose;
}

static void ink_shell_init(InkShell *self)
{
    InkShellPrivate *private = private_of(self);

    *private = (InkShellPrivate){ink_document_new(), ink_connection_new(), g_ptr_array_new(),
                                 ink_shortcuts_new(GTK_WINDOW(self))};
    g_signal_connect_object(private->document, "changed", G_CALLBACK(update_actions), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(private->connection, "changed", G_CALLBACK(update_actions), self,
                            G_CONNECT_SWAPPED);
}
