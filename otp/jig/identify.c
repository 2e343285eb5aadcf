/* Which unit a panel is, by its ID, its barcode or its contents. */
#include "otp/jig/job/scan.h"
#include "otp/jig/visit.h"

static gboolean refuse_as_suspect(InkVisit *visit, gint64 serial, GError **error)
{
    return ink_visit_refuse(
        visit, INK_CAUSE_SUSPECT, error,
        "the panel reads as serial %" G_GINT64_FORMAT
        " did after a burn that had a fault or was cut short, so it may be only weakly burned; a "
        "supervisor can overrule that, with `inkbench jig overrule`",
        serial);
}

static gboolean is_not_scrapped(InkVisit *visit, const InkUnit *unit, GError **error)
{
    return !unit->is_scrapped ||
           ink_visit_refuse(visit, INK_CAUSE_SCRAPPED, error,
                            "this is serial %" G_GINT64_FORMAT ", which was scrapped: %s",
                            unit->serial, unit->reason);
}

/* It is known by its contents too, since the fault may have come before it had an ID. */
static gboolean is_sound(InkVisit *visit, GError **error)
{
    InkUnit *unit = &visit->unit;

    if (visit->panel->memory->erasable)
        return TRUE;

    g_autofree char *hash = ink_image_sha256(visit->panel);
    g_autoptr(GArray) suspects =
        ink_ledger_suspects(visit->jig->ledger, hash, unit->barcode, error);
    if (!suspects)
        return FALSE;
    if (suspects->len > 0)
        return refuse_as_suspect(visit, g_array_index(suspects, InkUnit, 0).serial, error);
    if (unit->pulse_sha256 ? ink_visit_was_cut_in_pulse(visit) : unit->suspect_sha256 != NULL)
        return refuse_as_suspect(visit, unit->serial, error);
    return TRUE;
}

static gboolean find_by_id(InkVisit *visit, const guint8 *user_id, GError **error)
{
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    g_autofree char *scanned = g_steal_pointer(&visit->unit.barcode);
    InkUnit *unit = &visit->unit;
    gboolean was_read = ink_ledger_find(visit->jig->ledger, user_id, INK_NO_SERIAL, unit, error);

    if (!unit->barcode)
        unit->barcode = g_steal_pointer(&scanned);
    if (!was_read)
        return FALSE;
    if (unit->row == 0)
        return ink_visit_refuse(
            visit, INK_CAUSE_FOREIGN_ID, error,
            "the panel already has a user ID, %s, that this ledger did not issue", hex);
    return !scanned || g_str_equal(scanned, unit->barcode) ||
           ink_visit_refuse(visit, INK_CAUSE_BARCODE, error,
                            "%s was scanned, but this is serial %" G_GINT64_FORMAT
                            ", whose barcode is %s",
                            scanned, unit->serial, unit->barcode);
}

/* A barcode may be the wrong one, so it never leads to an ID's being burned again. Where a job
 * burns none, it is all there is to go by. */
static gboolean find_by_barcode(InkVisit *visit, GError **error)
{
    g_auto(InkUnit) known = INK_UNIT_INIT;
    g_autofree char *blocks = ink_blocks_text(visit->job->recipe.blocks);
    InkLedger *ledger = visit->jig->ledger;

    if (!ink_ledger_find_barcode(ledger, visit->unit.barcode, &known, error) ||
        !is_not_scrapped(visit, &known, error))
        return FALSE;
    /* Another job may have had it at an earlier stage. */
    if (known.row == 0 || g_strcmp0(known.blocks, blocks) != 0)
        return TRUE;
    if (known.passed && known.has_user_id)
        return ink_visit_refuse(visit, INK_CAUSE_BARCODE, error,
                                "the barcode %s is that of serial %" G_GINT64_FORMAT
                                ", and this panel lacks its user ID",
                                known.barcode, known.serial);
    if (known.has_user_id || (visit->panel->memory->erasable && !known.passed))
        return TRUE;
    return ink_ledger_get(ledger, known.serial, &visit->unit, error);
}

gboolean ink_visit_identify(InkVisit *visit, GError **error)
{
    const guint8 *user_id = ink_visit_own_id(visit);
    InkUnit *unit = &visit->unit;
    g_autoptr(GError) cause = NULL;

    if ((visit->job->barcode_pattern || unit->barcode) &&
        !ink_scan_barcode(visit->job, unit->barcode, &cause))
        return ink_visit_refuse(visit, INK_CAUSE_BARCODE, error, "%s", cause->message);
    if (user_id ? !find_by_id(visit, user_id, error)
                : unit->barcode && !find_by_barcode(visit, error))
        return FALSE;
    if (!is_not_scrapped(visit, unit, error) || !is_sound(visit, error))
        return FALSE;
    return unit->row > 0 ? ink_visit_is_of_job(visit, error) : ink_visit_recover(visit, error);
}
