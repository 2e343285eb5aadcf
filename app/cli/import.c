#include "lutformats/import/import.h"
#include "app/cli/cli.h"
#include "lutformats/file.h"

typedef struct {
    char *chip;
    char *panel;
    char *mode;
    char *output;
    char *into;
    char *band;
    char *from;
    char *to;
    gboolean replace;
} Options;

static void options_clear(Options *options)
{
    g_free(options->chip);
    g_free(options->panel);
    g_free(options->mode);
    g_free(options->output);
    g_free(options->into);
    g_free(options->band);
    g_free(options->from);
    g_free(options->to);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static gboolean label_band(InkProject *imported, const Options *options, GError **error)
{
    InkRange range = ink_project_band(imported, 0)->range;

    if (!options->band && !options->from && !options->to)
        return TRUE;
    if (ink_project_n_bands(imported) > 1)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the file holds %u bands, and --band, --from and --to describe one",
                        ink_project_n_bands(imported));
    return cli_range(options->from, options->to, &range, error) &&
           ink_project_set_band_range(imported, 0, range, error) &&
           (!options->band || ink_project_rename_band(imported, 0, options->band, error));
}

static gboolean merge(InkProject *project, const InkProject *imported, const Options *options,
                      GError **error)
{
    for (guint i = 0; i < ink_project_n_bands(imported); i++) {
        const InkBand *band = ink_project_band(imported, i);
        int old = ink_project_find_band(project, band->name, NULL);
        if (old >= 0 && !options->replace)
            return ink_fail(
                error, INK_ERROR_INPUT,
                "%s already has a band \"%s\"; give another with --band, or --replace it",
                options->into, band->name);
        if (old < 0 &&
            !ink_project_add_band(project, band->name, band->range, band->waveform, error))
            return FALSE;
        if (old >= 0)
            ink_project_set_band_waveform(project, (guint)old, band->waveform);
        if (old >= 0 && (options->from || options->to))
            ink_project_set_band_range(project, (guint)old, band->range, NULL);
    }
    return TRUE;
}

static gboolean import(const char *path, const Options *options, GError **error)
{
    g_autoptr(InkProject) project = options->into ? cli_load(options->into, error) : NULL;
    g_autoptr(InkProfile) profile =
        *error ? NULL : cli_profile(options->chip, options->panel, error);
    if (*error)
        return FALSE;
    if (project && profile && profile->chip != ink_project_chip(project))
        return ink_fail(error, INK_ERROR_INPUT, "%s is for the %s, not the %s", options->into,
                        ink_project_chip(project)->name, profile->chip->name);

    g_autoptr(CliNotes) notes = cli_notes_new();
    InkImportOptions how = {.chip = profile ? profile->chip : NULL, .mode = options->mode};
    if (project || options->panel)
        how.profile = project ? ink_project_profile(project) : profile;

    g_autoptr(InkProject) imported = ink_import_file(path, &how, notes, error);
    return imported && label_band(imported, options, error) &&
           (!project || merge(project, imported, options, error)) &&
           cli_save(project ? project : imported, options->output ? options->output : options->into,
                    error);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(Options) options = {0};
    const GOptionEntry entries[] = {
        CLI_TEXT("chip", 0, &options.chip, "CHIP", "uc8159, uc8253 or ssd1680"),
        CLI_TEXT("panel", 0, &options.panel, "ID", "The panel (default: the chip's first)"),
        CLI_TEXT("mode", 0, &options.mode, "MODE", "bw, bwr, gray4 or diff (default: inferred)"),
        CLI_TEXT("output", 'o', &options.output, "PROJECT", "The project to write"),
        CLI_TEXT("into", 0, &options.into, "PROJECT", "Add a band to this project"),
        CLI_TEXT("band", 0, &options.band, "NAME", "The band's name"),
        CLI_TEXT("from", 0, &options.from, "CELSIUS", "The band's lower limit (default: none)"),
        CLI_TEXT("to", 0, &options.to, "CELSIUS", "The band's upper limit (default: none)"),
        CLI_FLAG("replace", &options.replace, "With --into, replace the band of that name"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands ||
        !cli_require(options.into ? options.into : options.output, "-o or --into", error))
        return CLI_FROM_ERROR;
    if (options.output && ink_file_is_same(options.output, operands[0]))
        ink_fail(error, INK_ERROR_INPUT, "%s is the input, and would be lost", options.output);
    else
        import(operands[0], &options, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_import = {
    .name = "import",
    .operands = "FILE (-o PROJECT | --into PROJECT)",
    .summary = "Make a project, or a band, of a file that holds a waveform",
    .help = "Examples:\n"
            "  inkbench import full.regs --chip ssd1680 --mode bw -o wave.ink.json\n"
            "  inkbench import cold.bin --into wave.ink.json --band cold --from -5 --to 10\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
