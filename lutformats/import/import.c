#include "lutformats/import/import.h"

#include <string.h>

#include "core/error.h"
#include "lutformats/encoding.h"
#include "lutformats/file.h"
#include "lutformats/import/assemble.h"
#include "lutformats/listing.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/project-file.h"

static GArray *split_binary(GBytes *bytes, const char *source, const InkChip *chip, GError **error)
{
    gsize length = 0;
    const guint8 *data = g_bytes_get_data(bytes, &length);
    GArray *writes = ink_assemble_split(chip, data, length, 0);

    if (!writes) {
        g_autofree char *fault = ink_assemble_length_fault(chip, length);
        ink_fail(error, INK_ERROR_INPUT, "%s %s", source, fault);
    }
    return writes;
}

InkProject *ink_import_bytes(GBytes *bytes, const char *source, const InkImportOptions *options,
                             GPtrArray *notes, GError **error)
{
    g_autofree char *text = ink_encoding_decode(bytes, source, notes);
    const InkChip *chip = options->profile ? options->profile->chip : options->chip;

    if (text && ink_project_looks_like(text))
        return ink_project_from_text(text, source, error);
    if (!chip) {
        ink_fail(error, INK_ERROR_INPUT, "%s: say which chip this is for", source);
        return NULL;
    }

    g_autoptr(GArray) writes =
        text ? ink_listing_parse(text, source, error) : split_binary(bytes, source, chip, error);
    g_autoptr(InkWaveform) waveform =
        writes ? ink_assemble(chip, writes, options->mode, source, notes, error) : NULL;
    if (!waveform)
        return NULL;

    InkProject *project =
        ink_project_new(options->profile ? options->profile : ink_profile_default(chip));
    ink_project_add_band(project, "default", INK_RANGE_ALL, waveform, NULL);
    return project;
}

InkProject *ink_import_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                            GError **error)
{
    g_autoptr(GBytes) bytes = ink_file_read(path, error);

    return bytes ? ink_import_bytes(bytes, path, options, notes, error) : NULL;
}
