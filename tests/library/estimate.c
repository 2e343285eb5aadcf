/* The ink estimate against the published readings. */
#include "core/analysis/estimate.h"
#include "tests/support/support.h"

static const guint frames[] = {1, 2, 3, 4, 6, 8, 12, 16};
static const double from_white[] = {81, 54, 31, 15, 4, 1, 0, 0};
static const double from_black[] = {0, 13, 35, 58, 80, 88, 94, 98};

static double percent_after(const InkModel *model, guint level, guint vcom_level, guint count,
                            double start)
{
    g_autoptr(InkWaveform) waveform = ink_waveform_new(test_chip("uc8253"), INK_MODE_DIFF);
    const InkGroup source = {.value = {[INK_FIELD_LEVEL] = {(guint16)level},
                                       [INK_FIELD_FRAMES] = {1},
                                       [INK_FIELD_PAIR_PASSES] = {1},
                                       [INK_FIELD_PASSES] = {(guint16)count}}};
    const InkGroup vcom = {.value = {[INK_FIELD_LEVEL] = {(guint16)vcom_level},
                                     [INK_FIELD_FRAMES] = {(guint16)count},
                                     [INK_FIELD_PAIR_PASSES] = {1},
                                     [INK_FIELD_PASSES] = {1}}};

    ink_waveform_set_group(waveform, 0, 0, &vcom);
    ink_waveform_set_group(waveform, 1, 0, &source);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    return 100 * ink_estimate_lightness(analysis, model, 1, start, NULL);
}

TEST(the_defaults_follow_the_published_panel)
{
    for (guint i = 0; i < G_N_ELEMENTS(frames); i++) {
        test_expect_near(percent_after(&INK_DEFAULT_MODEL, 1, 0, frames[i], 1), from_white[i], 6.5);
        test_expect_near(percent_after(&INK_DEFAULT_MODEL, 2, 0, frames[i], 0), from_black[i], 6.5);
    }
}

TEST(it_is_the_voltage_across_the_film_that_counts)
{
    test_expect_near(percent_after(&INK_DEFAULT_MODEL, 1, 1, 8, 1), 100, 0);
    test_expect_near(percent_after(&INK_DEFAULT_MODEL, 0, 2, 3, 1), from_white[2], 6.5);
    test_expect_near(percent_after(&INK_DEFAULT_MODEL, 1, 2, 2, 1), from_white[3], 6.5);
    test_expect_near(percent_after(&INK_DEFAULT_MODEL, 1, 3, 8, 1), 100, 0);
}

TEST(a_fit_follows_other_readings_and_refuses_bad_ones)
{
    InkModel model = INK_DEFAULT_MODEL;
    g_autoptr(GError) error = NULL;
    double rms = 0;

    /* Half of what is left goes with every 4 frames after the second. */
    assert_true(ink_estimate_fit("2:100, 6:50, 10:25, 14:12.5", 15, 50, &model.darken, &rms, NULL));
    test_expect_near(percent_after(&model, 1, 0, 18, 1), 6.25, 0.5);
    assert_true(rms < 1);
    assert_false(ink_estimate_fit("2:100 6:50 ten:25", 15, 50, &model.darken, &rms, &error));
    test_expect_error(&error, "\"ten:25\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_follow_the_published_panel),
        cmocka_unit_test(it_is_the_voltage_across_the_film_that_counts),
        cmocka_unit_test(a_fit_follows_other_readings_and_refuses_bad_ones),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
