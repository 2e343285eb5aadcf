#include "app/gui/jig/desk.h"

#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"

void ink_jig_desk_say(InkJigDesk *desk, const char *message)
{
    ink_document_say(ink_shell_document(ink_shell_of(desk->page)), "%s", message);
}

char **ink_jig_desk_ports(const InkJigDesk *desk)
{
    g_autofree char *text = ink_entry_text(desk->ports);

    return text ? g_regex_split_simple("\\s+", text, 0, 0) : g_new0(char *, 1);
}

gboolean ink_jig_desk_free_port(InkJigDesk *desk, GError **error)
{
    InkConnection *connection = ink_shell_connection(ink_shell_of(desk->page));

    if (!ink_connection_check_idle(connection, error))
        return FALSE;
    ink_connection_close(connection);
    return TRUE;
}

static void chore_clear(gpointer data)
{
    InkChore *chore = data;

    if (chore->data && chore->kind->free_data)
        chore->kind->free_data(chore->data);
    ink_ledger_close(chore->ledger);
    ink_job_free(chore->job);
    g_free(chore->job_path);
    g_free((char *)chore->post.station);
    g_free((char *)chore->post.operator_name);
    g_free((char *)chore->post.lot);
    g_strfreev(chore->words);
    g_ptr_array_unref(chore->notes);
}

void ink_chore_release(gpointer chore)
{
    g_atomic_rc_box_release_full(chore, chore_clear);
}

gboolean ink_chore_open_ledger(InkChore *chore, InkLedgerUse use, GError **error)
{
    chore->ledger =
        ink_ledger_open(chore->job->ledger_path, chore->job->ledger_id, use, chore->notes, error);
    return chore->ledger != NULL;
}

static void work(GTask *task, gpointer unused G_GNUC_UNUSED, gpointer data,
                 GCancellable *cancellable G_GNUC_UNUSED)
{
    InkChore *chore = data;
    GError *error = NULL;

    chore->job = ink_job_load(chore->job_path, NULL, &error);
    if (chore->job && chore->kind->work(chore, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

/* The page is held here and not by the task, which its thread may be the last to let go of. */
static void on_done(GObject *unused G_GNUC_UNUSED, GAsyncResult *result, gpointer data)
{
    InkChore *chore = data;
    g_autoptr(GtkWidget) page = chore->desk->page;
    InkDocument *document =
        gtk_widget_get_root(page) ? ink_shell_document(ink_shell_of(page)) : NULL;
    g_autoptr(GError) error = NULL;

    g_task_propagate_boolean(G_TASK(result), &error);
    if (document && error && chore->kind->failure) {
        ink_show_error(page, chore->kind->failure, error);
        chore->desk->refresh(page);
    } else if (document && chore->kind->done) {
        chore->kind->done(chore, error);
    } else if (document) {
        ink_document_say_notes(document, chore->notes);
        chore->desk->refresh(page);
    }
    ink_chore_release(chore);
    if (g_application_get_default())
        g_application_release(g_application_get_default());
}

void ink_chore_start(InkJigDesk *desk, const InkChoreKind *kind, const char *const *words,
                     gpointer data)
{
    InkChore *chore = g_atomic_rc_box_new0(InkChore);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_done, chore);

    *chore = (InkChore){
        .kind = kind,
        .desk = desk,
        .job_path = g_strdup(desk->job_path),
        .post = {ink_entry_text(desk->station), ink_entry_text(desk->operator_name),
                 ink_entry_text(desk->lot), NULL, NULL, FALSE},
        .port_options =
            ink_connection_state(ink_shell_connection(ink_shell_of(desk->page)))->options,
        .words = g_strdupv((char **)words),
        .notes = g_ptr_array_new_with_free_func(g_free),
        .data = data};
    g_object_ref(desk->page);
    if (g_application_get_default())
        g_application_hold(g_application_get_default());
    g_task_set_task_data(task, chore, NULL);
    g_task_run_in_thread(task, work);
}
