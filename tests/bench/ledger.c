/* The ledger's share of a unit's time: FIXTURES threads do all that a real unit asks of it, each
 * pulse included, and nothing else. Usage: bench-ledger JOB UNITS PAUSE_MS. It prints a line for
 * each unit: its serial, and the microseconds that it spent in the ledger. */
#include <stdio.h>

#include "otp/jig/setup.h"

#define FIXTURES 4
#define PULSES 3

typedef struct {
    const InkJob *job;
    InkLedger *ledger;
    guint units;
    gint32 pause_us; /* for the panel's own part, between two steps */
} Bench;

static gint64 timed_record(const Bench *bench, InkEvent kind, InkUnit *unit, GError **error)
{
    g_usleep((gulong)g_random_int_range(0, 2 * bench->pause_us + 1));

    gint64 began = g_get_monotonic_time();
    ink_ledger_record(bench->ledger, kind, bench->job, (InkPost){.port = "bench"}, unit, error);
    g_assert_no_error(*error);
    return g_get_monotonic_time() - began;
}

static gpointer tend(gpointer data)
{
    const Bench *bench = data;
    const InkMemory *memory = ink_memory_of(ink_project_chip(bench->job->project));
    g_autoptr(InkImage) blank = ink_image_new(memory, memory->read_bytes);
    g_autofree char *hash = ink_image_sha256(blank);

    for (guint n = 0; n < bench->units; n++) {
        g_auto(InkUnit) unit = INK_UNIT_INIT;
        g_autoptr(GError) error = NULL;
        g_usleep((gulong)g_random_int_range(0, 2 * bench->pause_us + 1));

        gint64 spent = -g_get_monotonic_time();
        g_autoptr(GArray) suspects = ink_ledger_suspects(bench->ledger, hash, NULL, &error);
        if (suspects)
            ink_ledger_begin(bench->ledger, bench->job, (InkPost){.port = "bench"}, &unit, blank,
                             &error);
        g_assert_no_error(error);
        spent += g_get_monotonic_time();
        for (guint i = 0; i < 2 * PULSES; i++) {
            g_free(unit.suspect_sha256);
            unit.suspect_sha256 = i % 2 ? NULL : g_strreverse(g_strdup(hash));
            spent +=
                timed_record(bench, i % 2 ? INK_EVENT_PULSE_END : INK_EVENT_PULSE, &unit, &error);
        }
        ink_unit_conclude(&unit, INK_OUTCOME_PROGRAMMED, INK_CAUSE_NONE, NULL, blank);
        spent += timed_record(bench, INK_EVENT_RESULT, &unit, &error);
        printf("%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n", unit.serial, spent);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    GThread *threads[FIXTURES];

    g_assert_cmpint(argc, ==, 4);

    g_autoptr(InkJob) job = ink_job_load(argv[1], NULL, &error);
    g_autoptr(InkLedger) ledger = job && ink_job_prepare(job, NULL, &error)
                                      ? ink_jig_open_ledger(job, TRUE, NULL, &error)
                                      : NULL;
    g_assert_no_error(error);

    Bench bench = {job, ledger, (guint)g_ascii_strtoull(argv[2], NULL, 10) / FIXTURES,
                   (gint32)g_ascii_strtoll(argv[3], NULL, 10) * 1000};
    for (guint i = 0; i < FIXTURES; i++)
        threads[i] = g_thread_new("fixture", tend, &bench);
    for (guint i = 0; i < FIXTURES; i++)
        g_thread_join(threads[i]);
    return 0;
}
