#include "tests/support/jig.h"

#include <glib/gstdio.h>
#include <string.h>

TestJig *test_jig_new(const InkChip *chip)
{
    TestJig *test = g_new0(TestJig, 1);
    g_autofree char *path =
        g_strdup_printf("%s/%s" INK_JOB_SUFFIX, g_getenv("INKBENCH_EXAMPLES"), chip->id);
    g_autoptr(GError) error = NULL;

    /* Thousands of commits need not each wait for a disk: a kill takes nothing from memory. */
    test->folder = g_strdup("/dev/shm/inkbench-XXXXXX");
    if (!g_mkdtemp(test->folder)) {
        g_free(test->folder);
        test->folder = g_dir_make_tmp("inkbench-XXXXXX", NULL);
    }
    test->job = ink_job_load(path, NULL, &error);
    g_assert_no_error(error);
    ink_job_prepare(test->job, NULL, &error);
    g_assert_no_error(error);
    g_free(test->job->ledger_path);
    test->job->ledger_path = g_build_filename(test->folder, "ledger", NULL);
    test->jig = (InkJig){test->job, NULL, {.station = "test"}, INK_BURN_WORD, NULL};
    return test;
}

void test_jig_open(TestJig *test)
{
    g_autoptr(GError) error = NULL;

    test->jig.ledger = ink_ledger_open(test->job->ledger_path, NULL, INK_LEDGER_ANY, NULL, &error);
    g_assert_no_error(error);
}

void test_jig_close(TestJig *test)
{
    g_clear_pointer(&test->jig.ledger, ink_ledger_close);
}

void test_jig_free(TestJig *test)
{
    test_jig_close(test);
    g_remove(test->job->ledger_path);
    g_rmdir(test->folder);
    ink_job_free(test->job);
    g_free(test->folder);
    g_free(test);
}

gboolean test_jig_holds(const TestJig *test, const GByteArray *memory, const InkUnit *unit)
{
    InkRecipe recipe = {.user_id = unit->user_id, .vcom_volts = unit->vcom_volts};
    g_autoptr(InkImage) image = ink_image_build(test->job->project, &recipe, NULL, NULL);

    return image && memcmp(memory->data, image->bytes, image->size) == 0;
}
