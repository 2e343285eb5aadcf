/* The real firmware at its pins, in emulated time. */
#include "core/model/starter.h"
#include "core/panel/probe.h"
#include "tests/sim/rig.h"
#include "tests/support/bench.h"

static SimRig *rig_for(const char *chip, guint mhz)
{
    return sim_rig_new(ink_profile_default(test_chip(chip)), mhz, FALSE);
}

static void power_up(SimRig *rig)
{
    ink_session_begin(rig->session, INK_NEEDS_AWAKE, NULL);
    assert_true(ink_session_end(rig->session, NULL));
}

static guint vpp(SimRig *rig, InkVppAction action, guint lease_ms)
{
    guint8 request[3] = {(guint8)action};
    guint8 reply[INK_VPP_SIZE];

    ink_put_u16(request + 1, (guint16)lease_ms);
    assert_true(ink_link_call(rig->link, (InkRequest){INK_OP_VPP, request, 3, 0}, reply,
                              sizeof reply, NULL));
    return reply[INK_VPP_IS_ON] ? ink_get_u16(reply + INK_VPP_MV) : 0;
}

TEST(both_builds_upload_and_read_within_the_chips_clock_limits)
{
    for (guint round = 0; round < 4; round++) {
        const InkProfile *profile = ink_profile_default(test_chip("ssd1680"));
        g_autoptr(SimRig) rig = sim_rig_new(profile, round < 2 ? 16 : 8, round % 2 == 1);
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(profile->chip, INK_MODE_DIFF);
        InkUploadOptions options = INK_UPLOAD_DEFAULTS;
        InkUploadReport upload;

        options.pattern = ink_pattern_find("text", NULL);
        assert_true(ink_upload(rig->session, waveform, &options, &upload, NULL, NULL, NULL));
        assert_true(test_panel_holds(rig->panel, waveform));
        assert_true(ink_probe_verify(rig->session, waveform, NULL, NULL));
        /* 22 frames at 50 Hz, and 235 ms that the virtual chip takes for its rails. */
        test_expect_near(upload.measured_ms, 440 + 235, 0.5);

        SimReport report = sim_board_report(rig->board);
        assert_true(report.fastest_write_ns >= 100 && report.fastest_read_ns >= 400);
        assert_int_equal(report.overruns + report.bad_pin_states, 0);
        assert_true(report.free_stack_bytes >= 128);
        test_expect_complaint(rig->panel, NULL);
    }
}

TEST(vpp_is_low_within_250_ms_of_the_host_going_silent)
{
    for (guint mhz = 8; mhz <= 16; mhz += 8) {
        g_autoptr(SimRig) rig = rig_for("uc8253", mhz);
        power_up(rig);
        test_expect_near(vpp(rig, INK_VPP_RAISE, 60000), 8250, 30);
        sim_board_run(rig->board, 150000);
        assert_true(sim_board_report(rig->board).vpp);
        sim_board_run(rig->board, 100000);
        assert_false(sim_board_report(rig->board).vpp);
        assert_int_equal(vpp(rig, INK_VPP_RENEW, 60000), 0);
    }
}

TEST(noise_does_not_keep_vpp_up)
{
    g_autoptr(SimRig) rig = rig_for("uc8253", 16);
    g_autoptr(GRand) random = g_rand_new_with_seed(6);

    power_up(rig);
    vpp(rig, INK_VPP_RAISE, 60000);
    for (guint i = 0; i < 25000; i++)
        sim_board_put(rig->board, INK_BYTES((guint8)g_rand_int(random)));
    sim_board_run(rig->board, 250000);
    assert_false(sim_board_report(rig->board).vpp);
}

TEST(vpp_lasts_while_renewed_and_ends_with_its_lease_or_a_reset)
{
    g_autoptr(SimRig) rig = rig_for("ssd1680", 16);
    g_autoptr(GError) error = NULL;

    power_up(rig);
    vpp(rig, INK_VPP_RAISE, 100);
    for (guint i = 0; i < 5; i++) {
        sim_board_run(rig->board, 80000);
        test_expect_near(vpp(rig, INK_VPP_RENEW, 100), 7500, 30);
    }
    sim_board_run(rig->board, 101000);
    assert_false(sim_board_report(rig->board).vpp);

    vpp(rig, INK_VPP_RAISE, 60000);
    sim_board_reset(rig->board);
    sim_board_run(rig->board, 5000);
    assert_false(sim_board_report(rig->board).vpp || sim_board_report(rig->board).supply);
    assert_null(ink_probe_identify(rig->session, NULL, &error));
    test_expect_error(&error, "restarted midway");
}

static guint presses(SimRig *rig, guint8 lamps)
{
    guint8 count = 0;

    assert_true(ink_link_call(rig->link, (InkRequest){INK_OP_JIG, &lamps, 1, 0}, &count, 1, NULL));
    return count;
}

TEST(a_bouncing_button_counts_once_and_the_lamps_follow)
{
    g_autoptr(SimRig) rig = rig_for("uc8253", 16);

    for (guint i = 0; i < 7; i++) {
        sim_board_set_button(rig->board, i % 2 == 0);
        sim_board_run(rig->board, i < 6 ? 2000 : 40000);
    }
    assert_int_equal(presses(rig, INK_LAMP_PASS), 1);
    assert_true(sim_board_report(rig->board).pass_lamp && !sim_board_report(rig->board).fail_lamp);
    assert_int_equal(presses(rig, INK_LAMP_FAIL), 0);
    assert_true(!sim_board_report(rig->board).pass_lamp && sim_board_report(rig->board).fail_lamp);
}

TEST(the_flash_is_read_through_its_own_pins)
{
    g_autoptr(SimRig) rig = rig_for("uc8159", 16);
    guint8 data[8];

    ink_virtual_panel_preload(rig->panel);
    ink_bus_write(ink_session_begin(rig->session, INK_NEEDS_AWAKE, NULL), 0x65, INK_BYTES(1));
    assert_true(ink_session_end(rig->session, NULL));
    assert_true(ink_link_call(
        rig->link, (InkRequest){INK_OP_FLASH, INK_BYTES(0, sizeof data, 0x03, 0, 0x01, 0x04), 0},
        data, sizeof data, NULL));
    assert_memory_equal(data, ink_virtual_panel_memory(rig->panel)->data + 0x104, sizeof data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_builds_upload_and_read_within_the_chips_clock_limits),
        cmocka_unit_test(vpp_is_low_within_250_ms_of_the_host_going_silent),
        cmocka_unit_test(noise_does_not_keep_vpp_up),
        cmocka_unit_test(vpp_lasts_while_renewed_and_ends_with_its_lease_or_a_reset),
        cmocka_unit_test(a_bouncing_button_counts_once_and_the_lamps_follow),
        cmocka_unit_test(the_flash_is_read_through_its_own_pins),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
