#include "app/cli/listing.h"

void cli_listing_clear(CliListing *listing)
{
    const InkFilter *filter = &listing->filter;
    const char *texts[] = {filter->since,   filter->until,  filter->serial,
                           filter->result,  filter->lot,    filter->station,
                           filter->barcode, filter->search, filter->operator_name};

    for (guint i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free((char *)texts[i]);
    g_free(listing->output);
}

gboolean cli_listing_check(const CliListing *listing, GError **error)
{
    if (listing->json && listing->csv)
        return ink_fail(error, INK_ERROR_INPUT, "--json cannot go with --csv");
    if (listing->output && (listing->json || listing->csv))
        return ink_fail(error, INK_ERROR_INPUT,
                        "-o takes the form from the file's name, so leave out --json and --csv");
    if (listing->summary && (listing->csv || listing->output || listing->filter.events))
        return ink_fail(error, INK_ERROR_INPUT, "--summary cannot go with --csv, -o or --events");
    return TRUE;
}

static void print(const char *text, gpointer unused G_GNUC_UNUSED)
{
    fputs(text, stdout);
}

gboolean cli_list(InkLedger *ledger, const CliListing *listing, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    InkLogFormat plain = listing->csv ? INK_LOG_CSV : INK_LOG_TABLE;

    if (listing->output)
        return ink_log_export(ledger, &listing->filter, listing->output, notes, error);
    if (!listing->summary)
        return ink_log_write(ledger, &listing->filter, listing->json ? INK_LOG_JSON : plain, print,
                             NULL, error);

    g_autoptr(InkSummary) summary = ink_log_summary(ledger, &listing->filter, error);
    if (!summary)
        return FALSE;

    g_autoptr(json_object) root = ink_summary_json(summary);
    g_autofree char *text = listing->json ? ink_json_to_text(root) : ink_summary_text(summary);
    fputs(text, stdout);
    return TRUE;
}
