/* Uploading the band, and refreshing with the stored waveform. */
#include "app/gui/panel/actions.h"
#include "app/gui/panel/task.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/virtual-picture.h"
#include "core/base/error.h"
#include "lutformats/import/photo.h"

static char *work_upload(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;
    const InkProfile *profile = ink_session_profile(context->session);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(task->waveform);
    InkPalette palette = ink_palette_of(analysis);
    g_autoptr(InkPicture) image =
        task->path ? ink_photo_load(task->path, profile->width, profile->height, &palette, error)
                   : NULL;
    InkUploadReport report;

    task->options.picture = image;
    if ((task->path && !image) || !ink_upload(context->session, task->waveform, &task->options,
                                              &report, context->notes, context->cancellable, error))
        return NULL;

    task->picture = ink_virtual_picture(context->port);
    if (!task->options.stored &&
        !ink_waveform_equal(task->waveform, ink_project_band(task->project, task->band)->waveform))
        ink_note(context->notes, "muted groups were left out%s",
                 analysis->balanced ? "" : ", and what ran is not balanced");

    g_autofree char *times = ink_upload_report_text(&report);
    if (task->options.stored)
        return g_strdup_printf("Refreshed with the panel's stored waveform: %s", times);
    return g_strdup_printf("Uploaded \"%s\": %s", ink_project_band(task->project, task->band)->name,
                           times);
}

static void done_upload(gpointer data, const GError *error G_GNUC_UNUSED)
{
    InkPanelTask *task = data;

    g_clear_pointer(&ink_panel_task_state(task)->picture, cairo_surface_destroy);
    ink_panel_task_state(task)->picture = g_steal_pointer(&task->picture);
}

static const InkErrand upload_errand = {work_upload, done_upload, ink_panel_task_free};

void ink_upload_unasked(InkShell *shell)
{
    ink_panel_task_start(ink_panel_task_new(shell), &upload_errand);
}

static gboolean on_force(gpointer shell, char **answers G_GNUC_UNUSED,
                         gpointer unused G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    InkPanelTask *task = ink_panel_task_new(shell);

    task->options.force = TRUE;
    ink_panel_task_start(task, &upload_errand);
    return TRUE;
}

void ink_upload_ask(InkShell *shell)
{
    g_autoptr(GPtrArray) findings =
        ink_check_waveform(ink_document_waveform(ink_shell_document(shell)));
    g_autofree char *body =
        findings->len > 0 ? ink_text_sentence(((const InkFinding *)findings->pdata[0])->message)
                          : NULL;

    if (ink_findings_count(findings, INK_SEVERITY_ERROR) == 0)
        ink_upload_unasked(shell);
    else
        ink_form_show(shell, &(InkForm){.heading = "The Band Has Errors",
                                        .body = body,
                                        .verb = "_Upload Anyway",
                                        .destructive = TRUE,
                                        .submit = on_force});
}

static void refresh_stored(InkShell *shell)
{
    InkPanelTask *task = ink_panel_task_new(shell);

    task->options.stored = TRUE;
    ink_panel_task_start(task, &upload_errand);
}

void ink_add_upload_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"upload", ink_upload_ask, INK_NEEDS_PANEL, "F5", "Upload the band"},
        {"refresh-stored", refresh_stored, INK_NEEDS_PANEL, "F6",
         "Refresh with the factory waveform"},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
