#include "core/walk.h"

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
