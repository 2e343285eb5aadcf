#include "core/edit/derive.h"

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "core/edit/bands.h"
#include "core/edit/retime.h"
#include "core/model/setting.h"

#define MAX_STRETCH 100.0

InkWaveform *ink_derive_stretch(const InkWaveform *source, double stretch, GPtrArray *notes,
                                GError **error)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(source);
    g_autoptr(InkWaveform) waveform = ink_waveform_copy(source);
    g_autofree InkTiming *timing = g_new0(InkTiming, 1);

    if (!(stretch >= 1 / MAX_STRETCH && stretch <= MAX_STRETCH)) {
        ink_fail(error, INK_ERROR_INPUT, "a stretch of %s times is beyond reason",
                 ink_text_number(stretch, 4).text);
        return NULL;
    }
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        for (guint index = 0; index < INK_MAX_GROUPS; index++) {
            const InkGroupFigures *group = &analysis->luts[lut].groups[index];
            for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
                if (group->phase_frames[phase] > 0)
                    timing->frames[lut][index][phase] =
                        stretch * group->group.value[INK_FIELD_FRAMES][phase];
        }
    }
    return ink_retime(waveform, timing, analysis->balanced, notes, error)
               ? g_steal_pointer(&waveform)
               : NULL;
}

static double mix(double a, double b, double fraction)
{
    return a + (b - a) * fraction;
}

static gboolean check_alike(const InkAnalysis *a, const InkAnalysis *b, GError **error)
{
    if (a->mode != b->mode)
        return ink_fail(error, INK_ERROR_INPUT, "the two bands are of different modes");
    if (isnan(a->duration_ms + b->duration_ms))
        return ink_fail(error, INK_ERROR_INPUT,
                        "a frame rate is unknown, so times cannot be mixed");
    for (guint at = 0; at < a->n_luts * INK_MAX_GROUPS * INK_MAX_PHASES; at++) {
        guint lut = at / INK_MAX_PHASES / INK_MAX_GROUPS;
        guint group = at / INK_MAX_PHASES % INK_MAX_GROUPS;
        guint phase = at % INK_MAX_PHASES;
        const InkGroupFigures *first = &a->luts[lut].groups[group];
        const InkGroupFigures *second = &b->luts[lut].groups[group];
        if ((first->phase_frames[phase] > 0) != (second->phase_frames[phase] > 0) ||
            (first->phase_frames[phase] > 0 && first->group.value[INK_FIELD_LEVEL][phase] !=
                                                   second->group.value[INK_FIELD_LEVEL][phase]))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "the two bands differ in structure at %s, group %u, phase %u; stretch one instead",
                a->luts[lut].spec->name, group + 1, phase + 1);
    }
    return TRUE;
}

/* VCOM belongs to the panel, not to the temperature, and the rate is chosen with the frames. */
static void mix_rails(InkWaveform *waveform, const InkWaveform *a, const InkWaveform *b,
                      double fraction)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (const InkSetting *setting = chip->settings; setting < chip->settings + chip->n_settings;
         setting++) {
        double wanted = mix(ink_waveform_setting_value(a, setting->id),
                            ink_waveform_setting_value(b, setting->id), fraction);
        guint code = ink_waveform_get_bits(waveform, setting->bits);
        guint nearest = code;
        if (setting->unit != INK_UNIT_VOLTS || g_str_equal(setting->id, INK_SETTING_VCOM))
            continue;
        /* A code's top bit picks a scale of steps, which a memory may not have. It is kept. */
        for (guint other = code & 0x80; other <= MIN(code | 0x7F, ink_bits_max(setting->bits));
             other++)
            if (fabs(ink_setting_value(setting, other) - wanted) <
                fabs(ink_setting_value(setting, nearest) - wanted) - 1e-9)
                nearest = other;
        if (nearest != code)
            ink_waveform_set_bits(waveform, setting->bits, nearest);
    }
}

static void mix_group(InkWaveform *waveform, InkTiming *timing, InkCell at,
                      const InkGroupFigures *a, const InkGroupFigures *b, double fraction)
{
    InkGroup group = ink_waveform_get_group(waveform, at.lut, at.group);
    double hz = ink_waveform_rate(waveform, ink_waveform_rate_code(waveform, at.group)).hz;
    guint16 *passes = &group.value[INK_FIELD_PASSES][0];

    *passes = (guint16)lround(
        mix(a->group.value[INK_FIELD_PASSES][0], b->group.value[INK_FIELD_PASSES][0], fraction));
    for (guint phase = 0; phase < ink_waveform_chip(waveform)->n_phases; phase++) {
        guint pair = phase / 2;
        guint16 *pair_passes = &group.value[INK_FIELD_PAIR_PASSES][pair];
        if (a->phase_frames[phase] == 0)
            continue;
        *pair_passes = (guint16)lround(mix(a->group.value[INK_FIELD_PAIR_PASSES][pair],
                                           b->group.value[INK_FIELD_PAIR_PASSES][pair], fraction));
        double seconds = mix((double)a->phase_frames[phase] / a->rate.hz,
                             (double)b->phase_frames[phase] / b->rate.hz, fraction);
        timing->frames[at.lut][at.group][phase] = seconds * hz / (*passes * *pair_passes);
    }
    ink_waveform_set_group(waveform, at.lut, at.group, &group);
}

InkWaveform *ink_derive_between(const InkWaveform *a, const InkWaveform *b, double fraction,
                                GPtrArray *notes, GError **error)
{
    g_autoptr(InkAnalysis) first = ink_analysis_new(a);
    g_autoptr(InkAnalysis) second = ink_analysis_new(b);
    g_autoptr(InkWaveform) waveform = ink_waveform_copy(fraction <= 0.5 ? a : b);
    g_autofree InkTiming *timing = g_new0(InkTiming, 1);

    if (!(fraction >= 0 && fraction <= 1)) {
        ink_fail(error, INK_ERROR_INPUT,
                 "the new band must lie between the two; beyond them, stretch one");
        return NULL;
    }
    if (!check_alike(first, second, error))
        return NULL;
    mix_rails(waveform, a, b, fraction);
    for (InkCell at = {0}; at.lut < first->n_luts; at.lut++)
        for (at.group = 0; at.group < INK_MAX_GROUPS; at.group++)
            if (first->luts[at.lut].groups[at.group].frames > 0)
                mix_group(waveform, timing, at, &first->luts[at.lut].groups[at.group],
                          &second->luts[at.lut].groups[at.group], fraction);
    return ink_retime(waveform, timing, first->balanced && second->balanced, notes, error)
               ? g_steal_pointer(&waveform)
               : NULL;
}

static InkWaveform *derive(const InkProject *project, const InkDerivation *how, GString *story,
                           GPtrArray *notes, GError **error)
{
    const InkBand *source = ink_project_band(project, how->source);
    double from = ink_bands_tuned_at(project, how->source);
    double to = ink_bands_middle(project, how->range);

    g_string_printf(story, "Derived for %s °C from \"%s\" at %s °C", ink_text_number(to, 2).text,
                    source->name, ink_text_number(from, 2).text);
    if (how->other < 0) {
        double stretch = pow(how->factor, (from - to) / 10);
        if (!(how->factor > 0)) {
            ink_fail(error, INK_ERROR_INPUT, "the factor must be above 0, such as 1.4");
            return NULL;
        }
        g_string_append_printf(story, ", stretched %s times.", ink_text_number(stretch, 3).text);
        return ink_derive_stretch(source->waveform, stretch, notes, error);
    }

    const InkBand *other = ink_project_band(project, (guint)how->other);
    double end = ink_bands_tuned_at(project, (guint)how->other);
    g_string_append_printf(story, " and \"%s\" at %s °C.", other->name,
                           ink_text_number(end, 2).text);
    return ink_derive_between(source->waveform, other->waveform, (to - from) / (end - from), notes,
                              error);
}

static void remove_outdated(InkProject *project, const InkDerivation *how, InkMode mode)
{
    int index = ink_project_find_band(project, how->name, NULL);
    const InkBand *band = index >= 0 ? ink_project_band(project, (guint)index) : NULL;

    if (band && band->untuned && index != (int)how->source && index != how->other &&
        ink_waveform_mode(band->waveform) == mode)
        ink_project_remove_band(project, (guint)index, NULL);
}

int ink_derive_band(InkProject *project, const InkDerivation *how, GPtrArray *notes, GError **error)
{
    g_autoptr(InkProject) trial = ink_project_copy(project);
    g_autoptr(GString) story = g_string_new(NULL);
    double from =
        isnan(how->source_celsius) ? ink_bands_tuned_at(trial, how->source) : how->source_celsius;
    g_autoptr(InkWaveform) waveform = ink_project_set_band_tuned_at(trial, how->source, from, error)
                                          ? derive(trial, how, story, notes, error)
                                          : NULL;
    if (!waveform)
        return -1;

    remove_outdated(trial, how, ink_waveform_mode(waveform));

    g_autoptr(GPtrArray) moves = g_ptr_array_new_with_free_func(g_free);
    int index = ink_bands_vacate(trial, ink_waveform_mode(waveform), how->range, moves, error)
                    ? ink_bands_add(trial, how->name, how->range, waveform, moves, error)
                    : -1;
    if (index < 0)
        return -1;
    ink_project_set_band_untuned(trial, (guint)index, TRUE);
    ink_project_set_band_tuned_at(trial, (guint)index, ink_bands_middle(trial, how->range), NULL);
    ink_project_set_band_notes(trial, (guint)index, story->str);
    for (guint i = 0; i < moves->len; i++)
        ink_note(notes, "%s", (const char *)moves->pdata[i]);
    ink_note(notes, "%s", story->str);
    ink_project_swap(project, trial);
    return index;
}
