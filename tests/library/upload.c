/* Panel control, against virtual panels that read the bytes for themselves. */
#include <string.h>

#include "core/base/error.h"
#include "core/model/starter.h"
#include "core/panel/capture.h"
#include "core/panel/probe.h"
#include "core/panel/raw.h"
#include "lutformats/exchange/listing.h"
#include "tests/support/bench.h"

static InkWaveform *starter(const char *chip, InkMode mode)
{
    return ink_starter_waveform(test_chip(chip), mode);
}

TEST(every_mode_uploads_runs_every_row_and_takes_the_time_predicted)
{
    for (guint k = 0; test_kind(k).chip; k++) {
        g_autoptr(TestBench) bench = test_bench_for(test_kind(k).chip);
        g_autoptr(InkWaveform) waveform =
            ink_starter_waveform(test_kind(k).chip, test_kind(k).mode);
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
        InkUploadReport report;
        guint rows = 0;

        for (guint lut = 0; lut < analysis->n_luts; lut++)
            if (analysis->luts[lut].used && analysis->luts[lut].spec->role == INK_ROLE_PIXEL)
                rows |= 1U << lut;
        assert_true(test_upload(bench, waveform, NULL, &report));
        assert_true(test_panel_holds(bench->panel, waveform));
        assert_true(ink_virtual_panel_refresh(bench->panel)->from_registers);
        assert_int_equal(ink_virtual_panel_refresh(bench->panel)->frames, analysis->frames);
        assert_int_equal(test_rows_driven(bench->panel), rows);
        test_expect_near(report.measured_ms, report.predicted_ms, 10);
        ink_session_power_down(bench->session);
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(the_virtual_chips_and_the_codecs_agree_on_random_tables)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.force = TRUE;
    for (guint k = 0; test_kind(k).chip; k++) {
        g_autoptr(TestBench) bench = test_bench_for(test_kind(k).chip);
        for (guint round = 0; round < (test_kind(k).chip->is_sibling ? 2 : 10); round++) {
            g_autoptr(InkWaveform) waveform = test_random_luts(random, test_kind(k), 4);
            g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
            assert_true(test_upload(bench, waveform, &options, NULL));
            assert_int_equal(ink_virtual_panel_refresh(bench->panel)->frames, analysis->frames);
        }
    }
}

TEST(a_colour_reaches_its_row_whatever_the_data_polarity)
{
    static const struct {
        const char *chip;
        InkMode mode;
        guint n_polarities;
        guint black_lut;
    } rows[] = {{"uc8159", INK_MODE_BWR, 2, 1},
                {"uc8253", INK_MODE_BWR, 4, 4},
                {"uc8253", INK_MODE_DIFF, 4, 3}};
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.pattern = ink_pattern_find("black", NULL);
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        for (guint ddx = 0; ddx < rows[i].n_polarities; ddx++) {
            g_autoptr(TestBench) bench = test_bench_for(test_chip(rows[i].chip));
            g_autoptr(InkWaveform) waveform = starter(rows[i].chip, rows[i].mode);
            ink_waveform_set_setting(waveform, "ddx", ddx, NULL);
            assert_true(test_upload(bench, waveform, &options, NULL));
            assert_int_equal(test_rows_driven(bench->panel), 1U << rows[i].black_lut);
        }
    }
}

TEST(in_diff_mode_the_old_plane_is_what_was_last_shown)
{
    static const struct {
        const char *pattern;
        guint lut;
    } steps[] = {{"black", 2}, {"black", 0}, {"white", 1}, {"white", 3}};
    g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
    g_autoptr(InkWaveform) waveform = starter("ssd1680", INK_MODE_DIFF);
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    for (guint i = 0; i < G_N_ELEMENTS(steps); i++) {
        options.pattern = ink_pattern_find(steps[i].pattern, NULL);
        assert_true(test_upload(bench, waveform, &options, NULL));
        assert_int_equal(test_rows_driven(bench->panel), 1U << steps[i].lut);
    }
}

TEST(a_repeat_upload_sends_only_what_changed)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8159"));
    g_autoptr(InkWaveform) waveform = starter("uc8159", INK_MODE_BWR);

    ink_waveform_set_setting(waveform, "vcom", -1.5, NULL);
    assert_true(test_upload(bench, waveform, NULL, NULL));
    test_set(waveform, (InkCell){2, 0, INK_FIELD_FRAMES, 0}, 21);
    assert_true(test_upload(bench, waveform, NULL, NULL));
    assert_true(test_sent(bench, "22:") && test_sent(bench, "12:"));
    assert_false(test_sent(bench, "21:") || test_sent(bench, "10:") || test_sent(bench, "00:") ||
                 test_sent(bench, "# reset"));
    assert_true(test_panel_holds(bench->panel, waveform));

    /* Only a reset brings back the panel's own VCOM. */
    ink_waveform_remove_register(waveform, 0x82);
    assert_true(test_upload(bench, waveform, NULL, NULL));
    assert_true(test_sent(bench, "# reset") && test_sent(bench, "21:") && test_sent(bench, "10:"));
    assert_false(test_sent(bench, "82:"));
}

TEST(absent_registers_are_not_invented_and_geometry_is_the_panels)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8253"));
    g_autoptr(InkWaveform) waveform =
        test_waveform("uc8253", "bwr", "23: 01 41 81 00 00 01 01\n61: 01 90 01 2C");
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    assert_true(test_upload(bench, waveform, NULL, NULL));
    assert_true(test_sent(bench, "00: EF 8D") && test_sent(bench, "61: F0 01 68\n") &&
                test_sent(bench, "06: 2F 2F 2E"));
    assert_false(test_sent(bench, "01:") || test_sent(bench, "30:") || test_sent(bench, "82:") ||
                 test_sent(bench, "2A:"));
    options.vcom_volts = -0.8;
    assert_true(test_upload(bench, waveform, &options, NULL));
    assert_true(test_sent(bench, "82: 07"));
}

TEST(errors_are_refused_unless_forced_and_then_the_chip_ignores_the_luts)
{
    static const char *const rows[][2] = {
        {"uc8159", "register_luts"}, {"uc8253", "register_luts"}, {"ssd1680", "load_otp"}};
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.force = TRUE;
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip(rows[i][0]));
        g_autoptr(InkWaveform) waveform = starter(rows[i][0], INK_MODE_BWR);
        ink_virtual_panel_preload(bench->panel);
        ink_waveform_set_setting(waveform, rows[i][1],
                                 !ink_waveform_setting_code(waveform, rows[i][1]), NULL);
        assert_false(test_upload(bench, waveform, NULL, NULL));
        assert_int_equal(bench->error->code, INK_ERROR_REFUSED);
        test_expect_error(&bench->error, "lut-source");
        assert_string_equal(bench->trace->str, "");

        /* Its stored waveform may outlast the wait, which is bounded by ours. */
        test_upload(bench, waveform, &options, NULL);
        assert_false(ink_virtual_panel_refresh(bench->panel)->from_registers);
    }
}

static void expect_safe(const TestBench *bench)
{
    assert_true(g_str_has_suffix(bench->trace->str, "# reset\n# panel supply off"));
    test_expect_complaint(bench->panel, NULL);
}

TEST(each_fault_of_the_panel_has_its_message_and_ends_safely)
{
    static const struct {
        const char *project;
        const char *panel;
        guint fault;
        const char *message;
    } rows[] = {
        {"uc8159", "uc8159", INK_FAULT_DEAD_BUSY, "BUSY never asserted"},
        {"ssd1680", "ssd1680", INK_FAULT_DEAD_BUSY, "BUSY never asserted"},
        {"uc8253", "uc8253", INK_FAULT_STUCK_BUSY, "BUSY never released"},
        {"ssd1680", "ssd1680", INK_FAULT_STUCK_BUSY, "BUSY never released"},
        {"ssd1680", "ssd1680", INK_FAULT_NO_PANEL, "no panel"},
        {"uc8253", "uc8253", INK_FAULT_NO_PANEL, "no panel"},
        {"uc8253", "ssd1680", 0, "does not behave like the UC8253"},
        {"ssd1680", "uc8253", 0, "does not behave like the SSD1680"},
        {"uc8253", "uc8159", 0, "does not behave like the UC8253"},
        {"uc8159", "uc8253", 0, "does not behave like the UC8159"},
        {"uc8151", "uc8151d", 0, "does not behave like the UC8151"},
        {"uc8151d", "uc8151", 0, "does not behave like the UC8151D"},
        {"uc8179", "uc8176", 0, "does not behave like the UC8179"},
        {"uc8176", "uc8179", 0, "does not behave like the UC8176"},
        {"uc8176", "uc8253", 0, "does not behave like the UC8176"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkWaveform) waveform = starter(rows[i].project, INK_MODE_BWR);
        g_autoptr(TestBench) bench = test_bench_new(ink_profile_default(test_chip(rows[i].project)),
                                                    rows[i].panel, NULL, NULL);
        ink_virtual_panel_conditions(bench->panel)->faults = rows[i].fault;
        assert_false(test_upload(bench, waveform, NULL, NULL));
        assert_int_equal(bench->error->code, INK_ERROR_PANEL);
        test_expect_error(&bench->error, rows[i].message);
        expect_safe(bench);
        assert_true(rows[i].fault != 0 || !test_sent(bench, "30:"));
    }
}

TEST(a_board_that_cannot_read_still_uploads_but_gives_no_readings)
{
    for (guint c = 0; ink_chip_at(c); c++) {
        g_autoptr(TestBench) bench = test_bench_for(ink_chip_at(c));
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(ink_chip_at(c), INK_MODE_BWR);
        double celsius = 0;
        ink_virtual_panel_conditions(bench->panel)->faults = INK_FAULT_OPEN_DATA_LINE;
        assert_true(test_upload(bench, waveform, NULL, NULL));
        assert_false(ink_probe_temperature(bench->session, &celsius, NULL, &bench->error));
        test_expect_error(&bench->error, "data line");
    }
}

TEST(cancelling_leaves_the_panel_safe_and_the_session_usable)
{
    static const char *const stages[] = {"Sending", "Refreshing"};

    for (guint i = 0; i < G_N_ELEMENTS(stages); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8159"));
        g_autoptr(InkWaveform) waveform = starter("uc8159", INK_MODE_BWR);
        bench->cancel_at = stages[i];
        assert_false(test_upload(bench, waveform, NULL, NULL));
        assert_true(g_error_matches(bench->error, G_IO_ERROR, G_IO_ERROR_CANCELLED));
        expect_safe(bench);
        g_clear_error(&bench->error);
        g_cancellable_reset(bench->cancellable);
        bench->cancel_at = NULL;
        assert_true(test_upload(bench, waveform, NULL, NULL));
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(temperature_and_vcom_are_read_from_each_chip)
{
    for (guint c = 0; ink_chip_at(c); c++) {
        g_autoptr(TestBench) bench = test_bench_for(ink_chip_at(c));
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(ink_chip_at(c), INK_MODE_BWR);
        double value = 0;
        for (int celsius = -25; celsius <= 45; celsius += 35) {
            ink_virtual_panel_conditions(bench->panel)->celsius = celsius;
            assert_true(ink_probe_temperature(bench->session, &value, NULL, NULL));
            test_expect_near(value, celsius, 0);
        }
        ink_virtual_panel_conditions(bench->panel)->vcom_volts = -2.3;
        if (ink_probe_vcom(bench->session, waveform, &value, NULL, &bench->error))
            test_expect_near(value, -2.3, 1e-9);
        else
            test_expect_error(&bench->error, "is kept off the UC81");
        assert_true(value < 0 || ink_chip_at(c)->is_sibling);
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(a_lut_is_read_back_and_a_difference_is_named)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
    g_autoptr(InkWaveform) waveform = starter("ssd1680", INK_MODE_BW);

    assert_true(test_upload(bench, waveform, NULL, NULL));
    assert_true(ink_probe_verify(bench->session, waveform, NULL, NULL));
    test_set(waveform, (InkCell){0, 0, INK_FIELD_FRAMES, 0}, 3);
    assert_false(ink_probe_verify(bench->session, waveform, NULL, &bench->error));
    test_expect_error(&bench->error, "byte 60 of 32h reads back as 14h");
    assert_false(ink_probe_can_read_luts(test_chip("uc8253"), NULL));
}

TEST(a_capture_merges_equal_neighbours_and_a_blank_panel_gives_none)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
    InkSweep sweep = {INK_MODE_BW, 0, 50, 0.5};

    assert_null(ink_capture_stored(bench->session, sweep, NULL, &bench->error));
    test_expect_error(&bench->error, "holds no bw waveform");
    ink_virtual_panel_preload(bench->panel);

    g_autoptr(InkProject) project = ink_capture_stored(bench->session, sweep, NULL, NULL);
    const InkBand *middle = ink_project_band(project, 1);
    assert_int_equal(ink_project_n_bands(project), 3);
    assert_string_equal(ink_range_text(middle->range).text, "5 to 25 °C");
    assert_true(ink_registers_holds(ink_waveform_registers(middle->waveform), 0x32,
                                    ink_virtual_panel_memory(bench->panel)->data + 159, 153));
    assert_int_equal(ink_virtual_panel_refresh(bench->panel)->count, 0);
}

TEST(the_stored_waveform_runs_and_follows_a_forced_temperature)
{
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;

    options.stored = TRUE;
    for (guint c = 0; ink_chip_at(c); c++) {
        g_autoptr(TestBench) bench = test_bench_for(ink_chip_at(c));
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(ink_chip_at(c), INK_MODE_BWR);
        const InkVirtualRefresh *refresh = ink_virtual_panel_refresh(bench->panel);
        ink_virtual_panel_preload(bench->panel);
        options.stored_celsius = NAN;
        assert_true(test_upload(bench, waveform, &options, NULL));
        assert_true(!refresh->from_registers && refresh->frames > 0);

        guint64 at_room = refresh->frames;
        options.stored_celsius = -3;
        if (test_upload(bench, waveform, &options, NULL))
            assert_true(refresh->frames > at_room);
        else
            test_expect_error(&bench->error, "force the temperature of a UC8159");
        assert_true(test_upload(bench, waveform, NULL, NULL));
        assert_true(refresh->from_registers && test_panel_holds(bench->panel, waveform));
        test_expect_complaint(bench->panel, NULL);
    }
}

TEST(timing_a_refresh_finds_the_frame_rate)
{
    g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
    g_autoptr(InkWaveform) waveform = starter("ssd1680", INK_MODE_BW);
    double hz = 0;

    assert_true(ink_capture_rate(bench->session, waveform, 2, &hz, NULL, NULL));
    test_expect_near(hz, 50, 0.1);
    /* What the virtual chip makes up for this code. */
    assert_true(ink_capture_rate(bench->session, waveform, 10, &hz, NULL, NULL));
    test_expect_near(hz, 62.5, 0.1);
}

TEST(a_raw_listing_is_sent_but_never_a_burn)
{
    static const char *const rows[][3] = {
        {"uc8253", "04:\n12:\n02:\n07: A5\n30: 09", NULL},
        {"uc8253", "12:", "with the power off"},
        {"uc8253", "30: 09 09", "came with 2 data bytes"},
        {"uc8159", "10: 00 00\n11:", "this resolution takes"},
        {"ssd1680", "22: 04\n20:", "with the power off"},
        {"ssd1680", "32: 00", "came with 1 data bytes"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip(rows[i][0]));
        g_autoptr(GArray) writes = ink_listing_parse(rows[i][1], "x", NULL);
        assert_true(ink_raw_send(bench->session, writes, "x", NULL, NULL));
        test_expect_complaint(bench->panel, rows[i][2]);
    }

    g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
    g_autoptr(GArray) writes = ink_listing_parse("22: 80\n20:\n30: 09", "x", NULL);
    assert_false(ink_raw_send(bench->session, writes, "x", NULL, &bench->error));
    test_expect_error(&bench->error, "x:3: 30h (burn waveforms)");
    assert_string_equal(bench->trace->str, "");

    ink_bus_command(ink_session_begin(bench->session, INK_NEEDS_AWAKE, NULL), 0x30);
    assert_false(ink_session_end(bench->session, &bench->error));
    test_expect_error(&bench->error, "allow-list");
    assert_false(test_sent(bench, "30:"));
}

TEST(a_virtual_chip_complains_of_writes_while_busy_or_asleep)
{
    g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new("uc8253");

    ink_virtual_panel_set_supply(panel, TRUE);
    ink_virtual_panel_write(panel, FALSE, 0x30);
    test_expect_complaint(panel, "was busy");
    ink_virtual_panel_set_time(panel, 5000);
    ink_virtual_panel_write(panel, FALSE, 0x07);
    ink_virtual_panel_write(panel, TRUE, 0xA5);
    ink_virtual_panel_write(panel, FALSE, 0x30);
    test_expect_complaint(panel, "was asleep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_uploads_runs_every_row_and_takes_the_time_predicted),
        cmocka_unit_test(the_virtual_chips_and_the_codecs_agree_on_random_tables),
        cmocka_unit_test(a_colour_reaches_its_row_whatever_the_data_polarity),
        cmocka_unit_test(in_diff_mode_the_old_plane_is_what_was_last_shown),
        cmocka_unit_test(a_repeat_upload_sends_only_what_changed),
        cmocka_unit_test(absent_registers_are_not_invented_and_geometry_is_the_panels),
        cmocka_unit_test(errors_are_refused_unless_forced_and_then_the_chip_ignores_the_luts),
        cmocka_unit_test(each_fault_of_the_panel_has_its_message_and_ends_safely),
        cmocka_unit_test(a_board_that_cannot_read_still_uploads_but_gives_no_readings),
        cmocka_unit_test(cancelling_leaves_the_panel_safe_and_the_session_usable),
        cmocka_unit_test(temperature_and_vcom_are_read_from_each_chip),
        cmocka_unit_test(a_lut_is_read_back_and_a_difference_is_named),
        cmocka_unit_test(a_capture_merges_equal_neighbours_and_a_blank_panel_gives_none),
        cmocka_unit_test(the_stored_waveform_runs_and_follows_a_forced_temperature),
        cmocka_unit_test(timing_a_refresh_finds_the_frame_rate),
        cmocka_unit_test(a_raw_listing_is_sent_but_never_a_burn),
        cmocka_unit_test(a_virtual_chip_complains_of_writes_while_busy_or_asleep),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
