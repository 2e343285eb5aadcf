/* Events, and what each does to its unit's row. */
#include "lutformats/project/project-file.h"
#include "otp/jig/ledger/private.h"

#define UNIT(changes) "UPDATE units SET " changes " WHERE serial = :serial RETURNING id AS value"

#define POST                                                                                       \
    "station = :station, port = :port, adapter = :adapter, operator = :operator,"                  \
    " inkbench = :inkbench, firmware = :firmware, lot = coalesce(:lot, lot),"                      \
    " barcode = coalesce(:barcode, barcode), vcom_volts = :vcom_volts, celsius = :celsius,"
#define PULSE " suspect_sha256 = :suspect_sha256, pulse_sha256 = :pulse_sha256"
#define VERDICT " result = :result, outcome = :outcome, cause = :cause, reason = :reason,"
#define ENDING POST VERDICT PULSE ", crc16 = :crc16, finished = :time, holder = NULL"

#define NOT_ENDED "the burn was begun, and its end was not recorded"

static const char *const effects[INK_N_EVENTS + 1] = {
    [INK_EVENT_REWORK] = UNIT(POST " result = 'unknown', outcome = 'unknown', crc16 = NULL,"
                                   " cause = 'interrupted', reason = '" NOT_ENDED "',"
                                   " attempts = attempts + 1, finished = NULL, holder = :holder"),
    [INK_EVENT_PULSE] = UNIT(PULSE ", holder = :holder"),
    [INK_EVENT_PULSE_END] = UNIT(PULSE),
    [INK_EVENT_RESULT] =
        UNIT(ENDING ", first_result = CASE attempts WHEN 1 THEN :result ELSE first_result END,"
                    " first_cause = CASE attempts WHEN 1 THEN :cause ELSE first_cause END"),
    [INK_EVENT_RETEST] = UNIT(ENDING),
    [INK_EVENT_SETTLE] = UNIT(ENDING),
    [INK_EVENT_SUCCEEDED] = UNIT(VERDICT " finished = :time, holder = NULL"),
    [INK_EVENT_SCRAP] = UNIT("result = 'fail', cause = 'scrapped', reason = :reason,"
                             " scrapped = :time"),
    [INK_EVENT_OVERRULE] = UNIT("scrapped = CASE WHEN suspect_sha256 IS NOT NULL THEN scrapped END,"
                                " suspect_sha256 = NULL, pulse_sha256 = NULL"),
};

/* A refusal of a panel that the ledger knows is not that panel's first result. */
static void add_row(InkStore *store, json_object *event, gboolean is_refusal)
{
    g_autoptr(json_object) row = ink_record_pick(event, ink_schema_unit_columns);
    g_autofree char *fixture =
        g_strjoin(" ", ink_record_text(event, "station"), ink_record_text(event, "port"), NULL);

    ink_json_add_string(row, "started", ink_record_text(event, "time"));
    ink_json_add_integer(row, "attempts", !is_refusal);
    if (is_refusal) {
        ink_json_add_string(row, "finished", ink_record_text(event, "time"));
        for (const char *const *key = (const char *const[]){"serial", "user_id", "suspect_sha256",
                                                            "pulse_sha256", "holder", NULL};
             *key; key++)
            json_object_object_del(row, *key);
    } else {
        ink_json_add_string(row, "result", "unknown");
        ink_json_add_string(row, "outcome", "unknown");
        ink_json_add_string(row, "cause", "interrupted");
        ink_json_add_string(row, "reason", NOT_ENDED);
    }
    if (!is_refusal ||
        (ink_record_integer(event, "serial") < 0 && !ink_record_is(event, "cause", "repeat"))) {
        ink_json_add_string(row, "first_result", ink_record_text(row, "result"));
        ink_json_add_string(row, "first_cause", ink_record_text(row, "cause"));
        ink_json_add_string(row, "first_fixture", fixture);
    }
    ink_record_set_integer(
        event, "row",
        ink_store_insert(store, "units", ink_schema_unit_columns, row, "RETURNING id AS value"));
}

void ink_ledger_apply(InkStore *store, json_object *event, gboolean is_late)
{
    InkEvent kind = ink_event_kind(event);
    gboolean has_unit = ink_record_integer(event, "serial") >= 0;

    ink_record_set_integer(event, "holder", is_late ? -1 : store->holder);
    if (ink_store_insert(store, "events", ink_schema_event_columns, event,
                         "ON CONFLICT (token) DO NOTHING RETURNING id AS value") < 0)
        return;
    if (kind == INK_EVENT_REFUSAL || (kind == INK_EVENT_ATTEMPT && has_unit))
        add_row(store, event, kind == INK_EVENT_REFUSAL);
    /* What another station has learned of the unit since then stands. */
    if (!effects[kind] || !has_unit ||
        (is_late && ink_store_run(store,
                                  "SELECT id AS value FROM events WHERE serial = :serial AND time >"
                                  " :time AND event IN ('rework', 'retest', 'settle', 'scrap')",
                                  event) > 0))
        return;
    if (ink_store_run(store, effects[kind], event) < 0 && !is_late)
        ink_store_fail(store, INK_ERROR_FILE,
                       "%s no longer has serial %s, so it was replaced while it was in use",
                       store->name, ink_record_text(event, "serial"));
}

static void apply_now(InkStore *store, gpointer event)
{
    ink_ledger_apply(store, event, FALSE);
}

static void apply_all(InkStore *store, gpointer events)
{
    for (gsize i = 0; i < json_object_array_length(events); i++)
        ink_ledger_apply(store, json_object_array_get_idx(events, i), FALSE);
}

static void apply_late(InkStore *store, gpointer event)
{
    ink_ledger_apply(store, event, TRUE);
}

InkStoreEnd ink_ledger_catch_up(InkLedger *ledger, GPtrArray *notes, GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&ledger->handing_in);

    if (!ledger->has_held)
        return INK_STORE_DONE;

    g_autoptr(json_object) events = ink_station_held(ledger->station, ledger->identity, error);
    if (!events)
        return INK_STORE_FAILED;
    for (gsize i = 0; i < json_object_array_length(events); i++) {
        json_object *event = json_object_array_get_idx(events, i);
        InkStoreEnd end =
            ink_store_transact(ledger->store, INK_STORE_WRITE, apply_late, event, error);
        if (end != INK_STORE_DONE)
            return end;
        if (!ink_station_release(ledger->station, event, error))
            return INK_STORE_FAILED;
    }
    if (json_object_array_length(events) > 0)
        ink_note(notes, "the ledger now has the %zu events that this station was holding for it",
                 json_object_array_length(events));
    ledger->has_held = FALSE;
    return INK_STORE_DONE;
}

static gboolean hold(InkLedger *ledger, json_object *events, GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&ledger->handing_in);

    ledger->has_held = TRUE;
    for (gsize i = 0; i < json_object_array_length(events); i++)
        if (!ink_station_hold(ledger->station, ledger->identity,
                              json_object_array_get_idx(events, i), error))
            return FALSE;
    return TRUE;
}

gboolean ink_ledger_record(InkLedger *ledger, InkEvent kind, const InkJob *job, InkPost post,
                           InkUnit *unit, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(json_object) events =
        unit->pulses ? g_steal_pointer(&unit->pulses) : json_object_new_array();

    json_object_put(unit->event);
    unit->event = ink_event_new(kind, job, post, unit);
    json_object_array_add(events, json_object_get(unit->event));
    /* A panel that would not outlast a crash needs no wait for the disk at each pulse. */
    if (post.is_rehearsal && (kind == INK_EVENT_PULSE || kind == INK_EVENT_PULSE_END)) {
        unit->pulses = g_steal_pointer(&events);
        return TRUE;
    }

    InkStoreEnd end = ink_ledger_catch_up(ledger, NULL, &cause);
    if (end == INK_STORE_DONE)
        end = ink_store_transact(ledger->store, INK_STORE_WRITE, apply_all, events, &cause);
    if (kind == INK_EVENT_REFUSAL)
        unit->row = MAX(ink_record_integer(unit->event, "row"), 0);
    /* A rework is a new burn, and those wait for the server. */
    unit->is_held = end == INK_STORE_LOST && ledger->station && kind != INK_EVENT_REWORK;
    if (unit->is_held)
        return hold(ledger, events, error);
    if (cause)
        g_propagate_error(error, g_steal_pointer(&cause));
    return end == INK_STORE_DONE;
}

gboolean ink_ledger_rule(InkLedger *ledger, InkEvent kind, const InkJob *job, InkPost post,
                         gint64 serial, const char *reason, GPtrArray *notes, GError **error)
{
    g_auto(InkUnit) unit = INK_UNIT_INIT;

    if (!ink_event_check_reason(reason, error) || !ink_ledger_get(ledger, serial, &unit, error) ||
        !ink_ledger_check_idle(ledger, &unit, FALSE, error))
        return FALSE;
    if (kind == INK_EVENT_SCRAP && unit.is_scrapped)
        return ink_fail(error, INK_ERROR_REFUSED, "serial %" G_GINT64_FORMAT " is scrapped already",
                        serial);
    if (kind == INK_EVENT_OVERRULE && !unit.suspect_sha256 && !unit.is_scrapped)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "serial %" G_GINT64_FORMAT
                        " is neither suspect nor scrapped, so there is nothing to overrule",
                        serial);
    if (kind == INK_EVENT_SCRAP && !unit.barcode &&
        !(unit.has_user_id && unit.outcome == INK_OUTCOME_PROGRAMMED))
        ink_note(notes,
                 "warning: serial %" G_GINT64_FORMAT " has no barcode, and %s, so the jig may not "
                 "know it again; mark the panel and set it aside",
                 serial, unit.has_user_id ? "may lack its user ID" : "no user ID");
    ink_unit_conclude(&unit, unit.outcome,
                      kind == INK_EVENT_SCRAP ? INK_CAUSE_SCRAPPED : unit.cause, reason, NULL);

    g_autoptr(json_object) event = ink_event_new(kind, job, post, &unit);
    ink_json_add_string(event, "result", kind == INK_EVENT_SCRAP ? "fail" : NULL);
    return ink_store_transact(ledger->store, INK_STORE_WRITE, apply_now, event, error) ==
           INK_STORE_DONE;
}

static void keep_project(InkStore *store, gpointer event)
{
    ink_store_insert(store, "pins", (const char *const[]){"image_sha256", "project", NULL}, event,
                     "ON CONFLICT DO NOTHING");
    if (ink_record_text(event, "reason"))
        ink_ledger_apply(store, event, FALSE);
}

gboolean ink_ledger_pin(InkLedger *ledger, const InkJob *job, const InkProject *project,
                        InkPost post, const char *reason, GError **error)
{
    g_autoptr(json_object) event = ink_event_new(INK_EVENT_PIN, job, post, NULL);
    g_autofree char *text = ink_project_to_text(project);

    ink_json_add_string(event, "project", text);
    ink_json_add_string(event, "reason", reason);
    return ink_store_transact(ledger->store, INK_STORE_WRITE, keep_project, event, error) ==
           INK_STORE_DONE;
}
