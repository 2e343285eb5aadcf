#include "core/edit/repack.h"

#include <math.h>
#include <string.h>

#include "core/analysis/walk.h"

/* Far more than a factory waveform has. */
#define MAX_SLICES 20000
#define SAME_MS 1e-6

/* A stretch of time in which no LUT changes its level. */
typedef struct {
    guint8 levels[INK_MAX_LUTS];
    guint frames;
    gboolean starts_group; /* in the source */
} Slice;

/* One group: a run of slices repeated, then another, and all of that repeated. Where the chip has
 * pairs of phases, each run is a pair. Elsewhere there is only the first, and it runs once. */
typedef struct {
    guint start;
    guint lengths[2];
    guint repeats[2];
    guint passes; /* 0 where no group is known to end */
} Shape;

typedef struct {
    InkWaveform *target;
    InkLutSet luts;
    GArray *slices;
} Track;

static guint most(const Track *track, InkField field)
{
    InkBits bits = ink_chip_locate(ink_waveform_chip(track->target), (InkCell){.field = field});

    return bits.width > 0 ? ink_bits_max(bits) : 1;
}

static const Slice *slice_at(const Track *track, guint index)
{
    return &g_array_index(track->slices, Slice, index);
}

static guint frames_for(double ms, double hz)
{
    return (guint)MAX(1, lround(ms * hz / 1000));
}

/* One that is too long for a phase is cut into nearly equal parts, which can be repeats. */
static void add_slice(const Track *track, Slice slice)
{
    guint frames = slice.frames;
    guint n_parts = (frames + most(track, INK_FIELD_FRAMES) - 1) / most(track, INK_FIELD_FRAMES);

    for (guint part = 0; part < n_parts; part++) {
        slice.frames = frames / n_parts + (part < frames % n_parts);
        g_array_append_val(track->slices, slice);
        slice.starts_group = FALSE;
    }
}

typedef struct {
    InkWalk walk;
    InkStep step;
    double left_ms; /* of that step; INFINITY after the last */
    int group;
} Cursor;

/* Returns whether it entered another group. */
static gboolean advance(Cursor *cursor, const InkLutFigures *lut)
{
    int old = cursor->group;

    if (cursor->left_ms > SAME_MS)
        return FALSE;
    if (!ink_walk_next(&cursor->walk, &cursor->step)) {
        cursor->left_ms = INFINITY;
        return FALSE;
    }
    cursor->group = (int)cursor->step.group;
    cursor->left_ms = cursor->step.frames * 1000.0 / lut->groups[cursor->group].rate.hz;
    return cursor->group != old;
}

static gboolean cut_slices(const Track *track, const InkAnalysis *source, const InkRowMap *rows,
                           double hz)
{
    const InkLayout *layout = ink_waveform_layout(track->target);
    Cursor cursors[INK_MAX_LUTS] = {0};

    for (guint lut = 0; lut < layout->n_luts; lut++) {
        cursors[lut] = (Cursor){.left_ms = INFINITY, .group = -1};
        if (!(track->luts >> lut & 1) || rows->source[lut] < 0)
            continue;
        cursors[lut].walk = ink_walk_start(source, (guint)rows->source[lut], G_MAXUINT);
        cursors[lut].left_ms = 0;
    }
    while (track->slices->len < MAX_SLICES) {
        Slice slice = {0};
        double ms = INFINITY;
        for (guint lut = 0; lut < layout->n_luts; lut++) {
            const InkLutFigures *from = &source->luts[MAX(rows->source[lut], 0)];
            slice.starts_group |= advance(&cursors[lut], from);
            ms = MIN(ms, cursors[lut].left_ms);
            slice.levels[lut] = (guint8)ink_lut_level(
                &layout->luts[lut], isinf(cursors[lut].left_ms)
                                        ? INK_LEVEL_GROUND
                                        : from->spec->levels[cursors[lut].step.level].kind);
        }
        if (isinf(ms))
            return TRUE;
        for (guint lut = 0; lut < layout->n_luts; lut++)
            cursors[lut].left_ms -= ms;
        slice.frames = frames_for(ms, hz);
        add_slice(track, slice);
    }
    return FALSE;
}

/* How often, up to `limit`, the slices from `start` come in a row before `end`. */
static guint count_repeats(const Track *track, guint start, guint length, guint end, guint limit)
{
    guint at = start + length;

    while (at < end && at - start < length * limit &&
           slice_at(track, at)->frames == slice_at(track, at - length)->frames &&
           memcmp(slice_at(track, at)->levels, slice_at(track, at - length)->levels,
                  INK_MAX_LUTS) == 0)
        at++;
    return (at - start) / length;
}

/* Notes the places at which a group of this shape can end, unless a shorter way reaches them. */
static void offer(const Track *track, Shape shape, guint end, Shape *ending, GArray *queue)
{
    guint length = shape.lengths[0] * shape.repeats[0] + shape.lengths[1] * shape.repeats[1];

    if (shape.start + length > end)
        return;

    const guint passes[] = {
        count_repeats(track, shape.start, length, end, most(track, INK_FIELD_PASSES)), 1};
    for (guint i = 0; i < G_N_ELEMENTS(passes); i++) {
        guint reach = shape.start + length * passes[i];
        shape.passes = passes[i];
        if (ending[reach].passes > 0)
            continue;
        ending[reach] = shape;
        g_array_append_val(queue, reach);
    }
}

static void offer_all(const Track *track, guint start, guint end, Shape *ending, GArray *queue)
{
    guint limit = most(track, INK_FIELD_PAIR_PASSES);

    for (guint length = 1; length <= ink_waveform_chip(track->target)->n_phases; length++)
        offer(track, (Shape){start, {length, 0}, {1, 1}, 0}, end, ending, queue);
    /* Each pair has one phase or two, and runs once or as often as it can. */
    for (guint choice = 0; limit > 1 && choice < 16; choice++) {
        Shape shape = {start, {1 + (choice & 1), 1 + (choice >> 1 & 1)}, {1, 1}, 0};
        if (choice & 4)
            shape.repeats[0] = count_repeats(track, start, shape.lengths[0], end, limit);
        if (choice & 8)
            shape.repeats[1] = count_repeats(track, start + shape.lengths[0] * shape.repeats[0],
                                             shape.lengths[1], end, limit);
        offer(track, shape, end, ending, queue);
    }
}

/* The fewest groups that hold the slices, breadth first. */
static GArray *find_shapes(const Track *track, gboolean keep_groups)
{
    guint count = track->slices->len;
    g_autofree Shape *ending = g_new0(Shape, count + 1);
    g_autoptr(GArray) queue = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(guint)), 1);
    GArray *shapes = g_array_new(FALSE, FALSE, sizeof(Shape));

    for (guint i = 0; i < queue->len && ending[count].passes == 0 && count > 0; i++) {
        guint start = g_array_index(queue, guint, i);
        guint end = keep_groups ? start + 1 : count;
        while (end < count && !slice_at(track, end)->starts_group)
            end++;
        offer_all(track, start, end, ending, queue);
    }
    for (guint at = count; at > 0; at = ending[at].start)
        g_array_prepend_val(shapes, ending[at]);
    return shapes;
}

static void write_group(const Track *track, guint lut, guint index, const Shape *shape)
{
    InkGroup group = ink_waveform_get_group(track->target, lut, index);
    guint at = shape->start;

    group.value[INK_FIELD_PASSES][0] = (guint16)shape->passes;
    for (guint run = 0; run < 2; run++) {
        group.value[INK_FIELD_PAIR_PASSES][run] = (guint16)shape->repeats[run];
        for (guint n = 0; n < shape->lengths[run]; n++) {
            group.value[INK_FIELD_FRAMES][2 * run + n] = (guint16)slice_at(track, at + n)->frames;
            group.value[INK_FIELD_LEVEL][2 * run + n] = slice_at(track, at + n)->levels[lut];
        }
        at += shape->lengths[run] * shape->repeats[run];
    }
    ink_waveform_set_group(track->target, lut, index, &group);
}

/* The source's groups stay apart if there is room for that. */
static gboolean pack(InkWaveform *target, InkLutSet luts, const InkAnalysis *source,
                     const InkRowMap *rows, double hz)
{
    g_autoptr(GArray) slices = g_array_new(FALSE, FALSE, sizeof(Slice));
    Track track = {target, luts, slices};

    if (!cut_slices(&track, source, rows, hz))
        return FALSE;
    for (int keep_groups = TRUE; keep_groups >= FALSE; keep_groups--) {
        g_autoptr(GArray) shapes = find_shapes(&track, keep_groups);
        if (shapes->len > ink_groups_count(target, luts))
            continue;
        for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
            for (guint index = 0; (luts >> lut & 1) && index < shapes->len; index++)
                write_group(&track, lut, index, &g_array_index(shapes, Shape, index));
        return TRUE;
    }
    return FALSE;
}

gboolean ink_repack(InkWaveform *target, const InkAnalysis *source, const InkRowMap *rows,
                    double hz)
{
    InkLutSet luts = 0;

    for (guint lut = 0; lut < ink_waveform_layout(target)->n_luts; lut++)
        luts |= rows->source[lut] >= 0 ? 1U << lut : 0;
    if (pack(target, luts, source, rows, hz))
        return TRUE;
    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        if ((luts >> lut & 1) && (ink_waveform_chip(target)->shared_timing ||
                                  !pack(target, 1U << lut, source, rows, hz)))
            return FALSE;
    return TRUE;
}

double ink_repack_error(const InkAnalysis *source, double hz)
{
    double wrong_ms = 0;
    double all_ms = 0;

    for (guint at = 0; at < source->n_luts * INK_MAX_GROUPS; at++) {
        const InkGroupFigures *group =
            &source->luts[at / INK_MAX_GROUPS].groups[at % INK_MAX_GROUPS];
        for (guint phase = 0; phase < INK_MAX_PHASES; phase++) {
            double frames = group->group.value[INK_FIELD_FRAMES][phase];
            double ms = frames * 1000 / group->rate.hz;
            if (group->phase_frames[phase] == 0)
                continue;
            wrong_ms += fabs(frames_for(ms, hz) * 1000 / hz - ms) *
                        (double)group->phase_frames[phase] / frames;
        }
        all_ms += group->duration_ms;
    }
    return wrong_ms / all_ms;
}
