/* A store in one file, for the programs of one computer. It keeps no write-ahead log, so that the
 * file alone is whole after each commit, and may be copied. */
#include <errno.h>
#include <glib/gstdio.h>
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

#include "core/base/error.h"
#include "lutformats/io/file.h"
#include "otp/jig/ledger/store.h"

#define APPLICATION_ID 0x494E4B4C /* "INKL" */
#define BUSY_LIMIT_MS 20000
#define BUSY_POLL_MS 1
#define PID_BITS 22

typedef struct {
    InkStore store;
    sqlite3 *database;
    GHashTable *statements; /* by their SQL */
    gboolean must_stay;     /* it is a file that is written */
    gboolean keeps_journal;
} Sqlite;

static void fail_as_moved(Sqlite *self)
{
    ink_store_fail(&self->store, INK_ERROR_FILE,
                   "%s was removed or replaced while it was in use; put it back", self->store.name);
}

static gboolean check(Sqlite *self, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return !self->store.failure;
    if (sqlite3_extended_errcode(self->database) == SQLITE_READONLY_DBMOVED)
        fail_as_moved(self);
    ink_store_fail(&self->store, INK_ERROR_FILE, "%s cannot be used: %s", self->store.name,
                   sqlite3_errmsg(self->database));
    return FALSE;
}

static void script(InkStore *store, const char *sql)
{
    Sqlite *self = (Sqlite *)store;

    if (!store->failure)
        check(self, sqlite3_exec(self->database, sql, NULL, NULL, NULL));
}

static int bind(sqlite3_stmt *statement, int n, json_object *values)
{
    const char *key = sqlite3_bind_parameter_name(statement, n) + 1;
    json_object *value = values ? json_object_object_get(values, key) : NULL;

    if (!value)
        return sqlite3_bind_null(statement, n);
    if (json_object_is_type(value, json_type_int))
        return sqlite3_bind_int64(statement, n, json_object_get_int64(value));
    if (json_object_is_type(value, json_type_double))
        return sqlite3_bind_double(statement, n, json_object_get_double(value));

    const char *text = json_object_get_string(value);
    int length = json_object_get_string_len(value);
    return g_str_equal(key, "bytes") ? sqlite3_bind_blob(statement, n, text, length, SQLITE_STATIC)
                                     : sqlite3_bind_text(statement, n, text, length, SQLITE_STATIC);
}

static json_object *value_at(sqlite3_stmt *row, int column)
{
    switch (sqlite3_column_type(row, column)) {
    case SQLITE_NULL:
        return NULL;
    case SQLITE_INTEGER:
        return json_object_new_int64(sqlite3_column_int64(row, column));
    case SQLITE_FLOAT:
        return ink_json_new_number(sqlite3_column_double(row, column));
    default: {
        const char *bytes = sqlite3_column_blob(row, column);
        return json_object_new_string_len(bytes ? bytes : "", sqlite3_column_bytes(row, column));
    }
    }
}

static void query(InkStore *store, const char *sql, json_object *values, json_object *rows)
{
    Sqlite *self = (Sqlite *)store;
    sqlite3_stmt *statement = g_hash_table_lookup(self->statements, sql);
    int code = SQLITE_OK;

    if (!statement) {
        if (!check(self, sqlite3_prepare_v2(self->database, sql, -1, &statement, NULL)))
            return;
        g_hash_table_insert(self->statements, g_strdup(sql), statement);
    }
    for (int n = 1; n <= sqlite3_bind_parameter_count(statement) && code == SQLITE_OK; n++)
        code = bind(statement, n, values);
    while (check(self, code) && code != SQLITE_DONE &&
           (code = sqlite3_step(statement)) == SQLITE_ROW) {
        json_object *row = json_object_new_object();
        for (int column = 0; column < sqlite3_column_count(statement); column++)
            json_object_object_add(row, sqlite3_column_name(statement, column),
                                   value_at(statement, column));
        json_object_array_add(rows, row);
    }
    check(self, code);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
}

static void begin(InkStore *store, InkStoreAccess access)
{
    script(store, access == INK_STORE_READ ? "BEGIN" : "BEGIN IMMEDIATE");
}

static void end(InkStore *store, InkStoreAccess access G_GNUC_UNUSED)
{
    Sqlite *self = (Sqlite *)store;
    int has_moved = 0;

    script(store, "COMMIT");
    if (!sqlite3_get_autocommit(self->database))
        sqlite3_exec(self->database, "ROLLBACK", NULL, NULL, NULL);
    if (self->must_stay)
        sqlite3_file_control(self->database, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    if (has_moved) {
        g_clear_error(&store->failure);
        fail_as_moved(self);
    }
}

static void forbid(InkStore *store, const char *table, const char *verb, const char *columns)
{
    g_autofree char *sql =
        g_strdup_printf("CREATE TRIGGER no_%s_of_%s BEFORE %s%s%s ON %s"
                        " BEGIN SELECT RAISE(ABORT, 'the record only grows'); END",
                        verb, table, verb, columns ? " OF " : "", columns ? columns : "", table);

    script(store, sql);
}

static gint64 version(InkStore *store)
{
    if (ink_store_run(store, "SELECT application_id AS value FROM pragma_application_id", NULL) ==
        APPLICATION_ID)
        return ink_store_run(store, "SELECT user_version AS value FROM pragma_user_version", NULL);
    return ink_store_run(store, "SELECT count(*) AS value FROM sqlite_master", NULL) == 0
               ? INK_STORE_EMPTY
               : INK_STORE_FOREIGN;
}

static void set_version(InkStore *store, gint64 number)
{
    g_autofree char *sql =
        g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %" G_GINT64_FORMAT,
                        APPLICATION_ID, number);

    script(store, sql);
}

/* A process's number and the time at which it started, which no later one shares; or 0. */
static gint64 holder_of(gint64 pid)
{
    enum { STATE, START_TIME = 19 };
    g_autofree char *path = g_strdup_printf("/proc/%" G_GINT64_FORMAT "/stat", pid);
    g_autofree char *text = NULL;

    if (!g_file_get_contents(path, &text, NULL, NULL) || !g_strrstr(text, ") "))
        return 0;

    g_auto(GStrv) fields = g_strsplit(g_strrstr(text, ") ") + 2, " ", -1);
    if (g_strv_length(fields) <= START_TIME || strchr("ZX", fields[STATE][0]))
        return 0;
    return g_ascii_strtoll(fields[START_TIME], NULL, 10) << PID_BITS | pid;
}

static gboolean is_alive(InkStore *store G_GNUC_UNUSED, gint64 holder)
{
    return holder > 0 && holder_of(holder & ((1 << PID_BITS) - 1)) == holder;
}

static void finalize(gpointer statement)
{
    sqlite3_finalize(statement);
}

static void close_file(InkStore *store)
{
    Sqlite *self = (Sqlite *)store;

    g_hash_table_unref(self->statements);
    if (self->keeps_journal)
        sqlite3_exec(self->database, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    sqlite3_close(self->database);
}

static const InkStoreKind kind = {
    .key_type = "INTEGER PRIMARY KEY",
    .blob_type = "BLOB",
    .time_type = "TEXT",
    .begin = begin,
    .end = end,
    .query = query,
    .script = script,
    .forbid = forbid,
    .version = version,
    .set_version = set_version,
    .is_alive = is_alive,
    .close = close_file,
};

/* SQLite's own handler backs off to 100 ms, which would starve one process beside a busy other. */
static int wait_turn(void *unused G_GNUC_UNUSED, int tries)
{
    g_usleep(BUSY_POLL_MS * G_TIME_SPAN_MILLISECOND);
    return tries < BUSY_LIMIT_MS / BUSY_POLL_MS;
}

/* A file of version 1 wants its write-ahead log made even to be read. Where that cannot be, and
 * there is none, the file holds everything. */
static char *uri_for(const char *path, InkSqliteMode mode)
{
    g_autofree char *target = ink_file_resolve(path);
    g_autofree char *whole = g_canonicalize_filename(target, NULL);
    g_autofree char *folder = g_path_get_dirname(whole);
    g_autofree char *log = g_strconcat(whole, "-wal", NULL);
    g_autofree char *escaped = g_uri_escape_string(whole, "/", FALSE);
    g_autofree char *header = g_malloc0(20);
    enum { WRITE_VERSION = 18, WRITE_AHEAD = 2 };
    GStatBuf state;

    if (mode == INK_SQLITE_WRITE)
        return g_strconcat("file:", escaped, "?mode=rwc", NULL);
    if (g_stat(path, &state) == 0 ? state.st_size == 0 : errno == ENOENT)
        return g_strdup(":memory:");

    /* Closing a file drops the process's locks on it, so it is read only if none can be held. */
    gboolean is_sealed = access(whole, W_OK) != 0 || access(folder, W_OK) != 0;
    FILE *file = is_sealed ? g_fopen(whole, "rbe") : NULL;
    gboolean is_still = file && fread(header, 1, WRITE_VERSION + 1, file) > WRITE_VERSION &&
                        header[WRITE_VERSION] == WRITE_AHEAD && access(log, F_OK) != 0;
    if (file)
        fclose(file);
    return g_strconcat("file:", escaped, is_still ? "?immutable=1" : "?mode=rw", NULL);
}

/* A journal that is emptied, rather than removed, spares each commit two waits for the folder. Only
 * a file of ours is changed, and leaving a write-ahead log waits for no other program by itself. */
static void choose_journal(Sqlite *self)
{
    InkStore *store = &self->store;
    int code = SQLITE_BUSY;

    if (version(store) == INK_STORE_FOREIGN || store->failure)
        return;
    for (int tries = BUSY_LIMIT_MS * 3 / 4; code == SQLITE_BUSY && wait_turn(NULL, tries); tries++)
        code = sqlite3_exec(self->database, "PRAGMA journal_mode = PERSIST", NULL, NULL, NULL);
    self->keeps_journal = code == SQLITE_OK;
    if (code == SQLITE_BUSY)
        ink_store_fail(store, INK_ERROR_FILE,
                       "%s must be brought up to date, and another program has it open; end that "
                       "one first",
                       store->name);
    check(self, code);
}

InkStore *ink_sqlite_open(const char *path, const char *name, InkSqliteMode mode, GError **error)
{
    Sqlite *self = g_new0(Sqlite, 1);
    g_autoptr(InkStore) store = &self->store;
    g_autofree char *uri = uri_for(path, mode);

    *store = (InkStore){.kind = &kind, .name = g_strdup(name), .holder = holder_of(getpid())};
    g_mutex_init(&store->lock);
    self->statements = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, finalize);
    self->must_stay = mode == INK_SQLITE_WRITE;
    if (check(self,
              sqlite3_open_v2(uri, &self->database,
                              SQLITE_OPEN_URI | SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL)))
        sqlite3_busy_handler(self->database, wait_turn, NULL);
    script(store, "PRAGMA synchronous = FULL");
    if (!store->failure && self->must_stay && sqlite3_db_readonly(self->database, "main"))
        ink_store_fail(store, INK_ERROR_FILE, "%s cannot be written; check its permissions", name);
    if (self->must_stay)
        choose_journal(self);
    if (!store->failure)
        return g_steal_pointer(&store);
    g_propagate_error(error, g_steal_pointer(&store->failure));
    return NULL;
}

gboolean ink_sqlite_detach(InkStore *store, GError **error)
{
    Sqlite *self = (Sqlite *)store;
    sqlite3 *copy = NULL;
    sqlite3_backup *backup = sqlite3_open("", &copy) == SQLITE_OK
                                 ? sqlite3_backup_init(copy, "main", self->database, "main")
                                 : NULL;
    int code = backup ? sqlite3_backup_step(backup, -1) : SQLITE_CANTOPEN;

    sqlite3_backup_finish(backup);
    g_hash_table_remove_all(self->statements);
    sqlite3_close(self->database);
    self->database = copy;
    return code == SQLITE_DONE || ink_fail(error, INK_ERROR_FILE, "%s cannot be read: %s",
                                           store->name, sqlite3_errstr(code));
}
