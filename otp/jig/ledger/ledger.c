#include "otp/jig/ledger/ledger.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <sqlite3.h>
#include <string.h>

#include "core/base/error.h"

#define APPLICATION_ID 0x494E4B4C /* "INKL" */
#define BUSY_LIMIT_MS 20000
#define BUSY_POLL_MS 1

#define NOW "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')"

/* The serials that have been issued are the rows themselves, so none may go or change its serial.
 */
static const char schema[] =
    "CREATE TABLE backups (sha256 TEXT PRIMARY KEY, bytes BLOB NOT NULL);"
    "CREATE TABLE units (id INTEGER PRIMARY KEY, serial INTEGER UNIQUE, user_id TEXT UNIQUE,"
    " result TEXT NOT NULL, outcome TEXT NOT NULL, reason TEXT, crc16 TEXT, vcom_volts REAL,"
    " celsius REAL, job TEXT, chip TEXT, image_sha256 TEXT, station TEXT, port TEXT, adapter TEXT,"
    " started TEXT NOT NULL, finished TEXT, attempts INTEGER NOT NULL DEFAULT 0,"
    " blocks TEXT, backup_sha256 TEXT REFERENCES backups, suspect_sha256 TEXT);"
    "CREATE INDEX suspects ON units (suspect_sha256) WHERE suspect_sha256 IS NOT NULL;"
    "CREATE TRIGGER keep_units BEFORE DELETE ON units"
    " BEGIN SELECT RAISE(ABORT, 'a unit is never removed'); END;"
    "CREATE TRIGGER keep_serials BEFORE UPDATE OF serial, user_id ON units"
    " BEGIN SELECT RAISE(ABORT, 'a serial is never changed'); END;"
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID) ";"
                                                           "PRAGMA user_version = " G_STRINGIFY(
                                                               INK_LEDGER_VERSION) ";";

const char *const ink_ledger_keys[] = {
    "serial",  "user_id", "result",   "outcome",      "reason", "crc16",   "vcom_volts",
    "celsius", "job",     "chip",     "image_sha256", "blocks", "station", "port",
    "adapter", "started", "finished", "attempts",     NULL};

struct InkLedger {
    char *path;
    sqlite3 *database;
    GMutex lock;
    GError *failure; /* the first of the transaction; it makes later statements do nothing */
};

static gboolean check(InkLedger *ledger, int code)
{
    if (!ledger->failure && code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE)
        ink_fail(&ledger->failure, INK_ERROR_FILE, "the ledger %s cannot be used: %s", ledger->path,
                 sqlite3_errmsg(ledger->database));
    return !ledger->failure;
}

static void execute(InkLedger *ledger, const char *sql)
{
    if (!ledger->failure)
        check(ledger, sqlite3_exec(ledger->database, sql, NULL, NULL, NULL));
}

/* A letter of `types` for each value that follows: s is a string, i a gint64, d a double and b an
 * InkImage. NULL, a negative integer and NAN are bound as NULL. Returns NULL after a failure. */
static sqlite3_stmt *prepare(InkLedger *ledger, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = NULL;
    va_list args;

    if (ledger->failure ||
        !check(ledger, sqlite3_prepare_v2(ledger->database, sql, -1, &statement, NULL)))
        return NULL;
    va_start(args, types);
    for (int n = 1; *types; n++, types++) {
        if (*types == 's') {
            const char *text = va_arg(args, const char *);
            char *valid = text ? g_utf8_make_valid(text, -1) : NULL;
            /* SQLite promises to free the text only if it is given its length. */
            check(ledger,
                  sqlite3_bind_text(statement, n, valid, valid ? (int)strlen(valid) : 0, g_free));
        } else if (*types == 'i') {
            gint64 value = va_arg(args, gint64);
            check(ledger, value < 0 ? SQLITE_OK : sqlite3_bind_int64(statement, n, value));
        } else if (*types == 'd') {
            check(ledger, sqlite3_bind_double(statement, n, va_arg(args, double)));
        } else {
            const InkImage *image = va_arg(args, const InkImage *);
            check(ledger,
                  sqlite3_bind_blob(statement, n, image->bytes, (int)image->size, SQLITE_STATIC));
        }
    }
    va_end(args);
    return statement;
}

static gboolean next_row(InkLedger *ledger, sqlite3_stmt *statement)
{
    int code = ledger->failure ? SQLITE_DONE : sqlite3_step(statement);

    return check(ledger, code) && code == SQLITE_ROW;
}

/* Runs a statement and frees it. Returns the first column of its first row, or -1. */
static gint64 run(InkLedger *ledger, sqlite3_stmt *statement)
{
    gint64 value = next_row(ledger, statement) && sqlite3_column_type(statement, 0) != SQLITE_NULL
                       ? sqlite3_column_int64(statement, 0)
                       : -1;

    sqlite3_finalize(statement);
    return value;
}

static void begin(InkLedger *ledger, gboolean writes)
{
    g_mutex_lock(&ledger->lock);
    execute(ledger, writes ? "BEGIN IMMEDIATE" : "BEGIN");
}

static gboolean commit(InkLedger *ledger, GError **error)
{
    execute(ledger, "COMMIT");

    GError *failure = g_steal_pointer(&ledger->failure);
    if (!sqlite3_get_autocommit(ledger->database))
        sqlite3_exec(ledger->database, "ROLLBACK", NULL, NULL, NULL);
    g_mutex_unlock(&ledger->lock);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

/* SQLite's own handler backs off to 100 ms, which would starve one process beside a busy other. */
static int wait_turn(void *unused G_GNUC_UNUSED, int tries)
{
    g_usleep(BUSY_POLL_MS * G_TIME_SPAN_MILLISECOND);
    return tries < BUSY_LIMIT_MS / BUSY_POLL_MS;
}

/* Returns whether the file is empty, as SQLite makes it. */
static gboolean check_format(InkLedger *ledger)
{
    gint64 version = run(ledger, prepare(ledger, "PRAGMA user_version", ""));
    gboolean is_ours = run(ledger, prepare(ledger, "PRAGMA application_id", "")) == APPLICATION_ID;
    gboolean is_empty = run(ledger, prepare(ledger, "SELECT count(*) FROM sqlite_master", "")) == 0;

    if (!ledger->failure && !is_empty && !is_ours)
        ink_fail(&ledger->failure, INK_ERROR_INPUT, "%s is a database, but not an Inkbench ledger",
                 ledger->path);
    if (!ledger->failure && is_ours && version > INK_LEDGER_VERSION)
        ink_fail(&ledger->failure, INK_ERROR_INPUT,
                 "%s is a ledger of version %" G_GINT64_FORMAT
                 ", and this Inkbench reads up to %d; use a newer one",
                 ledger->path, version, INK_LEDGER_VERSION);
    return is_empty;
}

/* The switch does not wait for other processes by itself. */
static gboolean use_write_ahead_log(InkLedger *ledger, GError **error)
{
    int code = SQLITE_BUSY;

    for (int tries = 0; code == SQLITE_BUSY && wait_turn(NULL, tries); tries++)
        code = sqlite3_exec(ledger->database, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
    if (check(ledger, code))
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&ledger->failure));
    return FALSE;
}

InkLedger *ink_ledger_open(const char *path, gboolean create, GError **error)
{
    g_autoptr(InkLedger) ledger = g_new0(InkLedger, 1);
    /* In full, no name means anything special to SQLite. */
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    GStatBuf state;
    gboolean is_real = create || (g_stat(path, &state) == 0 ? state.st_size > 0 : errno != ENOENT);

    ledger->path = g_strdup(path);
    g_mutex_init(&ledger->lock);
    if (check(ledger,
              sqlite3_open_v2(is_real ? whole : ":memory:", &ledger->database,
                              SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0), NULL)))
        sqlite3_busy_handler(ledger->database, wait_turn, NULL);
    execute(ledger, "PRAGMA synchronous = FULL");
    if (!ledger->failure && create && sqlite3_db_readonly(ledger->database, "main"))
        ink_fail(&ledger->failure, INK_ERROR_FILE,
                 "the ledger %s cannot be written; check its permissions", path);
    begin(ledger, create);
    if (check_format(ledger))
        execute(ledger, schema);
    if (!commit(ledger, error) || (create && !use_write_ahead_log(ledger, error)))
        return NULL;
    return g_steal_pointer(&ledger);
}

void ink_ledger_close(InkLedger *ledger)
{
    if (!ledger)
        return;
    sqlite3_close(ledger->database);
    g_mutex_clear(&ledger->lock);
    g_free(ledger->path);
    g_free(ledger);
}

static void insert(InkLedger *ledger, const InkJob *job, InkUnit *unit, const char *backup)
{
    g_autofree char *user_id =
        unit->has_user_id ? ink_text_packed_hex(unit->user_id, INK_USER_ID_BYTES) : NULL;
    g_autofree char *blocks = ink_blocks_text(job->recipe.blocks);

    run(ledger, prepare(ledger,
                        "INSERT INTO units (serial, user_id, job, chip, image_sha256, blocks,"
                        " backup_sha256, result, outcome, started)"
                        " VALUES (?, ?, ?, ?, ?, ?, ?, '', '', " NOW ")",
                        "issssss", unit->serial, user_id, job->name,
                        ink_project_chip(job->project)->id, job->image_sha256, blocks, backup));
    unit->row = sqlite3_last_insert_rowid(ledger->database);
}

static void update(InkLedger *ledger, InkPost post, const InkUnit *unit, gboolean is_intent)
{
    g_autofree char *crc = unit->crc16 < 0 ? NULL : g_strdup_printf("%04X", (guint)unit->crc16);

    run(ledger,
        prepare(
            ledger,
            "UPDATE units SET attempts = attempts + ?1, finished = CASE WHEN ?1 THEN NULL ELSE " NOW
            " END,"
            " result = ?, outcome = ?, reason = ?, crc16 = ?, vcom_volts = ?, celsius = ?,"
            " station = ?, port = ?, adapter = ?, suspect_sha256 = ? WHERE id = ?",
            "issssddssssi", (gint64)is_intent, ink_unit_result(unit),
            ink_outcome_names[unit->outcome], unit->reason, crc, unit->vcom_volts, unit->celsius,
            post.station, post.port, post.adapter, unit->suspect_sha256, unit->row));
}

static void issue(InkLedger *ledger, const InkJob *job, InkUnit *unit)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    gint64 highest =
        run(ledger, prepare(ledger, "SELECT max(serial) FROM units WHERE serial BETWEEN ? AND ?",
                            "ii", job->first_serial, job->last_serial));

    if (!ledger->failure && highest == job->last_serial)
        ink_fail(&ledger->failure, INK_ERROR_REFUSED,
                 "the job's serials, %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT ", are used up",
                 job->first_serial, job->last_serial);
    unit->serial = MAX(highest + 1, job->first_serial);
    unit->has_user_id = job->user_id.n_parts > 0;
    ink_id_template_fill(&job->user_id, unit->serial, now, unit->user_id);
}

gboolean ink_ledger_begin(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                          const InkImage *panel, GError **error)
{
    g_autofree char *backup = ink_image_sha256(panel);
    InkUnit intent = *unit;

    intent.outcome = INK_OUTCOME_UNKNOWN;
    intent.reason = "the burn was begun, and its end was not recorded";
    intent.crc16 = -1;
    begin(ledger, TRUE);
    if (intent.row == 0) {
        issue(ledger, job, &intent);
        run(ledger,
            prepare(ledger, "INSERT OR IGNORE INTO backups VALUES (?, ?)", "sb", backup, panel));
        insert(ledger, job, &intent, backup);
    }
    update(ledger, post, &intent, TRUE);
    if (!commit(ledger, error))
        return FALSE;
    intent.reason = unit->reason;
    *unit = intent;
    return TRUE;
}

gboolean ink_ledger_finish(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                           GError **error)
{
    begin(ledger, TRUE);
    if (unit->row == 0)
        insert(ledger, job, unit, NULL);
    update(ledger, post, unit, FALSE);
    return commit(ledger, error);
}

static const char *text_at(sqlite3_stmt *statement, int column)
{
    return (const char *)sqlite3_column_text(statement, column);
}

static void read_unit(sqlite3_stmt *row, InkUnit *unit)
{
    g_autoptr(GByteArray) user_id = text_at(row, 2) ? ink_text_parse_hex(text_at(row, 2)) : NULL;

    unit->row = sqlite3_column_int64(row, 0);
    unit->serial = sqlite3_column_int64(row, 1);
    unit->has_user_id = user_id && user_id->len == INK_USER_ID_BYTES;
    if (unit->has_user_id)
        memcpy(unit->user_id, user_id->data, INK_USER_ID_BYTES);
    unit->passed = g_strcmp0(text_at(row, 3), "pass") == 0;
    for (unit->outcome = 0; unit->outcome < INK_OUTCOME_UNKNOWN; unit->outcome++)
        if (g_strcmp0(text_at(row, 4), ink_outcome_names[unit->outcome]) == 0)
            break;
    unit->vcom_volts =
        sqlite3_column_type(row, 5) == SQLITE_NULL ? NAN : sqlite3_column_double(row, 5);
    unit->image_sha256 = g_strdup(text_at(row, 6));
    unit->reason = g_strdup(text_at(row, 7));
    unit->blocks = g_strdup(text_at(row, 8));
}

gboolean ink_ledger_find(InkLedger *ledger, const guint8 *user_id, gint64 serial, InkUnit *unit,
                         GError **error)
{
    g_autofree char *hex = user_id ? ink_text_packed_hex(user_id, INK_USER_ID_BYTES) : NULL;

    begin(ledger, FALSE);

    sqlite3_stmt *row = prepare(
        ledger,
        "SELECT id, serial, user_id, result, outcome, vcom_volts, image_sha256, reason, blocks"
        " FROM units WHERE user_id = ? OR serial = ?",
        "si", hex, user_id ? (gint64)INK_NO_SERIAL : serial);
    if (next_row(ledger, row))
        read_unit(row, unit);
    sqlite3_finalize(row);
    return commit(ledger, error);
}

gboolean ink_ledger_find_suspect(InkLedger *ledger, const InkImage *panel, gint64 *serial,
                                 GError **error)
{
    g_autofree char *hash = ink_image_sha256(panel);

    begin(ledger, FALSE);
    *serial = run(ledger,
                  prepare(ledger, "SELECT serial FROM units WHERE suspect_sha256 = ?", "s", hash));
    return commit(ledger, error);
}

GBytes *ink_ledger_backup(InkLedger *ledger, gint64 serial, GError **error)
{
    g_autoptr(GBytes) bytes = NULL;

    begin(ledger, FALSE);

    sqlite3_stmt *row = prepare(
        ledger, "SELECT bytes FROM units JOIN backups ON sha256 = backup_sha256 WHERE serial = ?",
        "i", serial);
    if (next_row(ledger, row)) {
        const void *data = sqlite3_column_blob(row, 0);
        bytes = g_bytes_new(data, (gsize)sqlite3_column_bytes(row, 0));
    } else if (!ledger->failure) {
        ink_fail(&ledger->failure, INK_ERROR_INPUT, "%s has no unit with serial %" G_GINT64_FORMAT,
                 ledger->path, serial);
    }
    sqlite3_finalize(row);
    return commit(ledger, error) ? g_steal_pointer(&bytes) : NULL;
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
    default:
        return json_object_new_string(text_at(row, column) ? text_at(row, column) : "");
    }
}

gboolean ink_ledger_each(InkLedger *ledger, void (*take)(json_object *record, gpointer data),
                         gpointer data, GError **error)
{
    g_autofree char *columns = g_strjoinv(", ", (char **)ink_ledger_keys);
    g_autofree char *sql = g_strconcat("SELECT ", columns, " FROM units ORDER BY id", NULL);

    begin(ledger, FALSE);

    sqlite3_stmt *row = prepare(ledger, sql, "");
    while (next_row(ledger, row)) {
        g_autoptr(json_object) record = json_object_new_object();
        for (int column = 0; ink_ledger_keys[column]; column++)
            json_object_object_add(record, ink_ledger_keys[column], value_at(row, column));
        take(record, data);
    }
    sqlite3_finalize(row);
    return commit(ledger, error);
}
