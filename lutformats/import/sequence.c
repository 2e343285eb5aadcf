#include "lutformats/import/sequence.h"

#include "core/base/error.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/assemble.h"

/* Drivers do send the whole of a table that is longer than its register. A length that is another
 * chip's is no such slip. */
static gboolean is_surplus(const InkChip *chip, const InkCommand *command, guint length)
{
    guint longest = command->length + chip->binary_padding;

    if (chip->keeps_run_on)
        return FALSE;
    for (guint i = 0; i < chip->n_look_alikes; i++)
        if (chip->look_alikes[i].length == length)
            return FALSE;
    for (guint i = 0; i < chip->n_binary_tail; i++)
        longest += ink_chip_command(chip, chip->binary_tail[i])->length;
    for (guint i = 0; command->group_bytes && i < chip->n_commands; i++)
        if (chip->commands[i].group_bytes == command->group_bytes)
            longest = MAX(longest, chip->commands[i].length);
    return length > command->length && length <= longest;
}

static gboolean keep(GArray *writes, const InkChip *chip, const InkWrite *write, const char *source,
                     GPtrArray *notes, GError **error)
{
    const InkCommand *command = ink_chip_command(chip, write->command);
    g_autofree char *place = ink_place_text(source, write->line);
    guint length = write->data->len;

    if (ink_command_is_register(command) && write->unknown) {
        if (command->kind == INK_COMMAND_LUT)
            return ink_fail(error, INK_ERROR_INPUT, "%s, so %02Xh (%s) cannot be imported",
                            write->unknown, command->code, command->name);
        ink_note(notes, "%s%s, so %02Xh (%s) was left out",
                 command->kind == INK_COMMAND_GEOMETRY ? "" : "warning: ", write->unknown,
                 command->code, command->name);
        return TRUE;
    }
    if (command && command->kind == INK_COMMAND_LUT && is_surplus(chip, command, length)) {
        ink_note(notes,
                 "warning: %s: %02Xh (%s) is sent %u bytes and holds %u; the rest were left out",
                 place, command->code, command->name, length, command->length);
        length = command->length;
    }
    ink_writes_add(writes, write->command, write->data->data, length, write->line);
    return TRUE;
}

static GArray *settle(const GArray *sent, const InkChip *chip, const char *source, GPtrArray *notes,
                      GError **error)
{
    g_autoptr(GArray) writes = ink_writes_new();
    const InkWrite *last[INK_N_COMMANDS] = {NULL};

    for (guint i = 0; i < sent->len; i++) {
        const InkWrite *write = &g_array_index(sent, InkWrite, i);
        /* A command with no data changes no register. */
        if (write->data->len > 0 || write->unknown ||
            !ink_command_is_register(ink_chip_command(chip, write->command)))
            last[write->command] = write;
    }
    for (guint i = 0; i < sent->len; i++) {
        const InkWrite *write = &g_array_index(sent, InkWrite, i);
        if (last[write->command] == write && !keep(writes, chip, write, source, notes, error))
            return NULL;
    }
    return g_steal_pointer(&writes);
}

static gboolean fits(const GArray *sent, const InkChip *chip)
{
    g_autoptr(GArray) writes = settle(sent, chip, "", NULL, NULL);
    g_autoptr(InkWaveform) trial =
        writes ? ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), "", NULL, NULL)
               : NULL;

    return trial != NULL;
}

/* How much the commands read like this chip's, each counted once. */
static int likeness(const GArray *sent, const InkChip *chip)
{
    gboolean seen[INK_N_COMMANDS] = {FALSE};
    int score = 0;

    for (guint i = 0; i < sent->len; i++) {
        const InkWrite *write = &g_array_index(sent, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        if (seen[write->command])
            continue;
        seen[write->command] = TRUE;
        if (!command || command->kind == INK_COMMAND_BURN)
            score -= 2;
        else if (ink_command_is_register(command) && !write->unknown)
            score += write->data->len == command->length ? 2 : write->data->len > 0 ? 1 : -1;
    }
    return score;
}

/* If none fits, the likeliest has the complaint that matters. */
static const InkChip *choose_chip(const GArray *sent, const char *source, GPtrArray *notes,
                                  GError **error)
{
    const InkChip *best = NULL;
    const InkChip *rival = NULL;
    gboolean best_fits = FALSE;
    int best_score = 0;

    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *chip = ink_chip_at(i);
        if (chip->is_sibling)
            continue;

        gboolean does_fit = fits(sent, chip);
        int score = likeness(sent, chip);
        if (!best || does_fit > best_fits || (does_fit == best_fits && score > best_score)) {
            best = chip;
            best_fits = does_fit;
            best_score = score;
            rival = NULL;
        } else if (does_fit && score == best_score) {
            rival = chip;
        }
    }
    /* Siblings differ in what the same bytes do, so the likelier is no answer. */
    for (guint i = 0; (!best_fits || best->is_sibling) && !rival && ink_chip_at(i); i++) {
        if (!ink_chip_at(i)->is_sibling || !fits(sent, ink_chip_at(i)))
            continue;
        if (best_fits)
            rival = ink_chip_at(i);
        else
            best = ink_chip_at(i);
        best_fits = TRUE;
    }
    if (rival) {
        ink_fail(error, INK_ERROR_INPUT,
                 "%s: what is sent fits both the %s and the %s; say which with --chip", source,
                 best->name, rival->name);
        return NULL;
    }
    if (best_fits)
        ink_note(notes, "the chip is taken to be the %s, which these commands fit best",
                 best->name);
    return best;
}

GArray *ink_sequence_settle(const GArray *sent, const InkChip **chip, const char *source,
                            GPtrArray *notes, GError **error)
{
    if (!*chip)
        *chip = choose_chip(sent, source, notes, error);
    return *chip ? settle(sent, *chip, source, notes, error) : NULL;
}
