/* Burns through the real firmware. */
#include "otp/burn/survey.h"
#include "otp/jig/line.h"
#include "tests/sim/rig.h"
#include "tests/support/bench.h"
#include "tests/support/jig.h"

TEST(each_chip_is_burned_through_the_firmware)
{
    for (guint c = 0; test_burned_chip(c); c++) {
        g_autoptr(TestJig) test = test_jig_new(test_burned_chip(c));
        g_autoptr(SimRig) rig = sim_rig_new(ink_project_profile(test->job->project), 16, FALSE);
        test->job->test_refresh = FALSE;
        test->job->vcom_source = INK_VCOM_FIXED;
        test->job->min_volts = -1.5;
        test_jig_open(test);

        g_auto(InkUnit) unit = ink_jig_run_unit(&test->jig, rig->session, INK_PLAIN_ORDER);
        SimReport report = sim_board_report(rig->board);
        assert_string_equal(unit.reason ? unit.reason : "", "");
        assert_int_equal(unit.outcome, INK_OUTCOME_PROGRAMMED);
        assert_true(test_jig_holds(test, ink_virtual_panel_memory(rig->panel), &unit));
        assert_int_equal(report.vpp_raises == 0, g_str_equal(test_burned_chip(c)->id, "uc8159"));
        assert_false(report.vpp || report.supply);
        assert_int_equal(report.overruns + report.bad_pin_states, 0);
        test_expect_complaint(rig->panel, NULL);
    }
}

TEST(a_host_that_dies_at_work_leaves_the_panel_unpowered)
{
    g_autoptr(SimRig) rig = sim_rig_new(ink_profile_default(test_chip("uc8253")), 16, FALSE);
    InkBus *bus = ink_session_begin(rig->session, INK_NEEDS_AWAKE, NULL);

    assert_true(ink_session_end(rig->session, NULL));
    sim_board_run(rig->board, 5100000);
    assert_true(sim_board_report(rig->board).supply);

    ink_bus_command(bus, 0x04);
    ink_bus_wait(bus, "Powering up", NAN, INK_SHORT_WAIT_MS);
    sim_board_run(rig->board, 4900000);
    assert_true(sim_board_report(rig->board).supply);
    sim_board_run(rig->board, 200000);
    assert_false(sim_board_report(rig->board).supply);
    test_expect_complaint(rig->panel, NULL);
}

typedef struct {
    SimRig *rig;
    guint polls;
    SimReport at_the_end;
} Operator;

static gpointer open_rig(const char *name G_GNUC_UNUSED, const InkProfile *profile G_GNUC_UNUSED,
                         gconstpointer data, GError **error G_GNUC_UNUSED)
{
    return (gpointer)data;
}

/* The board runs only on the fixture's thread, so the button is pressed from there. */
static InkSession *press_once(gpointer port)
{
    Operator *person = port;

    sim_board_set_button(person->rig->board, person->polls++ == 1);
    sim_board_run(person->rig->board, 30000);
    return person->rig->session;
}

static void look_at_lamps(gpointer port)
{
    Operator *person = port;

    person->at_the_end = sim_board_report(person->rig->board);
}

static gboolean never(const char *name G_GNUC_UNUSED)
{
    return FALSE;
}

TEST(the_button_starts_a_unit_and_a_lamp_shows_its_result)
{
    static const InkPortOperations operations = {open_rig, press_once, look_at_lamps, never};

    for (guint fails = 0; fails < 2; fails++) {
        g_autoptr(TestJig) test = test_jig_new(test_chip("uc8253"));
        g_autoptr(SimRig) rig = sim_rig_new(ink_project_profile(test->job->project), 16, TRUE);
        Operator person = {.rig = rig};
        test->job->test_refresh = FALSE;
        test_jig_open(test);
        ink_virtual_panel_conditions(rig->panel)->vpp_volts = fails ? 7.5 : 8.25;

        InkLine *line = ink_line_new(&(InkLineOptions){.jig = test->jig,
                                                       .ports = (char *[]){"board", NULL},
                                                       .operations = &operations,
                                                       .port_options = &person,
                                                       .count = 1},
                                     NULL);
        while (!ink_line_totals(line).is_over)
            g_usleep(G_USEC_PER_SEC / 100);
        assert_int_equal(ink_line_totals(line).failed, fails);
        ink_line_free(line);
        assert_int_equal(person.at_the_end.pass_lamp, !fails);
        assert_int_equal(person.at_the_end.fail_lamp, fails);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_chip_is_burned_through_the_firmware),
        cmocka_unit_test(a_host_that_dies_at_work_leaves_the_panel_unpowered),
        cmocka_unit_test(the_button_starts_a_unit_and_a_lamp_shows_its_result),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
