#include "core/edit/groups.h"

#include "core/base/error.h"

#define MAX_FLAGS 4

/* One group across the LUTs, with the flags that the chip keeps for it elsewhere. */
typedef struct {
    InkGroup luts[INK_MAX_LUTS];
    guint flags[MAX_FLAGS];
} Slice;

static gboolean has_frames(const InkWaveform *waveform, guint lut, guint index)
{
    InkGroup group = ink_waveform_get_group(waveform, lut, index);

    for (guint phase = 0; phase < ink_waveform_chip(waveform)->n_phases; phase++)
        if (group.value[INK_FIELD_FRAMES][phase] && group.value[INK_FIELD_PAIR_PASSES][phase / 2] &&
            group.value[INK_FIELD_PASSES][0])
            return TRUE;
    return FALSE;
}

InkLutSet ink_groups_scope(const InkWaveform *waveform, guint lut, gboolean linked)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    InkLutSet luts = 1U << lut;

    if (ink_waveform_chip(waveform)->shared_timing)
        return (1U << layout->n_luts) - 1;
    for (guint other = 0; linked && other < layout->n_luts; other++)
        for (guint group = 0; group < layout->luts[other].n_run_groups && !(luts >> other & 1);
             group++)
            if (has_frames(waveform, other, group))
                luts |= 1U << other;
    return luts;
}

guint ink_groups_count(const InkWaveform *waveform, InkLutSet luts)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    guint count = INK_MAX_GROUPS;

    for (guint lut = 0; lut < layout->n_luts; lut++)
        if (luts >> lut & 1)
            count = MIN(count, layout->luts[lut].n_run_groups);
    return count;
}

int ink_groups_find_free(const InkWaveform *waveform, InkLutSet luts, guint first)
{
    for (int group = (int)ink_groups_count(waveform, luts) - 1; group >= (int)first; group--) {
        gboolean taken = FALSE;
        for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
            taken |= (luts >> lut & 1) && has_frames(waveform, lut, (guint)group);
        if (!taken)
            return group;
    }
    return -1;
}

/* The flags serve all LUTs, so they stay put when only one LUT is rearranged. */
static InkBits flag_of(const InkWaveform *waveform, InkLutSet luts, guint group, guint n)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    InkBits bits =
        chip->group_flag && (luts & (luts - 1)) ? chip->group_flag(group, n) : (InkBits){0};

    return bits.width > 0 && ink_waveform_has_bits(waveform, bits) ? bits : (InkBits){0};
}

static Slice get_slice(const InkWaveform *waveform, InkLutSet luts, guint group)
{
    Slice slice = {0};

    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        if (luts >> lut & 1)
            slice.luts[lut] = ink_waveform_get_group(waveform, lut, group);
    for (guint n = 0; n < MAX_FLAGS; n++)
        if (flag_of(waveform, luts, group, n).width > 0)
            slice.flags[n] = ink_waveform_get_bits(waveform, flag_of(waveform, luts, group, n));
    return slice;
}

static void set_slice(InkWaveform *waveform, InkLutSet luts, guint group, const Slice *slice)
{
    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        if (luts >> lut & 1)
            ink_waveform_set_group(waveform, lut, group, &slice->luts[lut]);
    for (guint n = 0; n < MAX_FLAGS; n++)
        if (flag_of(waveform, luts, group, n).width > 0)
            ink_waveform_set_bits(waveform, flag_of(waveform, luts, group, n), slice->flags[n]);
}

void ink_groups_copy(InkWaveform *waveform, InkLutSet luts, guint from, guint to)
{
    Slice slice = get_slice(waveform, luts, from);

    set_slice(waveform, luts, to, &slice);
}

void ink_groups_move(InkWaveform *waveform, InkLutSet luts, guint from, guint to)
{
    Slice moved = get_slice(waveform, luts, from);

    for (guint at = from; at != to;) {
        guint next = to > from ? at + 1 : at - 1;
        ink_groups_copy(waveform, luts, next, at);
        at = next;
    }
    set_slice(waveform, luts, to, &moved);
}

void ink_groups_clear(InkWaveform *waveform, InkLutSet luts, guint group, guint passes)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    g_autoptr(InkWaveform) blank = ink_waveform_new(chip, layout->mode);
    Slice slice = get_slice(blank, luts, group);

    for (guint n = 0; n < MAX_FLAGS; n++)
        if (flag_of(waveform, luts, group, n).width > 0)
            slice.flags[n] = ink_waveform_get_bits(blank, flag_of(waveform, luts, group, n));
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        InkGroup *values = &slice.luts[lut];
        values->value[INK_FIELD_RATE][0] =
            (guint16)ink_waveform_get_cell(waveform, (InkCell){lut, group, INK_FIELD_RATE, 0});
        for (guint phase = 0; passes > 0 && phase < chip->n_phases; phase++) {
            values->value[INK_FIELD_PASSES][0] = (guint16)passes;
            values->value[INK_FIELD_PAIR_PASSES][phase] = 1;
            values->value[INK_FIELD_LEVEL][phase] =
                (guint16)ink_lut_level(&layout->luts[lut], INK_LEVEL_GROUND);
        }
    }
    set_slice(waveform, luts, group, &slice);
}

gboolean ink_groups_insert(InkWaveform *waveform, InkLutSet luts, guint group, GError **error)
{
    int free_group = ink_groups_find_free(waveform, luts, group);

    if (free_group < 0)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "there is no free group: groups %u to %u are all in use; merge or delete one",
            MIN(group + 1, ink_groups_count(waveform, luts)), ink_groups_count(waveform, luts));

    /* A group past those in use may have a rate code that nobody chose. */
    guint model = group;
    while (model > 0 && !has_frames(waveform, 0, model))
        model--;
    guint rate = ink_waveform_get_cell(waveform, (InkCell){0, model, INK_FIELD_RATE, 0});
    ink_groups_move(waveform, luts, (guint)free_group, group);
    ink_groups_clear(waveform, luts, group, 1);
    ink_waveform_set_cell(waveform, (InkCell){0, group, INK_FIELD_RATE, 0}, rate, NULL);
    return TRUE;
}

void ink_groups_delete(InkWaveform *waveform, InkLutSet luts, guint group)
{
    guint last = ink_groups_count(waveform, luts) - 1;

    ink_groups_move(waveform, luts, group, last);
    ink_groups_clear(waveform, luts, last, 0);
}

InkWaveform *ink_groups_mute(const InkWaveform *waveform, guint muted)
{
    InkWaveform *copy = ink_waveform_copy(waveform);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkLutSet luts = ink_groups_scope(waveform, analysis->vcom_lut, TRUE);

    /* Deleted and not zeroed, since a group of 0 passes may end the LUT. */
    for (guint group = ink_groups_count(waveform, luts); group-- > 0;)
        if (muted >> group & 1)
            ink_groups_delete(copy, luts, group);
    return copy;
}
