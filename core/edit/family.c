#include "core/edit/family.h"

#include <string.h>

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "core/edit/bands.h"
#include "core/edit/derive.h"
#include "core/model/lookup.h"

#define OPEN "open"
#define USUAL_STEP_CELSIUS 10
#define MAX_STEM_CHARS 80
#define PREVIEW_NAME_CHARS 20

typedef struct {
    InkRange range;
    const InkBand
        *band; /* of the old project, that was tuned or derived within the range; or NULL */
} Slot;

static gboolean read_limit(char **words, guint i, double *celsius, GError **error)
{
    if (g_ascii_strcasecmp(g_strstrip(words[i]), OPEN) == 0 && (i == 0 || !words[i + 1])) {
        *celsius = i == 0 ? -INFINITY : INFINITY;
        return TRUE;
    }
    if (ink_text_parse_number(words[i], celsius) && *celsius >= INK_MIN_CELSIUS &&
        *celsius <= INK_MAX_CELSIUS)
        return TRUE;

    g_autofree char *word = g_utf8_make_valid(words[i], -1);
    return ink_fail(error, INK_ERROR_INPUT,
                    "limit %u of the family must be a temperature of %.0f to %.0f °C, not \"%s\"",
                    i + 1, INK_MIN_CELSIUS, INK_MAX_CELSIUS, word);
}

static GArray *read_slots(const char *limits, GError **error)
{
    g_auto(GStrv) words = g_strsplit(limits, ",", -1);
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(Slot));
    Slot slot = {0};

    if (g_strv_length(words) < 3 || g_strv_length(words) > INK_MAX_BANDS + 1) {
        ink_fail(error, INK_ERROR_INPUT,
                 "a family takes 3 to %d limits with commas between, such as 0,10,20,30,40,50",
                 INK_MAX_BANDS + 1);
        return NULL;
    }
    for (guint i = 0; words[i]; i++) {
        slot.range.from_celsius = slot.range.to_celsius;
        if (!read_limit(words, i, &slot.range.to_celsius, error))
            return NULL;
        if (i > 0 && slot.range.to_celsius <= slot.range.from_celsius) {
            ink_fail(error, INK_ERROR_INPUT, "the family's limits must rise, but %s follows %s",
                     words[i], words[i - 1]);
            return NULL;
        }
        if (i > 0)
            g_array_append_val(slots, slot);
    }
    return g_steal_pointer(&slots);
}

static Slot *slot_at(const GArray *slots, double celsius)
{
    for (guint i = slots->len; i-- > 0;) {
        Slot *slot = &g_array_index(slots, Slot, i);
        if (celsius >= slot->range.from_celsius && celsius <= slot->range.to_celsius)
            return slot;
    }
    return NULL;
}

static gboolean is_kept(const InkBand *band, const InkBand *source)
{
    return band && (band == source || !band->untuned);
}

/* Gives each tuned band of `old` its slot in `trial`, and removes the untuned ones. */
static gboolean seat_bands(InkProject *trial, const InkProject *old, const InkBand *source,
                           const GArray *slots, GError **error)
{
    for (guint i = ink_project_n_bands(old); i-- > 0;) {
        const InkBand *band = ink_project_band(old, i);
        double celsius = ink_bands_tuned_at(trial, i);
        Slot *slot = slot_at(slots, celsius);
        if (!slot && band == source)
            return ink_fail(error, INK_ERROR_INPUT,
                            "band \"%s\" was tuned at %s °C, which is outside the family's limits",
                            band->name, ink_text_number(celsius, 2).text);
        if (!slot || ink_waveform_mode(band->waveform) != ink_waveform_mode(source->waveform))
            continue;
        if (!is_kept(band, source)) {
            slot->band = slot->band ? slot->band : band;
            ink_project_remove_band(trial, i, NULL);
            continue;
        }
        if (is_kept(slot->band, source))
            return ink_fail(error, INK_ERROR_INPUT,
                            "bands \"%s\" and \"%s\" were both tuned within %s; put a limit "
                            "between them, or remove one",
                            band->name, slot->band->name, ink_range_text(slot->range).text);
        slot->band = band;
        ink_project_set_band_tuned_at(trial, i, celsius, NULL);
        /* It holds no range until the others have made room. */
        ink_project_set_band_range(trial, i, (InkRange){celsius, celsius}, NULL);
    }
    return TRUE;
}

static char *name_for(const InkProject *project, const InkBand *source, const Slot *slot)
{
    double celsius = ink_bands_middle(project, slot->range);
    g_autofree char *stem =
        g_utf8_substring(source->name, 0, MIN(g_utf8_strlen(source->name, -1), MAX_STEM_CHARS));
    g_autofree char *name = g_strdup_printf("%s-%s%sC", stem, celsius < 0 ? "minus" : "",
                                            ink_text_number(fabs(celsius), 1).text);

    return ink_project_unused_name(
        project, slot->band && slot->band->tuned_celsius == celsius ? slot->band->name : name);
}

static gboolean fill_slot(InkProject *trial, const InkBand *source, const Slot *slot, double factor,
                          GPtrArray *notes, GError **error)
{
    g_autoptr(GPtrArray) own = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = name_for(trial, source, slot);
    InkDerivation how = {(guint)ink_project_find_band(trial, source->name, NULL),
                         -1,
                         factor,
                         NAN,
                         name,
                         slot->range};

    if (ink_derive_band(trial, &how, own, error) < 0) {
        g_prefix_error(error, "%s: ", ink_range_text(slot->range).text);
        return FALSE;
    }
    /* The last note tells how it was made, which the band's own notes keep. */
    for (guint i = 0; i + 1 < own->len; i++)
        ink_note(notes, "band \"%s\": %s", name, (const char *)own->pdata[i]);
    return TRUE;
}

int ink_family_derive(InkProject *project, const InkFamily *how, GPtrArray *notes, GError **error)
{
    g_autoptr(InkProject) trial = ink_project_copy(project);
    g_autoptr(GArray) slots = read_slots(how->limits, error);
    const InkBand *source = ink_project_band(project, how->source);

    if (!slots ||
        (!isnan(how->source_celsius) &&
         !ink_project_set_band_tuned_at(trial, how->source, how->source_celsius, error)) ||
        !seat_bands(trial, project, source, slots, error))
        return -1;

    const Slot *first = &g_array_index(slots, Slot, 0);
    const Slot *last = first + slots->len - 1;
    if (!ink_bands_vacate(trial, ink_waveform_mode(source->waveform),
                          (InkRange){first->range.from_celsius, last->range.to_celsius}, notes,
                          error))
        return -1;
    for (const Slot *slot = first; slot <= last; slot++)
        if (is_kept(slot->band, source))
            ink_project_set_band_range(trial,
                                       (guint)ink_project_find_band(trial, slot->band->name, NULL),
                                       slot->range, NULL);
    for (const Slot *slot = first; slot <= last; slot++)
        if (!is_kept(slot->band, source) &&
            !fill_slot(trial, source, slot, how->factor, notes, error))
            return -1;

    int index = ink_project_find_band(trial, source->name, NULL);
    ink_project_swap(project, trial);
    return index;
}

static void append_limit(GString *text, double celsius, double *last)
{
    if (celsius <= *last)
        return;
    ink_text_append_item(text, isinf(celsius) ? OPEN : ink_text_number(celsius, 4).text);
    *last = celsius;
}

char *ink_family_suggest_limits(const InkProject *project, InkMode mode)
{
    const InkProfile *profile = ink_project_profile(project);
    g_autoptr(GArray) order = ink_lookup_order(project, mode);
    GString *text = g_string_new(NULL);
    double last = NAN;

    for (guint i = 0; order->len > 1 && i < order->len; i++) {
        InkRange range = ink_project_band(project, g_array_index(order, guint, i))->range;
        append_limit(text, range.from_celsius, &last);
        append_limit(text, range.to_celsius, &last);
    }
    for (guint i = 0; order->len == 1 && !(last >= profile->max_celsius); i++)
        append_limit(text, MIN(profile->min_celsius + i * USUAL_STEP_CELSIUS, profile->max_celsius),
                     &last);
    return g_string_free(text, FALSE);
}

/* printf would count bytes. */
static void append_column(GString *text, const char *words, glong width)
{
    g_string_append_printf(text, "%s%*s  ", words, (int)MAX(0, width - g_utf8_strlen(words, -1)),
                           "");
}

static void append_row(GString *text, const InkProject *project, guint index, glong width,
                       const char *fate)
{
    const InkBand *band = ink_project_band(project, index);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
    g_autofree char *name = ink_text_one_line(band->name);

    append_column(text, name, width);
    append_column(text, ink_range_text(band->range).text, 12);
    g_string_append_printf(text, "%5s °C  %8s  %s\n",
                           ink_text_number(ink_bands_tuned_at(project, index), 1).text,
                           ink_text_duration(analysis->duration_ms).text, fate);
}

static const char *fate_of(const InkProject *before, const InkBand *band)
{
    int old = ink_project_find_band(before, band->name, NULL);

    if (old < 0)
        return "new";
    if (!band->untuned)
        return "tuned";
    return ink_waveform_equal(ink_project_band(before, (guint)old)->waveform, band->waveform)
               ? "unchanged"
               : "updated";
}

char *ink_family_preview(const InkProject *before, const InkProject *after, InkMode mode)
{
    g_autoptr(GArray) order = ink_lookup_order(after, mode);
    GString *text = g_string_new(NULL);
    glong width = strlen("Band");

    for (guint i = 0; i < ink_project_n_bands(after); i++)
        width =
            CLAMP(g_utf8_strlen(ink_project_band(after, i)->name, -1), width, PREVIEW_NAME_CHARS);
    append_column(text, "Band", width);
    g_string_append_printf(text, "%-12s  %8s  %8s\n", "Range", "Made for", "Duration");
    for (guint i = 0; i < order->len; i++) {
        guint index = g_array_index(order, guint, i);
        append_row(text, after, index, width, fate_of(before, ink_project_band(after, index)));
    }
    for (guint i = 0; i < ink_project_n_bands(before); i++)
        if (ink_project_find_band(after, ink_project_band(before, i)->name, NULL) < 0)
            append_row(text, before, i, width, "removed");
    return g_string_free(text, FALSE);
}
