#include "app/gui/otp/errands.h"

#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "lutformats/io/file.h"
#include "otp/burn/survey.h"
#include "otp/jig/recorded.h"

typedef enum { AIM_READ, AIM_DRY_RUN, AIM_BURN, AIM_RESTORE } Aim;

/* Shared by the errand that plans, the dialog, and the errand that burns. */
typedef struct {
    InkView *view;
    InkProject *project;
    InkRecipe recipe;
    Aim aim;
    char *source; /* the file that is burned, for the record */
    char *port;
    InkImage *backup; /* to be restored */
    InkImage *read;
    InkPlan *plan;
    char *word;
    InkOutcome outcome;
} Task;

static void task_clear(gpointer data)
{
    Task *task = data;

    ink_project_free(task->project);
    g_free(task->read);
    ink_plan_free(task->plan);
    g_free(task->word);
    g_free(task->source);
    g_free(task->port);
    g_free(task->backup);
}

static void task_release(gpointer task)
{
    g_rc_box_release_full(task, task_clear);
}

static gboolean start(Task *task, const InkErrand *errand, GError **error)
{
    return ink_connection_run(ink_view_connection(task->view), ink_project_profile(task->project),
                              errand, g_rc_box_acquire(task), error);
}

static void keep_read(Task *task)
{
    InkPanelState *state = ink_connection_state(ink_view_connection(task->view));

    g_free(state->memory);
    state->memory = g_steal_pointer(&task->read);
}

static char *work_burn(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;
    g_autofree char *backup = ink_burn_backup_path(task->plan->before);
    g_auto(InkBurnReport) report = ink_burn_at_bench(
        context->session, task->plan,
        (InkPermit){.word = task->word, .backup_path = backup, .cancellable = context->cancellable},
        task->source, ink_port_is_transient(task->port), context->notes);
    gboolean is_saved = g_file_test(backup, G_FILE_TEST_EXISTS);

    task->read = g_steal_pointer(&report.read_back);
    task->outcome = report.outcome;
    if (!report.reason)
        return g_strdup_printf("Programmed and verified. What the panel held is saved as %s",
                               backup);
    ink_fail(error, INK_ERROR_PANEL, "%s: %s%s%s", ink_outcome_names[report.outcome], report.reason,
             is_saved ? ". What the panel held is saved as " : "", is_saved ? backup : "");
    return NULL;
}

static void done_burn(gpointer data, const GError *error)
{
    Task *task = data;

    keep_read(task);
    if (error)
        ink_show_error(task->view,
                       task->outcome >= INK_OUTCOME_FAILED_UNCHANGED ? "The Burn Failed"
                                                                     : "Nothing Was Burned",
                       error);
}

static gboolean on_word(gpointer view G_GNUC_UNUSED, char **answers, gpointer data, GError **error)
{
    static const InkErrand errand = {work_burn, done_burn, task_release};
    Task *task = data;

    if (!ink_form_burn_word(answers[0], error))
        return FALSE;
    g_free(task->word);
    task->word = g_strdup(answers[0]);
    return start(task, &errand, error);
}

static char *work_read(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;

    ink_session_seal(context->session, TRUE);
    if (task->aim == AIM_BURN || task->aim == AIM_DRY_RUN)
        task->plan = ink_plan_for_panel(context->session, task->project, &task->recipe,
                                        context->notes, context->cancellable, error);
    else
        task->read = ink_survey(context->session, context->notes, context->cancellable, error);
    ink_session_seal(context->session, FALSE);
    if (task->plan && !ink_port_is_transient(task->port))
        ink_bench_check_id(task->plan);
    if (task->plan)
        task->read = ink_image_copy(task->plan->before);
    if (task->read && task->backup) {
        task->plan = ink_plan_restore(task->backup, task->read, error);
        if (!task->plan || !ink_plan_admits_adapter(context->session, NULL, error))
            return NULL;
    }
    return task->read
               ? g_strdup_printf("Read the panel's %s twice, alike", task->read->memory->kind)
               : NULL;
}

static void show_plan(Task *task)
{
    const InkPlan *plan = task->plan;
    const InkImage *after = plan->after;
    const guint8 *user_id = ink_image_field(after, INK_MEMORY_USER_ID);
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    double volts = ink_image_vcom_volts(after);
    g_autofree char *lines = ink_plan_text(plan);
    g_autoptr(GString) blocks = g_string_new(g_strchomp(lines));
    g_autoptr(GString) details = g_string_new(NULL);

    /* The blocks share a line, to leave room for the warnings. */
    g_string_replace(blocks, "\nTo burn", ". To burn", 1);
    g_string_replace(blocks, "\n", "; ", 0);
    g_string_printf(
        details, "On %s, the panel will have\nthe user ID: %s\nVCOM: %s%s\n\n%s", task->port,
        ink_image_is_blank(after, (guint)(user_id - after->bytes), INK_USER_ID_BYTES) ? "none"
                                                                                      : hex,
        isnan(volts) ? "none of its own" : ink_text_number(volts, 3).text, isnan(volts) ? "" : " V",
        blocks->str);
    if (task->aim == AIM_DRY_RUN)
        ink_form_show(task->view, &(InkForm){.heading = "Dry Run: Nothing Was Burned",
                                             .body = details->str,
                                             .list = plan->notes});
    else
        ink_ask_to_burn(task->view, task->backup ? "Restore This Panel?" : "Burn This Panel?",
                        after->memory, details->str,
                        (InkForm){.list = plan->notes,
                                  .submit = on_word,
                                  .data = g_rc_box_acquire(task),
                                  .free_data = task_release});
}

static void done_read(gpointer data, const GError *error)
{
    Task *task = data;
    const InkPlan *plan = error ? NULL : task->plan;

    keep_read(task);
    if (plan && plan->refusal) {
        g_autofree char *sentence = ink_text_sentence(plan->refusal);
        ink_show_error(task->view, "Nothing Was Burned",
                       &(GError){INK_ERROR, INK_ERROR_REFUSED, sentence});
    } else if (plan && plan->steps->len == 0) {
        ink_document_say(ink_view_document(task->view), "The panel is already right");
    } else if (plan) {
        show_plan(task);
    }
}

/* Takes the backup. */
static void read_first(InkView *view, Aim aim, InkRecipe recipe, const char *source,
                       InkImage *backup)
{
    static const InkErrand errand = {work_read, done_read, task_release};
    Task *task = g_rc_box_new0(Task);

    *task = (Task){.view = view,
                   .project = ink_document_copy(ink_view_document(view)),
                   .recipe = recipe,
                   .aim = aim,
                   .source = g_strdup(source ? source : "an unsaved project"),
                   .port = g_strdup(ink_connection_port(ink_view_connection(view))),
                   .backup = backup};
    start(task, &errand, NULL);
    task_release(task);
}

void ink_otp_read(InkView *view)
{
    read_first(view, AIM_READ, INK_RECIPE_DEFAULTS, NULL, NULL);
}

void ink_otp_burn(InkView *view, InkRecipe recipe)
{
    read_first(view, AIM_BURN, recipe, ink_document_path(ink_view_document(view)), NULL);
}

void ink_otp_dry_run(InkView *view, InkRecipe recipe)
{
    read_first(view, AIM_DRY_RUN, recipe, NULL, NULL);
}

void ink_otp_restore(InkView *view, const char *path)
{
    const InkChip *chip = ink_project_chip(ink_document_project(ink_view_document(view)));
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = ink_connection_check_idle(ink_view_connection(view), &error)
                                  ? ink_file_read(path, &error)
                                  : NULL;
    InkImage *backup = bytes ? ink_image_from_bytes(bytes, path, chip, &error) : NULL;

    if (backup)
        read_first(view, AIM_RESTORE, INK_RECIPE_DEFAULTS, path, backup);
    else
        ink_show_error(view, "Nothing Was Restored", error);
}

static gboolean take_result(json_object *event, gpointer data)
{
    enum { MOST = 100 };
    GPtrArray *lines = data;
    InkEvent kind = ink_event_kind(event);
    const char *user_id = ink_record_text(event, "user_id");

    if (kind != INK_EVENT_ATTEMPT && kind != INK_EVENT_RESULT)
        return TRUE;
    g_ptr_array_insert(
        lines, 0,
        g_strdup_printf("%.19s  %s: %s, ID %s, on %s", ink_record_text(event, "time"),
                        kind == INK_EVENT_RESULT ? ink_record_text(event, "outcome") : "begun",
                        ink_record_text(event, "job"), user_id ? user_id : "none",
                        ink_record_text(event, "port")));
    g_ptr_array_set_size(lines, (int)MIN(lines->len, MOST));
    return TRUE;
}

void ink_otp_show_log(InkView *view)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkLedger) ledger = ink_bench_ledger(&error);

    if (ledger && ink_ledger_each(ledger, &(InkFilter){.events = TRUE}, take_result, lines, &error))
        ink_form_show(view,
                      &(InkForm){.heading = "Burns Outside Any Job",
                                 .body = lines->len ? "The newest come first. Times are in UTC."
                                                    : "There has been none.",
                                 .list = lines});
    else
        ink_show_error(view, "Could Not Read the Record", error);
}
