#include "app/gui/temperatures/derive.h"

#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/edit/bands.h"
#include "core/edit/derive.h"
#include "core/edit/family.h"

#define STRETCH "No other: stretch by the factor"
#define FACTOR "Factor per 10 °C colder"
#define TUNED_AT "Tuned at °C"
#define LAST_FACTOR "last factor"

/* The source goes by its name, since the project may change while the form is open. */
typedef struct {
    gboolean is_family;
    char source[4 * INK_MAX_NAME_CHARS + 1];
} Request;

/* The selected band or, if that is untuned, the nearest that is not: errors would compound. */
static guint choose_source(InkDocument *document)
{
    const InkProject *project = ink_document_project(document);
    guint selected = ink_document_band(document);
    guint source = selected;
    double nearest = INFINITY;

    for (guint i = 0;
         ink_project_band(project, selected)->untuned && i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        double distance =
            fabs(ink_bands_tuned_at(project, i) - ink_bands_tuned_at(project, selected));
        if (!band->untuned && distance < nearest &&
            ink_waveform_mode(band->waveform) == ink_document_analysis(document)->mode) {
            nearest = distance;
            source = i;
        }
    }
    return source;
}

/* The factor and the temperature of tuning come after the fields that say what to make. */
static char **settings_of(const Request *request, char **answers)
{
    return answers + (request->is_family ? 1 : 3);
}

static int derive(InkProject *project, const Request *request, char **answers, GPtrArray *notes,
                  GError **error)
{
    int source = ink_project_find_band(project, request->source, error);
    char **settings = settings_of(request, answers);
    InkDerivation how = {(guint)source, -1, 0, NAN, answers[0], INK_RANGE_ALL};

    if (source < 0 || !ink_form_number(settings[0], "the factor", &how.factor, error) ||
        !ink_form_number(settings[1], "the temperature of tuning", &how.source_celsius, error))
        return -1;
    if (request->is_family)
        return ink_family_derive(
            project, &(InkFamily){how.source, how.factor, how.source_celsius, answers[0]}, notes,
            error);
    if (!*answers[1] && !*answers[2]) {
        ink_fail(error, INK_ERROR_INPUT, "give the new band a lower limit, an upper one, or both");
        return -1;
    }
    how.other = ink_project_find_band(project, settings[2], NULL);
    return ink_form_range(answers + 1, &how.range, error)
               ? ink_derive_band(project, &how, notes, error)
               : -1;
}

static char *preview(gpointer shell, char **answers, gpointer request, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    int band = derive(edited, request, answers, NULL, error);

    return band < 0 ? NULL
                    : ink_family_preview(
                          ink_document_project(document), edited,
                          ink_waveform_mode(ink_project_band(edited, (guint)band)->waveform));
}

static gboolean submit(gpointer shell, char **answers, gpointer request, GError **error)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(InkProject) edited = ink_document_copy(document);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    int band = derive(edited, request, answers, notes, error);

    if (band < 0)
        return FALSE;
    g_object_set_data_full(shell, LAST_FACTOR, g_strdup(settings_of(request, answers)[0]), g_free);
    ink_document_commit(document, g_steal_pointer(&edited), (guint)band);
    ink_document_say_notes(document, notes);
    return TRUE;
}

/* `form` has the fields that say what to make. */
static void ask(InkShell *shell, InkForm form, gboolean is_family, const char *explanation)
{
    const InkProject *project = ink_document_project(ink_shell_document(shell));
    guint source = choose_source(ink_shell_document(shell));
    const char *factor = g_object_get_data(G_OBJECT(shell), LAST_FACTOR);
    InkText tuned_at = ink_form_celsius(ink_bands_tuned_at(project, source));
    g_autofree char *body =
        g_strdup_printf("From \"%s\". %s", ink_project_band(project, source)->name, explanation);
    g_auto(GStrv) others = ink_band_choices(project, STRETCH);
    InkFormField *field = &form.fields[is_family ? 1 : 3];
    Request *request = g_new(Request, 1);

    request->is_family = is_family;
    g_strlcpy(request->source, ink_project_band(project, source)->name, sizeof request->source);
    *field++ = (InkFormField){FACTOR, factor ? factor : "1.4", NULL};
    *field++ = (InkFormField){TUNED_AT, tuned_at.text, NULL};
    if (!is_family)
        *field = (InkFormField){"Interpolate toward", NULL, (const char *const *)others};
    form.body = body;
    form.verb = "_Derive";
    form.submit = submit;
    form.preview = preview;
    form.data = request;
    form.free_data = g_free;
    ink_form_show(shell, &form);
}

void ink_derive_ask(InkShell *shell)
{
    g_autofree char *name =
        ink_project_unused_name(ink_document_project(ink_shell_document(shell)), "derived");

    ask(shell,
        (InkForm){.heading = "Derive a Band",
                  .fields = {{"Name", name, NULL},
                             {INK_FROM_LABEL, NULL, NULL},
                             {INK_TO_LABEL, NULL, NULL}}},
        FALSE, "The new band keeps the balance, and is marked as untuned.");
}

void ink_derive_family_ask(InkShell *shell)
{
    InkDocument *document = ink_shell_document(shell);
    g_autofree char *limits = ink_family_suggest_limits(ink_document_project(document),
                                                        ink_document_analysis(document)->mode);

    ask(shell, (InkForm){.heading = "Derive a Family", .fields = {{"Limits in °C", limits, NULL}}},
        TRUE,
        "There will be a band between each two limits. Tuned bands keep their waveforms, and "
        "untuned ones are made anew.");
}
