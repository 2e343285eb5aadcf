/* A waveform as a table, a row a group, and a selection of its cells. */
#pragma once

#include "core/edit/groups.h"

#define INK_MAX_COLUMNS (INK_MAX_PHASES + 2 * INK_MAX_PAIRS + 2)

/* A phase is one column, that of its INK_FIELD_FRAMES, which also holds its level. */
typedef struct {
    InkField field;
    guint index;
} InkColumn;

typedef struct {
    guint count;
    InkColumn at[INK_MAX_COLUMNS];
} InkColumns;

InkColumns ink_columns_of(const InkChip *chip);

/* The column that holds a cell, or 0. */
guint ink_columns_find(const InkColumns *columns, InkCell cell);

/* A column past the last is taken as the last. */
InkCell ink_columns_cell(const InkColumns *columns, guint lut, guint group, guint column);

/* The LUTs, groups and columns from one cell to another. */
typedef struct {
    InkCell anchor;
    InkCell cursor;
} InkSelection;

/* The same, in order. Of the LUTs between the two cells, only those in use count. */
typedef struct {
    InkLutSet luts;
    guint first_group;
    guint last_group;
    guint first_column;
    guint last_column;
    InkColumns columns;
} InkBounds;

InkBounds ink_selection_bounds(const InkAnalysis *analysis, InkSelection selection);
guint ink_bounds_count(const InkBounds *bounds);
gboolean ink_bounds_hold(const InkBounds *bounds, guint lut, guint group, guint column);

/* Whether a selected cell bears on a phase, as the passes of its group do. */
gboolean ink_bounds_touch(const InkBounds *bounds, guint lut, guint group, guint phase);
