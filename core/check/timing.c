/* Checks of when things run: gaps, lengths and frame rates. */
#include "core/check/checker.h"

/* The slowest factory waveform that we know of takes 95 s, and the longest has 3900 frames. */
#define LONG_MS 120000.0
#define LONG_FRAMES_AT_UNKNOWN_RATE 12000

static gboolean has_frames(const InkGroup *group, guint pair)
{
    const guint16 *frames = group->value[INK_FIELD_FRAMES] + (gsize)pair * 2;

    return frames[0] + frames[1] > 0 && group->value[INK_FIELD_PAIR_PASSES][pair] > 0;
}

static gboolean is_gap(const InkGroup *group)
{
    guint frames = 0;

    for (guint phase = 0; phase < INK_MAX_PHASES; phase++)
        frames += group->value[INK_FIELD_FRAMES][phase];
    return frames == 0 || group->value[INK_FIELD_PASSES][0] == 0;
}

static void check_gaps(InkChecker *checker, guint index)
{
    const InkLutFigures *lut = &checker->analysis->luts[index];
    int gap = -1;

    for (guint g = 0; g < lut->spec->n_run_groups; g++) {
        const InkGroup *group = &lut->groups[g].group;
        InkPlace place = {(int)index, (int)g, -1};
        if (is_gap(group) && gap < 0)
            gap = (int)g;
        if (gap >= 0 && checker->analysis->chip->gap_ends_lut && !is_gap(group)) {
            ink_checker_report(checker, INK_CHECK_GROUP_AFTER_GAP, INK_SEVERITY_WARNING, place,
                               "group %u has frames, but the LUT ends at group %d, which does not "
                               "run; the figures leave it out",
                               g + 1, gap + 1);
            return;
        }
        if (lut->groups[g].frames == 0)
            continue;
        if (gap >= 0) {
            ink_checker_report(
                checker, INK_CHECK_GROUP_AFTER_GAP, INK_SEVERITY_WARNING, place,
                "group %u follows group %d, which has %s and may end the LUT; "
                "the figures assume that it runs",
                g + 1, gap + 1,
                lut->groups[gap].group.value[INK_FIELD_PASSES][0] == 0 ? "0 passes" : "no frames");
            return;
        }
        if (group->value[INK_FIELD_PAIR_PASSES][0] == 0)
            ink_checker_report(checker, INK_CHECK_GROUP_AFTER_GAP, INK_SEVERITY_WARNING, place,
                               "the first pair of phases has 0 passes, and whether the second then "
                               "runs is unknown; the figures assume that it does");
    }
}

static void check_unreachable(InkChecker *checker, guint index)
{
    const InkLutFigures *lut = &checker->analysis->luts[index];

    for (guint g = lut->spec->n_run_groups; g < lut->spec->n_groups; g++) {
        const InkGroup *group = &lut->groups[g].group;
        gboolean live = FALSE;
        for (guint pair = 0; pair < checker->analysis->chip->n_phases / 2; pair++)
            live |= has_frames(group, pair) && group->value[INK_FIELD_PASSES][0] > 0;
        if (live)
            ink_checker_report(checker, INK_CHECK_GROUP_NOT_RUN, INK_SEVERITY_WARNING,
                               (InkPlace){(int)index, (int)g, -1},
                               "group %u has frames, but %s mode runs only %u groups", g + 1,
                               ink_mode_name(checker->analysis->mode), lut->spec->n_run_groups);
    }
}

static void check_length(InkChecker *checker, guint index)
{
    const InkAnalysis *analysis = checker->analysis;
    const InkLutFigures *lut = &analysis->luts[index];

    if (lut->frames == 0 || lut->frames == analysis->frames)
        return;
    /* Factory gate LUTs often stop early, which is harmless: scanning then goes on normally. */
    if (lut->spec->role == INK_ROLE_GATES && lut->frames < analysis->frames)
        return;
    ink_checker_report(
        checker, INK_CHECK_LENGTH_MISMATCH, INK_SEVERITY_WARNING, (InkPlace){(int)index, -1, -1},
        "%s lasts %" G_GUINT64_FORMAT " frames, but the waveform lasts %" G_GUINT64_FORMAT,
        lut->spec->name, lut->frames, analysis->frames);
}

static void check_rates(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    gboolean per_group = ink_chip_field_count(analysis->chip, 0, INK_FIELD_RATE) > 0;
    gboolean seen[INK_MAX_RATE_CODES] = {FALSE};

    for (guint index = 0; index < analysis->n_luts; index++) {
        for (guint g = 0; g < analysis->luts[index].spec->n_groups; g++) {
            const InkGroupFigures *group = &analysis->luts[index].groups[g];
            InkPlace place = {-1, per_group ? (int)g : -1, -1};
            if (group->frames == 0 || seen[group->rate_code])
                continue;
            seen[group->rate_code] = TRUE;
            if (group->rate.certainty == INK_UNKNOWN)
                ink_checker_report(checker, INK_CHECK_UNKNOWN_RATE, INK_SEVERITY_WARNING, place,
                                   "the frame rate of code %u is unknown, and so is the duration",
                                   group->rate_code);
            else if (group->rate.certainty == INK_INFERRED)
                ink_checker_report(checker, INK_CHECK_INFERRED_RATE, INK_SEVERITY_NOTE, place,
                                   "rate code %u is taken as %s Hz, which is inferred rather than "
                                   "documented",
                                   group->rate_code, ink_text_number(group->rate.hz, 1).text);
        }
    }
}

static gboolean drives_anything(const InkAnalysis *analysis)
{
    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutFigures *lut = &analysis->luts[index];
        for (guint g = 0; lut->spec->role != INK_ROLE_GATES && g < lut->spec->n_groups; g++)
            for (guint phase = 0; phase < analysis->chip->n_phases; phase++)
                if (lut->groups[g].phase_frames[phase] > 0 &&
                    lut->level_volts[lut->groups[g].group.value[INK_FIELD_LEVEL][phase]] != 0)
                    return TRUE;
    }
    return FALSE;
}

static void check_extent(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;

    if (analysis->frames == 0)
        ink_checker_report(checker, INK_CHECK_EMPTY_WAVEFORM, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "no group runs, so the waveform has no frames");
    else if (!drives_anything(analysis))
        ink_checker_report(checker, INK_CHECK_EMPTY_WAVEFORM, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "every phase is at 0 V, so no pixel would change");

    if (isnan(analysis->duration_ms) ? analysis->frames > LONG_FRAMES_AT_UNKNOWN_RATE
                                     : analysis->duration_ms > LONG_MS)
        ink_checker_report(checker, INK_CHECK_LONG_WAVEFORM, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "the waveform has %" G_GUINT64_FORMAT
                           " frames (duration %s), far more than a factory waveform",
                           analysis->frames, ink_text_duration(analysis->duration_ms).text);
}

void ink_check_timing(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;

    for (guint index = 0; index < analysis->n_luts; index++) {
        if (analysis->luts[index].spec->role == INK_ROLE_IDLE)
            continue;
        if (analysis->chip->gap_may_end_lut)
            check_gaps(checker, index);
        check_unreachable(checker, index);
        check_length(checker, index);
    }
    check_rates(checker);
    check_extent(checker);
}
