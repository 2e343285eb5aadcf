#include "app/gui/files/convert.h"

#include "app/gui/files/panel-choice.h"
#include "app/gui/files/saving.h"
#include "app/gui/widgets/dialogs.h"
#include "core/edit/convert.h"

static void show_converted(InkShell *shell, gpointer project)
{
    ink_document_replace(ink_shell_document(shell), ink_project_copy(project), NULL, TRUE);
}

static gboolean on_accept(gpointer shell, char **answers G_GNUC_UNUSED, gpointer project,
                          GError **error G_GNUC_UNUSED)
{
    ink_files_after_saving(shell, show_converted, ink_project_copy(project),
                           (GDestroyNotify)ink_project_free);
    return TRUE;
}

static gboolean convert_to(InkShell *shell, const InkProfile *profile,
                           const char *unused G_GNUC_UNUSED, GError **error)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    InkProject *project =
        ink_convert_project(ink_document_project(ink_shell_document(shell)), profile, notes, error);

    if (!project)
        return FALSE;

    g_autofree char *changes = ink_text_sentences(notes, "\n");
    ink_form_show(shell, &(InkForm){.heading = "What Changes",
                                    .body = changes,
                                    .verb = "_Open",
                                    .submit = on_accept,
                                    .data = project,
                                    .free_data = (GDestroyNotify)ink_project_free});
    return TRUE;
}

static gboolean on_panel(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error)
{
    return ink_panel_resolve(shell, answers[0], NULL, convert_to, NULL, error);
}

void ink_convert_ask(InkShell *shell)
{
    g_auto(GStrv) panels = ink_panel_choices(NULL);

    ink_form_show(shell, &(InkForm){.heading = "Convert to Another Panel",
                                    .body = "A new project keeps the volts, times and balance, as "
                                            "nearly as the panel's chip allows.",
                                    .verb = "C_onvert",
                                    .fields = {{"Panel", NULL, (const char *const *)panels}},
                                    .submit = on_panel});
}
