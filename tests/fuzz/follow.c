/* A driver's functions. Each input is read as C++ and as Python; its first line is what to follow,
 * and then it is searched for those that load a waveform. */
#include "lutformats/exchange/table.h"
#include "lutformats/import/readings/loaders.h"
#include "tests/fuzz/fuzz.h"

/* The product's own limit would only slow the search. */
#define STEPS 200000

static void check(const InkReading *reading)
{
    g_assert_true((reading->waveform != NULL) != (reading->fault != NULL));
    g_assert_true(!reading->fault || g_utf8_validate(reading->fault, -1, NULL));
    for (guint i = 0; i < reading->notes->len; i++)
        g_assert_true(g_utf8_validate(reading->notes->pdata[i], -1, NULL));
}

static void follow(const char *text, const char *path, InkLanguage language)
{
    g_autoptr(InkTree) tree =
        ink_tree_new(text, &(InkSourceOptions){.path = path, .language = language}, NULL);
    g_autofree char *line = g_strndup(text, strcspn(text, "\n"));
    g_autoptr(GPtrArray) tables = ink_tables_new();
    guint64 budget = STEPS;
    gboolean is_cut_short;

    if (!tree)
        return;

    g_autoptr(InkReading) reading =
        ink_reading_new(tree, line + strspn(line, "/# "), NULL, &budget);
    g_autoptr(GPtrArray) loaders = ink_loaders_find(tree, NULL, tables, STEPS, &is_cut_short);
    check(reading);
    for (guint i = 0; i < loaders->len; i++)
        check(loaders->pdata[i]);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *text = fuzz_text(data, size);

    /* From a folder that does not exist, no #include reaches a file. */
    if (text) {
        follow(text, "/dev/null/a.cpp", INK_LANGUAGE_C);
        follow(text, "/dev/null/a.py", INK_LANGUAGE_PYTHON);
    }
    return 0;
}
