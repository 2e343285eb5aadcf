/* What the jig commands share: a job, its ledger, and who is at work. */
#pragma once

#include "app/cli/cli.h"
#include "otp/jig/setup.h"

typedef struct {
    InkJob *job;
    InkLedger *ledger;
    char *station;
    char *operator_name;
    char *lot;
} CliJob;

/* Reads the job alone. */
gboolean cli_job_load(CliJob *job, const char *path, GError **error);

/* Opens its ledger too, and leaves the project alone. */
gboolean cli_job_open(CliJob *job, const char *path, InkLedgerUse use, GError **error);

/* For work on panels: the project is checked too. */
gboolean cli_job_prepare(CliJob *job, const char *path, gboolean is_real, GError **error);

void cli_job_clear(CliJob *job);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliJob, cli_job_clear)

#define CLI_POST_OPTIONS(job)                                                                      \
    CLI_TEXT("station", 0, &(job).station, "NAME",                                                 \
             "For the ledger (default: this computer's name)"),                                    \
        CLI_TEXT("operator", 0, &(job).operator_name, "NAME",                                      \
                 "For the ledger (default: your login name)")

InkPost cli_job_post(const CliJob *job);

int cli_unit_status(const InkUnit *unit);

/* Runs a command that records a supervisor's word on a unit. */
int cli_rule(const CliCommand *command, int argc, char **argv, InkEvent kind, GError **error);
