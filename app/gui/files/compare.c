/* Chooses the waveform that the plot overlays and the Changes tab compares with. */
#include "app/gui/files/compare.h"
#include "app/gui/files/import-dialog.h"
#include "app/gui/widgets/dialogs.h"
#include "lutformats/io/file.h"
#include "otp/image/image.h"

static gboolean on_band(gpointer shell, char **answers, gpointer project,
                        GError **error G_GNUC_UNUSED)
{
    int band = ink_project_find_band(project, answers[0], NULL);

    ink_document_set_overlay(ink_shell_document(shell),
                             ink_project_band(project, (guint)band)->waveform, answers[0]);
    return TRUE;
}

/* Takes the project. */
static void ask_for_band(InkShell *shell, InkProject *project)
{
    InkDocument *document = ink_shell_document(shell);
    g_auto(GStrv) choices = ink_band_choices(project, NULL);

    ink_form_show(shell, &(InkForm){.heading = "Compare",
                                    .body = "The band, as it is now, is drawn in outline. The "
                                            "Changes tab lists the differences.",
                                    .verb = "C_ompare",
                                    .fields = {{"With",
                                                ink_project_band(ink_document_project(document),
                                                                 ink_document_band(document))
                                                    ->name,
                                                (const char *const *)choices}},
                                    .submit = on_band,
                                    .data = project,
                                    .free_data = (GDestroyNotify)ink_project_free});
}

void ink_compare_with_band(InkShell *shell)
{
    ask_for_band(shell, ink_document_copy(ink_shell_document(shell)));
}

static void on_file(gpointer shell, const char *path, gpointer unused G_GNUC_UNUSED)
{
    if (ink_capture_file_looks_like(path)) {
        ink_import_dialog_show(shell, NULL, path);
        return;
    }

    InkDocument *document = ink_shell_document(shell);
    InkImportOptions options = {.read_image = ink_image_import,
                                .chip = ink_project_chip(ink_document_project(document)),
                                .like = ink_document_waveform(document)};
    g_autoptr(GError) error = NULL;
    g_autoptr(InkProject) other = ink_import_file(path, &options, NULL, &error);
    g_autofree char *name = g_filename_display_basename(path);
    g_autoptr(GBytes) bytes = other ? NULL : ink_file_read(path, NULL);

    /* The chooser shows what a driver's several tables are, or why none will do. */
    if (bytes)
        ink_import_dialog_show(shell, bytes, path);
    else if (!other)
        ink_show_error(shell, "Could Not Compare", error);
    else if (ink_project_n_bands(other) > 1)
        ask_for_band(shell, g_steal_pointer(&other));
    else
        ink_document_set_overlay(document, ink_project_band(other, 0)->waveform, name);
}

void ink_compare_with_file(InkShell *shell)
{
    ink_choose_file(shell, "Compare with a File", NULL, on_file, NULL, NULL);
}

void ink_compare_stop(InkShell *shell)
{
    ink_document_set_overlay(ink_shell_document(shell), NULL, NULL);
}
