/* Looking units up, and listing them. */
#include <string.h>

#include "otp/jig/ledger/private.h"

#define PAGE_ROWS 1000
#define OTHER_BARCODES_OUT " AND coalesce(barcode = :barcode, TRUE) "

gboolean ink_ledger_find(InkLedger *ledger, const guint8 *user_id, gint64 serial, InkUnit *unit,
                         GError **error)
{
    g_autofree char *hex = user_id ? ink_text_packed_hex(user_id, INK_USER_ID_BYTES) : NULL;
    g_autoptr(json_object) values = ink_record_of_text("user_id", hex);

    ink_record_set_integer(values, "serial", serial);

    const char *sql = user_id ? "SELECT * FROM units WHERE user_id = :user_id"
                              : "SELECT * FROM units WHERE serial = :serial";
    g_autoptr(json_object) rows = ink_ledger_catch_up(ledger, NULL, error) == INK_STORE_DONE
                                      ? ink_store_select(ledger->store, sql, values, error)
                                      : NULL;
    if (rows && json_object_array_length(rows) > 0)
        ink_unit_read(unit, json_object_array_get_idx(rows, 0));
    return rows != NULL;
}

static gboolean fail_as_absent(const InkLedger *ledger, gint64 serial, GError **error)
{
    return ink_fail(error, INK_ERROR_INPUT, "%s has no unit with serial %" G_GINT64_FORMAT,
                    ledger->store->name, serial);
}

gboolean ink_ledger_get(InkLedger *ledger, gint64 serial, InkUnit *unit, GError **error)
{
    return ink_ledger_find(ledger, NULL, serial, unit, error) &&
           (unit->row > 0 || fail_as_absent(ledger, serial, error));
}

static void refuse_if_held(InkStore *store, gpointer data)
{
    const InkUnit *unit = data;

    if (store->kind->is_alive(store, unit->holder))
        ink_store_fail(store, INK_ERROR_REFUSED,
                       "serial %" G_GINT64_FORMAT "%s%s is being burned now, on %s", unit->serial,
                       unit->barcode ? ", barcode " : "", unit->barcode ? unit->barcode : "",
                       unit->port);
}

gboolean ink_ledger_check_idle(InkLedger *ledger, const InkUnit *unit, gboolean counts_own,
                               GError **error)
{
    return unit->holder <= 0 || (!counts_own && unit->holder == ledger->store->holder) ||
           ink_store_transact(ledger->store, INK_STORE_READ, refuse_if_held, (gpointer)unit,
                              error) == INK_STORE_DONE;
}

typedef struct {
    const char *sql;
    gboolean only_idle;
    json_object *values;
    GArray *units;
} Search;

static void gather(InkStore *store, gpointer data)
{
    Search *search = data;
    g_autoptr(json_object) rows = ink_store_rows(store, search->sql, search->values);

    g_array_set_size(search->units, 0);
    for (gsize i = 0; i < json_object_array_length(rows); i++) {
        json_object *row = json_object_array_get_idx(rows, i);
        InkUnit unit = INK_UNIT_INIT;
        if (search->only_idle && store->kind->is_alive(store, ink_record_integer(row, "holder")))
            continue;
        ink_unit_read(&unit, row);
        g_array_append_val(search->units, unit);
    }
}

/* With a hash, it leaves out those that are being burned. */
static GArray *find_units(InkLedger *ledger, const char *sql, const char *sha256,
                          const char *barcode, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("sha256", sha256);
    g_autoptr(GArray) units = g_array_new(FALSE, FALSE, sizeof(InkUnit));

    g_array_set_clear_func(units, (GDestroyNotify)ink_unit_clear);
    ink_json_add_string(values, "barcode", barcode);
    if (ink_ledger_catch_up(ledger, NULL, error) != INK_STORE_DONE ||
        ink_store_transact(ledger->store, INK_STORE_READ, gather,
                           &(Search){sql, sha256 != NULL, values, units}, error) != INK_STORE_DONE)
        return NULL;
    return g_steal_pointer(&units);
}

GArray *ink_ledger_with_barcode(InkLedger *ledger, const char *barcode, GError **error)
{
    return find_units(ledger,
                      "SELECT * FROM units WHERE barcode = :barcode AND serial + 0 >= 0"
                      " ORDER BY id + 0 DESC",
                      NULL, barcode, error);
}

GArray *ink_ledger_suspects(InkLedger *ledger, const char *sha256, const char *barcode,
                            GError **error)
{
    return find_units(ledger,
                      "SELECT * FROM units WHERE suspect_sha256 = :sha256" OTHER_BARCODES_OUT
                      "ORDER BY id + 0 DESC",
                      sha256, barcode, error);
}

GArray *ink_ledger_unfinished(InkLedger *ledger, const InkJob *job, const char *barcode,
                              GError **error)
{
    return find_units(ledger,
                      "SELECT * FROM units WHERE image_sha256 = :sha256"
                      " AND outcome IN ('unknown', 'failed-changed') AND scrapped IS NULL"
                      " AND coalesce(cause, '') <> 'succeeded'" OTHER_BARCODES_OUT
                      "ORDER BY id DESC LIMIT 100",
                      job->image_sha256, barcode, error);
}

GBytes *ink_ledger_backup(InkLedger *ledger, gint64 serial, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_integer("serial", serial);
    g_autoptr(json_object) rows = ink_store_select(
        ledger->store,
        "SELECT bytes FROM units JOIN backups ON sha256 = backup_sha256 WHERE serial = :serial",
        values, error);

    if (!rows || (json_object_array_length(rows) == 0 && !fail_as_absent(ledger, serial, error)))
        return NULL;

    json_object *bytes = json_object_object_get(json_object_array_get_idx(rows, 0), "bytes");
    return g_bytes_new(json_object_get_string(bytes), (gsize)json_object_get_string_len(bytes));
}

char *ink_ledger_pinned(InkLedger *ledger, const char *image_sha256, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("sha256", image_sha256);
    g_autoptr(json_object) rows = ink_store_select(
        ledger->store, "SELECT project FROM pins WHERE image_sha256 = :sha256", values, error);

    return rows ? g_strdup(ink_record_text(json_object_array_get_idx(rows, 0), "project")) : NULL;
}

/* A day that ends a period counts whole, and so does a minute. */
static gboolean add_time(json_object *values, const char *key, const char *text, GError **error)
{
    gboolean is_end = g_str_equal(key, "until");
    g_autoptr(GRegex) form = g_regex_new(
        "^(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d)(:[\\d.]+)?(Z|[-+][\\d:]+)?)?$", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = NULL;

    if (g_utf8_validate(text, -1, NULL) && g_regex_match(form, text, 0, &match)) {
        const char *const absent[] = {"", is_end ? "T23:59" : "T00:00", is_end ? ":59.9995" : ":00",
                                      ""};
        g_autoptr(GString) whole = g_string_new(NULL);
        for (int i = 0; i < (int)G_N_ELEMENTS(absent); i++) {
            g_autofree char *part = g_match_info_fetch(match, i + 1);
            gboolean is_given = part && *part;
            g_string_append_printf(whole, "%s%s", is_given && i == 1 ? "T" : "",
                                   is_given ? part : absent[i]);
        }
        time = g_date_time_new_from_iso8601(whole->str, utc);
    }
    if (!time)
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" takes a day such as 2027-01-31, or a time such as "
                        "2027-01-31T14:00+01:00, not \"%s\"",
                        key, text);
    ink_json_add_string(values, key, ink_record_time(time).text);
    return TRUE;
}

static gboolean add_serials(json_object *values, const char *text, GError **error)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    gint64 first = 0;
    gint64 last = 0;

    if (!ends[0] || !g_ascii_string_to_signed(ends[0], 10, 0, G_MAXINT64, &first, NULL) ||
        !g_ascii_string_to_signed(ends[ends[1] ? 1 : 0], 10, first, G_MAXINT64, &last, NULL))
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"serial\" takes a number, or a range such as 100-199, not \"%s\"", text);
    ink_record_set_integer(values, "first", first);
    ink_record_set_integer(values, "last", last);
    return TRUE;
}

static void add_search(json_object *values, GString *sql, const char *text)
{
    static const char *const columns[] = {
        "CAST(serial AS TEXT)", "user_id", "barcode", "lot", "station", "operator", "reason"};
    g_autoptr(GString) pattern = g_string_new("%");

    for (; *text; text++)
        g_string_append_printf(pattern, "%s%c", strchr("%_!", *text) ? "!" : "", *text);
    ink_json_add_string(values, "search", g_string_append_c(pattern, '%')->str);
    for (guint i = 0; i < G_N_ELEMENTS(columns); i++)
        g_string_append_printf(sql, "%s lower(%s) LIKE lower(:search) ESCAPE '!'",
                               i == 0 ? " AND (" : " OR", columns[i]);
    g_string_append_c(sql, ')');
}

static gboolean add_filter(const InkFilter *filter, GString *sql, json_object *values,
                           GError **error)
{
    static const char *const results[] = {"pass", "fail", "unknown", NULL};
    const char *const equals[][2] = {{"result", filter->result},
                                     {"lot", filter->lot},
                                     {"station", filter->station},
                                     {"operator", filter->operator_name},
                                     {"barcode", filter->barcode}};
    const char *time = filter->events ? "time" : "started";

    if (filter->result && !g_strv_contains(results, filter->result))
        return ink_fail(error, INK_ERROR_INPUT, "a result is pass, fail or unknown, not \"%s\"",
                        filter->result);
    for (guint i = 0; i < G_N_ELEMENTS(equals); i++) {
        ink_json_add_string(values, equals[i][0], equals[i][1]);
        if (equals[i][1])
            g_string_append_printf(sql, " AND %s = :%s", equals[i][0], equals[i][0]);
    }
    if (filter->since)
        g_string_append_printf(sql, " AND %s >= :since", time);
    if (filter->until)
        g_string_append_printf(sql, " AND %s <= :until", time);
    if (filter->serial)
        g_string_append(sql, " AND serial BETWEEN :first AND :last");
    if (filter->search)
        add_search(values, sql, filter->search);
    return (!filter->since || add_time(values, "since", filter->since, error)) &&
           (!filter->until || add_time(values, "until", filter->until, error)) &&
           (!filter->serial || add_serials(values, filter->serial, error));
}

gboolean ink_ledger_each(InkLedger *ledger, const InkFilter *filter,
                         gboolean (*take)(json_object *record, gpointer data), gpointer data,
                         GError **error)
{
    g_autofree char *columns = g_strjoinv(", ", (char **)ink_ledger_keys(filter->events));
    g_autoptr(GString) sql = g_string_new(NULL);
    g_autoptr(json_object) values = ink_record_of_integer("after", 0);

    g_string_printf(sql, "SELECT id, %s FROM %s WHERE id > :after", columns,
                    filter->events ? "events" : "units");
    if (!add_filter(filter, sql, values, error))
        return FALSE;
    g_string_append(sql, " ORDER BY id LIMIT " G_STRINGIFY(PAGE_ROWS));
    for (gsize count = PAGE_ROWS; count == PAGE_ROWS;) {
        g_autoptr(json_object) rows = ink_store_select(ledger->store, sql->str, values, error);
        if (!rows)
            return FALSE;
        count = json_object_array_length(rows);
        for (gsize i = 0; i < count; i++) {
            json_object *row = json_object_array_get_idx(rows, i);
            ink_record_set_integer(values, "after", ink_record_integer(row, "id"));
            json_object_object_del(row, "id");
            if (!take(row, data))
                return TRUE;
        }
    }
    return TRUE;
}
