/* Serials and user IDs, of which none is given twice. */
#include <string.h>

#include "lutformats/io/file.h"
#include "otp/jig/ledger/private.h"

typedef struct {
    InkLedger *ledger;
    const InkJob *job;
    InkStore *station; /* NULL in a rehearsal */
    InkUnit *unit;
    json_object *event;
    gint64 first_passed; /* the first serial that was passed over, and where its ID came from */
    char *other_place;
    gint64 seen_row; /* the latest unit that was known to have the barcode; -1 with no barcode */
    gboolean is_barcode_taken;
} Issue;

static void issue_clear(Issue *issue)
{
    json_object_put(issue->event);
    g_free(issue->other_place);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Issue, issue_clear)

static gint64 highest_taken(InkStore *store, const InkJob *job)
{
    g_autoptr(json_object) range = ink_record_of_integer("first", job->first_serial);

    ink_record_set_integer(range, "last", job->last_serial);
    return ink_store_run(
        store,
        "SELECT max(value) AS value FROM ("
        "SELECT max(serial) AS value FROM units WHERE serial BETWEEN :first AND :last UNION ALL "
        "SELECT max(serial) FROM skips WHERE serial BETWEEN :first AND :last) AS taken",
        range);
}

static gboolean is_id_spent(Issue *issue, GError **error)
{
    g_autofree char *hex = ink_text_packed_hex(issue->unit->user_id, INK_USER_ID_BYTES);
    g_autofree char *place = NULL;

    if (!issue->station || !issue->unit->has_user_id || *error ||
        !ink_station_find_id(issue->station, hex, &place, error) || !place)
        return FALSE;
    if (!issue->other_place) {
        issue->first_passed = issue->unit->serial;
        issue->other_place = g_steal_pointer(&place);
    }
    return TRUE;
}

/* By the attempt itself, since a rehearsal or another station may have had the same serial from an
 * older copy. Recovering puts a skip in its place. */
static gboolean has_forgotten(InkStore *store, const InkJob *job, json_object *had, gint64 highest)
{
    if (!ink_record_text(had, "token"))
        return ink_record_integer(had, "serial") > highest;
    ink_record_set_integer(had, "last", job->last_serial);
    return ink_store_run(store,
                         "SELECT 1 AS value FROM events WHERE token = :token UNION ALL "
                         "SELECT 1 FROM skips WHERE serial BETWEEN :serial AND :last",
                         had) < 0;
}

/* The station hears of a serial only after the ledger has it, so the station is asked first. */
static void choose(InkStore *store, gpointer data)
{
    Issue *issue = data;
    const InkJob *job = issue->job;
    InkUnit *unit = issue->unit;
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *place = ink_file_resolve(issue->ledger->place);

    ink_ledger_verify(issue->ledger);

    g_autoptr(json_object) had =
        issue->station && !store->failure
            ? ink_station_highest(issue->station, issue->ledger->identity, place, job->first_serial,
                                  job->last_serial, &store->failure)
            : NULL;
    gint64 highest = highest_taken(store, job);
    if (has_forgotten(store, job, had, highest))
        ink_store_fail(store, INK_ERROR_REFUSED,
                       "%s is an older copy: it lacks serial %s as this station had it; put the "
                       "newest copy back, or if that is lost, go on with `inkbench jig recover`",
                       store->name, ink_record_text(had, "serial"));
    /* A ledger that was here before may have had IDs that the station never heard of. */
    if (ink_record_integer(had, "at_place") > highest && !issue->other_place) {
        issue->first_passed = MAX(highest + 1, job->first_serial);
        issue->other_place = g_steal_pointer(&place);
    }
    highest = MAX(highest, ink_record_integer(had, "at_place"));
    unit->has_user_id = job->user_id.n_parts > 0;
    for (unit->serial = MAX(highest + 1, job->first_serial); unit->serial <= job->last_serial;
         unit->serial++) {
        ink_id_template_fill(&job->user_id, unit->serial, now, unit->user_id);
        if (!is_id_spent(issue, &store->failure))
            return;
    }
    unit->serial = INK_NO_SERIAL;
}

gboolean ink_ledger_next(InkLedger *ledger, const InkJob *job, gboolean is_real, InkUnit *unit,
                         GPtrArray *notes, GError **error)
{
    g_auto(Issue) issue = {
        .ledger = ledger, .job = job, .station = is_real ? ledger->station : NULL, .unit = unit};

    if (ink_store_transact(ledger->store, INK_STORE_READ, choose, &issue, error) != INK_STORE_DONE)
        return FALSE;
    if (issue.other_place)
        ink_note(
            notes,
            "warning: serials %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT
            " are passed over, since this station has given them or their IDs to panels that this "
            "ledger does not know, by way of %s; jobs that make the same IDs must share one "
            "ledger",
            issue.first_passed, unit->serial < 0 ? job->last_serial : unit->serial - 1,
            issue.other_place);
    return TRUE;
}

/* After a lost server, the attempt may be there already. */
static void attempt(InkStore *store, gpointer data)
{
    Issue *issue = data;
    json_object *event = issue->event;
    gboolean is_again = ink_record_integer(event, "serial") >= 0;

    if (is_again &&
        ink_store_run(store, "SELECT id AS value FROM events WHERE token = :token", event) > 0)
        return;
    issue->is_barcode_taken =
        issue->seen_row >= 0 && ink_store_run(store,
                                              "SELECT max(id + 0) AS value FROM units"
                                              " WHERE barcode = :barcode AND serial + 0 >= 0",
                                              event) > issue->seen_row;
    if (issue->is_barcode_taken)
        ink_store_fail(store, INK_ERROR_REFUSED,
                       "the barcode %s has just been scanned for another panel too",
                       ink_record_text(event, "barcode"));
    if (store->failure)
        return;
    choose(store, issue);
    if (issue->unit->serial == INK_NO_SERIAL)
        ink_store_fail(store, INK_ERROR_REFUSED,
                       "the job's serials, %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT
                       ", are used up",
                       issue->job->first_serial, issue->job->last_serial);

    g_autofree char *hex = ink_text_packed_hex(issue->unit->user_id, INK_USER_ID_BYTES);
    ink_record_set_integer(event, "serial", issue->unit->serial);
    ink_json_add_string(event, "user_id", issue->unit->has_user_id ? hex : NULL);
    if (ink_store_run(store, "SELECT 1 AS value FROM backups WHERE sha256 = :backup_sha256",
                      event) < 0)
        ink_store_run(store, "INSERT INTO backups VALUES (:backup_sha256, :bytes)", event);
    ink_ledger_apply(store, event, FALSE);
}

gboolean ink_ledger_begin(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                          const InkImage *backup, GError **error)
{
    g_clear_pointer(&unit->reason, g_free);
    if (unit->row > 0)
        return ink_ledger_record(ledger, INK_EVENT_REWORK, job, post, unit, error);

    InkUnit chosen = INK_UNIT_INIT;
    g_autofree char *hash = ink_image_sha256(backup);
    g_autofree char *place = ink_file_resolve(ledger->place);
    g_auto(Issue) issue = {.ledger = ledger,
                           .job = job,
                           .station = post.is_rehearsal ? NULL : ledger->station,
                           .unit = &chosen,
                           .seen_row = unit->barcode ? unit->barcode_row : -1,
                           .event = ink_event_new(INK_EVENT_ATTEMPT, job, post, unit)};
    ink_json_add_string(issue.event, "backup_sha256", hash);
    json_object_object_add(
        issue.event, "bytes",
        json_object_new_string_len((const char *)backup->bytes, (int)backup->size));
    if (ink_ledger_catch_up(ledger, NULL, error) != INK_STORE_DONE ||
        ink_store_transact(ledger->store, INK_STORE_EXCLUDE, attempt, &issue, error) !=
            INK_STORE_DONE) {
        unit->cause = issue.is_barcode_taken ? INK_CAUSE_BARCODE : INK_CAUSE_LEDGER;
        return FALSE;
    }
    unit->row = ink_record_integer(issue.event, "row");
    unit->serial = chosen.serial;
    unit->has_user_id = chosen.has_user_id;
    memcpy(unit->user_id, chosen.user_id, sizeof unit->user_id);
    return !issue.station ||
           ink_station_claim(issue.station, ledger->identity, place, issue.event, error);
}

static void skip(InkStore *store, gpointer data)
{
    Issue *issue = data;

    ink_ledger_verify(issue->ledger);
    ink_store_run(store, "INSERT INTO skips VALUES (:skipped) ON CONFLICT DO NOTHING",
                  issue->event);
    ink_ledger_apply(store, issue->event, FALSE);
}

gboolean ink_ledger_skip(InkLedger *ledger, const InkJob *job, InkPost post, gint64 next,
                         const char *reason, GError **error)
{
    const char *identities[] = {ledger->identity, job->ledger_id};
    g_autoptr(InkStore) station = ink_station_open(error);
    gint64 had = INK_NO_SERIAL;

    if (!station)
        return FALSE;
    for (guint i = 0; i < G_N_ELEMENTS(identities); i++) {
        g_autoptr(json_object) highest = ink_station_highest(
            station, identities[i], NULL, job->first_serial, job->last_serial, error);
        if (!highest)
            return FALSE;
        had = MAX(had, ink_record_integer(highest, "serial"));
    }
    if (next == INK_NO_SERIAL && had == INK_NO_SERIAL)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "this station has had no serial from the job's ledger, so say at which "
                        "serial to go on: one above all that any station has used");
    if (next != INK_NO_SERIAL &&
        (next <= had || next < job->first_serial || next > job->last_serial))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the next serial must be from %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT
                        "%s",
                        MAX(had + 1, job->first_serial), job->last_serial,
                        had >= 0 ? ", since this station has used the one before" : "");

    gint64 skipped = MAX(had, next - 1);
    g_auto(Issue) issue = {.ledger = ledger,
                           .event = ink_event_new(INK_EVENT_SKIP, job, post, NULL)};
    g_autofree char *text =
        g_strdup_printf("no serial below %" G_GINT64_FORMAT " is issued: %s", skipped + 1, reason);
    ink_json_add_integer(issue.event, "skipped", skipped < job->first_serial ? -1 : skipped);
    ink_json_add_string(issue.event, "reason", text);
    return ink_store_transact(ledger->store, INK_STORE_EXCLUDE, skip, &issue, error) ==
           INK_STORE_DONE;
}

void ink_ledger_reserve_id(InkLedger *ledger, const guint8 *user_id)
{
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    g_autoptr(json_object) attempt = ink_record_of_text("user_id", hex);

    if (ledger->station)
        ink_station_claim(ledger->station, ledger->identity, "a burn outside any job", attempt,
                          NULL);
}

char *ink_station_source_of(const guint8 *user_id)
{
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    g_autoptr(InkStore) station = ink_station_open(NULL);
    char *place = NULL;

    if (station)
        ink_station_find_id(station, hex, &place, NULL);
    return place;
}
