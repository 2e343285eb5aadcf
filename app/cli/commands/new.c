#include "app/cli/cli.h"
#include "core/model/starter.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *panel = NULL;
    g_autofree char *chip = NULL;
    g_autofree char *mode_name = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("panel", 0, &panel, "ID", "A built-in panel, or the path of your own profile"),
        CLI_TEXT("chip", 0, &chip, "CHIP", "Instead of --panel: the chip's first panel"),
        CLI_TEXT("mode", 0, &mode_name, "MODE",
                 "bw, bwr, gray4 or diff (default: to suit the panel)"),
        CLI_TEXT("output", 'o', &output, "PROJECT", "The project to write"),
        CLI_END,
    };

    if (!cli_parse(command, argc, argv, entries, NULL, error) ||
        !cli_require(panel ? panel : chip, "--panel", error) || !cli_require(output, "-o", error))
        return CLI_FROM_ERROR;

    g_autoptr(InkProfile) profile = cli_profile(chip, panel, error);
    if (!profile)
        return CLI_FROM_ERROR;

    InkMode mode = ink_starter_mode(profile);
    if (mode_name && !ink_chip_parse_mode(profile->chip, mode_name, &mode, error))
        return CLI_FROM_ERROR;

    g_autoptr(InkProject) project = ink_starter_project(profile, mode);
    cli_save_new(project, output, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_new = {
    .name = "new",
    .operands = "--panel ID -o PROJECT",
    .summary = "Start a project from a plain, balanced waveform",
    .help = "`inkbench panels` lists the panels. The waveform is qualified on none of them.\n\n"
            "Example:\n"
            "  inkbench new --panel se0352n14 --mode diff -o wave.ink.json\n",
    .run = run,
};
