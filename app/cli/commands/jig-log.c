#include "app/cli/job.h"
#include "otp/jig/report/log.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    gboolean json = FALSE;
    gboolean csv = FALSE;
    const GOptionEntry entries[] = {CLI_FLAG("json", &json, "As JSON"),
                                    CLI_FLAG("csv", &csv, "As CSV"), CLI_END};
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (operands && json && csv)
        ink_fail(error, INK_ERROR_INPUT, "--json cannot go with --csv");
    if (!operands || *error || !cli_job_open(&job, operands[0], FALSE, error))
        return CLI_FROM_ERROR;
    if (!g_file_test(job.job->ledger_path, G_FILE_TEST_EXISTS))
        cli_say("note: %s does not exist yet", job.job->ledger_path);

    g_autofree char *text = ink_ledger_log(job.ledger,
                                           json  ? INK_LOG_JSON
                                           : csv ? INK_LOG_CSV
                                                 : INK_LOG_TABLE,
                                           error);
    if (text)
        fputs(text, stdout);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_log = {
    .name = "jig log",
    .operands = "JOB",
    .summary = "List the units in a job's ledger",
    .help = "Example:\n"
            "  inkbench jig log wave.job.json --csv > units.csv\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
