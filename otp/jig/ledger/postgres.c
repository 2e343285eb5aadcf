/* A store on a PostgreSQL server, which stations share. It connects again by itself. */
#include <errno.h>
#include <poll.h>
#include <string.h>

#include "core/base/error.h"
#include "otp/jig/job/libpq.h"
#include "otp/jig/ledger/store.h"

#define ANSWER_LIMIT_MS 30000
#define MAX_VALUES 48
#define EXCLUSION "1229867852" /* "INKL", as the key of an advisory lock */

/* From the server's catalogue, where they never change. */
enum { TYPE_BYTEA = 17, TYPE_INT8 = 20, TYPE_INT4 = 23, TYPE_FLOAT8 = 701 };

/* A commit waits for the disk whatever the server's habit. A station that hangs gives up its locks.
 * So does one that loses its power, whose cut pulses would otherwise count as running for hours.
 * Plans that were made for empty tables must still serve when those are full. */
static const char settings[] =
    "SET lock_timeout = '20s'; SET idle_in_transaction_session_timeout = '15s';"
    "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3;"
    "SET tcp_user_timeout = 11000;"
    "SET enable_seqscan = off; SET client_min_messages = error; SET extra_float_digits = 3;"
    "SET default_transaction_isolation = 'read committed';"
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off';";

typedef struct {
    InkStore store;
    char *uri;
    PGconn *connection;
    GHashTable *statements; /* by their SQL: the name at the server, and then the keys in order */
} Postgres;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PGresult, ink_pq.clear)

static void disconnect(Postgres *self)
{
    g_clear_pointer(&self->connection, ink_pq.finish);
    g_hash_table_remove_all(self->statements);
}

static void fail(Postgres *self, const char *message, gboolean is_lost)
{
    g_autofree char *first_line = g_strndup(message, strcspn(message, "\n"));
    g_autofree char *valid = g_utf8_make_valid(first_line, -1);

    if (!self->store.failure)
        self->store.is_lost = is_lost;
    ink_store_fail(&self->store, INK_ERROR_FILE, "%s cannot be %s: %s", self->store.name,
                   is_lost ? "reached" : "used", valid);
    if (is_lost)
        disconnect(self);
}

/* libpq itself would wait for ever on a server that has frozen. */
static gboolean await_answer(Postgres *self)
{
    while (ink_pq.isBusy(self->connection)) {
        struct pollfd input = {ink_pq.socket(self->connection), POLLIN, 0};
        int ready = poll(&input, 1, ANSWER_LIMIT_MS);
        if (ready < 0 && errno == EINTR)
            continue;
        if (ready <= 0 || !ink_pq.consumeInput(self->connection)) {
            fail(self,
                 ready <= 0 ? "the server does not answer" : ink_pq.errorMessage(self->connection),
                 TRUE);
            return FALSE;
        }
    }
    return TRUE;
}

/* The last result of what was sent, or NULL after a failure. */
static PGresult *collect(Postgres *self, int was_sent)
{
    g_autoptr(PGresult) last = NULL;

    if (!was_sent)
        fail(self, ink_pq.errorMessage(self->connection), TRUE);
    for (PGresult *result;
         self->connection && await_answer(self) && (result = ink_pq.getResult(self->connection));) {
        const char *severity = ink_pq.resultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
        ink_pq.clear(last);
        last = result;
        if (ink_pq.resultStatus(result) == PGRES_FATAL_ERROR)
            fail(self, ink_pq.resultErrorMessage(result), g_strcmp0(severity, "ERROR") != 0);
    }
    return self->store.failure ? NULL : g_steal_pointer(&last);
}

static void script(InkStore *store, const char *sql)
{
    Postgres *self = (Postgres *)store;

    if (!store->failure)
        ink_pq.clear(collect(self, ink_pq.sendQuery(self->connection, sql)));
}

static void ignore_notice(void *unused G_GNUC_UNUSED, const char *message G_GNUC_UNUSED)
{
}

/* What the URI says overrides what comes before it. The lock on `holder` goes with the connection.
 */
static void connect_to_server(Postgres *self)
{
    static const char *const keys[] = {"connect_timeout",           "tcp_user_timeout",
                                       "fallback_application_name", "dbname",
                                       "client_encoding",           NULL};
    const char *const values[] = {"5", "10000", "inkbench", self->uri, "UTF8", NULL};
    g_autofree char *sql = g_strdup_printf("%s SELECT pg_try_advisory_lock(%" G_GINT64_FORMAT ")",
                                           settings, self->store.holder);

    self->connection = ink_pq.connectdbParams(keys, values, 1);
    if (ink_pq.status(self->connection) == CONNECTION_OK)
        ink_pq.setNoticeProcessor(self->connection, ignore_notice, NULL);
    else
        fail(self, ink_pq.errorMessage(self->connection), TRUE);
    script(&self->store, sql);
}

static char **prepare(Postgres *self, const char *sql)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) text = g_string_new(NULL);

    g_ptr_array_add(names, g_strdup_printf("s%u", g_hash_table_size(self->statements)));
    for (const char *c = sql; *c; c++) {
        gsize length = *c == ':' ? strspn(c + 1, "abcdefghijklmnopqrstuvwxyz_0123456789") : 0;
        if (length == 0) {
            g_string_append_c(text, *c);
            continue;
        }
        g_string_append_printf(text, "$%u", names->len);
        g_ptr_array_add(names, g_strndup(c + 1, length));
        c += length;
    }
    g_assert(names->len <= MAX_VALUES);
    ink_pq.clear(
        collect(self, ink_pq.sendPrepare(self->connection, names->pdata[0], text->str, 0, NULL)));
    if (self->store.failure)
        return NULL;
    g_ptr_array_add(names, NULL);

    char **statement = (char **)g_ptr_array_free(g_steal_pointer(&names), FALSE);
    g_hash_table_insert(self->statements, g_strdup(sql), statement);
    return statement;
}

static json_object *value_at(const PGresult *result, int row, int column)
{
    const char *text = ink_pq.getvalue(result, row, column);
    Oid type = ink_pq.ftype(result, column);
    size_t length = 0;

    if (ink_pq.getisnull(result, row, column))
        return NULL;
    if (type == TYPE_INT8 || type == TYPE_INT4)
        return json_object_new_int64(g_ascii_strtoll(text, NULL, 10));
    if (type == TYPE_FLOAT8)
        return ink_json_new_number(g_ascii_strtod(text, NULL));
    if (type != TYPE_BYTEA)
        return json_object_new_string(text);

    unsigned char *bytes = ink_pq.unescapeBytea((const unsigned char *)text, &length);
    json_object *value = json_object_new_string_len((const char *)bytes, (int)length);
    ink_pq.freemem(bytes);
    return value;
}

static void query(InkStore *store, const char *sql, json_object *values, json_object *rows)
{
    Postgres *self = (Postgres *)store;
    char **statement = g_hash_table_lookup(self->statements, sql);
    const char *texts[MAX_VALUES];
    int lengths[MAX_VALUES];
    int is_binary[MAX_VALUES];
    int count = 0;

    if (!statement)
        statement = prepare(self, sql);
    if (!statement)
        return;
    for (char **key = statement + 1; *key; key++, count++) {
        texts[count] = ink_record_text(values, *key);
        is_binary[count] = g_str_equal(*key, "bytes");
        lengths[count] = json_object_get_string_len(json_object_object_get(values, *key));
    }

    g_autoptr(PGresult) result =
        collect(self, ink_pq.sendQueryPrepared(self->connection, statement[0], count, texts,
                                               lengths, is_binary, 0));
    for (int row = 0; result && row < ink_pq.ntuples(result); row++) {
        json_object *record = json_object_new_object();
        for (int column = 0; column < ink_pq.nfields(result); column++)
            json_object_object_add(record, ink_pq.fname(result, column),
                                   value_at(result, row, column));
        json_object_array_add(rows, record);
    }
}

static void begin(InkStore *store, InkStoreAccess access)
{
    if (!((Postgres *)store)->connection)
        connect_to_server((Postgres *)store);
    if (access != INK_STORE_READ)
        script(store, access == INK_STORE_WRITE ? "BEGIN"
                                                : "BEGIN; SELECT pg_advisory_xact_lock(" EXCLUSION
                                                  ")");
}

static void end(InkStore *store, InkStoreAccess access)
{
    Postgres *self = (Postgres *)store;

    if (access != INK_STORE_READ && self->connection)
        ink_pq.clear(collect(
            self, ink_pq.sendQuery(self->connection, store->failure ? "ROLLBACK" : "COMMIT")));
}

static void forbid(InkStore *store, const char *table, const char *verb, const char *columns)
{
    g_autofree char *sql = g_strdup_printf(
        "CREATE OR REPLACE FUNCTION only_grow() RETURNS trigger LANGUAGE plpgsql AS"
        " 'BEGIN RAISE ''the record only grows''; END';"
        "CREATE TRIGGER no_%s BEFORE %s%s%s OR TRUNCATE ON %s EXECUTE FUNCTION only_grow()",
        verb, verb, columns ? " OF " : "", columns ? columns : "", table);

    script(store, sql);
}

static gint64 version(InkStore *store)
{
    static const char count[] = "SELECT count(*) AS value FROM pg_tables"
                                " WHERE schemaname = current_schema AND tablename = :name";
    g_autoptr(json_object) ours = ink_record_of_text("name", "inkbench");
    g_autoptr(json_object) units = ink_record_of_text("name", "units");

    if (ink_store_run(store, count, ours) > 0)
        return ink_store_run(store, "SELECT max(version) AS value FROM inkbench", NULL);
    return ink_store_run(store, count, units) > 0 ? INK_STORE_FOREIGN : INK_STORE_EMPTY;
}

static void set_version(InkStore *store, gint64 number)
{
    g_autofree char *sql = g_strdup_printf("CREATE TABLE IF NOT EXISTS inkbench (version BIGINT);"
                                           "INSERT INTO inkbench VALUES (%" G_GINT64_FORMAT ")",
                                           number);

    script(store, sql);
}

static gboolean is_alive(InkStore *store, gint64 holder)
{
    g_autoptr(json_object) values = ink_record_of_integer("holder", holder);

    return holder == store->holder ||
           (holder > 0 &&
            ink_store_run(store,
                          "SELECT 1 AS value WHERE NOT pg_try_advisory_xact_lock_shared(:holder)",
                          values) > 0);
}

static void close_connection(InkStore *store)
{
    Postgres *self = (Postgres *)store;

    disconnect(self);
    g_hash_table_unref(self->statements);
    g_free(self->uri);
}

static const InkStoreKind kind = {
    .key_type = "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY",
    .blob_type = "BYTEA",
    .time_type = "TEXT COLLATE \"C\"",
    .begin = begin,
    .end = end,
    .query = query,
    .script = script,
    .forbid = forbid,
    .version = version,
    .set_version = set_version,
    .is_alive = is_alive,
    .close = close_connection,
};

InkStore *ink_postgres_open(const char *uri, const char *name, GError **error)
{
    if (!ink_pq_load(error))
        return NULL;

    Postgres *self = g_new0(Postgres, 1);
    g_autoptr(InkStore) store = &self->store;
    g_autoptr(GRand) random = g_rand_new();

    *store = (InkStore){.kind = &kind,
                        .name = g_strdup(name),
                        .holder = (gint64)g_rand_int_range(random, 1, G_MAXINT32) << 32 |
                                  g_rand_int(random)};
    g_mutex_init(&store->lock);
    self->uri = g_strdup(uri);
    self->statements =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_strfreev);
    connect_to_server(self);
    if (!store->failure)
        return g_steal_pointer(&store);
    g_propagate_error(error, g_steal_pointer(&store->failure));
    return NULL;
}
