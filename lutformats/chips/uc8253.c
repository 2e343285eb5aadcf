/* UltraChip UC8253: five LUTs of 7-byte groups, each LUT with its own timing. */
#include "core/panel/chips/uc8253.h"
#include "core/check/checker.h"
#include "core/model/setting.h"

enum { GROUP_BYTES = 7, KWR_GROUPS = 8, KW_GROUPS = 6, N_PHASES = 4 };
enum { LUTKW = 2, LUTWK = 3 };

static const InkLevel pixel_levels[] = {
    {"GND", INK_LEVEL_GROUND, NULL, 0},
    {"VSH", INK_LEVEL_HIGH, "vsh", 0},
    {"VSL", INK_LEVEL_LOW, "vsl", 0},
    {"VDHR", INK_LEVEL_WEAK_HIGH, "vdhr", 0},
};

static const InkLevel vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH", INK_LEVEL_HIGH, "vsh", 0},
    {"DC+VSL", INK_LEVEL_LOW, "vsl", 0},
    {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

#define LUT(name_, role_, held, run, levels_)                                                      \
    .name = (name_), .role = (role_), .n_groups = (held), .n_run_groups = (run),                   \
    .levels = (levels_), .n_levels = G_N_ELEMENTS(levels_)
/* A RAM code has the plane of 13h in bit 1 and that of 10h in bit 0, with DDX = 01. */
#define PIXEL(name_, held, run, to_, code)                                                         \
    LUT(name_, INK_ROLE_PIXEL, held, run, pixel_levels), .to = (to_), .ram_code = (code)

static const InkLutSpec kwr_luts[] = {
    {LUT("LUTC", INK_ROLE_VCOM, KWR_GROUPS, KWR_GROUPS, vcom_levels)},
    {LUT("LUTWW", INK_ROLE_IDLE, KW_GROUPS, 0, pixel_levels)},
    {PIXEL("LUTR", KWR_GROUPS, KWR_GROUPS, INK_COLOR_RED, 3), .optional = TRUE},
    {PIXEL("LUTW", KWR_GROUPS, KWR_GROUPS, INK_COLOR_WHITE, 1)},
    {PIXEL("LUTK", KWR_GROUPS, KWR_GROUPS, INK_COLOR_BLACK, 0)},
};

static const InkLutSpec diff_luts[] = {
    {LUT("LUTC", INK_ROLE_VCOM, KWR_GROUPS, KW_GROUPS, vcom_levels)},
    {PIXEL("LUTWW", KW_GROUPS, KW_GROUPS, INK_COLOR_WHITE, 3), .from = INK_COLOR_WHITE},
    {PIXEL("LUTKW", KWR_GROUPS, KW_GROUPS, INK_COLOR_WHITE, 2), .from = INK_COLOR_BLACK},
    {PIXEL("LUTWK", KWR_GROUPS, KW_GROUPS, INK_COLOR_BLACK, 1), .from = INK_COLOR_WHITE},
    {PIXEL("LUTKK", KWR_GROUPS, KW_GROUPS, INK_COLOR_BLACK, 0), .from = INK_COLOR_BLACK},
};

static const InkLutSpec gray_luts[] = {
    {LUT("LUTC", INK_ROLE_VCOM, KWR_GROUPS, KW_GROUPS, vcom_levels)},
    {PIXEL("LUTWW", KW_GROUPS, KW_GROUPS, INK_COLOR_WHITE, 3)},
    {PIXEL("LUTKW", KWR_GROUPS, KW_GROUPS, INK_COLOR_DARK_GRAY, 2)},
    {PIXEL("LUTWK", KWR_GROUPS, KW_GROUPS, INK_COLOR_LIGHT_GRAY, 1)},
    {PIXEL("LUTKK", KWR_GROUPS, KW_GROUPS, INK_COLOR_BLACK, 0)},
};

static const char plane_swap[] =
    "In KW mode 10h and 13h trade roles after every refresh, until a reset. Reset the chip before "
    "each refresh, or swap the two planes on every second one.";

/* The border is white in KWR mode, and floats in KW mode. */
static const InkLayout layouts[] = {
    {INK_MODE_DIFF, diff_luts, G_N_ELEMENTS(diff_luts), UC_PSR, "\xFF\x8D", "kw", 0xD7, plane_swap},
    {INK_MODE_BWR, kwr_luts, G_N_ELEMENTS(kwr_luts), UC_PSR, "\xEF\x8D", "kw", 0x57, NULL},
    {INK_MODE_GRAY4, gray_luts, G_N_ELEMENTS(gray_luts), UC_PSR, "\xFF\x8D", "kw", 0xD7,
     plane_swap},
};

/* A group is a repeat, four phases of level and frames, and a repeat for each pair ("state"). */
static InkBits locate(InkCell cell)
{
    guint command = UC_LUTC + cell.lut;
    guint start = cell.group * GROUP_BYTES;

    switch (cell.field) {
    case INK_FIELD_PASSES:
        return (InkBits){command, start, 0, 8, 0};
    case INK_FIELD_LEVEL:
        return (InkBits){command, start + 1 + cell.index, 6, 2, 0};
    case INK_FIELD_FRAMES:
        return (InkBits){command, start + 1 + cell.index, 0, 6, 0};
    case INK_FIELD_PAIR_PASSES:
        return (InkBits){command, start + 1 + N_PHASES + cell.index, 0, 8, 0};
    default:
        return (InkBits){0};
    }
}

/* LUTOPT has two STATE_XON bits and a GROUP_KWE bit for each group. */
static InkBits group_flag(guint group, guint n)
{
    if (n < 2)
        return (InkBits){UC8253_LUTOPT, 1 + group / 4, 2 * (group % 4) + n, 1, 0};
    return (InkBits){UC8253_LUTOPT, 3, group, n == 2 ? 1 : 0, 0};
}

#define LUT_COMMAND(index, name, groups)                                                           \
    UC_LUTC + (index), (name), INK_COMMAND_LUT, (groups)*GROUP_BYTES, NULL, GROUP_BYTES

static const InkCommand commands[] = {
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 2, "\x0F\x8D", 0},
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 5, "\x03\x10\x3F\x3F\x0D", 0},
    {UC_POF, "power off", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PFS, "PFS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_PON, "power on", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x05, "power on to measure", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 3, "\x17\x17\x17", 0},
    {UC_DSLP, "deep sleep", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DTM1, "old or black plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DSP, "data stop", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DRF, "refresh", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_DTM2, "new or red plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_AUTO, "power, refresh, power off", INK_COMMAND_ACTION, 0, NULL, 0},
    {LUT_COMMAND(0, "LUTC", KWR_GROUPS)},
    {LUT_COMMAND(1, "LUTWW", KW_GROUPS)},
    {LUT_COMMAND(2, "LUTKW/LUTR", KWR_GROUPS)},
    {LUT_COMMAND(3, "LUTWK/LUTW", KWR_GROUPS)},
    {LUT_COMMAND(4, "LUTKK/LUTK", KWR_GROUPS)},
    {UC8253_LUTOPT, "LUTOPT", INK_COMMAND_SETTING, 5, "\x00\x00\x00\xFF\x00", 0},
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x09", 0},
    {UC_TSC, "read temperature", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TSE, "TSE", INK_COMMAND_SETTING, 1, NULL, 0},
    {0x42, "write external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x43, "read external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x44, "check the glass", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 1, "\xD7", 0},
    {0x51, "detect low power", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TCON, "TCON", INK_COMMAND_SETTING, 1, "\x22", 0},
    {UC_TRES, "TRES", INK_COMMAND_GEOMETRY, 3, NULL, 0},
    {UC8253_GSST, "GSST", INK_COMMAND_GEOMETRY, 3, NULL, 0},
    {UC_REV, "read revision", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_FLG, "read status", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_CRC, "read OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_AMV, "measure VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VV, "read VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VDCS, "VDCS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC8253_PTL, "partial window", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_PTIN, "partial in", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_PTOUT, "partial out", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_PGM, "enter program mode", INK_COMMAND_BURN, 0, NULL, 0},
    {UC8253_APG, "burn OTP", INK_COMMAND_BURN, 0, NULL, 0},
    {UC8253_ROTP, "read OTP", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_PGAR, "set burn address", INK_COMMAND_BURN, 0, NULL, 0},
    {UC8253_CCSET, "CCSET", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_PWS, "PWS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC8253_LVSEL, "LVSEL", INK_COMMAND_SETTING, 1, "\x03", 0},
    {UC8253_TSSET, "TSSET", INK_COMMAND_SETTING, 1, NULL, 0},
};

static double rate_hz(guint code)
{
    return code < 24 ? 5 * (code + 1) : 130 + 10 * (code - 24);
}

static InkRate rate(guint code)
{
    return (InkRate){rate_hz(code), INK_SURE};
}

static double high_volts(guint code)
{
    return (24 + 2 * code) / 10.0;
}

static double low_volts(guint code)
{
    return -high_volts(code);
}

/* Bit 7 selects steps of 0.1 V. */
static double red_volts(guint code)
{
    if (code >= 0x80)
        return code < 0xFF ? (24 + code - 0x80) / 10.0 : NAN;
    return code <= 0x3F ? high_volts(code) : NAN;
}

static double gate_volts(guint code)
{
    return code <= 10 ? 20.0 - code : NAN;
}

static double vcom_volts(guint code)
{
    return code <= 0x7E ? (code + 1) / -10.0 : NAN;
}

static const InkSetting settings[] = {
    {"vsh", "VSH", {UC_PWR, 2, 0, 6, 0}, INK_UNIT_VOLTS, high_volts, FALSE},
    {"vsl", "VSL", {UC_PWR, 3, 0, 6, 0}, INK_UNIT_VOLTS, low_volts, FALSE},
    {"vdhr", "VDHR", {UC_PWR, 4, 0, 8, 0}, INK_UNIT_VOLTS, red_volts, FALSE},
    {"vgh", "VGH", {UC_PWR, 1, 0, 4, 0}, INK_UNIT_VOLTS, gate_volts, FALSE},
    {INK_SETTING_VCOM, "VCOM", {UC_VDCS, 0, 0, 7, 0}, INK_UNIT_VOLTS, vcom_volts, FALSE},
    {INK_SETTING_RATE, "Frame rate", {UC_PLL, 0, 0, 5, 0}, INK_UNIT_HZ, rate_hz, FALSE},
    {"register_luts", "Register LUTs", {UC_PSR, 0, 5, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"kw", "KW mode", {UC_PSR, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"rst_n", "RST_N", {UC_PSR, 0, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"ddx", "Data polarity", {UC_CDI, 0, 4, 2, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"border", "Border", {UC_CDI, 0, 6, 2, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"eopt", "EOPT", {UC8253_LUTOPT, 0, 7, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"eso", "ESO", {UC8253_LUTOPT, 0, 6, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"xon_low", "XON, groups 1-4", {UC8253_LUTOPT, 1, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"xon_high", "XON, groups 5-8", {UC8253_LUTOPT, 2, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"group_kwe", "GROUP_KWE", {UC8253_LUTOPT, 3, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"atred", "ATRED", {UC8253_LUTOPT, 4, 1, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"nored", "NORED", {UC8253_LUTOPT, 4, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
};

static guint tail_frames(const InkWaveform *waveform)
{
    return ink_waveform_setting_code(waveform, "eopt") ? 0 : 2;
}

static void check_old_plane(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    double worst = MAX(fabs(analysis->luts[LUTKW].net_volt_frames),
                       fabs(analysis->luts[LUTWK].net_volt_frames));
    const char *cause = "CDI sets DDX[1], so the old plane is ignored and only LUTKW and LUTWK run";

    if (analysis->mode == INK_MODE_GRAY4)
        ink_checker_report(checker, INK_CHECK_OLD_PLANE_IGNORED, INK_SEVERITY_WARNING,
                           INK_PLACE_BAND, "%s: there would be two greys, not four", cause);
    else if (worst > INK_BALANCE_LIMIT_VOLT_FRAMES)
        ink_checker_report(checker, INK_CHECK_OLD_PLANE_IGNORED, INK_SEVERITY_WARNING,
                           INK_PLACE_BAND,
                           "%s: an unchanged pixel gains up to %s volt-frames at every refresh",
                           cause, ink_text_number(worst, 1).text);
    else
        ink_checker_report(checker, INK_CHECK_OLD_PLANE_IGNORED, INK_SEVERITY_NOTE, INK_PLACE_BAND,
                           "%s; each is balanced by itself", cause);
}

static void check_bypass(InkChecker *checker)
{
    const InkWaveform *waveform = checker->waveform;
    guint kept = ink_waveform_setting_code(waveform, "group_kwe");

    if (!ink_waveform_setting_code(waveform, "atred") &&
        !ink_waveform_setting_code(waveform, "nored"))
        return;
    for (guint group = 0; group < KWR_GROUPS; group++) {
        guint64 frames = 0;
        for (guint lut = 0; lut < checker->analysis->n_luts; lut++)
            frames += checker->analysis->luts[lut].groups[group].frames;
        if (frames > 0 && !(kept >> group & 1))
            ink_checker_report(checker, INK_CHECK_GROUP_NOT_RUN, INK_SEVERITY_WARNING,
                               (InkPlace){-1, (int)group, -1},
                               "LUTOPT bypasses group %u when there is no red; the duration and "
                               "balance shown are with it",
                               group + 1);
    }
}

/* In KW mode, 01 and 10 give the border a changing row. DDX[0] says which. */
static void check_border(InkChecker *checker)
{
    guint border = ink_waveform_setting_code(checker->waveform, "border");
    guint polarity = ink_waveform_setting_code(checker->waveform, "ddx") & 1;

    if (ink_waveform_mode(checker->waveform) == INK_MODE_DIFF && (border == 1 || border == 2))
        ink_check_report_border(
            checker, ink_waveform_get_bits(checker->waveform, (InkBits){UC_CDI, 0, 0, 8, 0}),
            (border & 1) == polarity ? LUTWK : LUTKW);
}

static char *source_advice(const InkLayout *layout, gboolean for_adafruit)
{
    return g_strdup_printf(
        "%s must have bit 5 set and bit 4 %s, as in %02X %02X. With bit 5 clear, the chip silently "
        "runs the waveform in its OTP instead. Bits 3 and 2 turn the picture.",
        for_adafruit ? "PSR (00h) in the panel's init code" : "PSR (00h)",
        layout->mode == INK_MODE_BWR ? "clear" : "set", (guint8)layout->mode_bytes[0],
        (guint8)layout->mode_bytes[1]);
}

static void check(InkChecker *checker)
{
    const InkWaveform *waveform = checker->waveform;

    if (!ink_waveform_setting_code(waveform, "register_luts"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 5 of PSR is clear, so the chip would run its OTP waveform instead");
    else if (!ink_waveform_setting_code(waveform, "rst_n"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "RST_N in PSR is clear, which resets the chip to its OTP waveform");

    check_border(checker);
    if (ink_waveform_mode(waveform) == INK_MODE_BWR)
        check_bypass(checker);
    else if (ink_waveform_setting_code(waveform, "ddx") & 2)
        check_old_plane(checker);
}

/* 17h takes A5h to refresh, or A7h to go to sleep after that. */
static const InkTrigger triggers[] = {
    {UC_DRF, INK_EFFECT_RUNS_STORED, UC_PSR, 0, 0x20, 0},
    {UC_DRF, INK_EFFECT_REFRESHES, 0, 0, 0, 0},
    {UC8253_AUTO, INK_EFFECT_RUNS_STORED, UC_PSR, 0, 0x20, 0},
    {UC8253_AUTO, INK_EFFECT_REFRESHES, UC8253_AUTO, 0, 0xFD, 0xA5},
    {UC8253_AUTO, INK_EFFECT_RESETS, UC8253_AUTO, 0, 0xFF, 0xA7},
    {UC_DSLP, INK_EFFECT_RESETS, UC_DSLP, 0, 0xFF, 0xA5},
    {UC_PSR, INK_EFFECT_RESETS, UC_PSR, 0, 0x01, 0},
};

static const InkSide sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 1, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 1, 2, FALSE, 1},
};

static const InkLookAlike look_alikes[] = {
    {43, "UC8253, with its command byte still in front"},
    {57, "UC8253, with its command byte still in front"},
    {6, "UC8151 or UC8176, which have 6-byte groups"},
    {12, "UC8151 or UC8176, which have 6-byte groups"},
    {18, "UC8151 or UC8176, which have 6-byte groups"},
    {24, "UC8151 or UC8176, which have 6-byte groups"},
    {36, "UC8151 or UC8176, which have 6-byte groups"},
    {44, "UC8151 or UC8176, which have 6-byte groups"},
    {60, "UC8179, which has 6-byte groups"},
};

/* 42 bytes are also seven groups of six: levels, four frame counts and a repeat. A real waveform's
 * LUTs all last equally long, and that tells which way they were meant. So does a first byte of
 * levels, which as a repeat is none at all or 64 and more. */
static const char *impostor(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    gboolean agree_as_sevens = analysis->frames > 0;
    guint common = 0;
    guint n_alike = 0;
    guint n_given = 0;
    guint n_odd_repeats = 0;

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const GByteArray *table =
            ink_registers_get(ink_waveform_registers(waveform), UC_LUTC + lut);
        guint frames = 0;
        for (const guint8 *group = table ? table->data : NULL;
             table && group + 6 <= table->data + table->len; group += 6)
            frames += (guint)(group[1] + group[2] + group[3] + group[4]) * group[5];
        if (!table || frames == 0)
            continue;
        common = n_given++ == 0 ? frames : common;
        n_alike += frames == common;
        n_odd_repeats += table->data[0] == 0 || table->data[0] >= 0x40;
        agree_as_sevens &= analysis->luts[lut].spec->role == INK_ROLE_IDLE ||
                           analysis->luts[lut].frames == analysis->frames;
    }
    return !agree_as_sevens && ((n_alike >= 3 && n_alike + 1 >= n_given) ||
                                (n_odd_repeats >= 2 && n_odd_repeats * 2 > n_given))
               ? "the 6-byte groups of a UC8151, UC8176 or UC8179"
               : NULL;
}

static const char *const lut_aliases[] = {"c vcom vcomdc", "ww w2w", "kw bw k2w b2w r red",
                                          "wk wb w2k w2b w white", "kk bb k2k b2b k b black"};

static const InkTreeProperty tree_properties[] = {
    {"pwr", UC_PWR, FALSE},
    {"pll", UC_PLL, TRUE},
    {"vdcs", UC_VDCS, TRUE},
    {"tcon", UC_TCON, TRUE},
    {"cdi", UC_CDI, TRUE},
    {"lutc", UC_LUTC, FALSE},
    {"lutww", UC_LUTC + 1, FALSE},
    {"lutkw", UC_LUTC + 2, FALSE},
    {"lutwk", UC_LUTC + 3, FALSE},
    {"lutkk", UC_LUTC + 4, FALSE},
    {NULL, 0, FALSE},
};

const InkChip ink_uc8253 = {
    .id = "uc8253",
    .name = "UC8253",
    .default_panel = "se0352n14",
    .layouts = layouts,
    .n_layouts = G_N_ELEMENTS(layouts),
    .n_phases = N_PHASES,
    .gap_may_end_lut = TRUE,
    .locate = locate,
    .group_flag = group_flag,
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
    .impostor = impostor,
    .lut_aliases = lut_aliases,
    .tree_properties = tree_properties,
    .tree_modes = 1U << INK_MODE_DIFF,
    .border_command = UC_CDI,
    .source_advice = source_advice,
    .rate = rate,
    .tail_frames = tail_frames,
    .tail_ms = 15, /* the middle of 4 to 25 */
    .power_up_ms = 45,
    .power_down_ms = 45,
    .busy_spans_power = TRUE,
    .boundary = INK_BOUNDARY_FIRST_UP_TO,
    .check = check,
    .driver = &ink_uc8253_driver,
};
