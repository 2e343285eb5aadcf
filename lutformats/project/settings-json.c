/* The "registers" of a band. A register is its bytes in hex, or a list in which each byte that is
 * exactly a voltage or a rate stands as that: ["03", "10", {"vsh_volts": 15.0}]. */
#include <math.h>

#include "core/model/setting.h"
#include "lutformats/project/waveform-json.h"

/* The setting with a unit that starts at bit 0 of this byte, or NULL. */
static const InkSetting *setting_at(const InkChip *chip, guint command, guint offset)
{
    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        if (setting->unit != INK_UNIT_CODE && setting->bits.command == command &&
            setting->bits.offset == offset && setting->bits.shift == 0)
            return setting;
    }
    return NULL;
}

static char *key_of(const InkSetting *setting)
{
    return g_strconcat(setting->id, "_", ink_unit_key(setting->unit), NULL);
}

/* NULL unless the value would be read back as this very byte. */
static json_object *byte_as_value(const InkSetting *setting, guint8 byte)
{
    guint code = 0;

    if (!setting || byte > ink_bits_max(setting->bits))
        return NULL;

    double value = round(ink_setting_value(setting, byte) * 1000) / 1000;
    if (isnan(value) || !ink_setting_code(setting, value, &code, NULL) || code != byte)
        return NULL;

    g_autofree char *key = key_of(setting);
    json_object *object = json_object_new_object();
    ink_json_add_number(object, key, value);
    return object;
}

static json_object *register_to_json(const InkChip *chip, guint command, const GByteArray *value)
{
    g_autoptr(json_object) list = ink_json_one_line(json_object_new_array());
    gboolean any_named = FALSE;

    for (guint offset = 0; offset < value->len; offset++) {
        json_object *named = byte_as_value(setting_at(chip, command, offset), value->data[offset]);
        any_named |= named != NULL;
        json_object_array_add(list, named ? named : ink_json_new_hex(value->data + offset, 1));
    }
    return any_named ? g_steal_pointer(&list) : ink_json_new_hex(value->data, value->len);
}

void ink_settings_to_json(const InkWaveform *waveform, json_object *band)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    json_object *registers = ink_json_add_object(band, "registers");

    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = ink_registers_get(ink_waveform_registers(waveform), command);
        char key[3];
        g_snprintf(key, sizeof key, "%02X", command);
        if (value && ink_chip_command(chip, command)->kind != INK_COMMAND_LUT)
            json_object_object_add(registers, key, register_to_json(chip, command, value));
    }
}

static guint8 byte_from_json(const InkSetting *setting, InkJson node)
{
    if (!setting || !json_object_is_type(node.value, json_type_object)) {
        g_autoptr(GByteArray) byte = ink_json_hex(node);
        if (byte->len == 1)
            return byte->data[0];
        ink_json_fail(node, "this must be one byte in hex");
        return 0;
    }

    g_autofree char *key = key_of(setting);
    g_autoptr(GError) error = NULL;
    InkJson value = ink_json_member(node, key);
    guint code = 0;
    ink_json_allow_only(node, (const char *const[]){key, NULL});
    ink_setting_code(setting, ink_json_number(value, -1000, 1000), &code, &error);
    ink_json_take_error(value, &error);
    return (guint8)code;
}

static GByteArray *register_from_json(const InkChip *chip, guint command, InkJson node)
{
    if (!json_object_is_type(node.value, json_type_array))
        return ink_json_hex(node);

    GByteArray *bytes = g_byte_array_new();
    for (guint offset = 0; offset < ink_json_length(node, 1, INK_MAX_SETTING_BYTES); offset++) {
        guint8 byte =
            byte_from_json(setting_at(chip, command, offset), ink_json_item(node, offset));
        g_byte_array_append(bytes, &byte, 1);
    }
    return bytes;
}

void ink_settings_from_json(InkWaveform *waveform, InkJson band)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    InkJson registers = ink_json_member(band, "registers");
    g_auto(GStrv) keys = ink_json_keys(registers);

    for (char **key = keys; *key && ink_json_ok(band); key++) {
        InkJson node = ink_json_member(registers, *key);
        g_autoptr(GByteArray) code = ink_text_parse_hex(*key);
        g_autoptr(GError) error = NULL;
        if (!code || code->len != 1) {
            ink_json_fail(node, "a register's key must be its command in two hex digits");
            return;
        }

        const InkCommand *command = ink_chip_command(chip, code->data[0]);
        g_autoptr(GByteArray) value = register_from_json(chip, code->data[0], node);
        if (command && command->kind == INK_COMMAND_LUT)
            ink_json_fail(node, "a LUT belongs under \"luts\"");
        else if (ink_registers_get(ink_waveform_registers(waveform), code->data[0]))
            ink_json_fail(node, "this register is given twice");
        else
            ink_waveform_set_register(waveform, code->data[0], value->data, value->len, &error);
        ink_json_take_error(node, &error);
    }
}
