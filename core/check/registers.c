/* Checks of the registers around the LUTs that hold for every chip. */
#include "core/check/checker.h"
#include "core/model/setting.h"

static gboolean rail_is_driven(const InkAnalysis *analysis, const char *id)
{
    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutFigures *lut = &analysis->luts[index];
        for (guint g = 0; g < lut->spec->n_groups; g++) {
            for (guint phase = 0; phase < analysis->chip->n_phases; phase++) {
                guint level = lut->groups[g].group.value[INK_FIELD_LEVEL][phase];
                if (lut->groups[g].phase_frames[phase] > 0 &&
                    g_strcmp0(lut->spec->levels[level].rail, id) == 0)
                    return TRUE;
            }
        }
    }
    return FALSE;
}

static void check_settings(InkChecker *checker)
{
    const InkChip *chip = checker->analysis->chip;
    g_autoptr(GString) assumed = g_string_new(NULL);

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        guint code = ink_waveform_get_bits(checker->waveform, setting->bits);
        if (setting->unit == INK_UNIT_CODE)
            continue;

        gboolean counted =
            setting->unit != INK_UNIT_VOLTS || rail_is_driven(checker->analysis, setting->id);
        if (!ink_waveform_has_bits(checker->waveform, setting->bits)) {
            if (counted) {
                ink_text_append_item(assumed, setting->label);
                g_string_append_printf(assumed, " %s", ink_setting_text(setting, code).text);
            }
        } else if (setting->unit == INK_UNIT_VOLTS && isnan(ink_setting_value(setting, code))) {
            ink_checker_report(checker, INK_CHECK_VOLTAGE,
                               counted ? INK_SEVERITY_WARNING : INK_SEVERITY_NOTE, INK_PLACE_BAND,
                               "%s code %02Xh is not in the datasheet's table%s", setting->label,
                               code,
                               counted ? ", yet phases use it, so the balance is unknown"
                                       : "; it is kept as given, and no figure depends on it");
        }
    }
    if (assumed->len > 0)
        ink_checker_report(checker, INK_CHECK_RESET_VALUE, INK_SEVERITY_NOTE, INK_PLACE_BAND,
                           "not given, so the figures assume the reset value: %s", assumed->str);
}

static void check_vcom(InkChecker *checker)
{
    const InkSetting *vcom = ink_chip_setting(checker->analysis->chip, INK_SETTING_VCOM);

    if (!ink_waveform_has_bits(checker->waveform, vcom->bits))
        ink_checker_report(
            checker, INK_CHECK_NO_VCOM, INK_SEVERITY_NOTE, INK_PLACE_BAND,
            "the band has no VCOM: an upload runs the panel's own if its memory holds one, and "
            "else the reset value, %s; an export has none, so firmware that sets none runs that "
            "reset value",
            ink_setting_text(vcom, ink_waveform_get_bits(checker->waveform, vcom->bits)).text);
}

static void check_lengths(InkChecker *checker)
{
    const InkChip *chip = checker->analysis->chip;

    for (guint i = 0; i < chip->n_commands; i++) {
        const InkCommand *command = &chip->commands[i];
        const GByteArray *value =
            ink_registers_get(ink_waveform_registers(checker->waveform), command->code);
        if (value && ink_command_is_repeated(command, value) &&
            ink_setting_units_in(chip, command->code) & 1U << INK_UNIT_VOLTS)
            ink_checker_report(checker, INK_CHECK_REGISTER_LENGTH, INK_SEVERITY_ERROR,
                               INK_PLACE_BAND,
                               "%02Xh (%s) has a byte too many, and starts with its own command, "
                               "which the %s would take for a voltage",
                               command->code, command->name, chip->name);
        else if (value && value->len > command->length)
            ink_checker_report(
                checker, INK_CHECK_REGISTER_LENGTH,
                command->kind == INK_COMMAND_GEOMETRY ? INK_SEVERITY_NOTE : INK_SEVERITY_WARNING,
                INK_PLACE_BAND, "%02Xh (%s) has %u bytes, but the %s takes %u", command->code,
                command->name, value->len, chip->name, command->length);
    }
}

void ink_check_registers(InkChecker *checker)
{
    const InkLayout *layout = ink_waveform_layout(checker->waveform);

    check_settings(checker);
    check_vcom(checker);
    check_lengths(checker);
    if (!ink_waveform_mode_agrees(checker->waveform))
        ink_checker_report(checker, INK_CHECK_MODE_MISMATCH, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "%02Xh (%s) would make the chip read these LUTs in another mode than %s",
                           layout->mode_command,
                           ink_chip_command(checker->analysis->chip, layout->mode_command)->name,
                           ink_mode_name(layout->mode));
}
