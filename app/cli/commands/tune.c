#include "app/cli/measuring.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliMeasuring) job = {.run.kind = INK_RUN_TUNE};
    const GOptionEntry entries[] = {
        CLI_BUDGET_OPTION(job),
        CLI_TEXT("output", 'o', &job.output, "PROJECT", "The tuned project"),
        CLI_END,
    };

    return cli_measuring_run(&job, command, argc, argv, entries, error);
}

const CliCommand cli_tune = {
    .name = "tune",
    .operands = "PROJECT --port PORT --meter METER -o PROJECT",
    .summary = "Find the shortest balanced waveform that meets the limits",
    .help = "Only the timing changes, never a rail. If the limits cannot be met, the status is 1 "
            "and nothing\n"
            "is written. After a stop or a crash, the same command resumes.\n\n"
            "Example:\n"
            "  inkbench tune wave.ink.json --port virtual --meter virtual -o tuned.ink.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
