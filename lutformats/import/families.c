/* Sets of tables, one for each LUT, that belong together by their names. */
#include "lutformats/import/families.h"

#include "core/model/writes.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/fit.h"
#include "lutformats/import/name-match.h"

#define FEWEST_OF_A_FAMILY 3

typedef struct {
    char *name;
    const InkTable *luts[INK_MAX_LUTS];
    guint count;
    gboolean ambiguous;
    gboolean recurs; /* its tables' names come again, in another class or function */
} Family;

static void family_free(gpointer family)
{
    g_free(((Family *)family)->name);
    g_free(family);
}

/* Drivers have been known to send lut_bb to the register of lut_wb. */
static char *find_crossing(const Family *family, const InkChip *chip)
{
    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++) {
        const InkTable *table = family->luts[lut];
        for (guint other = 0; table && !(table->sent_to >> ink_lut_command(chip, lut) & 1) &&
                              other < chip->layouts[0].n_luts;
             other++)
            if ((table->sent_to >> ink_lut_command(chip, other) & 1) &&
                !(family->luts[other] && ink_table_same_bytes(family->luts[other], table)))
                return g_strdup_printf(
                    "%s:%u: by its name %s is for %02Xh, but the code seems to send it to "
                    "%02Xh; say which table goes where with --table CMD=NAME",
                    table->file, table->line, table->name, ink_lut_command(chip, lut),
                    ink_lut_command(chip, other));
    }
    return NULL;
}

static void add_family(GPtrArray *candidates, const Family *family, const InkChip *chip)
{
    g_autoptr(GArray) writes = ink_writes_new();
    g_autoptr(GString) matched = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    InkCandidate *candidate = NULL;

    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++) {
        const InkTable *table = family->luts[lut];
        if (!table)
            continue;
        if (candidate) {
            g_ptr_array_add(candidate->members, (gpointer)table);
            candidate->length += table->bytes->len;
        } else {
            g_autofree char *name = family->recurs
                                        ? g_strdup_printf("%s@%u", family->name, table->line)
                                        : g_strdup(family->name);
            candidate = ink_candidate_add(candidates, name, table);
        }
        g_string_append_printf(matched, "%s%02Xh = %s", matched->len ? ", " : "matched by name: ",
                               ink_lut_command(chip, lut), table->name);
        if (!error)
            ink_fit_write(writes, chip, ink_lut_command(chip, lut), table, FALSE, NULL, &error);
    }
    if (!candidate)
        return;
    candidate->is_suspect = TRUE;
    candidate->is_siblings = chip->is_sibling;
    candidate->matched = g_strdup(matched->str);
    candidate->fault = error ? g_strdup(error->message) : find_crossing(family, chip);
    if (!candidate->fault)
        ink_candidate_accept(candidate, chip, g_steal_pointer(&writes));
}

static void add_families(GPtrArray *candidates, const GPtrArray *tables, const InkChip *chip)
{
    g_autoptr(GPtrArray) families = g_ptr_array_new_with_free_func(family_free);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < tables->len; i++) {
        const InkTable *table = tables->pdata[i];
        g_autofree char *name = NULL;
        int lut = table->is_minor || table->writes || table->bytes->len > INK_LONGEST_WAVEFORM
                      ? -1
                      : ink_name_match(chip, table->name, table->command, &name);
        if (lut < 0)
            continue;

        Family *family = g_hash_table_lookup(by_name, name);
        gboolean recurs =
            family && family->luts[lut] && g_str_equal(family->luts[lut]->name, table->name);
        if (recurs)
            family->recurs = TRUE;
        if (!family || recurs) {
            family = g_new0(Family, 1);
            family->recurs = recurs;
            family->name = g_steal_pointer(&name);
            g_ptr_array_add(families, family);
            g_hash_table_replace(by_name, family->name, family);
        }
        family->ambiguous |= family->luts[lut] != NULL;
        family->luts[lut] = table;
        family->count++;
    }
    for (guint i = 0; i < families->len; i++) {
        const Family *family = families->pdata[i];
        Family *last = g_hash_table_lookup(by_name, family->name);
        /* Sets of unequal size are one set, and some second thoughts about it. */
        last->ambiguous |= family->count != last->count;
    }
    for (guint i = 0; i < families->len; i++) {
        const Family *family = families->pdata[i];
        const Family *last = g_hash_table_lookup(by_name, family->name);
        if (!family->ambiguous && !last->ambiguous && family->count >= FEWEST_OF_A_FAMILY)
            add_family(candidates, family, chip);
    }
}

/* The same tables make a family for more than one chip. The one that fits, or else has most, stays.
 */
static void drop_rival_families(GPtrArray *candidates, GHashTable *in_family)
{
    g_autoptr(GHashTable) best = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < candidates->len; i++) {
        InkCandidate *candidate = candidates->pdata[i];
        InkCandidate *rival = g_hash_table_lookup(best, candidate->name);
        gboolean is_late = rival && candidate->is_siblings;
        if (is_late && candidate->writes && ink_candidate_is_fallback(rival) &&
            rival->chip != candidate->chip && rival->writes)
            ink_candidate_doubt(rival, candidate->chip);
        else if (!rival || (!rival->writes && !ink_candidate_is_fallback(rival) &&
                            (candidate->writes ||
                             (!is_late && candidate->members->len >= rival->members->len))))
            g_hash_table_replace(best, candidate->name, candidate);
    }

    gsize count = 0;
    g_autofree InkCandidate **all = (InkCandidate **)g_ptr_array_steal(candidates, &count);
    for (gsize i = 0; i < count; i++) {
        if (g_hash_table_lookup(best, all[i]->name) != all[i]) {
            ink_candidate_free(all[i]);
            continue;
        }
        g_ptr_array_add(candidates, all[i]);
        for (guint n = 0; n < all[i]->members->len; n++)
            g_hash_table_add(in_family, all[i]->members->pdata[n]);
    }
}

static const char *find_missing_lut(const InkCandidate *candidate)
{
    const InkChip *chip = candidate->chip;

    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++) {
        gboolean missing = TRUE;
        for (guint i = 0; i < chip->n_layouts && lut < chip->layouts[i].n_luts; i++)
            missing &= !chip->layouts[i].luts[lut].optional &&
                       chip->layouts[i].luts[lut].role != INK_ROLE_IDLE;
        for (guint i = 0; i < candidate->writes->len; i++)
            missing &=
                g_array_index(candidate->writes, InkWrite, i).command != ink_lut_command(chip, lut);
        if (missing)
            return chip->layouts[0].luts[lut].name;
    }
    return NULL;
}

/* A family that lacks a LUT is in doubt while a table that could be that LUT is left over. */
static void doubt_families(GPtrArray *families, const GPtrArray *tables, GHashTable *in_family)
{
    g_autoptr(GHashTable) strays = g_hash_table_new(NULL, NULL);

    for (guint i = 0; families->len > 0 && i < tables->len; i++) {
        InkTable *table = tables->pdata[i];
        if (!table->is_minor && !g_hash_table_contains(in_family, table) &&
            ink_name_sounds_like_a_lut(table->name))
            g_hash_table_insert(strays, GUINT_TO_POINTER(table->bytes->len), table);
    }
    for (guint i = 0; i < families->len; i++) {
        InkCandidate *family = families->pdata[i];
        const char *missing = family->writes ? find_missing_lut(family) : NULL;
        const InkTable *stray = NULL;
        for (guint n = 0; missing && !stray && n < family->members->len; n++)
            stray = g_hash_table_lookup(
                strays,
                GUINT_TO_POINTER(((const InkTable *)family->members->pdata[n])->bytes->len));
        if (!stray)
            continue;
        g_clear_pointer(&family->writes, g_array_unref);
        family->impostor = NULL;
        family->fault = g_strdup_printf(
            "%s:%u: %s has no %s, and the name of %s does not show whether it is that; "
            "say which table goes where with --table CMD=NAME",
            stray->file, stray->line, family->name, missing, stray->name);
    }
}

void ink_families_add(GPtrArray *candidates, const GPtrArray *tables, const InkChip *chip,
                      GHashTable *in_family)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if (!chip || chip == ink_chip_at(i))
            add_families(candidates, tables, ink_chip_at(i));
    drop_rival_families(candidates, in_family);
    doubt_families(candidates, tables, in_family);
}
