#include "core/model/chip.h"

#include "core/base/error.h"
#include "core/base/text.h"

const char *ink_mode_name(InkMode mode)
{
    static const char *const names[INK_N_MODES] = {"bw", "bwr", "gray4", "diff"};

    return names[mode];
}

InkColor ink_color_plain(InkColor color)
{
    switch (color) {
    case INK_COLOR_WHITE_TWIN:
        return INK_COLOR_WHITE;
    case INK_COLOR_BLACK_TWIN:
        return INK_COLOR_BLACK;
    case INK_COLOR_RED_TWIN:
        return INK_COLOR_RED;
    default:
        return color;
    }
}

const char *ink_color_name(InkColor color)
{
    static const char *const names[INK_N_COLORS] = {"white", "black", "light grey", "dark grey",
                                                    "red",   "red 1", "red 2",      "red 3"};

    return names[ink_color_plain(color)];
}

const char *ink_certainty_name(InkCertainty certainty)
{
    static const char *const names[] = {"known", "supplied", "inferred", "unknown"};

    return names[certainty];
}

const InkLayout *ink_chip_layout(const InkChip *chip, InkMode mode)
{
    for (guint i = 0; i < chip->n_layouts; i++)
        if (chip->layouts[i].mode == mode)
            return &chip->layouts[i];
    return NULL;
}

const InkCommand *ink_chip_command(const InkChip *chip, guint code)
{
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].code == code)
            return &chip->commands[i];
    return NULL;
}

const InkSetting *ink_chip_setting(const InkChip *chip, const char *id)
{
    for (guint i = 0; i < chip->n_settings; i++)
        if (g_str_equal(chip->settings[i].id, id))
            return &chip->settings[i];
    return NULL;
}

gboolean ink_chip_parse_mode(const InkChip *chip, const char *name, InkMode *mode, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; i < chip->n_layouts; i++) {
        const char *candidate = ink_mode_name(chip->layouts[i].mode);
        if (g_ascii_strcasecmp(candidate, name) == 0) {
            *mode = chip->layouts[i].mode;
            return TRUE;
        }
        ink_text_append_item(known, candidate);
    }
    return ink_fail(error, INK_ERROR_INPUT, "the %s has no mode \"%s\"; it has %s", chip->name,
                    name, known->str);
}

gboolean ink_chip_allows(const InkChip *chip, guint code)
{
    const InkCommand *command = ink_chip_command(chip, code);

    return command && command->kind != INK_COMMAND_BURN;
}

gboolean ink_command_is_register(const InkCommand *command)
{
    return command && command->kind != INK_COMMAND_ACTION && command->kind != INK_COMMAND_BURN;
}

static const InkLutMap *map_of(const InkChip *chip, const InkLayout *layout, guint lut)
{
    const InkLutMap *own = lut < layout->n_luts ? chip->maps[layout->luts[lut].role] : NULL;

    if (layout->map)
        return layout->map;
    return own ? own : chip->maps[INK_ROLE_PIXEL];
}

InkBits ink_layout_locate(const InkChip *chip, const InkLayout *layout, InkCell cell)
{
    const InkLutMap *map = map_of(chip, layout, cell.lut);
    const InkFieldMap *field = &map->fields[cell.field];
    guint bit = field->first + cell.lut * field->per_lut + cell.group * field->per_group +
                cell.index * field->per_index + cell.index / 2 * field->per_pair;

    if (field->width == 0)
        return (InkBits){0};
    return (InkBits){map->command + (map->register_each ? cell.lut : 0), bit / 8,
                     8 - field->width - bit % 8, field->width, field->bias};
}

InkBits ink_chip_locate(const InkChip *chip, InkCell cell)
{
    return ink_layout_locate(chip, chip->layouts, cell);
}

gboolean ink_chip_has_one_table(const InkChip *chip)
{
    return !chip->maps[INK_ROLE_PIXEL]->register_each;
}

guint ink_chip_longest(const InkChip *chip, const InkCommand *command)
{
    guint longest = command->length;

    if (command->kind != INK_COMMAND_LUT && longest <= INK_MAX_SETTING_BYTES)
        return INK_MAX_SETTING_BYTES;
    for (guint i = 0; chip->keeps_run_on && i < chip->n_commands; i++)
        longest = MAX(longest, chip->commands[i].length);
    return longest;
}

guint ink_layout_groups_end(const InkChip *chip, const InkLayout *layout, guint command)
{
    const InkLutMap *map = map_of(chip, layout, 0);

    return command == map->command && map->groups_end > 0 ? map->groups_end
                                                          : ink_chip_command(chip, command)->length;
}

gboolean ink_chip_takes_supplied_rate(const InkChip *chip, guint code)
{
    return chip->rate && chip->rate(code).certainty != INK_SURE;
}

const char *ink_unit_key(InkSettingUnit unit)
{
    static const char *const keys[] = {"code", "volts", "hz", "us", "lines"};

    return keys[unit];
}

guint ink_chip_field_count(const InkChip *chip, guint lut, InkField field)
{
    if (ink_chip_locate(chip, (InkCell){.lut = lut, .field = field}).width == 0)
        return 0;
    switch (field) {
    case INK_FIELD_PASSES:
    case INK_FIELD_RATE:
        return 1;
    case INK_FIELD_PAIR_PASSES:
    case INK_FIELD_GATES_ON:
        return chip->n_phases / 2;
    default:
        return chip->n_phases;
    }
}

GArray *ink_chip_byte_rows(const InkChip *chip, const InkLayout *layout)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(InkByteRow));

    if (chip->list_rows) {
        chip->list_rows(chip, rows);
        return rows;
    }
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        const InkLutMap *map = map_of(chip, layout, lut);
        const InkFieldMap *passes = &map->fields[INK_FIELD_PASSES];
        guint command = ink_layout_locate(chip, layout, (InkCell){.lut = lut}).command;
        guint end = ink_layout_groups_end(chip, layout, command);
        InkByteRow row = {command, lut * passes->per_lut / 8, passes->per_group / 8, (int)lut, 0,
                          NULL};
        for (; row.group < (int)layout->luts[lut].n_groups; row.group++, row.offset += row.length)
            g_array_append_val(rows, row);
        row = (InkByteRow){command, row.offset, ink_chip_command(chip, command)->length - end,
                           -1,      -1,         "settings, after the groups"};
        if (row.offset == end && row.length > 0)
            g_array_append_val(rows, row);
    }
    return rows;
}

int ink_lut_level(const InkLutSpec *spec, InkLevelKind kind)
{
    for (guint code = 0; code < spec->n_levels; code++)
        if (spec->levels[code].kind == kind)
            return (int)code;
    return -1;
}

InkBits ink_chip_rate_bits(const InkChip *chip, guint group)
{
    const InkSetting *setting =
        ink_chip_setting(chip, chip->rate_setting ? chip->rate_setting : INK_SETTING_RATE);

    return setting ? setting->bits
                   : ink_chip_locate(chip, (InkCell){.group = group, .field = INK_FIELD_RATE});
}

guint ink_bits_max(InkBits bits)
{
    return (1U << bits.width) - 1 + bits.bias;
}
