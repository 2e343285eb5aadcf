/* A ledger's units or events, for people, scripts and spreadsheets. */
#pragma once

#include "otp/jig/report/summary.h"

typedef enum { INK_LOG_TABLE, INK_LOG_JSON, INK_LOG_CSV } InkLogFormat;

/* Hands the text to `write` a piece at a time, so that a long log takes little memory. A table of
 * units ends with their summary. */
gboolean ink_log_write(InkLedger *ledger, const InkFilter *filter, InkLogFormat format,
                       void (*write)(const char *text, gpointer data), gpointer data,
                       GError **error);

InkSummary *ink_log_summary(InkLedger *ledger, const InkFilter *filter, GError **error);

/* An .xlsx workbook, whose cells have types, so that no ID is taken for a number. */
GBytes *ink_log_workbook(InkLedger *ledger, const InkFilter *filter, GError **error);

/* Writes JSON or CSV for a name that ends so, and else a workbook. It never replaces the ledger. */
gboolean ink_log_export(InkLedger *ledger, const InkFilter *filter, const char *path,
                        GPtrArray *notes, GError **error);
