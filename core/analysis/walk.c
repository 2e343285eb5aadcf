#include "core/analysis/walk.h"

#include <math.h>

InkWalk ink_walk_start(const InkAnalysis *analysis, guint lut, guint max_passes)
{
    return (InkWalk){.lut = &analysis->luts[lut],
                     .n_phases = analysis->chip->n_phases,
                     .max_passes = max_passes};
}

static void advance(InkWalk *walk)
{
    const InkGroupFigures *figures = &walk->lut->groups[walk->group];
    const InkGroup *group = &figures->group;
    guint first = walk->phase & ~1U;

    if (++walk->phase % 2 != 0)
        return;
    if (figures->phase_frames[first] + figures->phase_frames[first + 1] > 0 &&
        ++walk->pair_pass < MIN(group->value[INK_FIELD_PAIR_PASSES][first / 2], walk->max_passes)) {
        walk->phase = first;
        return;
    }
    walk->pair_pass = 0;
    if (walk->phase < walk->n_phases)
        return;
    walk->phase = 0;
    if (figures->frames > 0 &&
        ++walk->pass < MIN(group->value[INK_FIELD_PASSES][0], walk->max_passes))
        return;
    walk->pass = 0;
    walk->group++;
}

gboolean ink_walk_next(InkWalk *walk, InkStep *step)
{
    while (walk->group < walk->lut->spec->n_run_groups) {
        const InkGroupFigures *figures = &walk->lut->groups[walk->group];
        guint phase = walk->phase;
        *step = (InkStep){walk->group, phase, figures->group.value[INK_FIELD_FRAMES][phase],
                          figures->group.value[INK_FIELD_LEVEL][phase]};
        advance(walk);
        if (figures->phase_frames[phase] > 0)
            return TRUE;
    }
    return FALSE;
}

InkDuet ink_duet_start(const InkAnalysis *analysis, guint lut, guint max_passes)
{
    return (InkDuet){.walks = {ink_walk_start(analysis, lut, max_passes),
                               ink_walk_start(analysis, analysis->vcom_lut, max_passes)}};
}

gboolean ink_duet_next(InkDuet *duet, InkDuetStep *step)
{
    double volts[2] = {0, 0};
    double hz = NAN;
    gboolean floats = FALSE;

    *step = (InkDuetStep){.frames = G_MAXUINT};
    for (int i = 1; i >= 0; i--) {
        const InkLutFigures *lut = duet->walks[i].lut;
        InkStep *now = &duet->steps[i];
        if (duet->frames_left[i] == 0 && !ink_walk_next(&duet->walks[i], now)) {
            *now = (InkStep){0};
            continue;
        }
        if (duet->frames_left[i] == 0)
            duet->frames_left[i] = now->frames;
        step->frames = MIN(step->frames, duet->frames_left[i]);
        volts[i] = isnan(lut->level_volts[now->level]) ? 0 : lut->level_volts[now->level];
        floats |= lut->spec->levels[now->level].kind == INK_LEVEL_FLOATING;
        hz = lut->groups[now->group].rate.hz;
    }
    if (step->frames == G_MAXUINT)
        return FALSE;
    for (guint i = 0; i < 2; i++)
        duet->frames_left[i] -= MIN(duet->frames_left[i], step->frames);
    step->source = duet->steps[0];
    step->ms = step->frames * 1000.0 / (isnan(hz) ? INK_NOMINAL_HZ : hz);
    step->source_volts = volts[0];
    step->across_volts = floats ? 0 : volts[0] - volts[1];
    return TRUE;
}
