#include "otp/jig/report/log.h"

#include "lutformats/exchange/csv/cells.h"

#define TABLE_LINE "%8s  %-20s  %6s  %-7s  %-16s  %-19.19s  %s"

typedef struct {
    GString *out;
    guint count;
    guint passed;
    guint unknown;
} Log;

static void take_json(json_object *record, gpointer data)
{
    Log *log = data;
    g_autofree char *text = ink_json_to_text(ink_json_one_line(record));

    g_string_append_printf(log->out, "%s\n  %s", log->count++ > 0 ? "," : "", g_strchomp(text));
}

static void take_csv(json_object *record, gpointer data)
{
    Log *log = data;

    for (guint i = 0; ink_ledger_keys[i]; i++) {
        json_object *value = json_object_object_get(record, ink_ledger_keys[i]);
        if (json_object_is_type(value, json_type_string))
            ink_cell_append_text(log->out, json_object_get_string(value));
        else if (value)
            g_string_append(log->out, json_object_get_string(value));
        g_string_append(log->out, ink_ledger_keys[i + 1] ? "," : "\r\n");
    }
}

static const char *text_of(json_object *record, const char *key, const char *absent)
{
    json_object *value = json_object_object_get(record, key);

    return value ? json_object_get_string(value) : absent;
}

static void take_line(json_object *record, gpointer data)
{
    Log *log = data;
    const char *result = text_of(record, "result", "");
    g_autofree char *raw =
        g_strdup_printf(TABLE_LINE, text_of(record, "serial", "-"), text_of(record, "user_id", "-"),
                        text_of(record, "vcom_volts", "-"), result, text_of(record, "outcome", ""),
                        text_of(record, "started", ""), text_of(record, "reason", ""));
    g_autofree char *line = ink_text_one_line(raw);

    g_string_append_printf(log->out, "%s\n", g_strchomp(line));
    log->count++;
    log->passed += g_str_equal(result, "pass");
    log->unknown += g_str_equal(result, "unknown");
}

char *ink_ledger_log(InkLedger *ledger, InkLogFormat format, GError **error)
{
    static void (*const takers[])(json_object *, gpointer) = {
        [INK_LOG_TABLE] = take_line, [INK_LOG_JSON] = take_json, [INK_LOG_CSV] = take_csv};
    g_autoptr(GString) out = g_string_new(NULL);
    g_autofree char *keys = g_strjoinv(",", (char **)ink_ledger_keys);
    Log log = {out, 0, 0, 0};

    if (format == INK_LOG_TABLE)
        g_string_printf(out, TABLE_LINE "\n", "Serial", "User ID", "VCOM", "Result", "Outcome",
                        "Started (UTC)", "Reason");
    else if (format == INK_LOG_CSV)
        g_string_printf(out, "%s\r\n", keys);
    else
        g_string_assign(out, "[");
    if (!ink_ledger_each(ledger, takers[format], &log, error))
        return NULL;
    if (format == INK_LOG_JSON)
        g_string_append(out, log.count > 0 ? "\n]\n" : "]\n");
    else if (format == INK_LOG_TABLE)
        g_string_append_printf(out, "\n%u in all: %u passed, %u failed, %u unknown\n", log.count,
                               log.passed, log.count - log.passed - log.unknown, log.unknown);
    return g_string_free(g_steal_pointer(&out), FALSE);
}
