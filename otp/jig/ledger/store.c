#include "otp/jig/ledger/store.h"

#include "core/base/error.h"

/* Long enough for a server to be restarted. */
#define PATIENCE_US (5 * G_TIME_SPAN_SECOND)
#define RETRY_US (100 * G_TIME_SPAN_MILLISECOND)

void ink_store_close(InkStore *store)
{
    if (!store)
        return;
    store->kind->close(store);
    g_clear_error(&store->failure);
    g_mutex_clear(&store->lock);
    g_free(store->name);
    g_free(store);
}

/* The wait counts from the first loss, so that fixtures do not each wait in turn. */
static gboolean is_worth_another_try(InkStore *store)
{
    if (!store->is_lost)
        store->lost_us = 0;
    else if (store->lost_us == 0)
        store->lost_us = g_get_monotonic_time();
    if (!store->is_lost || g_get_monotonic_time() - store->lost_us > PATIENCE_US)
        return FALSE;
    g_usleep(RETRY_US);
    return TRUE;
}

InkStoreEnd ink_store_transact(InkStore *store, InkStoreAccess access,
                               void (*work)(InkStore *store, gpointer data), gpointer data,
                               GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&store->lock);

    do {
        g_clear_error(&store->failure);
        store->is_lost = FALSE;
        store->kind->begin(store, access);
        work(store, data);
        store->kind->end(store, access);
    } while (is_worth_another_try(store));
    if (!store->failure)
        return INK_STORE_DONE;
    g_propagate_error(error, g_steal_pointer(&store->failure));
    return store->is_lost ? INK_STORE_LOST : INK_STORE_FAILED;
}

typedef struct {
    const char *sql;
    json_object *values;
    json_object *rows;
} Selection;

static void select_rows(InkStore *store, gpointer data)
{
    Selection *selection = data;

    json_object_put(selection->rows);
    selection->rows = ink_store_rows(store, selection->sql, selection->values);
}

json_object *ink_store_select(InkStore *store, const char *sql, json_object *values, GError **error)
{
    Selection selection = {sql, values, NULL};

    if (ink_store_transact(store, INK_STORE_READ, select_rows, &selection, error) == INK_STORE_DONE)
        return selection.rows;
    json_object_put(selection.rows);
    return NULL;
}

json_object *ink_store_rows(InkStore *store, const char *sql, json_object *values)
{
    json_object *rows = json_object_new_array();

    if (!store->failure)
        store->kind->query(store, sql, values, rows);
    return rows;
}

json_object *ink_store_row(InkStore *store, const char *sql, json_object *values)
{
    g_autoptr(json_object) rows = ink_store_rows(store, sql, values);

    return json_object_get(json_object_array_get_idx(rows, 0));
}

gint64 ink_store_run(InkStore *store, const char *sql, json_object *values)
{
    g_autoptr(json_object) row = ink_store_row(store, sql, values);

    return ink_record_integer(row, "value");
}

gint64 ink_store_insert(InkStore *store, const char *table, const char *const *keys,
                        json_object *values, const char *ending)
{
    g_autofree char *columns = g_strjoinv(", ", (char **)keys);
    g_autofree char *names = g_strjoinv(", :", (char **)keys);
    g_autofree char *sql =
        g_strdup_printf("INSERT INTO %s (%s) VALUES (:%s) %s", table, columns, names, ending);

    return ink_store_run(store, sql, values);
}

void ink_store_script(InkStore *store, const char *sql)
{
    g_autoptr(GString) text = g_string_new(sql);

    g_string_replace(text, "$KEY", store->kind->key_type, 0);
    g_string_replace(text, "$BLOB", store->kind->blob_type, 0);
    g_string_replace(text, "$TIME", store->kind->time_type, 0);
    if (!store->failure)
        store->kind->script(store, text->str);
}

void ink_store_fail(InkStore *store, int code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    if (!store->failure)
        store->failure = g_error_new_valist(INK_ERROR, code, format, args);
    va_end(args);
}
