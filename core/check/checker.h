/* What a check is given. For the checks in this folder, and a chip's own. */
#pragma once

#include "core/analysis/analysis.h"
#include "core/check/check.h"

struct InkChecker {
    GPtrArray *findings;
    guint band;
    const InkWaveform *waveform;
    const InkAnalysis *analysis;
};

void ink_checker_report(InkChecker *checker, InkCheck check, InkSeverity severity, InkPlace place,
                        const char *format, ...) G_GNUC_PRINTF(5, 6);

void ink_check_drive(InkChecker *checker);
void ink_check_timing(InkChecker *checker);
void ink_check_registers(InkChecker *checker);
void ink_check_ranges(GPtrArray *findings, const InkProject *project, InkMode mode);
