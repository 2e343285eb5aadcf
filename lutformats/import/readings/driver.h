/* A driver's source, whose functions are read only when something is asked of them. */
#pragma once

#include "lutformats/import/readings/reading.h"

typedef struct InkDriverSource InkDriverSource;

/* NULL for a language whose calls are not followed. The text, the options' lists and `tables` must
 * outlive it.
 */
InkDriverSource *ink_driver_source_new(const char *text, const InkSourceOptions *how,
                                       const InkChip *chip, const GPtrArray *tables);
void ink_driver_source_free(InkDriverSource *source);

/* `source` may be NULL in the rest. */

/* See ink_loaders_find. The array belongs to the source; NULL if it has no functions to follow. */
const GPtrArray *ink_driver_source_loaders(InkDriverSource *source);

/* Says so if a limit has ended that search. */
void ink_driver_source_note_limit(const InkDriverSource *source, GPtrArray *notes);

/* Fails unless at least the last write to each register is known. */
InkReading *ink_driver_source_follow(InkDriverSource *source, const char *path, const char *calls,
                                     const InkChip *chip, GPtrArray *notes, GError **error);

/* A function that loads a waveform, if all that do are for its chip; or NULL. */
const InkReading *ink_driver_source_witness(InkDriverSource *source);

/* The only waveform that its functions load; or NULL. With `table`, only those count whose LUTs are
 * all cut from it. */
const InkReading *ink_driver_source_only_loader(InkDriverSource *source, const GByteArray *table);

/* For a reading whose registers do not show the layout of its LUTs: the name of the mode in which
 * the driver's other functions run those LUTs. Otherwise NULL. */
const char *ink_driver_source_mode(InkDriverSource *source, const InkReading *reading,
                                   GPtrArray *notes);

/* Adds to a refusal the functions that could be followed instead. */
void ink_driver_source_suggest(InkDriverSource *source, GError **error);

/* Appends to the writes of a table the other registers that the driver sends with it, where every
 * function that loads it agrees. No register that is already there changes. */
void ink_driver_source_complete(InkDriverSource *source, const InkChip *chip, GArray *writes,
                                InkPanelSize *size, GPtrArray *notes);
