/* Uploads and readings against the awkward habits that the chips' documents report. */
#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/starter.h"
#include "core/panel/capture.h"
#include "core/panel/probe.h"
#include "core/panel/raw.h"
#include "lutformats/exchange/listing.h"
#include "tests/support/bench.h"

/* Each chip's code for -1.6 V, which its preloaded virtual panel stores, and for -2 V. */
static const struct {
    const char *chip;
    guint8 command;
    guint stored;
    guint two_volts;
} vcoms[] = {{"ssd1680", 0x2C, 0x40, 0x50}, {"uc8253", 0x82, 15, 19}, {"uc8159", 0x82, 32, 40}};

static TestBench *bought(const char *chip)
{
    TestBench *bench = test_bench_for(test_chip(chip));

    ink_virtual_panel_preload(bench->panel);
    return bench;
}

static guint vcom_run(const TestBench *bench)
{
    return ink_virtual_panel_refresh(bench->panel)->vcom_code;
}

static void show(TestBench *bench, const InkWaveform *waveform, const char *pattern)
{
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.pattern = ink_pattern_find(pattern, NULL);
    assert_true(test_upload(bench, waveform, &options, NULL));
}

static void show_stored(TestBench *bench, double vcom_volts, InkUploadReport *report)
{
    g_autoptr(InkWaveform) band =
        ink_starter_waveform(ink_session_profile(bench->session)->chip, INK_MODE_BWR);
    InkUploadOptions options = {.vcom_volts = vcom_volts, .stored = TRUE, .stored_celsius = NAN};

    ink_waveform_set_setting(band, "vcom", -1.0, NULL);
    test_upload(bench, band, &options, report);
}

TEST(every_kw_refresh_of_a_uc8253_runs_the_right_rows)
{
    static const struct {
        const char *pattern;
        guint lut;
    } steps[] = {{"black", 3}, {"white", 2}, {"black", 3}, {"black", 4}, {"white", 2}};
    g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8253"));
    g_autoptr(InkWaveform) partial = ink_starter_waveform(test_chip("uc8253"), INK_MODE_DIFF);
    g_autoptr(InkWaveform) red = ink_starter_waveform(test_chip("uc8253"), INK_MODE_BWR);

    for (guint i = 0; i < G_N_ELEMENTS(steps); i++) {
        show(bench, partial, steps[i].pattern);
        assert_int_equal(test_rows_driven(bench->panel), 1U << steps[i].lut);
    }
    show(bench, red, "white");
    assert_int_equal(test_rows_driven(bench->panel), 1U << 3);

    /* Two refreshes in one upload: the lower left quarter goes from white to black. */
    show(bench, partial, "transitions");
    assert_int_equal(ink_virtual_panel_refresh(bench->panel)->rows[359 * 240], 3);
    test_expect_complaint(bench->panel, NULL);
}

TEST(a_full_refresh_after_a_ping_pong_one_sends_both_planes)
{
    g_autoptr(TestBench) bench = bought("ssd1680");
    g_autoptr(InkWaveform) partial = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_DIFF);
    g_autoptr(InkWaveform) full = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_BW);

    show(bench, full, "black");
    show(bench, partial, "white");
    show(bench, full, "white");
    assert_int_equal(test_rows_driven(bench->panel), 1U << 1);
}

TEST(a_band_with_no_vcom_runs_at_the_panels_own)
{
    for (guint i = 0; i < G_N_ELEMENTS(vcoms); i++) {
        g_autoptr(TestBench) bench = bought(vcoms[i].chip);
        g_autoptr(InkWaveform) band = ink_starter_waveform(test_chip(vcoms[i].chip), INK_MODE_BWR);
        for (guint round = 0; round < 2; round++) {
            ink_waveform_remove_register(band, vcoms[i].command);
            show(bench, band, "test");
            assert_int_equal(vcom_run(bench), vcoms[i].stored);
            assert_true(test_noted(bench, "the panel's own, -1.6 V"));
            assert_true(test_panel_holds(bench->panel, band));

            /* The tuning loop does not fetch it again. */
            show(bench, band, "test");
            assert_int_equal(vcom_run(bench), vcoms[i].stored);
            assert_false(test_sent(bench, "# read") || test_sent(bench, "# flash"));

            ink_waveform_set_setting(band, "vcom", -2, NULL);
            show(bench, band, "test");
            assert_int_equal(vcom_run(bench), vcoms[i].two_volts);
            assert_false(test_noted(bench, "VCOM"));
        }
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(with_no_vcom_anywhere_the_upload_says_what_runs)
{
    static const guint faults[] = {0, INK_FAULT_OPEN_DATA_LINE, INK_FAULT_DEAD_DATA_LINE};

    for (guint i = 0; i < G_N_ELEMENTS(vcoms) * G_N_ELEMENTS(faults); i++) {
        const char *chip = vcoms[i % G_N_ELEMENTS(vcoms)].chip;
        g_autoptr(TestBench) bench = test_bench_for(test_chip(chip));
        g_autoptr(InkWaveform) band = ink_starter_waveform(test_chip(chip), INK_MODE_BWR);
        ink_virtual_panel_conditions(bench->panel)->faults = faults[i / G_N_ELEMENTS(vcoms)];
        ink_waveform_remove_register(band, vcoms[i % G_N_ELEMENTS(vcoms)].command);
        show(bench, band, "test");
        assert_true(test_noted(bench, "warning: the band has no VCOM"));
        assert_true(test_noted(bench, g_str_equal(chip, "ssd1680") ? "00h" : "-0.1 V"));
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(a_capture_keeps_the_vcom)
{
    g_autoptr(TestBench) bench = bought("ssd1680");
    g_autoptr(InkProject) project =
        ink_capture_stored(bench->session, (InkSweep){INK_MODE_BW, 0, 50, 10}, NULL, NULL);

    for (guint i = 0; i < ink_project_n_bands(project); i++)
        test_expect_near(ink_waveform_setting_value(ink_project_band(project, i)->waveform, "vcom"),
                         -1.6, 1e-9);
}

TEST(the_stored_waveform_runs_at_its_own_vcom_or_the_one_given)
{
    for (guint i = 0; i < G_N_ELEMENTS(vcoms); i++) {
        g_autoptr(TestBench) bench = bought(vcoms[i].chip);
        const InkVirtualRefresh *refresh = ink_virtual_panel_refresh(bench->panel);
        InkUploadReport own;
        InkUploadReport given;
        show_stored(bench, NAN, &own);
        assert_int_equal(vcom_run(bench), vcoms[i].stored);

        guint64 frames = refresh->frames;
        guint rows = test_rows_driven(bench->panel);
        show_stored(bench, -2, &given);
        assert_null(bench->error);
        assert_int_equal(vcom_run(bench), vcoms[i].two_volts);
        assert_int_equal(refresh->frames, frames);
        assert_int_equal(test_rows_driven(bench->panel), rows);
        test_expect_near(given.measured_ms, own.measured_ms, 1);
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(a_vcom_that_cannot_reach_the_stored_waveform_is_refused_with_the_reason)
{
    g_autoptr(TestBench) bench = bought("uc8253");

    ink_virtual_panel_conditions(bench->panel)->faults = INK_FAULT_OPEN_DATA_LINE;
    show_stored(bench, -2, NULL);
    test_expect_error(&bench->error, "takes VCOM from its stored waveform");
    assert_int_equal(ink_virtual_panel_refresh(bench->panel)->count, 0);
}

TEST(a_uc8159_runs_its_stored_band_at_that_bands_rate)
{
    g_autoptr(TestBench) bench = bought("uc8159");
    guint8 *flash = ink_virtual_panel_memory(bench->panel)->data;
    InkUploadReport report;

    /* 23 °C is band 5: 280 frames and a tail of 2, at 100 Hz. */
    show_stored(bench, NAN, &report);
    test_expect_near(report.measured_ms, 2820, 1);

    /* The other family's places: 200 Hz, and -1.05 V for this band. */
    ink_session_power_down(bench->session);
    memset(flash + 25616, 0xFF, 10);
    memset(flash + 25039, 0x39, 10);
    flash[25049 + 5] = 21;
    show_stored(bench, NAN, &report);
    test_expect_near(report.measured_ms, 1410, 1);
    assert_int_equal(vcom_run(bench), 21);

    ink_session_power_down(bench->session);
    ink_virtual_panel_conditions(bench->panel)->faults = INK_FAULT_OPEN_DATA_LINE;
    show_stored(bench, NAN, NULL);
    assert_true(test_noted(bench, "50 Hz"));
    test_expect_complaint(bench->panel, NULL);
}

TEST(a_uc8159_is_never_powered_on_without_01h)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8159"));
    g_autoptr(InkWaveform) band = ink_starter_waveform(test_chip("uc8159"), INK_MODE_BWR);
    g_autoptr(GArray) writes = ink_listing_parse("04:\n02:", "x", NULL);
    g_autofree char *status = ink_probe_identify(bench->session, NULL, NULL);
    double value = 0;

    ink_waveform_remove_register(band, 0x01);
    assert_non_null(status);
    assert_true(ink_probe_temperature(bench->session, &value, NULL, NULL));
    assert_true(ink_probe_vcom(bench->session, band, &value, NULL, NULL));
    assert_true(ink_raw_send(bench->session, writes, "x", NULL, NULL));
    show(bench, band, "test");
    assert_true(test_sent(bench, "01: 07 01 05 05"));
    test_expect_complaint(bench->panel, NULL);
}

TEST(a_uc8159_may_have_any_version_in_its_flash)
{
    g_autoptr(TestBench) bench = bought("uc8159");

    ink_virtual_panel_memory(bench->panel)->data[25001] = 0x09;

    g_autofree char *status = ink_probe_identify(bench->session, NULL, NULL);
    assert_non_null(status);
    test_expect_complaint(bench->panel, NULL);
}

TEST(the_three_colour_se0352n14_gets_its_own_values)
{
    g_autoptr(TestBench) bench = bought("uc8253");

    show_stored(bench, NAN, NULL);
    assert_true(test_sent(bench, "50: 87\n") && test_sent(bench, "00: 03 0D\n") &&
                test_sent(bench, "61: F0 01 68\n") && test_sent(bench, "06: 2F 2F 2E\n"));
    assert_int_equal(ink_session_profile(bench->session)->min_interval_s, 180);
}

TEST(the_border_suits_the_mode)
{
    static const struct {
        const char *chip;
        InkMode mode;
        guint8 command;
        const char *line;
    } rows[] = {
        {"ssd1680", INK_MODE_BW, 0x3C, "3C: 05"},    {"ssd1680", INK_MODE_BWR, 0x3C, "3C: 05"},
        {"ssd1680", INK_MODE_GRAY4, 0x3C, "3C: 04"}, {"ssd1680", INK_MODE_DIFF, 0x3C, "3C: 80"},
        {"uc8253", INK_MODE_BWR, 0x50, "50: 57"},    {"uc8253", INK_MODE_GRAY4, 0x50, "50: D7"},
        {"uc8253", INK_MODE_DIFF, 0x50, "50: D7"}};

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip(rows[i].chip));
        g_autoptr(InkWaveform) band = ink_starter_waveform(test_chip(rows[i].chip), rows[i].mode);
        ink_waveform_remove_register(band, rows[i].command);
        show(bench, band, "test");
        assert_true(test_sent(bench, rows[i].line));
    }
}

TEST(harmless_commands_are_sent)
{
    static const char *const rows[][2] = {
        {"ssd1680", "2B: 04 63\n0F: 00 00\n14: 00\n1C: 00 00 00\n46: F7\n47: F7\n7F:"},
        {"uc8253", "43:\n44:\n51:"},
        {"uc8159", "13: 00\n43:\n51:"}};

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip(rows[i][0]));
        g_autoptr(GArray) writes = ink_listing_parse(rows[i][1], "x", NULL);
        assert_true(ink_raw_send(bench->session, writes, "x", NULL, NULL));
        test_expect_complaint(bench->panel, NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kw_refresh_of_a_uc8253_runs_the_right_rows),
        cmocka_unit_test(a_full_refresh_after_a_ping_pong_one_sends_both_planes),
        cmocka_unit_test(a_band_with_no_vcom_runs_at_the_panels_own),
        cmocka_unit_test(with_no_vcom_anywhere_the_upload_says_what_runs),
        cmocka_unit_test(a_capture_keeps_the_vcom),
        cmocka_unit_test(the_stored_waveform_runs_at_its_own_vcom_or_the_one_given),
        cmocka_unit_test(a_vcom_that_cannot_reach_the_stored_waveform_is_refused_with_the_reason),
        cmocka_unit_test(a_uc8159_runs_its_stored_band_at_that_bands_rate),
        cmocka_unit_test(a_uc8159_is_never_powered_on_without_01h),
        cmocka_unit_test(a_uc8159_may_have_any_version_in_its_flash),
        cmocka_unit_test(the_three_colour_se0352n14_gets_its_own_values),
        cmocka_unit_test(the_border_suits_the_mode),
        cmocka_unit_test(harmless_commands_are_sent),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
