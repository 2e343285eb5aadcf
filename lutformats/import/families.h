/* Between candidates.c and families.c. */
#pragma once

#include "lutformats/import/candidates.h"

/* Adds to an empty array a candidate for each family, and their tables to `in_family`. */
void ink_families_add(GPtrArray *candidates, const GPtrArray *tables, const InkChip *chip,
                      GHashTable *in_family);

InkCandidate *ink_candidate_add(GPtrArray *candidates, const char *name, const InkTable *table);
void ink_candidate_free(gpointer data);

/* Makes it sound. Takes the writes. */
void ink_candidate_accept(InkCandidate *candidate, const InkChip *chip, GArray *writes);
