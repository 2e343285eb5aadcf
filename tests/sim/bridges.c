/* The firmware and the sketch behind USB bridges and carriers as they are sold. */
#include "core/model/starter.h"
#include "core/panel/probe.h"
#include "otp/burn/burn.h"
#include "otp/burn/survey.h"
#include "tests/sim/rig.h"
#include "tests/support/bench.h"

static const InkProfile *small_panel(const char *chip)
{
    static InkProfile *made[3];
    static guint count;

    for (guint i = 0; i < count; i++)
        if (made[i]->chip == test_chip(chip))
            return made[i];
    made[count] = ink_profile_new();
    *made[count] = (InkProfile){.chip = test_chip(chip), .width = 48, .height = 40};
    return made[count++];
}

static SimRig *rig_for(const char *firmware, const char *chip, SimOptions options, guint baud,
                       GError **error)
{
    gboolean is_sketch = g_str_equal(firmware, "SKETCH");

    if (!g_getenv(firmware))
        skip();
    options.elf = g_getenv(firmware);
    options.mhz = g_str_equal(firmware, "FIRMWARE_8") ? 8 : 16;
    return sim_rig_with(small_panel(chip), options,
                        is_sketch ? INK_FAULT_FIXED_SUPPLY | INK_FAULT_RESET_CUTS_SUPPLY : 0, baud,
                        error);
}

static void upload_arrives(SimRig *rig)
{
    const InkChip *chip = ink_session_profile(rig->session)->chip;
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(chip, chip->layouts[0].mode);
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;
    InkUploadReport upload;
    double celsius = 0;

    /* Emulating the wait for a whole refresh would take most of the test's time. */
    for (guint lut = 0; lut < ink_waveform_layout(waveform)->n_luts; lut++)
        for (guint group = 0; group < 4; group++)
            for (guint phase = 0; phase < chip->n_phases; phase++)
                if (ink_waveform_get_cell(waveform, (InkCell){lut, group, INK_FIELD_FRAMES, phase}))
                    test_set(waveform, (InkCell){lut, group, INK_FIELD_FRAMES, phase}, 1);
    options.pattern = ink_pattern_find("checker", NULL);
    assert_true(ink_probe_temperature(rig->session, &celsius, NULL, NULL));
    test_expect_near(celsius, 23, 0);
    assert_true(ink_upload(rig->session, waveform, &options, &upload, NULL, NULL, NULL));
    assert_true(test_panel_holds(rig->panel, waveform));
    test_expect_near(upload.measured_ms, upload.predicted_ms, 10);

    SimReport report = sim_board_report(rig->board);
    assert_true(report.fastest_write_ns >= 170 && report.fastest_read_ns >= 400);
    assert_int_equal(report.overruns + report.bad_pin_states, 0);
    assert_true(report.free_stack_bytes >= 128);
    test_expect_complaint(rig->panel, NULL);
}

TEST(the_fastest_rate_that_works_is_found)
{
    static const struct {
        const char *firmware;
        SimOptions options;
        guint baud;
    } rows[] = {
        {"FIRMWARE_16", {.is_cp2102 = TRUE}, 500000},   {"FIRMWARE_8", {.is_cp2102 = TRUE}, 500000},
        {"FIRMWARE_16", {.most_baud = 115200}, 115200}, {"FIRMWARE_1", {.boot_ms = 2000}, 1000000},
        {"FIRMWARE_16", {.boot_ms = 2000}, 1000000},    {"SKETCH", {.is_cp2102 = TRUE}, 500000},
        {"SKETCH", {.most_baud = 115200}, 115200},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(SimRig) rig = rig_for(rows[i].firmware, "uc8253", rows[i].options, 0, NULL);
        assert_non_null(rig->link);
        assert_int_equal(ink_link_adapter(rig->link)->baud, rows[i].baud);
        if (!g_str_equal(rows[i].firmware, "FIRMWARE_1"))
            upload_arrives(rig);
    }
}

TEST(a_cp2102_is_named_where_old_firmware_cannot_be_reached_through_it)
{
    g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new("ssd1680");
    g_autoptr(SimBoard) board = sim_board_new(
        &(SimOptions){.elf = g_getenv("FIRMWARE_1"), .mhz = 16, .is_cp2102 = TRUE}, panel);
    InkStream *stream = sim_board_stream(board);
    g_autoptr(GError) error = NULL;

    stream->bridge = ink_bridge_find(0x10C4, 0xEA60);
    assert_null(ink_link_open(stream, "simavr", &error));
    test_expect_error(&error, "CP2102");
}

TEST(a_board_follows_a_host_that_comes_back_at_another_rate)
{
    g_autoptr(SimRig) rig = rig_for("FIRMWARE_16", "ssd1680", (SimOptions){0}, 115200, NULL);
    g_autoptr(InkLink) again = ink_link_open(sim_board_stream(rig->board), "simavr", NULL);

    assert_int_equal(ink_link_adapter(rig->link)->baud, 115200);
    assert_int_equal(ink_link_adapter(again)->baud, 1000000);
}

TEST(a_burn_works_and_vpp_falls_in_time_at_every_rate)
{
    static const guint rates[] = {500000, 115200};

    for (guint i = 0; i < G_N_ELEMENTS(rates); i++) {
        g_autoptr(SimRig) rig =
            rig_for("FIRMWARE_16", "ssd1680", (SimOptions){.latency_ms = 16}, rates[i], NULL);
        const InkProcedure *procedure = ink_memory_of(test_chip("ssd1680"))->procedure;
        g_autoptr(InkImage) blank = ink_image_new(ink_memory_of(test_chip("ssd1680")), 5854);
        g_autoptr(InkImage) wanted = ink_image_copy(blank);
        InkBus *bus = ink_session_begin(rig->session, INK_NEEDS_RESET, NULL);
        guint8 reply[INK_VPP_SIZE];

        wanted->bytes[5842] = 0x42;
        ink_bus_grant(bus, &procedure->rights);
        procedure->burn(bus, blank->bytes, wanted->bytes);
        assert_true(ink_session_end(rig->session, NULL));
        assert_memory_equal(ink_virtual_panel_memory(rig->panel)->data, wanted->bytes, 5854);

        assert_true(ink_link_call(rig->link,
                                  (InkRequest){INK_OP_VPP, INK_BYTES(INK_VPP_RAISE, 0xFF, 0xFF), 0},
                                  reply, sizeof reply, NULL));
        sim_board_run(rig->board, 150000);
        assert_true(sim_board_report(rig->board).vpp);
        sim_board_run(rig->board, 60000);
        assert_false(sim_board_report(rig->board).vpp);
    }
}

TEST(a_genuine_unos_bridge_loses_no_reply)
{
    g_autoptr(SimRig) rig =
        rig_for("FIRMWARE_1", "ssd1680", (SimOptions){.buffer_bytes = 128}, 0, NULL);

    ink_virtual_panel_preload(rig->panel);

    g_autoptr(InkImage) read = ink_survey_once(rig->session, NULL, NULL, NULL);
    assert_non_null(read);
    assert_memory_equal(read->bytes, ink_virtual_panel_memory(rig->panel)->data, read->size);
}

TEST(the_sketch_drives_every_chip_on_three_wires_and_four)
{
    static const char *const chips[] = {"ssd1680", "uc8253", "uc8159"};

    for (guint i = 0; i < 2 * G_N_ELEMENTS(chips); i++) {
        g_autoptr(SimRig) rig =
            rig_for("SKETCH", chips[i / 2], (SimOptions){.three_wire = i % 2 == 1}, 0, NULL);
        g_autoptr(GError) error = NULL;

        /* The core's buffer has 64 bytes. */
        assert_true(ink_link_adapter(rig->link)->window_bytes < 64);
        upload_arrives(rig);
        assert_false(ink_plan_admits_adapter(rig->session, NULL, &error));
        test_expect_error(&error, i / 2 == 2 ? "no wires to the flash" : "no VPP");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fastest_rate_that_works_is_found),
        cmocka_unit_test(a_cp2102_is_named_where_old_firmware_cannot_be_reached_through_it),
        cmocka_unit_test(a_board_follows_a_host_that_comes_back_at_another_rate),
        cmocka_unit_test(a_burn_works_and_vpp_falls_in_time_at_every_rate),
        cmocka_unit_test(a_genuine_unos_bridge_loses_no_reply),
        cmocka_unit_test(the_sketch_drives_every_chip_on_three_wires_and_four),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
