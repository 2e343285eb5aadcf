#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    return cli_rule(command, argc, argv, INK_EVENT_OVERRULE, error);
}

const CliCommand cli_jig_overrule = {
    .name = "jig overrule",
    .operands = "JOB --serial N --reason TEXT",
    .summary = "Stop refusing panels that read as a suspect unit did",
    .help = "It passes nothing: a panel that is fed again is then judged by what it holds. For a\n"
            "unit that is not suspect, it takes back a scrapping.\n"
            "\n"
            "Example:\n"
            "  inkbench jig overrule wave.job.json --serial 17 --reason \"17 is in the bin\"\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
