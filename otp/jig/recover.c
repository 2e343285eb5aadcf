/* Knows a flash whose writing was cut short before it had its ID, by what it holds. It then gets a
 * new serial, since the old one's ID might be on another panel after all, and the old one's backup.
 */
#include <string.h>

#include "core/base/crc.h"
#include "otp/jig/visit.h"

typedef enum {
    STANDING_UNRELATED,
    STANDING_BETWEEN_SECTORS, /* so nothing is lost */
    STANDING_TORN,
} Standing;

/* Sectors are written in order, each erased first if it must be. */
static Standing standing_of(const InkImage *panel, const InkImage *backup, const InkImage *target)
{
    const InkMemory *memory = panel->memory;
    guint size = memory->sector_bytes;
    guint at = 0;

    while (at < panel->size && memcmp(panel->bytes + at, target->bytes + at, size) == 0)
        at += size;
    if (at == panel->size ||
        memcmp(panel->bytes + at + size, backup->bytes + at + size, panel->size - at - size) != 0)
        return STANDING_UNRELATED;

    const guint8 *now = panel->bytes + at;
    const guint8 *before = backup->bytes + at;
    const guint8 *after = target->bytes + at;
    if (memcmp(now, before, size) == 0)
        return STANDING_BETWEEN_SECTORS;
    if (ink_memory_can_become(memory, before, after, size))
        return ink_memory_can_become(memory, before, now, size) &&
                       ink_memory_can_become(memory, now, after, size)
                   ? STANDING_TORN
                   : STANDING_UNRELATED;
    return ink_memory_can_become(memory, now, after, size) ||
                   ink_memory_can_become(memory, now, before, size)
               ? STANDING_TORN
               : STANDING_UNRELATED;
}

/* Sets `backup` only for a unit that the panel could be. */
static gboolean compare(const InkVisit *visit, const InkUnit *unit, InkImage **backup,
                        Standing *standing, GError **error)
{
    g_autofree char *blocks = ink_blocks_text(visit->job->recipe.blocks);

    if (g_strcmp0(unit->blocks, blocks) != 0)
        return TRUE;

    g_autoptr(InkImage) saved = ink_visit_backup_of(visit, unit->serial, error);
    if (!saved || ink_image_equal(saved, visit->panel))
        return saved != NULL;

    g_autoptr(InkPlan) plan = ink_visit_plan_from(visit, unit, saved, NULL);
    *standing = plan ? standing_of(visit->panel, saved, plan->after) : STANDING_UNRELATED;
    if (*standing != STANDING_UNRELATED)
        *backup = g_steal_pointer(&saved);
    return TRUE;
}

gboolean ink_visit_recover(InkVisit *visit, GError **error)
{
    if (!visit->panel->memory->erasable)
        return TRUE;

    g_autoptr(GArray) units =
        ink_ledger_unfinished(visit->jig->ledger, visit->job, visit->unit.barcode, error);
    g_autoptr(GString) serials = g_string_new(NULL);
    gboolean is_in_doubt = FALSE;
    gint64 only = INK_NO_SERIAL;
    if (!units)
        return FALSE;
    for (guint i = 0; i < units->len; i++) {
        const InkUnit *unit = &g_array_index(units, InkUnit, i);
        InkImage *backup = NULL;
        Standing standing = STANDING_UNRELATED;
        if (!compare(visit, unit, &backup, &standing, error))
            return FALSE;
        if (!backup)
            continue;

        /* It has been scanned, or was last read, as this very unit. */
        gboolean is_certain = (unit->barcode && visit->unit.barcode) ||
                              unit->crc16 == ink_crc16(visit->panel->bytes, visit->panel->size);
        is_in_doubt = !is_certain && (is_in_doubt || (visit->backup && standing == STANDING_TORN &&
                                                      !ink_image_equal(backup, visit->backup)));
        only = !visit->backup || is_certain ? unit->serial : INK_NO_SERIAL;
        g_free(visit->backup);
        visit->backup = backup;
        ink_text_append_item(serials, ink_text_number((double)unit->serial, 0).text);
        if (is_certain)
            break;
    }
    if (is_in_doubt)
        return ink_visit_refuse(visit, INK_CAUSE_INTERRUPTED, error,
                                "the flash was cut short as one of the serials %s, whose backups "
                                "differ; say which with `inkbench jig settle`, and feed it again",
                                serials->str);
    return only == INK_NO_SERIAL ||
           ink_ledger_get(visit->jig->ledger, only, &visit->forerunner, error);
}
