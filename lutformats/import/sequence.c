#include "lutformats/import/sequence.h"

#include "core/base/error.h"
#include "core/model/waveform.h"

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

/* Every group is there, and only some of the flags that follow the groups are not. */
static gboolean lacks_only_flags(const InkCommand *command, guint length)
{
    return command->group_bytes && length < command->length &&
           length > command->length - command->length % command->group_bytes;
}

static gboolean keep_lut(GArray *writes, const InkChip *chip, const InkWrite *write,
                         const char *place, GPtrArray *notes, GError **error)
{
    const InkCommand *command = ink_chip_command(chip, write->command);
    guint length = write->unknown ? write->n_known : write->data->len;

    /* A loop that runs off the end of a whole table sends no more of the waveform. */
    if (write->unknown && length != command->length && !is_surplus(chip, command, length))
        return ink_fail(error, INK_ERROR_INPUT, "%s, so %02Xh (%s) cannot be imported",
                        write->unknown, command->code, command->name);
    if (write->unknown || is_surplus(chip, command, length)) {
        ink_note(notes,
                 "warning: %s: %02Xh (%s) is sent %u bytes and holds %u; the rest were left out",
                 place, command->code, command->name, write->data->len, command->length);
        length = command->length;
    }
    ink_writes_add(writes, write->command, write->data->data, length, write->line);
    if (lacks_only_flags(command, length)) {
        GByteArray *kept = g_array_index(writes, InkWrite, writes->len - 1).data;
        ink_note(notes, "warning: %s: %02Xh (%s) is sent %u bytes of %u; the rest were taken as 0",
                 place, command->code, command->name, length, command->length);
        while (kept->len < command->length)
            g_byte_array_append(kept, &(guint8){0}, 1);
    }
    return TRUE;
}

static gboolean keep(GArray *writes, const InkChip *chip, const InkWrite *write, const char *source,
                     GPtrArray *notes, GError **error)
{
    const InkCommand *command = ink_chip_command(chip, write->command);
    g_autofree char *place = ink_place_text(source, write->line);

    if (command && command->kind == INK_COMMAND_LUT)
        return keep_lut(writes, chip, write, place, notes, error);
    if (command && ink_command_is_register(command) && write->unknown)
        ink_note(notes, "%s%s, so %02Xh (%s) was left out",
                 command->kind == INK_COMMAND_GEOMETRY ? "" : "warning: ", write->unknown,
                 command->code, command->name);
    else
        ink_writes_add(writes, write->command, write->data->data, write->data->len, write->line);
    return TRUE;
}

GArray *ink_sequence_settle(const GArray *sent, const InkChip *chip, const char *source,
                            GPtrArray *notes, GError **error)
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
