#include "app/cli/job.h"

gboolean cli_job_load(CliJob *job, const char *path, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    job->job = ink_job_load(path, notes, error);
    return job->job != NULL;
}

gboolean cli_job_open(CliJob *job, const char *path, InkLedgerUse use, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (cli_job_load(job, path, error))
        job->ledger =
            ink_ledger_open(job->job->ledger_path, job->job->ledger_id, use, notes, error);
    return job->ledger != NULL;
}

gboolean cli_job_prepare(CliJob *job, const char *path, gboolean is_real, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (cli_job_load(job, path, error) && ink_job_prepare(job->job, notes, error))
        job->ledger = ink_jig_open_ledger(job->job, is_real, notes, error);
    return job->ledger != NULL;
}

void cli_job_clear(CliJob *job)
{
    ink_ledger_close(job->ledger);
    ink_job_free(job->job);
    g_free(job->station);
    g_free(job->operator_name);
    g_free(job->lot);
}

InkPost cli_job_post(const CliJob *job)
{
    return (InkPost){.station = job->station, .operator_name = job->operator_name, .lot = job->lot};
}

int cli_unit_status(const InkUnit *unit)
{
    if (unit->passed)
        return CLI_DONE;
    if (unit->is_fault)
        return CLI_FAULT;
    return unit->outcome == INK_OUTCOME_REFUSED ? CLI_REFUSED : CLI_BURN_FAILED;
}

int cli_rule(const CliCommand *command, int argc, char **argv, InkEvent kind, GError **error)
{
    g_auto(CliJob) job = {0};
    g_autofree char *serial_text = NULL;
    g_autofree char *reason = NULL;
    gint64 serial = 0;
    const GOptionEntry entries[] = {
        CLI_TEXT("serial", 0, &serial_text, "N", "The unit"),
        CLI_TEXT("reason", 0, &reason, "TEXT", "Why, for the record"),
        CLI_POST_OPTIONS(job),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(CliNotes) notes = cli_notes_new();

    if (operands && cli_require(serial_text, "--serial", error) &&
        cli_require(reason, "--reason", error) &&
        cli_whole_number(serial_text, "--serial", 0, G_MAXINT64, &serial, error) &&
        cli_job_open(&job, operands[0], INK_LEDGER_WORK, error) &&
        ink_ledger_rule(job.ledger, kind, job.job, cli_job_post(&job), serial, reason, notes,
                        error))
        printf("Recorded for serial %" G_GINT64_FORMAT "\n", serial);
    return CLI_FROM_ERROR;
}
