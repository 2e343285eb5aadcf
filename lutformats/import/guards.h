/* Tables that a file keeps behind the #ifdef of a feature. */
#pragma once

#include "lutformats/import/import.h"
#include "lutformats/import/source/source.h"

/* If `tables` lack what the options ask for, and defining just one macro brings it, returns that
 * macro's name, and `notes` says so. Otherwise NULL. */
char *ink_guards_find(const char *text, const InkSourceOptions *how, const GPtrArray *tables,
                      const InkImportOptions *options, GPtrArray *notes);

/* A copy of the definitions, which may be NULL, with one more. */
char **ink_guards_define(char *const *defines, const char *name);
