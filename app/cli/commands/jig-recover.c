#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_autofree char *next_text = NULL;
    g_autofree char *reason = NULL;
    gint64 next = INK_NO_SERIAL;
    const GOptionEntry entries[] = {
        CLI_TEXT("reason", 0, &reason, "TEXT", "What happened, for the record"),
        CLI_TEXT("next", 0, &next_text, "N",
                 "Go on at this serial (default: after this station's last)"),
        CLI_POST_OPTIONS(job),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (operands && cli_require(reason, "--reason", error) &&
        cli_whole_number(next_text, "--next", 0, G_MAXINT64, &next, error) &&
        cli_job_load(&job, operands[0], error) &&
        ink_jig_recover(job.job, next, reason, cli_job_post(&job), notes, error))
        puts("The job can go on");
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_recover = {
    .name = "jig recover",
    .operands = "JOB --reason TEXT",
    .summary = "Go on after a ledger was lost, or restored from an older copy",
    .help =
        "The serials whose records are gone are never issued again. If other stations used the\n"
        "ledger, give --next, above the highest that any of them had.\n"
        "\n"
        "Example:\n"
        "  inkbench jig recover wave.job.json --reason \"restored from Monday's copy\"\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
