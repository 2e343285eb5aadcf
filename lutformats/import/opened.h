/* What open.c finds in a file, and import.c makes a project of. */
#pragma once

#include "lutformats/import/import.h"
#include "lutformats/import/readings/driver.h"

struct InkImport {
    char *source;
    const InkImportOptions *options;
    const InkChip *chip;
    gboolean has_names; /* for the options to choose by */
    char **defines;     /* those of the options, and a guard; or NULL if none was opened */
    char *text;         /* of a driver */
    InkDriverSource *driver;
    const InkReading *witness; /* the driver's function that told the tables' chip; or NULL */
    InkProject *project;
    GPtrArray *tables;
    GPtrArray *candidates;
    InkRefreshes *refreshes;
};
