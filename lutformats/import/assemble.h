/* Makes a waveform of register writes, or of a chip's binary form. Every importer ends here. */
#pragma once

#include "core/model/waveform.h"
#include "core/model/writes.h"

/* `mode` is a name, or NULL to infer it. `notes` gains what was left out, replaced or assumed. */
InkWaveform *ink_assemble(const InkChip *chip, const GArray *writes, const char *mode,
                          const char *source, GPtrArray *notes, GError **error);

/* Splits the binary form into writes, or returns NULL if the chip has none of this length. */
GArray *ink_assemble_split(const InkChip *chip, const guint8 *data, gsize length, guint line);

/* "has 158 bytes; the CHIP takes 153 or 159", and the chip that such a table would suit. `chip`
 * may be NULL. */
char *ink_assemble_length_fault(const InkChip *chip, gsize length);
