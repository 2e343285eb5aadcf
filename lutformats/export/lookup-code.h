/* A chip's boundary rule as a list of tests on a temperature in sixteenths of a degree, for a
 * source-code format to spell in its own language. */
#pragma once

#include "core/model/project.h"

typedef struct {
    /* Such as "celsius_x16 <= 160", joined by the language's "and". NULL for "otherwise". */
    char *condition;
    int band; /* -1 for none */
} InkLookupCase;

/* An array of InkLookupCase, to be tried in order. The last, and only the last, has no condition.
 * It is empty if the project has no band of this mode. */
GArray *ink_lookup_cases(const InkProject *project, InkMode mode, const char *conjunction);

/* "epd_band_for", or "epd_diff_band_for" in a project of several modes. */
char *ink_lookup_function_stem(const InkProject *project, const char *prefix, InkMode mode);
