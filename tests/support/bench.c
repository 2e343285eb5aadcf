#include "tests/support/bench.h"

#include <string.h>

static void on_trace(const char *line, gpointer data)
{
    TestBench *bench = data;

    g_string_append_printf(bench->trace, "\n%s", line);
    if (bench->fault_at && g_str_has_prefix(line, bench->fault_at)) {
        ink_virtual_panel_conditions(bench->panel)->faults |= bench->fault;
        bench->fault_at = NULL;
    }
}

static void on_progress(const InkProgress *progress, gpointer data)
{
    TestBench *bench = data;

    if (g_strcmp0(progress->stage, bench->cancel_at) == 0)
        g_cancellable_cancel(bench->cancellable);
}

TestBench *test_bench_new(const InkProfile *profile, const char *panel_chip,
                          InkStream *(*wrap)(InkStream *adapter, gpointer data), gpointer data)
{
    TestBench *bench = g_new0(TestBench, 1);
    InkSessionOptions options = {.observer = {on_trace, on_progress, bench}};

    bench->panel = ink_virtual_panel_new(panel_chip);
    bench->trace = g_string_new(NULL);
    bench->notes = g_ptr_array_new_with_free_func(g_free);
    bench->cancellable = g_cancellable_new();

    InkStream *stream = ink_virtual_adapter_new(bench->panel, FALSE);
    InkLink *link = ink_link_open(wrap ? wrap(stream, data) : stream, "test", &bench->error);
    if (link)
        bench->session = ink_session_new(link, profile, &options);
    return bench;
}

TestBench *test_bench_for(const InkChip *chip)
{
    return test_bench_new(ink_profile_default(chip), chip->id, NULL, NULL);
}

void test_bench_free(TestBench *bench)
{
    ink_session_close(bench->session);
    ink_virtual_panel_free(bench->panel);
    g_string_free(bench->trace, TRUE);
    g_ptr_array_unref(bench->notes);
    g_object_unref(bench->cancellable);
    g_clear_error(&bench->error);
    g_free(bench);
}

gboolean test_upload(TestBench *bench, const InkWaveform *waveform, const InkUploadOptions *options,
                     InkUploadReport *report)
{
    InkUploadReport unused;

    g_string_truncate(bench->trace, 0);
    g_ptr_array_set_size(bench->notes, 0);
    return ink_upload(bench->session, waveform, options ? options : &INK_UPLOAD_DEFAULTS,
                      report ? report : &unused, bench->notes, bench->cancellable, &bench->error);
}

gboolean test_sent(const TestBench *bench, const char *start_of_line)
{
    g_autofree char *line = g_strconcat("\n", start_of_line, NULL);

    return strstr(bench->trace->str, line) != NULL;
}

gboolean test_noted(const TestBench *bench, const char *text)
{
    for (guint i = 0; i < bench->notes->len; i++)
        if (strstr(bench->notes->pdata[i], text))
            return TRUE;
    return FALSE;
}

guint test_rows_driven(const InkVirtualPanel *panel)
{
    const InkVirtualRefresh *refresh = ink_virtual_panel_refresh(panel);
    guint rows = 0;

    for (gsize i = 0; i < (gsize)refresh->width * refresh->height; i++)
        rows |= 1U << refresh->rows[i];
    return rows;
}

gboolean test_panel_holds(const InkVirtualPanel *panel, const InkWaveform *waveform)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (guint i = 0; i < chip->n_commands; i++) {
        guint8 code = chip->commands[i].code;
        gsize length = 0;
        const guint8 *data = ink_virtual_panel_register(panel, code, &length);
        if (ink_registers_get(ink_waveform_registers(waveform), code) &&
            !ink_registers_holds(ink_waveform_registers(waveform), code, data, length))
            return FALSE;
    }
    return TRUE;
}

void test_expect_complaint(InkVirtualPanel *panel, const char *text)
{
    g_autoptr(GPtrArray) complaints = ink_virtual_panel_take_complaints(panel);
    const char *first = complaints->len > 0 ? complaints->pdata[0] : NULL;

    if (text ? !first || !strstr(first, text) : first != NULL)
        fail_msg("expected the complaint \"%s\", got \"%s\"", text ? text : "none",
                 first ? first : "none");
}
