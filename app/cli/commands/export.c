#include "lutformats/export/export.h"
#include "app/cli/cli.h"
#include "core/check/check.h"

static void warn_of_errors(const InkProject *project, int band)
{
    g_autoptr(GPtrArray) findings = ink_check_project(project);

    for (guint i = 0; i < ink_findings_count(findings, INK_SEVERITY_ERROR); i++) {
        const InkFinding *finding = findings->pdata[i];
        g_autofree char *place = ink_finding_place_text(finding, project);
        if (band < 0 || (int)finding->band == band)
            cli_say("warning: exported with an error: %s: %s [%s]", place, finding->message,
                    ink_check_id(finding->check));
    }
}

static char *describe_formats(void)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; ink_export_format_at(i); i++)
        ink_text_append_item(text, ink_export_format_at(i)->id);
    return g_string_free(text, FALSE);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) choice = {0};
    g_autofree char *formats = describe_formats();
    g_autofree char *format_name = NULL;
    g_autofree char *output = NULL;
    g_autofree char *prefix = NULL;
    InkExportOptions options = {0};
    const GOptionEntry entries[] = {
        CLI_TEXT("format", 0, &format_name, "FORMAT", formats),
        CLI_BAND_OPTIONS(choice),
        CLI_TEXT("prefix", 0, &prefix, "NAME",
                 "What names in source code start with (default: epd)"),
        CLI_FLAG("progmem", &options.progmem, "Keep a C header's tables in an AVR's flash"),
        CLI_TEXT("output", 'o', &output, "FILE", "The file to write (default: standard output)"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    if (!operands || !cli_require(format_name, "--format", error) ||
        (choice.mode && !cli_require(choice.temp, "With --mode, --temp", error)))
        return CLI_FROM_ERROR;

    const InkExportFormat *format = ink_export_format_find(format_name, error);
    g_autoptr(InkProject) project = format ? cli_load(operands[0], error) : NULL;
    if (!project || !cli_choose_band(project, &choice, &options.band, error))
        return CLI_FROM_ERROR;

    g_autoptr(CliNotes) notes = cli_notes_new();
    options.prefix = prefix;
    g_autoptr(GBytes) bytes = ink_export(project, format, &options, notes, error);
    if (bytes && cli_write(output, operands[0], bytes, error))
        warn_of_errors(project, options.band);
    return CLI_FROM_ERROR;
}

const CliCommand cli_export = {
    .name = "export",
    .operands = "PROJECT --format FORMAT",
    .summary = "Write a project, or one band, as source code or data",
    .help = "docs/exporting.md says what each format holds.\n\n"
            "Examples:\n"
            "  inkbench export wave.ink.json --format c --prefix label -o label_waveforms.h\n"
            "  inkbench export wave.ink.json --format bin --temp 25 -o room.bin\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
