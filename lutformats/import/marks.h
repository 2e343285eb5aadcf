/* Reads the bands of our own source-code exports back, by the marks in their comments. The bytes
 * come from the tables themselves, so an edit of the export counts. */
#pragma once

#include "core/model/project.h"

gboolean ink_marks_present(const char *text);

/* `profile` may be NULL for the one that the export names. */
InkProject *ink_marks_read(const char *text, const GPtrArray *tables, const char *source,
                           const InkProfile *profile, GPtrArray *notes, GError **error);
