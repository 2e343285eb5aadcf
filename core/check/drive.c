/* Checks of what the rows do to the film: levels and balance. */
#include <math.h>

#include "core/check/checker.h"

static void check_levels(InkChecker *checker, guint index)
{
    const InkLutFigures *lut = &checker->analysis->luts[index];
    gboolean reported[INK_MAX_LEVELS] = {FALSE};

    for (guint group = 0; group < lut->spec->n_groups; group++) {
        for (guint phase = 0; phase < checker->analysis->chip->n_phases; phase++) {
            guint code = lut->groups[group].group.value[INK_FIELD_LEVEL][phase];
            const InkLevel *level = &lut->spec->levels[code];
            InkPlace place = {(int)index, (int)group, (int)phase};
            if (lut->groups[group].phase_frames[phase] == 0)
                continue;
            if (level->kind == INK_LEVEL_FORBIDDEN)
                ink_checker_report(checker, INK_CHECK_INVALID_LEVEL, INK_SEVERITY_ERROR, place,
                                   "level %u is not allowed in %s", code, lut->spec->name);
            else if (level->kind == INK_LEVEL_EXTERNAL && !reported[code])
                ink_checker_report(checker, INK_CHECK_INVALID_LEVEL, INK_SEVERITY_WARNING, place,
                                   "%s uses %s, an external rail that most boards do not supply; "
                                   "its drive is not counted, so the balance is unknown",
                                   lut->spec->name, level->name);
            reported[code] = TRUE;
        }
    }
}

static void check_balance(InkChecker *checker, guint index)
{
    const InkAnalysis *analysis = checker->analysis;
    const InkLutFigures *lut = &analysis->luts[index];
    int partner = ink_analysis_partner(analysis, index);
    double imbalance = ink_analysis_imbalance(analysis, index);
    double by_frames = lut->net_volt_frames;

    if (fabs(imbalance) <= INK_BALANCE_LIMIT_VOLT_FRAMES || (partner >= 0 && partner < (int)index))
        return;

    g_autoptr(GString) text = g_string_new(NULL);
    if (partner >= 0) {
        by_frames += analysis->luts[partner].net_volt_frames;
        g_string_printf(text, "%s and %s do not cancel: together they leave", lut->spec->name,
                        analysis->luts[partner].spec->name);
    } else {
        g_string_printf(text, "%s (%s) leaves", lut->spec->name,
                        ink_lut_purpose(lut->spec, analysis->mode).text);
    }
    g_string_append_printf(text, " %s%s volt-frames%s", imbalance > 0 ? "+" : "",
                           ink_text_number(imbalance, 1).text,
                           fabs(imbalance - by_frames) > 0.05 ? " when weighed by time" : "");
    if (!isnan(analysis->duration_ms))
        g_string_append_printf(text, ", or %s volt-seconds in 1000 refreshes",
                               ink_text_number(ink_analysis_drift_volt_s(analysis, index), 0).text);
    ink_checker_report(checker, INK_CHECK_DC_BALANCE, INK_SEVERITY_WARNING,
                       (InkPlace){(int)index, -1, -1}, "%s; balanced is within %.0f volt-frames",
                       text->str, INK_BALANCE_LIMIT_VOLT_FRAMES);
}

void ink_check_report_border(InkChecker *checker, guint value, guint lut)
{
    const InkAnalysis *analysis = checker->analysis;
    const InkLutFigures *row = &analysis->luts[lut];

    if (fabs(row->net_volt_frames) > INK_BALANCE_LIMIT_VOLT_FRAMES)
        ink_checker_report(checker, INK_CHECK_BORDER, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "%02Xh = %02Xh drives the border with %s (%s) at every refresh, and "
                           "nothing cancels its %s volt-frames; %02Xh suits this mode",
                           analysis->chip->border_command, value, row->spec->name,
                           ink_lut_purpose(row->spec, analysis->mode).text,
                           ink_text_number(row->net_volt_frames, 1).text,
                           ink_waveform_layout(checker->waveform)->border);
}

void ink_check_drive(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;

    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutFigures *lut = &analysis->luts[index];
        check_levels(checker, index);
        if (lut->spec->role == INK_ROLE_PIXEL && lut->used && analysis->frames > 0)
            check_balance(checker, index);
    }
}
