#include "core/panel/capture.h"

#include "core/base/error.h"
#include "core/model/starter.h"
#include "core/panel/probe.h"
#include "core/panel/upload.h"

#define FINEST_STEP_CELSIUS 0.0625
#define TIMED_FRAMES 50
#define LONG_PASSES 5

InkSweep ink_capture_default_sweep(const InkProfile *profile)
{
    return (InkSweep){ink_starter_mode(profile), profile->min_celsius, profile->max_celsius, 1};
}

/* NULL where the panel has none for this temperature. */
static InkWaveform *read_stored(InkBus *bus, const InkChip *chip, InkMode mode, double celsius)
{
    g_autoptr(InkWaveform) waveform = chip->driver->read_stored(bus, mode, celsius);

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT &&
            ink_registers_get(ink_waveform_registers(waveform), chip->commands[i].code))
            return g_steal_pointer(&waveform);
    return NULL;
}

/* A band owns its upper limit, so each reading stands for the step that ends at it. */
static gboolean add_reading(InkProject *project, const InkWaveform *waveform, InkRange step)
{
    guint count = ink_project_n_bands(project);
    const InkBand *last = count > 0 ? ink_project_band(project, count - 1) : NULL;
    g_autofree char *name = g_strdup_printf("factory %u", count + 1);

    if (last && last->range.to_celsius == step.from_celsius &&
        ink_waveform_equal(last->waveform, waveform))
        return ink_project_set_band_range(
            project, count - 1, (InkRange){last->range.from_celsius, step.to_celsius}, NULL);
    return ink_project_add_band(project, name, step, waveform, NULL);
}

static gboolean check_sweep(InkSweep sweep, GError **error)
{
    if (sweep.step_celsius >= FINEST_STEP_CELSIUS && sweep.from_celsius <= sweep.to_celsius &&
        sweep.from_celsius - sweep.step_celsius >= INK_MIN_CELSIUS &&
        sweep.to_celsius < INK_MAX_CELSIUS)
        return TRUE;
    return ink_fail(error, INK_ERROR_INPUT,
                    "a sweep must rise, in steps of at least 1/16 °C, within %.0f to %.0f °C",
                    INK_MIN_CELSIUS + 1, INK_MAX_CELSIUS - 1);
}

InkProject *ink_capture_stored(InkSession *session, InkSweep sweep, GCancellable *cancellable,
                               GError **error)
{
    const InkProfile *profile = ink_session_profile(session);

    if (!ink_probe_can_capture(profile->chip, error) || !check_sweep(sweep, error))
        return NULL;

    g_autoptr(InkProject) project = ink_project_new(profile);
    guint n_steps =
        1 + (guint)((sweep.to_celsius - sweep.from_celsius) / sweep.step_celsius + 1e-9);
    InkRange step = {0, sweep.from_celsius - sweep.step_celsius};
    gint64 began = g_get_monotonic_time();
    InkBus *bus = ink_session_begin(session, INK_NEEDS_RESET, cancellable);
    ink_session_require_reads(session);
    for (guint i = 0; i < n_steps && ink_bus_ok(bus); i++) {
        step = (InkRange){step.to_celsius, sweep.from_celsius + i * sweep.step_celsius};
        g_autoptr(InkWaveform) waveform =
            read_stored(bus, profile->chip, sweep.mode, step.to_celsius);
        if (waveform && !add_reading(project, waveform, step))
            ink_bus_fail(bus, INK_ERROR_PANEL, "no two readings agree; check the data line");
        double spent_s = (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC;
        ink_bus_progress(bus, "Capturing", (i + 1.0) / n_steps,
                         spent_s * (n_steps - i - 1) / (i + 1));
    }
    if (ink_project_n_bands(project) == 0)
        ink_bus_fail(bus, INK_ERROR_PANEL, "the panel holds no %s waveform for %s",
                     ink_mode_name(sweep.mode),
                     ink_range_text((InkRange){sweep.from_celsius, sweep.to_celsius}).text);
    ink_session_spoil(session);
    if (!ink_session_end(session, error))
        return NULL;
    ink_project_set_notes(project,
                          profile->chip->driver->read_luts
                              ? "Captured from a panel's memory. Its rails cannot be read, and "
                                "may differ from the reset values assumed here."
                              : "Captured from a panel's memory.");
    return g_steal_pointer(&project);
}

GArray *ink_capture_doubtful_rates(const InkProject *project)
{
    GArray *codes = g_array_new(FALSE, FALSE, sizeof(guint));
    gboolean doubtful[INK_MAX_RATE_CODES] = {FALSE};

    for (guint band = 0; band < ink_project_n_bands(project); band++) {
        g_autoptr(InkAnalysis) analysis =
            ink_analysis_new(ink_project_band(project, band)->waveform);
        for (guint lut = 0; lut < analysis->n_luts; lut++) {
            for (guint index = 0; index < INK_MAX_GROUPS; index++) {
                const InkGroupFigures *group = &analysis->luts[lut].groups[index];
                if (group->frames > 0 && group->rate.certainty >= INK_INFERRED)
                    doubtful[group->rate_code] = TRUE;
            }
        }
    }
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (doubtful[code])
            g_array_append_val(codes, code);
    return codes;
}

InkWaveform *ink_capture_idle_waveform(const InkWaveform *like, guint code, GError **error)
{
    const InkChip *chip = ink_waveform_chip(like);
    const double no_rates[INK_MAX_RATE_CODES] = {0};
    g_autoptr(InkWaveform) waveform = ink_waveform_copy(like);

    if (code > ink_bits_max(ink_chip_rate_bits(chip, 0))) {
        ink_fail(error, INK_ERROR_INPUT, "the %s has no rate code %u", chip->name, code);
        return NULL;
    }
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            ink_waveform_remove_register(waveform, chip->commands[i].code);
    /* A wrong figure from before must not set the limit of the wait. */
    ink_waveform_set_supplied_rates(waveform, no_rates);
    for (guint group = 0; group < ink_waveform_layout(like)->luts[0].n_run_groups; group++)
        ink_waveform_set_bits(waveform, ink_chip_rate_bits(chip, group), code);
    return g_steal_pointer(&waveform);
}

gboolean ink_capture_time(InkSession *session, const InkWaveform *idle, InkUploadReport *report,
                          GCancellable *cancellable, GError **error)
{
    const InkPicture *shown = ink_session_shown(session);
    g_autoptr(InkPicture) before = shown ? ink_picture_copy(shown) : NULL;
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.pattern = ink_pattern_find("white", NULL);

    gboolean done = ink_upload(session, idle, &options, report, NULL, cancellable, error);
    /* At 0 V no pixel moved. */
    ink_session_set_shown(session, before);
    return done;
}

gboolean ink_capture_rate(InkSession *session, const InkWaveform *like, guint code, double *hz,
                          GCancellable *cancellable, GError **error)
{
    g_autoptr(InkWaveform) idle = ink_capture_idle_waveform(like, code, error);
    InkUploadReport reports[2] = {0};

    if (!idle)
        return FALSE;
    ink_waveform_set_cell(idle, (InkCell){.field = INK_FIELD_FRAMES}, TIMED_FRAMES, NULL);
    ink_waveform_set_cell(idle, (InkCell){.field = INK_FIELD_PAIR_PASSES}, 1, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(reports); i++) {
        ink_waveform_set_cell(idle, (InkCell){.field = INK_FIELD_PASSES}, i == 0 ? 1 : LONG_PASSES,
                              NULL);
        if (!ink_capture_time(session, idle, &reports[i], cancellable, error))
            return FALSE;
    }

    double extra_ms = reports[1].measured_ms - reports[0].measured_ms;
    *hz = round(TIMED_FRAMES * (LONG_PASSES - 1) * 1000 / extra_ms * 10) / 10;
    return (*hz >= INK_MIN_SUPPLIED_HZ && *hz <= INK_MAX_SUPPLIED_HZ) ||
           ink_fail(error, INK_ERROR_PANEL,
                    "a waveform five times as long kept BUSY for %s against %s, so the chip is not "
                    "running it",
                    ink_text_duration(reports[1].measured_ms).text,
                    ink_text_duration(reports[0].measured_ms).text);
}
