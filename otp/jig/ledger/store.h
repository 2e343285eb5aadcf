/* The little that the ledger asks of a database, so that its SQL is written once for SQLite and
 * PostgreSQL. Only this folder uses it.
 *
 * A statement names its values as `:key`, and takes them from a record; `:bytes` is binary. The
 * first failure of a transaction sticks, and makes its later statements do nothing. */
#pragma once

#include "otp/jig/ledger/record.h"

typedef struct InkStore InkStore;

typedef enum {
    INK_STORE_READ,    /* each statement by itself */
    INK_STORE_WRITE,   /* all or nothing */
    INK_STORE_EXCLUDE, /* likewise, and one at a time among all programs */
} InkStoreAccess;

typedef enum {
    INK_STORE_DONE,
    INK_STORE_FAILED,
    INK_STORE_LOST, /* the server went away, so it is not known whether the work was committed */
} InkStoreEnd;

/* What is in the database, before its tables are looked at. */
enum { INK_STORE_FOREIGN = -1, INK_STORE_EMPTY = 0 };

typedef struct {
    /* What $KEY, $BLOB and $TIME stand for in a script. */
    const char *key_type;
    const char *blob_type;
    const char *time_type;

    void (*begin)(InkStore *store, InkStoreAccess access);
    /* Commits, or after a failure rolls back. */
    void (*end)(InkStore *store, InkStoreAccess access);
    void (*query)(InkStore *store, const char *sql, json_object *values, json_object *rows);
    void (*script)(InkStore *store, const char *sql);
    /* Makes a table refuse UPDATE, or DELETE, of the given columns or with NULL of any. */
    void (*forbid)(InkStore *store, const char *table, const char *verb, const char *columns);
    gint64 (*version)(InkStore *store);
    void (*set_version)(InkStore *store, gint64 version);
    /* Whether the program that had this `holder` is still there. */
    gboolean (*is_alive)(InkStore *store, gint64 holder);
    void (*close)(InkStore *store);
} InkStoreKind;

struct InkStore {
    const InkStoreKind *kind;
    char *name;    /* for messages, such as "the ledger line.sqlite" */
    gint64 holder; /* names this program to the others that use the database */
    GMutex lock;
    GError *failure;
    gboolean is_lost; /* the failure is that the server cannot be reached */
    gint64 lost_us;   /* since when that has been so, or 0 */
};

typedef enum {
    INK_SQLITE_READ,  /* a file that is not there is empty, and is not made */
    INK_SQLITE_WRITE, /* it is made if need be */
} InkSqliteMode;

InkStore *ink_sqlite_open(const char *path, const char *name, InkSqliteMode mode, GError **error);

/* Goes on with a private copy, which may be changed. */
gboolean ink_sqlite_detach(InkStore *store, GError **error);

InkStore *ink_postgres_open(const char *uri, const char *name, GError **error);

void ink_store_close(InkStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkStore, ink_store_close)

/* Threads take turns. If the server is lost, `work` is done again for a few seconds, so it must
 * bear that, even where its first commit went through. */
InkStoreEnd ink_store_transact(InkStore *store, InkStoreAccess access,
                               void (*work)(InkStore *store, gpointer data), gpointer data,
                               GError **error);

/* One statement that reads, outside any transaction. Gives an array of records. */
json_object *ink_store_select(InkStore *store, const char *sql, json_object *values,
                              GError **error);

/* The rest are for `work`. `values` may be NULL. */
json_object *ink_store_rows(InkStore *store, const char *sql, json_object *values);
json_object *ink_store_row(InkStore *store, const char *sql, json_object *values); /* or NULL */

/* The column `value` of the first row; -1 for none. */
gint64 ink_store_run(InkStore *store, const char *sql, json_object *values);

/* `keys` ends in NULL, and `ending` follows the statement. */
gint64 ink_store_insert(InkStore *store, const char *table, const char *const *keys,
                        json_object *values, const char *ending);

void ink_store_script(InkStore *store, const char *sql);
void ink_store_fail(InkStore *store, int code, const char *format, ...) G_GNUC_PRINTF(3, 4);
