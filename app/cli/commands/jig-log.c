#include "app/cli/job.h"
#include "app/cli/listing.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_auto(CliListing) listing = {0};
    InkFilter *filter = &listing.filter;
    const GOptionEntry entries[] = {
        CLI_LISTING_OPTIONS(listing),
        CLI_TEXT("serial", 0, &filter->serial, "N[-N]", "This serial, or this range"),
        CLI_TEXT("lot", 0, &filter->lot, "NAME", "This lot"),
        CLI_TEXT("station", 0, &filter->station, "NAME", "This station"),
        CLI_TEXT("operator", 0, &filter->operator_name, "NAME", "This operator"),
        CLI_TEXT("barcode", 0, &filter->barcode, "TEXT", "This barcode"),
        CLI_FLAG("events", &filter->events, "All that happened, instead of each unit's last state"),
        CLI_FLAG("summary", &listing.summary, "Only the yield, the failures and VCOM's spread"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_listing_check(&listing, error) ||
        !cli_job_open(&job, operands[0], INK_LEDGER_READ, error))
        return CLI_FROM_ERROR;

    const char *place = job.job->ledger_path;
    if (!job.job->ledger_id && !ink_job_place_is_server(place) &&
        !g_file_test(place, G_FILE_TEST_EXISTS))
        cli_say("note: %s does not exist yet", place);
    cli_list(job.ledger, &listing, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_log = {
    .name = "jig log",
    .operands = "JOB",
    .summary = "List the units in a job's ledger, with their yield",
    .help = "Examples:\n"
            "  inkbench jig log wave.job.json --lot L7 --summary\n"
            "  inkbench jig log wave.job.json --serial 17 --events\n"
            "  inkbench jig log wave.job.json --since 2027-01-31 -o units.xlsx\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
