/* Which chip a driver or a capture is for, by what it sends. */
#pragma once

#include "lutformats/import/panel-size.h"

/* What a driver's source says besides. */
typedef struct {
    const GPtrArray *part_numbers; /* words that may be names of chips */
    guint width;                   /* as its constants name them; or 0 */
    guint height;
} InkChipClues;

typedef struct {
    const InkChip *chip; /* if no LUT fits any, the one whose complaint matters; never NULL */
    char *note;          /* why it is that one; NULL if nothing fits it, or there is a doubt */
    char *doubt;         /* the refusal, if others fit as well; or NULL */
} InkChipChoice;

/* `sequences` has arrays of InkWrite that are all for one chip. `clues` may be NULL. */
InkChipChoice *ink_chip_choose(const GPtrArray *sequences, const InkChipClues *clues,
                               const char *source);
InkChipChoice *ink_chip_choose_for(const GArray *sent, const InkChipClues *clues,
                                   const char *source);
void ink_chip_choice_free(InkChipChoice *choice);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkChipChoice, ink_chip_choice_free)
