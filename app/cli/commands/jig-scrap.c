#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    return cli_rule(command, argc, argv, INK_EVENT_SCRAP, error);
}

const CliCommand cli_jig_scrap = {
    .name = "jig scrap",
    .operands = "JOB --serial N --reason TEXT",
    .summary = "Record that a unit is scrapped, so that the jig refuses it",
    .help = "Example:\n"
            "  inkbench jig scrap wave.job.json --serial 17 --reason \"cracked glass\"\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
