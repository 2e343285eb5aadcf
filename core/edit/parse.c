#include "core/edit/parse.h"

#include "core/base/error.h"
#include "core/model/setting.h"

/* Each operand is a word of the usage, which also says how it is read. */
static const struct {
    const char *name;
    const char *operands;
    InkEditKind kind;
    InkField field;
} forms[] = {
    {"frames", "LUT GROUP PHASE VALUE", INK_EDIT_CELL, INK_FIELD_FRAMES},
    {"level", "LUT GROUP PHASE VALUE", INK_EDIT_CELL, INK_FIELD_LEVEL},
    {"passes", "LUT GROUP VALUE", INK_EDIT_CELL, INK_FIELD_PASSES},
    {"pair-passes", "LUT GROUP PAIR VALUE", INK_EDIT_CELL, INK_FIELD_PAIR_PASSES},
    {"gates-on", "GROUP PAIR VALUE", INK_EDIT_CELL, INK_FIELD_GATES_ON},
    {"rate-code", "GROUP VALUE", INK_EDIT_CELL, INK_FIELD_RATE},
    {"insert", "LUT GROUP", INK_EDIT_INSERT_GROUP, 0},
    {"delete", "LUT GROUP", INK_EDIT_DELETE_GROUP, 0},
    {"duplicate", "LUT GROUP", INK_EDIT_DUPLICATE_GROUP, 0},
    {"move", "LUT GROUP TO-GROUP", INK_EDIT_MOVE_GROUP, 0},
    {"copy-lut", "LUT TO-LUT", INK_EDIT_COPY_LUT, 0},
    {"swap-luts", "LUT TO-LUT", INK_EDIT_SWAP_LUTS, 0},
    {"invert", "LUT", INK_EDIT_INVERT_LUT, 0},
    {"set", "NAME=VALUE", INK_EDIT_SETTING, 0},
    {"register", "COMMAND=HEX", INK_EDIT_REGISTER, 0},
    {"mode", "MODE", INK_EDIT_MODE, 0},
};

char *ink_edit_syntax(void)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(forms); i++)
        g_string_append_printf(text, "  %s %s\n", forms[i].name, forms[i].operands);
    return g_string_free(text, FALSE);
}

InkText ink_cell_text(const InkWaveform *waveform, InkCell cell)
{
    guint value = ink_waveform_get_cell(waveform, cell);
    InkText text;

    if (cell.field == INK_FIELD_LEVEL)
        g_strlcpy(text.text, ink_waveform_layout(waveform)->luts[cell.lut].levels[value].name,
                  sizeof text.text);
    else
        g_snprintf(text.text, sizeof text.text, "%u", value);
    return text;
}

static gboolean parse_between(const char *text, const char *what, guint min, guint max,
                              guint *value, GError **error)
{
    guint64 number = 0;

    if (!g_ascii_string_to_unsigned(text, 10, min, max, &number, NULL))
        return ink_fail(error, INK_ERROR_INPUT, "%s must be %u to %u, not \"%s\"", what, min, max,
                        text);
    *value = (guint)number;
    return TRUE;
}

gboolean ink_cell_parse(const InkWaveform *waveform, InkCell cell, const char *text, guint *value,
                        GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[cell.lut];
    InkBits bits = ink_chip_locate(chip, cell);
    g_autoptr(GString) known = g_string_new(NULL);

    if (bits.width == 0)
        return ink_fail(error, INK_ERROR_INPUT, "the %s's groups have no %s", chip->name,
                        ink_field_name(cell.field));
    if (cell.field != INK_FIELD_LEVEL)
        return parse_between(text, ink_field_name(cell.field), bits.bias, ink_bits_max(bits), value,
                             error);
    for (*value = 0; *value < spec->n_levels; (*value)++) {
        if (g_ascii_strcasecmp(spec->levels[*value].name, text) == 0)
            return TRUE;
        ink_text_append_item(known, spec->levels[*value].name);
    }
    return ink_fail(error, INK_ERROR_INPUT, "%s has no level \"%s\"; it has %s", spec->name, text,
                    known->str);
}

gboolean ink_lut_parse(const InkWaveform *waveform, const char *name, guint *lut, GError **error)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; i < layout->n_luts; i++) {
        if (layout->luts[i].role == INK_ROLE_IDLE)
            continue;
        if (g_ascii_strcasecmp(layout->luts[i].name, name) == 0) {
            *lut = i;
            return TRUE;
        }
        ink_text_append_item(known, layout->luts[i].name);
    }
    return ink_fail(error, INK_ERROR_INPUT, "there is no LUT \"%s\" in %s mode; there are %s", name,
                    ink_mode_name(layout->mode), known->str);
}

static gboolean parse_position(const char *text, const char *what, guint count, guint *index,
                               GError **error)
{
    if (!parse_between(text, what, 1, count, index, error))
        return FALSE;
    (*index)--;
    return TRUE;
}

static gboolean parse_setting(const InkWaveform *waveform, const char *word, InkEdit *edit,
                              GError **error)
{
    g_auto(GStrv) parts = g_strsplit(word, "=", 2);
    g_autoptr(InkWaveform) trial = ink_waveform_copy(waveform);
    const char *text = parts[0] && parts[1] ? parts[1] : "";
    double value = 0;
    guint64 code = 0;

    if (g_str_has_prefix(text, "0x") &&
        g_ascii_string_to_unsigned(text + 2, 16, 0, G_MAXUINT8, &code, NULL) &&
        ink_chip_setting(ink_waveform_chip(waveform), parts[0])) {
        edit->value = (guint)code;
    } else if (!ink_text_parse_number(text, &value)) {
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" is not a setting such as vcom=-1.5, or a code such as eopt=0x22",
                        word);
    } else if (ink_waveform_set_setting(trial, parts[0], value, error)) {
        edit->value = ink_waveform_setting_code(trial, parts[0]);
    } else {
        return FALSE;
    }
    edit->text = ink_chip_setting(ink_waveform_chip(waveform), parts[0])->id;
    return TRUE;
}

static gboolean parse_register(const char *word, InkEdit *edit, GError **error)
{
    if (!g_ascii_isxdigit(word[0]) || !g_ascii_isxdigit(word[1]) || word[2] != '=')
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" is not a register such as 50=97, or 50= to remove it", word);
    edit->value = (guint)g_ascii_strtoull(word, NULL, 16);
    edit->text = word + 3;
    return TRUE;
}

static gboolean parse_operand(const InkWaveform *waveform, const char *operand, const char *word,
                              InkEdit *edit, GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    guint n_groups = ink_waveform_layout(waveform)->luts[edit->cell.lut].n_run_groups;
    InkMode mode = INK_MODE_BW;

    if (g_str_equal(operand, "LUT"))
        return ink_lut_parse(waveform, word, &edit->cell.lut, error);
    if (g_str_equal(operand, "TO-LUT"))
        return ink_lut_parse(waveform, word, &edit->value, error);
    if (g_str_equal(operand, "GROUP"))
        return parse_position(word, "the group", n_groups, &edit->cell.group, error);
    if (g_str_equal(operand, "TO-GROUP"))
        return parse_position(word, "the group", n_groups, &edit->value, error);
    if (g_str_equal(operand, "PHASE"))
        return parse_position(word, "the phase", chip->n_phases, &edit->cell.index, error);
    if (g_str_equal(operand, "PAIR"))
        return parse_position(word, "the pair", chip->n_phases / 2, &edit->cell.index, error);
    if (g_str_equal(operand, "VALUE"))
        return ink_cell_parse(waveform, edit->cell, word, &edit->value, error);
    if (edit->kind == INK_EDIT_SETTING)
        return parse_setting(waveform, word, edit, error);
    if (edit->kind == INK_EDIT_REGISTER)
        return parse_register(word, edit, error);

    gboolean known = ink_chip_parse_mode(chip, word, &mode, error);
    edit->value = mode;
    return known;
}

gboolean ink_edit_parse(const InkWaveform *waveform, char *const *words, InkEdit *edit,
                        GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(forms); i++) {
        ink_text_append_item(known, forms[i].name);
        if (!g_str_equal(forms[i].name, words[0]))
            continue;

        g_auto(GStrv) operands = g_strsplit(forms[i].operands, " ", -1);
        *edit = (InkEdit){.kind = forms[i].kind, .cell = {.field = forms[i].field}};
        if (g_strv_length(operands) + 1 != g_strv_length((char **)words))
            return ink_fail(error, INK_ERROR_INPUT, "the form is `%s %s`", forms[i].name,
                            forms[i].operands);
        for (guint n = 0; operands[n]; n++)
            if (!parse_operand(waveform, operands[n], words[n + 1], edit, error))
                return FALSE;
        return TRUE;
    }
    return ink_fail(error, INK_ERROR_INPUT, "unknown edit \"%s\"; the edits are %s", words[0],
                    known->str);
}
