#include "core/panel/upload.h"

#include "core/base/error.h"
#include "core/check/check.h"
#include "core/model/setting.h"

/* Measured and predicted times may differ by this much before the user hears of it. */
#define TOLERANCE 0.2
#define TOLERANCE_MS 250.0

static const InkSetting *vcom_setting(const InkWaveform *waveform)
{
    return ink_chip_setting(ink_waveform_chip(waveform), INK_SETTING_VCOM);
}

static const InkFinding *first_error(const GPtrArray *findings)
{
    return ink_findings_count(findings, INK_SEVERITY_ERROR) > 0 ? findings->pdata[0] : NULL;
}

gboolean ink_upload_admits(const InkWaveform *waveform, const InkUploadOptions *options,
                           GError **error)
{
    guint code = 0;

    if (!isnan(options->vcom_volts) &&
        !ink_setting_code(vcom_setting(waveform), options->vcom_volts, &code, error))
        return FALSE;
    if (options->stored)
        return TRUE;

    g_autoptr(GPtrArray) findings = ink_check_waveform(waveform);
    const InkFinding *finding = first_error(findings);
    if (finding && !options->force)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the band has an error, so nothing was sent: %s [%s]", finding->message,
                        ink_check_id(finding->check));

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    if (analysis->timeout_ms > INK_LONGEST_WAIT_MS)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the band has %" G_GUINT64_FORMAT " frames, and an upload waits for an "
                        "hour at most, so nothing was sent",
                        analysis->frames);
    return TRUE;
}

InkRegisters *ink_upload_registers(const InkWaveform *waveform, const InkProfile *profile)
{
    const InkChip *chip = profile->chip;
    const InkLayout *layout = ink_waveform_layout(waveform);
    InkRegisters *registers = ink_waveform_encode(waveform);

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_GEOMETRY)
            ink_registers_remove(registers, chip->commands[i].code);
    ink_driver_default(registers, layout->mode_command, (const guint8 *)layout->mode_bytes,
                       ink_chip_command(chip, layout->mode_command)->length);
    if (profile->booster)
        ink_driver_default(registers, chip->driver->booster_command, profile->booster->data,
                           profile->booster->len);
    chip->driver->set_up(registers, profile, layout);
    return registers;
}

/* A waveform that only says what the rows of the panel's stored one mean, and carries VCOM. */
static InkWaveform *stand_in_for_stored(const InkWaveform *band, const InkProfile *profile)
{
    const InkChip *chip = profile->chip;
    InkMode mode = profile->has_red ? INK_MODE_BWR : INK_MODE_BW;
    InkBits vcom = vcom_setting(band)->bits;

    if (!ink_chip_layout(chip, mode) ||
        (ink_waveform_mode(band) == INK_MODE_DIFF && !profile->has_red))
        mode = ink_chip_layout(chip, INK_MODE_DIFF) ? INK_MODE_DIFF : chip->layouts[0].mode;

    InkWaveform *waveform = ink_waveform_new(chip, mode);
    if (ink_waveform_has_bits(band, vcom))
        ink_waveform_set_bits(waveform, vcom, ink_waveform_get_bits(band, vcom));
    return waveform;
}

static gboolean switch_to_stored(InkRegisters *registers, const InkChip *chip, double celsius,
                                 GError **error)
{
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            ink_registers_remove(registers, chip->commands[i].code);
    return chip->driver->use_stored(registers, celsius, error);
}

static double show(InkSession *session, InkBus *bus, InkRefresh job, const InkPicture *picture)
{
    g_autofree guint8 *rows = ink_picture_rows(picture, ink_session_shown(session), job.layout);

    if (!ink_bus_ok(bus))
        return 0;
    job.rows = rows;

    double measured_ms = job.profile->chip->driver->refresh(bus, &job);
    ink_session_set_shown(session, ink_bus_ok(bus) ? picture : NULL);
    return measured_ms;
}

static double show_pattern(InkSession *session, InkBus *bus, InkRefresh job,
                           const InkPattern *pattern, const InkPalette *palette)
{
    g_autoptr(InkPicture) first = ink_picture_new(job.profile->width, job.profile->height);
    g_autoptr(InkPicture) other = ink_picture_copy(first);
    const InkPicture *shown = ink_session_shown(session);

    pattern->draw(first, palette);
    if (!pattern->draw_other)
        return show(session, bus, job, first);

    pattern->draw_other(other, palette);
    if (shown && ink_picture_equal(shown, first))
        return show(session, bus, job, other);
    /* The old plane must be the truth, so the panel is first brought to the other picture. */
    if (job.layout->mode == INK_MODE_DIFF && !(shown && ink_picture_equal(shown, other)))
        show(session, bus, job, other);
    return show(session, bus, job, first);
}

static void comment_on_time(const InkUploadReport *report, gboolean stored, GPtrArray *notes)
{
    if (stored && report->measured_ms < INK_SHORTEST_STORED_MS)
        ink_note(notes, "the refresh was very short; the panel may hold no waveform for this mode "
                        "and temperature");
    else if (fabs(report->measured_ms - report->predicted_ms) >
             MAX(TOLERANCE * report->predicted_ms, TOLERANCE_MS))
        ink_note(notes, "the measured time is far from the predicted one, so the chip may have run "
                        "another waveform, or this one at another frame rate");
}

gboolean ink_upload(InkSession *session, const InkWaveform *waveform,
                    const InkUploadOptions *options, InkUploadReport *report, GPtrArray *notes,
                    GCancellable *cancellable, GError **error)
{
    const InkProfile *profile = ink_session_profile(session);

    g_return_val_if_fail(ink_waveform_chip(waveform) == profile->chip, FALSE);
    g_return_val_if_fail(!options->picture || (options->picture->width == profile->width &&
                                               options->picture->height == profile->height),
                         FALSE);
    if (!ink_upload_admits(waveform, options, error))
        return FALSE;

    g_autoptr(InkWaveform) sent =
        options->stored ? stand_in_for_stored(waveform, profile) : ink_waveform_copy(waveform);
    if (!isnan(options->vcom_volts))
        ink_waveform_set_setting(sent, INK_SETTING_VCOM, options->vcom_volts, NULL);

    g_autoptr(InkRegisters) registers = ink_upload_registers(sent, profile);
    if (options->stored &&
        !switch_to_stored(registers, profile->chip, options->stored_celsius, error))
        return FALSE;

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkPalette palette = ink_palette_of(analysis);
    InkRefresh job = {profile, ink_waveform_layout(sent), NULL, analysis->busy_ms,
                      analysis->timeout_ms};
    if (options->stored) {
        job.expected_ms = NAN;
        job.limit_ms = INK_UNPREDICTED_TIMEOUT_MS;
    }
    if (job.layout->mode == INK_MODE_DIFF && !ink_session_shown(session))
        ink_note(notes, "what the panel shows is not known, so the old picture is taken as white");
    *report = (InkUploadReport){job.expected_ms, 0, job.limit_ms};

    /* A stored waveform overwrites registers behind our back, and so may a band with errors. */
    gboolean spoils = options->stored || options->force;
    InkBus *bus = ink_session_begin(session, INK_NEEDS_KNOWN, cancellable);
    ink_session_load(session, registers);
    if (options->picture)
        report->measured_ms = show(session, bus, job, options->picture);
    else
        report->measured_ms = show_pattern(
            session, bus, job,
            options->pattern ? options->pattern : ink_pattern_for_mode(analysis->mode), &palette);
    if (spoils)
        ink_session_spoil(session);
    if (!ink_session_end(session, error))
        return FALSE;
    comment_on_time(report, options->stored, notes);
    return TRUE;
}

char *ink_upload_report_text(const InkUploadReport *report)
{
    InkText measured = ink_text_duration(report->measured_ms);

    if (isnan(report->predicted_ms))
        return g_strdup_printf("BUSY measured %s; not predicted, so the limit was %s",
                               measured.text, ink_text_duration(report->limit_ms).text);
    return g_strdup_printf("BUSY measured %s, predicted %s", measured.text,
                           ink_text_duration(report->predicted_ms).text);
}
