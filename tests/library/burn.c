/* The guards around a burn that only a caller of the library could try. */
#include <string.h>

#include "core/base/error.h"
#include "core/panel/vpp.h"
#include "otp/burn/survey.h"
#include "tests/support/bench.h"
#include "tests/support/jig.h"

static InkPlan *plan_for(InkSession *session, const InkProject *project)
{
    g_autoptr(InkImage) panel = ink_survey(session, NULL, NULL, NULL);

    assert_non_null(panel);
    return ink_plan_new(project, &INK_RECIPE_DEFAULTS, panel, NULL);
}

static void expect_untouched(InkVirtualPanel *panel, const InkPlan *plan)
{
    assert_memory_equal(ink_virtual_panel_memory(panel)->data, plan->before->bytes,
                        plan->before->size);
    assert_int_equal(ink_virtual_panel_vpp_mv(panel), 0);
}

TEST(nothing_is_burned_without_the_word_and_a_backup)
{
    static const struct {
        InkPermit permit;
        InkOutcome outcome;
    } cases[] = {
        {{.word = NULL, .is_recorded = TRUE}, INK_OUTCOME_DECLINED},
        {{.word = "yes", .is_recorded = TRUE}, INK_OUTCOME_DECLINED},
        {{.word = INK_BURN_WORD, .backup_path = NULL}, INK_OUTCOME_REFUSED},
        {{.word = INK_BURN_WORD, .backup_path = "/dev/null/backup"}, INK_OUTCOME_REFUSED},
    };

    for (guint c = 0; test_burned_chip(c); c++) {
        g_autoptr(TestJig) test = test_jig_new(test_burned_chip(c));
        g_autoptr(TestBench) bench = test_bench_for(test_burned_chip(c));
        g_autoptr(InkPlan) plan = plan_for(bench->session, test->job->project);
        for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
            g_auto(InkBurnReport) report = ink_burn(bench->session, plan, cases[i].permit, NULL);
            assert_int_equal(report.outcome, cases[i].outcome);
            expect_untouched(bench->panel, plan);
        }
        assert_null(strstr(bench->trace->str, "VPP on"));
    }
}

TEST(a_dry_run_holds_even_against_a_permitted_burn)
{
    for (guint c = 0; test_burned_chip(c); c++) {
        g_autoptr(TestJig) test = test_jig_new(test_burned_chip(c));
        g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new(test_burned_chip(c)->id);
        g_autoptr(InkSession) session = ink_session_new(
            ink_link_open(ink_virtual_adapter_new(panel, FALSE), "test", NULL),
            ink_project_profile(test->job->project), &(InkSessionOptions){.dry_run = TRUE});
        g_autoptr(InkPlan) plan = plan_for(session, test->job->project);
        ink_session_seal(session, FALSE);

        g_auto(InkBurnReport) report =
            ink_burn(session, plan, (InkPermit){.word = INK_BURN_WORD, .is_recorded = TRUE}, NULL);
        assert_int_equal(report.outcome, INK_OUTCOME_REFUSED);
        assert_non_null(strstr(report.reason, "dry run"));
        expect_untouched(panel, plan);
    }
}

TEST(a_session_is_sealed_until_that_is_lifted)
{
    g_autoptr(TestJig) test = test_jig_new(test_chip("uc8253"));

    for (gboolean stays_sealed = FALSE; stays_sealed <= TRUE; stays_sealed++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8253"));
        ink_session_seal(bench->session, TRUE);

        g_autoptr(InkPlan) plan = plan_for(bench->session, test->job->project);
        if (!stays_sealed)
            ink_session_seal(bench->session, FALSE);

        g_auto(InkBurnReport) report = ink_burn(
            bench->session, plan, (InkPermit){.word = INK_BURN_WORD, .is_recorded = TRUE}, NULL);
        assert_int_equal(report.outcome,
                         stays_sealed ? INK_OUTCOME_REFUSED : INK_OUTCOME_PROGRAMMED);
    }
}

TEST(a_panel_changed_after_the_plan_is_not_burned)
{
    g_autoptr(TestJig) test = test_jig_new(test_chip("uc8253"));
    g_autoptr(TestBench) bench = test_bench_for(test_chip("uc8253"));
    g_autoptr(InkPlan) plan = plan_for(bench->session, test->job->project);

    ink_virtual_panel_preload(bench->panel);

    g_auto(InkBurnReport) report =
        ink_burn(bench->session, plan,
                 (InkPermit){.word = INK_BURN_WORD, .backup_path = test->job->ledger_path}, NULL);
    assert_int_equal(report.outcome, INK_OUTCOME_REFUSED);
    assert_null(strstr(bench->trace->str, "\nA0:"));
}

TEST(the_bus_grants_only_what_a_procedure_lists)
{
    static const struct {
        const char *chip;
        guint8 command;
    } never[] = {{"ssd1680", 0x08}, {"ssd1680", 0x39}, {"uc8253", 0xA3}, {"uc8159", 0x04}};

    for (guint i = 0; i < G_N_ELEMENTS(never); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip(never[i].chip));
        InkBus *bus = ink_session_begin(bench->session, INK_NEEDS_RESET, NULL);
        g_autofree char *line = g_strdup_printf("\n%02X:", never[i].command);
        ink_bus_grant(bus, &ink_memory_of(test_chip(never[i].chip))->procedure->rights);
        ink_bus_burn(bus, never[i].command, "Testing");
        assert_false(ink_session_end(bench->session, &bench->error));
        assert_int_equal(bench->error->code, INK_ERROR_REFUSED);
        assert_null(strstr(bench->trace->str, line));
        assert_int_equal(ink_virtual_panel_vpp_mv(bench->panel), 0);
        test_expect_complaint(bench->panel, NULL);
    }
}

static InkBurnReport burn_all(TestBench *bench, const InkPlan *plan)
{
    g_string_truncate(bench->trace, 0);
    return ink_burn(bench->session, plan, (InkPermit){.word = INK_BURN_WORD, .is_recorded = TRUE},
                    NULL);
}

TEST(what_reached_an_ssd1680_wrongly_is_not_burned)
{
    static const struct {
        InkBlock block;
        const char *line;
    } writes[] = {{INK_BLOCK_WAVEFORMS, "24:"},
                  {INK_BLOCK_USER_ID, "37:"},
                  {INK_BLOCK_USER_ID, "38:"},
                  {INK_BLOCK_VCOM, "37:"},
                  {INK_BLOCK_VCOM, "2C:"}};
    g_autoptr(TestJig) test = test_jig_new(test_chip("ssd1680"));

    for (guint i = 0; i < G_N_ELEMENTS(writes); i++) {
        g_autoptr(TestBench) bench = test_bench_for(test_chip("ssd1680"));
        g_autoptr(InkImage) panel = ink_survey(bench->session, NULL, NULL, NULL);
        InkBlock block = writes[i].block;
        InkRecipe recipe = {.blocks = 1U << block,
                            .user_id = block == INK_BLOCK_USER_ID ? (guint8 *)"0123456789" : NULL,
                            .vcom_volts = block == INK_BLOCK_VCOM ? -1.5 : NAN};
        g_autoptr(InkPlan) plan = ink_plan_new(test->job->project, &recipe, panel, NULL);
        bench->fault_at = writes[i].line;
        bench->fault = INK_FAULT_GARBLED_WRITE;

        g_auto(InkBurnReport) report = burn_all(bench, plan);
        assert_int_equal(report.outcome, INK_OUTCOME_REFUSED);
        assert_non_null(strstr(report.reason, "reads back"));
        assert_false(test_sent(bench, "# VPP on"));
        expect_untouched(bench->panel, plan);
    }
}

static void dawdle(InkVirtualPanel *panel G_GNUC_UNUSED, gpointer data G_GNUC_UNUSED)
{
    g_usleep(100 * G_TIME_SPAN_MILLISECOND);
}

/* The burn keeps BUSY for 60 ms, and the host is held up for longer just as it begins. */
TEST(a_loaded_machine_does_not_miss_busy_in_real_time)
{
    g_autoptr(TestJig) test = test_jig_new(test_chip("ssd1680"));
    g_autoptr(InkVirtualPanel) panel = ink_virtual_panel_new("ssd1680");
    g_autoptr(InkSession) session =
        ink_session_new(ink_link_open(ink_virtual_adapter_new(panel, TRUE), "test", NULL),
                        ink_project_profile(test->job->project), &(InkSessionOptions){0});
    g_autoptr(InkImage) blank = ink_image_new(ink_memory_of(test_chip("ssd1680")), 5854);
    InkRecipe recipe = {INK_BLOCK_BIT(USER_ID), (guint8 *)"0123456789", .vcom_volts = NAN};
    g_autoptr(InkPlan) plan = ink_plan_new(test->job->project, &recipe, blank, NULL);

    ink_virtual_panel_watch(panel, dawdle, NULL, NULL);

    g_auto(InkBurnReport) report =
        ink_burn(session, plan, (InkPermit){.word = INK_BURN_WORD, .is_recorded = TRUE}, NULL);
    assert_string_equal(report.reason ? report.reason : "", "");
}

/* The check values of CRC-16/IBM-3740, GENIBUS, MCRF4XX and IBM-SDLC in the RevEng catalogue. */
TEST(another_reading_of_the_crc_is_named)
{
    static const struct {
        guint16 crc;
        const char *words;
    } variants[] = {
        {0x29B1, "bytes high bit first, the result as it is, and a final XOR of 0000h"},
        {0xD64E, "bytes high bit first, the result as it is, and a final XOR of FFFFh"},
        {0x6F91, "bytes low bit first, the result reflected, and a final XOR of 0000h"},
        {0x906E, "bytes low bit first, the result reflected, and a final XOR of FFFFh"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(variants); i++) {
        g_autofree char *words = ink_crc_variant((const guint8 *)"123456789", 9, variants[i].crc);
        assert_string_equal(words, variants[i].words);
    }
    assert_null(ink_crc_variant((const guint8 *)"123456789", 9, 0x1234));
}

TEST(the_regions_of_every_memory_tile_it)
{
    for (guint c = 0; test_burned_chip(c); c++) {
        const InkMemory *memory = ink_memory_of(test_burned_chip(c));
        const guint sizes[] = {memory->least_bytes, memory->built_bytes, memory->read_bytes};
        for (guint i = 0; i < G_N_ELEMENTS(sizes); i++) {
            g_autoptr(InkImage) image = ink_image_new(memory, sizes[i]);
            g_autoptr(GArray) regions = ink_image_regions(image);
            guint end = 0;
            for (guint n = 0; n < regions->len; n++) {
                assert_int_equal(g_array_index(regions, InkRegion, n).offset, end);
                end += g_array_index(regions, InkRegion, n).length;
            }
            assert_int_equal(end, sizes[i]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_is_burned_without_the_word_and_a_backup),
        cmocka_unit_test(a_dry_run_holds_even_against_a_permitted_burn),
        cmocka_unit_test(a_session_is_sealed_until_that_is_lifted),
        cmocka_unit_test(a_panel_changed_after_the_plan_is_not_burned),
        cmocka_unit_test(the_bus_grants_only_what_a_procedure_lists),
        cmocka_unit_test(what_reached_an_ssd1680_wrongly_is_not_burned),
        cmocka_unit_test(a_loaded_machine_does_not_miss_busy_in_real_time),
        cmocka_unit_test(another_reading_of_the_crc_is_named),
        cmocka_unit_test(the_regions_of_every_memory_tile_it),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
