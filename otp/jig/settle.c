#include "otp/jig/visit.h"

/* An ID that the ledger does not know may be the named unit's, half burned. */
static gboolean find_unsettled(InkVisit *visit, gint64 serial, GError **error)
{
    InkLedger *ledger = visit->jig->ledger;
    InkUnit *unit = &visit->unit;
    const guint8 *user_id = ink_visit_own_id(visit);

    if (user_id && !ink_ledger_find(ledger, user_id, INK_NO_SERIAL, unit, error))
        return FALSE;
    if (unit->row > 0 && serial != INK_NO_SERIAL && unit->serial != serial)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the panel's user ID is that of serial %" G_GINT64_FORMAT, unit->serial);
    if (unit->row == 0 && serial == INK_NO_SERIAL)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "the panel has no user ID that the ledger knows; say which unit it is with --serial");
    if (unit->row == 0 && !ink_ledger_get(ledger, serial, unit, error))
        return FALSE;
    if (!ink_visit_may_be(visit, unit, error) || !ink_ledger_check_idle(ledger, unit, FALSE, error))
        return FALSE;
    if (user_id &&
        !ink_memory_can_become(visit->panel->memory, user_id, unit->user_id, INK_USER_ID_BYTES))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the panel's user ID is not that of serial %" G_GINT64_FORMAT
                        ", nor a part of it",
                        serial);
    return (unit->outcome == INK_OUTCOME_UNKNOWN && !unit->is_scrapped) ||
           ink_fail(error, INK_ERROR_REFUSED,
                    "serial %" G_GINT64_FORMAT " is settled already, as %s", unit->serial,
                    unit->is_scrapped ? "scrapped" : ink_outcome_names[unit->outcome]);
}

static void suspect(InkVisit *visit)
{
    visit->unit.suspect_sha256 = ink_image_sha256(visit->panel);
    ink_unit_conclude(&visit->unit, INK_OUTCOME_FAILED_CHANGED, INK_CAUSE_SUSPECT,
                      "a pulse of VPP was cut short, so it may be only weakly burned",
                      visit->panel);
}

gboolean ink_jig_settle(const InkJig *jig, InkSession *session, gint64 serial, InkUnit *unit,
                        GError **error)
{
    g_auto(InkVisit) visit = ink_visit_begin(jig, session);

    if (!ink_visit_read(&visit, error) || !find_unsettled(&visit, serial, error) ||
        !ink_visit_is_of_job(&visit, error))
        return FALSE;

    g_autoptr(InkPlan) plan = ink_visit_plan(&visit, error);
    gboolean is_suspect = ink_visit_was_cut_in_pulse(&visit);
    if (plan && plan->is_unverified && !is_suspect)
        return ink_fail(error, INK_ERROR_REFUSED, "reading cannot settle it: %s", plan->refusal);
    if (!plan || !ink_visit_judge(&visit, plan, error))
        return FALSE;
    if (is_suspect)
        suspect(&visit);
    ink_visit_test_refresh(&visit);
    if (!ink_ledger_record(jig->ledger, INK_EVENT_SETTLE, jig->job, visit.post, &visit.unit, error))
        return FALSE;
    *unit = ink_visit_take_unit(&visit);
    return TRUE;
}
