/* Project files and listings: what is refused, where, and that nothing is lost. */
#include <glib/gstdio.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/library/inkbench.h"
#include "core/model/starter.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/export/export.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"
#include "tests/support/support.h"

static const char sound[] =
    "{\"format\": \"inkbench-project\", \"version\": 1,\n"
    " \"chip\": \"uc8253\", \"panel\": \"se0352n14\",\n"
    " \"bands\": [{\"name\": \"a\", \"mode\": \"diff\", \"from_celsius\": 0, \"to_celsius\": 9.5,\n"
    "  \"registers\": {\"01\": [\"03\", \"10\", {\"vsh_volts\": 12}], \"50\": \"97\"},\n"
    "  \"luts\": {\"LUTKK\": [\n"
    "   {\"levels\": [\"VSH\", \"VSL\", \"GND\", \"GND\"], \"frames\": [5, 6, 0, 0], "
    "\"pair_passes\": [1, 0], \"passes\": 2}]}}]}\n";

TEST(a_project_written_by_hand_gives_its_registers)
{
    g_autoptr(InkProject) project = ink_project_from_text(sound, "p", NULL);
    g_autoptr(GString) listing = g_string_new(NULL);

    ink_listing_append(listing, ink_waveform_registers(ink_project_band(project, 0)->waveform));
    assert_true(g_str_has_prefix(listing->str, "01: 03 10 30\n24: 02 45 86 00 00 01 00 00 00"));
    assert_true(g_str_has_suffix(listing->str, " 00\n50: 97\n"));
}

TEST(a_bad_value_is_refused_with_its_line_and_path)
{
    static const char *const rows[][3] = {
        {"\"version\": 1", "\"version\": 3, \"novelty\": 1",
         "p:1: version: the file is of version 3, from a newer"},
        {"inkbench-project", "other", "not an inkbench-project file"},
        {"uc8253", "uc9999", "p:2: chip: unknown chip"},
        {"se0352n14", "mdeo0213b1s", "p:2: panel: this panel has the SSD1680"},
        {"\"diff\"", "\"bw\"", "p:3: bands[0].mode: the UC8253 has no mode"},
        {"9.5", "-1", "p:3: bands[0]: the range 0 to -1 °C runs backwards"},
        {"9.5", "NaN", "bands[0].to_celsius"},
        {"9.5", "\"9.5\"", "must be a number"},
        {"\"name\"", "\"nmae\"", "bands[0].nmae: unknown key"},
        {"\"a\"", "\"a\\u0000b\"", "holds a NUL"},
        {"12}", "12.1}", "p:4: bands[0].registers.01[2].vsh_volts: VSH cannot be 12.1 V"},
        {"\"50\"", "\"A1\"", "A1h (burn OTP) is not a waveform register"},
        {"\"50\"", "\"01\"", "p:4: \"bands[0].registers.01\" is given twice"},
        {"LUTKK", "LUTK", "p:5: bands[0].luts.LUTK: unknown key"},
        {"[5, 6,", "[5, 64,",
         "p:6: bands[0].luts.LUTKK[0].frames[1]: 64 is out of range; it must be 0 to 63"},
        {"[5, 6,", "[5, 6.5,", "whole number"},
        {"[5, 6,", "[5,", "has 3 items, and must have 4"},
        {"\"VSL\"", "\"VSX\"", "levels[1]: \"VSX\" is not one of GND, VSH, VSL, VDHR"},
        {", \"passes\": 2", "", "passes: this is missing"},
        {"]}}]}", "]}}]", "not valid JSON"},
        {"]}}]}", "]}}]} x", "not valid JSON"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GString) text = g_string_new(sound);
        g_autoptr(GError) error = NULL;
        assert_int_equal(g_string_replace(text, rows[i][0], rows[i][1], 1), 1);
        assert_null(ink_project_from_text(text->str, "p", &error));
        test_expect_error(&error, rows[i][2]);
    }
}

TEST(a_bad_listing_is_refused_with_its_line)
{
    static const char *const rows[][2] = {
        {"30: 09\n\n20: 01 1", "x:3: \"1\" is not a byte"},
        {"# note\n30: 100", "x:2: \"100\" is not a byte"},
        {"30: 09 82: 07", "x:1: \"82:\" is not a byte"},
        {"30: 09\n01 02", "x:2: \"01\" does not start a write"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        assert_null(ink_listing_parse(rows[i][0], "x", &error));
        test_expect_error(&error, rows[i][1]);
    }
}

TEST(a_save_keeps_links_and_permissions_and_a_failed_one_keeps_the_file)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "p.json", NULL);
    g_autofree char *link_path = g_build_filename(folder, "link.json", NULL);
    g_autoptr(InkProject) project = ink_starter_project(ink_profile_at(0), INK_MODE_BWR);
    g_autoptr(GError) error = NULL;
    g_autofree char *kept = NULL;
    struct rlimit limit;
    struct stat after;

    assert_true(g_file_set_contents(path, "old", -1, NULL));
    assert_int_equal(chmod(path, 0640) + symlink(path, link_path), 0);

    /* A limit on file size fails a write part way, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, limit.rlim_max});
    gboolean saved = ink_project_save(project, link_path, &error);
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_false(saved);
    test_expect_error(&error, "cannot write");
    assert_true(g_file_get_contents(path, &kept, NULL, NULL));
    assert_string_equal(kept, "old");

    assert_true(ink_project_save(project, link_path, NULL));
    assert_true(g_file_test(link_path, G_FILE_TEST_IS_SYMLINK));
    assert_int_equal(stat(path, &after), 0);
    assert_int_equal(after.st_mode & 0777, 0640);
    assert_int_equal(g_unlink(link_path) + g_unlink(path) + g_rmdir(folder), 0);
}

TEST(a_lock_is_held_by_one_at_a_time_even_through_a_link)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *elsewhere = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "p.json", NULL);
    g_autofree char *link_path = g_build_filename(elsewhere, "link.json", NULL);
    g_autoptr(InkFileLock) lock = ink_file_lock(path, 0, NULL);
    g_autoptr(GError) error = NULL;

    assert_true(ink_file_write(path, "new", 3, NULL));
    assert_int_equal(symlink(path, link_path), 0);
    assert_null(ink_file_lock(link_path, 0, &error));
    test_expect_error(&error, "another program holds the lock");
    g_clear_pointer(&lock, ink_file_unlock);
    lock = ink_file_lock(link_path, 0, NULL);
    assert_non_null(lock);
    assert_int_equal(g_unlink(link_path) + g_unlink(path) + g_rmdir(folder) + g_rmdir(elsewhere),
                     0);
}

static guint16 saved_crc(const char *path)
{
    g_autoptr(InkbenchProject) project = inkbench_project_open(path, NULL, NULL, NULL, NULL, NULL);

    return inkbench_band_crc16(project, 0);
}

TEST(a_save_loses_no_other_work)
{
    g_autoptr(InkbenchProject) first = inkbench_project_new("mdeo0213b1s", "bw", NULL);
    g_autoptr(InkbenchProject) other = inkbench_project_new("se0352n14", "diff", NULL);
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "p.ink.json", NULL);
    g_autofree char *backup = g_strconcat(path, "~", NULL);

    assert_true(inkbench_project_save(first, path, NULL));

    g_autoptr(InkbenchProject) second = inkbench_project_open(path, NULL, NULL, NULL, NULL, NULL);
    assert_true(inkbench_band_edit(first, 0, "frames LUT0 1 1 61", FALSE, NULL));
    assert_true(inkbench_band_edit(second, 0, "frames LUT0 1 1 62", FALSE, NULL));
    assert_true(inkbench_project_save(first, path, NULL));
    assert_false(g_file_test(backup, G_FILE_TEST_EXISTS));
    assert_true(inkbench_project_save(second, path, NULL));
    assert_int_equal(saved_crc(backup), inkbench_band_crc16(first, 0));

    assert_true(inkbench_project_save(other, path, NULL));
    assert_int_equal(saved_crc(backup), inkbench_band_crc16(second, 0));
    assert_int_equal(saved_crc(path), inkbench_band_crc16(other, 0));
    assert_int_equal(g_remove(path) | g_remove(backup) | g_rmdir(folder), 0);
}

static GString *everything_as_text(void)
{
    g_autoptr(InkProject) project = ink_project_from_text(sound, "p", NULL);
    g_autofree char *json = ink_project_to_text(project);
    GString *all = g_string_new(json);

    for (guint i = 0; ink_export_format_at(i); i++) {
        g_autoptr(GBytes) bytes = ink_export(project, ink_export_format_at(i),
                                             &(InkExportOptions){.band = -1}, NULL, NULL);
        if (!g_str_has_suffix(ink_export_format_at(i)->suffix, ".pdf") &&
            !g_str_has_suffix(ink_export_format_at(i)->suffix, ".svg"))
            g_string_append_len(all, g_bytes_get_data(bytes, NULL),
                                (gssize)g_bytes_get_size(bytes));
    }
    return all;
}

TEST(numbers_are_the_same_under_a_locale_with_decimal_commas)
{
    g_autoptr(GString) plain = everything_as_text();

    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8"))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");

    g_autoptr(GString) german = everything_as_text();
    setlocale(LC_NUMERIC, "C");
    assert_true(g_string_equal(plain, german));
}

TEST(a_size_finds_its_panel_or_gets_a_new_one)
{
    static const struct {
        const char *chip;
        guint width;
        guint height;
        InkPanelColors colors;
        const char *id;
    } rows[] = {
        {"ssd1680", 128, 250, INK_PANEL_COLORS_UNKNOWN, "mdeo0213b1s"},
        {"ssd1680", 122, 250, INK_PANEL_WITH_RED, "gdey0213z98"},
        {"ssd1680", 128, 296, INK_PANEL_COLORS_UNKNOWN, "gdey029t94"},
        {"ssd1680", 176, 0, INK_PANEL_BLACK_AND_WHITE, "gdey027t91"},
        {"ssd1680", 0, 0, INK_PANEL_COLORS_UNKNOWN, "mdeo0213b1s"},
        {"ssd1680", 104, 212, INK_PANEL_WITH_RED, "ssd1680-104x212-red"},
        {"uc8253", 240, 360, INK_PANEL_COLORS_UNKNOWN, "se0352n14"},
        {"uc8253", 240, 360, INK_PANEL_BLACK_AND_WHITE, "waveshare-3in52"},
        {"uc8253", 240, 416, INK_PANEL_COLORS_UNKNOWN, "uc8253-240x416"},
        {"uc8159", 640, 384, INK_PANEL_WITH_RED, "waveshare-7in5b"},
    };
    g_autoptr(GError) error = NULL;

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(InkProfile) profile = ink_profile_for_size(
            test_chip(rows[i].chip), rows[i].width, rows[i].height, rows[i].colors, NULL, NULL);
        assert_string_equal(profile->id, rows[i].id);
        assert_true(profile->built_in || !profile->booster);
    }
    assert_null(ink_profile_for_size(test_chip("uc8253"), 400, 300, INK_PANEL_COLORS_UNKNOWN, NULL,
                                     &error));
    test_expect_error(&error, "cannot drive 400x300");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_size_finds_its_panel_or_gets_a_new_one),
        cmocka_unit_test(a_project_written_by_hand_gives_its_registers),
        cmocka_unit_test(a_bad_value_is_refused_with_its_line_and_path),
        cmocka_unit_test(a_bad_listing_is_refused_with_its_line),
        cmocka_unit_test(a_save_keeps_links_and_permissions_and_a_failed_one_keeps_the_file),
        cmocka_unit_test(a_lock_is_held_by_one_at_a_time_even_through_a_link),
        cmocka_unit_test(a_save_loses_no_other_work),
        cmocka_unit_test(numbers_are_the_same_under_a_locale_with_decimal_commas),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
