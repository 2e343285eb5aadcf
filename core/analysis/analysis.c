#include "core/analysis/analysis.h"

#include <math.h>

#include "core/base/crc.h"
#include "core/model/setting.h"

/* The chips' oscillators are untrimmed, so a wait allows a quarter over, and a fixed slack. */
#define TIMEOUT_FACTOR 1.25
#define TIMEOUT_SLACK_MS 2000.0
#define SLOWEST_PLAUSIBLE_HZ 5.0

typedef struct {
    gint64 mv_frames;
    double volt_ms;
    gboolean complete;
    gboolean driven;
} Drive;

static void measure_group(InkGroupFigures *figures, const InkWaveform *waveform, guint lut,
                          guint index, gboolean has_ended)
{
    const InkGroup *group = &figures->group;
    gboolean runs = !has_ended && index < ink_waveform_layout(waveform)->luts[lut].n_run_groups;

    figures->group = ink_waveform_get_group(waveform, lut, index);
    figures->rate_code = ink_waveform_rate_code(waveform, index);
    figures->rate = ink_waveform_rate(waveform, figures->rate_code);
    for (guint phase = 0; runs && phase < ink_waveform_chip(waveform)->n_phases; phase++) {
        figures->phase_frames[phase] = (guint64)group->value[INK_FIELD_FRAMES][phase] *
                                       group->value[INK_FIELD_PAIR_PASSES][phase / 2] *
                                       group->value[INK_FIELD_PASSES][0];
        figures->frames += figures->phase_frames[phase];
    }
    if (figures->frames > 0)
        figures->duration_ms = (double)figures->frames * 1000 / figures->rate.hz;
}

static void add_drive(Drive *drive, const InkLutFigures *lut, const InkGroupFigures *figures)
{
    for (guint phase = 0; phase < INK_MAX_PHASES; phase++) {
        guint64 frames = figures->phase_frames[phase];
        guint level = figures->group.value[INK_FIELD_LEVEL][phase];
        if (frames == 0)
            continue;
        drive->driven |= lut->spec->levels[level].kind != INK_LEVEL_GROUND;

        double volts = lut->level_volts[level];
        if (isnan(volts)) {
            drive->complete = FALSE;
            continue;
        }
        drive->mv_frames += llround(volts * 1000) * (gint64)frames;
        drive->volt_ms += volts * (double)frames * 1000 / figures->rate.hz;
    }
}

static Drive measure_lut(InkLutFigures *figures, const InkWaveform *waveform, guint lut)
{
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[lut];
    Drive drive = {.complete = TRUE};

    figures->spec = spec;
    figures->net_complete = TRUE;
    for (guint level = 0; level < spec->n_levels; level++)
        figures->level_volts[level] = ink_waveform_level_volts(waveform, &spec->levels[level]);
    for (guint index = 0; index < spec->n_groups; index++) {
        InkGroupFigures *group = &figures->groups[index];
        measure_group(group, waveform, lut, index,
                      ink_waveform_chip(waveform)->gap_ends_lut && index > 0 &&
                          group[-1].frames == 0);
        figures->frames += group->frames;
        figures->duration_ms += group->duration_ms;
        add_drive(&drive, figures, group);
    }

    gboolean blank = ink_waveform_chip(waveform)->shared_timing ? !drive.driven : !figures->frames;
    figures->used = spec->role != INK_ROLE_IDLE && !(spec->optional && blank);
    return drive;
}

static void predict_busy(InkAnalysis *analysis, const InkWaveform *waveform,
                         const InkLutFigures *longest)
{
    const InkChip *chip = analysis->chip;
    guint tail_frames = chip->tail_frames ? chip->tail_frames(waveform) : 0;

    analysis->frames = longest->frames;
    analysis->duration_ms = longest->duration_ms;
    for (guint index = 0; index < INK_MAX_GROUPS; index++)
        if (longest->groups[index].frames > 0)
            analysis->certainty = MAX(analysis->certainty, longest->groups[index].rate.certainty);

    analysis->tail_ms = chip->tail_ms;
    if (tail_frames > 0)
        analysis->tail_ms += tail_frames * 1000.0 / longest->groups[0].rate.hz;
    analysis->busy_ms = analysis->duration_ms + analysis->tail_ms;
    if (chip->busy_spans_power)
        analysis->busy_ms += chip->power_up_ms + chip->power_down_ms;
    if (isnan(analysis->busy_ms))
        analysis->timeout_ms =
            MAX(INK_UNPREDICTED_TIMEOUT_MS, (double)analysis->frames * 1000 / SLOWEST_PLAUSIBLE_HZ);
    else
        analysis->timeout_ms = ceil(analysis->busy_ms * TIMEOUT_FACTOR + TIMEOUT_SLACK_MS);
}

static void weigh(InkAnalysis *analysis, const Drive *drives)
{
    const Drive *vcom = &drives[analysis->vcom_lut];

    analysis->balance_known = TRUE;
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        InkLutFigures *figures = &analysis->luts[lut];
        if (figures->spec->role != INK_ROLE_PIXEL || !figures->used)
            continue;
        figures->net_volt_frames = (double)(drives[lut].mv_frames - vcom->mv_frames) / 1000;
        figures->timed_volt_frames = figures->net_volt_frames;
        if (analysis->duration_ms > 0) {
            double mean_frame_ms = analysis->duration_ms / (double)analysis->frames;
            double timed = (drives[lut].volt_ms - vcom->volt_ms) / mean_frame_ms;
            figures->timed_volt_frames = round(timed * 1000) / 1000;
        }
        figures->net_complete = drives[lut].complete && vcom->complete;
        analysis->balance_known &= figures->net_complete;
    }
    for (guint lut = 0; lut < analysis->n_luts; lut++)
        analysis->imbalance_volt_frames =
            MAX(analysis->imbalance_volt_frames, fabs(ink_analysis_imbalance(analysis, lut)));
    analysis->balanced =
        analysis->balance_known && analysis->imbalance_volt_frames <= INK_BALANCE_LIMIT_VOLT_FRAMES;
}

InkAnalysis *ink_analysis_new(const InkWaveform *waveform)
{
    InkAnalysis *analysis = g_new0(InkAnalysis, 1);
    Drive drives[INK_MAX_LUTS] = {0};

    analysis->chip = ink_waveform_chip(waveform);
    analysis->mode = ink_waveform_mode(waveform);
    analysis->n_luts = ink_waveform_layout(waveform)->n_luts;
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        drives[lut] = measure_lut(&analysis->luts[lut], waveform, lut);
        if (analysis->luts[lut].spec->role == INK_ROLE_VCOM)
            analysis->vcom_lut = lut;
    }

    const InkLutFigures *longest = &analysis->luts[analysis->vcom_lut];
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkLutFigures *figures = &analysis->luts[lut];
        if (figures->spec->role == INK_ROLE_PIXEL && figures->frames > longest->frames)
            longest = figures;
    }
    predict_busy(analysis, waveform, longest);
    weigh(analysis, drives);

    g_autoptr(GByteArray) binary = ink_waveform_binary(waveform);
    analysis->crc16 = ink_crc16(binary->data, binary->len);
    return analysis;
}

int ink_analysis_partner(const InkAnalysis *analysis, guint lut)
{
    const InkLutSpec *spec = analysis->luts[lut].spec;

    if (analysis->mode != INK_MODE_DIFF || spec->role != INK_ROLE_PIXEL || spec->from == spec->to)
        return -1;
    for (guint other = 0; other < analysis->n_luts; other++) {
        const InkLutSpec *candidate = analysis->luts[other].spec;
        if (candidate->role == INK_ROLE_PIXEL && candidate->from == spec->to &&
            candidate->to == spec->from)
            return (int)other;
    }
    return -1;
}

double ink_analysis_imbalance(const InkAnalysis *analysis, guint lut)
{
    double by_frames = analysis->luts[lut].net_volt_frames;
    double by_time = analysis->luts[lut].timed_volt_frames;
    int partner = ink_analysis_partner(analysis, lut);

    if (partner >= 0) {
        by_frames += analysis->luts[partner].net_volt_frames;
        by_time += analysis->luts[partner].timed_volt_frames;
    }
    return round((fabs(by_time) > fabs(by_frames) ? by_time : by_frames) * 1000) / 1000;
}

double ink_analysis_drift_volt_s(const InkAnalysis *analysis, guint lut)
{
    int partner = ink_analysis_partner(analysis, lut);
    double volt_frames = analysis->luts[lut].timed_volt_frames;

    if (partner >= 0)
        volt_frames = (volt_frames + analysis->luts[partner].timed_volt_frames) / 2;
    /* A thousand times volt-milliseconds. */
    return volt_frames == 0 ? 0 : volt_frames * analysis->duration_ms / (double)analysis->frames;
}

gboolean ink_lut_uses(const InkLutFigures *lut, InkLevelKind kind)
{
    for (guint group = 0; group < lut->spec->n_groups; group++)
        for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
            if (lut->groups[group].phase_frames[phase] > 0 &&
                lut->spec->levels[lut->groups[group].group.value[INK_FIELD_LEVEL][phase]].kind ==
                    kind)
                return TRUE;
    return FALSE;
}

gboolean ink_analysis_holds(const InkAnalysis *analysis, guint lut)
{
    const InkLutSpec *spec = analysis->luts[lut].spec;

    return analysis->mode == INK_MODE_DIFF && spec->role == INK_ROLE_PIXEL &&
           spec->from == spec->to;
}

static gboolean same_timing(const InkGroupFigures *a, const InkGroupFigures *b)
{
    for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
        if (a->phase_frames[phase] != b->phase_frames[phase] ||
            (a->phase_frames[phase] > 0 &&
             (a->group.value[INK_FIELD_FRAMES][phase] != b->group.value[INK_FIELD_FRAMES][phase] ||
              a->group.value[INK_FIELD_PASSES][0] != b->group.value[INK_FIELD_PASSES][0])))
            return FALSE;
    return TRUE;
}

gboolean ink_analysis_in_step(const InkAnalysis *analysis)
{
    const InkLutFigures *first = NULL;

    for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts;
         lut++) {
        if (lut->frames == 0)
            continue;
        first = first ? first : lut;
        for (guint group = 0; group < INK_MAX_GROUPS; group++)
            if (!same_timing(&first->groups[group], &lut->groups[group]))
                return FALSE;
    }
    return TRUE;
}

InkText ink_lut_purpose(const InkLutSpec *spec, InkMode mode)
{
    static const char *const roles[] = {
        [INK_ROLE_VCOM] = "VCOM", [INK_ROLE_GATES] = "gates", [INK_ROLE_IDLE] = "not run"};
    InkText out;

    if (spec->role != INK_ROLE_PIXEL)
        g_strlcpy(out.text, roles[spec->role], sizeof out.text);
    else if (mode != INK_MODE_DIFF)
        g_strlcpy(out.text, ink_color_name(spec->to), sizeof out.text);
    else if (spec->from == spec->to)
        g_snprintf(out.text, sizeof out.text, "%s stays", ink_color_name(spec->to));
    else
        g_snprintf(out.text, sizeof out.text, "%s to %s", ink_color_name(spec->from),
                   ink_color_name(spec->to));
    return out;
}
