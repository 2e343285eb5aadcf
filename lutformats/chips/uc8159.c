/* UltraChip UC8159: ten LUTs of 20 groups of 8 phases, each LUT with its own timing. */
#include "core/panel/chips/uc8159.h"
#include "core/check/checker.h"
#include "core/model/setting.h"

enum { N_GROUPS = 20, N_PHASES = 8, VCOM_LUT = 0, GATE_LUT = 9 };
enum { VCOM_GROUP_BYTES = 11, PIXEL_GROUP_BYTES = 13, GATE_GROUP_BYTES = 10 };

static const InkLevel pixel_levels[] = {
    {"GND", INK_LEVEL_GROUND, NULL, 0},          {"VSH", INK_LEVEL_HIGH, NULL, 15000},
    {"VSL", INK_LEVEL_LOW, NULL, -15000},        {"VSH_LV", INK_LEVEL_WEAK_HIGH, "vsh_lv", 0},
    {"VSL_LV", INK_LEVEL_WEAK_LOW, "vsl_lv", 0}, {"EXT_H", INK_LEVEL_EXTERNAL, NULL, 0},
    {"EXT_L", INK_LEVEL_EXTERNAL, NULL, 0},      {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

static const InkLevel vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH", INK_LEVEL_HIGH, NULL, 15000},
    {"DC+VSL", INK_LEVEL_LOW, NULL, -15000},
    {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

static const InkLevel gate_levels[] = {
    {"ALL_ON", INK_LEVEL_GATES_ON, NULL, 0},
    {"SCAN", INK_LEVEL_GROUND, NULL, 0},
};

#define LUT(name_, role_, levels_)                                                                 \
    .name = (name_), .role = (role_), .n_groups = N_GROUPS, .n_run_groups = N_GROUPS,              \
    .levels = (levels_), .n_levels = G_N_ELEMENTS(levels_), .optional = (role_) != INK_ROLE_VCOM
#define PIXEL(name_, to_, code)                                                                    \
    LUT(name_, INK_ROLE_PIXEL, pixel_levels),                                                      \
        .to = (to_), .ram_code = (code),                                                           \
        .spare = (to_) != INK_COLOR_BLACK && (to_) != INK_COLOR_WHITE && (to_) != INK_COLOR_RED

/* Pixel codes are not in register order. */
static const InkLutSpec luts[] = {
    {LUT("LUTC", INK_ROLE_VCOM, vcom_levels)}, {PIXEL("LUTB", INK_COLOR_BLACK, 0)},
    {PIXEL("LUTW", INK_COLOR_WHITE, 3)},       {PIXEL("LUTG1", INK_COLOR_DARK_GRAY, 1)},
    {PIXEL("LUTG2", INK_COLOR_LIGHT_GRAY, 2)}, {PIXEL("LUTR0", INK_COLOR_RED, 4)},
    {PIXEL("LUTR1", INK_COLOR_RED1, 5)},       {PIXEL("LUTR2", INK_COLOR_RED2, 6)},
    {PIXEL("LUTR3", INK_COLOR_RED3, 7)},       {LUT("LUTXON", INK_ROLE_GATES, gate_levels)},
};

static const InkLayout layouts[] = {
    {INK_MODE_BWR, luts, G_N_ELEMENTS(luts), UC_PSR, "\xEF\x80", NULL, 0, NULL},
};

/* A group is a repeat, packed levels with the first phase highest, and eight frame counts. */
static InkBits locate(InkCell cell)
{
    guint slot_bits = cell.lut == VCOM_LUT ? 2 : cell.lut == GATE_LUT ? 1 : 4;
    guint level_bytes = slot_bits * N_PHASES / 8;
    guint command = UC_LUTC + cell.lut;
    guint start = cell.group * (1 + level_bytes + N_PHASES);
    guint level_offset = start + 1 + cell.index * slot_bits / 8;
    guint level_shift = 8 - slot_bits - cell.index * slot_bits % 8;

    switch (cell.field) {
    case INK_FIELD_PASSES:
        return (InkBits){command, start, 0, 8, 0};
    case INK_FIELD_LEVEL:
        return (InkBits){command, level_offset, level_shift, MIN(slot_bits, 3), 0};
    case INK_FIELD_SPARE:
        return (InkBits){command, level_offset, level_shift + 3, slot_bits == 4 ? 1 : 0, 0};
    case INK_FIELD_FRAMES:
        return (InkBits){command, start + 1 + level_bytes + cell.index, 0, 8, 0};
    default:
        return (InkBits){0};
    }
}

#define LUT_COMMAND(index, name, size)                                                             \
    UC_LUTC + (index), (name), INK_COMMAND_LUT, (size)*N_GROUPS, NULL, (size)

static const InkCommand commands[] = {
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 2, "\x0F\x00", 0},
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 4, "\x07\x01\x05\x05", 0},
    {UC_POF, "power off", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PFS, "PFS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_PON, "power on", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 3, NULL, 0},
    {UC_DSLP, "deep sleep", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DTM1, "image data", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DSP, "data stop", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DRF, "refresh", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x13, "process image", INK_COMMAND_ACTION, 0, NULL, 0},
    {LUT_COMMAND(0, "LUTC", VCOM_GROUP_BYTES)},
    {LUT_COMMAND(1, "LUTB", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(2, "LUTW", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(3, "LUTG1", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(4, "LUTG2", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(5, "LUTR0", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(6, "LUTR1", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(7, "LUTR2", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(8, "LUTR3", PIXEL_GROUP_BYTES)},
    {LUT_COMMAND(9, "LUTXON", GATE_GROUP_BYTES)},
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x3C", 0},
    {UC_TSC, "read temperature", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TSE, "TSE", INK_COMMAND_SETTING, 1, NULL, 0},
    {0x42, "write external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x43, "read external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 1, "\xF7", 0},
    {0x51, "detect low power", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TCON, "TCON", INK_COMMAND_SETTING, 1, "\x22", 0},
    {UC_TRES, "TRES", INK_COMMAND_GEOMETRY, 4, NULL, 0},
    {UC8159_DAM, "flash access", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_REV, "read revision", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_FLG, "read status", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_AMV, "measure VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VV, "read VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VDCS, "VDCS", INK_COMMAND_SETTING, 1, "\x02", 0},
    {UC_PWS, "PWS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC8159_FLASH_MODE, "flash mode", INK_COMMAND_SETTING, 1, NULL, 0},
};

/* 200/7 Hz times M over N gives the datasheet's table, but for M = 1 with N from 4 up. */
static InkRate rate(guint code)
{
    guint m = code >> 3;
    guint n = code & 7;

    if (m == 0 || n == 0)
        return (InkRate){NAN, INK_UNKNOWN};
    return (InkRate){200.0 * m / (7 * n), m == 1 && n >= 4 ? INK_INFERRED : INK_SURE};
}

static double rate_hz(guint code)
{
    return rate(code).hz;
}

static double high_volts(guint code)
{
    return code <= 0x3C ? (30 + 2 * code) / 10.0 : NAN;
}

static double low_volts(guint code)
{
    return -high_volts(code);
}

static double gate_volts(guint code)
{
    return 20 - code;
}

static double vcom_volts(guint code)
{
    return code >= 0x02 && code <= 0x50 ? code / -20.0 : NAN;
}

static const InkSetting settings[] = {
    {"vsh_lv", "VSH_LV", {UC_PWR, 2, 0, 6, 0}, INK_UNIT_VOLTS, high_volts, FALSE},
    {"vsl_lv", "VSL_LV", {UC_PWR, 3, 0, 6, 0}, INK_UNIT_VOLTS, low_volts, FALSE},
    {"vgh", "VGH", {UC_PWR, 1, 0, 2, 0}, INK_UNIT_VOLTS, gate_volts, FALSE},
    {INK_SETTING_VCOM, "VCOM", {UC_VDCS, 0, 0, 7, 0}, INK_UNIT_VOLTS, vcom_volts, FALSE},
    {INK_SETTING_RATE, "Frame rate", {UC_PLL, 0, 0, 6, 0}, INK_UNIT_HZ, rate_hz, FALSE},
    {"register_luts", "Register LUTs", {UC_PSR, 1, 7, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"lut_en", "LUT_EN", {UC_PSR, 0, 5, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"rst_n", "RST_N", {UC_PSR, 0, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"ddx", "Data polarity", {UC_CDI, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"border", "Border", {UC_CDI, 0, 5, 3, 0}, INK_UNIT_CODE, NULL, FALSE},
};

static guint tail_frames(const InkWaveform *waveform G_GNUC_UNUSED)
{
    return 2;
}

static char *source_advice(const InkLayout *layout, gboolean for_adafruit G_GNUC_UNUSED)
{
    return g_strdup_printf("PSR (00h) must have bit 7 of its second byte set, as in %02X %02X, or "
                           "the chip silently runs the waveform in the panel's flash instead.",
                           (guint8)layout->mode_bytes[0], (guint8)layout->mode_bytes[1]);
}

static void check(InkChecker *checker)
{
    const InkWaveform *waveform = checker->waveform;

    if (!ink_waveform_setting_code(waveform, "register_luts"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 7 of PSR's second byte is clear, so the chip would run the "
                           "waveform in the panel's flash instead");
    else if (!ink_waveform_setting_code(waveform, "rst_n"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "RST_N in PSR is clear, which resets the chip to the flash's waveform");
    else if (!ink_waveform_setting_code(waveform, "lut_en"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "LUT_EN in PSR is clear; drivers find that it does not matter, but by "
                           "the panel datasheets the chip would ignore these LUTs");
}

static const InkTrigger triggers[] = {
    {UC_DRF, INK_EFFECT_RUNS_STORED, UC_PSR, 1, 0x80, 0},
    {UC_DRF, INK_EFFECT_REFRESHES, 0, 0, 0, 0},
    {UC_DSLP, INK_EFFECT_RESETS, UC_DSLP, 0, 0xFF, 0xA5},
    {UC_PSR, INK_EFFECT_RESETS, UC_PSR, 0, 0x01, 0},
};

static const InkSide sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 2, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 2, 2, FALSE, 1},
};

static const InkLookAlike look_alikes[] = {
    {201, "UC8159, with its command byte still in front"},
    {221, "UC8159, with its command byte still in front"},
    {261, "UC8159, with its command byte still in front"},
};

static const char *const lut_aliases[] = {"c vcom",         "b black", "w white", "g1 gray1 grey1",
                                          "g2 gray2 grey2", "r0 red0", "r1 red1", "r2 red2",
                                          "r3 red3",        "xon"};

const InkChip ink_uc8159 = {
    .id = "uc8159",
    .name = "UC8159",
    .default_panel = "gdew0583z21",
    .layouts = layouts,
    .n_layouts = G_N_ELEMENTS(layouts),
    .n_phases = N_PHASES,
    .gap_may_end_lut = TRUE,
    .locate = locate,
    .commands = commands,
    .n_commands = G_N_ELEMENTS(commands),
    .settings = settings,
    .n_settings = G_N_ELEMENTS(settings),
    .look_alikes = look_alikes,
    .n_look_alikes = G_N_ELEMENTS(look_alikes),
    .triggers = triggers,
    .n_triggers = G_N_ELEMENTS(triggers),
    .sides = sides,
    .n_sides = G_N_ELEMENTS(sides),
    .lut_aliases = lut_aliases,
    .rate = rate,
    .tail_frames = tail_frames,
    .power_up_ms = 48,   /* the middle of 37 to 60 */
    .power_down_ms = 30, /* of 20 to 41 */
    .source_advice = source_advice,
    .boundary = INK_BOUNDARY_FIRST_BELOW,
    .check = check,
    .driver = &ink_uc8159_driver,
};
