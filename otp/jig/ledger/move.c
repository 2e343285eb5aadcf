/* Moves one ledger into another, which may have units of its own. */
#include "otp/jig/ledger/private.h"

typedef struct {
    InkLedger *from;
    InkLedger *to;
    json_object *event;
} Move;

typedef struct {
    const char *name;
    const char *key; /* in whose order the rows are copied */
    const char *const *columns;
    guint page_rows;
} Table;

static void copy_row(Move *move, const Table *table, json_object *row)
{
    InkStore *to = move->to->store;
    gboolean is_unit = table->columns == ink_schema_unit_columns;

    json_object_object_del(row, "holder");
    if (ink_store_insert(to, table->name, table->columns, row,
                         "ON CONFLICT DO NOTHING RETURNING 1 AS value") < 0 &&
        is_unit)
        ink_store_fail(to, INK_ERROR_REFUSED,
                       "both ledgers have serial %s, or its user ID, so nothing was moved; give "
                       "this one a database of its own",
                       ink_record_text(row, "serial"));
}

static void copy_table(Move *move, const Table *table)
{
    InkStore *from = move->from->store;
    InkStore *to = move->to->store;
    g_autoptr(json_object) last = NULL;

    for (gsize count = table->page_rows; count == table->page_rows && !to->failure;) {
        g_autofree char *rest = g_strdup_printf("WHERE %s > :%s", table->key, table->key);
        g_autofree char *sql =
            g_strdup_printf("SELECT * FROM %s %s ORDER BY %s LIMIT %u", table->name,
                            last ? rest : "", table->key, table->page_rows);
        g_autoptr(json_object) rows = ink_store_rows(from, sql, last);
        count = json_object_array_length(rows);
        for (gsize i = 0; i < count; i++)
            copy_row(move, table, json_object_array_get_idx(rows, i));
        json_object_put(last);
        last = count > 0 ? json_object_get(json_object_array_get_idx(rows, count - 1)) : NULL;
    }
    if (from->failure)
        ink_store_fail(to, from->failure->code, "%s", from->failure->message);
}

static void take_in(InkStore *store, gpointer data)
{
    const Table tables[] = {
        {"backups", "sha256", (const char *const[]){"sha256", "bytes", NULL}, 20},
        {"pins", "image_sha256", (const char *const[]){"image_sha256", "project", NULL}, 20},
        {"skips", "serial", (const char *const[]){"serial", NULL}, 1000},
        {"units", "id", ink_schema_unit_columns, 1000},
        {"events", "id", ink_schema_event_columns, 1000},
    };
    Move *move = data;

    ink_ledger_verify(move->to);
    if (ink_store_run(store, "SELECT id AS value FROM events WHERE token = :token", move->event) >
        0)
        return;
    for (guint i = 0; i < G_N_ELEMENTS(tables); i++)
        copy_table(move, &tables[i]);
    ink_ledger_apply(store, move->event, FALSE);
}

/* The token says what was moved, so that a move which was cut short at its end can be repeated. */
static void give_up(InkStore *store, gpointer data)
{
    Move *move = data;
    g_autoptr(json_object) values = ink_record_of_text("place", move->to->place);
    g_autoptr(json_object) row = ink_store_row(store, "SELECT * FROM ledger", NULL);
    g_autofree char *token =
        g_strdup_printf("%s up to %" G_GINT64_FORMAT, move->from->identity,
                        ink_store_run(store, "SELECT max(id) AS value FROM events", NULL));
    g_autoptr(json_object) busy = ink_store_rows(
        store, "SELECT holder FROM units WHERE outcome = 'unknown' AND holder IS NOT NULL", NULL);

    if (!ink_record_is(row, "moved_to", move->to->place))
        ink_ledger_verify(move->from);
    for (gsize i = 0; i < json_object_array_length(busy); i++)
        if (store->kind->is_alive(store,
                                  ink_record_integer(json_object_array_get_idx(busy, i), "holder")))
            ink_store_fail(store, INK_ERROR_REFUSED, "a jig is running on %s; stop it first",
                           store->name);
    ink_json_add_string(move->event, "token", token);
    if (!store->failure)
        ink_store_transact(move->to->store, INK_STORE_EXCLUDE, take_in, move, &store->failure);
    ink_store_run(store, "UPDATE ledger SET moved_to = :place", values);
}

gboolean ink_ledger_move(InkLedger *from, InkLedger *to, InkPost post, GError **error)
{
    g_autoptr(json_object) event = ink_event_new(INK_EVENT_MOVE, NULL, post, NULL);
    g_autofree char *reason = g_strdup_printf("%s, %s, was moved in", from->place, from->identity);

    ink_json_add_string(event, "reason", reason);
    return ink_store_transact(from->store, INK_STORE_EXCLUDE, give_up, &(Move){from, to, event},
                              error) == INK_STORE_DONE;
}
