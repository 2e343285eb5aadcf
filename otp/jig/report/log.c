#include "otp/jig/report/log.h"

#include "core/base/error.h"
#include "lutformats/exchange/csv/cells.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

#define UNIT_LINE "%8s  %-20s  %6s  %-7s  %-16s  %-19.19s  %s"
#define EVENT_LINE "%-19.19s  %-12s  %8s  %-20s  %-7s  %-12s  %-12s  %s"
#define PIECE_BYTES 65536

typedef struct {
    GString *out;
    gboolean of_events;
    InkLogFormat format;
    guint count;
    InkSummary *summary;
    void (*write)(const char *text, gpointer data);
    gpointer data;
} Log;

static void append_csv(Log *log, json_object *record)
{
    for (const char *const *key = ink_ledger_keys(log->of_events); *key; key++) {
        json_object *value = json_object_object_get(record, *key);
        if (json_object_is_type(value, json_type_string))
            ink_cell_append_text(log->out, json_object_get_string(value));
        else if (value)
            g_string_append(log->out, json_object_get_string(value));
        g_string_append(log->out, key[1] ? "," : "\r\n");
    }
}

static const char *cell(json_object *record, const char *key)
{
    const char *text = ink_record_text(record, key);

    return text ? text : g_str_equal(key, "reason") ? "" : "-";
}

static void append_line(Log *log, json_object *row)
{
    g_autofree char *raw =
        log->of_events
            ? g_strdup_printf(EVENT_LINE, cell(row, "time"), cell(row, "event"),
                              cell(row, "serial"), cell(row, "user_id"), cell(row, "result"),
                              cell(row, "station"), cell(row, "operator"), cell(row, "reason"))
            : g_strdup_printf(UNIT_LINE, cell(row, "serial"), cell(row, "user_id"),
                              cell(row, "vcom_volts"), cell(row, "result"), cell(row, "outcome"),
                              cell(row, "started"), cell(row, "reason"));
    g_autofree char *line = ink_text_one_line(raw);

    g_string_append_printf(log->out, "%s\n", g_strchomp(line));
    if (!log->of_events)
        ink_summary_add(log->summary, row);
}

static gboolean take(json_object *record, gpointer data)
{
    Log *log = data;
    g_autofree char *json = log->format == INK_LOG_JSON ? ink_record_to_line(record) : NULL;

    if (json)
        g_string_append_printf(log->out, "%s\n  %s", log->count > 0 ? "," : "", json);
    else
        (log->format == INK_LOG_CSV ? append_csv : append_line)(log, record);
    log->count++;
    if (log->out->len > PIECE_BYTES) {
        log->write(log->out->str, log->data);
        g_string_truncate(log->out, 0);
    }
    return TRUE;
}

gboolean ink_log_write(InkLedger *ledger, const InkFilter *filter, InkLogFormat format,
                       void (*write)(const char *text, gpointer data), gpointer data,
                       GError **error)
{
    g_autoptr(GString) out = g_string_new("[");
    g_autoptr(InkSummary) summary = ink_summary_new();
    g_autofree char *keys = g_strjoinv(",", (char **)ink_ledger_keys(filter->events));
    Log log = {out, filter->events, format, 0, summary, write, data};

    if (format == INK_LOG_CSV)
        g_string_printf(out, "%s\r\n", keys);
    else if (format == INK_LOG_TABLE && filter->events)
        g_string_printf(out, EVENT_LINE "\n", "Time (UTC)", "Event", "Serial", "User ID", "Result",
                        "Station", "Operator", "Reason");
    else if (format == INK_LOG_TABLE)
        g_string_printf(out, UNIT_LINE "\n", "Serial", "User ID", "VCOM", "Result", "Outcome",
                        "Started (UTC)", "Reason");
    if (!ink_ledger_each(ledger, filter, take, &log, error))
        return FALSE;

    g_autofree char *figures = ink_summary_text(summary);
    if (format == INK_LOG_JSON)
        g_string_append(out, log.count > 0 ? "\n]\n" : "]\n");
    else if (format == INK_LOG_TABLE && !filter->events)
        g_string_append_printf(out, "\n%s", figures);
    write(out->str, data);
    return TRUE;
}

static gboolean add_to_summary(json_object *unit, gpointer summary)
{
    ink_summary_add(summary, unit);
    return TRUE;
}

InkSummary *ink_log_summary(InkLedger *ledger, const InkFilter *filter, GError **error)
{
    g_autoptr(InkSummary) summary = ink_summary_new();

    return ink_ledger_each(ledger, filter, add_to_summary, summary, error)
               ? g_steal_pointer(&summary)
               : NULL;
}

static void append(const char *text, gpointer out)
{
    g_string_append(out, text);
}

gboolean ink_log_export(InkLedger *ledger, const InkFilter *filter, const char *path,
                        GPtrArray *notes, GError **error)
{
    g_autofree char *name = g_ascii_strdown(path, -1);
    gboolean is_json = g_str_has_suffix(name, ".json");
    gboolean is_workbook = g_str_has_suffix(name, ".xlsx");
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GBytes) bytes = NULL;

    if (ink_file_is_same(path, ink_ledger_place(ledger)))
        return ink_fail(error, INK_ERROR_INPUT, "%s is the ledger itself, and would be lost", path);
    if (g_str_has_suffix(name, INK_JOB_SUFFIX) || g_str_has_suffix(name, INK_PROJECT_SUFFIX))
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s is a name for a job or a project; give the log another", path);
    if (!is_json && !is_workbook && !g_str_has_suffix(name, ".csv"))
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s must end in .xlsx, .csv or .json, to say its form", path);
    if (is_workbook)
        bytes = ink_log_workbook(ledger, filter, error);
    else if (ink_log_write(ledger, filter, is_json ? INK_LOG_JSON : INK_LOG_CSV, append, text,
                           error))
        bytes = g_string_free_to_bytes(g_steal_pointer(&text));

    g_autoptr(InkFileLock) lock = bytes ? ink_file_lock(path, INK_LOCK_WAIT_MS, error) : NULL;
    return lock && ink_file_write_keeping(path, NULL, bytes, notes, error);
}
