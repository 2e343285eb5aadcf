#include "otp/jig/ledger/schema.h"

#include "otp/jig/ledger/ledger.h"

#define UNIT_KEYS                                                                                  \
    "serial", "user_id", "result", "outcome", "reason", "crc16", "vcom_volts", "celsius", "job",   \
        "chip", "image_sha256", "blocks", "station", "port", "adapter", "started", "finished",     \
        "attempts", "cause", "operator", "lot", "barcode", "inkbench", "firmware", "first_result", \
        "first_cause", "first_fixture", "scrapped"
#define EVENT_KEYS                                                                                 \
    "time", "event", "serial", "user_id", "result", "outcome", "cause", "reason", "crc16",         \
        "vcom_volts", "celsius", "job", "chip", "image_sha256", "blocks", "station", "port",       \
        "adapter", "operator", "lot", "barcode", "inkbench", "firmware"

const char *const ink_schema_unit_columns[] = {UNIT_KEYS,      "backup_sha256", "suspect_sha256",
                                               "pulse_sha256", "holder",        NULL};
const char *const ink_schema_event_columns[] = {EVENT_KEYS, "token", NULL};

/* The serials that have been issued are the rows themselves. */
static const char version_1[] =
    "CREATE TABLE backups (sha256 TEXT PRIMARY KEY, bytes $BLOB NOT NULL);"
    "CREATE TABLE units (id $KEY, serial BIGINT UNIQUE, user_id TEXT UNIQUE,"
    " result TEXT NOT NULL, outcome TEXT NOT NULL, reason TEXT, crc16 TEXT,"
    " vcom_volts DOUBLE PRECISION, celsius DOUBLE PRECISION, job TEXT, chip TEXT,"
    " image_sha256 TEXT, station TEXT, port TEXT, adapter TEXT, started $TIME NOT NULL,"
    " finished $TIME, attempts BIGINT NOT NULL DEFAULT 0, blocks TEXT,"
    " backup_sha256 TEXT REFERENCES backups, suspect_sha256 TEXT);"
    "CREATE INDEX suspects ON units (suspect_sha256) WHERE suspect_sha256 IS NOT NULL;";

/* `events` is the record, and `units` what it comes to for each panel. A token names an event, so
 * that one which is sent twice counts once. No serial up to one in `skips` is issued. */
static const char version_2[] =
    "CREATE TABLE ledger (identity TEXT NOT NULL, moved_to TEXT);"
    "CREATE TABLE skips (serial BIGINT PRIMARY KEY);"
    "CREATE TABLE pins (image_sha256 TEXT PRIMARY KEY, project TEXT NOT NULL);"
    "CREATE TABLE events (id $KEY, token TEXT NOT NULL UNIQUE, time $TIME NOT NULL,"
    " event TEXT NOT NULL, serial BIGINT, user_id TEXT, result TEXT, outcome TEXT, cause TEXT,"
    " reason TEXT, crc16 TEXT, vcom_volts DOUBLE PRECISION, celsius DOUBLE PRECISION, job TEXT,"
    " chip TEXT, image_sha256 TEXT, blocks TEXT, station TEXT, port TEXT, adapter TEXT,"
    " operator TEXT, lot TEXT, barcode TEXT, inkbench TEXT, firmware TEXT);"
    "CREATE INDEX histories ON events (serial);"
    "ALTER TABLE units ADD cause TEXT; ALTER TABLE units ADD operator TEXT;"
    "ALTER TABLE units ADD lot TEXT; ALTER TABLE units ADD barcode TEXT;"
    "ALTER TABLE units ADD inkbench TEXT; ALTER TABLE units ADD firmware TEXT;"
    "ALTER TABLE units ADD first_result TEXT; ALTER TABLE units ADD first_cause TEXT;"
    "ALTER TABLE units ADD first_fixture TEXT; ALTER TABLE units ADD scrapped $TIME;"
    "ALTER TABLE units ADD pulse_sha256 TEXT; ALTER TABLE units ADD holder BIGINT;"
    "CREATE INDEX barcodes ON units (barcode) WHERE barcode IS NOT NULL;"
    "CREATE INDEX unfinished ON units (image_sha256, id)"
    " WHERE outcome IN ('unknown', 'failed-changed');";

/* Version 1 kept only a unit's last state. One that was burned twice cannot have passed at first.
 */
static const char *const carry_over[] = {
    "INSERT INTO ledger (identity) VALUES (:identity)",
    "UPDATE units SET cause = CASE WHEN result <> 'pass' THEN 'unrecorded' END,"
    " first_result = CASE WHEN attempts > 1 THEN 'fail' ELSE result END,"
    " first_cause = CASE WHEN attempts > 1 OR result <> 'pass' THEN 'unrecorded' END,"
    " first_fixture = station || ' ' || port",
    "INSERT INTO events (token, time, event, serial, user_id, result, outcome, cause, reason,"
    " crc16, vcom_volts, celsius, job, chip, image_sha256, blocks, station, port, adapter)"
    " SELECT identity || id, coalesce(finished, started), 'carried-over', serial, user_id, result,"
    " outcome, cause, reason, crc16, vcom_volts, celsius, job, chip, image_sha256, blocks,"
    " station, port, adapter FROM units, ledger ORDER BY id",
};

const char *const *ink_ledger_keys(gboolean of_events)
{
    static const char *const unit_keys[] = {UNIT_KEYS, NULL};
    static const char *const event_keys[] = {EVENT_KEYS, NULL};

    return of_events ? event_keys : unit_keys;
}

void ink_schema_upgrade(InkStore *store, gint64 from_version)
{
    g_autofree char *identity = g_uuid_string_random();
    g_autoptr(json_object) values = ink_record_of_text("identity", identity);

    if (from_version < 1) {
        ink_store_script(store, version_1);
        store->kind->forbid(store, "units", "DELETE", NULL);
        store->kind->forbid(store, "units", "UPDATE", "serial, user_id");
    }
    ink_store_script(store, version_2);
    store->kind->forbid(store, "events", "DELETE", NULL);
    store->kind->forbid(store, "events", "UPDATE", NULL);
    store->kind->forbid(store, "skips", "DELETE", NULL);
    for (guint i = 0; i < G_N_ELEMENTS(carry_over); i++)
        ink_store_run(store, carry_over[i], values);
    store->kind->set_version(store, INK_LEDGER_VERSION);
}
