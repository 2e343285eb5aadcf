#include "core/edit/convert.h"
#include "app/cli/cli.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *panel = NULL;
    g_autofree char *chip = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("panel", 0, &panel, "ID",
                 "The new panel: a built-in one, or the path of a profile"),
        CLI_TEXT("chip", 0, &chip, "CHIP", "Instead of --panel: the chip's first panel"),
        CLI_TEXT("output", 'o', &output, "PROJECT", "The project to write"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(panel ? panel : chip, "--panel", error) ||
        !cli_require(output, "-o", error))
        return CLI_FROM_ERROR;

    g_autoptr(InkProject) source = cli_load(operands[0], error);
    g_autoptr(InkProfile) profile = source ? cli_profile(chip, panel, error) : NULL;
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(InkProject) project =
        profile ? ink_convert_project(source, profile, notes, error) : NULL;
    if (project)
        cli_save_new(project, output, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_convert = {
    .name = "convert",
    .operands = "PROJECT --panel ID -o PROJECT",
    .summary = "Carry a project's waveforms to another chip or panel",
    .help = "Volts and times are kept as nearly as the new chip allows, and so is the balance.\n"
            "All that changed is listed, and every band is marked as untuned.\n\n"
            "Example:\n"
            "  inkbench convert wave.ink.json --panel gdeh0213b73 -o other.ink.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
