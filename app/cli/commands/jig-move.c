#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_autofree char *uri = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("ledger", 0, &uri, "URI", "The postgresql:// database, with no password"),
        CLI_POST_OPTIONS(job),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (operands && cli_require(uri, "--ledger", error) && cli_job_load(&job, operands[0], error) &&
        ink_jig_move(job.job, uri, cli_job_post(&job), notes, error))
        printf("The job's ledger is now %s\n", uri);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_move = {
    .name = "jig move",
    .operands = "JOB --ledger URI",
    .summary = "Move a job's ledger from its file to a PostgreSQL server",
    .help = "The server's ledger may have other units already, if no serial is in both. The file "
            "stays,\n"
            "and takes no more. Run this for each job that shares it.\n"
            "\n"
            "Example:\n"
            "  inkbench jig move wave.job.json --ledger postgresql://jig@db/inkbench\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
