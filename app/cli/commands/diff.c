#include "core/edit/diff.h"
#include "app/cli/cli.h"
#include "lutformats/import/source/source.h"
#include "otp/image/image.h"

static const char *nth(char **list, guint side)
{
    return !list ? NULL : list[MIN(side, g_strv_length(list) - 1)];
}

static GPtrArray *compare(InkProject *const *projects, char **bands, GError **error)
{
    const InkWaveform *waveforms[2];

    if (!bands)
        return ink_diff_projects(projects[0], projects[1]);
    for (guint side = 0; side < 2; side++) {
        int band = ink_project_n_bands(projects[side]) == 1 && !bands[1]
                       ? 0
                       : ink_project_find_band(projects[side], nth(bands, side), error);
        if (band < 0)
            return NULL;
        waveforms[side] = ink_project_band(projects[side], (guint)band)->waveform;
    }
    return ink_diff_waveforms(waveforms[0], waveforms[1]);
}

/* What may be given once for both sides, or once for each. */
typedef struct {
    char **paths;
    char **bands;
    char **arrays;
    char **refreshes;
    char **follows;
} Sides;

static gboolean is_source(const Sides *sides, guint side)
{
    InkLanguage language = INK_LANGUAGE_C;

    return ink_source_language(nth(sides->paths, side), NULL, &language);
}

static InkImport *open_side(const Sides *sides, guint side, InkImportOptions *how, GPtrArray *notes,
                            GError **error)
{
    gint64 refresh = 0;

    if (!cli_whole_number(nth(sides->refreshes, side), "--refresh", 1, INK_MAX_REFRESHES, &refresh,
                          error))
        return NULL;
    how->array = nth(sides->arrays, side);
    how->follow = is_source(sides, side) ? nth(sides->follows, side) : NULL;
    how->refresh = (guint)refresh;
    return ink_import_open_file(nth(sides->paths, side), how, notes, error);
}

static GPtrArray *compare_as(const Sides *sides, InkImportOptions how, GPtrArray *notes,
                             GError **error)
{
    /* The other is read as this one was, so that a guess cannot make a difference. */
    guint leader = ink_capture_file_looks_like(nth(sides->paths, 0)) &&
                   !ink_capture_file_looks_like(nth(sides->paths, 1));
    g_autoptr(InkImport) first = open_side(sides, leader, &how, notes, error);
    g_autoptr(InkProject) led_by = first ? ink_import_project(first, -1, notes, error) : NULL;

    if (!led_by)
        return NULL;
    how.like = ink_project_band(led_by, 0)->waveform;

    g_autoptr(InkImport) second = open_side(sides, 1 - leader, &how, notes, error);
    if (second && ink_import_refreshes(second) && !ink_import_refreshes(first)) {
        int band =
            sides->bands ? ink_project_find_band(led_by, nth(sides->bands, leader), error) : -1;
        return *error ? NULL
                      : ink_refreshes_verify(ink_import_refreshes(second), how.refresh, led_by,
                                             band, leader == 0, notes, error);
    }

    g_autoptr(InkProject) other = second ? ink_import_project(second, -1, notes, error) : NULL;
    return other ? compare((InkProject *[]){led_by, other}, sides->bands, error) : NULL;
}

/* A project that holds just a driver's table still matches that table. */
static GPtrArray *compare_sides(const Sides *sides, InkImportOptions how, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(GPtrArray) lines = compare_as(sides, how, notes, error);

    if (!lines || lines->len == 0 || sides->follows || is_source(sides, 0) == is_source(sides, 1) ||
        ink_capture_file_looks_like(nth(sides->paths, is_source(sides, 0) ? 1 : 0)))
        return g_steal_pointer(&lines);

    g_autoptr(GPtrArray) unsaid = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) cause = NULL;
    how.table_alone = TRUE;

    g_autoptr(GPtrArray) alone = compare_as(sides, how, unsaid, &cause);
    if (!alone || alone->len > 0)
        return g_steal_pointer(&lines);
    ink_note(notes, "the table is the same, but only the driver has the settings that it sends "
                    "with it; --follow compares those too");
    return g_steal_pointer(&alone);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *chip = NULL;
    g_autofree char *mode = NULL;
    g_autofree char *signals = NULL;
    g_auto(GStrv) refreshes = NULL;
    g_auto(GStrv) bands = NULL;
    g_auto(GStrv) arrays = NULL;
    g_auto(GStrv) follows = NULL;
    g_auto(GStrv) tables = NULL;
    g_auto(GStrv) defines = NULL;
    g_auto(GStrv) folders = NULL;
    const GOptionEntry entries[] = {
        CLI_LIST("band", 0, &bands, "NAME", "Compare this band; given twice, one of each side"),
        CLI_TEXT("chip", 0, &chip, "CHIP", "For a file that does not say"),
        CLI_TEXT("mode", 0, &mode, "MODE", "For a file that does not say"),
        CLI_LIST("array", 0, &arrays, "NAME", "The table in a source file; may be given twice"),
        CLI_LIST("follow", 0, &follows, "FUNCTION,...",
                 "What these functions of a driver send; may be given twice"),
        CLI_LIST("table", 0, &tables, "CMD=NAME",
                 "In a source file, send this table to this command"),
        CLI_LIST("define", 'D', &defines, "NAME[=VALUE]", "Define a macro in a source file"),
        CLI_LIST("include", 'I', &folders, "FOLDER", "Look here for headers too"),
        CLI_TEXT("signals", 0, &signals, "LIST", "A capture's channels: sck=D0,sda=D1,dc=D2,cs=D3"),
        CLI_LIST("refresh", 0, &refreshes, "N",
                 "Only this refresh of a capture; may be given twice"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkProfile) profile = operands ? cli_profile(chip, NULL, error) : NULL;

    if (!operands || *error ||
        !cli_require(operands[1] || (bands && bands[1]) || (arrays && arrays[1]) ||
                             (follows && follows[1]) || (refreshes && refreshes[1])
                         ? ""
                         : NULL,
                     "A second file, --band, --array, --follow or --refresh", error))
        return CLI_FROM_ERROR;

    InkImportOptions how = {.read_image = ink_image_import,
                            .chip = profile ? profile->chip : NULL,
                            .mode = mode,
                            .signals = signals,
                            .tables = tables,
                            .defines = defines,
                            .include_folders = folders};
    g_autoptr(GPtrArray) lines =
        compare_sides(&(Sides){operands, bands, arrays, refreshes, follows}, how, error);
    if (!lines)
        return CLI_FROM_ERROR;
    for (guint i = 0; i < lines->len; i++) {
        g_autofree char *line = ink_text_one_line(lines->pdata[i]);
        puts(line);
    }
    return lines->len > 0 ? CLI_FOUND : CLI_DONE;
}

const CliCommand cli_diff = {
    .name = "diff",
    .operands = "FILE [FILE]",
    .summary = "Show what changed between two projects or bands, and what that did",
    .help =
        "Each file is a project or anything that can be imported. Exits with 1 if they differ.\n"
        "Names, notes and padding with zeros do not count. Each refresh of a capture is held "
        "against\n"
        "the band that it is nearest to.\n\n"
        "Examples:\n"
        "  inkbench diff wave.ink.json balanced.ink.json\n"
        "  inkbench diff capture.vcd wave.ink.json\n"
        "  inkbench diff wave.ink.json --band room --band cold\n",
    .min_operands = 1,
    .max_operands = 2,
    .run = run,
};
