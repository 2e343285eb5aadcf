#include "app/gui/waveform/table-model.h"

static guint groups_in_use(const InkAnalysis *analysis)
{
    guint count = 0;

    for (guint lut = 0; lut < analysis->n_luts; lut++)
        for (guint group = count; group < INK_MAX_GROUPS; group++)
            if (analysis->luts[lut].groups[group].frames > 0)
                count = group + 1;
    return count;
}

InkTableModel ink_table_model(InkDocument *document)
{
    const InkAnalysis *analysis = ink_document_analysis(document);
    InkBounds bounds = ink_document_bounds(document);
    InkCell cursor = ink_document_cell(document);
    gboolean all = ink_document_editing(document).all_luts;
    guint n_groups = all ? MAX(groups_in_use(analysis), bounds.last_group) + 1 : INK_MAX_GROUPS;
    InkTableModel model = {.columns = bounds.columns,
                           .cursor_column = (int)ink_columns_find(&bounds.columns, cursor)};

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        if (!(bounds.luts >> lut & 1) && !(all && analysis->luts[lut].used))
            continue;
        for (guint group = 0; group < MIN(n_groups, analysis->luts[lut].spec->n_run_groups);
             group++) {
            if (lut == cursor.lut && group == cursor.group)
                model.cursor_row = (int)model.n_rows;
            model.rows[model.n_rows].lut = (guint8)lut;
            model.rows[model.n_rows++].group = (guint8)group;
        }
    }
    return model;
}

InkCell ink_table_cell(const InkTableModel *model, int row, int column)
{
    row = CLAMP(row, 0, (int)model->n_rows - 1);
    return ink_columns_cell(&model->columns, model->rows[row].lut, model->rows[row].group,
                            (guint)MAX(column, 0));
}

void ink_table_select(InkDocument *document, const InkTableModel *model, int row, int column,
                      gboolean extends)
{
    InkCell cell = ink_table_cell(model, row, column);

    ink_document_select(
        document, (InkSelection){extends ? ink_document_selection(document).anchor : cell, cell});
}

void ink_table_widen(InkDocument *document, gboolean to_rows, gboolean to_columns)
{
    InkTableModel model = ink_table_model(document);
    InkSelection selection = ink_document_selection(document);
    InkCell first = ink_table_cell(&model, 0, 0);
    InkCell last = ink_table_cell(&model, INK_MAX_TABLE_ROWS, INK_MAX_COLUMNS);

    if (to_rows)
        selection = (InkSelection){
            {selection.anchor.lut, selection.anchor.group, last.field, last.index},
            {selection.cursor.lut, selection.cursor.group, first.field, first.index}};
    if (to_columns)
        selection = (InkSelection){
            {last.lut, last.group, selection.anchor.field, selection.anchor.index},
            {first.lut, first.group, selection.cursor.field, selection.cursor.index}};
    ink_document_select(document, selection);
}

InkText ink_table_title(InkColumn column)
{
    InkText title;

    if (column.field == INK_FIELD_FRAMES)
        g_snprintf(title.text, sizeof title.text, "Phase %u", column.index + 1);
    else if (column.field == INK_FIELD_PAIR_PASSES || column.field == INK_FIELD_GATES_ON)
        g_snprintf(title.text, sizeof title.text, "%s %u+%u",
                   column.field == INK_FIELD_GATES_ON ? "XON" : "×", 2 * column.index + 1,
                   2 * column.index + 2);
    else
        g_strlcpy(title.text, column.field == INK_FIELD_RATE ? "Rate" : "Passes",
                  sizeof title.text);
    return title;
}

InkText ink_table_text(const InkAnalysis *analysis, InkCell cell, int typed)
{
    const InkLutFigures *lut = &analysis->luts[cell.lut];
    const InkGroupFigures *group = &lut->groups[cell.group];
    guint value = typed >= 0 ? (guint)typed : group->group.value[cell.field][cell.index];
    guint level = group->group.value[INK_FIELD_LEVEL][cell.index];
    InkText text;

    if (cell.field == INK_FIELD_FRAMES &&
        (value > 0 || typed >= 0 || (level != 0 && lut->spec->role != INK_ROLE_GATES)))
        g_snprintf(text.text, sizeof text.text, "%s %u", lut->spec->levels[level].name, value);
    else if (cell.field == INK_FIELD_RATE && typed < 0)
        g_snprintf(text.text, sizeof text.text, "%u: %s%s Hz", value,
                   group->rate.certainty == INK_INFERRED ? "~" : "",
                   isnan(group->rate.hz) ? "?" : ink_text_number(group->rate.hz, 1).text);
    else if (value == 0 && typed < 0 &&
             (cell.field == INK_FIELD_FRAMES || cell.field == INK_FIELD_GATES_ON))
        g_strlcpy(text.text, "·", sizeof text.text);
    else
        g_snprintf(text.text, sizeof text.text, "%u", value);
    return text;
}
