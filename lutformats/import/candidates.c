#include "lutformats/import/candidates.h"

#include <string.h>

#include "core/error.h"
#include "core/writes.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/command-list.h"
#include "lutformats/import/name-match.h"

#define FEWEST_OF_A_FAMILY 3

static void candidate_free(gpointer data)
{
    InkCandidate *candidate = data;

    g_free(candidate->name);
    g_ptr_array_unref(candidate->members);
    g_clear_pointer(&candidate->writes, g_array_unref);
    g_free(candidate->matched);
    g_free(candidate->fault);
    g_free(candidate);
}

static InkCandidate *add(GPtrArray *candidates, const char *name, const InkTable *table)
{
    InkCandidate *candidate = g_new0(InkCandidate, 1);

    candidate->name = g_strdup(name);
    candidate->members = g_ptr_array_new();
    candidate->length = table->bytes->len;
    g_ptr_array_add(candidate->members, (gpointer)table);
    g_ptr_array_add(candidates, candidate);
    return candidate;
}

/* Takes the writes. */
static void accept(InkCandidate *candidate, const InkChip *chip, GArray *writes)
{
    g_autoptr(InkWaveform) waveform =
        chip->impostor
            ? ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), "", NULL, NULL)
            : NULL;

    candidate->chip = chip;
    candidate->writes = writes;
    candidate->impostor = waveform ? chip->impostor(waveform) : NULL;
}

static gboolean is_blank(const guint8 *data, gsize length)
{
    return length == 0 || (data[0] == 0 && memcmp(data, data + 1, length - 1) == 0);
}

gboolean ink_candidates_add_write(GArray *writes, const InkChip *chip, guint code,
                                  const InkTable *table, GError **error)
{
    const InkCommand *command = ink_chip_command(chip, code);
    const guint8 *data = table->bytes->data;
    gsize length = table->bytes->len;
    g_autoptr(InkWaveform) trial = ink_waveform_new(chip, chip->layouts[0].mode);

    if (table->fault)
        return ink_fail(error, INK_ERROR_INPUT, "%s (in %s)", table->fault, table->name);
    if (command && command->kind == INK_COMMAND_LUT && length > 1 && data[0] == code &&
        (length - 1) % (command->group_bytes ? command->group_bytes : command->length) == 0) {
        data++;
        length--;
    }
    if (!ink_waveform_set_register(trial, code, data, length, error)) {
        g_prefix_error(error, "%s:%u: %s, as ", table->file, table->line, table->name);
        return FALSE;
    }
    ink_writes_add(writes, code, data, length, table->line);
    return TRUE;
}

static guint lut_command(const InkChip *chip, guint lut)
{
    return chip->locate((InkCell){.lut = lut}).command;
}

/* A row for each LUT, in command order. */
static GArray *read_rows(const InkTable *table, const InkChip *chip)
{
    guint n_luts = chip->layouts[0].n_luts;
    g_autoptr(GArray) writes = ink_writes_new();

    if (chip->shared_timing || table->row_length * n_luts != table->bytes->len)
        return NULL;
    for (guint lut = 0; lut < n_luts; lut++) {
        const InkCommand *command = ink_chip_command(chip, lut_command(chip, lut));
        const guint8 *row = table->bytes->data + (gsize)lut * table->row_length;
        gsize length = MIN(table->row_length, command->length);
        if (length % command->group_bytes != 0 ||
            !is_blank(row + length, table->row_length - length))
            return NULL;
        ink_writes_add(writes, command->code, row, length, table->line);
    }
    return g_steal_pointer(&writes);
}

static GArray *read_whole(const guint8 *data, gsize length, guint line, const InkChip *chip,
                          const char **how)
{
    GArray *writes = is_blank(data, length) ? NULL : ink_assemble_split(chip, data, length, line);

    *how = NULL;
    if (!writes && chip->shared_timing && length > 1 && data[0] == lut_command(chip, 0)) {
        *how = "its first byte is the command, and was dropped";
        writes = ink_assemble_split(chip, data + 1, length - 1, line);
    }
    return writes;
}

static void try_chip(InkCandidate *candidate, const InkTable *table, const InkChip *chip)
{
    const char *how = NULL;
    const char *form = NULL;
    g_autoptr(GArray) writes = NULL;
    g_autoptr(GError) error = NULL;

    if (table->writes) {
        writes = !table->chip || table->chip == chip ? g_array_ref(table->writes) : NULL;
    } else {
        /* A list that is as long as a bare table is told from one by making sense as a list. */
        writes = ink_command_list_parse(table, chip, &form);
        if (!writes && (writes = read_rows(table, chip)))
            how = "its rows were taken as the LUTs in command order";
        if (!writes)
            writes = read_whole(table->bytes->data, table->bytes->len, table->line, chip, &how);
    }
    if (!writes)
        return;

    g_autoptr(InkWaveform) trial =
        ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), table->file, NULL, &error);
    if (!trial) {
        /* Among several chips, the one whose LUT it tries to write has the complaint that matters.
         */
        if (!candidate->fault || strstr(error->message, " bytes; ")) {
            g_free(candidate->fault);
            candidate->fault = g_strdup(error->message);
        }
        candidate->is_suspect = TRUE;
    } else if (candidate->writes) {
        g_clear_pointer(&candidate->matched, g_free);
        g_clear_pointer(&candidate->writes, g_array_unref);
        g_free(candidate->fault);
        candidate->fault =
            g_strdup_printf("%s: %s fits both the %s and the %s; say which with --chip",
                            table->file, table->name, candidate->chip->name, chip->name);
    } else if (!candidate->chip) {
        accept(candidate, chip, g_steal_pointer(&writes));
        if (form || how)
            candidate->matched =
                form ? g_strdup_printf("it was read as a command list (%s)", form) : g_strdup(how);
    }
}

static gboolean sounds_like_a_lut(const char *name)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);

    return strstr(lower, "lut") || strstr(lower, "wave") || g_str_has_prefix(lower, "wf") ||
           g_str_has_prefix(lower, "ws");
}

static void explain(InkCandidate *candidate, const InkTable *table, const InkChip *chip)
{
    gsize length = table->bytes->len;
    g_autofree char *place = ink_place_text(table->file, table->line);

    candidate->is_suspect |= sounds_like_a_lut(table->name) && length <= INK_LONGEST_WAVEFORM &&
                             !is_blank(table->bytes->data, length);
    if (candidate->fault)
        return;
    if (table->fault) {
        candidate->fault = g_strdup_printf("%s (in %s)", table->fault, table->name);
    } else if (is_blank(table->bytes->data, length)) {
        candidate->fault =
            g_strdup_printf("%s: %s has %zu bytes, and none but zeros", place, table->name, length);
    } else {
        g_autofree char *fault = ink_assemble_length_fault(chip, length);
        candidate->fault = g_strdup_printf("%s: %s %s", place, table->name, fault);
    }
}

static gboolean add_rows(GPtrArray *candidates, const InkTable *table, const InkChip *chip)
{
    guint had = candidates->len;

    for (guint row = 0;
         !table->fault && table->row_length > 0 && row < table->bytes->len / table->row_length;
         row++) {
        const char *how = NULL;
        GArray *writes = read_whole(table->bytes->data + (gsize)row * table->row_length,
                                    table->row_length, table->line, chip, &how);
        if (!writes)
            continue;

        g_autofree char *name = g_strdup_printf("%s[%u]", table->name, row);
        InkCandidate *candidate = add(candidates, name, table);
        candidate->length = table->row_length;
        accept(candidate, chip, writes);
        candidate->matched = g_strdup(how);
    }
    return candidates->len > had;
}

static void add_table(GPtrArray *candidates, const InkTable *table, const InkChip *only)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if ((!only || only == ink_chip_at(i)) && add_rows(candidates, table, ink_chip_at(i)))
            return;

    InkCandidate *candidate = add(candidates, table->name, table);
    for (guint i = 0; !table->fault && ink_chip_at(i); i++)
        if (!only || only == ink_chip_at(i))
            try_chip(candidate, table, ink_chip_at(i));
    if (!candidate->writes)
        explain(candidate, table, only);
    else
        g_clear_pointer(&candidate->fault, g_free);
}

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
        for (guint other = 0; table && !(table->sent_to >> lut_command(chip, lut) & 1) &&
                              other < chip->layouts[0].n_luts;
             other++)
            if ((table->sent_to >> lut_command(chip, other) & 1) &&
                !(family->luts[other] && ink_table_same_bytes(family->luts[other], table)))
                return g_strdup_printf(
                    "%s:%u: by its name %s is for %02Xh, but the code seems to send it to "
                    "%02Xh; say which table goes where with --table CMD=NAME",
                    table->file, table->line, table->name, lut_command(chip, lut),
                    lut_command(chip, other));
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
            candidate = add(candidates, name, table);
        }
        g_string_append_printf(matched, "%s%02Xh = %s",
                               matched->len ? ", " : "matched by name: ", lut_command(chip, lut),
                               table->name);
        if (!error)
            ink_candidates_add_write(writes, chip, lut_command(chip, lut), table, &error);
    }
    if (!candidate)
        return;
    candidate->is_suspect = TRUE;
    candidate->matched = g_strdup(matched->str);
    candidate->fault = error ? g_strdup(error->message) : find_crossing(family, chip);
    if (!candidate->fault)
        accept(candidate, chip, g_steal_pointer(&writes));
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
        const InkCandidate *rival = g_hash_table_lookup(best, candidate->name);
        if (!rival || (!rival->writes &&
                       (candidate->writes || candidate->members->len >= rival->members->len)))
            g_hash_table_replace(best, candidate->name, candidate);
    }

    gsize count = 0;
    g_autofree InkCandidate **all = (InkCandidate **)g_ptr_array_steal(candidates, &count);
    for (gsize i = 0; i < count; i++) {
        if (g_hash_table_lookup(best, all[i]->name) != all[i]) {
            candidate_free(all[i]);
            continue;
        }
        g_ptr_array_add(candidates, all[i]);
        for (guint n = 0; n < all[i]->members->len; n++)
            g_hash_table_add(in_family, all[i]->members->pdata[n]);
    }
}

GPtrArray *ink_candidates_find(const GPtrArray *tables, const InkChip *chip)
{
    GPtrArray *candidates = g_ptr_array_new_with_free_func(candidate_free);
    g_autoptr(GHashTable) in_family = g_hash_table_new(NULL, NULL);

    for (guint i = 0; ink_chip_at(i); i++)
        if (!chip || chip == ink_chip_at(i))
            add_families(candidates, tables, ink_chip_at(i));
    drop_rival_families(candidates, in_family);
    for (guint i = 0; i < tables->len; i++)
        if (!g_hash_table_contains(in_family, tables->pdata[i]))
            add_table(candidates, tables->pdata[i], chip);
    return candidates;
}
