/* What a check is given. For the checks in this folder, and a chip's own. */
#pragma once

#include "core/analysis/analysis.h"
#include "core/check/check.h"

struct InkChecker {
    GPtrArray *findings;
    guint band;
    const InkWaveform *waveform;
    const InkAnalysis *analysis;
    gboolean needs_red; /* FALSE only where the panel is known to have none */
};

void ink_checker_report(InkChecker *checker, InkCheck check, InkSeverity severity, InkPlace place,
                        const char *format, ...) G_GNUC_PRINTF(5, 6);

/* For a chip that finds its border register, of this value, following a changing row of diff mode.
 */
void ink_check_report_border(InkChecker *checker, guint value, guint lut);

void ink_check_drive(InkChecker *checker);
void ink_check_rows(InkChecker *checker);
void ink_check_timing(InkChecker *checker);
void ink_check_registers(InkChecker *checker);
void ink_check_ranges(GPtrArray *findings, const InkProject *project, InkMode mode);
