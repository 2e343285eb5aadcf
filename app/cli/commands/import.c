#include "app/cli/cli.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/readings/reading.h"
#include "lutformats/io/file.h"
#include "otp/image/image.h"

typedef struct {
    char *chip;
    char *panel;
    char *mode;
    char *output;
    char *into;
    char *band;
    char *from;
    char *to;
    char *array;
    char *follow;
    char *settings;
    char *signals;
    char *refresh;
    char **tables;
    char **defines;
    char **include_folders;
    gboolean replace;
    gboolean force;
    gboolean list;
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
    g_free(options->array);
    g_free(options->follow);
    g_free(options->settings);
    g_free(options->signals);
    g_free(options->refresh);
    g_strfreev(options->tables);
    g_strfreev(options->defines);
    g_strfreev(options->include_folders);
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

static void print_loaders(const GPtrArray *loaders)
{
    int width = 32;

    for (guint i = 0; loaders && i < loaders->len; i++)
        width = MAX(width, (int)MIN(strlen(((const InkReading *)loaders->pdata[i])->calls), 64));
    for (guint i = 0; loaders && i < loaders->len; i++) {
        const InkReading *loader = loaders->pdata[i];
        g_autofree char *verdict =
            loader->waveform ? ink_reading_summary(loader) : ink_text_one_line(loader->fault);
        if (i == 0)
            printf("\n%-*s %6s  %s\n", width, "Functions to --follow", "Line", "Waveform");
        printf("%-*s %6u  %s%s\n", width, loader->calls, ink_reading_line(loader),
               loader->waveform ? "" : "none: ", verdict);
    }
}

static gboolean print_list(const InkImport *import, GPtrArray *notes, GError **error)
{
    const GPtrArray *candidates = ink_import_candidates(import);
    g_autoptr(InkProject) whole = candidates ? NULL : ink_import_project(import, -1, NULL, error);
    const GPtrArray *loaders = ink_import_loaders(import, notes);

    if (candidates && candidates->len == 0 && !(loaders && loaders->len > 0))
        cli_say("note: the file has no table of bytes, and no devicetree node with a LUT");
    printf("%-32s %6s %6s  %s\n", whole ? "Band" : "Table", "Line", "Bytes", "Chip");
    for (guint i = 0; whole && i < ink_project_n_bands(whole); i++) {
        g_autofree char *name = ink_text_one_line(ink_project_band(whole, i)->name);
        g_autoptr(GByteArray) binary = ink_waveform_binary(ink_project_band(whole, i)->waveform);
        printf("%-32s %6s %6u  %s\n", name, "", binary->len, ink_project_chip(whole)->id);
    }
    for (guint i = 0; candidates && i < candidates->len; i++) {
        const InkCandidate *candidate = candidates->pdata[i];
        const InkTable *first = candidate->members->pdata[0];
        g_autofree char *verdict = ink_text_one_line(candidate->impostor ? candidate->impostor
                                                     : candidate->writes ? candidate->chip->id
                                                                         : candidate->fault);
        if (first->is_minor && !candidate->writes)
            continue;
        printf("%-32s %6u %6zu  %s%s\n", candidate->name, first->line, candidate->length,
               candidate->impostor ? "none: it looks like "
               : candidate->writes ? ""
                                   : "none: ",
               verdict);
        for (guint n = 0; candidate->members->len > 1 && n < candidate->members->len; n++) {
            const InkTable *member = candidate->members->pdata[n];
            printf("  %-30s %6u %6u\n", member->name, member->line, member->bytes->len);
        }
    }
    print_loaders(loaders);
    return TRUE;
}

static gboolean print_refreshes(const InkRefreshes *refreshes)
{
    printf("%7s  %-14s  %-10s  %s\n", "Refresh", "At", "BUSY", "Waveform");
    for (guint i = 0; i < refreshes->list->len; i++) {
        const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, i);
        g_autofree char *time = ink_capture_time_text(refreshes->capture, refresh->time);
        g_autofree char *waveform = ink_refreshes_waveform_text(refreshes, i);
        printf("%7u  %-14s  %-10s  %s\n", i + 1, time,
               isnan(refresh->busy_ms) ? "-" : ink_text_duration(refresh->busy_ms).text, waveform);
    }
    return TRUE;
}

/* "-" is standard input. */
static InkImport *open_input(const char *path, const InkImportOptions *how, GPtrArray *notes,
                             GError **error)
{
    gboolean piped = g_str_equal(path, "-");
    g_autoptr(GBytes) bytes = piped ? ink_file_read("/dev/stdin", error) : NULL;
    g_autoptr(InkImport) found = !piped  ? ink_import_open_file(path, how, notes, error)
                                 : bytes ? ink_import_open(bytes, "input", how, notes, error)
                                         : NULL;

    if (!found || ink_import_refreshes(found) || (!how->signals && !how->refresh))
        return g_steal_pointer(&found);
    ink_fail(error, INK_ERROR_INPUT, "%s is no capture, so --signals and --refresh do not apply",
             path);
    return NULL;
}

static gboolean import(const char *path, const Options *options, GError **error)
{
    g_auto(CliUpdate) update = {.project = options->into ? cli_load(options->into, error) : NULL};
    const InkProject *project = update.project;
    g_autoptr(InkProfile) profile =
        *error ? NULL : cli_profile(options->chip, options->panel, error);
    gint64 refresh = 0;
    if (*error ||
        !cli_whole_number(options->refresh, "--refresh", 1, INK_MAX_REFRESHES, &refresh, error))
        return FALSE;
    if (project && profile && profile->chip != ink_project_chip(project))
        return ink_fail(error, INK_ERROR_INPUT, "%s is for the %s, not the %s", options->into,
                        ink_project_chip(project)->name, profile->chip->name);

    g_autoptr(CliNotes) notes = cli_notes_new();
    InkImportOptions how = {.read_image = ink_image_import,
                            .chip = profile ? profile->chip : NULL,
                            .mode = options->mode,
                            .array = options->array,
                            .follow = options->follow,
                            .settings = options->settings,
                            .tables = options->tables,
                            .defines = options->defines,
                            .include_folders = options->include_folders,
                            .signals = options->signals,
                            .refresh = (guint)refresh,
                            .force = options->force};
    if (project || options->panel)
        how.profile = project ? ink_project_profile(project) : profile;

    gboolean piped = g_str_equal(path, "-");
    g_autoptr(InkImport) found = open_input(path, &how, notes, error);
    if (found && options->list && ink_import_refreshes(found))
        return print_refreshes(ink_import_refreshes(found));
    if (!found || options->list)
        return found && print_list(found, notes, error);

    g_autoptr(InkProject) imported = ink_import_project(found, -1, notes, error);
    if (!imported || !label_band(imported, options, error))
        return FALSE;
    if (!options->into)
        return cli_save_from(imported, options->output, piped ? NULL : path, error);
    return cli_update_begin(&update, options->into, options->output, error) &&
           merge(update.project, imported, options, error) && cli_update_commit(&update, error);
}

/* GLib does not take a compiler's "-DNAME" and "-Ifolder", with no space. */
static char **spell_out(char **argv)
{
    char **words = g_strdupv(argv);

    for (char **word = words; *word; word++) {
        char *old = *word;
        if ((g_str_has_prefix(old, "-D") || g_str_has_prefix(old, "-I")) && old[2]) {
            *word = g_strconcat(old[1] == 'D' ? "--define=" : "--include=", old + 2, NULL);
            g_free(old);
        }
    }
    return words;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(Options) options = {0};
    const GOptionEntry entries[] = {
        CLI_TEXT("chip", 0, &options.chip, "CHIP", cli_chip_help("")),
        CLI_TEXT("panel", 0, &options.panel, "ID", "The panel (default: the chip's first)"),
        CLI_TEXT("mode", 0, &options.mode, "MODE", "bw, bwr, gray4 or diff (default: inferred)"),
        CLI_FLAG("list", &options.list,
                 "Only show the tables, functions or refreshes to choose from"),
        CLI_TEXT("follow", 0, &options.follow, "FUNCTION,...",
                 "Import what these functions of a driver send"),
        CLI_TEXT("array", 0, &options.array, "NAME", "The table, or any table of a set, to import"),
        CLI_TEXT("settings", 0, &options.settings, "NAME",
                 "A command list with the rails and VCOM, to go with it"),
        CLI_LIST("table", 0, &options.tables, "CMD=NAME", "Send this table to this command"),
        CLI_LIST("define", 'D', &options.defines, "NAME[=VALUE]",
                 "Define a macro, to choose an #if branch"),
        CLI_LIST("include", 'I', &options.include_folders, "FOLDER", "Look here for headers too"),
        CLI_TEXT("signals", 0, &options.signals, "LIST",
                 "A capture's channels: sck=D0,sda=D1,dc=D2,cs=D3"),
        CLI_TEXT("refresh", 0, &options.refresh, "N", "The refresh of a capture to import"),
        CLI_FLAG("force", &options.force, "Take a table that looks to be for another chip"),
        CLI_TEXT("output", 'o', &options.output, "PROJECT", "The project to write"),
        CLI_TEXT("into", 0, &options.into, "PROJECT", "Add a band to this project"),
        CLI_TEXT("band", 0, &options.band, "NAME", "The band's name"),
        CLI_TEXT("from", 0, &options.from, "CELSIUS", "The band's lower limit (default: none)"),
        CLI_TEXT("to", 0, &options.to, "CELSIUS", "The band's upper limit (default: none)"),
        CLI_FLAG("replace", &options.replace, "With --into, replace the band of that name"),
        CLI_END,
    };
    g_auto(GStrv) words = spell_out(argv);
    g_autofree char **copy = g_memdup2(words, (gsize)(argc + 1) * sizeof *words);
    char **operands = cli_parse(command, argc, copy, entries, NULL, error);

    if (!operands || (!options.list && !cli_require(options.into ? options.into : options.output,
                                                    "-o or --into", error)))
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
    .help =
        "FILE is a driver in C, C++, Python, Rust or Go, a devicetree, a listing, pasted hex, "
        "a dump,\n"
        "Intel HEX, our CSV, a binary, a memory image, or a logic analyser's VCD or CSV; \"-\" is\n"
        "standard input. See docs/importing.md.\n\n"
        "Examples:\n"
        "  inkbench import EPD_2in9.c --list\n"
        "  inkbench import EPD_2in9.c --array WS_20_30 -o wave.ink.json\n"
        "  inkbench import EPD_3in52.c --follow EPD_3IN52_Init,EPD_3IN52_lut_GC -o wave.ink.json\n"
        "  inkbench import capture.vcd --refresh 2 -o wave.ink.json\n"
        "  inkbench import full.regs --chip ssd1680 --mode bw -o wave.ink.json\n"
        "  inkbench import cold.bin --into wave.ink.json --band cold --from -5 --to 10\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
