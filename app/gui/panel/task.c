#include "app/gui/panel/task.h"

#include "core/edit/groups.h"

void ink_panel_task_free(gpointer data)
{
    InkPanelTask *task = data;

    ink_project_free(task->project);
    ink_waveform_free(task->waveform);
    g_free(task->path);
    g_clear_pointer(&task->picture, cairo_surface_destroy);
    ink_project_free(task->result);
    g_free(task);
}

InkPanelTask *ink_panel_task_new(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);
    const InkPanelState *state = ink_connection_state(ink_shell_connection(shell));
    InkPanelTask *task = g_new0(InkPanelTask, 1);

    task->shell = shell;
    task->project = ink_document_copy(document);
    task->band = ink_document_band(document);
    task->waveform =
        ink_groups_mute(ink_document_waveform(document), ink_document_editing(document).muted);
    task->options = (InkUploadOptions){
        .pattern = state->pattern < 0 ? NULL : ink_pattern_at((guint)state->pattern),
        .vcom_volts = state->vcom_volts,
        .stored_celsius = state->forced_celsius};
    task->path = g_strdup(state->image);
    return task;
}

InkPanelState *ink_panel_task_state(const InkPanelTask *task)
{
    return ink_connection_state(ink_shell_connection(task->shell));
}

void ink_panel_task_start(InkPanelTask *task, const InkErrand *errand)
{
    InkDocument *document = ink_shell_document(task->shell);
    g_autoptr(GError) error = NULL;

    if (!ink_connection_run(ink_shell_connection(task->shell), ink_project_profile(task->project),
                            errand, task, &error))
        ink_document_say(document, "%s", error->message);
}
