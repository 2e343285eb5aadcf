#include "core/model/starter.h"

#include "core/model/setting.h"

enum { PUSH_FRAMES = 20, RED_FRAMES = 60, N_STEPS = 4, USUAL_HZ = 50 };

static guint level_of(const InkLutSpec *spec, InkLevelKind kind)
{
    return (guint)ink_lut_level(spec, kind);
}

static void put(InkWaveform *waveform, guint lut, guint group, InkField field, guint index,
                guint value)
{
    if (index < ink_chip_field_count(ink_waveform_chip(waveform), lut, field))
        ink_waveform_set_cell(waveform, (InkCell){lut, group, field, index}, value, NULL);
}

static void put_phase(InkWaveform *waveform, guint lut, guint group, guint phase, InkLevelKind kind,
                      guint frames)
{
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[lut];

    put(waveform, lut, group, INK_FIELD_PASSES, 0, 1);
    put(waveform, lut, group, INK_FIELD_PAIR_PASSES, phase / 2, 1);
    put(waveform, lut, group, INK_FIELD_FRAMES, phase, frames);
    if (spec->role == INK_ROLE_PIXEL && frames > 0)
        put(waveform, lut, group, INK_FIELD_LEVEL, phase, level_of(spec, kind));
}

static void make_diff_row(InkWaveform *waveform, guint lut)
{
    const InkLutSpec *spec = &ink_waveform_layout(waveform)->luts[lut];
    InkLevelKind push = spec->to == INK_COLOR_BLACK ? INK_LEVEL_HIGH : INK_LEVEL_LOW;

    put_phase(waveform, lut, 0, 0, spec->from == spec->to ? INK_LEVEL_GROUND : push, PUSH_FRAMES);
    put_phase(waveform, lut, 0, 1, INK_LEVEL_GROUND, 2);
}

/* Every pixel is shaken to white in the middle group. The last darkens it by the steps that its
 * colour needs, and the first pays for those in advance. */
static void make_full_row(InkWaveform *waveform, guint lut, guint red_payment)
{
    InkMode mode = ink_waveform_mode(waveform);
    InkColor color = ink_color_plain(ink_waveform_layout(waveform)->luts[lut].to);
    guint gray = mode == INK_MODE_GRAY4 ? 1 : 0;
    guint red = mode == INK_MODE_BWR ? 1 : 0;
    const guint paid[N_STEPS] = {PUSH_FRAMES, red * red_payment, gray, 2 * gray};
    const guint spent[N_STEPS] = {PUSH_FRAMES, red * RED_FRAMES, gray, 2 * gray};
    const gboolean takes[N_STEPS] = {color == INK_COLOR_BLACK, color == INK_COLOR_RED,
                                     color == INK_COLOR_LIGHT_GRAY || color == INK_COLOR_DARK_GRAY,
                                     color == INK_COLOR_DARK_GRAY};

    for (guint step = 0; step < N_STEPS; step++) {
        InkLevelKind darken = color == INK_COLOR_RED ? INK_LEVEL_WEAK_HIGH : INK_LEVEL_HIGH;
        put_phase(waveform, lut, 0, step, takes[step] ? INK_LEVEL_LOW : INK_LEVEL_GROUND,
                  paid[step]);
        put_phase(waveform, lut, 2, step, takes[step] ? darken : INK_LEVEL_GROUND, spent[step]);
    }
    put_phase(waveform, lut, 1, 0, INK_LEVEL_HIGH, PUSH_FRAMES);
    put_phase(waveform, lut, 1, 1, INK_LEVEL_LOW, PUSH_FRAMES);
    put(waveform, lut, 1, INK_FIELD_PASSES, 0, 2);
}

/* The rails and the rate are stated, so that the figures are true. VCOM is the panel's own. */
static void state_rails_and_rate(InkWaveform *waveform)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    guint known_rate = 0;

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        if (setting->unit != INK_UNIT_CODE && !g_str_equal(setting->id, INK_SETTING_VCOM))
            ink_waveform_set_setting(waveform, setting->id,
                                     ink_waveform_setting_value(waveform, setting->id), NULL);
    }
    if (!isnan(ink_waveform_rate(waveform, ink_waveform_rate_code(waveform, 0)).hz))
        return;
    while (ink_waveform_rate(waveform, known_rate).hz != USUAL_HZ)
        known_rate++;
    for (guint group = 0; group < ink_waveform_layout(waveform)->luts[0].n_groups; group++)
        ink_waveform_set_bits(waveform, ink_chip_rate_bits(chip, group), known_rate);
}

static guint red_payment(const InkWaveform *waveform, const InkLutSpec *pixel)
{
    double weak =
        ink_waveform_level_volts(waveform, &pixel->levels[level_of(pixel, INK_LEVEL_WEAK_HIGH)]);
    double low = ink_waveform_level_volts(waveform, &pixel->levels[level_of(pixel, INK_LEVEL_LOW)]);

    return (guint)lround(RED_FRAMES * weak / -low);
}

static gboolean is_wanted(const InkLutSpec *spec, InkMode mode)
{
    InkColor color = ink_color_plain(spec->to);

    if (spec->role != INK_ROLE_PIXEL)
        return spec->role == INK_ROLE_VCOM;
    return mode != INK_MODE_BWR || color == INK_COLOR_WHITE || color == INK_COLOR_BLACK ||
           color == INK_COLOR_RED;
}

InkWaveform *ink_starter_waveform(const InkChip *chip, InkMode mode)
{
    InkWaveform *waveform = ink_waveform_new(chip, mode);
    const InkLayout *layout = ink_waveform_layout(waveform);
    const InkLutSpec *pixel = layout->luts;

    while (pixel->role != INK_ROLE_PIXEL)
        pixel++;
    state_rails_and_rate(waveform);
    if (chip->border_command)
        ink_waveform_set_register(waveform, chip->border_command, &layout->border, 1, NULL);
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        if (!is_wanted(&layout->luts[lut], mode))
            continue;
        if (mode == INK_MODE_DIFF)
            make_diff_row(waveform, lut);
        else
            make_full_row(waveform, lut, red_payment(waveform, pixel));
    }
    return waveform;
}

InkProject *ink_starter_project(const InkProfile *profile, InkMode mode)
{
    g_autoptr(InkWaveform) waveform = ink_starter_waveform(profile->chip, mode);
    InkProject *project = ink_project_new(profile);

    ink_project_set_notes(project, "A starting point, not qualified on a panel.");
    ink_project_add_band(project, "default", INK_RANGE_ALL, waveform, NULL);
    return project;
}

InkMode ink_starter_mode(const InkProfile *profile)
{
    if (profile->has_red && ink_chip_layout(profile->chip, INK_MODE_BWR))
        return INK_MODE_BWR;
    return profile->chip->layouts[0].mode;
}
