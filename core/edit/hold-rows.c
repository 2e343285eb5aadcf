#include "core/edit/hold-rows.h"

#include <math.h>

#include "core/analysis/estimate.h"
#include "core/edit/groups.h"

/* How far a row's estimated end may fade for the sake of its balance. */
#define MOST_FADING 0.05

typedef struct {
    InkWaveform *waveform;
    guint lut;
    double limit;
    double least_hold;
} Row;

/* 1 for a pixel that ends wholly in its colour. */
static double hold_of(const InkAnalysis *analysis, guint lut)
{
    double color = analysis->luts[lut].spec->to == INK_COLOR_WHITE ? 1 : 0;

    return 1 - fabs(ink_estimate_lightness(analysis, &INK_DEFAULT_MODEL, lut, color, NULL) - color);
}

/* The level that puts no voltage across the ink in this phase: 0 V, or the one that VCOM has. */
static guint rest_level(const InkAnalysis *analysis, InkCell level)
{
    const InkLutFigures *vcom = &analysis->luts[analysis->vcom_lut];
    const InkGroupFigures *group = &vcom->groups[level.group];
    InkLevelKind kind = vcom->spec->levels[group->group.value[INK_FIELD_LEVEL][level.index]].kind;
    gboolean follows = (kind == INK_LEVEL_HIGH || kind == INK_LEVEL_LOW) &&
                       group->phase_frames[level.index] > 0 && ink_analysis_in_step(analysis);

    return (guint)ink_lut_level(analysis->luts[level.lut].spec, follows ? kind : INK_LEVEL_GROUND);
}

static void set_in_all(InkWaveform *waveform, InkLutSet luts, InkCell cell, guint value)
{
    for (cell.lut = 0; cell.lut < INK_MAX_LUTS; cell.lut++)
        if (luts >> cell.lut & 1)
            ink_waveform_set_cell(waveform, cell, value, NULL);
}

/* Puts the first `frames` of a phase at rest, by making two groups of its group: of its passes if
 * it has several, else of its phases. */
static gboolean rest_part(InkWaveform *waveform, const InkAnalysis *analysis, InkCell level,
                          double frames)
{
    const InkGroupFigures *figures = &analysis->luts[level.lut].groups[level.group];
    InkLutSet luts = ink_groups_scope(waveform, level.lut, ink_analysis_in_step(analysis));
    guint passes = figures->group.value[INK_FIELD_PASSES][0];
    guint whole = passes > 1 ? passes : figures->group.value[INK_FIELD_FRAMES][level.index];
    guint part = (guint)lround(frames * whole / (double)figures->phase_frames[level.index]);
    InkCell first = {0, level.group, passes > 1 ? INK_FIELD_PASSES : INK_FIELD_FRAMES,
                     passes > 1 ? 0 : level.index};
    InkCell second = {0, level.group + 1, first.field, first.index};

    if (part == 0 || part >= whole ||
        (passes == 1 && figures->group.value[INK_FIELD_PAIR_PASSES][level.index / 2] > 1) ||
        !ink_groups_insert(waveform, luts, second.group, NULL))
        return FALSE;
    ink_groups_copy(waveform, luts, first.group, second.group);
    set_in_all(waveform, luts, first, part);
    set_in_all(waveform, luts, second, whole - part);
    for (guint phase = 0; passes == 1 && phase < analysis->chip->n_phases; phase++)
        if (phase != level.index)
            set_in_all(waveform, luts,
                       (InkCell){0, phase < level.index ? second.group : first.group,
                                 INK_FIELD_FRAMES, phase},
                       0);
    return ink_waveform_set_cell(waveform, level, rest_level(analysis, level), NULL);
}

/* Takes what it can of the excess out of one phase, and says whether that helped. */
static gboolean trim_phase(const Row *row, const InkAnalysis *before, InkCell level)
{
    const InkLutFigures *lut = &before->luts[row->lut];
    const InkGroupFigures *figures = &lut->groups[level.group];
    double excess = ink_analysis_imbalance(before, row->lut);
    double volts = lut->level_volts[figures->group.value[INK_FIELD_LEVEL][level.index]] -
                   lut->level_volts[rest_level(before, level)];
    double drive = volts * (double)figures->phase_frames[level.index];

    if (!(drive * excess > 0))
        return FALSE;

    g_autoptr(InkWaveform) trial = ink_waveform_copy(row->waveform);
    if (!rest_part(trial, before, level, excess / volts)) {
        if (fabs(drive) > fabs(excess) + row->limit)
            return FALSE;
        ink_waveform_set_cell(trial, level, rest_level(before, level), NULL);
    }

    g_autoptr(InkAnalysis) after = ink_analysis_new(trial);
    if (fabs(ink_analysis_imbalance(after, row->lut)) >= fabs(excess) ||
        hold_of(after, row->lut) < row->least_hold)
        return FALSE;
    ink_waveform_assign(row->waveform, trial);
    return TRUE;
}

/* The earliest phases go first, as they matter least to how the pixel ends. */
static gboolean trim_once(const Row *row)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(row->waveform);

    if (fabs(ink_analysis_imbalance(analysis, row->lut)) <= row->limit)
        return FALSE;
    for (guint group = 0; group < analysis->luts[row->lut].spec->n_run_groups; group++)
        for (guint phase = 0; phase < analysis->chip->n_phases; phase++)
            if (trim_phase(row, analysis, (InkCell){row->lut, group, INK_FIELD_LEVEL, phase}))
                return TRUE;
    return FALSE;
}

void ink_hold_rows_trim(InkWaveform *waveform, double limit)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        if (!ink_analysis_holds(analysis, lut))
            continue;
        Row row = {waveform, lut, limit, hold_of(analysis, lut) - MOST_FADING};
        while (trim_once(&row))
            continue;
    }
}
