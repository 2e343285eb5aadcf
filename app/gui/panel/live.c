/* Live mode: an upload after each edit, once edits have settled and the panel is free. */
#include "app/gui/panel/actions.h"
#include "core/edit/groups.h"

#define SETTLE_MS 400

typedef struct {
    InkShell *shell;
    InkWaveform *sent;
    guint timer;
} Live;

static void live_free(gpointer data)
{
    Live *live = data;

    g_clear_handle_id(&live->timer, g_source_remove);
    ink_waveform_free(live->sent);
    g_free(live);
}

static gboolean on_settled(gpointer data)
{
    Live *live = data;
    InkDocument *document = ink_shell_document(live->shell);

    if (ink_connection_is_busy(ink_shell_connection(live->shell)))
        return G_SOURCE_CONTINUE;
    live->timer = 0;

    g_autoptr(InkWaveform) waveform =
        ink_groups_mute(ink_document_waveform(document), ink_document_editing(document).muted);
    if (!live->sent || !ink_waveform_equal(live->sent, waveform)) {
        ink_waveform_free(live->sent);
        live->sent = g_steal_pointer(&waveform);
        ink_upload_unasked(live->shell);
    }
    return G_SOURCE_REMOVE;
}

static void on_changed(GSimpleAction *action)
{
    Live *live = g_object_get_data(G_OBJECT(action), "live");
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));

    g_clear_handle_id(&live->timer, g_source_remove);
    g_simple_action_set_enabled(action, TRUE);
    if (g_variant_get_boolean(state))
        live->timer = g_timeout_add(SETTLE_MS, on_settled, live);
}

static void on_toggled(GSimpleAction *action, GVariant *state, Live *live)
{
    InkDocument *document = ink_shell_document(live->shell);
    const InkProfile *profile = ink_project_profile(ink_document_project(document));

    g_simple_action_set_state(action, state);
    g_clear_pointer(&live->sent, ink_waveform_free);
    if (g_variant_get_boolean(state) && profile->min_interval_s > 0)
        ink_document_say(document,
                         "This panel's datasheet asks for %u s between refreshes. Live mode does "
                         "not wait for that",
                         profile->min_interval_s);
    on_changed(action);
}

/* Opening a project is no reason to drive a panel with it. */
static void on_replaced(GAction *action)
{
    g_action_change_state(action, g_variant_new_boolean(FALSE));
}

static void on_destroy(GSimpleAction *action)
{
    Live *live = g_object_get_data(G_OBJECT(action), "live");

    g_clear_handle_id(&live->timer, g_source_remove);
}

void ink_add_live_mode(InkShell *shell)
{
    g_autoptr(GSimpleAction) action =
        g_simple_action_new_stateful("live", NULL, g_variant_new_boolean(FALSE));
    Live *live = g_new0(Live, 1);

    live->shell = shell;
    g_simple_action_set_enabled(action, FALSE);
    g_object_set_data_full(G_OBJECT(action), "live", live, live_free);
    g_signal_connect(action, "change-state", G_CALLBACK(on_toggled), live);
    g_signal_connect_object(ink_shell_document(shell), "changed", G_CALLBACK(on_changed), action,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(ink_shell_document(shell), "replaced", G_CALLBACK(on_replaced), action,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(shell, "unrealize", G_CALLBACK(on_destroy), action, G_CONNECT_SWAPPED);
    g_action_map_add_action(G_ACTION_MAP(shell), G_ACTION(action));
}
