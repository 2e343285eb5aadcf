#include "app/cli/measuring.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliMeasuring) job = {.run.kind = INK_RUN_MEASURE};
    const GOptionEntry entries[] = {
        CLI_FLAG("fit", &job.run.fits, "Fit the ink estimate to the readings"),
        CLI_IN_PLACE_OPTION(job.output),
        CLI_END,
    };

    return cli_measuring_run(&job, command, argc, argv, entries, error);
}

const CliCommand cli_measure = {
    .name = "measure",
    .operands = "PROJECT --port PORT --meter METER",
    .summary = "Measure each colour from each earlier colour, against the limits",
    .help =
        "The readings are kept with the band. The status is 1 if a limit is missed. Without "
        "--band, the\n"
        "panel's temperature picks the band. The virtual ink is made up.\n\n"
        "Example:\n"
        "  inkbench measure wave.ink.json --port virtual --meter virtual -o measured.ink.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
