/* Tells what is wrong with a project. docs/checks.md has an entry for each check. */
#pragma once

#include "core/model/project.h"

/* An error is what the chip cannot run. What shipping drivers do is at most a warning. */
typedef enum { INK_SEVERITY_NOTE, INK_SEVERITY_WARNING, INK_SEVERITY_ERROR } InkSeverity;

typedef enum {
    INK_CHECK_DC_BALANCE,
    INK_CHECK_WRONG_DIRECTION,
    INK_CHECK_LUT_SOURCE,
    INK_CHECK_MODE_MISMATCH,
    INK_CHECK_GROUP_AFTER_GAP,
    INK_CHECK_GROUP_NOT_RUN,
    INK_CHECK_OLD_PLANE_IGNORED,
    INK_CHECK_LENGTH_MISMATCH,
    INK_CHECK_INVALID_LEVEL,
    INK_CHECK_VOLTAGE,
    INK_CHECK_REGISTER_LENGTH,
    INK_CHECK_RESET_VALUE,
    INK_CHECK_UNKNOWN_RATE,
    INK_CHECK_INFERRED_RATE,
    INK_CHECK_EMPTY_WAVEFORM,
    INK_CHECK_LONG_WAVEFORM,
    INK_CHECK_BAND_GAP,
    INK_CHECK_BAND_OVERLAP,
    INK_CHECK_BAND_COVERAGE,
    INK_CHECK_UNTUNED,
    INK_CHECK_BLANK_ROW,
    INK_CHECK_LOW_CONTRAST,
    INK_CHECK_HOLD_ROW_FLASHES,
    INK_CHECK_NO_VCOM,
    INK_CHECK_BORDER,
    INK_CHECK_GRAY_ORDER,
    INK_CHECK_NO_RED,
    INK_N_CHECKS,
} InkCheck;

/* Indices from 0, each -1 where the finding is not that narrow. */
typedef struct {
    int lut;
    int group;
    int phase;
} InkPlace;

#define INK_PLACE_BAND ((InkPlace){-1, -1, -1})

typedef struct {
    InkCheck check;
    InkSeverity severity;
    guint band;
    InkPlace place;
    char *message;
} InkFinding;

/* Ids are stable: scripts match on them. */
const char *ink_check_id(InkCheck check);
const char *ink_check_advice(InkCheck check);
const char *ink_severity_name(InkSeverity severity);

/* Each returns an array of InkFinding that frees its elements, the gravest first. */
GPtrArray *ink_check_project(const InkProject *project);
GPtrArray *ink_check_band(const InkProject *project, guint band); /* but for its range and mark */
GPtrArray *ink_check_waveform(const InkWaveform *waveform);

guint ink_findings_count(const GPtrArray *findings, InkSeverity severity);

/* "cold, LUTW, group 2, phase 1" */
char *ink_finding_place_text(const InkFinding *finding, const InkProject *project);
