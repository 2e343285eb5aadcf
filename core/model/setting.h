/* Rails, VCOM, frame rate and other named register fields, in real units both ways. */
#pragma once

#include "core/base/text.h"
#include "core/model/waveform.h"

/* Volts or hertz; NAN for a code off the datasheet's table. A plain code is its own value. */
double ink_setting_value(const InkSetting *setting, guint code);

/* For a code off the table, where the whole table is one straight line: the value on that line.
 * Otherwise NAN. The chip is not promised to make it. */
double ink_setting_formula_value(const InkSetting *setting, guint code);

/* The code for a value. One that the chip cannot make is refused, naming its neighbours. */
gboolean ink_setting_code(const InkSetting *setting, double value, guint *code, GError **error);

/* Every code that ink_setting_code can give, in rising order of magnitude. An array of guint. */
GArray *ink_setting_choices(const InkSetting *setting);

/* "15 V", "50 Hz", "22h" or "36h (off table)". */
InkText ink_setting_text(const InkSetting *setting, guint code);

/* The code of the setting named `id`, which the chip must have. */
guint ink_waveform_setting_code(const InkWaveform *waveform, const char *id);
double ink_waveform_setting_value(const InkWaveform *waveform, const char *id);
gboolean ink_waveform_set_setting(InkWaveform *waveform, const char *id, double value,
                                  GError **error);

/* The voltage of a level: 0 if floating, NAN if it cannot be known. */
double ink_waveform_level_volts(const InkWaveform *waveform, const InkLevel *level);

/* Whether the register that selects the chip's mode, if present, agrees with the waveform's. */
gboolean ink_waveform_mode_agrees(const InkWaveform *waveform);

/* Sets the mode, and makes that register agree if it is present. A border that was the old mode's
 * becomes the new one's. */
void ink_waveform_switch_mode(InkWaveform *waveform, InkMode mode);

/* The rails, VCOM and any frame rate, on one line. */
char *ink_waveform_settings_text(const InkWaveform *waveform);

/* The units of the settings that a command holds, as a bit for each; 0 if it holds none. */
guint ink_setting_units_in(const InkChip *chip, guint command);
