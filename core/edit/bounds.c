#include "core/edit/bounds.h"

InkColumns ink_columns_of(const InkChip *chip)
{
    static const InkField after_phases[] = {INK_FIELD_PASSES, INK_FIELD_RATE, INK_FIELD_GATES_ON};
    InkColumns columns = {0};

    for (guint phase = 0; phase < chip->n_phases; phase++) {
        columns.at[columns.count++] = (InkColumn){INK_FIELD_FRAMES, phase};
        if (phase % 2 == 1 && ink_chip_field_count(chip, 0, INK_FIELD_PAIR_PASSES) > 0)
            columns.at[columns.count++] = (InkColumn){INK_FIELD_PAIR_PASSES, phase / 2};
    }
    for (guint i = 0; i < G_N_ELEMENTS(after_phases); i++)
        for (guint index = 0; index < ink_chip_field_count(chip, 0, after_phases[i]); index++)
            columns.at[columns.count++] = (InkColumn){after_phases[i], index};
    return columns;
}

guint ink_columns_find(const InkColumns *columns, InkCell cell)
{
    for (guint i = 0; i < columns->count; i++)
        if (columns->at[i].field == cell.field && columns->at[i].index == cell.index)
            return i;
    return 0;
}

InkCell ink_columns_cell(const InkColumns *columns, guint lut, guint group, guint column)
{
    InkColumn at = columns->at[MIN(column, columns->count - 1)];

    return (InkCell){lut, group, at.field, at.index};
}

InkBounds ink_selection_bounds(const InkAnalysis *analysis, InkSelection selection)
{
    InkCell a = selection.anchor;
    InkCell b = selection.cursor;
    InkColumns columns = ink_columns_of(analysis->chip);
    guint from = ink_columns_find(&columns, a);
    guint to = ink_columns_find(&columns, b);
    InkBounds bounds = {1U << a.lut | 1U << b.lut,
                        MIN(a.group, b.group),
                        MAX(a.group, b.group),
                        MIN(from, to),
                        MAX(from, to),
                        columns};

    for (guint lut = MIN(a.lut, b.lut); lut < MAX(a.lut, b.lut); lut++)
        if (analysis->luts[lut].used)
            bounds.luts |= 1U << lut;
    return bounds;
}

guint ink_bounds_count(const InkBounds *bounds)
{
    guint n_luts = 0;

    for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
        n_luts += bounds->luts >> lut & 1;
    return n_luts * (bounds->last_group - bounds->first_group + 1) *
           (bounds->last_column - bounds->first_column + 1);
}

gboolean ink_bounds_hold(const InkBounds *bounds, guint lut, guint group, guint column)
{
    return (bounds->luts >> lut & 1) && group >= bounds->first_group &&
           group <= bounds->last_group && column >= bounds->first_column &&
           column <= bounds->last_column;
}

gboolean ink_bounds_touch(const InkBounds *bounds, guint lut, guint group, guint phase)
{
    if (!ink_bounds_hold(bounds, lut, group, bounds->first_column))
        return FALSE;
    for (guint i = bounds->first_column; i <= bounds->last_column; i++) {
        InkColumn column = bounds->columns.at[i];
        if (column.field == INK_FIELD_PASSES || column.field == INK_FIELD_RATE ||
            column.index == (column.field == INK_FIELD_FRAMES ? phase : phase / 2))
            return TRUE;
    }
    return FALSE;
}
