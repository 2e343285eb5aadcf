#include "core/edit/bands.h"

#include "core/base/error.h"

/* How wide an open band is taken to be when it lies wholly outside the panel's range. */
#define OPEN_SPAN_CELSIUS 10

static gboolean has_mode(const InkProject *project, guint band, InkMode mode)
{
    return ink_waveform_mode(ink_project_band(project, band)->waveform) == mode;
}

double ink_bands_middle(const InkProject *project, InkRange range)
{
    const InkProfile *profile = ink_project_profile(project);
    double from = range.from_celsius;
    double to = range.to_celsius;

    if (isinf(from))
        from = to > profile->min_celsius ? profile->min_celsius : to - OPEN_SPAN_CELSIUS;
    if (isinf(to))
        to = from < profile->max_celsius ? profile->max_celsius : from + OPEN_SPAN_CELSIUS;
    return (from + to) / 2;
}

double ink_bands_tuned_at(const InkProject *project, guint index)
{
    const InkBand *band = ink_project_band(project, index);

    return isnan(band->tuned_celsius) ? ink_bands_middle(project, band->range)
                                      : band->tuned_celsius;
}

static gboolean overlap(InkRange a, InkRange b)
{
    return MAX(a.from_celsius, b.from_celsius) < MIN(a.to_celsius, b.to_celsius);
}

/* An open end beyond the new band is given up too, unless the panel works there. */
static gboolean reaches_colder(const InkProfile *profile, InkRange old, InkRange taken)
{
    return old.from_celsius < taken.from_celsius &&
           (isfinite(old.from_celsius) || taken.from_celsius > profile->min_celsius);
}

static InkRange give_way(const InkProfile *profile, InkRange old, InkRange taken)
{
    gboolean keeps_cold = reaches_colder(profile, old, taken);
    gboolean keeps_warm = old.to_celsius > taken.to_celsius &&
                          (isfinite(old.to_celsius) || taken.to_celsius < profile->max_celsius);

    if (keeps_cold && !keeps_warm)
        old.to_celsius = MIN(old.to_celsius, taken.from_celsius);
    else if (keeps_warm && !keeps_cold)
        old.from_celsius = MAX(old.from_celsius, taken.to_celsius);
    return old;
}

gboolean ink_bands_vacate(InkProject *project, InkMode mode, InkRange range, GPtrArray *notes,
                          GError **error)
{
    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        InkRange left = give_way(ink_project_profile(project), band->range, range);
        double tuned_at = ink_bands_tuned_at(project, i);
        if (!has_mode(project, i, mode) || !overlap(band->range, range))
            continue;
        if (overlap(left, range)) {
            InkRange cold = {left.from_celsius, range.from_celsius};
            InkRange warm = {range.to_celsius, left.to_celsius};
            gboolean keeps_cold = tuned_at < ink_bands_middle(project, range);
            if (!reaches_colder(ink_project_profile(project), left, range))
                return ink_fail(error, INK_ERROR_INPUT,
                                "a range of %s would leave nothing of band \"%s\"; narrow it",
                                ink_range_text(range).text, band->name);
            left = keeps_cold ? cold : warm;
            ink_note(notes, "a gap is left to fill: %s",
                     ink_range_text(keeps_cold ? warm : cold).text);
        }
        ink_project_set_band_tuned_at(project, i, tuned_at, NULL);
        ink_project_set_band_range(project, i, left, NULL);
        ink_note(notes, "band \"%s\" now covers %s", band->name, ink_range_text(left).text);
    }
    return TRUE;
}

int ink_bands_add(InkProject *project, const char *name, InkRange range,
                  const InkWaveform *waveform, GPtrArray *notes, GError **error)
{
    guint count = ink_project_n_bands(project);
    guint place = count;
    gboolean placed = FALSE;

    if (!ink_project_add_band(project, name, range, waveform, error))
        return -1;
    for (guint i = count; i-- > 0;) {
        const InkBand *band = ink_project_band(project, i);
        InkRange left = give_way(ink_project_profile(project), band->range, range);
        if (!has_mode(project, i, ink_waveform_mode(waveform)))
            continue;
        if (left.from_celsius != band->range.from_celsius ||
            left.to_celsius != band->range.to_celsius) {
            ink_project_set_band_range(project, i, left, NULL);
            ink_note(notes, "band \"%s\" now covers %s", band->name, ink_range_text(left).text);
        }
        if (left.from_celsius >= range.to_celsius)
            place = i;
        else if (!placed)
            place = i + 1;
        placed = TRUE;
    }
    ink_project_move_band(project, count, place);
    return (int)place;
}

gboolean ink_bands_split(InkProject *project, guint index, double celsius, GError **error)
{
    const InkBand *band = ink_project_band(project, index);
    g_autofree char *name = ink_project_unused_name(project, band->name);

    if (!(celsius > band->range.from_celsius && celsius < band->range.to_celsius))
        return ink_fail(error, INK_ERROR_INPUT, "%s °C is not inside band \"%s\" (%s)",
                        ink_text_number(celsius, 4).text, band->name,
                        ink_range_text(band->range).text);
    if (!ink_project_add_band(project, name, (InkRange){celsius, band->range.to_celsius},
                              band->waveform, error))
        return FALSE;
    ink_project_move_band(project, ink_project_n_bands(project) - 1, index + 1);
    ink_project_set_band_untuned(project, index + 1, band->untuned);
    ink_project_set_band_tuned_at(project, index + 1, band->tuned_celsius, NULL);
    return ink_project_set_band_range(project, index, (InkRange){band->range.from_celsius, celsius},
                                      error);
}

int ink_bands_merge(InkProject *project, guint index, GError **error)
{
    const InkBand *band = ink_project_band(project, index);
    const InkBand *next = NULL;
    guint next_index = 0;

    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *other = ink_project_band(project, i);
        if (has_mode(project, i, ink_waveform_mode(band->waveform)) &&
            other->range.to_celsius > band->range.to_celsius &&
            (!next || other->range.to_celsius < next->range.to_celsius)) {
            next = other;
            next_index = i;
        }
    }
    if (!next) {
        ink_fail(error, INK_ERROR_INPUT, "no band of its mode is warmer than \"%s\"", band->name);
        return -1;
    }
    ink_project_set_band_range(
        project, index,
        (InkRange){MIN(band->range.from_celsius, next->range.from_celsius), next->range.to_celsius},
        NULL);
    ink_project_remove_band(project, next_index, NULL);
    return (int)index - (next_index < index);
}

gboolean ink_bands_move_limit(InkProject *project, guint index, gboolean upper, double celsius,
                              GError **error)
{
    const InkBand *band = ink_project_band(project, index);
    double old = upper ? band->range.to_celsius : band->range.from_celsius;
    g_autoptr(InkProject) trial = ink_project_copy(project);

    for (guint i = 0; i < ink_project_n_bands(trial); i++) {
        InkRange range = ink_project_band(trial, i)->range;
        double *end = (i == index) == upper ? &range.to_celsius : &range.from_celsius;
        if (!has_mode(trial, i, ink_waveform_mode(band->waveform)) || *end != old)
            continue;
        *end = celsius;
        if (!ink_project_set_band_range(trial, i, range, error))
            return FALSE;
    }
    for (guint i = 0; i < ink_project_n_bands(trial); i++)
        ink_project_set_band_range(project, i, ink_project_band(trial, i)->range, NULL);
    return TRUE;
}
