#include "core/check/checker.h"

static const struct {
    const char *id;
    const char *advice;
} checks[INK_N_CHECKS] = {
    [INK_CHECK_DC_BALANCE] = {"dc-balance",
                              "Add drive of the opposite sign early in the row. Charge left by "
                              "every refresh causes ghosting and in the end damages the film."},
    [INK_CHECK_WRONG_DIRECTION] = {"wrong-direction",
                                   "A positive level darkens and a negative one whitens. Look for "
                                   "swapped rows, a wrong mode, or a last push that is too short."},
    [INK_CHECK_LUT_SOURCE] = {"lut-source",
                              "Select register LUTs, or remove the register so that the mode "
                              "supplies it."},
    [INK_CHECK_MODE_MISMATCH] = {"mode-mismatch",
                                 "Change the band's mode or the register so that they agree."},
    [INK_CHECK_GROUP_AFTER_GAP] = {"group-after-gap",
                                   "Close the gap, so that nothing that should run comes after "
                                   "something with 0 passes or no frames."},
    [INK_CHECK_GROUP_NOT_RUN] = {"group-not-run",
                                 "Move the drive into a group that always runs, or clear it."},
    [INK_CHECK_OLD_PLANE_IGNORED] = {"old-plane-ignored",
                                     "Set the data polarity (DDX) to 1 and send the old picture, "
                                     "or balance each changing row by itself."},
    [INK_CHECK_LENGTH_MISMATCH] = {"length-mismatch",
                                   "Give every LUT the same number of frames. A difference is "
                                   "often a repeat that was changed in one LUT only."},
    [INK_CHECK_INVALID_LEVEL] = {"invalid-level", "Choose another level for this phase."},
    [INK_CHECK_VOLTAGE] = {"voltage",
                           "Choose voltages from the datasheet's tables, and within its rules."},
    [INK_CHECK_REGISTER_LENGTH] = {"register-length",
                                   "Make sure that the source was written for this chip, and "
                                   "remove the extra bytes."},
    [INK_CHECK_RESET_VALUE] = {"reset-value",
                               "If your firmware or the panel's memory sets other values, enter "
                               "them so that the figures are right."},
    [INK_CHECK_UNKNOWN_RATE] = {"unknown-rate",
                                "Use a known rate code, or supply this code's rate in the "
                                "project."},
    [INK_CHECK_INFERRED_RATE] = {"inferred-rate",
                                 "Compare the measured with the predicted time after an upload."},
    [INK_CHECK_EMPTY_WAVEFORM] = {"empty-waveform",
                                  "Give a group some frames, a level and at least one pass."},
    [INK_CHECK_LONG_WAVEFORM] = {"long-waveform",
                                 "Look for a repeat count that is far too high, or a table that "
                                 "is a byte out of step."},
    [INK_CHECK_BAND_GAP] = {"band-gap", "Start each band where the colder one ends."},
    [INK_CHECK_BAND_OVERLAP] = {"band-overlap", "Start each band where the colder one ends."},
    [INK_CHECK_BAND_COVERAGE] = {"band-coverage",
                                 "Widen the outermost band, leave its end open, or add a band."},
    [INK_CHECK_UNTUNED] = {"untuned",
                           "Try it on a panel at its temperature, then mark it as tuned."},
    [INK_CHECK_BLANK_ROW] = {"blank-row",
                             "Give the row its drive, or copy it from the row for the same colour. "
                             "After an import, look for a table that was missed."},
    [INK_CHECK_LOW_CONTRAST] = {"low-contrast",
                                "End the black row on a long positive push and the white row on a "
                                "long negative one. Look for a table that was given twice."},
    [INK_CHECK_HOLD_ROW_FLASHES] = {"hold-row-flashes",
                                    "Set the push to 0 V, or cut it into pushes of at most two "
                                    "frames, so that unchanged pixels stay still."},
    [INK_CHECK_NO_VCOM] = {"no-vcom",
                           "Enter the VCOM from the panel's label or datasheet, or measure it."},
    [INK_CHECK_BORDER] = {"border", "Use the border that suits the mode, or remove the register so "
                                    "that an upload supplies it."},
    [INK_CHECK_GRAY_ORDER] =
        {"gray-order", "Nothing, if your driver maps its shades to suit, as an upload does."},
    [INK_CHECK_NO_RED] = {"no-red", "If the panel has red, change the project's panel."},
};

const char *ink_check_id(InkCheck check)
{
    return checks[check].id;
}

const char *ink_check_advice(InkCheck check)
{
    return checks[check].advice;
}

const char *ink_severity_name(InkSeverity severity)
{
    static const char *const names[] = {"note", "warning", "error"};

    return names[severity];
}

static void finding_free(gpointer data)
{
    InkFinding *finding = data;

    g_free(finding->message);
    g_free(finding);
}

void ink_checker_report(InkChecker *checker, InkCheck check, InkSeverity severity, InkPlace place,
                        const char *format, ...)
{
    InkFinding *finding = g_new(InkFinding, 1);
    va_list args;

    va_start(args, format);
    *finding = (InkFinding){check, severity, checker->band, place, g_strdup_vprintf(format, args)};
    va_end(args);
    g_ptr_array_add(checker->findings, finding);
}

static void check_band(GPtrArray *findings, const InkWaveform *waveform, guint band,
                       gboolean needs_red)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkChecker checker = {findings, band, waveform, analysis, needs_red};

    ink_check_drive(&checker);
    ink_check_rows(&checker);
    ink_check_timing(&checker);
    ink_check_registers(&checker);
    analysis->chip->check(&checker);
}

static int gravest_first(gconstpointer a, gconstpointer b)
{
    const InkFinding *first = *(InkFinding *const *)a;
    const InkFinding *second = *(InkFinding *const *)b;

    return (int)second->severity - (int)first->severity;
}

static GPtrArray *check_alone(const InkWaveform *waveform, guint band, gboolean needs_red)
{
    GPtrArray *findings = g_ptr_array_new_with_free_func(finding_free);

    check_band(findings, waveform, band, needs_red);
    g_ptr_array_sort(findings, gravest_first);
    return findings;
}

GPtrArray *ink_check_waveform(const InkWaveform *waveform)
{
    return check_alone(waveform, 0, TRUE);
}

GPtrArray *ink_check_band(const InkProject *project, guint band)
{
    return check_alone(ink_project_band(project, band)->waveform, band,
                       ink_project_profile(project)->has_red);
}

GPtrArray *ink_check_project(const InkProject *project)
{
    GPtrArray *findings = g_ptr_array_new_with_free_func(finding_free);

    for (guint band = 0; band < ink_project_n_bands(project); band++) {
        check_band(findings, ink_project_band(project, band)->waveform, band,
                   ink_project_profile(project)->has_red);
        if (ink_project_band(project, band)->untuned)
            ink_checker_report(&(InkChecker){.findings = findings, .band = band}, INK_CHECK_UNTUNED,
                               INK_SEVERITY_NOTE, INK_PLACE_BAND,
                               "this band was derived from others, and has not been tuned");
    }
    for (InkMode mode = 0; mode < INK_N_MODES; mode++)
        ink_check_ranges(findings, project, mode);
    g_ptr_array_sort(findings, gravest_first);
    return findings;
}

guint ink_findings_count(const GPtrArray *findings, InkSeverity severity)
{
    guint count = 0;

    for (guint i = 0; i < findings->len; i++)
        count += ((const InkFinding *)findings->pdata[i])->severity == severity;
    return count;
}

char *ink_finding_place_text(const InkFinding *finding, const InkProject *project)
{
    const InkBand *band = ink_project_band(project, finding->band);
    g_autofree char *name = ink_text_one_line(band->name);
    GString *text = g_string_new(name);
    InkPlace place = finding->place;

    if (place.lut >= 0)
        ink_text_append_item(text, ink_waveform_layout(band->waveform)->luts[place.lut].name);
    if (place.group >= 0)
        g_string_append_printf(text, ", group %d", place.group + 1);
    if (place.phase >= 0)
        g_string_append_printf(text, ", phase %d", place.phase + 1);
    return g_string_free(text, FALSE);
}
