#include "app/gui/files/add-bands.h"

#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/edit/bands.h"
#include "core/model/lookup.h"

static gboolean is_placed(const InkProject *project, InkRange range, InkMode mode, GError **error)
{
    g_autoptr(GArray) others = ink_lookup_order(project, mode);

    return others->len == 0 || isfinite(range.from_celsius) || isfinite(range.to_celsius) ||
           ink_fail(error, INK_ERROR_INPUT,
                    "give it at least one limit, or it would claim the temperatures of every "
                    "other %s band",
                    ink_mode_name(mode));
}

static gboolean on_named(gpointer shell, char **answers, gpointer source, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    const InkWaveform *waveform = ink_project_band(source, 0)->waveform;
    InkRange range;
    int band = ink_form_range(answers + 1, &range, error) &&
                       is_placed(edited, range, ink_waveform_mode(waveform), error)
                   ? ink_bands_add(edited, answers[0], range, waveform, notes, error)
                   : -1;

    if (band < 0)
        return FALSE;
    ink_document_commit(document, g_steal_pointer(&edited), (guint)band);
    ink_document_say_notes(document, notes);
    return TRUE;
}

static void add_all(InkDocument *document, const InkProject *source)
{
    g_autoptr(InkProject) edited = ink_document_copy(document);
    g_autoptr(GError) error = NULL;
    guint first = ink_project_n_bands(edited);

    for (guint i = 0; i < ink_project_n_bands(source) && !error; i++) {
        const InkBand *band = ink_project_band(source, i);
        g_autofree char *name = ink_project_unused_name(edited, band->name);
        ink_project_add_band(edited, name, band->range, band->waveform, &error);
    }
    if (error)
        ink_document_say(document, "%s", error->message);
    else
        ink_document_commit(document, g_steal_pointer(&edited), first);
}

void ink_files_add_bands(InkShell *shell, InkProject *source, const char *stem)
{
    InkDocument *document = ink_shell_document(shell);
    const InkBand *band = ink_project_band(source, 0);
    g_autofree char *name =
        ink_project_unused_name(ink_document_project(document), stem ? stem : band->name);

    if (ink_project_n_bands(source) > 1) {
        add_all(document, source);
        ink_project_free(source);
        return;
    }
    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Add as a Band",
            .body = "A band that it overlaps at one end gives way. An empty limit is an open end.",
            .verb = "_Add",
            .fields = {{"Name", name, NULL},
                       {INK_FROM_LABEL, ink_form_celsius(band->range.from_celsius).text, NULL},
                       {INK_TO_LABEL, ink_form_celsius(band->range.to_celsius).text, NULL}},
            .submit = on_named,
            .data = source,
            .free_data = (GDestroyNotify)ink_project_free});
}
