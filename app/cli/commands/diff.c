#include "core/edit/diff.h"
#include "app/cli/cli.h"
#include "otp/image/image.h"

static const char *nth(char **list, guint side)
{
    return !list ? NULL : list[MIN(side, g_strv_length(list) - 1)];
}

static InkProject *open_side(const char *path, const InkImportOptions *how, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    return ink_import_file(path, how, notes, error);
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

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *chip = NULL;
    g_autofree char *mode = NULL;
    g_auto(GStrv) bands = NULL;
    g_auto(GStrv) arrays = NULL;
    g_auto(GStrv) tables = NULL;
    g_auto(GStrv) defines = NULL;
    g_auto(GStrv) folders = NULL;
    const GOptionEntry entries[] = {
        CLI_LIST("band", 0, &bands, "NAME", "Compare this band; given twice, one of each side"),
        CLI_TEXT("chip", 0, &chip, "CHIP", "For a file that does not say"),
        CLI_TEXT("mode", 0, &mode, "MODE", "For a file that does not say"),
        CLI_LIST("array", 0, &arrays, "NAME", "The table in a source file; may be given twice"),
        CLI_LIST("table", 0, &tables, "CMD=NAME",
                 "In a source file, send this table to this command"),
        CLI_LIST("define", 'D', &defines, "NAME[=VALUE]", "Define a macro in a source file"),
        CLI_LIST("include", 'I', &folders, "FOLDER", "Look here for headers too"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkProfile) profile = operands ? cli_profile(chip, NULL, error) : NULL;

    if (!operands || *error ||
        !cli_require(operands[1] || (bands && bands[1]) || (arrays && arrays[1]) ? "" : NULL,
                     "A second file, --band or --array", error))
        return CLI_FROM_ERROR;

    InkImportOptions how = {.read_image = ink_image_import,
                            .chip = profile ? profile->chip : NULL,
                            .mode = mode,
                            .array = nth(arrays, 0),
                            .tables = tables,
                            .defines = defines,
                            .include_folders = folders};
    g_autoptr(InkProject) before = open_side(operands[0], &how, error);
    if (!before)
        return CLI_FROM_ERROR;
    /* The second is read as the first was, so that a guess cannot make a difference. */
    how.array = nth(arrays, 1);
    how.like = ink_project_band(before, 0)->waveform;

    g_autoptr(InkProject) after = open_side(nth(operands, 1), &how, error);
    g_autoptr(GPtrArray) lines =
        after ? compare((InkProject *[]){before, after}, bands, error) : NULL;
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
        "Names, notes and padding with zeros do not count.\n\n"
        "Examples:\n"
        "  inkbench diff wave.ink.json balanced.ink.json\n"
        "  inkbench diff wave.ink.json --band room --band cold\n",
    .min_operands = 1,
    .max_operands = 2,
    .run = run,
};
