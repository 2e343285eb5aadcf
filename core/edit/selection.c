#include "core/edit/selection.h"

#include "core/base/error.h"
#include "core/edit/edit.h"
#include "core/edit/sheet.h"

static gboolean set_number(InkWaveform *waveform, InkCell cell, double value, gboolean linked,
                           GError **error)
{
    return ink_edit_apply(waveform,
                          &(InkEdit){.kind = INK_EDIT_CELL,
                                     .cell = cell,
                                     .value = (guint)CLAMP(value, 0, G_MAXINT),
                                     .linked = linked},
                          error);
}

/* `old` is the cell's value before the whole edit, since linked LUTs change with each other. */
static gboolean edit_cell(InkWaveform *waveform, InkCell cell, double old, gboolean is_alone,
                          const InkSelectionEdit *edit, GError **error)
{
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[cell.lut];
    guint least = ink_chip_locate(ink_waveform_chip(waveform), cell).bias;

    switch (edit->kind) {
    case INK_SELECTION_LEVEL: {
        int level = ink_lut_level(spec, (InkLevelKind)edit->number);
        cell.field = INK_FIELD_LEVEL;
        return level >= 0 ? set_number(waveform, cell, level, FALSE, error)
                          : ink_fail(error, INK_ERROR_INPUT, "%s has no such level", spec->name);
    }
    case INK_SELECTION_ADD:
        return (old == 0 && !is_alone) ||
               set_number(waveform, cell, MAX(least, old + edit->number), edit->linked, error);
    case INK_SELECTION_SCALE:
        return old == 0 ||
               set_number(waveform, cell, MAX(1, round(old * edit->number)), edit->linked, error);
    case INK_SELECTION_CLEAR:
        return set_number(waveform, cell, least, edit->linked, error);
    default:
        return ink_sheet_enter(waveform, cell, edit->text, edit->linked, error);
    }
}

static gboolean edit_cells(InkWaveform *waveform, const InkBounds *bounds,
                           const InkSelectionEdit *edit, GError **error)
{
    g_autoptr(InkWaveform) before = ink_waveform_copy(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    InkField field = edit->selection.cursor.field;
    gboolean is_alone = ink_bounds_count(bounds) == 1;

    if (edit->kind == INK_SELECTION_SCALE && !(edit->number > 0))
        return ink_fail(error, INK_ERROR_INPUT, "the factor must be above 0");
    if ((edit->kind == INK_SELECTION_SCALE &&
         (field == INK_FIELD_RATE || field == INK_FIELD_GATES_ON)) ||
        (edit->kind == INK_SELECTION_LEVEL && field != INK_FIELD_FRAMES))
        return ink_fail(error, INK_ERROR_INPUT, "that does not apply to the %s; select a phase",
                        ink_field_name(field));
    for (guint at = 0; at < layout->n_luts * INK_MAX_GROUPS * INK_MAX_COLUMNS; at++) {
        guint column = at % INK_MAX_COLUMNS;
        InkCell cell = {at / INK_MAX_COLUMNS / INK_MAX_GROUPS,
                        at / INK_MAX_COLUMNS % INK_MAX_GROUPS, field,
                        bounds->columns.at[column].index};
        if (!ink_bounds_hold(bounds, cell.lut, cell.group, column) ||
            bounds->columns.at[column].field != field ||
            cell.group >= layout->luts[cell.lut].n_run_groups ||
            edit_cell(waveform, cell, ink_waveform_get_cell(before, cell), is_alone, edit, error))
            continue;
        if (!is_alone)
            g_prefix_error(error, "%s, group %u: ", layout->luts[cell.lut].name, cell.group + 1);
        return FALSE;
    }
    return TRUE;
}

static gboolean edit_groups(InkWaveform *waveform, const InkBounds *bounds,
                            const InkSelectionEdit *edit, GError **error)
{
    guint first = bounds->first_group;
    guint last = bounds->last_group;
    InkLutSet luts = 0;

    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        if (bounds->luts >> lut & 1)
            luts |= ink_groups_scope(waveform, lut, edit->linked);

    guint count = ink_groups_count(waveform, luts);
    gboolean is_move = edit->kind == INK_SELECTION_MOVE;
    if (last + (is_move && edit->number > 0) >= count)
        return ink_fail(error, INK_ERROR_INPUT, "this mode runs %u groups of that LUT", count);
    if (is_move && edit->number < 0 && first == 0)
        return ink_fail(error, INK_ERROR_INPUT, "group 1 is the first");
    if (is_move)
        ink_groups_move(waveform, luts, edit->number > 0 ? last + 1 : first - 1,
                        edit->number > 0 ? first : last);
    for (guint i = 0; !is_move && i <= last - first; i++) {
        gboolean copies = edit->kind == INK_SELECTION_DUPLICATE;
        if (edit->kind == INK_SELECTION_DELETE)
            ink_groups_delete(waveform, luts, first);
        else if (!ink_groups_insert(waveform, luts, (copies ? last + 1 : first) + i, error))
            return FALSE;
        if (copies)
            ink_groups_copy(waveform, luts, first + i, last + 1 + i);
    }
    return TRUE;
}

static gboolean apply(InkWaveform *waveform, gconstpointer data, GError **error)
{
    const InkSelectionEdit *edit = data;
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkBounds bounds = ink_selection_bounds(analysis, edit->selection);

    if (edit->kind > INK_SELECTION_PASTE)
        return edit_groups(waveform, &bounds, edit, error);
    if (edit->kind == INK_SELECTION_PASTE && !ink_sheet_is_one_value(edit->text))
        return ink_sheet_paste(waveform, &bounds, edit->text, edit->linked, error);
    return edit_cells(waveform, &bounds, edit, error);
}

gboolean ink_selection_edit(InkProject *project, guint band, gboolean all_bands,
                            const InkSelectionEdit *edit, GError **error)
{
    return ink_edit_bands(project, band, all_bands, apply, edit, error);
}
