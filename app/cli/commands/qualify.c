#include "app/cli/measuring.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliMeasuring) job = {.run.kind = INK_RUN_QUALIFY};
    const GOptionEntry entries[] = {
        CLI_TEXT("chamber", 0, &job.chamber, "CHAMBER", "manual, virtual or command:PROGRAM"),
        CLI_TEXT("at", 0, &job.at, "CELSIUS,...", "Instead of each band's edges and middle"),
        CLI_FLAG("tune", &job.run.tunes, "Tune each band first, at the coldest of these"),
        CLI_BUDGET_OPTION(job),
        CLI_TEXT("output", 'o', &job.report, "REPORT", "Write REPORT.pdf and REPORT.csv"),
        CLI_TEXT("save", 0, &job.output, "PROJECT", "Write here instead of changing the project"),
        CLI_END,
    };

    return cli_measuring_run(&job, command, argc, argv, entries, error);
}

const CliCommand cli_qualify = {
    .name = "qualify",
    .operands = "PROJECT --port PORT --meter METER -o REPORT",
    .summary = "Measure each band at its edges and middle, and write a report",
    .help =
        "The readings, and any tuned bands, are kept in the project. The status is 1 if a limit is "
        "missed.\n"
        "The chamber is a person, or on a virtual port the virtual one, unless another is "
        "named.\n\n"
        "Example:\n"
        "  inkbench qualify wave.ink.json --port virtual --meter virtual --at 20,30 -o report\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
