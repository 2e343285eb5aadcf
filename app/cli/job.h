/* What the jig commands share: a job and its ledger. */
#pragma once

#include "app/cli/cli.h"
#include "otp/jig/ledger/ledger.h"

typedef struct {
    InkJob *job;
    InkLedger *ledger;
} CliJob;

/* For work, the project is checked and the ledger made. Otherwise the ledger is only read. */
gboolean cli_job_open(CliJob *job, const char *path, gboolean for_work, GError **error);
void cli_job_clear(CliJob *job);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliJob, cli_job_clear)

#define CLI_STATION_OPTION(station)                                                                \
    CLI_TEXT("station", 0, &(station), "NAME", "For the ledger (default: this computer's name)")

int cli_unit_status(const InkUnit *unit);
