#include "otp/jig/recorded.h"

#include <string.h>

#include "core/base/error.h"

#define BENCH_LEDGER "burns.ledger.sqlite"
#define NOT_ON_RECORD "warning: this burn is not on record, since %s"

static void set_pulse(InkUnit *unit, const InkImage *before, const InkImage *suspect)
{
    g_free(unit->pulse_sha256);
    g_free(unit->suspect_sha256);
    unit->pulse_sha256 = before ? ink_image_sha256(before) : NULL;
    unit->suspect_sha256 = suspect ? ink_image_sha256(suspect) : NULL;
}

static gboolean record_event(InkBurnRecord *record, InkEvent kind, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (!record->ledger ||
        ink_ledger_record(record->ledger, kind, record->job, record->post, record->unit, &cause))
        return TRUE;
    if (record->lapses) {
        ink_note(record->lapses, NOT_ON_RECORD, cause->message);
        record->ledger = NULL;
        return TRUE;
    }
    record->unit->halts = TRUE;
    return ink_fail(error, INK_ERROR_REFUSED, "VPP was not raised, since %s", cause->message);
}

static gboolean on_pulse(const InkPulse *pulse, gpointer data, GError **error)
{
    InkBurnRecord *record = data;

    g_free(record->unit->reason);
    record->unit->reason = g_strdup(pulse->name);
    if (pulse->has_ended)
        set_pulse(record->unit, NULL, NULL);
    else
        set_pulse(record->unit, pulse->from, pulse->to);
    return record_event(record, pulse->has_ended ? INK_EVENT_PULSE_END : INK_EVENT_PULSE, error);
}

InkBurnReport ink_burn_recorded(InkBurnRecord *record, InkSession *session, const InkPlan *plan,
                                InkPermit permit, GPtrArray *notes)
{
    permit.on_pulse = on_pulse;
    permit.pulse_data = record;

    InkBurnReport report = ink_burn(session, plan, permit, notes);
    ink_unit_conclude(record->unit, report.outcome, INK_CAUSE_BURN, report.reason,
                      report.read_back);
    /* A pulse that had a fault stays open until the panel can be read. */
    if (report.read_back)
        set_pulse(record->unit, NULL, report.is_suspect ? report.read_back : NULL);
    return report;
}

InkBurnReport ink_burn_at_bench(InkSession *session, const InkPlan *plan, InkPermit permit,
                                const char *source, gboolean is_rehearsal, GPtrArray *notes)
{
    if (plan->steps->len == 0 || g_strcmp0(permit.word, INK_BURN_WORD) != 0)
        return ink_burn(session, plan, permit, notes);

    g_autoptr(GError) error = NULL;
    g_autofree char *path = ink_station_path(BENCH_LEDGER);
    g_autofree char *hash = ink_image_sha256(plan->after);
    g_autoptr(InkProject) project = ink_project_new(ink_session_profile(session));
    g_autoptr(InkLedger) ledger =
        ink_ledger_open(path, NULL, is_rehearsal ? INK_LEDGER_ANY : INK_LEDGER_WORK, NULL, &error);
    const guint8 *user_id = ink_image_field(plan->after, INK_MEMORY_USER_ID);
    InkJob job = {.name = (char *)source, .image_sha256 = hash, .project = project};
    g_auto(InkUnit) unit = INK_UNIT_INIT;
    g_autoptr(GPtrArray) unheard = g_ptr_array_new_with_free_func(g_free);
    InkBurnRecord record = {ledger, &job, ink_post_at((InkPost){0}, session), &unit,
                            notes ? notes : unheard};

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        job.recipe.blocks |= (guint)(plan->states[block] != INK_STATE_LEFT_ALONE) << block;
    memcpy(unit.user_id, user_id, sizeof unit.user_id);
    unit.has_user_id =
        !ink_image_is_blank(plan->after, (guint)(user_id - plan->after->bytes), INK_USER_ID_BYTES);
    unit.vcom_volts = ink_image_vcom_volts(plan->after);
    if (error)
        ink_note(notes, NOT_ON_RECORD, error->message);
    record_event(&record, INK_EVENT_ATTEMPT, NULL);
    if (ledger && unit.has_user_id)
        ink_ledger_reserve_id(ledger, unit.user_id);

    InkBurnReport report = ink_burn_recorded(&record, session, plan, permit, notes);
    record_event(&record, INK_EVENT_RESULT, NULL);
    return report;
}

void ink_bench_check_id(const InkPlan *plan)
{
    const guint8 *user_id = ink_image_field(plan->after, INK_MEMORY_USER_ID);
    g_autofree char *source =
        plan->states[INK_BLOCK_USER_ID] == INK_STATE_BLANK ? ink_station_source_of(user_id) : NULL;
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);

    if (source)
        ink_note(plan->notes,
                 "warning: this station has already given a panel the user ID %s, by way of %s",
                 hex, source);
}

InkLedger *ink_bench_ledger(GError **error)
{
    g_autofree char *path = ink_station_path(BENCH_LEDGER);

    return ink_ledger_open(path, NULL, INK_LEDGER_READ, NULL, error);
}
