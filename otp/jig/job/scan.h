/* What an operator types or scans from a panel. */
#pragma once

#include "otp/jig/job/job.h"

/* A label's VCOM that has a minus sign or says what it is, as the panel's size does not. */
#define INK_LABEL_PATTERN "(?i)(?:vcom *[=:]? *-?|-)([0-9][.,][0-9]+) *v?"

/* A regular expression that must match the whole of a scan. */
GRegex *ink_scan_pattern(const char *text, GError **error);

/* Reads a VCOM as a label has it: "-1.52", "1,52 V" or "VCOM=-1.52V"; or from the first group of
 * the job's pattern. It must be within the limits. */
gboolean ink_scan_label(const InkJob *job, const char *text, double *volts, GError **error);

gboolean ink_scan_barcode(const InkJob *job, const char *text, GError **error);
