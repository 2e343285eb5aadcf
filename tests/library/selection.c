/* Edits of several cells at once, the spreadsheet's text, and measuring between cursors. */
#include "core/edit/selection.h"
#include "core/edit/sheet.h"
#include "core/model/setting.h"
#include "lutformats/export/plot/timeline.h"
#include "lutformats/project/profiles.h"
#include "tests/support/support.h"

/* Passes; then level and frames of four phases, 41h being VSH for 1 and 82h VSL for 2; pair passes.
 */
#define FIRST "01 4A 94 00 00 01 01"
#define SECOND "03 85 00 00 00 01 01"
#define ROWS "VSH 10\tVSL 20\nVSL 5\tGND 0\n"

enum { LUTWK = 3, LUTKK = 4 };

static const InkSelection square = {{LUTKK, 1, INK_FIELD_FRAMES, 1},
                                    {LUTKK, 0, INK_FIELD_FRAMES, 0}};

static InkProject *two_groups(void)
{
    g_autoptr(InkWaveform) waveform =
        test_waveform("uc8253", "diff", "23: " FIRST " " SECOND "\n24: " FIRST " " SECOND);
    InkProject *project = ink_project_new(ink_profile_default(test_chip("uc8253")));

    ink_project_add_band(project, "only", INK_RANGE_ALL, waveform, NULL);
    return project;
}

static InkBounds bounds_of(const InkProject *project, InkSelection selection)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(ink_project_band(project, 0)->waveform);

    return ink_selection_bounds(analysis, selection);
}

static void expect_cells(const InkProject *project, guint lut, guint n_groups, const char *wanted)
{
    InkBounds bounds = bounds_of(project, (InkSelection){{lut, 0, INK_FIELD_FRAMES, 0},
                                                         {lut, n_groups - 1, INK_FIELD_FRAMES, 1}});
    g_autofree char *text = ink_sheet_copy(ink_project_band(project, 0)->waveform, &bounds);

    assert_string_equal(text, wanted);
}

static void edit(InkProject *project, InkSelectionEditKind kind, double number, const char *text)
{
    assert_true(ink_selection_edit(project, 0, FALSE,
                                   &(InkSelectionEdit){kind, number, text, square, FALSE}, NULL));
}

TEST(numbers_and_levels_go_to_every_selected_cell)
{
    g_autoptr(InkProject) project = two_groups();

    edit(project, INK_SELECTION_SCALE, 1.5, NULL);
    expect_cells(project, LUTKK, 2, "VSH 15\tVSL 30\nVSL 8\tGND 0\n");
    edit(project, INK_SELECTION_ADD, 1, NULL);
    expect_cells(project, LUTKK, 2, "VSH 16\tVSL 31\nVSL 9\tGND 0\n");
    edit(project, INK_SELECTION_FILL, 0, "7");
    edit(project, INK_SELECTION_LEVEL, INK_LEVEL_HIGH, NULL);
    expect_cells(project, LUTKK, 2, "VSH 7\tVSH 7\nVSH 7\tVSH 7\n");
    expect_cells(project, LUTWK, 2, ROWS);
}

TEST(linked_luts_are_scaled_once_and_their_passes_not_at_all)
{
    g_autoptr(InkProject) project = two_groups();
    InkSelection all = {{LUTKK, 1, INK_FIELD_PASSES, 0}, {LUTWK, 0, INK_FIELD_FRAMES, 0}};

    assert_true(ink_selection_edit(
        project, 0, FALSE, &(InkSelectionEdit){INK_SELECTION_SCALE, 2, NULL, all, TRUE}, NULL));
    expect_cells(project, LUTKK, 2, "VSH 20\tVSL 40\nVSL 10\tGND 0\n");
    assert_int_equal(ink_waveform_get_cell(ink_project_band(project, 0)->waveform, all.anchor), 3);
}

TEST(groups_are_duplicated_moved_and_deleted_together)
{
    g_autoptr(InkProject) project = two_groups();

    edit(project, INK_SELECTION_DUPLICATE, 0, NULL);
    expect_cells(project, LUTKK, 4, ROWS ROWS);
    edit(project, INK_SELECTION_MOVE, 1, NULL);
    expect_cells(project, LUTKK, 4, "VSH 10\tVSL 20\n" ROWS "VSL 5\tGND 0\n");
    edit(project, INK_SELECTION_DELETE, 0, NULL);
    edit(project, INK_SELECTION_INSERT, 0, NULL);
    expect_cells(project, LUTKK, 4, "GND 0\tGND 0\nGND 0\tGND 0\nVSL 5\tGND 0\nVSL 5\tGND 0\n");
}

TEST(a_spreadsheets_cells_paste_and_so_do_whole_groups)
{
    g_autoptr(InkProject) project = two_groups();
    InkBounds bounds = bounds_of(project, square);
    g_autofree char *groups =
        ink_sheet_copy_groups(ink_project_band(project, 0)->waveform, &bounds, TRUE);

    edit(project, INK_SELECTION_PASTE, 0, "\t3\r\nvsh\tVSL 4\r\nLUTWK\t\r\n9\t\r\n");
    expect_cells(project, LUTKK, 2, "VSH 10\tVSL 3\nVSH 5\tVSL 4\n");
    expect_cells(project, LUTWK, 1, "VSH 9\tVSL 20\n");
    edit(project, INK_SELECTION_PASTE, 0, groups);
    expect_cells(project, LUTKK, 2, ROWS);
    edit(project, INK_SELECTION_PASTE, 0, "2\r\n");
    expect_cells(project, LUTKK, 2, "VSH 2\tVSL 2\nVSL 2\tGND 2\n");

    assert_true(ink_sheet_looks_like(groups) && ink_sheet_looks_like(ROWS) &&
                ink_sheet_looks_like("1,5\t2"));
    assert_false(ink_sheet_looks_like("24: " FIRST) || ink_sheet_looks_like("0x01,\t0x02") ||
                 ink_sheet_looks_like("AA 00\n") || ink_sheet_looks_like(" \n"));
}

TEST(what_does_not_fit_changes_nothing)
{
    static const struct {
        InkSelectionEdit edit;
        const char *reason;
    } cases[] = {
        {{.kind = INK_SELECTION_SCALE, .number = 4}, "LUTKK, group 1: frames must be 0 to 63"},
        {{.kind = INK_SELECTION_SCALE, .number = -1}, "above 0"},
        {{.kind = INK_SELECTION_MOVE, .number = -1}, "the first"},
        {{.kind = INK_SELECTION_PASTE, .text = "1\t2\n3\t4.5"}, "line 2, cell 2: frames must be"},
        {{.kind = INK_SELECTION_PASTE, .text = "1\t1\t1\t1\t1\t1\t1\t1"}, "past the last column"},
        {{.kind = INK_SELECTION_PASTE, .text = "1\n1\n1\n1\n1\n1\n1\n1\n1"}, "groups of that LUT"},
    };
    g_autoptr(InkProject) project = two_groups();

    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        InkSelectionEdit bad = cases[i].edit;
        bad.selection = square;
        assert_false(ink_selection_edit(project, 0, FALSE, &bad, &error));
        test_expect_error(&error, cases[i].reason);
        expect_cells(project, LUTKK, 2, ROWS);
    }
}

TEST(cursors_measure_alike_folded_or_not)
{
    /* At 50 Hz and 15 V: 10 frames high, 20 low, then three passes of 5 low. */
    g_autoptr(InkWaveform) waveform =
        test_waveform("uc8253", "diff", "01: 03 10 3F 3F 0D\n30: 09\n24: " FIRST " " SECOND);
    InkCell cell = {LUTKK, 1, INK_FIELD_FRAMES, 3};

    for (gboolean folded = FALSE; folded <= TRUE; folded++) {
        g_autoptr(InkTimeline) timeline =
            ink_timeline_new(waveform, (InkTimelineOptions){folded, -1, NULL});
        const InkLane *lane = ink_timeline_lane(timeline, LUTKK);
        InkBounds bounds = ink_selection_bounds(timeline->analysis, (InkSelection){cell, cell});
        double from_ms = 0;
        double to_ms = 0;
        assert_true(ink_timeline_extent(timeline, &bounds, &from_ms, &to_ms));
        test_expect_near(from_ms, 600, 1e-6);
        test_expect_near(ink_lane_snap(lane, 185, 20), 200, 1e-6);

        InkMeasure measure = ink_lane_measure(timeline, lane, ink_lane_snap(lane, 107, 20), to_ms);
        test_expect_near(measure.ms, 800, 1e-6);
        test_expect_near(measure.frames, 40, 1e-6);
        test_expect_near(measure.net_volt_frames, 15 * (5 - 20 - 15), 1e-6);
    }
}

TEST(a_code_off_the_table_has_a_value_only_on_a_straight_line)
{
    const InkChip *chip = test_chip("ssd1680");

    test_expect_near(ink_setting_formula_value(ink_chip_setting(chip, "vcom"), 0x36), -1.35, 1e-9);
    assert_true(isnan(ink_setting_formula_value(ink_chip_setting(chip, "vsh2"), 0)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_and_levels_go_to_every_selected_cell),
        cmocka_unit_test(linked_luts_are_scaled_once_and_their_passes_not_at_all),
        cmocka_unit_test(groups_are_duplicated_moved_and_deleted_together),
        cmocka_unit_test(a_spreadsheets_cells_paste_and_so_do_whole_groups),
        cmocka_unit_test(what_does_not_fit_changes_nothing),
        cmocka_unit_test(cursors_measure_alike_folded_or_not),
        cmocka_unit_test(a_code_off_the_table_has_a_value_only_on_a_straight_line),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
