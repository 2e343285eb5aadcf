/* What a sequence of a driver's functions leaves in the registers. */
#pragma once

#include "core/model/waveform.h"
#include "lutformats/import/follow/follow.h"
#include "lutformats/import/panel-size.h"

typedef struct InkReading {
    char *calls;             /* as --follow takes them */
    char *name;              /* of the last of those, or of the one that loads the LUT */
    const InkNode *function; /* that one, if it was found by a survey */
    InkTrace *trace;         /* NULL if they could not be followed */
    const InkChip *chip;     /* or NULL */
    char *chip_note;         /* why it is that one, if it was inferred */
    GArray *writes;          /* the last to each register; NULL if even those are not known */
    InkWaveform *waveform;   /* NULL if it has a fault */
    InkPanelSize size;
    GPtrArray *notes;
    char *fault;
} InkReading;

/* Never NULL. `chip` may be NULL to infer it, and `budget` is as for ink_follow. */
InkReading *ink_reading_new(InkTree *tree, const char *calls, const InkChip *chip, guint64 *budget);
void ink_reading_free(InkReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkReading, ink_reading_free)

/* Whether both are known to leave the same LUTs and settings. */
gboolean ink_reading_equal(const InkReading *a, const InkReading *b);

/* Whether it writes such a register, after the first `from` commands. */
gboolean ink_reading_writes(const InkReading *reading, InkCommandKind kind, guint from);

/* Whether both are known to leave the same LUTs. */
gboolean ink_reading_same_luts(const InkReading *a, const InkReading *b);

/* Takes away its waveform. */
void ink_reading_refuse(InkReading *reading, const char *fault);

/* The last of the calls. */
char *ink_reading_name(const char *calls);

/* The chip, mode and duration of a sound one. */
char *ink_reading_summary(const InkReading *reading);

static inline guint ink_reading_line(const InkReading *reading)
{
    return reading->function ? reading->function->at->token.line : 0;
}
