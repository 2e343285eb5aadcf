/* Each check fires on its fault, at its place, and on nothing else. */
#include "core/check/check.h"
#include "core/model/lookup.h"
#include "core/model/starter.h"
#include "lutformats/project/profiles.h"
#include "tests/support/support.h"

/* A sound diff waveform for the UC8253. Later lines of a listing replace its registers. */
#define SOUND                                                                                      \
    "01: 03 10 3F 3F 0D\n30: 09\n82: 0E\n20: 01 14 00 00 00 01 01\n21: 01 14 00 00 00 01 01\n"     \
    "22: 01 94 00 00 00 01 01\n23: 01 54 00 00 00 01 01\n24: 01 14 00 00 00 01 01\n"
/* The same in bwr mode, and for the UC8159. */
#define SOUND_RED                                                                                  \
    "01: 03 10 3F 3F 0D\n30: 09\n82: 0E\n22: 01 8A 0A DE 00 01 01\n23: 01 54 94 0A 00 01 01\n24: " \
    "01 94 54 0A 00 01 01\n"
#define SOUND_8159_BLACK                                                                           \
    "01: 07 01 0A 05\n30: 3C\n82: 1E\n21: 01 21 00 00 00 09 09 00 00 00 00 00 00\n"
#define SOUND_8159                                                                                 \
    SOUND_8159_BLACK                                                                               \
    "22: 01 12 00 00 00 09 09 00 00 00 00 00 00\n25: 01 23 00 00 00 04 0E 00 00 00 00 00 00\n"
#define DEAD "00 00 00 00 00 00 00 "

/* The findings as "id:severity", with "@lut.group" where they have a place. */
static void expect(GPtrArray *findings, const char *expected)
{
    g_autoptr(GString) found = g_string_new(NULL);

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        g_string_append_printf(found, "%s%s:%c", i ? " " : "", ink_check_id(finding->check),
                               ink_severity_name(finding->severity)[0]);
        if (finding->place.lut >= 0 || finding->place.group >= 0)
            g_string_append_printf(found, "@%d.%d", finding->place.lut, finding->place.group);
    }
    g_ptr_array_unref(findings);
    assert_string_equal(found->str, expected);
}

TEST(ultrachip_faults_are_found)
{
    static const char *const rows[][4] = {
        {"uc8253", "diff", SOUND, ""},
        {"uc8253", "diff", SOUND "24: 01 42 12 00 00 01 01", ""},
        {"uc8253", "diff", SOUND "24: 01 43 11 00 00 01 01", "dc-balance:w@4.-1"},
        {"uc8253", "diff", SOUND "01: 03 10 3F 26 0D", "dc-balance:w@2.-1"},
        {"uc8253", "diff", SOUND "22: 01 54 00 00 00 01 01\n23: 01 94 00 00 00 01 01",
         "wrong-direction:w@2.-1 wrong-direction:w@3.-1"},
        {"uc8253", "diff", SOUND "21: 01 8A 4A 00 00 01 01",
         "wrong-direction:w@1.-1 hold-row-flashes:w@1.0"},
        {"uc8253", "diff", SOUND "00: DF 8D", "lut-source:e"},
        {"uc8253", "diff", SOUND "00: FE 8D", "lut-source:e"},
        {"uc8253", "diff", SOUND "00: EF 8D", "mode-mismatch:e"},
        {"uc8253", "diff", SOUND "50: F7", "old-plane-ignored:w"},
        {"uc8253", "diff", SOUND "50: 97", "border:w"},
        {"uc8253", "diff", SOUND "50: 17", ""},
        {"uc8253", "diff", SOUND "24: 01 00 00 00 00 01 01 01 14 00 00 00 01 01",
         "group-after-gap:w@4.1"},
        {"uc8253", "diff", SOUND "21: 01 47 8D 00 00 01 01",
         "dc-balance:w@1.-1 hold-row-flashes:w@1.0"},
        {"uc8253", "diff", SOUND "24: 01 82 42 10 00 01 01", ""},
        {"uc8253", "diff", SOUND "24: 01 83 43 0E 00 01 01", "hold-row-flashes:w@4.0"},
        {"uc8253", "diff", SOUND "22: 01 82 12 00 00 01 01\n23: 01 41 13 00 00 01 01",
         "wrong-direction:w@2.-1 wrong-direction:w@3.-1"},
        {"uc8253", "gray4",
         SOUND "21: 01 4A 8A 00 00 01 01\n22: 01 8A 4A 00 00 01 01\n23: 01 8A 4A 00 00 01 01\n24: "
               "01 4A 8A 00 00 01 01",
         "low-contrast:w"},
        {"uc8253", "bwr", SOUND_RED, ""},
        {"uc8253", "bwr", SOUND_RED "22: " DEAD, "blank-row:w@2.-1"},
        {"uc8253", "bwr", SOUND_RED "22: 01 94 54 0A 00 01 01", "wrong-direction:w@2.-1"},
        {"uc8253", "bwr", SOUND_RED "23: 01 14 14 0A 00 01 01",
         "blank-row:w@3.-1 wrong-direction:w@3.-1"},
        {"uc8253", "bwr", SOUND_RED "23: 01 94 54 0A 00 01 01", "low-contrast:w"},
        {"uc8253", "diff", SOUND "24: " DEAD "01 14 00 00 00 01 01", "group-after-gap:w@4.1"},
        {"uc8253", "diff", SOUND "24: 01 00 00 14 00 00 01", "group-after-gap:w@4.0"},
        {"uc8253", "diff",
         SOUND "24: 01 14 00 00 00 01 01 " DEAD DEAD DEAD DEAD DEAD "01 41 00 00 00 01 01",
         "group-not-run:w@4.6"},
        {"uc8253", "diff", SOUND "20: 01 13 00 00 00 01 01", "length-mismatch:w@0.-1"},
        {"uc8253", "diff", SOUND "60: 22 22", "register-length:w"},
        {"uc8253", "diff", SOUND "01: 03 10 3F 3F 50", "voltage:n"},
        {"uc8253", "diff", "30: 09\n20: " DEAD, "empty-waveform:e no-vcom:n"},
        {"uc8253", "bwr", "30: 09\n20: 01 01 00 00 00 01 01", "empty-waveform:w no-vcom:n"},
        {"uc8253", "bwr", SOUND_RED "2A: 00 00 00 FE 01", "group-not-run:w@-1.0"},
        {"uc8253", "gray4",
         "21: 01 4A 8A 00 00 01 01\n22: 01 8A 4A 00 00 01 01\n24: 01 8A 4A 00 00 01 01",
         "blank-row:w@3.-1 reset-value:n no-vcom:n"},
        {"uc8159", "bwr", SOUND_8159, ""},
        {"uc8159", "bwr", SOUND_8159_BLACK, "blank-row:w@2.-1 blank-row:w@5.-1"},
        {"uc8159", "bwr", SOUND_8159 "25: 01 21 00 00 00 09 09 00 00 00 00 00 00",
         "wrong-direction:w@5.-1"},
        {"uc8159", "bwr",
         SOUND_8159 "20: 01 00 00 00 00 00 00 00 00 00 00 01 00 00 12 00 00 00 00 00 00 00",
         "group-after-gap:w@0.1"},
        {"uc8159", "bwr", SOUND_8159 "00: EF 08", "lut-source:e"},
        {"uc8159", "bwr", SOUND_8159 "00: CF 80", "lut-source:w"},
        {"uc8159", "bwr", SOUND_8159 "30: 38", "unknown-rate:w"},
        {"uc8159", "bwr", SOUND_8159 "21: 0C 21 00 00 00 FF FF 00 00 00 00 00 00",
         "length-mismatch:w@2.-1 length-mismatch:w@5.-1 long-waveform:w"},
        {"uc8159", "bwr", SOUND_8159 "21: 01 50 00 00 00 12 00 00 00 00 00 00 00",
         "invalid-level:w@1.0"},
        {"uc8159", "bwr", SOUND_8159 "01: 07 01 3F 05\n25: 01 30 00 00 00 12 00 00 00 00 00 00 00",
         "voltage:w"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkWaveform) waveform = test_waveform(rows[i][0], rows[i][1], rows[i][2]);
        expect(ink_check_waveform(waveform), rows[i][3]);
    }
}

TEST(ssd1680_faults_are_found)
{
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_BW);

    ink_waveform_set_setting(waveform, INK_SETTING_VCOM, -1.5, NULL);
    test_set(waveform, (InkCell){4, 7, INK_FIELD_LEVEL, 0}, 3);
    expect(ink_check_waveform(waveform), "");
    test_set(waveform, (InkCell){4, 7, INK_FIELD_FRAMES, 0}, 1);
    expect(ink_check_waveform(waveform), "invalid-level:e@4.7");
    test_set(waveform, (InkCell){4, 7, INK_FIELD_LEVEL, 0}, 0);
    test_set(waveform, (InkCell){4, 7, INK_FIELD_RATE, 0}, 0);
    expect(ink_check_waveform(waveform), "unknown-rate:w@-1.7");
    test_set(waveform, (InkCell){4, 7, INK_FIELD_RATE, 0}, 3);
    ink_waveform_set_setting(waveform, "vsh2", 16, NULL);
    ink_waveform_set_setting(waveform, "load_otp", 1, NULL);
    expect(ink_check_waveform(waveform), "lut-source:e voltage:e inferred-rate:n@-1.7");
}

TEST(ssd1680_needs_all_four_rows_and_a_border_that_suits)
{
    g_autoptr(InkWaveform) full = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_BW);
    g_autoptr(InkWaveform) partial = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_DIFF);

    for (InkCell cell = {.lut = 2}; cell.lut < 4; cell.lut++)
        for (cell.group = 0; cell.group < 3; cell.group++)
            for (cell.index = 0; cell.index < 4; cell.index++)
                test_set(full, cell, 0);
    expect(ink_check_waveform(full), "blank-row:w@2.-1 blank-row:w@3.-1 no-vcom:n");
    ink_waveform_set_setting(partial, "border", 0x05, NULL);
    expect(ink_check_waveform(partial), "border:w no-vcom:n");
}

TEST(a_panel_without_red_needs_no_red_row)
{
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(test_chip("ssd1680"), INK_MODE_BWR);

    for (InkCell cell = {.lut = 2}; cell.lut < 4; cell.lut++)
        for (cell.group = 0; cell.group < 3; cell.group++)
            for (cell.index = 0; cell.index < 4; cell.index++)
                test_set(waveform, cell, 0);

    g_autoptr(InkProject) project = test_project(waveform);
    expect(ink_check_project(project), "no-vcom:n");
}

TEST(every_starter_lacks_only_the_panels_vcom)
{
    for (guint k = 0; test_kind(k).chip; k++) {
        g_autoptr(InkProfile) profile = ink_profile_for_size(
            test_kind(k).chip, ink_profile_default(test_kind(k).chip)->width,
            ink_profile_default(test_kind(k).chip)->height,
            test_kind(k).mode == INK_MODE_BWR ? INK_PANEL_WITH_RED : INK_PANEL_COLORS_UNKNOWN, NULL,
            NULL);
        g_autoptr(InkProject) project = ink_starter_project(profile, test_kind(k).mode);
        expect(ink_check_project(project),
               test_kind(k).chip->scan_rate ? "inferred-rate:n no-vcom:n"
               : test_kind(k).chip == test_chip("uc8151d") && test_kind(k).mode == INK_MODE_BWR
                   ? "no-vcom:n register-length:n"
                   : "no-vcom:n");
    }
}

static InkProject *banded(const char *chip, const InkRange *ranges, guint count)
{
    const InkProfile *profile = ink_profile_default(test_chip(chip));
    g_autoptr(InkWaveform) waveform =
        ink_starter_waveform(profile->chip, ink_starter_mode(profile));
    InkProject *project = ink_project_new(profile);

    ink_waveform_set_setting(waveform, INK_SETTING_VCOM, -1.5, NULL);
    for (guint i = 0; i < count; i++)
        assert_true(
            ink_project_add_band(project, ink_text_number(i, 0).text, ranges[i], waveform, NULL));
    return project;
}

TEST(gaps_overlaps_and_coverage_are_found)
{
    static const struct {
        InkRange ranges[3];
        const char *expected;
    } rows[] = {
        {{{20, 40}, {0, 10}, {10, 20}}, ""},
        {{{0, 10}, {10, 10}, {10, 40}}, ""},
        {{{-40, -30}, {0, 40}, {90, 110}}, ""},
        {{{0, 20}, {20, 35}, {90, 110}}, "band-gap:w"},
        {{{0, 10}, {12, 20}, {20, 40}}, "band-gap:w"},
        {{{0, 15}, {10, 20}, {20, 40}}, "band-overlap:w"},
        {{{0, 40}, {10, 20}, {30, 35}}, "band-overlap:w band-overlap:w"},
        {{{5, 10}, {10, 20}, {20, 35}}, "band-coverage:w band-coverage:w"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkProject) project = banded("uc8253", rows[i].ranges, 3);
        expect(ink_check_project(project), rows[i].expected);
    }
}

static int pick(const InkProject *project, double celsius)
{
    return ink_lookup_band(project, ink_starter_mode(ink_project_profile(project)), celsius, NULL,
                           NULL);
}

TEST(each_chip_picks_bands_by_its_own_rule)
{
    /* The examples of the UC8253 and SSD1680 datasheets. */
    static const InkRange ultrachip[] = {{-INFINITY, -15}, {-15, -5}, {-5, 0},
                                         {0, 10},          {10, 30},  {30, 127}};
    static const InkRange solomon[] = {{-128, 5}, {5, 10},  {10, 15}, {15, 20},
                                       {20, 25},  {25, 30}, {30, 35}, {33, 127.9375}};
    g_autoptr(InkProject) uc8253 = banded("uc8253", ultrachip, G_N_ELEMENTS(ultrachip));
    g_autoptr(InkProject) uc8159 = banded("uc8159", ultrachip, G_N_ELEMENTS(ultrachip));
    g_autoptr(InkProject) ssd1680 = banded("ssd1680", solomon, G_N_ELEMENTS(solomon));

    assert_int_equal(pick(uc8253, -20), 0);
    assert_int_equal(pick(uc8253, -10), 1);
    assert_int_equal(pick(uc8253, 0), 2);
    assert_int_equal(pick(uc8253, 20), 4);
    assert_int_equal(pick(uc8253, 40), 5);
    assert_int_equal(pick(uc8159, -0.5), 2);
    assert_int_equal(pick(uc8159, 0), 3);
    assert_int_equal(pick(uc8159, 127), 5);
    assert_int_equal(pick(ssd1680, 25), 4);
    assert_int_equal(pick(ssd1680, 34), 7);
    assert_int_equal(pick(ssd1680, -128), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ultrachip_faults_are_found),
        cmocka_unit_test(ssd1680_faults_are_found),
        cmocka_unit_test(ssd1680_needs_all_four_rows_and_a_border_that_suits),
        cmocka_unit_test(a_panel_without_red_needs_no_red_row),
        cmocka_unit_test(every_starter_lacks_only_the_panels_vcom),
        cmocka_unit_test(gaps_overlaps_and_coverage_are_found),
        cmocka_unit_test(each_chip_picks_bands_by_its_own_rule),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
