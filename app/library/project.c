#include "app/library/private.h"
#include "config.h"
#include "core/model/lookup.h"
#include "core/model/starter.h"
#include "lutformats/chips/chips.h"
#include "lutformats/export/export.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/project/profiles.h"
#include "lutformats/project/project-file.h"
#include "otp/image/image.h"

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

/* Each project remembers what its files held when it last read or wrote them, by their paths. */
static void remember(const InkbenchProject *project, const char *path, GBytes *bytes)
{
    g_autofree char *key = ink_file_resolve(path);

    g_dataset_set_data_full(project, key, g_bytes_ref(bytes), (GDestroyNotify)g_bytes_unref);
}

static GBytes *recall(const InkbenchProject *project, const char *path)
{
    g_autofree char *key = ink_file_resolve(path);

    return g_dataset_get_data(project, key);
}

InkbenchProject *inkbench_project_open(const char *path, const char *chip, const char *mode,
                                       const char *array, GPtrArray *notes, GError **error)
{
    InkImportOptions options = {.chip = chip ? ink_chip_find(chip, error) : NULL,
                                .mode = mode,
                                .array = array,
                                .read_image = ink_image_import};
    if ((!chip || options.chip) && ink_capture_file_looks_like(path))
        return (InkbenchProject *)ink_import_file(path, &options, notes, error);

    g_autoptr(GBytes) bytes = chip && !options.chip ? NULL : ink_file_read(path, error);
    g_autoptr(InkImport) import =
        bytes ? ink_import_open(bytes, path, &options, notes, error) : NULL;
    InkbenchProject *project =
        import ? (InkbenchProject *)ink_import_project(import, -1, notes, error) : NULL;
    g_autofree char *text = project ? ink_encoding_decode(bytes, path, NULL) : NULL;

    /* A driver holds more than the project that was made from it, and so is not its file. */
    if (text && ink_project_looks_like(text))
        remember(project, path, bytes);
    return project;
}

gboolean inkbench_project_save(const InkbenchProject *project, const char *path, GError **error)
{
    GBytes *known = recall(project, path);
    g_autoptr(GBytes) saved =
        known ? ink_project_save_over(inner(project), path, known, NULL, NULL) : NULL;

    /* A program has nobody to ask about a file that has changed, so the change goes into a backup.
     */
    if (!saved)
        saved = ink_project_save_over(inner(project), path, NULL, NULL, error);
    if (saved)
        remember(project, path, saved);
    return saved != NULL;
}

void inkbench_project_free(InkbenchProject *project)
{
    if (project)
        g_dataset_destroy(project);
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
