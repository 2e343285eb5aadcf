#include "core/model/waveform.h"

#include <string.h>

#include "core/base/error.h"

struct InkWaveform {
    const InkChip *chip;
    const InkLayout *layout;
    InkRegisters *registers;
    double supplied_hz[INK_MAX_RATE_CODES];
    guint panel_height;
};

InkWaveform *ink_waveform_new(const InkChip *chip, InkMode mode)
{
    InkWaveform *waveform = g_new0(InkWaveform, 1);

    waveform->chip = chip;
    waveform->layout = ink_chip_layout(chip, mode);
    waveform->registers = ink_registers_new();
    g_assert(waveform->layout);
    return waveform;
}

InkWaveform *ink_waveform_copy(const InkWaveform *waveform)
{
    InkWaveform *copy = g_memdup2(waveform, sizeof *waveform);

    copy->registers = ink_registers_copy(waveform->registers);
    return copy;
}

void ink_waveform_free(InkWaveform *waveform)
{
    if (!waveform)
        return;
    ink_registers_free(waveform->registers);
    g_free(waveform);
}

void ink_waveform_assign(InkWaveform *waveform, const InkWaveform *other)
{
    InkRegisters *old = waveform->registers;

    *waveform = *other;
    waveform->registers = ink_registers_copy(other->registers);
    ink_registers_free(old);
}

gboolean ink_waveform_equal(const InkWaveform *a, const InkWaveform *b)
{
    return a->chip == b->chip && a->layout == b->layout &&
           ink_registers_equal(a->registers, b->registers);
}

const InkChip *ink_waveform_chip(const InkWaveform *waveform)
{
    return waveform->chip;
}

const InkLayout *ink_waveform_layout(const InkWaveform *waveform)
{
    return waveform->layout;
}

InkMode ink_waveform_mode(const InkWaveform *waveform)
{
    return waveform->layout->mode;
}

const InkRegisters *ink_waveform_registers(const InkWaveform *waveform)
{
    return waveform->registers;
}

static const InkCommand *lut_command(const InkChip *chip, guint lut)
{
    return ink_chip_command(chip, ink_chip_locate(chip, (InkCell){.lut = lut}).command);
}

static void pad_short_luts(InkWaveform *waveform)
{
    for (guint lut = 0; lut < waveform->layout->n_luts; lut++) {
        const InkCommand *command = lut_command(waveform->chip, lut);
        const GByteArray *value = ink_registers_get(waveform->registers, command->code);
        if (value && value->len < waveform->layout->luts[lut].n_run_groups * command->group_bytes)
            ink_registers_edit(waveform->registers, command->code, command->length);
    }
}

void ink_waveform_set_mode(InkWaveform *waveform, InkMode mode)
{
    waveform->layout = ink_chip_layout(waveform->chip, mode);
    g_assert(waveform->layout);
    pad_short_luts(waveform);
}

static gboolean check_lut_length(const InkChip *chip, const InkCommand *command, gsize length,
                                 GError **error)
{
    guint step = command->group_bytes;

    if (length == command->length ||
        (step > 0 && length > 0 && length <= ink_chip_longest(chip, command) && length % step == 0))
        return TRUE;

    g_autoptr(GString) rest = g_string_new(NULL);
    if (step > 0)
        g_string_append_printf(rest, ", or fewer in whole groups of %u", step);
    for (guint i = 0; i < chip->n_look_alikes; i++)
        if (chip->look_alikes[i].length == length)
            g_string_append_printf(rest, "; this looks like a table for %s",
                                   chip->look_alikes[i].chips);
    return ink_fail(error, INK_ERROR_INPUT, "%02Xh (%s) has %zu bytes; the %s takes %u%s",
                    command->code, command->name, length, chip->name, command->length, rest->str);
}

gboolean ink_waveform_set_register(InkWaveform *waveform, guint command, const guint8 *data,
                                   gsize length, GError **error)
{
    const InkChip *chip = waveform->chip;
    const InkCommand *spec = ink_chip_command(chip, command);

    if (!ink_command_is_register(spec))
        return ink_fail(error, INK_ERROR_INPUT, "%02Xh (%s) is not a waveform register of the %s",
                        command, spec ? spec->name : "unknown", chip->name);
    if (spec->kind == INK_COMMAND_LUT) {
        if (!check_lut_length(chip, spec, length, error))
            return FALSE;
    } else if (length == 0 || length > ink_chip_longest(chip, spec)) {
        return ink_fail(error, INK_ERROR_INPUT, "%02Xh (%s) has %zu bytes; the %s takes %u",
                        command, spec->name, length, chip->name, spec->length);
    }
    ink_registers_set(waveform->registers, command, data, length);
    pad_short_luts(waveform);
    return TRUE;
}

const guint8 *ink_waveform_extra(const InkWaveform *waveform, guint command, guint *length)
{
    const GByteArray *value = ink_registers_get(waveform->registers, command);
    guint end = ink_layout_groups_end(waveform->chip, waveform->layout, command);

    *length = value && value->len > end ? value->len - end : 0;
    return *length > 0 ? value->data + end : NULL;
}

gboolean ink_waveform_takes_extra(const InkWaveform *waveform, guint command)
{
    const InkCommand *spec = ink_chip_command(waveform->chip, command);

    return spec && spec->kind == INK_COMMAND_LUT &&
           ink_layout_groups_end(waveform->chip, waveform->layout, command) <
               ink_chip_longest(waveform->chip, spec);
}

gboolean ink_waveform_set_extra(InkWaveform *waveform, guint command, const guint8 *data,
                                gsize length, GError **error)
{
    if (!ink_waveform_takes_extra(waveform, command) || length == 0)
        return ink_fail(error, INK_ERROR_INPUT, "no such bytes follow groups in the %s's %02Xh",
                        waveform->chip->name, command);

    const GByteArray *old = ink_registers_get(waveform->registers, command);
    guint end = ink_layout_groups_end(waveform->chip, waveform->layout, command);
    g_autofree guint8 *whole = g_malloc0(end + length);
    if (old)
        memcpy(whole, old->data, MIN(old->len, end));
    memcpy(whole + end, data, length);
    return ink_waveform_set_register(waveform, command, whole, end + length, error);
}

void ink_waveform_remove_register(InkWaveform *waveform, guint command)
{
    ink_registers_remove(waveform->registers, command);
}

InkRegisters *ink_waveform_encode(const InkWaveform *waveform)
{
    InkRegisters *registers = ink_registers_copy(waveform->registers);

    for (guint lut = 0; lut < waveform->layout->n_luts; lut++) {
        const InkCommand *command = lut_command(waveform->chip, lut);
        if (waveform->layout->luts[lut].role != INK_ROLE_IDLE &&
            !ink_registers_get(registers, command->code))
            ink_registers_edit(registers, command->code, command->length);
    }
    return registers;
}

gboolean ink_waveform_has_binary_tail(const InkWaveform *waveform)
{
    const InkChip *chip = waveform->chip;

    for (guint i = 0; i < chip->n_binary_tail; i++) {
        const GByteArray *value = ink_registers_get(waveform->registers, chip->binary_tail[i]);
        if (!value || value->len != ink_chip_command(chip, chip->binary_tail[i])->length)
            return FALSE;
    }
    return chip->n_binary_tail > 0;
}

static void append_whole(GByteArray *out, const InkWaveform *waveform, const InkCommand *command)
{
    const GByteArray *value = ink_registers_get(waveform->registers, command->code);
    guint start = out->len;

    g_byte_array_set_size(out, start + command->length);
    memset(out->data + start, 0, command->length);
    if (value)
        memcpy(out->data + start, value->data, MIN(value->len, command->length));
}

GByteArray *ink_waveform_binary(const InkWaveform *waveform)
{
    const InkChip *chip = waveform->chip;
    GByteArray *out = g_byte_array_new();

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            append_whole(out, waveform, &chip->commands[i]);
    if (ink_waveform_has_binary_tail(waveform))
        for (guint i = 0; i < chip->n_binary_tail; i++)
            append_whole(out, waveform, ink_chip_command(chip, chip->binary_tail[i]));
    return out;
}

gboolean ink_waveform_has_bits(const InkWaveform *waveform, InkBits bits)
{
    const GByteArray *value = ink_registers_get(waveform->registers, bits.command);

    return value && bits.offset < value->len;
}

static guint8 get_byte(const InkWaveform *waveform, guint command, guint offset)
{
    const GByteArray *value = ink_registers_get(waveform->registers, command);

    if (value && offset < value->len)
        return value->data[offset];
    if (!value && command == waveform->layout->mode_command)
        return (guint8)waveform->layout->mode_bytes[offset];

    const char *reset = ink_chip_command(waveform->chip, command)->reset;
    return reset ? (guint8)reset[offset] : 0;
}

guint ink_waveform_get_bits(const InkWaveform *waveform, InkBits bits)
{
    guint byte = get_byte(waveform, bits.command, bits.offset);

    return (byte >> bits.shift & ((1U << bits.width) - 1)) + bits.bias;
}

void ink_waveform_set_bits(InkWaveform *waveform, InkBits bits, guint value)
{
    g_return_if_fail(value >= bits.bias && value <= ink_bits_max(bits));

    if (!ink_waveform_has_bits(waveform, bits)) {
        guint length = ink_chip_command(waveform->chip, bits.command)->length;
        g_autofree guint8 *whole = g_malloc(length);
        for (guint offset = 0; offset < length; offset++)
            whole[offset] = get_byte(waveform, bits.command, offset);
        ink_registers_set(waveform->registers, bits.command, whole, length);
    }

    guint8 *byte = ink_registers_edit(waveform->registers, bits.command, 0) + bits.offset;
    guint mask = ((1U << bits.width) - 1) << bits.shift;
    *byte = (guint8)((*byte & ~mask) | (value - bits.bias) << bits.shift);
}

InkBits ink_waveform_locate(const InkWaveform *waveform, InkCell cell)
{
    return ink_layout_locate(waveform->chip, waveform->layout, cell);
}

guint ink_waveform_get_cell(const InkWaveform *waveform, InkCell cell)
{
    InkBits bits = ink_waveform_locate(waveform, cell);

    if (bits.width == 0)
        return cell.field == INK_FIELD_PASSES || cell.field == INK_FIELD_PAIR_PASSES ? 1 : 0;
    return ink_waveform_get_bits(waveform, bits);
}

const char *ink_field_name(InkField field)
{
    static const char *const names[INK_N_FIELDS] = {
        "level", "frames", "spare bit", "pair passes", "all gates on", "passes", "rate code"};

    return names[field];
}

gboolean ink_waveform_set_cell(InkWaveform *waveform, InkCell cell, guint value, GError **error)
{
    const InkChip *chip = waveform->chip;
    const InkLayout *layout = waveform->layout;

    if (cell.lut >= layout->n_luts || cell.group >= layout->luts[cell.lut].n_groups ||
        cell.index >= ink_chip_field_count(chip, cell.lut, cell.field))
        return ink_fail(error, INK_ERROR_INPUT, "the %s has no such %s", chip->name,
                        ink_field_name(cell.field));

    InkBits bits = ink_waveform_locate(waveform, cell);
    if (value < bits.bias || value > ink_bits_max(bits))
        return ink_fail(error, INK_ERROR_INPUT, "%s must be %u to %u on the %s, not %u",
                        ink_field_name(cell.field), bits.bias, ink_bits_max(bits), chip->name,
                        value);
    if (value != ink_waveform_get_bits(waveform, bits))
        ink_waveform_set_bits(waveform, bits, value);
    return TRUE;
}

InkGroup ink_waveform_get_group(const InkWaveform *waveform, guint lut, guint group)
{
    InkGroup out = {0};

    for (InkField field = 0; field < INK_N_FIELDS; field++) {
        guint count = ink_chip_field_count(waveform->chip, lut, field);
        for (guint index = 0; index < (count > 0 ? count : INK_MAX_PHASES); index++)
            out.value[field][index] =
                (guint16)ink_waveform_get_cell(waveform, (InkCell){lut, group, field, index});
    }
    return out;
}

void ink_waveform_set_group(InkWaveform *waveform, guint lut, guint group, const InkGroup *values)
{
    for (InkField field = 0; field < INK_N_FIELDS; field++) {
        for (guint index = 0; index < ink_chip_field_count(waveform->chip, lut, field); index++) {
            InkCell cell = {lut, group, field, index};
            if (!ink_waveform_set_cell(waveform, cell, values->value[field][index], NULL))
                g_return_if_reached();
        }
    }
}

InkRate ink_waveform_rate(const InkWaveform *waveform, guint code)
{
    if (waveform->chip->scan_rate)
        return waveform->chip->scan_rate(waveform, code);

    InkRate rate = waveform->chip->rate(code);
    if (rate.certainty != INK_SURE && waveform->supplied_hz[code] > 0)
        return (InkRate){waveform->supplied_hz[code], INK_SUPPLIED};
    return rate;
}

void ink_waveform_set_supplied_rates(InkWaveform *waveform, const double *hz)
{
    memcpy(waveform->supplied_hz, hz, sizeof waveform->supplied_hz);
}

guint ink_waveform_panel_height(const InkWaveform *waveform)
{
    return waveform->panel_height;
}

void ink_waveform_set_panel_height(InkWaveform *waveform, guint height)
{
    waveform->panel_height = height;
}

void ink_waveform_move_to_panel(InkWaveform *waveform, guint height)
{
    const InkChip *chip = waveform->chip;

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_GEOMETRY)
            ink_registers_remove(waveform->registers, chip->commands[i].code);
    waveform->panel_height = height;
}

guint ink_waveform_rate_code(const InkWaveform *waveform, guint group)
{
    return ink_waveform_get_bits(waveform, ink_chip_rate_bits(waveform->chip, group));
}
