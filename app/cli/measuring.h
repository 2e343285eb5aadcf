/* What measure, sweep, tune and qualify share. */
#pragma once

#include "app/cli/connection.h"
#include "core/measure/run.h"

typedef struct {
    InkRun run;
    CliConnection connection;
    char *band;
    char *meter;
    char *white;
    char *black;
    char **limits;
    char *timeout;
    char *budget;
    char *vary;
    char *chamber;
    char *at;
    char *temp;
    char *output; /* for the project; NULL for where it came from */
    char *report;
    gboolean json;
    gboolean dry_run;
    guint refreshes;
    guint planned;
} CliMeasuring;

void cli_measuring_clear(CliMeasuring *job);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliMeasuring, cli_measuring_clear)

#define CLI_BUDGET_OPTION(job)                                                                     \
    CLI_TEXT("budget", 0, &(job).budget, "REFRESHES",                                              \
             "The most that a tuning may take (default: 200)")

/* Parses the shared options with the command's own, and does the run. */
int cli_measuring_run(CliMeasuring *job, const CliCommand *command, int argc, char **argv,
                      const GOptionEntry *entries, GError **error);
