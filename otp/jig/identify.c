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

/* The latest unit with this barcode that went through these blocks, since another job may have had
 * the panel at an earlier stage. A real panel is never taken for one of a rehearsal. */
static gboolean find_owner(InkVisit *visit, InkUnit *owner, GError **error)
{
    g_autofree char *blocks = ink_blocks_text(visit->job->recipe.blocks);
    g_autoptr(GArray) units =
        ink_ledger_with_barcode(visit->jig->ledger, visit->unit.barcode, error);

    for (guint i = 0; units && i < units->len && owner->row == 0; i++) {
        InkUnit *unit = &g_array_index(units, InkUnit, i);
        visit->unit.barcode_row = MAX(visit->unit.barcode_row, unit->row);
        if (!visit->post.is_rehearsal && ink_visit_was_rehearsed(visit, unit))
            continue;
        if (!ink_ledger_check_idle(visit->jig->ledger, unit, TRUE, error)) {
            visit->unit.cause = INK_CAUSE_BARCODE;
            return FALSE;
        }
        if (!is_not_scrapped(visit, unit, error))
            return FALSE;
        if (g_strcmp0(unit->blocks, blocks) == 0) {
            *owner = *unit;
            *unit = INK_UNIT_INIT;
        }
    }
    return units != NULL;
}

static gboolean is_not_anothers(InkVisit *visit, const InkUnit *owner, GError **error)
{
    return !owner->passed || !owner->has_user_id ||
           ink_visit_refuse(visit, INK_CAUSE_BARCODE, error,
                            "the barcode %s is that of serial %" G_GINT64_FORMAT
                            ", and this panel lacks its user ID; if that unit was scanned wrongly, "
                            "scrap it and overrule the scrapping",
                            owner->barcode, owner->serial);
}

static gboolean find_by_id(InkVisit *visit, const guint8 *user_id, GError **error)
{
    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    g_autofree char *scanned = g_steal_pointer(&visit->unit.barcode);
    InkUnit *unit = &visit->unit;
    gboolean was_read = ink_ledger_find(visit->jig->ledger, user_id, INK_NO_SERIAL, unit, error);
    g_auto(InkUnit) owner = INK_UNIT_INIT;
    gboolean is_first_scan = scanned && !unit->barcode;

    if (is_first_scan)
        unit->barcode = g_steal_pointer(&scanned);
    if (!was_read)
        return FALSE;
    if (unit->row == 0)
        return ink_visit_refuse(
            visit, INK_CAUSE_FOREIGN_ID, error,
            "the panel already has a user ID, %s, that this ledger did not issue", hex);
    if (is_first_scan)
        return find_owner(visit, &owner, error) && is_not_anothers(visit, &owner, error);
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
    g_auto(InkUnit) owner = INK_UNIT_INIT;

    if (!find_owner(visit, &owner, error) || !is_not_anothers(visit, &owner, error))
        return FALSE;
    if (owner.row == 0)
        return TRUE;
    if (!ink_visit_may_be(visit, &owner, error))
        return FALSE;
    return owner.has_user_id || (visit->panel->memory->erasable && !owner.passed) ||
           ink_ledger_get(visit->jig->ledger, owner.serial, &visit->unit, error);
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
