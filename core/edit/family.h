/* A whole family of bands, stretched from one in a single step. */
#pragma once

#include "core/model/project.h"

typedef struct {
    guint source;
    double factor;         /* as in InkDerivation */
    double source_celsius; /* likewise */
    const char *limits;    /* such as "0,10,20", coldest first; either end may be "open" */
} InkFamily;

/* Leaves one band of the source's mode between each two limits. The source, and any other tuned
 * band, keeps its waveform and takes the range in which it was tuned. Untuned bands there are made
 * anew. Returns the source's index, or -1 with the project as it was. */
int ink_family_derive(InkProject *project, const InkFamily *how, GPtrArray *notes, GError **error);

/* Limits to offer: those of the mode's bands if it has several, else each 10 °C of the panel's. */
char *ink_family_suggest_limits(const InkProject *project, InkMode mode);

/* A table of the bands of a mode after deriving, with what became of each. */
char *ink_family_preview(const InkProject *before, const InkProject *after, InkMode mode);
