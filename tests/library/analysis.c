/* Timing and net drive, against a frame-by-frame count and against sums done by hand. */
#include "core/analysis/walk.h"
#include "core/check/check.h"
#include "tests/support/support.h"

typedef struct {
    guint64 frames;
    double ms;
    double volt_frames;
    guint32 sequence; /* a hash of the levels in order */
} Count;

static void count_frames(Count *count, const InkWaveform *waveform, guint lut, guint group,
                         guint level, guint frames)
{
    double volts =
        ink_waveform_level_volts(waveform, &ink_waveform_layout(waveform)->luts[lut].levels[level]);
    double hz = ink_waveform_rate(waveform, ink_waveform_rate_code(waveform, group)).hz;

    while (frames-- > 0) {
        count->frames++;
        count->ms += 1000 / hz;
        count->volt_frames += isnan(volts) ? 0 : volts;
        count->sequence = count->sequence * 31 + level;
    }
}

static Count play(const InkWaveform *waveform, guint lut)
{
    Count count = {0};

    for (guint g = 0; g < ink_waveform_layout(waveform)->luts[lut].n_run_groups; g++) {
        InkGroup group = ink_waveform_get_group(waveform, lut, g);
        guint64 before = count.frames;
        for (guint pass = 0; pass < group.value[INK_FIELD_PASSES][0]; pass++)
            for (guint pair = 0; pair < ink_waveform_chip(waveform)->n_phases / 2; pair++)
                for (guint step = 0; step < 2U * group.value[INK_FIELD_PAIR_PASSES][pair]; step++)
                    count_frames(&count, waveform, lut, g,
                                 group.value[INK_FIELD_LEVEL][2 * pair + step % 2],
                                 group.value[INK_FIELD_FRAMES][2 * pair + step % 2]);
        if (count.frames == before && ink_waveform_chip(waveform)->gap_ends_lut)
            break;
    }
    return count;
}

static InkWaveform *random_short_waveform(GRand *random, TestKind kind)
{
    InkWaveform *waveform = test_random_luts(random, kind, 3);
    const InkLayout *layout = ink_waveform_layout(waveform);
    const double supplied_hz[INK_MAX_RATE_CODES] = {10, 25, 50, 75, 100, 125, 150};

    ink_waveform_set_supplied_rates(waveform, supplied_hz);
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        for (guint g = 0; g < layout->luts[lut].n_groups; g++) {
            for (guint phase = 0; phase < kind.chip->n_phases; phase++)
                test_set(waveform, (InkCell){lut, g, INK_FIELD_LEVEL, phase},
                         (guint)g_rand_int_range(random, 0, (int)layout->luts[lut].n_levels));
            if (ink_chip_field_count(kind.chip, lut, INK_FIELD_RATE))
                test_set(waveform, (InkCell){lut, g, INK_FIELD_RATE, 0},
                         (guint)g_rand_int_range(random, 1, 7));
        }
    }
    return waveform;
}

static void compare_with_count(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    Count vcom = play(waveform, analysis->vcom_lut);
    guint64 longest = vcom.frames;

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkLutFigures *figures = &analysis->luts[lut];
        Count count = play(waveform, lut);
        Count walked = {0};
        InkWalk walk = ink_walk_start(analysis, lut, G_MAXUINT);
        for (InkStep step; ink_walk_next(&walk, &step);)
            count_frames(&walked, waveform, lut, step.group, step.level, step.frames);
        assert_int_equal(walked.sequence, count.sequence);
        assert_int_equal(figures->frames, count.frames);
        test_expect_near(figures->duration_ms, count.ms, 1e-4);
        if (figures->spec->role == INK_ROLE_PIXEL && (figures->used || count.frames > 0)) {
            test_expect_near(figures->net_volt_frames, count.volt_frames - vcom.volt_frames, 1e-4);
            longest = MAX(longest, count.frames);
        }
    }
    assert_int_equal(analysis->frames, longest);
}

TEST(group_arithmetic_equals_a_frame_by_frame_count)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);

    for (guint k = 0; test_kind(k).chip; k++) {
        for (guint round = 0; round < 40; round++) {
            g_autoptr(InkWaveform) waveform = random_short_waveform(random, test_kind(k));
            compare_with_count(waveform);
        }
    }
}

/* Every count at its limit, every pixel at +15 V, and VCOM at -15 V. */
static InkWaveform *largest(const InkChip *chip, InkMode mode)
{
    InkWaveform *waveform = ink_waveform_new(chip, mode);
    const InkLayout *layout = ink_waveform_layout(waveform);

    for (InkCell cell = {0}; cell.lut < layout->n_luts; cell.lut++) {
        for (cell.group = 0; cell.group < layout->luts[cell.lut].n_groups; cell.group++) {
            for (cell.field = 0; cell.field < INK_N_FIELDS; cell.field++) {
                guint value =
                    ink_bits_max(ink_chip_locate(chip, (InkCell){cell.lut, 0, cell.field, 0}));
                if (cell.field == INK_FIELD_LEVEL || cell.field == INK_FIELD_RATE)
                    value = cell.field == INK_FIELD_LEVEL &&
                                    layout->luts[cell.lut].role == INK_ROLE_VCOM
                                ? 2
                                : 1;
                for (cell.index = 0; cell.index < ink_chip_field_count(chip, cell.lut, cell.field);
                     cell.index++)
                    test_set(waveform, cell, value);
            }
        }
    }
    return waveform;
}

TEST(the_largest_legal_tables_do_not_overflow)
{
    static const struct {
        const char *chip;
        InkMode mode;
        guint64 frames;
        double hz;
    } rows[] = {
        {"uc8159", INK_MODE_BWR, 20ULL * 255 * 8 * 255, 50},
        {"uc8253", INK_MODE_BWR, 8ULL * 255 * (255 * 126 + 255 * 126), 50},
        {"uc8253", INK_MODE_DIFF, 6ULL * 255 * (255 * 126 + 255 * 126), 50},
        {"ssd1680", INK_MODE_BW, 12ULL * 256 * (510 * 256 + 510 * 256), 25},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkWaveform) waveform = largest(test_chip(rows[i].chip), rows[i].mode);
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
        g_autoptr(GPtrArray) findings = ink_check_waveform(waveform);
        assert_int_equal(analysis->frames, rows[i].frames);
        test_expect_near(analysis->duration_ms, (double)rows[i].frames * 1000 / rows[i].hz, 1e-3);
        test_expect_near(analysis->luts[3].net_volt_frames, (double)rows[i].frames * 30, 1e-3);
        assert_true(analysis->timeout_ms > analysis->duration_ms);
        assert_int_equal(ink_findings_count(findings, INK_SEVERITY_ERROR), 0);
        assert_true(ink_findings_count(findings, INK_SEVERITY_WARNING) > 1);
    }
}

TEST(busy_adds_the_tail_unless_eopt_drops_it)
{
    g_autoptr(InkWaveform) plain = test_waveform("uc8253", "diff", "20: 01 0A 00 00 00 01 01");
    g_autoptr(InkWaveform) eopt =
        test_waveform("uc8253", "diff", "20: 01 0A 00 00 00 01 01\n2A: 80");
    g_autoptr(InkAnalysis) with_tail = ink_analysis_new(plain);
    g_autoptr(InkAnalysis) without = ink_analysis_new(eopt);

    test_expect_near(with_tail->duration_ms, 200, 1e-9);
    test_expect_near(with_tail->busy_ms - without->busy_ms, 40, 1e-9);
    /* 45 ms each for power on and off, and 4 to 25 ms. */
    test_expect_near(without->busy_ms, 200 + 90 + 14.5, 10.5);
}

static InkWaveform *two_rates(guint second_code)
{
    InkWaveform *waveform = ink_waveform_new(test_chip("ssd1680"), INK_MODE_BW);

    for (guint group = 0; group < 2; group++) {
        test_set(waveform, (InkCell){0, group, INK_FIELD_FRAMES, 0}, 10);
        test_set(waveform, (InkCell){0, group, INK_FIELD_LEVEL, 0}, group == 0 ? 2 : 1);
        test_set(waveform, (InkCell){0, group, INK_FIELD_RATE, 0}, group == 0 ? 2 : second_code);
    }
    return waveform;
}

TEST(equal_frames_at_unequal_rates_are_not_balanced)
{
    g_autoptr(InkWaveform) waveform = two_rates(4);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    /* -15 V for 200 ms and +15 V for 100 ms, over a mean frame of 15 ms. */
    test_expect_near(analysis->luts[0].net_volt_frames, 0, 0);
    test_expect_near(analysis->luts[0].timed_volt_frames, -100, 1e-6);
    assert_false(analysis->balanced);
    assert_int_equal(analysis->certainty, INK_INFERRED);
}

TEST(an_unknown_rate_gives_no_duration_until_it_is_supplied)
{
    g_autoptr(InkWaveform) waveform = two_rates(9);
    g_autoptr(InkProject) project = test_project(waveform);
    g_autoptr(InkAnalysis) unknown = ink_analysis_new(waveform);

    assert_true(isnan(unknown->duration_ms));
    test_expect_near(unknown->timeout_ms, 120000, 0);
    assert_false(ink_project_supply_rate(project, 2, 60, NULL));
    assert_true(ink_project_supply_rate(project, 9, 40, NULL));

    g_autoptr(InkAnalysis) supplied = ink_analysis_new(ink_project_band(project, 0)->waveform);
    test_expect_near(supplied->duration_ms, 200 + 250, 1e-9);
    assert_int_equal(supplied->certainty, INK_SUPPLIED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(group_arithmetic_equals_a_frame_by_frame_count),
        cmocka_unit_test(the_largest_legal_tables_do_not_overflow),
        cmocka_unit_test(busy_adds_the_tail_unless_eopt_drops_it),
        cmocka_unit_test(equal_frames_at_unequal_rates_are_not_balanced),
        cmocka_unit_test(an_unknown_rate_gives_no_duration_until_it_is_supplied),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
