#include "core/measure/knobs.h"

#include <math.h>

#include "core/check/check.h"
#include "core/edit/derive.h"
#include "core/edit/groups.h"
#include "core/edit/retime.h"

#define N_PLACES (INK_MAX_GROUPS * INK_MAX_PHASES)
#define PARALLEL_COSINE 0.995

/* What a phase does to the balance of each row, with its partner. */
typedef struct {
    double rows[INK_MAX_LUTS];
    double frames;
    gboolean sets_gray;
} Effect;

static Effect effect_of(const InkAnalysis *analysis, guint place)
{
    double drive[INK_MAX_LUTS] = {0};
    double by_color[INK_N_COLORS] = {0};
    Effect effect = {0};

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkGroupFigures *group = &analysis->luts[lut].groups[place / INK_MAX_PHASES];
        double frames = (double)group->phase_frames[place % INK_MAX_PHASES];
        double volts =
            analysis->luts[lut]
                .level_volts[group->group.value[INK_FIELD_LEVEL][place % INK_MAX_PHASES]];
        drive[lut] = isnan(volts) ? 0 : volts * frames;
        effect.frames = MAX(effect.frames, frames);
    }
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        if (analysis->luts[lut].spec->role != INK_ROLE_PIXEL || !analysis->luts[lut].used)
            continue;

        int partner = ink_analysis_partner(analysis, lut);
        by_color[analysis->luts[lut].spec->to] = drive[lut];
        effect.rows[lut] = drive[lut] - drive[analysis->vcom_lut] +
                           (partner >= 0 ? drive[partner] - drive[analysis->vcom_lut] : 0);
    }
    for (InkColor gray = INK_COLOR_LIGHT_GRAY; gray <= INK_COLOR_DARK_GRAY; gray++)
        effect.sets_gray |= analysis->mode == INK_MODE_GRAY4 &&
                            by_color[gray] != by_color[INK_COLOR_WHITE] &&
                            by_color[gray] != by_color[INK_COLOR_BLACK];
    return effect;
}

static double dot(const Effect *a, const Effect *b)
{
    double sum = 0;

    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        sum += a->rows[lut] * b->rows[lut];
    return sum;
}

/* Makes a knob of the phases from `first` to `end` that no knob has, if they cancel or it `must`.
 * With `like`, it takes only those that push the same rows as that one, either way. */
static void gather(GArray *knobs, Effect *effects, double all_frames, guint first, guint end,
                   const Effect *like, gboolean must)
{
    InkKnob knob = {0};
    Effect sum = {0};

    for (guint place = first; place < end; place++) {
        const Effect *effect = &effects[place];
        if (effect->frames == 0 ||
            (like && effect != like &&
             fabs(dot(effect, like)) <=
                 PARALLEL_COSINE * sqrt(dot(effect, effect) * dot(like, like))))
            continue;
        knob.phases[place / INK_MAX_PHASES] |= (guint8)(1U << place % INK_MAX_PHASES);
        knob.share += effect->frames / all_frames;
        knob.sets_gray |= effect->sets_gray;
        for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
            sum.rows[lut] += effect->rows[lut];
    }
    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        if (knob.share == 0 || (!must && fabs(sum.rows[lut]) > INK_BALANCE_LIMIT_VOLT_FRAMES))
            return;
    for (guint place = first; place < end; place++)
        if (knob.phases[place / INK_MAX_PHASES] >> place % INK_MAX_PHASES & 1)
            effects[place].frames = 0;
    g_array_append_val(knobs, knob);
}

GArray *ink_knobs_of(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    g_autofree Effect *effects = g_new(Effect, (gsize)N_PLACES);
    GArray *knobs = g_array_new(FALSE, FALSE, sizeof(InkKnob));
    double frames = (double)analysis->frames;

    for (guint place = 0; place < N_PLACES; place++)
        effects[place] = effect_of(analysis, place);
    for (guint place = 0; place < N_PLACES; place++)
        if (dot(&effects[place], &effects[place]) == 0)
            gather(knobs, effects, frames, place, place + 1, NULL, TRUE);
    for (guint first = 0; first < N_PLACES; first += INK_MAX_PHASES)
        gather(knobs, effects, frames, first, first + INK_MAX_PHASES, NULL, FALSE);
    for (guint place = 0; place < N_PLACES; place++)
        if (effects[place].frames > 0)
            gather(knobs, effects, frames, place, N_PLACES, &effects[place], FALSE);
    gather(knobs, effects, frames, 0, N_PLACES, NULL, TRUE);
    return knobs;
}

GArray *ink_knobs_of_phases(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    GArray *knobs = g_array_new(FALSE, FALSE, sizeof(InkKnob));

    for (guint place = N_PLACES; place-- > 0;) {
        Effect effect = effect_of(analysis, place);
        InkKnob knob = {.share = effect.frames / (double)analysis->frames,
                        .sets_gray = effect.sets_gray};
        knob.phases[place / INK_MAX_PHASES] = (guint8)(1U << place % INK_MAX_PHASES);
        if (dot(&effect, &effect) > 0)
            g_array_append_val(knobs, knob);
    }
    return knobs;
}

/* Fewer and longer pushes move ink further than many short ones. Returns what is left of `factor`.
 */
static double cut_passes(InkWaveform *waveform, const InkAnalysis *analysis, InkCell repeat,
                         guint under, const InkKnob *knob, double factor)
{
    const InkGroupFigures *group = &analysis->luts[repeat.lut].groups[repeat.group];
    double passes = group->group.value[repeat.field][repeat.index];
    double fewer = MAX(1, floor(passes * factor + 1e-9));

    for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
        if ((under & ~(guint)knob->phases[repeat.group]) >> phase & 1 &&
            group->phase_frames[phase] > 0)
            return factor;
    if (factor == 0 || fewer >= passes || !(under & knob->phases[repeat.group]))
        return factor;
    ink_waveform_set_cell(waveform, repeat, (guint)fewer, NULL);
    return factor * passes / fewer;
}

static void turn_group(InkWaveform *waveform, const InkAnalysis *analysis, InkTiming *timing,
                       InkCell at, const InkKnob *knob, double factor)
{
    const InkGroupFigures *group = &analysis->luts[at.lut].groups[at.group];
    double left = cut_passes(waveform, analysis, (InkCell){at.lut, at.group, INK_FIELD_PASSES, 0},
                             G_MAXUINT8, knob, factor);

    for (guint phase = 0; phase < INK_MAX_PHASES; phase++) {
        if (group->phase_frames[phase] == 0)
            continue;

        double *frames = &timing->frames[at.lut][at.group][phase];
        *frames = group->group.value[INK_FIELD_FRAMES][phase];
        if (knob->phases[at.group] >> phase & 1)
            *frames *= cut_passes(waveform, analysis,
                                  (InkCell){at.lut, at.group, INK_FIELD_PAIR_PASSES, phase / 2},
                                  3U << phase / 2 * 2, knob, left);
        if (*frames == 0)
            ink_waveform_set_cell(waveform, (InkCell){at.lut, at.group, INK_FIELD_FRAMES, phase}, 0,
                                  NULL);
    }
}

static InkWaveform *turn(const InkWaveform *source, const InkKnob *knob, double factor)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(source);
    g_autoptr(InkWaveform) waveform = ink_waveform_copy(source);
    g_autofree InkTiming *timing = g_new0(InkTiming, 1);

    for (guint lut = 0; lut < analysis->n_luts; lut++)
        for (guint group = 0; group < INK_MAX_GROUPS; group++)
            if (analysis->luts[lut].groups[group].frames > 0)
                turn_group(waveform, analysis, timing, (InkCell){.lut = lut, .group = group}, knob,
                           factor);
    if (!ink_retime(waveform, timing, TRUE, NULL, NULL))
        return NULL;

    /* A group that has lost all its frames may end its LUT early. */
    g_autoptr(InkAnalysis) after = ink_analysis_new(waveform);
    for (guint group = INK_MAX_GROUPS; factor == 0 && group-- > 0;) {
        InkLutSet emptied = 0;
        for (guint lut = 0; lut < after->n_luts; lut++)
            if (analysis->luts[lut].groups[group].frames > 0 &&
                after->luts[lut].groups[group].frames == 0)
                emptied |= ink_groups_scope(waveform, lut, FALSE);
        if (emptied)
            ink_groups_delete(waveform, emptied, group);
    }
    return g_steal_pointer(&waveform);
}

/* Warnings that rest on the estimate do not count: the meter knows better. */
static guint count_flaws(const InkWaveform *waveform)
{
    g_autoptr(GPtrArray) findings = ink_check_waveform(waveform);
    guint count = 0;

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        count += finding->severity == INK_SEVERITY_ERROR ||
                 finding->check == INK_CHECK_GROUP_AFTER_GAP ||
                 finding->check == INK_CHECK_BLANK_ROW ||
                 finding->check == INK_CHECK_EMPTY_WAVEFORM;
    }
    return count;
}

InkWaveform *ink_knob_turn(const InkWaveform *source, const InkKnob *knob, double factor)
{
    g_autoptr(InkWaveform) waveform =
        knob ? turn(source, knob, factor) : ink_derive_stretch(source, factor, NULL, NULL);
    g_autoptr(InkAnalysis) analysis = waveform ? ink_analysis_new(waveform) : NULL;

    return analysis && analysis->balanced && analysis->timeout_ms < 3600000 &&
                   count_flaws(waveform) <= count_flaws(source)
               ? g_steal_pointer(&waveform)
               : NULL;
}
