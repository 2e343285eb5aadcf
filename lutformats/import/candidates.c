#include "lutformats/import/candidates.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/writes.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/command-list.h"
#include "lutformats/import/families.h"
#include "lutformats/import/fit.h"
#include "lutformats/import/name-match.h"

void ink_candidate_free(gpointer data)
{
    InkCandidate *candidate = data;

    g_free(candidate->name);
    g_ptr_array_unref(candidate->members);
    g_clear_pointer(&candidate->writes, g_array_unref);
    g_free(candidate->matched);
    g_free(candidate->fault);
    g_free(candidate);
}

InkCandidate *ink_candidate_add(GPtrArray *candidates, const char *name, const InkTable *table)
{
    InkCandidate *candidate = g_new0(InkCandidate, 1);

    candidate->name = g_strdup(name);
    candidate->members = g_ptr_array_new();
    candidate->length = table->bytes->len;
    g_ptr_array_add(candidate->members, (gpointer)table);
    g_ptr_array_add(candidates, candidate);
    return candidate;
}

void ink_candidate_accept(InkCandidate *candidate, const InkChip *chip, GArray *writes)
{
    g_autoptr(InkWaveform) waveform =
        chip->impostor
            ? ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), "", NULL, NULL)
            : NULL;

    candidate->chip = chip;
    candidate->writes = writes;
    candidate->impostor = waveform ? chip->impostor(waveform) : NULL;
}

gboolean ink_candidate_is_fallback(const InkCandidate *candidate)
{
    return candidate->chip && candidate->chip->is_sibling;
}

void ink_candidate_doubt(InkCandidate *candidate, const InkChip *other)
{
    g_return_if_fail(candidate->chip);

    const InkTable *table = candidate->members->pdata[0];
    g_autofree char *place = ink_place_text(table->file, table->line);

    g_clear_pointer(&candidate->matched, g_free);
    g_clear_pointer(&candidate->writes, g_array_unref);
    g_free(candidate->fault);
    candidate->impostor = NULL;
    candidate->is_suspect = TRUE;
    candidate->fault = g_strdup_printf(
        "%s: %s has %zu bytes, and fits both the %s and the %s; say which chip with --chip", place,
        candidate->name, candidate->length, candidate->chip->name, other->name);
}

static gboolean is_blank(const guint8 *data, gsize length)
{
    return length == 0 || (data[0] == 0 && memcmp(data, data + 1, length - 1) == 0);
}

/* A row for each LUT, in command order. */
static GArray *read_rows(const InkTable *table, const InkChip *chip)
{
    guint n_luts = chip->layouts[0].n_luts;
    g_autoptr(GArray) writes = ink_writes_new();

    if (ink_chip_has_one_table(chip) || table->row_length == 0 ||
        table->row_length * n_luts != table->bytes->len)
        return NULL;
    for (guint lut = 0; lut < n_luts; lut++) {
        const InkCommand *command = ink_chip_command(chip, ink_lut_command(chip, lut));
        const guint8 *row = table->bytes->data + (gsize)lut * table->row_length;
        gsize length = MIN(table->row_length, command->length);
        if ((length != command->length && length % command->group_bytes != 0) ||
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

    *how = writes && length > ink_chip_command(chip, ink_lut_command(chip, 0))->length &&
                   chip->n_binary_tail > 0
               ? "the bytes after the LUT were taken as its voltages and other settings; some "
                 "drivers do not send them"
               : NULL;
    if (!writes && ink_chip_has_one_table(chip) && length > 1 &&
        data[0] == ink_lut_command(chip, 0)) {
        *how = "its first byte is the command, and was dropped";
        writes = ink_assemble_split(chip, data + 1, length - 1, line);
    }
    return writes;
}

/* A devicetree node names no more than the family, by the properties that it has. */
static gboolean suits(const InkTable *table, const InkChip *chip)
{
    return !table->chip || table->chip == chip ||
           (chip->tree_properties && chip->tree_properties == table->chip->tree_properties);
}

static void try_chip(InkCandidate *candidate, const InkTable *table, const InkChip *chip)
{
    const char *how = NULL;
    const char *form = NULL;
    g_autoptr(GArray) writes = NULL;
    g_autoptr(GError) error = NULL;

    if (table->writes) {
        writes = suits(table, chip) ? g_array_ref(table->writes) : NULL;
    } else {
        /* A list that is as long as a bare table is told from one by making sense as a list. */
        writes = ink_command_list_parse(table, chip, TRUE, &form);
        if (!writes && (writes = read_rows(table, chip)))
            how = "its rows were taken as the LUTs in command order";
        if (!writes)
            writes = read_whole(table->bytes->data, table->bytes->len, table->line, chip, &how);
        if (!writes)
            writes = read_whole(table->bytes->data, ink_fit_given_length(chip, table), table->line,
                                chip, &how);
    }
    if (!writes)
        return;

    g_autoptr(InkWaveform) trial =
        ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), table->file, NULL, &error);
    if (!trial) {
        /* Among several chips, the one whose LUT it tries to write has the complaint that matters.
         */
        if (!candidate->fault || (!chip->is_sibling && strstr(error->message, " bytes; "))) {
            g_free(candidate->fault);
            candidate->fault = g_strdup(error->message);
        }
        candidate->is_suspect = TRUE;
    } else if (candidate->writes) {
        ink_candidate_doubt(candidate, chip);
    } else if (!candidate->chip) {
        ink_candidate_accept(candidate, chip, g_steal_pointer(&writes));
        if (form || how)
            candidate->matched =
                form ? g_strdup_printf("it was read as a command list (%s)", form) : g_strdup(how);
    }
}

static void explain(InkCandidate *candidate, const InkTable *table, const InkChip *chip)
{
    gsize length = table->bytes->len;
    g_autofree char *place = ink_place_text(table->file, table->line);

    candidate->is_suspect |= ink_name_sounds_like_a_lut(table->name) &&
                             length <= INK_LONGEST_WAVEFORM &&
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
    const char *form = NULL;
    g_autoptr(GArray) steps =
        table->row_length > 0 ? ink_command_list_parse(table, chip, TRUE, &form) : NULL;

    /* Rows that are all for one LUT are a choice of waveforms, and others are steps. */
    for (guint i = 1; steps && i < steps->len; i++)
        if (g_array_index(steps, InkWrite, i).command != g_array_index(steps, InkWrite, 0).command)
            return FALSE;
    for (guint row = 0;
         !table->fault && table->row_length > 0 && row < table->bytes->len / table->row_length;
         row++) {
        const char *how = NULL;
        GArray *writes = read_whole(table->bytes->data + (gsize)row * table->row_length,
                                    table->row_length, table->line, chip, &how);
        if (!writes)
            continue;

        g_autofree char *name = g_strdup_printf("%s[%u]", table->name, row);
        InkCandidate *candidate = ink_candidate_add(candidates, name, table);
        candidate->length = table->row_length;
        ink_candidate_accept(candidate, chip, writes);
        candidate->matched = g_strdup(how);
    }
    return candidates->len > had;
}

/* With no chip named, the siblings are tried only after the others. */
static gboolean is_tried(const InkChip *chip, const InkChip *only, gboolean siblings)
{
    return only ? chip == only && !siblings : chip->is_sibling == siblings;
}

static gboolean add_rows_of_any(GPtrArray *candidates, const InkTable *table, const InkChip *only,
                                gboolean siblings)
{
    guint had = candidates->len;

    for (guint i = 0; ink_chip_at(i); i++) {
        g_autoptr(GPtrArray) rivals = g_ptr_array_new_with_free_func(ink_candidate_free);
        if (!is_tried(ink_chip_at(i), only, siblings) ||
            !add_rows(candidates->len > had ? rivals : candidates, table, ink_chip_at(i)))
            continue;
        if (!siblings)
            break;
        for (guint n = had; rivals->len > 0 && n < candidates->len; n++)
            ink_candidate_doubt(candidates->pdata[n], ink_chip_at(i));
    }
    return candidates->len > had;
}

static void try_chips(InkCandidate *candidate, const InkTable *table, const InkChip *only,
                      gboolean siblings)
{
    for (guint i = 0; !table->fault && ink_chip_at(i); i++)
        if (is_tried(ink_chip_at(i), only, siblings))
            try_chip(candidate, table, ink_chip_at(i));
}

static void add_table(GPtrArray *candidates, const InkTable *table, const InkChip *only)
{
    if (add_rows_of_any(candidates, table, only, FALSE))
        return;

    guint index = candidates->len;
    InkCandidate *candidate = ink_candidate_add(candidates, table->name, table);
    try_chips(candidate, table, only, FALSE);
    if (!candidate->chip && add_rows_of_any(candidates, table, only, TRUE)) {
        g_ptr_array_remove_index(candidates, index);
        return;
    }
    if (!candidate->chip)
        try_chips(candidate, table, only, TRUE);
    if (!candidate->writes)
        explain(candidate, table, only);
    else
        g_clear_pointer(&candidate->fault, g_free);
}

GPtrArray *ink_candidates_find(const GPtrArray *tables, const InkChip *chip)
{
    GPtrArray *candidates = g_ptr_array_new_with_free_func(ink_candidate_free);
    g_autoptr(GHashTable) in_family = g_hash_table_new(NULL, NULL);

    ink_families_add(candidates, tables, chip, in_family);
    for (guint i = 0; i < tables->len; i++)
        if (!g_hash_table_contains(in_family, tables->pdata[i]))
            add_table(candidates, tables->pdata[i], chip);
    return candidates;
}
