/* The cells of CSV, as spreadsheets write and read them. */
#pragma once

#include <glib.h>

/* Appends text as a cell, so that no spreadsheet takes it for a formula. It does not add a comma.
 */
void ink_cell_append_text(GString *out, const char *text);

/* The text that ink_cell_append_text was given, within `cell`. */
const char *ink_cell_unguard(const char *cell);

/* Reads one row, without the blanks around unquoted cells, and moves `*at` and `*line` past it. */
char **ink_cell_read_row(const char **at, char separator, guint *line);
