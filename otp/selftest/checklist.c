/* Tries each wire in turn, so that a failure names the one to look at. */
#include "core/base/error.h"
#include "core/panel/capture.h"
#include "core/panel/probe.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"
#include "otp/selftest/run.h"

#define COLDEST_ROOM_CELSIUS 0
#define WARMEST_ROOM_CELSIUS 45
#define WAKE_MS 100
#define BUSY_WIRES "BUSY, then RESET, CS, DC, SCK and SDA, and the flat cable"
#define BOOSTER "the panel's supply, and the carrier's booster and its resistor switch"

static const InkChip *chip_of(const InkSelftestRun *run)
{
    return ink_session_profile(run->session)->chip;
}

static gboolean ends_well(InkSelftestRun *run, const char *step, const char *wires)
{
    GError *error = NULL;

    if (ink_session_end(run->session, &error))
        return TRUE;
    ink_selftest_fail(run, step, error, wires);
    return FALSE;
}

static void check_link(InkSelftestRun *run)
{
    const InkAdapterInfo *adapter = ink_link_adapter(ink_session_link(run->session));
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "the adapter is \"%s\", with capabilities %04Xh", adapter->name,
                    adapter->capabilities);
    if (adapter->baud > 0)
        g_string_append_printf(text, ", at %u baud", adapter->baud);
    if (adapter->bridge)
        g_string_append_printf(text, ", through a %s bridge", adapter->bridge);
    ink_selftest_say(run, INK_STEP_OK, "link", "%s", text->str);
    if (adapter->capabilities & INK_HAS_FIXED_SUPPLY)
        ink_selftest_say(run, INK_STEP_LIMITED, "supply",
                         "it cannot switch the panel's supply, so unplug USB to change panels");
}

static gboolean find_resting_level(InkSelftestRun *run, gboolean *is_high)
{
    InkBus *bus = ink_session_begin(run->session, INK_NEEDS_NO_PANEL, run->cancellable);

    ink_bus_power(bus, TRUE);
    ink_bus_reset(bus);
    *is_high = ink_bus_is_high_after(bus, WAKE_MS, FALSE);
    ink_bus_power(bus, FALSE);
    return ends_well(run, "chip", BUSY_WIRES);
}

/* The chip as which this one is asked, which is itself unless a sibling's commands are safer. */
static const InkChip *spokesman(const InkChip *chip)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if (ink_chip_at(i)->driver == chip->driver->answers_as)
            return ink_chip_at(i);
    return chip;
}

static gboolean answers_like(InkSelftestRun *run, const InkChip *chip, GError **error)
{
    ink_session_set_profile(run->session, ink_profile_default(chip));
    ink_session_begin(run->session, INK_NEEDS_AWAKE, run->cancellable);
    return ink_session_end(run->session, error);
}

/* Only the chips that rest BUSY as this one does are spoken to, and none is sent a setting. Lists
 * all that it may be in `names`, and returns how many. */
static guint find_chip(InkSelftestRun *run, GString *names)
{
    GError *first_failure = NULL;
    const InkChip *found = NULL;
    const InkChip *answered = NULL;
    gboolean rests_high = FALSE;
    gboolean is_silent = FALSE;
    guint count = 0;

    if (!find_resting_level(run, &rests_high))
        return 0;
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *asked = spokesman(ink_chip_at(i));
        if (asked->driver->busy_high == rests_high)
            continue;
        if (!is_silent && asked != answered) {
            if (!answers_like(run, asked, first_failure ? NULL : &first_failure))
                continue;
            answered = asked;
            found = found ? found : asked;
            is_silent = !ink_session_can_read(run->session, NULL);
        }
        ink_text_append_item(names, ink_chip_at(i)->name);
        count++;
    }
    if (!found) {
        ink_selftest_fail(run, "chip", first_failure, BUSY_WIRES);
        return 0;
    }
    g_clear_error(&first_failure);
    if (chip_of(run) != found)
        ink_session_set_profile(run->session, ink_profile_default(found));
    return count;
}

static void show_life(InkSelftestRun *run, InkBus *bus)
{
    if (chip_of(run)->driver->show_life)
        chip_of(run)->driver->show_life(bus);
}

/* Only a reset wakes a chip from deep sleep. */
static gboolean check_busy_and_reset(InkSelftestRun *run)
{
    show_life(run, ink_session_begin(run->session, INK_NEEDS_RESET, run->cancellable));
    if (!ends_well(run, "BUSY", BUSY_WIRES))
        return FALSE;
    ink_selftest_say(run, INK_STEP_OK, "BUSY", "it rests %s, and pulses at a command",
                     chip_of(run)->driver->busy_high ? "low" : "high");

    InkBus *bus = ink_session_begin(run->session, INK_NEEDS_AWAKE, run->cancellable);
    chip_of(run)->driver->sleep(bus);
    ink_bus_pause(bus, WAKE_MS);
    ink_session_restart(run->session);
    show_life(run, bus);
    if (!ends_well(run, "reset", "RESET: the chip did not wake from deep sleep"))
        return FALSE;
    ink_selftest_say(run, INK_STEP_OK, "reset", "it wakes the chip from deep sleep");
    return TRUE;
}

static gboolean check_reads(InkSelftestRun *run, gboolean knows_chip)
{
    const char *status = NULL;
    GError *error = NULL;
    double celsius = NAN;

    run->can_read = ink_session_can_read(run->session, NULL);
    if (!run->can_read) {
        ink_selftest_say(run, INK_STEP_LIMITED, "reads",
                         "SDA cannot be read, as on many carriers. Uploads work, but temperature, "
                         "identify, VCOM and OTP do not. If yours should pass SDA both ways, look "
                         "at SDA and its level shifter");
        return TRUE;
    }
    ink_session_identity(run->session, &status);

    /* The rest of the status may be the panel's own ID. */
    g_autofree char *start = g_strndup(status, strcspn(status, ","));
    ink_selftest_say(run, INK_STEP_OK, "reads", "the chip answers with %s", start);
    if (!knows_chip)
        return TRUE;
    if (!ink_probe_connect(run->session, &celsius, NULL, run->cancellable, &error)) {
        ink_selftest_fail(run, "temperature", error, BOOSTER);
        return FALSE;
    }
    if (isnan(celsius)) {
        ink_selftest_say(run, INK_STEP_LIMITED, "temperature", "the panel has no sensor");
        return TRUE;
    }

    gboolean is_likely = celsius >= COLDEST_ROOM_CELSIUS && celsius <= WARMEST_ROOM_CELSIUS;
    ink_selftest_say(run, is_likely ? INK_STEP_OK : INK_STEP_LIMITED, "temperature", "%s °C%s",
                     ink_text_number(celsius, 2).text,
                     is_likely ? "" : ". If the panel is not that, look at SDA and SCK");
    return TRUE;
}

static gboolean check_refresh(InkSelftestRun *run)
{
    static const InkIdleGroup group = INK_PLAIN_GROUP(INK_SELFTEST_FRAMES);
    g_autoptr(InkWaveform) idle = ink_selftest_waveform(chip_of(run), -1, &group, 1);
    InkUploadReport report;
    GError *error = NULL;

    if (!ink_selftest_rest(run, &error) ||
        !ink_capture_time(run->session, idle, &report, run->cancellable, &error)) {
        ink_selftest_fail(run, "refresh", error, BOOSTER);
        return FALSE;
    }

    g_autofree char *times = ink_upload_report_text(&report);
    run->long_ms = report.measured_ms;
    if (ink_upload_is_as_predicted(&report)) {
        ink_selftest_say(run, INK_STEP_OK, "refresh", "at 0 V: %s", times);
        return TRUE;
    }
    ink_fail(&error, INK_ERROR_PANEL, "%s, so the chip did not run what was sent", times);
    ink_selftest_fail(run, "refresh", error, "SDA, SCK and DC, and at which chip the panel has");
    return FALSE;
}

static gboolean check_picture(InkSelftestRun *run)
{
    const InkChip *chip = chip_of(run);
    g_autoptr(InkWaveform) any = ink_selftest_waveform(chip, -1, NULL, 0);
    InkUploadOptions options = {.vcom_volts = NAN, .stored = TRUE, .stored_celsius = NAN};
    InkUploadReport report;
    GError *error = NULL;

    options.pattern = ink_pattern_find("test", NULL);
    if (!ink_selftest_rest(run, &error) ||
        !ink_upload(run->session, any, &options, &report, NULL, run->cancellable, &error)) {
        ink_selftest_fail(run, "picture", error, BOOSTER);
        return FALSE;
    }
    if (report.measured_ms < INK_SHORTEST_STORED_MS)
        ink_selftest_say(run, INK_STEP_LIMITED, "picture",
                         "the panel seems to hold no waveform of its own, so none was shown");
    else
        ink_selftest_say(run, INK_STEP_OK, "picture",
                         "the panel's own waveform took %s. It should now show bars, lines and "
                         "text; if it is faint or blank, look at " BOOSTER,
                         ink_text_duration(report.measured_ms).text);
    return TRUE;
}

gboolean ink_selftest_checklist(InkSelftestRun *run)
{
    gboolean knows_panel = run->options->knows_panel;

    ink_session_power_down(run->session);
    check_link(run);

    g_autoptr(GString) names = g_string_new(NULL);
    guint candidates = run->options->knows_chip ? 1 : find_chip(run, names);
    if (candidates == 0)
        return FALSE;

    const InkProfile *profile = ink_session_profile(run->session);
    g_autofree char *duration = ink_selftest_duration_text(profile, run->options->quick);
    if (knows_panel)
        ink_selftest_say(run, INK_STEP_OK, "panel", "%s, %u x %u, as you say. The test takes %s",
                         profile->chip->name, profile->width, profile->height, duration);
    else if (candidates == 1)
        ink_selftest_say(run, INK_STEP_LIMITED, "panel",
                         "%s, %s. Name the panel to have a picture shown. The test takes %s",
                         profile->chip->name,
                         run->options->knows_chip
                             ? "as you say"
                             : "by its answers, which a sibling would give too",
                         duration);
    if (!check_busy_and_reset(run) || !check_reads(run, candidates == 1))
        return FALSE;
    if (candidates > 1) {
        ink_selftest_say(run, INK_STEP_LIMITED, "panel",
                         "%s its chip cannot be told among %s; name the panel to go further",
                         run->can_read ? "by its answers" : "with no reads", names->str);
        return FALSE;
    }
    return check_refresh(run) && (!knows_panel || check_picture(run));
}
