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

/* A waveform that only says what the rows of the panel's stored one mean. */
static InkWaveform *stand_in_for_stored(const InkWaveform *band, const InkProfile *profile)
{
    const InkChip *chip = profile->chip;
    InkMode mode = profile->has_red || chip->stores_mono_as_bwr ? INK_MODE_BWR : INK_MODE_BW;

    if (!ink_chip_layout(chip, mode) ||
        (ink_waveform_mode(band) == INK_MODE_DIFF && !profile->has_red))
        mode = ink_chip_layout(chip, INK_MODE_DIFF) ? INK_MODE_DIFF : chip->layouts[0].mode;
    return ink_waveform_new(chip, mode);
}

static InkRegisters *stored_registers(InkSession *session, InkBus *bus, const InkWaveform *stand_in,
                                      double celsius, GPtrArray *notes)
{
    const InkProfile *profile = ink_session_profile(session);
    const InkChip *chip = profile->chip;
    g_autoptr(InkRegisters) usual = ink_upload_registers(stand_in, profile);
    InkRegisters *registers = profile->stored_registers
                                  ? ink_registers_copy(profile->stored_registers)
                                  : ink_registers_new();
    InkStoredRun run = {ink_waveform_mode(stand_in), celsius, ink_session_can_read(session, NULL),
                        notes};

    ink_driver_default_all(registers, usual);
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            ink_registers_remove(registers, chip->commands[i].code);
    chip->driver->use_stored(bus, registers, &run);
    return registers;
}

static void supply_vcom(InkSession *session, InkWaveform *waveform, GPtrArray *notes)
{
    const InkSetting *vcom = vcom_setting(waveform);
    int own = ink_session_own_vcom(session);

    if (own >= 0)
        ink_waveform_set_bits(waveform, vcom->bits, (guint)own);

    InkText value = ink_setting_text(vcom, ink_waveform_get_bits(waveform, vcom->bits));
    if (own >= 0)
        ink_note(notes, "the band has no VCOM, so it runs at the panel's own, %s", value.text);
    else if (ink_waveform_chip(waveform)->driver->load_own)
        ink_note(notes,
                 "warning: the band has no VCOM, and none can be read from the panel; the chip "
                 "loads the panel's own if there is one, and otherwise runs at code %s",
                 value.text);
    else
        ink_note(notes,
                 "warning: the band has no VCOM, and none can be read from the panel, so it runs "
                 "at the chip's reset value, %s; give it the VCOM on the panel's label",
                 value.text);
}

/* An upload under way. */
typedef struct {
    InkSession *session;
    InkBus *bus;
    const InkRegisters *registers;
    InkRefresh job;
    InkGrayOrder order;
} Showing;

static double show(const Showing *showing, const InkPicture *picture)
{
    InkSession *session = showing->session;
    InkRefresh job = showing->job;
    const InkDriver *driver = job.profile->chip->driver;
    g_autofree guint8 *rows =
        ink_picture_rows(picture, ink_session_shown(session), job.layout, showing->order);

    ink_session_load(session, showing->registers);
    if (!ink_bus_ok(showing->bus))
        return 0;
    job.rows = rows;

    double measured_ms = driver->refresh(showing->bus, &job);
    ink_session_set_shown(session, ink_bus_ok(showing->bus) ? picture : NULL);
    if (driver->modes_that_spoil >> job.layout->mode & 1)
        ink_session_spoil(session);
    return measured_ms;
}

static double show_pattern(const Showing *showing, const InkPattern *pattern,
                           const InkPalette *palette)
{
    const InkProfile *profile = showing->job.profile;
    g_autoptr(InkPicture) first = ink_picture_new(profile->width, profile->height);
    g_autoptr(InkPicture) other = ink_picture_copy(first);
    const InkPicture *shown = ink_session_shown(showing->session);

    pattern->draw(first, palette);
    if (!pattern->draw_other)
        return show(showing, first);

    pattern->draw_other(other, palette);
    if (shown && ink_picture_equal(shown, first))
        return show(showing, other);
    /* The old plane must be the truth, so the panel is first brought to the other picture. */
    if (showing->job.layout->mode == INK_MODE_DIFF && !(shown && ink_picture_equal(shown, other)))
        show(showing, other);
    return show(showing, first);
}

gboolean ink_upload_is_as_predicted(const InkUploadReport *report)
{
    return !(fabs(report->measured_ms - report->predicted_ms) >
             MAX(TOLERANCE * report->predicted_ms, TOLERANCE_MS));
}

static void comment_on_time(const InkUploadReport *report, gboolean stored, GPtrArray *notes)
{
    if (stored && report->measured_ms < INK_SHORTEST_STORED_MS)
        ink_note(notes, "the refresh was very short; the panel may hold no waveform for this mode "
                        "and temperature");
    else if (!ink_upload_is_as_predicted(report))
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

    g_autoptr(InkWaveform) on_panel = ink_waveform_copy(waveform);
    ink_waveform_move_to_panel(on_panel, profile->height);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(on_panel);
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

    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
    InkBus *bus = ink_session_begin(session, options->stored ? INK_NEEDS_RESET : INK_NEEDS_KNOWN,
                                    cancellable);
    ink_session_can_read(session, notes);
    if (!options->stored && !ink_waveform_has_bits(sent, vcom_setting(sent)->bits))
        supply_vcom(session, sent, found);

    g_autoptr(InkRegisters) registers =
        options->stored ? stored_registers(session, bus, sent, options->stored_celsius, found)
                        : ink_upload_registers(sent, profile);
    Showing showing = {session, bus, registers, job,
                       options->stored ? (InkGrayOrder){0} : ink_estimate_gray_order(analysis)};
    if (showing.order.swaps_ends || showing.order.swaps_grays)
        ink_note(found, "this table's rows are not in the order of their labels, so the picture's "
                        "shades go to the rows that make them");
    if (options->picture)
        report->measured_ms = show(&showing, options->picture);
    else
        report->measured_ms = show_pattern(
            &showing, options->pattern ? options->pattern : ink_pattern_for_mode(analysis->mode),
            &palette);
    /* A stored waveform overwrites registers behind our back, and so may a band with errors. */
    if (options->stored || options->force)
        ink_session_spoil(session);
    if (!ink_session_end(session, error))
        return FALSE;
    for (guint i = 0; i < found->len; i++)
        ink_note(notes, "%s", (const char *)found->pdata[i]);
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
