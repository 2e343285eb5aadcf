/* What the commands that list a ledger share: the filter, and the forms. */
#pragma once

#include "app/cli/cli.h"
#include "otp/jig/report/log.h"

typedef struct {
    InkFilter filter; /* whose texts are its own */
    gboolean json;
    gboolean csv;
    gboolean summary;
    char *output;
} CliListing;

void cli_listing_clear(CliListing *listing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliListing, cli_listing_clear)

#define CLI_LISTING_OPTIONS(listing)                                                               \
    CLI_FLAG("json", &(listing).json, "As JSON"), CLI_FLAG("csv", &(listing).csv, "As CSV"),       \
        CLI_TEXT("output", 'o', &(listing).output, "FILE",                                         \
                 "Write a .xlsx workbook, in which IDs stay text; or .csv or .json"),              \
        CLI_TEXT("since", 0, &(listing).filter.since, "TIME",                                      \
                 "From this day or time, in UTC unless it says otherwise"),                        \
        CLI_TEXT("until", 0, &(listing).filter.until, "TIME",                                      \
                 "Up to the end of this day or time"),                                             \
        CLI_TEXT("result", 0, &(listing).filter.result, "RESULT", "pass, fail or unknown"),        \
        CLI_TEXT("search", 0, &(listing).filter.search, "TEXT",                                    \
                 "With this in a serial, ID, barcode, lot, name or reason")

/* Refuses forms that do not go together. */
gboolean cli_listing_check(const CliListing *listing, GError **error);

gboolean cli_list(InkLedger *ledger, const CliListing *listing, GError **error);
