/* A project as one table: a row for each group of each LUT, and one for each other register. */
#pragma once

#include "core/model/project.h"

void ink_csv_append(GString *out, const InkProject *project);

/* Whether a header row of ours is near the top. */
gboolean ink_csv_looks_like(const char *text);

/* `profile` may be NULL for the one that the file names. */
InkProject *ink_csv_read(const char *text, const char *source, const InkProfile *profile,
                         GPtrArray *notes, GError **error);

/* Between write.c and read.c: the name of a field's column. */
InkText ink_csv_column(const InkChip *chip, InkField field, guint index);

/* The most of a field that any LUT of the chip has. */
guint ink_csv_column_count(const InkChip *chip, InkField field);
