/* Actions on the port itself: sending a listing, cancelling and disconnecting. */
#include "app/gui/panel/actions.h"
#include "app/gui/panel/task.h"
#include "app/gui/widgets/dialogs.h"
#include "core/panel/raw.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/io/encoding.h"

static char *work_listing(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;
    g_autofree char *text = ink_encoding_load(task->path, context->notes, error);
    g_autoptr(GArray) writes = text ? ink_listing_parse(text, task->path, error) : NULL;

    return writes && ink_raw_send(context->session, writes, task->path, context->cancellable, error)
               ? g_strdup_printf("Sent %u writes", writes->len)
               : NULL;
}

static void on_listing(gpointer shell, const char *path, gpointer unused G_GNUC_UNUSED)
{
    static const InkErrand errand = {work_listing, NULL, ink_panel_task_free};
    InkPanelTask *task = ink_panel_task_new(shell);

    g_free(task->path);
    task->path = g_strdup(path);
    ink_panel_task_start(task, &errand);
}

static void send_listing(InkShell *shell)
{
    ink_choose_file(shell, "Send a Register Listing", NULL, on_listing, NULL, NULL);
}

static void disconnect(InkShell *shell)
{
    ink_connection_close(ink_shell_connection(shell));
}

static void cancel(InkShell *shell)
{
    ink_connection_cancel(ink_shell_connection(shell));
}

void ink_add_port_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"cancel", cancel, INK_NEEDS_BUSY_PANEL, "<Shift>Escape", "Cancel"},
        {"send-listing", send_listing, INK_NEEDS_PANEL, NULL, NULL},
        {"disconnect", disconnect, INK_NEEDS_IDLE_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
