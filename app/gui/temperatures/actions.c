/* Actions on the selected band, and on the project as a whole. */
#include "app/gui/temperatures/actions.h"
#include "app/gui/temperatures/derive.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/edit/bands.h"

/* Changes a copy of the project. Returns the band to show, or -1 with an error. */
typedef int (*Change)(InkProject *project, guint band, char **answers, GPtrArray *notes,
                      GError **error);

static gboolean apply(gpointer shell, char **answers, gpointer change, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    int band = ((Change)change)(edited, ink_document_band(document), answers, notes, error);

    if (band < 0)
        return FALSE;
    ink_document_commit(document, g_steal_pointer(&edited), (guint)band);
    ink_document_say_notes(document, notes);
    return TRUE;
}

static void apply_at_once(InkShell *shell, Change change)
{
    g_autoptr(GError) error = NULL;

    if (!apply(shell, NULL, change, &error))
        ink_document_say(ink_shell_document(shell), "%s", error->message);
}

static const InkBand *selected(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);

    return ink_project_band(ink_document_project(document), ink_document_band(document));
}

static int change_properties(InkProject *project, guint band, char **answers,
                             GPtrArray *notes G_GNUC_UNUSED, GError **error)
{
    InkRange range;
    double tuned_at = NAN;

    ink_project_set_band_notes(project, band, answers[4]);
    return ink_project_rename_band(project, band, answers[0], error) &&
                   ink_form_number(answers[3], "the temperature of tuning", &tuned_at, error) &&
                   ink_project_set_band_tuned_at(project, band, tuned_at, error) &&
                   ink_form_range(answers + 1, &range, error) &&
                   ink_project_set_band_range(project, band, range, error)
               ? (int)band
               : -1;
}

static void edit_band(InkShell *shell)
{
    const InkBand *band = selected(shell);

    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Band",
            .body = "An empty limit is an open end.",
            .verb = "_Apply",
            .submit = apply,
            .data = change_properties,
            .fields = {{"Name", band->name, NULL},
                       {INK_FROM_LABEL, ink_form_celsius(band->range.from_celsius).text, NULL},
                       {INK_TO_LABEL, ink_form_celsius(band->range.to_celsius).text, NULL},
                       {"Tuned at °C", ink_form_celsius(band->tuned_celsius).text, NULL},
                       {"Notes", band->notes, NULL}}});
}

static int change_add(InkProject *project, guint band, char **answers, GPtrArray *notes,
                      GError **error)
{
    InkRange range;

    return ink_form_range(answers + 1, &range, error)
               ? ink_bands_add(project, answers[0], range,
                               ink_project_band(project, band)->waveform, notes, error)
               : -1;
}

static void add_band(InkShell *shell)
{
    g_autofree char *name = ink_project_unused_name(ink_document_project(ink_shell_document(shell)),
                                                    selected(shell)->name);

    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Add a Band",
            .body = "It starts as a copy of the selected one. An empty limit is an open end.",
            .verb = "_Add",
            .submit = apply,
            .data = change_add,
            .fields = {
                {"Name", name, NULL}, {INK_FROM_LABEL, NULL, NULL}, {INK_TO_LABEL, NULL, NULL}}});
}

static int change_split(InkProject *project, guint band, char **answers,
                        GPtrArray *notes G_GNUC_UNUSED, GError **error)
{
    double celsius = NAN;

    return ink_form_number(answers[0], "the temperature", &celsius, error) &&
                   ink_bands_split(project, band, celsius, error)
               ? (int)band
               : -1;
}

static void split_band(InkShell *shell)
{
    double middle =
        ink_bands_middle(ink_document_project(ink_shell_document(shell)), selected(shell)->range);

    ink_form_show(shell, &(InkForm){.heading = "Split the Band",
                                    .verb = "_Split",
                                    .submit = apply,
                                    .data = change_split,
                                    .fields = {{"At °C", ink_form_celsius(middle).text, NULL}}});
}

static int change_merge(InkProject *project, guint band, char **answers G_GNUC_UNUSED,
                        GPtrArray *notes, GError **error)
{
    ink_note(notes, "\"%s\" has replaced the next warmer band",
             ink_project_band(project, band)->name);
    return ink_bands_merge(project, band, error);
}

static void merge_bands(InkShell *shell)
{
    apply_at_once(shell, change_merge);
}

static int change_remove(InkProject *project, guint band, char **answers G_GNUC_UNUSED,
                         GPtrArray *notes G_GNUC_UNUSED, GError **error)
{
    return ink_project_remove_band(project, band, error) ? (int)band : -1;
}

static void remove_band(InkShell *shell)
{
    apply_at_once(shell, change_remove);
}

static int change_tuned(InkProject *project, guint band, char **answers G_GNUC_UNUSED,
                        GPtrArray *notes G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    ink_project_set_band_untuned(project, band, FALSE);
    return (int)band;
}

static void mark_tuned(InkShell *shell)
{
    apply_at_once(shell, change_tuned);
}

static int change_notes(InkProject *project, guint band, char **answers,
                        GPtrArray *notes G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    ink_project_set_notes(project, answers[0]);
    return (int)band;
}

static void edit_notes(InkShell *shell)
{
    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Project Notes",
            .body = "They go into the comments of exports.",
            .verb = "_Apply",
            .submit = apply,
            .data = change_notes,
            .fields = {{"Notes", ink_project_notes(ink_document_project(ink_shell_document(shell))),
                        NULL}}});
}

static int change_rate(InkProject *project, guint band, char **answers,
                       GPtrArray *notes G_GNUC_UNUSED, GError **error)
{
    guint64 code = 0;
    double hz = 0;

    return g_ascii_string_to_unsigned(answers[0], 10, 0, G_MAXUINT8, &code, error) &&
                   ink_form_number(answers[1], "the rate", &hz, error) &&
                   ink_project_supply_rate(project, (guint)code, hz, error)
               ? (int)band
               : -1;
}

static void supply_rate(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);
    guint code =
        ink_waveform_rate_code(ink_document_waveform(document), ink_document_cell(document).group);

    ink_form_show(
        shell,
        &(InkForm){
            .heading = "Supply a Frame Rate",
            .body = "For a code that the datasheet leaves out. An empty rate removes it.",
            .verb = "_Apply",
            .submit = apply,
            .data = change_rate,
            .fields = {{"Rate code", ink_text_number(code, 0).text, NULL}, {"Hertz", NULL, NULL}}});
}

static void step_band(InkShell *shell, guint by)
{
    InkDocument *document = ink_shell_document(shell);

    if (ink_document_band(document) + by < ink_project_n_bands(ink_document_project(document)))
        ink_document_select_band(document, ink_document_band(document) + by);
}

static void next_band(InkShell *shell)
{
    step_band(shell, 1);
}

static void previous_band(InkShell *shell)
{
    step_band(shell, (guint)-1);
}

void ink_add_band_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"previous-band", previous_band, INK_NEEDS_PROJECT, "<Control>Page_Up", "Previous band"},
        {"next-band", next_band, INK_NEEDS_PROJECT, "<Control>Page_Down", "Next band"},
        {"edit-band", edit_band, INK_NEEDS_PROJECT, "F2", "Name and range"},
        {"derive-band", ink_derive_ask, INK_NEEDS_PROJECT, "<Control>t", "Derive a band"},
        {"derive-family", ink_derive_family_ask, INK_NEEDS_PROJECT, "<Control><Shift>t",
         "Derive a family"},
        {"add-band", add_band, INK_NEEDS_PROJECT, NULL, NULL},
        {"split-band", split_band, INK_NEEDS_PROJECT, NULL, NULL},
        {"merge-bands", merge_bands, INK_NEEDS_PROJECT, NULL, NULL},
        {"remove-band", remove_band, INK_NEEDS_PROJECT, NULL, NULL},
        {"mark-tuned", mark_tuned, INK_NEEDS_PROJECT, NULL, NULL},
        {"notes", edit_notes, INK_NEEDS_PROJECT, NULL, NULL},
        {"supply-rate", supply_rate, INK_NEEDS_PROJECT, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Bands", actions);
}
