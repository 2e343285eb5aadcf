#include "lutformats/import/assemble.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/mode.h"

typedef struct {
    InkWaveform *waveform;
    const char *source;
    GPtrArray *notes;
    const InkWrite *last[INK_N_COMMANDS];
    gboolean remarked[INK_N_COMMANDS];
    GString *actions;
} Assembly;

static gboolean same_data(const InkWrite *a, const InkWrite *b)
{
    return a->data->len == b->data->len &&
           (a->data->len == 0 || memcmp(a->data->data, b->data->data, a->data->len) == 0);
}

static void leave_out(Assembly *assembly, const InkWrite *write, const InkCommand *command)
{
    const InkChip *chip = ink_waveform_chip(assembly->waveform);
    g_autofree char *place = ink_place_text(assembly->source, write->line);

    if (assembly->remarked[write->command])
        return;
    assembly->remarked[write->command] = TRUE;
    if (!command)
        ink_note(assembly->notes,
                 "warning: %s: %02Xh is not on the %s's allow-list, and was left out", place,
                 write->command, chip->name);
    else if (command->kind == INK_COMMAND_BURN)
        ink_note(assembly->notes,
                 "warning: %s: %02Xh (%s) is a burn command on the %s, and was left out", place,
                 write->command, command->name, chip->name);
    else
        g_string_append_printf(assembly->actions, "%s%02Xh (%s)",
                               assembly->actions->len ? ", " : "", write->command, command->name);
}

static gboolean apply(Assembly *assembly, const InkWrite *write, GError **error)
{
    const InkCommand *command =
        ink_chip_command(ink_waveform_chip(assembly->waveform), write->command);
    const InkWrite *earlier = assembly->last[write->command];

    if (!ink_command_is_register(command)) {
        leave_out(assembly, write, command);
        return TRUE;
    }

    g_autofree char *place = ink_place_text(assembly->source, write->line);
    if (!ink_waveform_set_register(assembly->waveform, write->command, write->data->data,
                                   write->data->len, error)) {
        g_prefix_error(error, "%s: ", place);
        return FALSE;
    }
    if (command->kind == INK_COMMAND_SETTING && ink_command_is_repeated(command, write->data))
        ink_note(assembly->notes,
                 "warning: %s: the data of %02Xh (%s) starts with the command again, and is a byte "
                 "too long; it is kept so, and the chip would read every byte out of place",
                 place, write->command, command->name);
    if (earlier && !same_data(earlier, write) && !assembly->remarked[write->command]) {
        assembly->remarked[write->command] = TRUE;
        ink_note(assembly->notes,
                 "warning: %s: %02Xh (%s) was already written with another value, on line %u; the "
                 "last value is kept",
                 place, write->command, command->name, earlier->line);
    }
    assembly->last[write->command] = write;
    return TRUE;
}

static gboolean apply_all(Assembly *assembly, const GArray *writes, GError **error)
{
    const InkChip *chip = ink_waveform_chip(assembly->waveform);

    for (guint i = 0; i < writes->len; i++)
        if (!apply(assembly, &g_array_index(writes, InkWrite, i), error))
            return FALSE;
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT && assembly->last[chip->commands[i].code])
            return TRUE;
    return ink_fail(error, INK_ERROR_INPUT, "%s: no LUT register of the %s is written here",
                    assembly->source, chip->name);
}

static void note_reset_values(const InkWaveform *waveform, GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(GString) absent = g_string_new(NULL);

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        guint code = ink_waveform_get_bits(waveform, setting->bits);
        if (setting->unit == INK_UNIT_CODE || ink_waveform_has_bits(waveform, setting->bits))
            continue;
        ink_text_append_item(absent, setting->label);
        if (!g_str_equal(setting->id, INK_SETTING_VCOM))
            g_string_append_printf(absent, " (%s)", ink_setting_text(setting, code).text);
    }
    if (absent->len > 0)
        ink_note(notes, "not given, so never sent, and assumed to be at the reset value: %s",
                 absent->str);
}

static InkWaveform *assemble_in_mode(const InkChip *chip, const GArray *writes, InkMode mode,
                                     const char *source, GPtrArray *notes, GError **error)
{
    g_autoptr(InkWaveform) waveform = ink_waveform_new(chip, mode);
    g_autoptr(GString) actions = g_string_new(NULL);
    Assembly assembly = {waveform, source, notes, {NULL}, {FALSE}, actions};

    if (!apply_all(&assembly, writes, error))
        return NULL;
    if (actions->len > 0)
        ink_note(notes, "left out, as no part of a waveform: %s", actions->str);
    note_reset_values(waveform, notes);
    return g_steal_pointer(&waveform);
}

InkWaveform *ink_assemble(const InkChip *chip, const GArray *writes, const char *mode_name,
                          const char *source, GPtrArray *notes, GError **error)
{
    InkMode mode = chip->layouts[0].mode;

    if (mode_name && !ink_chip_parse_mode(chip, mode_name, &mode, error))
        return NULL;

    InkWaveform *waveform = assemble_in_mode(chip, writes, mode, source, notes, error);
    if (waveform && !mode_name)
        ink_waveform_set_mode(waveform, ink_mode_infer(waveform, notes));
    return waveform;
}

static gsize binary_length(const InkChip *chip, gboolean with_tail)
{
    gsize length = 0;

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            length += chip->commands[i].length;
    for (guint i = 0; with_tail && i < chip->n_binary_tail; i++)
        length += ink_chip_command(chip, chip->binary_tail[i])->length;
    return length;
}

GArray *ink_assemble_split(const InkChip *chip, const guint8 *data, gsize length, guint line)
{
    if (length == binary_length(chip, TRUE) + chip->binary_padding)
        length -= chip->binary_padding;
    if (length != binary_length(chip, FALSE) && length != binary_length(chip, TRUE))
        return NULL;

    GArray *writes = ink_writes_new();
    const guint8 *end = data + length;
    for (guint i = 0; i < chip->n_commands; i++) {
        if (chip->commands[i].kind == INK_COMMAND_LUT) {
            ink_writes_add(writes, chip->commands[i].code, data, chip->commands[i].length, line);
            data += chip->commands[i].length;
        }
    }
    for (guint i = 0; data < end; i++) {
        const InkCommand *command = ink_chip_command(chip, chip->binary_tail[i]);
        ink_writes_add(writes, command->code, data, command->length, line);
        data += command->length;
    }
    return writes;
}

static gboolean is_one_lut(const InkChip *chip, gsize length)
{
    for (guint i = 0; !ink_chip_has_one_table(chip) && i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT && chip->commands[i].length == length)
            return TRUE;
    return FALSE;
}

char *ink_assemble_length_fault(const InkChip *chip, gsize length)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "has %zu bytes", length);
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *each = ink_chip_at(i);
        if (chip ? each != chip : each->is_sibling)
            continue;
        g_string_append_printf(text, "; the %s takes %zu", each->name, binary_length(each, FALSE));
        if (each->n_binary_tail > 0)
            g_string_append_printf(text, " or %zu", binary_length(each, TRUE));
        if (!ink_chip_has_one_table(each))
            g_string_append(text, chip ? ", or a table for each LUT (see --table)" : "");
    }
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *each = ink_chip_at(i);
        if (each->is_sibling)
            continue;
        for (guint n = 0; n < each->n_look_alikes; n++)
            if (each->look_alikes[n].length == length)
                g_string_append_printf(text, "; this looks like a table for %s",
                                       each->look_alikes[n].chips);
        if (is_one_lut(each, length))
            g_string_append_printf(text, "; this is as long as one LUT of the %s", each->name);
        if (length == binary_length(each, FALSE) || length == binary_length(each, TRUE))
            g_string_append_printf(text, "; this looks like a table for %s", each->name);
    }
    return g_string_free(text, FALSE);
}
