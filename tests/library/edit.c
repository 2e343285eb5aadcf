/* Edits, undo, balancing and deriving. */
#include <string.h>

#include "core/analysis/walk.h"
#include "core/check/check.h"
#include "core/edit/balance.h"
#include "core/edit/bands.h"
#include "core/edit/derive.h"
#include "core/edit/groups.h"
#include "core/edit/history.h"
#include "core/edit/parse.h"
#include "core/model/starter.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/project/project-file.h"
#include "tests/support/support.h"

#define FIRST "01 41 00 00 00 01 01"
#define SECOND "02 82 00 00 00 01 01"
#define EMPTY "01 00 00 00 00 01 01"
#define DEAD "00 00 00 00 00 00 00"

static gboolean edit(InkWaveform *waveform, const char *line, gboolean linked, GError **error)
{
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    InkEdit parsed;

    if (!ink_edit_parse(waveform, words, &parsed, error))
        return FALSE;
    parsed.linked = linked;
    return ink_edit_apply(waveform, &parsed, error);
}

static void expect_listing(const InkWaveform *waveform, const char *start_of_line)
{
    g_autoptr(GString) text = g_string_new(NULL);

    ink_listing_append(text, ink_waveform_registers(waveform));
    if (!strstr(text->str, start_of_line))
        fail_msg("no \"%s\" in\n%s", start_of_line, text->str);
}

TEST(each_edit_gives_the_bytes_worked_out_by_hand)
{
    static const struct {
        const char *edit;
        gboolean linked;
        const char *expected;
        const char *also;
    } rows[] = {
        {"frames LUTK 1 1 9", FALSE, "24: 01 49 ", "23: " SECOND},
        {"frames LUTK 1 1 9", TRUE, "24: 01 49 ", "23: 02 89 "},
        {"frames LUTK 3 4 5", FALSE, SECOND " 01 00 00 00 05 00 01", "23: " SECOND " " DEAD},
        {"level LUTK 1 1 vdhr", TRUE, "24: 01 C1 ", "23: " SECOND},
        {"insert LUTK 2", FALSE, "24: " FIRST " " EMPTY " " SECOND, "2A: 00 0C 00 FD 00"},
        {"insert LUTK 1", TRUE, "23: " EMPTY " " SECOND, "2A: 00 30 00 FB 00"},
        {"delete LUTK 1", TRUE, "24: " SECOND " " DEAD, "2A: 00 03 00 FE 00"},
        {"duplicate LUTK 1", FALSE, "24: " FIRST " " FIRST " " SECOND, "23: " SECOND " " DEAD},
        {"move LUTK 2 1", FALSE, "24: " SECOND " " FIRST, "23: " SECOND},
        {"invert LUTK", FALSE, "24: 01 81 00 00 00 01 01 02 42 ", "23: " SECOND},
        {"swap-luts LUTK LUTW", FALSE, "23: " FIRST " " SECOND, "24: " SECOND " " DEAD},
        {"copy-lut LUTK LUTC", FALSE, "20: " FIRST " " SECOND, "24: " FIRST},
        {"set vsl=-10", FALSE, "01: 03 10 3F 26 0D", ""},
        {"set eopt=1", FALSE, "2A: 80 0C 00 FD 00", ""},
        {"register 50=97", FALSE, "50: 97", ""},
        {"mode diff", FALSE, "00: FF 8D", ""},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkWaveform) waveform = test_waveform("uc8253", "bwr",
                                                        "00: EF 8D\n23: " SECOND "\n24: " FIRST
                                                        " " SECOND "\n2A: 00 0C 00 FD 00");
        assert_true(edit(waveform, rows[i].edit, rows[i].linked, NULL));
        expect_listing(waveform, rows[i].expected);
        expect_listing(waveform, rows[i].also);
    }
}

TEST(a_refused_edit_says_why_and_changes_nothing)
{
    static const char *const rows[][2] = {
        {"frames LUTKK 1 1 64", "0 to 63"},       {"frames LUTKK 7 1 1", "1 to 6"},
        {"frames LUTR 1 1 1", "no LUT \"LUTR\""}, {"insert LUTKK 1", "no free group"},
        {"invert LUTKK", "opposite to VDHR"},     {"set vsh=15.1", "the limit is 15 V"},
        {"register A1=00", "not a waveform"},     {"rate-code 1 2", "no rate code"},
    };
    g_autoptr(InkWaveform) waveform =
        test_waveform("uc8253", "diff",
                      "24: " FIRST " " FIRST " " FIRST " " FIRST " " FIRST " 01 C1 00 00 00 01 01");
    g_autoptr(InkWaveform) before = ink_waveform_copy(waveform);
    g_autoptr(GError) error = NULL;

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        assert_false(edit(waveform, rows[i][0], FALSE, &error));
        test_expect_error(&error, rows[i][1]);
        assert_true(ink_waveform_equal(waveform, before));
    }
}

TEST(a_copied_group_pastes_back_and_muting_closes_the_gap)
{
    g_autoptr(InkWaveform) waveform =
        test_waveform("uc8253", "diff", "23: " SECOND "\n24: " FIRST " " SECOND);
    g_autofree char *both = ink_edit_copy_group(waveform, 4, 0, TRUE);
    g_autoptr(InkWaveform) muted = ink_groups_mute(waveform, 1);

    assert_string_equal(both, "LUTKK\tVSH\tGND\tGND\tGND\t1\t0\t0\t0\t1\t1\t1\nLUTWK\tVSL\tGND\tGND"
                              "\tGND\t2\t0\t0\t0\t1\t1\t2\n");
    assert_true(ink_edit_apply(
        waveform, &(InkEdit){INK_EDIT_PASTE_GROUP, {4, 1, 0, 0}, 0, both, TRUE}, NULL));
    expect_listing(waveform, "24: " FIRST " " FIRST);
    expect_listing(waveform, "23: " SECOND " " SECOND);
    assert_false(ink_edit_apply(
        waveform, &(InkEdit){INK_EDIT_PASTE_GROUP, {4, 1, 0, 0}, 0, "hello", TRUE}, NULL));
    expect_listing(muted, "24: " SECOND " " DEAD);
}

static guint below(GRand *random, guint limit)
{
    return (guint)g_rand_int_range(random, 0, (int)limit);
}

static void edit_at_random(InkProject *project, GRand *random)
{
    guint band = below(random, ink_project_n_bands(project));
    const InkChip *chip = ink_project_chip(project);
    InkEdit change = {(InkEditKind)below(random, INK_EDIT_MODE + 1),
                      {below(random, 10), below(random, 7), (InkField)below(random, INK_N_FIELDS),
                       below(random, 5)},
                      below(random, 6),
                      chip->settings[below(random, chip->n_settings)].id,
                      g_rand_boolean(random)};
    g_autofree char *name = ink_project_unused_name(project, "derived");
    double celsius = below(random, 40);

    switch (below(random, 12)) {
    case 0:
        ink_balance(ink_project_band(project, band)->waveform, 30, NULL);
        break;
    case 1:
        ink_bands_split(project, band, celsius, NULL);
        break;
    case 2:
        ink_bands_merge(project, band, NULL);
        break;
    case 3:
        ink_derive_band(project, &(InkDerivation){band, -1, 1.3, NAN, name, {celsius, celsius + 5}},
                        NULL, NULL);
        break;
    default:
        ink_edit_project(project, band, g_rand_boolean(random), &change, NULL);
    }
}

TEST(any_edits_undone_restore_the_bytes_and_redone_restore_the_edits)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);

    for (guint k = 0; test_kind(k).chip; k++) {
        g_autoptr(InkHistory) history = ink_history_new(
            ink_starter_project(ink_profile_default(test_kind(k).chip), test_kind(k).mode), TRUE);
        g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);

        g_ptr_array_add(texts, ink_project_to_text(ink_history_project(history)));
        while (texts->len < 40) {
            InkProject *copy = ink_project_copy(ink_history_project(history));
            edit_at_random(copy, random);
            if (ink_history_commit(history, copy, 0))
                g_ptr_array_add(texts, ink_project_to_text(ink_history_project(history)));
        }
        for (int step = 1 - (int)texts->len; step < (int)texts->len; step++) {
            g_autofree char *text = ink_project_to_text(ink_history_project(history));
            assert_string_equal(text, texts->pdata[ABS(step)]);
            assert_int_equal(ink_history_can_undo(history), step != 0);
            assert_true(step != 0 || !ink_history_is_modified(history));
            if (step < 0)
                ink_history_undo(history);
            else if (ink_history_can_redo(history))
                ink_history_redo(history);
        }
    }
}

static GByteArray *levels_by_frame(const InkAnalysis *analysis, guint lut)
{
    GByteArray *levels = g_byte_array_new();
    InkWalk walk = ink_walk_start(analysis, lut, G_MAXUINT);

    for (InkStep step; ink_walk_next(&walk, &step);)
        for (guint frame = 0; frame < step.frames; frame++)
            g_byte_array_append(levels, &(guint8){(guint8)step.level}, 1);
    return levels;
}

/* Asserts that after the added frames each LUT runs exactly as it did. A row that holds its colour
 * may have lost drive, and has gained no push of more than two frames. */
static void expect_intact(const InkAnalysis *before, const InkAnalysis *after)
{
    for (guint lut = 0; lut < before->n_luts; lut++) {
        g_autoptr(GByteArray) was = levels_by_frame(before, lut);
        g_autoptr(GByteArray) is = levels_by_frame(after, lut);
        gboolean holds = ink_analysis_holds(before, lut);
        guint64 added = after->frames - before->frames;
        g_autoptr(GByteArray) vcom = levels_by_frame(before, before->vcom_lut);
        if (was->len == 0)
            continue;
        assert_int_equal(is->len, was->len + added);
        for (guint i = 0; i < was->len; i++)
            assert_true(is->data[added + i] == was->data[i] ||
                        (holds && is->data[added + i] == (i < vcom->len ? vcom->data[i] : 0)));
        for (guint i = 2; holds && i < added; i++)
            assert_false(is->data[i] && is->data[i - 1] && is->data[i - 2]);
    }
}

TEST(random_waveforms_balance_in_the_fewest_frames_with_their_drive_intact)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(9);

    for (guint round = 0; round < 400; round++) {
        TestKind kind = test_kind(round % 8);
        g_autoptr(InkWaveform) waveform = ink_starter_waveform(kind.chip, kind.mode);
        InkLutSet luts = ink_groups_scope(waveform, 0, TRUE);
        for (InkCell cell = {0}; cell.lut < INK_MAX_LUTS; cell.lut++)
            for (cell.index = 0; (luts >> cell.lut & 1) && cell.index < 2; cell.index++)
                test_set(waveform, cell, below(random, 3));
        ink_edit_apply(waveform,
                       &(InkEdit){INK_EDIT_CELL,
                                  {0, 0, INK_FIELD_PASSES, 0},
                                  1 + below(random, round % 3 ? 2 : 60),
                                  NULL,
                                  TRUE},
                       NULL);

        g_autoptr(InkAnalysis) before = ink_analysis_new(waveform);
        assert_true(ink_balance(waveform, 30, NULL));

        g_autoptr(InkAnalysis) after = ink_analysis_new(waveform);
        double fewest = 0;
        for (guint lut = 0; lut < before->n_luts; lut++)
            if (!ink_analysis_holds(before, lut))
                fewest = MAX(fewest, ceil((fabs(ink_analysis_imbalance(before, lut)) - 30) / 15 /
                                          (ink_analysis_partner(before, lut) < 0 ? 1 : 2)));
        assert_true(after->balanced);
        expect_intact(before, after);
        /* Beyond one pass, rounding to passes may cost a little. */
        if (kind.mode != INK_MODE_DIFF ||
            (ink_analysis_imbalance(before, kind.chip->shared_timing ? 0 : 1) == 0 &&
             ink_analysis_imbalance(before, kind.chip->shared_timing ? 3 : 4) == 0))
            test_expect_near((double)(after->frames - before->frames), fewest,
                             fewest <= 63 ? 0 : fewest / 20);
    }
}

TEST(a_row_that_holds_its_colour_is_balanced_without_a_flash)
{
    /* LUTWW, then the frames that balancing adds and the frames for which LUTWW is then driven. */
    static const struct {
        const char *listing;
        guint added;
        guint driven;
    } rows[] = {
        {"21: 01 89 0B 00 00 01 01", 0, 0},
        /* Cut short, this would end grey. So 240 volt-frames are paid in 7 pushes of 2, with rests.
         */
        {"21: 01 42 92 00 00 01 01", 28, 34},
        {"21: 01 92 42 00 00 01 01", 0, 4},
        {"21: 05 82 02 00 00 01 01", 0, 0},
        {"21: 01 81 41 01 81 09 01", 0, 19},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *listing = g_strconcat(
            "22: 01 94 00 00 00 01 01\n23: 01 54 00 00 00 01 01\n", rows[i].listing, NULL);
        g_autoptr(InkWaveform) waveform = test_waveform("uc8253", "diff", listing);
        g_autoptr(InkAnalysis) before = ink_analysis_new(waveform);
        assert_true(ink_balance(waveform, 30, NULL));

        g_autoptr(InkAnalysis) after = ink_analysis_new(waveform);
        g_autoptr(GByteArray) levels = levels_by_frame(after, 1);
        guint driven = 0;
        for (guint frame = 0; frame < levels->len; frame++)
            driven += levels->data[frame] != 0;
        assert_true(after->balanced);
        expect_intact(before, after);
        assert_int_equal(after->frames - before->frames, rows[i].added);
        assert_int_equal(driven, rows[i].driven);
    }
}

TEST(balancing_meets_both_frames_and_time_or_says_why_not)
{
    g_autoptr(InkWaveform) mixed = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_BW);
    g_autoptr(InkWaveform) full = test_waveform(
        "uc8253", "diff", "23: " FIRST " " FIRST " " FIRST " " FIRST " " FIRST " " FIRST);
    g_autoptr(GError) error = NULL;

    assert_true(edit(mixed, "rate-code 1 4", FALSE, NULL));

    g_autoptr(InkAnalysis) before = ink_analysis_new(mixed);
    assert_false(before->balanced);
    assert_true(ink_balance(mixed, 30, NULL));

    g_autoptr(InkAnalysis) after = ink_analysis_new(mixed);
    assert_true(after->balanced);
    expect_intact(before, after);
    assert_false(ink_balance(full, 30, &error));
    test_expect_error(&error, "no free group");
}

TEST(a_stretch_scales_the_time_and_keeps_the_balance_even_past_overflow)
{
    static const double stretches[] = {0.55, 1.37, 2.9, 7.3, 31};

    for (guint k = 0; test_kind(k).chip; k++) {
        g_autoptr(InkWaveform) source = ink_starter_waveform(test_kind(k).chip, test_kind(k).mode);
        g_autoptr(InkAnalysis) before = ink_analysis_new(source);
        for (guint i = 0; i < G_N_ELEMENTS(stretches); i++) {
            g_autoptr(InkWaveform) derived = ink_derive_stretch(source, stretches[i], NULL, NULL);
            g_autoptr(InkAnalysis) after = ink_analysis_new(derived);
            assert_true(after->balanced && ink_analysis_in_step(after));
            test_expect_near(after->duration_ms / before->duration_ms, stretches[i],
                             stretches[i] * 0.04);
        }
    }
}

TEST(rounding_a_shared_shake_does_not_lengthen_the_push_after_it)
{
    /* Each shakes for 2 and 2 frames, 16 times. One row pushes for 10 frames, and one for 1. */
    g_autoptr(InkWaveform) source =
        test_waveform("uc8253", "gray4",
                      "21: 01 4A 00 00 00 01 01  01 82 42 00 00 10 01  01 8A 00 00 00 01 01\n"
                      "22: 01 41 00 00 00 01 01  01 82 42 00 00 10 01  01 81 00 00 00 01 01");
    g_autoptr(InkWaveform) derived = ink_derive_stretch(source, 1.2, NULL, NULL);

    assert_int_equal(ink_waveform_get_cell(derived, (InkCell){1, 2, INK_FIELD_FRAMES, 0}), 12);
    assert_int_equal(ink_waveform_get_cell(derived, (InkCell){2, 2, INK_FIELD_FRAMES, 0}), 1);
}

TEST(derived_bands_take_their_place_and_are_marked)
{
    g_autoptr(InkProject) project =
        ink_starter_project(ink_profile_default(test_chip("ssd1680")), INK_MODE_DIFF);
    const InkCell push = {0, 0, INK_FIELD_FRAMES, 0};
    g_autoptr(GError) error = NULL;

    /* 20 frames at 25 C, doubled for each 10 C: 80 at 5 C, and half way between at 15 C. */
    assert_int_equal(ink_derive_band(project,
                                     &(InkDerivation){0, -1, 2, NAN, "cold", {-INFINITY, 10}}, NULL,
                                     NULL),
                     0);
    assert_int_equal(ink_waveform_get_cell(ink_project_band(project, 0)->waveform, push), 80);
    assert_int_equal(
        ink_derive_band(project, &(InkDerivation){1, 0, 0, 25, "cool", {10, 20}}, NULL, NULL), 1);
    assert_int_equal(ink_waveform_get_cell(ink_project_band(project, 1)->waveform, push), 50);
    assert_string_equal(ink_range_text(ink_project_band(project, 2)->range).text, "from 20 °C");
    assert_true(ink_project_band(project, 1)->untuned && !ink_project_band(project, 2)->untuned);

    g_autoptr(GPtrArray) findings = ink_check_project(project);
    assert_int_equal(findings->len, 5); /* no VCOM in any of the three */
    assert_int_equal(((InkFinding *)findings->pdata[1])->check, INK_CHECK_UNTUNED);
    assert_int_equal(((InkFinding *)findings->pdata[3])->check, INK_CHECK_UNTUNED);

    assert_true(edit(ink_project_band(project, 0)->waveform, "level LUT0 1 1 VSH2", FALSE, NULL));
    assert_int_equal(
        ink_derive_band(project, &(InkDerivation){1, 0, 0, NAN, "x", {8, 10}}, NULL, &error), -1);
    test_expect_error(&error, "differ in structure at LUT0, group 1, phase 1");
}

TEST(bands_split_merge_and_move_their_limits_together)
{
    g_autoptr(InkProject) project =
        ink_starter_project(ink_profile_default(test_chip("uc8253")), INK_MODE_BWR);

    assert_true(ink_bands_split(project, 0, 10, NULL) && ink_bands_split(project, 1, 30, NULL));
    assert_false(ink_bands_split(project, 1, 30, NULL));
    assert_true(ink_bands_move_limit(project, 1, FALSE, 12, NULL));
    assert_string_equal(ink_range_text(ink_project_band(project, 0)->range).text, "up to 12 °C");
    assert_false(ink_bands_move_limit(project, 0, TRUE, 31, NULL));
    assert_string_equal(ink_range_text(ink_project_band(project, 0)->range).text, "up to 12 °C");
    assert_int_equal(ink_bands_merge(project, 1, NULL), 1);
    assert_string_equal(ink_range_text(ink_project_band(project, 1)->range).text, "from 12 °C");
    assert_int_equal(ink_bands_merge(project, 1, NULL), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_edit_gives_the_bytes_worked_out_by_hand),
        cmocka_unit_test(a_refused_edit_says_why_and_changes_nothing),
        cmocka_unit_test(a_copied_group_pastes_back_and_muting_closes_the_gap),
        cmocka_unit_test(any_edits_undone_restore_the_bytes_and_redone_restore_the_edits),
        cmocka_unit_test(random_waveforms_balance_in_the_fewest_frames_with_their_drive_intact),
        cmocka_unit_test(a_row_that_holds_its_colour_is_balanced_without_a_flash),
        cmocka_unit_test(balancing_meets_both_frames_and_time_or_says_why_not),
        cmocka_unit_test(a_stretch_scales_the_time_and_keeps_the_balance_even_past_overflow),
        cmocka_unit_test(rounding_a_shared_shake_does_not_lengthen_the_push_after_it),
        cmocka_unit_test(derived_bands_take_their_place_and_are_marked),
        cmocka_unit_test(bands_split_merge_and_move_their_limits_together),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
