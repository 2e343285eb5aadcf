#include "app/library/private.h"
#include "config.h"
#include "core/lookup.h"
#include "core/starter.h"
#include "lutformats/chips/chips.h"
#include "lutformats/export/export.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/project-file.h"
#include "otp/image.h"

SAME_VALUE(INKBENCH_ERROR_INPUT, INK_ERROR_INPUT);
SAME_VALUE(INKBENCH_ERROR_FILE, INK_ERROR_FILE);
SAME_VALUE(INKBENCH_ERROR_ADAPTER, INK_ERROR_ADAPTER);
SAME_VALUE(INKBENCH_ERROR_PANEL, INK_ERROR_PANEL);
SAME_VALUE(INKBENCH_ERROR_REFUSED, INK_ERROR_REFUSED);

const char *inkbench_version(void)
{
    return INK_VERSION;
}

GQuark inkbench_error_quark(void)
{
    return ink_error_quark();
}

InkbenchProject *inkbench_project_new(const char *panel, const char *mode, GError **error)
{
    g_autoptr(InkProfile) profile = ink_profile_find(panel, NULL, error);
    InkMode chosen = profile ? ink_starter_mode(profile) : 0;

    if (!profile || (mode && !ink_chip_parse_mode(profile->chip, mode, &chosen, error)))
        return NULL;
    return (InkbenchProject *)ink_starter_project(profile, chosen);
}

InkbenchProject *inkbench_project_open(const char *path, const char *chip, const char *mode,
                                       const char *array, GPtrArray *notes, GError **error)
{
    InkImportOptions options = {.chip = chip ? ink_chip_find(chip, error) : NULL,
                                .mode = mode,
                                .array = array,
                                .read_image = ink_image_import};

    return chip && !options.chip ? NULL
                                 : (InkbenchProject *)ink_import_file(path, &options, notes, error);
}

gboolean inkbench_project_save(const InkbenchProject *project, const char *path, GError **error)
{
    return ink_project_save(inner(project), path, error);
}

void inkbench_project_free(InkbenchProject *project)
{
    ink_project_free((InkProject *)project);
}

const char *inkbench_project_chip(const InkbenchProject *project)
{
    return ink_project_chip(inner(project))->id;
}

guint inkbench_project_n_bands(const InkbenchProject *project)
{
    return ink_project_n_bands(inner(project));
}

int inkbench_project_band_for(const InkbenchProject *project, const char *mode, double celsius,
                              GError **error)
{
    InkMode chosen = 0;

    return ink_chip_parse_mode(ink_project_chip(inner(project)), mode, &chosen, error)
               ? ink_lookup_band(inner(project), chosen, celsius, NULL, error)
               : -1;
}

GBytes *inkbench_project_export(const InkbenchProject *project, const char *format, int band,
                                const char *prefix, GPtrArray *notes, GError **error)
{
    g_return_val_if_fail(band == -1 || has_band(project, (guint)band), NULL);

    const InkExportFormat *found = ink_export_format_find(format, error);
    return found ? ink_export(inner(project), found, &(InkExportOptions){band, prefix, FALSE},
                              notes, error)
                 : NULL;
}

GBytes *inkbench_project_build_image(const InkbenchProject *project, GPtrArray *notes,
                                     GError **error)
{
    g_autoptr(InkImage) image = ink_image_build(inner(project), &INK_RECIPE_DEFAULTS, notes, error);

    return image ? g_bytes_new(image->bytes, image->size) : NULL;
}
