/* Opens whatever an engineer has, rightly or not at all. */
#pragma once

#include "core/project.h"

/* Every member may be NULL. What is left out is inferred where the data decides it. */
typedef struct {
    const InkChip *chip;
    const InkProfile *profile;
    const char *mode;
    const char *array;
    const InkWaveform *like;
} InkImportOptions;

/* `source` names the bytes in messages, and its suffix is a hint at their kind. `notes` gains what
 * was matched, left out or assumed. */
InkProject *ink_import_bytes(GBytes *bytes, const char *source, const InkImportOptions *options,
                             GPtrArray *notes, GError **error);
InkProject *ink_import_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                            GError **error);
