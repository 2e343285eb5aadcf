#include "otp/jig/ledger/station.h"

#include "core/base/error.h"
#include "otp/jig/ledger/ledger.h"

#define STATION_VERSION 3

/* There is no version 1, so that this file is never taken for a ledger of that version. */
static const char version_2[] =
    "CREATE TABLE issued (ledger TEXT NOT NULL, place TEXT NOT NULL, serial BIGINT,"
    " user_id TEXT UNIQUE);"
    "CREATE INDEX serials ON issued (ledger, serial);"
    "CREATE TABLE held (id $KEY, ledger TEXT NOT NULL, token TEXT NOT NULL, event TEXT NOT NULL);";

static const char version_3[] = "ALTER TABLE issued ADD token TEXT;"
                                "CREATE INDEX places ON issued (place, serial);";

char *ink_station_path(const char *name)
{
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "inkbench", NULL);

    g_mkdir_with_parents(folder, 0700);
    return g_build_filename(folder, name, NULL);
}

static void set_up(InkStore *store, gpointer unused G_GNUC_UNUSED)
{
    gint64 version = store->kind->version(store);

    if (version == INK_STORE_EMPTY)
        ink_store_script(store, version_2);
    if (version == INK_STORE_EMPTY || version == 2) {
        ink_store_script(store, version_3);
        store->kind->set_version(store, STATION_VERSION);
    } else if (version != STATION_VERSION) {
        ink_store_fail(store, INK_ERROR_FILE, "%s is of a newer Inkbench, or of another program",
                       store->name);
    }
}

InkStore *ink_station_open(GError **error)
{
    g_autofree char *path = ink_station_path("station.sqlite");
    g_autofree char *name = g_strconcat("this station's memory, ", path, ",", NULL);
    g_autoptr(InkStore) store = ink_sqlite_open(path, name, INK_SQLITE_WRITE, error);

    if (!store ||
        ink_store_transact(store, INK_STORE_EXCLUDE, set_up, NULL, error) != INK_STORE_DONE)
        return NULL;
    return g_steal_pointer(&store);
}

json_object *ink_station_highest(InkStore *station, const char *ledger, const char *place,
                                 gint64 first, gint64 last, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("ledger", ledger);

    ink_json_add_string(values, "place", place);
    ink_record_set_integer(values, "first", first);
    ink_record_set_integer(values, "last", last);

    g_autoptr(json_object) rows = ink_store_select(
        station,
        "SELECT serial, token, at_place FROM (SELECT max(serial) AS at_place FROM issued"
        " WHERE place = :place AND serial BETWEEN :first AND :last)"
        " LEFT JOIN (SELECT serial, token FROM issued WHERE ledger = :ledger"
        " AND serial BETWEEN :first AND :last ORDER BY serial DESC, rowid DESC LIMIT 1)",
        values, error);
    return rows ? json_object_get(json_object_array_get_idx(rows, 0)) : NULL;
}

gboolean ink_station_find_id(InkStore *station, const char *user_id, char **place, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("user_id", user_id);
    g_autoptr(json_object) rows = ink_store_select(
        station, "SELECT place FROM issued WHERE user_id = :user_id", values, error);

    *place = rows ? g_strdup(ink_record_text(json_object_array_get_idx(rows, 0), "place")) : NULL;
    return rows != NULL;
}

static void claim(InkStore *store, gpointer values)
{
    if (ink_store_insert(
            store, "issued",
            (const char *const[]){"ledger", "place", "serial", "user_id", "token", NULL}, values,
            "ON CONFLICT DO NOTHING RETURNING 1 AS value") < 0)
        ink_store_fail(store, INK_ERROR_REFUSED,
                       "this station has already given a panel the user ID %s",
                       ink_record_text(values, "user_id"));
}

gboolean ink_station_claim(InkStore *station, const char *ledger, const char *place,
                           json_object *attempt, GError **error)
{
    g_autoptr(json_object) values =
        ink_record_pick(attempt, (const char *const[]){"serial", "user_id", "token", NULL});

    ink_json_add_string(values, "ledger", ledger);
    ink_json_add_string(values, "place", place);
    return ink_store_transact(station, INK_STORE_WRITE, claim, values, error) == INK_STORE_DONE;
}

static void hold(InkStore *store, gpointer values)
{
    ink_store_insert(store, "held", (const char *const[]){"ledger", "token", "event", NULL}, values,
                     "");
}

gboolean ink_station_hold(InkStore *station, const char *ledger, json_object *event, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("ledger", ledger);
    g_autofree char *text = ink_record_to_line(event);

    ink_json_add_string(values, "token", ink_record_text(event, "token"));
    ink_json_add_string(values, "event", text);
    return ink_store_transact(station, INK_STORE_WRITE, hold, values, error) == INK_STORE_DONE;
}

json_object *ink_station_held(InkStore *station, const char *ledger, GError **error)
{
    g_autoptr(json_object) values = ink_record_of_text("ledger", ledger);
    json_object *rows = ink_store_select(
        station, "SELECT event FROM held WHERE ledger = :ledger ORDER BY id", values, error);

    for (gsize i = 0; rows && i < json_object_array_length(rows); i++)
        json_object_array_put_idx(
            rows, i,
            json_tokener_parse(ink_record_text(json_object_array_get_idx(rows, i), "event")));
    return rows;
}

static void release(InkStore *store, gpointer event)
{
    ink_store_run(store, "DELETE FROM held WHERE token = :token", event);
}

gboolean ink_station_release(InkStore *station, json_object *event, GError **error)
{
    return ink_store_transact(station, INK_STORE_WRITE, release, event, error) == INK_STORE_DONE;
}
