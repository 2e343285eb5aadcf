#include "core/model/setting.h"

#include <math.h>

#include "core/base/error.h"

/* Under half of any chip's finest step, and over the rounding of a value written to a file. */
#define SAME_VALUE 0.006

double ink_setting_value(const InkSetting *setting, guint code)
{
    return setting->value ? setting->value(code) : code;
}

double ink_setting_formula_value(const InkSetting *setting, guint code)
{
    double first = NAN;
    double slope = NAN;
    guint origin = 0;

    for (guint other = 0; other <= ink_bits_max(setting->bits); other++) {
        double value = ink_setting_value(setting, other);
        if (isnan(value))
            continue;
        if (isnan(first)) {
            first = value;
            origin = other;
        } else if (isnan(slope)) {
            slope = (value - first) / (other - origin);
        } else if (fabs(first + slope * (other - origin) - value) > SAME_VALUE) {
            return NAN;
        }
    }
    return first + slope * ((double)code - origin);
}

static InkText value_text(const InkSetting *setting, double value)
{
    static const char *const units[] = {[INK_UNIT_CODE] = "",
                                        [INK_UNIT_VOLTS] = " V",
                                        [INK_UNIT_HZ] = " Hz",
                                        [INK_UNIT_US] = " us",
                                        [INK_UNIT_LINES] = " lines"};
    InkText out = ink_text_number(value, 2);

    g_strlcat(out.text, units[setting->unit], sizeof out.text);
    return out;
}

gboolean ink_setting_code(const InkSetting *setting, double value, guint *code, GError **error)
{
    guint last = ink_bits_max(setting->bits);
    double below = -INFINITY;
    double above = INFINITY;

    for (guint i = 0; i <= last; i++) {
        guint candidate = setting->prefer_high_code ? last - i : i;
        double offered = ink_setting_value(setting, candidate);
        if (fabs(offered - value) < SAME_VALUE) {
            *code = candidate;
            return TRUE;
        }
        if (offered < value)
            below = MAX(below, offered);
        else if (offered > value)
            above = MIN(above, offered);
    }
    if (isfinite(below) && isfinite(above))
        return ink_fail(error, INK_ERROR_INPUT, "%s cannot be %s; the nearest are %s and %s",
                        setting->label, value_text(setting, value).text,
                        value_text(setting, below).text, value_text(setting, above).text);
    return ink_fail(error, INK_ERROR_INPUT, "%s cannot be %s; the limit is %s", setting->label,
                    value_text(setting, value).text,
                    value_text(setting, isfinite(below) ? below : above).text);
}

static int by_magnitude(gconstpointer a, gconstpointer b, gpointer setting)
{
    double first = fabs(ink_setting_value(setting, *(const guint *)a));
    double second = fabs(ink_setting_value(setting, *(const guint *)b));

    return (first > second) - (first < second);
}

GArray *ink_setting_choices(const InkSetting *setting)
{
    GArray *codes = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint code = 0; code <= ink_bits_max(setting->bits); code++) {
        double value = ink_setting_value(setting, code);
        guint usual = 0;
        if (!isnan(value) && ink_setting_code(setting, value, &usual, NULL) && usual == code)
            g_array_append_val(codes, code);
    }
    g_array_sort_with_data(codes, by_magnitude, (gpointer)setting);
    return codes;
}

InkText ink_setting_text(const InkSetting *setting, guint code)
{
    double value = ink_setting_value(setting, code);
    InkText out;

    if (isnan(value))
        g_snprintf(out.text, sizeof out.text, "%02Xh (off table)", code);
    else if (setting->unit == INK_UNIT_CODE && setting->bits.width > 3)
        g_snprintf(out.text, sizeof out.text, "%02Xh", code);
    else
        out = value_text(setting, value);
    return out;
}

guint ink_waveform_setting_code(const InkWaveform *waveform, const char *id)
{
    return ink_waveform_get_bits(waveform, ink_chip_setting(ink_waveform_chip(waveform), id)->bits);
}

double ink_waveform_setting_value(const InkWaveform *waveform, const char *id)
{
    const InkSetting *setting = ink_chip_setting(ink_waveform_chip(waveform), id);

    return ink_setting_value(setting, ink_waveform_get_bits(waveform, setting->bits));
}

gboolean ink_waveform_set_setting(InkWaveform *waveform, const char *id, double value,
                                  GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkSetting *setting = ink_chip_setting(chip, id);
    guint code = 0;

    if (!setting) {
        g_autoptr(GString) known = g_string_new(NULL);
        for (guint i = 0; i < chip->n_settings; i++)
            ink_text_append_item(known, chip->settings[i].id);
        return ink_fail(error, INK_ERROR_INPUT, "the %s has no setting \"%s\"; it has %s",
                        chip->name, id, known->str);
    }
    if (!ink_setting_code(setting, value, &code, error))
        return FALSE;
    ink_waveform_set_bits(waveform, setting->bits, code);
    return TRUE;
}

double ink_waveform_level_volts(const InkWaveform *waveform, const InkLevel *level)
{
    if (level->kind == INK_LEVEL_EXTERNAL || level->kind == INK_LEVEL_FORBIDDEN)
        return NAN;
    return level->rail ? ink_waveform_setting_value(waveform, level->rail)
                       : level->fixed_mv / 1000.0;
}

static guint mode_code(const InkLayout *layout, InkBits bits)
{
    return (guint8)layout->mode_bytes[bits.offset] >> bits.shift & ink_bits_max(bits);
}

gboolean ink_waveform_mode_agrees(const InkWaveform *waveform)
{
    const InkLayout *layout = ink_waveform_layout(waveform);

    if (!layout->mode_setting)
        return TRUE;

    InkBits bits = ink_chip_setting(ink_waveform_chip(waveform), layout->mode_setting)->bits;
    return ink_waveform_get_bits(waveform, bits) == mode_code(layout, bits);
}

void ink_waveform_switch_mode(InkWaveform *waveform, InkMode mode)
{
    guint border = ink_waveform_chip(waveform)->border_command;
    gboolean suited = border && ink_registers_holds(ink_waveform_registers(waveform), border,
                                                    &ink_waveform_layout(waveform)->border, 1);

    ink_waveform_set_mode(waveform, mode);
    if (suited)
        ink_waveform_set_register(waveform, border, &ink_waveform_layout(waveform)->border, 1,
                                  NULL);
    if (ink_waveform_mode_agrees(waveform))
        return;

    const InkLayout *layout = ink_waveform_layout(waveform);
    InkBits bits = ink_chip_setting(ink_waveform_chip(waveform), layout->mode_setting)->bits;
    ink_waveform_set_bits(waveform, bits, mode_code(layout, bits));
}

char *ink_waveform_settings_text(const InkWaveform *waveform)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    GString *line = g_string_new(NULL);
    gboolean any_absent = FALSE;

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        gboolean given = ink_waveform_has_bits(waveform, setting->bits);
        InkText value = ink_setting_text(setting, ink_waveform_get_bits(waveform, setting->bits));
        if (setting->unit == INK_UNIT_CODE)
            continue;
        ink_text_append_item(line, setting->label);
        if (!given && g_str_equal(setting->id, INK_SETTING_VCOM)) {
            g_string_append(line, " not given");
        } else {
            g_string_append_printf(line, " %s%s", value.text, given ? "" : "*");
            any_absent |= !given;
        }
    }
    g_string_append(line, any_absent ? " (* not given: the reset value)" : "");
    return g_string_free(line, FALSE);
}

guint ink_setting_units_in(const InkChip *chip, guint command)
{
    guint units = 0;

    for (guint i = 0; i < chip->n_settings; i++)
        if (chip->settings[i].bits.command == command)
            units |= 1U << chip->settings[i].unit;
    return units;
}
