#include "core/edit/retime.h"

#include <math.h>

#include "core/base/error.h"
#include "core/edit/balance.h"
#include "core/edit/groups.h"

/* Below this a pixel's charge leaks noticeably between scans. */
#define SLOWEST_HZ 25.0
#define MAX_TRIMS 200

typedef struct {
    InkWaveform *waveform;
    InkTiming *timing;
    const InkAnalysis *before;
    GPtrArray *notes;
    guint max_frames;
} Job;

static double peak(const Job *job, InkLutSet luts, guint group, guint first_phase, guint end_phase)
{
    double most = 0;

    for (guint lut = 0; lut < job->before->n_luts; lut++)
        for (guint phase = first_phase; (luts >> lut & 1) && phase < end_phase; phase++)
            most = MAX(most, job->timing->frames[lut][group][phase]);
    return most;
}

static void scale(const Job *job, InkLutSet luts, guint group, guint first_phase, guint end_phase,
                  double factor)
{
    for (guint lut = 0; lut < job->before->n_luts; lut++)
        for (guint phase = first_phase; (luts >> lut & 1) && phase < end_phase; phase++)
            job->timing->frames[lut][group][phase] *= factor;
}

/* The fastest rate at or below `wanted` that is no less certain than inferred; else the slowest. */
static guint slower_code(const InkWaveform *waveform, guint code, double wanted)
{
    double best = ink_waveform_rate(waveform, code).hz;

    for (guint other = 0; other <= ink_bits_max(ink_chip_rate_bits(ink_waveform_chip(waveform), 0));
         other++) {
        double hz = ink_waveform_rate(waveform, other).hz;
        if (hz >= SLOWEST_HZ && (best > wanted ? hz < best : hz > best && hz <= wanted)) {
            best = hz;
            code = other;
        }
    }
    return code;
}

/* Only a waveform of one rate is slowed, and as a whole, so that frames and time stay in step. */
static void spill_into_rate(const Job *job)
{
    const InkChip *chip = job->before->chip;
    guint code = G_MAXUINT;
    double most = 0;

    for (guint group = 0; group < INK_MAX_GROUPS; group++) {
        double frames = peak(job, G_MAXUINT, group, 0, INK_MAX_PHASES);
        if (frames == 0)
            continue;
        if (code != G_MAXUINT && code != ink_waveform_rate_code(job->waveform, group))
            return;
        code = ink_waveform_rate_code(job->waveform, group);
        most = MAX(most, frames);
    }
    if (round(most) <= job->max_frames)
        return;

    double hz = ink_waveform_rate(job->waveform, code).hz;
    guint slower = isnan(hz) ? code : slower_code(job->waveform, code, hz * job->max_frames / most);
    double new_hz = ink_waveform_rate(job->waveform, slower).hz;
    if (slower == code)
        return;
    for (guint group = 0; group < job->before->luts[0].spec->n_groups; group++) {
        ink_waveform_set_bits(job->waveform, ink_chip_rate_bits(chip, group), slower);
        scale(job, G_MAXUINT, group, 0, INK_MAX_PHASES, new_hz / hz);
    }
    ink_note(job->notes, "frame counts would overflow, so the frame rate is %s Hz in place of %s",
             ink_text_number(new_hz, 1).text, ink_text_number(hz, 1).text);
}

/* Multiplies one repeat so that the phases under it fit. */
static gboolean spill_into_passes(const Job *job, InkLutSet luts, InkCell repeat, guint first_phase,
                                  guint end_phase)
{
    double most = peak(job, luts, repeat.group, first_phase, end_phase);
    double old = ink_waveform_get_cell(job->waveform, repeat);
    double passes = ceil(old * most / job->max_frames);

    if (round(most) <= job->max_frames)
        return TRUE;
    if (ink_chip_locate(job->before->chip, repeat).width == 0 ||
        passes > ink_bits_max(ink_chip_locate(job->before->chip, repeat)))
        return FALSE;
    scale(job, luts, repeat.group, first_phase, end_phase, old / passes);
    ink_note(job->notes, "group %u would overflow, so it has %.0f %s in place of %.0f",
             repeat.group + 1, passes, ink_field_name(repeat.field), old);
    for (repeat.lut = 0; repeat.lut < job->before->n_luts; repeat.lut++)
        if (luts >> repeat.lut & 1)
            ink_waveform_set_cell(job->waveform, repeat, (guint)passes, NULL);
    return TRUE;
}

/* Whether every LUT that runs has this group with the same timing. */
static gboolean is_common(const Job *job, guint lut, guint group)
{
    const InkGroupFigures *own = &job->before->luts[lut].groups[group];

    for (guint other = 0; other < job->before->n_luts; other++) {
        const InkGroupFigures *theirs = &job->before->luts[other].groups[group];
        for (guint phase = 0; job->before->luts[other].frames > 0 && phase < INK_MAX_PHASES;
             phase++)
            if (theirs->phase_frames[phase] != own->phase_frames[phase] ||
                theirs->group.value[INK_FIELD_FRAMES][phase] !=
                    own->group.value[INK_FIELD_FRAMES][phase])
                return FALSE;
    }
    return TRUE;
}

/* Sets the frames of LUTs that share a timing. Where each LUT has its own, `carry` rounds the
 * edges rather than the lengths, so that the LUTs stay aligned in time. */
static gboolean fit_luts(const Job *job, InkLutSet luts, gboolean carry, GError **error)
{
    guint lut = (guint)g_bit_nth_lsf(luts, -1);
    guint n_phases = job->before->chip->n_phases;
    double owed = 0;

    for (guint group = 0; group < job->before->luts[lut].spec->n_run_groups; group++) {
        for (guint pair = 0; pair < n_phases / 2; pair++)
            spill_into_passes(job, luts, (InkCell){lut, group, INK_FIELD_PAIR_PASSES, pair},
                              2 * pair, 2 * pair + 2);
        if (!spill_into_passes(job, luts, (InkCell){lut, group, INK_FIELD_PASSES, 0}, 0, n_phases))
            return ink_fail(error, INK_ERROR_INPUT,
                            "group %u would be longer than the chip can count", group + 1);

        /* What all LUTs round alike moves none against another, so no later push need pay for it.
         */
        gboolean carries = carry && !is_common(job, lut, group);
        InkGroup values = ink_waveform_get_group(job->waveform, lut, group);
        for (guint phase = 0; phase < n_phases; phase++) {
            double wanted = job->timing->frames[lut][group][phase];
            guint pair = phase / 2;
            double passes =
                values.value[INK_FIELD_PASSES][0] * values.value[INK_FIELD_PAIR_PASSES][pair];
            if (wanted == 0 || passes == 0)
                continue;

            double frames =
                CLAMP(round(wanted + (carries ? owed / passes : 0)), 1, job->max_frames);
            owed += carries ? (wanted - frames) * passes : 0;
            for (InkCell cell = {0, group, INK_FIELD_FRAMES, phase}; cell.lut < INK_MAX_LUTS;
                 cell.lut++)
                if (luts >> cell.lut & 1)
                    ink_waveform_set_cell(job->waveform, cell, (guint)frames, NULL);
        }
    }
    return TRUE;
}

/* What one more frame in this phase does to each row, with its partner. */
static void effect_of(const InkAnalysis *analysis, guint group, guint phase, double *effect)
{
    double volt_frames[INK_MAX_LUTS] = {0};

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkGroupFigures *figures = &analysis->luts[lut].groups[group];
        if (figures->phase_frames[phase] > 0)
            volt_frames[lut] =
                analysis->luts[lut].level_volts[figures->group.value[INK_FIELD_LEVEL][phase]] *
                (double)figures->phase_frames[phase] /
                figures->group.value[INK_FIELD_FRAMES][phase];
    }
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        int partner = ink_analysis_partner(analysis, lut);
        effect[lut] = volt_frames[lut] - volt_frames[analysis->vcom_lut];
        if (partner >= 0)
            effect[lut] += volt_frames[partner] - volt_frames[analysis->vcom_lut];
    }
}

static double cost_of(const InkAnalysis *analysis, const double *effect, int change)
{
    double cost = 0;

    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (analysis->luts[lut].spec->role == INK_ROLE_PIXEL && analysis->luts[lut].used)
            cost += pow(ink_analysis_imbalance(analysis, lut) + change * effect[lut], 2);
    return cost;
}

/* Moves the one phase, by one frame, that helps the balance most. None strays far from its ideal.
 */
static gboolean trim_once(const Job *job, InkLutSet luts)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(job->waveform);
    InkCell best = {(guint)g_bit_nth_lsf(luts, -1), 0, INK_FIELD_FRAMES, 0};
    const InkLutFigures *lut = &analysis->luts[best.lut];
    double effect[INK_MAX_LUTS] = {0};
    double least = cost_of(analysis, effect, 0) - 1;
    int best_frames = 0;

    for (guint at = 0; !analysis->balanced && at < INK_MAX_GROUPS * INK_MAX_PHASES * 2; at++) {
        guint group = at / 2 / INK_MAX_PHASES;
        guint phase = at / 2 % INK_MAX_PHASES;
        int change = at % 2 ? 1 : -1;
        int frames = lut->groups[group].group.value[INK_FIELD_FRAMES][phase] + change;
        double ideal = job->timing->frames[best.lut][group][phase];
        if (lut->groups[group].phase_frames[phase] == 0 || frames < 1 ||
            frames > (int)job->max_frames || fabs(frames - ideal) > MAX(1, ideal / 10))
            continue;
        effect_of(analysis, group, phase, effect);
        if (cost_of(analysis, effect, change) < least) {
            least = cost_of(analysis, effect, change);
            best = (InkCell){best.lut, group, INK_FIELD_FRAMES, phase};
            best_frames = frames;
        }
    }
    for (best.lut = 0; best_frames > 0 && best.lut < INK_MAX_LUTS; best.lut++)
        if (luts >> best.lut & 1)
            ink_waveform_set_cell(job->waveform, best, (guint)best_frames, NULL);
    return best_frames > 0;
}

/* Rounding leaves LUTs that ended together a frame or so apart. Ground at the end makes that up. */
static void even_out(const Job *job)
{
    g_autoptr(InkAnalysis) after = ink_analysis_new(job->waveform);

    for (guint lut = 0; lut < after->n_luts; lut++) {
        guint64 missing = after->frames - MIN(after->frames, after->luts[lut].frames);
        guint group = after->luts[lut].spec->n_run_groups;
        while (group > 0 && after->luts[lut].groups[group - 1].frames == 0)
            group--;
        if (missing > 0 && missing <= job->max_frames &&
            job->before->luts[lut].frames == job->before->frames &&
            ink_groups_insert(job->waveform, 1U << lut, group, NULL))
            ink_waveform_set_cell(job->waveform, (InkCell){lut, group, INK_FIELD_FRAMES, 0},
                                  (guint)missing, NULL);
    }
}

static gboolean restore_balance(const Job *job, GError **error)
{
    g_autoptr(InkAnalysis) rounded = ink_analysis_new(job->waveform);

    if (rounded->balanced)
        return TRUE;
    if (!ink_balance(job->waveform, INK_BALANCE_LIMIT_VOLT_FRAMES, error))
        return FALSE;

    g_autoptr(InkAnalysis) balanced = ink_analysis_new(job->waveform);
    g_autofree char *done = ink_balance_describe(rounded, balanced);
    if (done)
        ink_note(job->notes, "%s to keep the balance", done);
    return TRUE;
}

gboolean ink_retime(InkWaveform *waveform, InkTiming *timing, gboolean keep_balance,
                    GPtrArray *notes, GError **error)
{
    g_autoptr(InkAnalysis) before = ink_analysis_new(waveform);
    Job job = {waveform, timing, before, notes,
               ink_bits_max(ink_chip_locate(before->chip, (InkCell){.field = INK_FIELD_FRAMES}))};
    InkLutSet running = 0;

    for (guint lut = 0; lut < before->n_luts; lut++)
        running |= before->luts[lut].frames > 0 ? 1U << lut : 0;
    if (running == 0)
        return ink_fail(error, INK_ERROR_INPUT, "the waveform has no frames");
    spill_into_rate(&job);
    if (ink_analysis_in_step(before)) {
        if (!fit_luts(&job, running, FALSE, error))
            return FALSE;
        for (guint trims = 0; keep_balance && trims < MAX_TRIMS && trim_once(&job, running);)
            trims++;
    } else {
        for (guint lut = 0; lut < before->n_luts; lut++)
            if ((running >> lut & 1) && !fit_luts(&job, 1U << lut, TRUE, error))
                return FALSE;
        even_out(&job);
    }
    return !keep_balance || restore_balance(&job, error);
}
