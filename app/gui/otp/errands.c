#include "app/gui/otp/errands.h"

#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "otp/burn/survey.h"

/* Shared by the errand that plans, the dialog, and the errand that burns. */
typedef struct {
    InkView *view;
    InkProject *project;
    InkRecipe recipe;
    gboolean burns;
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
    g_auto(InkBurnReport) report = ink_burn(
        context->session, task->plan,
        (InkPermit){.word = task->word, .backup_path = backup, .cancellable = context->cancellable},
        context->notes);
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

    if (task->burns)
        task->plan = ink_plan_for_panel(context->session, task->project, &task->recipe,
                                        context->notes, context->cancellable, error);
    else
        task->read = ink_survey(context->session, context->notes, context->cancellable, error);
    if (task->plan)
        task->read = ink_image_copy(task->plan->before);
    return task->read
               ? g_strdup_printf("Read the panel's %s twice, alike", task->read->memory->kind)
               : NULL;
}

static void done_read(gpointer data, const GError *error G_GNUC_UNUSED)
{
    Task *task = data;
    const InkPlan *plan = task->plan;

    keep_read(task);
    if (plan && plan->refusal) {
        g_autofree char *sentence = ink_text_sentence(plan->refusal);
        ink_show_error(task->view, "Nothing Was Burned",
                       &(GError){INK_ERROR, INK_ERROR_REFUSED, sentence});
    } else if (plan && plan->steps->len == 0) {
        ink_document_say(ink_view_document(task->view), "The panel is already right");
    } else if (plan) {
        g_autofree char *blocks = ink_plan_text(plan);
        g_autofree char *notes = ink_text_sentences(plan->notes, " ");
        g_autofree char *details = g_strconcat(blocks, *notes ? "\n" : "", notes, NULL);
        ink_ask_to_burn(task->view, "Burn This Panel?", plan->before->memory, details,
                        (InkForm){.submit = on_word,
                                  .data = g_rc_box_acquire(task),
                                  .free_data = task_release});
    }
}

static void read_first(InkView *view, InkRecipe recipe, gboolean burns)
{
    static const InkErrand errand = {work_read, done_read, task_release};
    Task *task = g_rc_box_new0(Task);

    *task = (Task){.view = view,
                   .project = ink_document_copy(ink_view_document(view)),
                   .recipe = recipe,
                   .burns = burns};
    start(task, &errand, NULL);
    task_release(task);
}

void ink_otp_read(InkView *view)
{
    read_first(view, INK_RECIPE_DEFAULTS, FALSE);
}

void ink_otp_burn(InkView *view, InkRecipe recipe)
{
    read_first(view, recipe, TRUE);
}
