#include "app/cli/listing.h"
#include "otp/jig/recorded.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliListing) listing = {.filter.events = TRUE};
    const GOptionEntry entries[] = {CLI_LISTING_OPTIONS(listing), CLI_END};
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkLedger) ledger =
        operands && cli_listing_check(&listing, error) ? ink_bench_ledger(error) : NULL;

    if (ledger)
        cli_list(ledger, &listing, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_otp_log = {
    .name = "otp log",
    .operands = "",
    .summary = "List the burns that you have made outside any job",
    .help = "Example:\n"
            "  inkbench otp log --since 2027-01-31 --result fail\n",
    .run = run,
};
