/* A session on a virtual panel, with its trace. */
#pragma once

#include "app/virtual/adapter.h"
#include "core/panel/upload.h"
#include "tests/support/support.h"

typedef struct {
    InkVirtualPanel *panel;
    InkSession *session; /* NULL if the link could not be opened */
    GString *trace;
    GCancellable *cancellable;
    const char *cancel_at; /* the stage at whose first progress to cancel */
    const char *fault_at;  /* the start of the line of the trace at which `fault` sets in, once */
    InkFault fault;
    GPtrArray *notes; /* of the last upload */
    GError *error;
} TestBench;

/* `wrap`, if not NULL, puts something between the host and the adapter. */
TestBench *test_bench_new(const InkProfile *profile, const char *panel_chip,
                          InkStream *(*wrap)(InkStream *adapter, gpointer data), gpointer data);
TestBench *test_bench_for(const InkChip *chip);
void test_bench_free(TestBench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestBench, test_bench_free)

/* Starts a new trace. A failure is left in `bench->error`. */
gboolean test_upload(TestBench *bench, const InkWaveform *waveform, const InkUploadOptions *options,
                     InkUploadReport *report);

/* Whether a line of the trace starts so. */
gboolean test_sent(const TestBench *bench, const char *start_of_line);

/* Whether a note of the last upload holds `text`. */
gboolean test_noted(const TestBench *bench, const char *text);

/* A bit for each LUT that drove some pixel of the last refresh. */
guint test_rows_driven(const InkVirtualPanel *panel);

/* Whether the panel's LUT registers hold exactly the waveform's. */
gboolean test_panel_holds(const InkVirtualPanel *panel, const InkWaveform *waveform);

/* Asserts that the panel has complained of `text`, or with NULL of nothing. */
void test_expect_complaint(InkVirtualPanel *panel, const char *text);
