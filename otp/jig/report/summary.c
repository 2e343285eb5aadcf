#include "otp/jig/report/summary.h"

#include <string.h>

#define HOUR_LETTERS (sizeof "2027-01-31T14" - 1)
#define DAY_LETTERS (sizeof "2027-01-31" - 1)

double ink_yield_percent(guint64 passed, guint64 tried)
{
    guint64 tenths = tried > 0 ? 1000 * passed / tried : 0;

    return tried > 0 ? (double)tenths / 10 : NAN;
}

InkText ink_yield_text(double percent)
{
    InkText text = isnan(percent) ? (InkText){"–"} : ink_text_number(percent, 1);

    g_strlcat(text.text, isnan(percent) ? "" : "%", sizeof text.text);
    return text;
}

InkSummary *ink_summary_new(void)
{
    InkSummary *summary = g_new0(InkSummary, 1);

    for (guint i = 0; i < INK_N_GROUPINGS; i++)
        summary->tallies[i] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    summary->min_volts = summary->max_volts = NAN;
    return summary;
}

void ink_summary_free(InkSummary *summary)
{
    for (guint i = 0; summary && i < INK_N_GROUPINGS; i++)
        g_hash_table_unref(summary->tallies[i]);
    g_free(summary);
}

static void count(GHashTable *tallies, const char *text, gsize most, gboolean has_failed)
{
    g_autofree char *name =
        text ? g_strndup(text, MIN(most, strlen(text))) : g_strdup("unrecorded");
    InkTally *tally = g_hash_table_lookup(tallies, name);

    if (!tally) {
        tally = g_new0(InkTally, 1);
        tally->name = g_steal_pointer(&name);
        g_hash_table_insert(tallies, tally->name, tally);
    }
    tally->tried++;
    tally->failed += has_failed ? 1 : 0;
}

/* Welford's method. */
static void add_vcom(InkSummary *summary, double volts)
{
    double from_old_mean = volts - summary->mean_volts;

    summary->n_vcoms++;
    summary->mean_volts += from_old_mean / summary->n_vcoms;
    summary->squares += from_old_mean * (volts - summary->mean_volts);
    summary->min_volts = fmin(summary->min_volts, volts);
    summary->max_volts = fmax(summary->max_volts, volts);
}

void ink_summary_add(InkSummary *summary, json_object *unit)
{
    gboolean has_failed = !ink_record_is(unit, "first_result", "pass");
    const char *started = ink_record_text(unit, "started");

    summary->units++;
    summary->passed += ink_record_is(unit, "result", "pass") ? 1 : 0;
    summary->unknown += ink_record_is(unit, "result", "unknown") ? 1 : 0;
    summary->scrapped += ink_record_text(unit, "scrapped") != NULL;
    if (ink_record_is(unit, "result", "pass") && !isnan(ink_record_number(unit, "vcom_volts")))
        add_vcom(summary, ink_record_number(unit, "vcom_volts"));
    if (!ink_record_text(unit, "first_result"))
        return;
    summary->first.tried++;
    summary->first.failed += has_failed ? 1 : 0;
    if (has_failed)
        count(summary->tallies[INK_BY_CAUSE], ink_record_text(unit, "first_cause"), G_MAXSIZE,
              TRUE);
    count(summary->tallies[INK_BY_FIXTURE], ink_record_text(unit, "first_fixture"), G_MAXSIZE,
          has_failed);
    count(summary->tallies[INK_BY_HOUR], started, HOUR_LETTERS, has_failed);
    count(summary->tallies[INK_BY_DAY], started, DAY_LETTERS, has_failed);
}

double ink_summary_first_pass_percent(const InkSummary *summary)
{
    return ink_yield_percent(summary->first.tried - summary->first.failed, summary->first.tried);
}

static int compare(gconstpointer a, gconstpointer b, gpointer by_failures)
{
    const InkTally *first = *(const InkTally *const *)a;
    const InkTally *second = *(const InkTally *const *)b;

    if (by_failures && first->failed != second->failed)
        return first->failed > second->failed ? -1 : 1;
    return strcmp(first->name, second->name);
}

GPtrArray *ink_summary_tallies(const InkSummary *summary, InkGrouping grouping)
{
    GPtrArray *tallies = g_ptr_array_new();
    GHashTableIter at;
    gpointer tally = NULL;

    g_hash_table_iter_init(&at, summary->tallies[grouping]);
    while (g_hash_table_iter_next(&at, NULL, &tally))
        g_ptr_array_add(tallies, tally);
    g_ptr_array_sort_with_data(tallies, compare, GINT_TO_POINTER(grouping < INK_BY_HOUR));
    return tallies;
}

/* Of a sample, and to a tenth of a millivolt. */
static double deviation_volts(const InkSummary *summary)
{
    return summary->n_vcoms > 1 ? round(1e4 * sqrt(summary->squares / (summary->n_vcoms - 1))) / 1e4
                                : 0;
}

char *ink_summary_vcom_text(const InkSummary *summary)
{
    if (summary->n_vcoms == 0)
        return NULL;
    return g_strdup_printf("%s to %s V, mean %s V, standard deviation %s V",
                           ink_text_number(summary->min_volts, 3).text,
                           ink_text_number(summary->max_volts, 3).text,
                           ink_text_number(summary->mean_volts, 3).text,
                           ink_text_number(deviation_volts(summary), 3).text);
}

char *ink_summary_text(const InkSummary *summary)
{
    static const char *const titles[] = {"First-pass failures by reason", "By fixture"};
    GString *out = g_string_new(NULL);
    g_autofree char *vcom = ink_summary_vcom_text(summary);

    g_string_printf(out, "%u in all: %u passed, %u failed, %u unknown\n", summary->units,
                    summary->passed, summary->units - summary->passed - summary->unknown,
                    summary->unknown);
    if (summary->scrapped > 0)
        g_string_append_printf(out, "Scrapped: %u of those that failed\n", summary->scrapped);
    if (summary->first.tried > 0)
        g_string_append_printf(out, "First-pass yield: %s, %u of %u\n",
                               ink_yield_text(ink_summary_first_pass_percent(summary)).text,
                               summary->first.tried - summary->first.failed, summary->first.tried);
    if (vcom)
        g_string_append_printf(out, "VCOM: %s\n", vcom);
    for (InkGrouping by = INK_BY_CAUSE; summary->first.failed > 0 && by <= INK_BY_FIXTURE; by++) {
        g_autoptr(GPtrArray) tallies = ink_summary_tallies(summary, by);
        g_string_append_printf(out, "%s:\n", titles[by]);
        for (guint i = 0; i < tallies->len; i++) {
            const InkTally *tally = tallies->pdata[i];
            g_autofree char *name = ink_text_one_line(tally->name);
            g_string_append_printf(out, "%8u", tally->failed);
            if (by == INK_BY_FIXTURE)
                g_string_append_printf(out, " of %-6u", tally->tried);
            g_string_append_printf(out, "  %s\n", name);
        }
    }
    return g_string_free(out, FALSE);
}

static void add_tallies(json_object *list, const InkSummary *summary, InkGrouping by,
                        const char *key)
{
    g_autoptr(GPtrArray) tallies = ink_summary_tallies(summary, by);

    for (guint i = 0; i < tallies->len; i++) {
        const InkTally *tally = tallies->pdata[i];
        json_object *item = ink_json_one_line(ink_record_of_text(key, tally->name));
        ink_json_add_integer(item, "failed", tally->failed);
        if (by != INK_BY_CAUSE)
            ink_json_add_integer(item, "tried", tally->tried);
        json_object_array_add(list, item);
    }
}

json_object *ink_summary_json(const InkSummary *summary)
{
    json_object *root = ink_record_of_integer("units", summary->units);

    ink_json_add_integer(root, "passed", summary->passed);
    ink_json_add_integer(root, "failed", summary->units - summary->passed - summary->unknown);
    ink_json_add_integer(root, "unknown", summary->unknown);
    ink_json_add_integer(root, "scrapped", summary->scrapped);
    ink_json_add_integer(root, "first_tried", summary->first.tried);
    ink_json_add_integer(root, "first_passed", summary->first.tried - summary->first.failed);
    ink_json_add_number(root, "first_pass_yield_percent", ink_summary_first_pass_percent(summary));
    add_tallies(ink_json_add_array(root, "by_cause"), summary, INK_BY_CAUSE, "cause");
    add_tallies(ink_json_add_array(root, "by_fixture"), summary, INK_BY_FIXTURE, "fixture");
    add_tallies(ink_json_add_array(root, "by_day"), summary, INK_BY_DAY, "day");

    json_object *vcom = ink_json_one_line(ink_json_add_object(root, "vcom"));
    gboolean has_any = summary->n_vcoms > 0;
    ink_json_add_integer(vcom, "count", summary->n_vcoms);
    ink_json_add_number(vcom, "min_volts", summary->min_volts);
    ink_json_add_number(vcom, "max_volts", summary->max_volts);
    ink_json_add_number(vcom, "mean_volts", has_any ? round(1e4 * summary->mean_volts) / 1e4 : NAN);
    ink_json_add_number(vcom, "deviation_volts", has_any ? deviation_volts(summary) : NAN);
    return root;
}
