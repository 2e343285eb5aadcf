#include "app/cli/measuring.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliMeasuring) job = {.run.kind = INK_RUN_SWEEP};
    const GOptionEntry entries[] = {
        CLI_TEXT("vary", 0, &job.vary, "WHAT=FROM:TO[:STEP]", "What to try, and over what range"),
        CLI_TEXT("output", 'o', &job.report, "REPORT", "Write REPORT.pdf and REPORT.csv"),
        CLI_END,
    };

    return cli_measuring_run(&job, command, argc, argv, entries, error);
}

const CliCommand cli_sweep = {
    .name = "sweep",
    .operands = "PROJECT --port PORT --vary WHAT=FROM:TO[:STEP]",
    .summary = "Try a range of one thing, with a meter or as a test strip",
    .help =
        "WHAT is phase:GROUP.PHASE (its frames), passes:GROUP, rate (hertz), or vcom or a rail "
        "(volts).\n"
        "With no meter, the variants are laid side by side on the panel. The project is not "
        "changed.\n\n"
        "Example:\n"
        "  inkbench sweep wave.ink.json --port virtual --meter virtual --vary phase:2.2=5:20:5\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
