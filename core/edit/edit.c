#include "core/edit/edit.h"

#include "core/base/error.h"
#include "core/edit/groups.h"
#include "core/model/setting.h"

/* Typing frames into a group that does not run is meant to make it run. */
static void wake(InkWaveform *waveform, InkCell cell)
{
    const InkCell counts[] = {{cell.lut, cell.group, INK_FIELD_PASSES, 0},
                              {cell.lut, cell.group, INK_FIELD_PAIR_PASSES, cell.index / 2}};
    InkGroup group = ink_waveform_get_group(waveform, cell.lut, cell.group);
    guint frames = 0;

    for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
        frames += group.value[INK_FIELD_FRAMES][phase];
    if (frames == 0 && group.value[INK_FIELD_PASSES][0] == 0) {
        ink_waveform_set_cell(waveform, counts[0], 1, NULL);
        /* In a gate LUT, all-zero bits would turn every gate on. */
        if (ink_waveform_layout(waveform)->luts[cell.lut].role == INK_ROLE_GATES)
            ink_groups_clear(waveform, 1U << cell.lut, cell.group, 1);
    }
    if (group.value[INK_FIELD_PAIR_PASSES][cell.index / 2] == 0 &&
        group.value[INK_FIELD_FRAMES][cell.index] + group.value[INK_FIELD_FRAMES][cell.index ^ 1] ==
            0)
        ink_waveform_set_cell(waveform, counts[1], 1, NULL);
}

static gboolean set_cell(InkWaveform *waveform, const InkEdit *edit, InkLutSet luts, GError **error)
{
    InkCell cell = edit->cell;

    if (cell.field == INK_FIELD_LEVEL || cell.field == INK_FIELD_SPARE)
        luts = 1U << cell.lut;
    for (cell.lut = 0; cell.lut < INK_MAX_LUTS; cell.lut++) {
        if (!(luts >> cell.lut & 1))
            continue;
        if (cell.field == INK_FIELD_FRAMES && edit->value > 0 &&
            cell.index < ink_waveform_chip(waveform)->n_phases)
            wake(waveform, cell);
        if (!ink_waveform_set_cell(waveform, cell, edit->value, error))
            return FALSE;
    }
    return TRUE;
}

static InkLevelKind opposite(InkLevelKind kind)
{
    switch (kind) {
    case INK_LEVEL_HIGH:
        return INK_LEVEL_LOW;
    case INK_LEVEL_LOW:
        return INK_LEVEL_HIGH;
    case INK_LEVEL_WEAK_HIGH:
        return INK_LEVEL_WEAK_LOW;
    case INK_LEVEL_WEAK_LOW:
        return INK_LEVEL_WEAK_HIGH;
    default:
        return kind;
    }
}

static gboolean copy_lut(InkWaveform *to, guint to_lut, const InkWaveform *from, guint from_lut,
                         gboolean invert, GError **error)
{
    const InkLutSpec *source = &ink_waveform_layout(from)->luts[from_lut];
    const InkLutSpec *target = &ink_waveform_layout(to)->luts[to_lut];

    for (guint index = 0; index < MIN(source->n_run_groups, target->n_run_groups); index++) {
        InkGroup group = ink_waveform_get_group(from, from_lut, index);
        for (guint phase = 0; phase < ink_waveform_chip(to)->n_phases; phase++) {
            guint16 *code = &group.value[INK_FIELD_LEVEL][phase];
            InkLevelKind kind = source->levels[*code].kind;
            InkLevelKind wanted = invert ? opposite(kind) : kind;
            int level = source->levels == target->levels && wanted == kind
                            ? *code
                            : ink_lut_level(target, wanted);
            if (level < 0 && group.value[INK_FIELD_FRAMES][phase] > 0)
                return ink_fail(error, INK_ERROR_INPUT, "group %u, phase %u: %s has no level %s %s",
                                index + 1, phase + 1, target->name, invert ? "opposite to" : "like",
                                source->levels[*code].name);
            *code = (guint16)MAX(level, 0);
        }
        ink_waveform_set_group(to, to_lut, index, &group);
    }
    return TRUE;
}

static gboolean edit_luts(InkWaveform *waveform, const InkEdit *edit, GError **error)
{
    g_autoptr(InkWaveform) before = ink_waveform_copy(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    guint lut = edit->cell.lut;

    if (edit->kind == INK_EDIT_INVERT_LUT)
        return copy_lut(waveform, lut, before, lut, TRUE, error);
    if (edit->value >= layout->n_luts || layout->luts[edit->value].n_run_groups == 0)
        return ink_fail(error, INK_ERROR_INPUT, "this mode does not run that LUT");
    return copy_lut(waveform, edit->value, before, lut, FALSE, error) &&
           (edit->kind == INK_EDIT_COPY_LUT ||
            copy_lut(waveform, lut, before, edit->value, FALSE, error));
}

static gboolean edit_groups(InkWaveform *waveform, const InkEdit *edit, GError **error)
{
    guint group = edit->cell.group;
    InkLutSet luts = ink_groups_scope(waveform, edit->cell.lut, edit->linked);
    guint count = ink_groups_count(waveform, luts);

    if (group >= count || (edit->kind == INK_EDIT_MOVE_GROUP && edit->value >= count))
        return ink_fail(error, INK_ERROR_INPUT, "this mode runs %u groups of that LUT", count);
    switch (edit->kind) {
    case INK_EDIT_CELL:
        return set_cell(waveform, edit, luts, error);
    case INK_EDIT_INSERT_GROUP:
        return ink_groups_insert(waveform, luts, group, error);
    case INK_EDIT_DELETE_GROUP:
        ink_groups_delete(waveform, luts, group);
        return TRUE;
    case INK_EDIT_DUPLICATE_GROUP:
        if (!ink_groups_insert(waveform, luts, group + 1, error))
            return FALSE;
        ink_groups_copy(waveform, luts, group, group + 1);
        return TRUE;
    case INK_EDIT_MOVE_GROUP:
        ink_groups_move(waveform, luts, group, edit->value);
        return TRUE;
    case INK_EDIT_PASTE_GROUP:
        return ink_edit_paste_group(waveform, edit, error);
    default:
        return edit_luts(waveform, edit, error);
    }
}

static gboolean set_register(InkWaveform *waveform, const InkEdit *edit, GError **error)
{
    g_autoptr(GByteArray) bytes = ink_text_parse_hex(edit->text);

    if (!bytes || edit->value >= INK_N_COMMANDS)
        return ink_fail(error, INK_ERROR_INPUT, "\"%s\" is not bytes in hex, such as 0F 8D",
                        edit->text);
    if (bytes->len > 0)
        return ink_waveform_set_register(waveform, edit->value, bytes->data, bytes->len, error);
    ink_waveform_remove_register(waveform, edit->value);
    return TRUE;
}

static gboolean apply(InkWaveform *waveform, gconstpointer data, GError **error)
{
    const InkEdit *edit = data;
    const InkChip *chip = ink_waveform_chip(waveform);

    if (edit->kind == INK_EDIT_REGISTER)
        return set_register(waveform, edit, error);
    if (edit->kind == INK_EDIT_MODE) {
        if (!ink_chip_layout(chip, (InkMode)edit->value))
            return ink_fail(error, INK_ERROR_INPUT, "the %s has no such mode", chip->name);
        ink_waveform_switch_mode(waveform, (InkMode)edit->value);
        return TRUE;
    }
    if (edit->kind == INK_EDIT_SETTING) {
        const InkSetting *setting = ink_chip_setting(chip, edit->text);
        if (!setting || edit->value > ink_bits_max(setting->bits))
            return ink_fail(error, INK_ERROR_INPUT, "%s cannot have the code %u", edit->text,
                            edit->value);
        ink_waveform_set_bits(waveform, setting->bits, edit->value);
        return TRUE;
    }
    if (edit->cell.lut >= ink_waveform_layout(waveform)->n_luts)
        return ink_fail(error, INK_ERROR_INPUT, "the %s has no such LUT", chip->name);
    return edit_groups(waveform, edit, error);
}

gboolean ink_edit_apply(InkWaveform *waveform, const InkEdit *edit, GError **error)
{
    g_autoptr(InkWaveform) trial = ink_waveform_copy(waveform);

    if (!apply(trial, edit, error))
        return FALSE;
    ink_waveform_assign(waveform, trial);
    return TRUE;
}

gboolean ink_edit_project(InkProject *project, guint band, gboolean all_bands, const InkEdit *edit,
                          GError **error)
{
    return ink_edit_bands(project, band, all_bands, apply, edit, error);
}

gboolean ink_edit_bands(InkProject *project, guint band, gboolean all_bands, InkChange change,
                        gconstpointer data, GError **error)
{
    InkMode mode = ink_waveform_mode(ink_project_band(project, band)->waveform);
    g_autoptr(InkProject) trial = ink_project_copy(project);

    for (guint i = 0; i < ink_project_n_bands(trial); i++) {
        const InkBand *each = ink_project_band(trial, i);
        if ((all_bands ? ink_waveform_mode(each->waveform) == mode : i == band) &&
            !change(each->waveform, data, error)) {
            if (all_bands)
                g_prefix_error(error, "band \"%s\": ", each->name);
            return FALSE;
        }
    }
    for (guint i = 0; i < ink_project_n_bands(trial); i++)
        if (all_bands || i == band)
            ink_project_set_band_waveform(project, i, ink_project_band(trial, i)->waveform);
    return TRUE;
}
