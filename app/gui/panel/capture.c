/* Taking the factory's waveforms and frame rates from the panel. */
#include "app/gui/files/saving.h"
#include "app/gui/panel/actions.h"
#include "app/gui/panel/task.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"

static char *work_capture(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;

    task->result = ink_capture_stored(context->session, task->sweep, context->cancellable, error);
    return task->result
               ? g_strdup_printf("Captured %u bands. The rails cannot be read, so they have none",
                                 ink_project_n_bands(task->result))
               : NULL;
}

static void done_capture(gpointer data, const GError *error)
{
    InkPanelTask *task = data;

    /* Opening the project clears the status. */
    g_autofree char *outcome =
        g_strdup(ink_connection_status(ink_shell_connection(task->shell), NULL));

    if (error)
        return;
    ink_files_adopt(task->shell, g_steal_pointer(&task->result));
    ink_document_say(ink_shell_document(task->shell), "%s", outcome);
}

static gboolean on_sweep(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error)
{
    static const InkErrand errand = {work_capture, done_capture, ink_panel_task_free};
    InkDocument *document = ink_shell_document(shell);
    InkSweep sweep = ink_capture_default_sweep(ink_project_profile(ink_document_project(document)));

    sweep.mode = ink_document_analysis(document)->mode;
    if (!ink_form_number(answers[0], "the start", &sweep.from_celsius, error) ||
        !ink_form_number(answers[1], "the end", &sweep.to_celsius, error) ||
        !ink_form_number(answers[2], "the step", &sweep.step_celsius, error))
        return FALSE;

    InkPanelTask *task = ink_panel_task_new(shell);
    task->sweep = sweep;
    ink_panel_task_start(task, &errand);
    return TRUE;
}

static void capture(InkShell *shell)
{
    InkSweep sweep = ink_capture_default_sweep(
        ink_project_profile(ink_document_project(ink_shell_document(shell))));

    ink_form_show(
        shell,
        &(InkForm){.heading = "Capture the Factory Waveforms",
                   .body = "Those of the selected band's mode become a new project. The panel is "
                           "not refreshed.",
                   .verb = "C_apture",
                   .submit = on_sweep,
                   .fields = {{"From °C", ink_text_number(sweep.from_celsius, 2).text, NULL},
                              {"To °C", ink_text_number(sweep.to_celsius, 2).text, NULL},
                              {"Step", "1", NULL}}});
}

static char *work_rates(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;
    g_autoptr(GArray) codes = ink_capture_doubtful_rates(task->project);

    task->result = ink_project_new(ink_project_profile(task->project));
    for (guint i = 0; i < codes->len; i++) {
        guint code = g_array_index(codes, guint, i);
        double hz = 0;
        if (!ink_capture_rate(context->session, task->waveform, code, &hz, context->cancellable,
                              error) ||
            !ink_project_supply_rate(task->result, code, hz, error))
            return NULL;
        ink_note(context->notes, "code %u is %s Hz", code, ink_text_number(hz, 1).text);
    }
    return g_strdup(codes->len > 0 ? "Measured, and kept in the project"
                                   : "Every rate that the project uses is already known");
}

static void done_rates(gpointer data, const GError *error)
{
    InkPanelTask *task = data;
    InkDocument *document = ink_shell_document(task->shell);

    if (error || ink_project_chip(task->result) != ink_project_chip(ink_document_project(document)))
        return;

    InkProject *edited = ink_document_copy(document);
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (ink_project_supplied_rate(task->result, code) > 0)
            ink_project_supply_rate(edited, code, ink_project_supplied_rate(task->result, code),
                                    NULL);
    ink_document_commit(document, edited, ink_document_band(document));
}

static void measure_rates(InkShell *shell)
{
    static const InkErrand errand = {work_rates, done_rates, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

void ink_add_capture_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"capture", capture, INK_NEEDS_PANEL, NULL, NULL},
        {"measure-rates", measure_rates, INK_NEEDS_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
