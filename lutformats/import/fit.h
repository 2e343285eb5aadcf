/* Which of a table's bytes are a register's: not a command in front, nor the zeros that a
 * generous declaration adds. */
#pragma once

#include "core/model/waveform.h"
#include "core/model/writes.h"
#include "lutformats/exchange/table.h"

/* Appends a write of a table to a register. `has_command` says that the tables beside it start with
 * their commands, which decides for one that is as long with a command as without. */
gboolean ink_fit_write(GArray *writes, const InkChip *chip, guint command, const InkTable *table,
                       gboolean has_command, GPtrArray *notes, GError **error);

/* The length of the initialiser, if the declared size is larger and no look-alike's; else 0. */
gsize ink_fit_given_length(const InkChip *chip, const InkTable *table);

/* Warns of what code does to the table, and of padding that may hide a lost byte. */
void ink_fit_warn(const InkChip *chip, const InkTable *table, GPtrArray *notes);

/* For a waveform from the chip's binary form: warns if what follows the LUTs is no settings. */
void ink_fit_warn_of_tail(const InkWaveform *waveform, const char *name, GPtrArray *notes);
