/* The report of a run. */
#pragma once

#include "core/measure/run.h"

/* Writes STEM.pdf and STEM.csv, for a `path` that is the stem or either of those. `project` is the
 * one that was run. With a NULL outcome, it only finds out whether the folder takes files. */
gboolean ink_report_write(const char *path, const InkProject *project, const InkRunResult *outcome,
                          GPtrArray *notes, GError **error);
