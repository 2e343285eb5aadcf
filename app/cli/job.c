#include "app/cli/job.h"

gboolean cli_job_open(CliJob *job, const char *path, gboolean for_work, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    job->job = ink_job_load(path, notes, error);
    if (job->job && (!for_work || ink_job_prepare(job->job, notes, error)))
        job->ledger = ink_ledger_open(job->job->ledger_path, for_work, error);
    return job->ledger != NULL;
}

void cli_job_clear(CliJob *job)
{
    ink_ledger_close(job->ledger);
    ink_job_free(job->job);
}

int cli_unit_status(const InkUnit *unit)
{
    if (unit->passed)
        return CLI_DONE;
    if (unit->is_fault)
        return CLI_FAULT;
    return unit->outcome == INK_OUTCOME_REFUSED ? CLI_REFUSED : CLI_BURN_FAILED;
}
