#include "lutformats/import/mode.h"

#include <math.h>

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "core/model/setting.h"

static gboolean same_drive(const InkLutFigures *a, const InkLutFigures *b)
{
    for (guint group = 0; group < INK_MAX_GROUPS; group++) {
        const InkGroupFigures *first = &a->groups[group];
        const InkGroupFigures *second = &b->groups[group];
        for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
            if (first->phase_frames[phase] != second->phase_frames[phase] ||
                (first->phase_frames[phase] > 0 && first->group.value[INK_FIELD_LEVEL][phase] !=
                                                       second->group.value[INK_FIELD_LEVEL][phase]))
                return FALSE;
    }
    return TRUE;
}

typedef struct {
    gboolean twins_match; /* rows for one colour are alike, or the spare one is blank */
    gboolean all_differ;  /* rows for different colours do */
    gboolean each_balanced;
    gboolean develops_red;
} Shape;

static Shape shape_of(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    Shape shape = {TRUE, TRUE, TRUE, FALSE};

    for (guint i = 0; i < analysis->n_luts; i++) {
        const InkLutFigures *lut = &analysis->luts[i];
        if (lut->spec->role != INK_ROLE_PIXEL || !lut->used)
            continue;
        shape.each_balanced &= fabs(lut->net_volt_frames) <= INK_BALANCE_LIMIT_VOLT_FRAMES;
        shape.develops_red |= ink_color_plain(lut->spec->to) == INK_COLOR_RED &&
                              ink_lut_uses(lut, INK_LEVEL_WEAK_HIGH);
        for (guint j = 0; j < i; j++) {
            const InkLutFigures *other = &analysis->luts[j];
            if (other->spec->role != INK_ROLE_PIXEL || !other->used)
                continue;
            if (ink_color_plain(other->spec->to) == ink_color_plain(lut->spec->to))
                shape.twins_match &= same_drive(lut, other);
            else
                shape.all_differ &= !same_drive(lut, other);
        }
    }
    return shape;
}

/* Where the modes lay the LUTs out differently, only the mode's register can tell them apart. */
static gboolean layout_is_stated(const InkWaveform *waveform, const InkLayout *layout)
{
    return ink_registers_holds(ink_waveform_registers(waveform), layout->mode_command,
                               (const guint8 *)layout->mode_bytes, 1);
}

gboolean ink_mode_is_sure_of_layout(const InkWaveform *waveform)
{
    const InkLayout *layout = ink_waveform_layout(waveform);

    return !layout->map || layout_is_stated(waveform, layout);
}

/* Why the waveform would be of its present mode, or NULL if it does not look it. */
static const char *evidence(const InkWaveform *waveform)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    gboolean stated = layout->mode_setting &&
                      ink_registers_get(ink_waveform_registers(waveform), layout->mode_command);
    Shape shape = shape_of(waveform);

    if (!ink_waveform_mode_agrees(waveform) || !ink_mode_is_sure_of_layout(waveform))
        return NULL;
    switch (layout->mode) {
    case INK_MODE_BW:
        return shape.twins_match && shape.all_differ ? "its rows come in a black and a white pair"
                                                     : NULL;
    case INK_MODE_BWR:
        if (stated || layout->map)
            return "its registers select the red mode";
        return shape.twins_match && shape.develops_red ? "its red row uses the red rail" : NULL;
    case INK_MODE_GRAY4:
        return shape.all_differ && shape.each_balanced
                   ? "its four rows all differ, and each is balanced"
                   : NULL;
    default:
        return "no other mode fits its rows";
    }
}

InkMode ink_mode_infer(const InkWaveform *waveform, GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (InkMode mode = 0; chip->n_layouts > 1 && mode < INK_N_MODES; mode++) {
        if (!ink_chip_layout(chip, mode))
            continue;

        g_autoptr(InkWaveform) trial = ink_waveform_copy(waveform);
        ink_waveform_set_mode(trial, mode);
        const char *reason = evidence(trial);
        if (reason) {
            ink_note(notes, "the mode is assumed to be %s, since %s", ink_mode_name(mode), reason);
            return mode;
        }
    }
    return ink_waveform_mode(waveform);
}
