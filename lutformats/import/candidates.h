/* The waveforms that a file's tables could be. */
#pragma once

#include "lutformats/exchange/table.h"
#include "lutformats/import/panel-size.h"

typedef struct {
    char *name;         /* that picks it */
    GPtrArray *members; /* the InkTables that it is made of */
    gsize length;
    const InkChip *chip;  /* NULL if it fits none */
    GArray *writes;       /* NULL if it has a fault */
    InkPanelSize size;    /* as shown by what was sent besides those writes */
    char *matched;        /* how tables went to registers, in words; or NULL */
    char *fault;          /* why it cannot be imported, with the place */
    const char *impostor; /* what it looks like, if it fits the chip only by length; or NULL */
    gboolean is_siblings; /* a family that was matched for a sibling, whether it fits or not */
    gboolean is_suspect;  /* it has a fault, but was probably meant as a waveform */
} InkCandidate;

/* An array of InkCandidate that frees its elements and refers to the tables: one for each table,
 * row that is a waveform by itself, or family of tables. `chip` may be NULL to try them all. */
GPtrArray *ink_candidates_find(const GPtrArray *tables, const InkChip *chip);

/* Whether a sibling that was not asked for is all that it fits. It then yields to any other. */
gboolean ink_candidate_is_fallback(const InkCandidate *candidate);

/* Makes a fault of a candidate that fits this other chip as well. */
void ink_candidate_doubt(InkCandidate *candidate, const InkChip *other);

/* The one that `name` picks, or with NULL the only sound one. Otherwise says why not. */
const InkCandidate *ink_candidates_choose(const GPtrArray *candidates, const GPtrArray *tables,
                                          const char *name, const char *source, GPtrArray *notes,
                                          GError **error);
