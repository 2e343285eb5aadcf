/* The installed interface, through the shared library. */
#include <glib/gstdio.h>

#include "app/library/inkbench.h"
#include "tests/support/support.h"

static InkbenchProject *example(const char *name)
{
    g_autofree char *path = g_build_filename(g_getenv("INKBENCH_EXAMPLES"), name, NULL);
    InkbenchProject *project = inkbench_project_open(path, NULL, NULL, NULL, NULL, NULL);

    assert_non_null(project);
    return project;
}

/* The example's first band has groups of 36, 132 and 37 frames at 50 Hz; the first phase has 34. */
TEST(a_band_is_read_edited_checked_and_balanced)
{
    g_autoptr(InkbenchProject) project = example("ssd1680.ink.json");
    g_autoptr(GError) error = NULL;

    assert_string_equal(inkbench_project_chip(project), "ssd1680");
    assert_int_equal(inkbench_project_n_bands(project), 5);
    assert_int_equal(inkbench_project_band_for(project, "bw", 10, NULL), 0);
    assert_string_equal(inkbench_band_name(project, 0), "cold");
    assert_string_equal(inkbench_band_mode(project, 4), "diff");
    assert_true(isinf(inkbench_band_from_celsius(project, 0)) &&
                inkbench_band_to_celsius(project, 0) == 10);
    assert_null(inkbench_band_register(project, 0, 0x0C));

    assert_false(inkbench_band_edit(project, 0, "frames LUT0 1 1 256", FALSE, &error));
    assert_true(g_error_matches(error, INKBENCH_ERROR, INKBENCH_ERROR_INPUT));
    assert_true(inkbench_band_edit(project, 0, "frames LUT0 1 1 44", FALSE, NULL));
    assert_int_equal(inkbench_band_frames(project, 0), 215);
    test_expect_near(inkbench_band_duration_ms(project, 0), 4300, 0.001);
    test_expect_near(inkbench_band_imbalance_volt_frames(project, 0), 150, 0.001);

    g_autoptr(GBytes) lut = inkbench_band_register(project, 0, 0x32);
    g_autoptr(InkbenchFindings) findings = inkbench_project_check(project);
    assert_int_equal(((const guint8 *)g_bytes_get_data(lut, NULL))[60], 44);
    assert_int_equal(inkbench_findings_count(findings), 4);
    assert_string_equal(inkbench_finding_id(findings, 0), "dc-balance");
    assert_int_equal(inkbench_finding_severity(findings, 0), INKBENCH_SEVERITY_WARNING);
    assert_int_equal(inkbench_finding_band(findings, 0), 0);
    assert_non_null(strstr(inkbench_finding_message(findings, 0), "150"));
    assert_true(inkbench_band_balance(project, 0, NULL));
    assert_true(inkbench_band_imbalance_volt_frames(project, 0) <= 30);
}

TEST(a_new_project_is_saved_and_exported)
{
    g_autoptr(InkbenchProject) project = inkbench_project_new("se0352n14", "diff", NULL);
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "p.ink.json", NULL);

    assert_true(inkbench_project_save(project, path, NULL));

    g_autoptr(InkbenchProject) loaded =
        inkbench_project_open(path, "uc8253", NULL, NULL, NULL, NULL);
    g_autoptr(GBytes) binary = inkbench_project_export(loaded, "bin", 0, NULL, NULL, NULL);
    assert_int_equal(g_bytes_get_size(binary), 266);
    assert_int_equal(inkbench_band_crc16(loaded, 0), inkbench_band_crc16(project, 0));
    assert_null(inkbench_project_open(path, "ssd1680", NULL, NULL, NULL, NULL));
    assert_int_equal(g_remove(path) | g_rmdir(folder), 0);
}

TEST(a_panel_is_refreshed_and_burned)
{
    g_autoptr(InkbenchProject) project = example("uc8253.ink.json");
    g_autoptr(InkbenchProject) other = example("ssd1680.ink.json");
    g_autoptr(InkbenchPanel) dry =
        inkbench_panel_open(project, "virtual", INKBENCH_PANEL_DRY_RUN, NULL);
    g_autoptr(InkbenchPanel) panel = inkbench_panel_open(project, "virtual", 0, NULL);
    double reading = 0;

    assert_true(inkbench_panel_read_temperature(panel, &reading, NULL, NULL));
    test_expect_near(reading, 23, 0);
    assert_true(inkbench_panel_upload(panel, project, 0, &reading, NULL, NULL, NULL));
    test_expect_near(reading, inkbench_band_duration_ms(project, 0), 200);
    assert_false(inkbench_panel_upload(panel, other, 0, NULL, NULL, NULL, NULL));

    assert_int_equal(inkbench_panel_burn(dry, project, NULL, NAN, "BURN", "/dev/null", NULL),
                     INKBENCH_REFUSED);
    assert_int_equal(inkbench_panel_burn(panel, project, NULL, NAN, NULL, "/dev/null", NULL),
                     INKBENCH_DECLINED);
    assert_int_equal(inkbench_panel_burn(panel, project, NULL, NAN, "BURN", "/dev/null", NULL),
                     INKBENCH_PROGRAMMED);

    g_autoptr(GBytes) built = inkbench_project_build_image(project, NULL, NULL);
    g_autoptr(GBytes) read = inkbench_panel_read_memory(panel, NULL, NULL);
    assert_true(g_bytes_equal(built, read));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_band_is_read_edited_checked_and_balanced),
        cmocka_unit_test(a_new_project_is_saved_and_exported),
        cmocka_unit_test(a_panel_is_refreshed_and_burned),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
