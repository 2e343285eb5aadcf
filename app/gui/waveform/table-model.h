/* What the table holds: its rows, and the text of its headings and cells. */
#pragma once

#include "app/gui/state/document.h"

#define INK_MAX_TABLE_ROWS (INK_MAX_LUTS * INK_MAX_GROUPS)
#define INK_NOT_TYPING (-1)

typedef struct {
    InkColumns columns;
    guint n_rows;
    struct {
        guint8 lut;
        guint8 group;
    } rows[INK_MAX_TABLE_ROWS];
    int cursor_row;
    int cursor_column;
} InkTableModel;

/* Every group of the selected LUT; or, of all LUTs, the groups in use and one to spare. */
InkTableModel ink_table_model(InkDocument *document);

/* A place beyond an edge is taken at that edge. */
InkCell ink_table_cell(const InkTableModel *model, int row, int column);

/* Moves the cursor there. Unless it `extends` the selection, the anchor comes too. */
void ink_table_select(InkDocument *document, const InkTableModel *model, int row, int column,
                      gboolean extends);

/* Widens the selection to whole rows, whole columns, or both. */
void ink_table_widen(InkDocument *document, gboolean to_rows, gboolean to_columns);

InkText ink_table_title(InkColumn column);

/* `typed` takes the place of the cell's number, unless it is INK_NOT_TYPING. */
InkText ink_table_text(const InkAnalysis *analysis, InkCell cell, int typed);
