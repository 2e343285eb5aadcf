/* The "luts" of a band, and its "timing" on a chip whose LUTs share one. Groups of all-zero bits at
 * the end of a LUT are left out, and so is a field of all-zero bits that few waveforms use. */
#include "core/base/text.h"
#include "lutformats/project/waveform-json.h"

typedef enum { PART_LEVELS = 1, PART_TIMING = 2 } Part;

static const struct {
    const char *key;
    InkField field;
    Part part;
    gboolean is_list;
    gboolean optional;
} fields[] = {
    {"levels", INK_FIELD_LEVEL, PART_LEVELS, TRUE, FALSE},
    {"frames", INK_FIELD_FRAMES, PART_TIMING, TRUE, FALSE},
    {"pair_passes", INK_FIELD_PAIR_PASSES, PART_TIMING, TRUE, FALSE},
    {"passes", INK_FIELD_PASSES, PART_TIMING, FALSE, FALSE},
    {"rate_code", INK_FIELD_RATE, PART_TIMING, FALSE, FALSE},
    {"gates_on", INK_FIELD_GATES_ON, PART_TIMING, TRUE, TRUE},
    {"spare_bits", INK_FIELD_SPARE, PART_LEVELS, TRUE, TRUE},
};

static const InkCommand *command_of(const InkChip *chip, guint lut)
{
    return ink_chip_command(chip, ink_chip_locate(chip, (InkCell){.lut = lut}).command);
}

static guint count_of(const InkChip *chip, guint lut, guint field, guint parts)
{
    return fields[field].part & parts ? ink_chip_field_count(chip, lut, fields[field].field) : 0;
}

static gboolean is_zero(const InkWaveform *waveform, InkCell cell, guint count)
{
    for (cell.index = 0; cell.index < count; cell.index++)
        if (ink_waveform_get_cell(waveform, cell) !=
            ink_chip_locate(ink_waveform_chip(waveform), cell).bias)
            return FALSE;
    return TRUE;
}

static json_object *cell_to_json(const InkWaveform *waveform, InkCell cell)
{
    guint value = ink_waveform_get_cell(waveform, cell);

    if (cell.field == INK_FIELD_LEVEL)
        return json_object_new_string(
            ink_waveform_layout(waveform)->luts[cell.lut].levels[value].name);
    return json_object_new_int((int)value);
}

static json_object *group_to_json(const InkWaveform *waveform, guint lut, guint group, guint parts,
                                  gboolean *blank)
{
    json_object *object = ink_json_one_line(json_object_new_object());

    *blank = TRUE;
    for (guint i = 0; i < G_N_ELEMENTS(fields); i++) {
        guint count = count_of(ink_waveform_chip(waveform), lut, i, parts);
        InkCell cell = {lut, group, fields[i].field, 0};
        gboolean zero = is_zero(waveform, cell, count);
        *blank &= zero;
        if (count == 0 || (zero && fields[i].optional))
            continue;
        if (!fields[i].is_list) {
            json_object_object_add(object, fields[i].key, cell_to_json(waveform, cell));
            continue;
        }
        json_object *list = ink_json_add_array(object, fields[i].key);
        for (; cell.index < count; cell.index++)
            json_object_array_add(list, cell_to_json(waveform, cell));
    }
    return object;
}

static void add_groups(json_object *parent, const char *key, const InkWaveform *waveform, guint lut,
                       guint parts)
{
    json_object *list = ink_json_add_array(parent, key);
    guint n_groups = ink_waveform_layout(waveform)->luts[lut].n_groups;
    guint n_kept = 0;

    for (guint group = 0; group < n_groups; group++) {
        gboolean blank = FALSE;
        json_object_array_add(list, group_to_json(waveform, lut, group, parts, &blank));
        if (!blank)
            n_kept = group + 1;
    }
    if (n_kept < n_groups)
        json_object_array_del_idx(list, n_kept, n_groups - n_kept);
}

/* Left out where they are the zeros that a whole register starts with. */
static void add_extra_bytes(const InkWaveform *waveform, json_object *band)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(json_object) extras = ink_json_one_line(json_object_new_object());

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        guint length = 0;
        const guint8 *extra = command->kind == INK_COMMAND_LUT
                                  ? ink_waveform_extra(waveform, command->code, &length)
                                  : NULL;
        gboolean matters =
            extra && ink_registers_get(ink_waveform_registers(waveform), command->code)->len >
                         command->length;
        for (guint i = 0; extra && i < length; i++)
            matters |= extra[i] != 0;
        if (!matters)
            continue;

        g_autofree char *key = g_strdup_printf("%02X", command->code);
        json_object_object_add(extras, key, ink_json_new_hex(extra, length));
    }
    if (json_object_object_length(extras) > 0)
        json_object_object_add(band, "extra_bytes", g_steal_pointer(&extras));
}

void ink_groups_to_json(const InkWaveform *waveform, json_object *band)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    const InkRegisters *registers = ink_waveform_registers(waveform);
    g_autoptr(json_object) lengths = ink_json_one_line(json_object_new_object());

    if (chip->shared_timing && ink_registers_get(registers, command_of(chip, 0)->code))
        add_groups(band, "timing", waveform, 0, PART_TIMING);

    json_object *luts = ink_json_add_object(band, "luts");
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        const GByteArray *value = ink_registers_get(registers, command_of(chip, lut)->code);
        if (!value)
            continue;
        add_groups(luts, layout->luts[lut].name, waveform, lut,
                   chip->shared_timing ? PART_LEVELS : PART_LEVELS | PART_TIMING);
        if (value->len < command_of(chip, lut)->length)
            ink_json_add_integer(lengths, layout->luts[lut].name, value->len);
    }
    if (json_object_object_length(lengths) > 0)
        json_object_object_add(band, "lut_bytes", g_steal_pointer(&lengths));
    add_extra_bytes(waveform, band);
}

static void cell_from_json(InkWaveform *waveform, InkCell cell, InkJson node)
{
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[cell.lut];
    InkBits bits = ink_chip_locate(ink_waveform_chip(waveform), cell);
    const char *names[INK_MAX_LEVELS + 1] = {NULL};

    for (guint level = 0; level < spec->n_levels; level++)
        names[level] = spec->levels[level].name;

    guint value = cell.field == INK_FIELD_LEVEL
                      ? ink_json_choice(node, names)
                      : (guint)ink_json_integer(node, bits.bias, ink_bits_max(bits));
    ink_waveform_set_cell(waveform, cell, value, NULL);
}

static void group_from_json(InkWaveform *waveform, guint lut, guint group, guint parts,
                            InkJson node)
{
    const char *keys[G_N_ELEMENTS(fields) + 1] = {NULL};
    guint n_keys = 0;

    for (guint i = 0; i < G_N_ELEMENTS(fields); i++)
        if (count_of(ink_waveform_chip(waveform), lut, i, parts) > 0)
            keys[n_keys++] = fields[i].key;
    ink_json_allow_only(node, keys);

    for (guint i = 0; i < G_N_ELEMENTS(fields); i++) {
        guint count = count_of(ink_waveform_chip(waveform), lut, i, parts);
        InkCell cell = {lut, group, fields[i].field, 0};
        InkJson value = ink_json_member(node, fields[i].key);
        if (count == 0 || (!value.value && fields[i].optional))
            continue;
        if (!fields[i].is_list)
            cell_from_json(waveform, cell, value);
        for (; fields[i].is_list && cell.index < ink_json_length(value, count, count); cell.index++)
            cell_from_json(waveform, cell, ink_json_item(value, cell.index));
    }
}

/* `length` gives the register's size if it is cut short. */
static void groups_from_json(InkWaveform *waveform, guint lut, guint parts, InkJson list,
                             InkJson length)
{
    const InkCommand *command = command_of(ink_waveform_chip(waveform), lut);
    g_autoptr(GError) error = NULL;

    if (!list.value)
        return;
    if (!ink_registers_get(ink_waveform_registers(waveform), command->code)) {
        gsize size = (gsize)ink_json_integer_or(length, 1, command->length, command->length);
        g_autofree guint8 *zeros = g_malloc0(size);
        ink_waveform_set_register(waveform, command->code, zeros, size, &error);
        ink_json_take_error(length, &error);
    }

    guint n_groups = ink_waveform_layout(waveform)->luts[lut].n_groups;
    for (guint group = 0; group < ink_json_length(list, 0, n_groups); group++)
        group_from_json(waveform, lut, group, parts, ink_json_item(list, group));
}

static void extra_bytes_from_json(InkWaveform *waveform, InkJson extras)
{
    g_auto(GStrv) keys = ink_json_keys(extras);

    for (char **key = keys; *key && ink_json_ok(extras); key++) {
        InkJson node = ink_json_member(extras, *key);
        g_autoptr(GByteArray) code = ink_text_parse_hex(*key);
        g_autoptr(GByteArray) value = ink_json_hex(node);
        g_autoptr(GError) error = NULL;
        if (!code || code->len != 1)
            ink_json_fail(node, "a register's key must be its command in two hex digits");
        else
            ink_waveform_set_extra(waveform, code->data[0], value->data, value->len, &error);
        ink_json_take_error(node, &error);
    }
}

void ink_groups_from_json(InkWaveform *waveform, InkJson band)
{
    gboolean shared = ink_waveform_chip(waveform)->shared_timing;
    const InkLayout *layout = ink_waveform_layout(waveform);
    InkJson timing = ink_json_member(band, "timing");
    InkJson luts = ink_json_member(band, "luts");
    InkJson lengths = ink_json_member(band, "lut_bytes");
    const char *names[INK_MAX_LUTS + 1] = {NULL};

    for (guint lut = 0; lut < layout->n_luts; lut++)
        names[lut] = layout->luts[lut].name;
    ink_json_allow_only(luts, names);
    ink_json_allow_only(lengths, names);
    if (shared)
        groups_from_json(waveform, 0, PART_TIMING, timing, ink_json_member(lengths, names[0]));
    else if (timing.value)
        ink_json_fail(timing, "on this chip each LUT has its own timing");
    for (guint lut = 0; lut < layout->n_luts; lut++)
        groups_from_json(waveform, lut, shared ? PART_LEVELS : PART_LEVELS | PART_TIMING,
                         ink_json_member(luts, names[lut]), ink_json_member(lengths, names[lut]));
    extra_bytes_from_json(waveform, ink_json_member(band, "extra_bytes"));
}
