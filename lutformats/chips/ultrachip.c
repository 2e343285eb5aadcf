/* UltraChip's controllers: a register for each LUT, and each LUT with its own timing. What the
 * family shares comes first, then what is one part's own, and last the table, which has a row for
 * each part. Those with 6-byte groups are in ultrachip-six.c. */
#include "lutformats/chips/ultrachip.h"

#include "core/model/setting.h"
#include "core/panel/chips/uc8159.h"
#include "core/panel/chips/uc8253.h"

/* Only what is harmless on every part belongs here. */
const InkCommand ink_uc_shared_commands[] = {
    {UC_POF, "power off", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PFS, "PFS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_PON, "power on", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DSLP, "deep sleep", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DRF, "refresh", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TSC, "read temperature", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TSE, "TSE", INK_COMMAND_SETTING, 1, NULL, 0},
    {0x42, "write external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x43, "read external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x51, "detect low power", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_TCON, "TCON", INK_COMMAND_SETTING, 1, "\x22", 0},
    {UC_REV, "read revision", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_FLG, "read status", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VV, "read VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PWS, "PWS", INK_COMMAND_SETTING, 1, NULL, 0},
};

/* 200/7 Hz times M over N gives the datasheet's table, but for M = 1 with N from 4 up. */
InkRate ink_uc_ratio_rate(guint code)
{
    guint m = code >> 3;
    guint n = code & 7;

    if (m == 0 || n == 0)
        return (InkRate){NAN, INK_UNKNOWN};
    return (InkRate){200.0 * m / (7 * n), m == 1 && n >= 4 ? INK_INFERRED : INK_SURE};
}

double ink_uc_ratio_rate_hz(guint code)
{
    return ink_uc_ratio_rate(code).hz;
}

const InkPlainSequence ink_uc_plain_sequence = {
    .after = {{UC_PON, -1, 200}},
    .stop = {{UC_POF, -1, 100}, {UC_DSLP, 0xA5, 10}},
};

guint ink_uc_two_tail_frames(const InkWaveform *waveform G_GNUC_UNUSED)
{
    return 2;
}

/* The parts with two planes, whose five LUTs run in KW or in KWR mode. */

const InkLevel ink_uc_pixel_levels[] = {
    {"GND", INK_LEVEL_GROUND, NULL, 0},
    {"VSH", INK_LEVEL_HIGH, "vsh", 0},
    {"VSL", INK_LEVEL_LOW, "vsl", 0},
    {"VDHR", INK_LEVEL_WEAK_HIGH, "vdhr", 0},
};

const InkLevel ink_uc_vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH", INK_LEVEL_HIGH, "vsh", 0},
    {"DC+VSL", INK_LEVEL_LOW, "vsl", 0},
    {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

double ink_uc_high_volts(guint code)
{
    return (24 + 2 * code) / 10.0;
}

double ink_uc_low_volts(guint code)
{
    return -ink_uc_high_volts(code);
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

/* In KW mode, 01 and 10 give the border a changing row. DDX[0] says which. */
void ink_uc_check_border(InkChecker *checker)
{
    guint border = ink_waveform_setting_code(checker->waveform, "border");
    guint polarity = ink_waveform_setting_code(checker->waveform, "ddx") & 1;

    if (ink_waveform_mode(checker->waveform) == INK_MODE_DIFF && (border == 1 || border == 2))
        ink_check_report_border(
            checker, ink_waveform_get_bits(checker->waveform, (InkBits){UC_CDI, 0, 0, 8, 0}),
            (border & 1) == polarity ? LUTWK : LUTKW);
}

char *ink_uc_source_advice(const InkLayout *layout, gboolean for_adafruit)
{
    g_autoptr(GString) bytes = g_string_new(NULL);

    ink_text_append_hex(bytes, (const guint8 *)layout->mode_bytes, layout->mode_bytes[1] ? 2 : 1);
    return g_strdup_printf(
        "%s must have bit 5 set and bit 4 %s, as in %s. With bit 5 clear, the chip silently "
        "runs the waveform in its OTP instead. Bits 3 and 2 turn the picture.",
        for_adafruit ? "PSR (00h) in the panel's init code" : "PSR (00h)",
        layout->mode == INK_MODE_BWR ? "clear" : "set", bytes->str);
}

void ink_uc_check_two_planes(InkChecker *checker)
{
    const InkWaveform *waveform = checker->waveform;

    if (!ink_waveform_setting_code(waveform, "register_luts"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 5 of PSR is clear, so the chip would run its OTP waveform instead");
    else if (!ink_waveform_setting_code(waveform, "rst_n"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "RST_N in PSR is clear, which resets the chip to its OTP waveform");

    if (ink_waveform_mode(waveform) != INK_MODE_BWR &&
        ink_waveform_setting_code(waveform, "ddx") & 2)
        check_old_plane(checker);
}

const char *const ink_uc_lut_aliases[] = {"c vcom vcomdc", "ww w2w", "kw bw k2w b2w r red",
                                          "wk wb w2k w2b w white", "kk bb k2k b2b k b black"};

const InkTreeProperty ink_uc_tree_properties[] = {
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

/* The UC8253. */

enum { KWR_GROUPS = 8, KW_GROUPS = 6, GROUP_BYTES = 7 };

static const char plane_swap[] =
    "In KW mode 10h and 13h trade roles after every refresh, until a reset. Reset the chip before "
    "each refresh, or swap the two planes on every second one.";

/* The border is white in KWR mode, and floats in KW mode. */
static const InkLayout uc8253_layouts[] = {
    {INK_MODE_DIFF, DIFF_LUTS(KWR_GROUPS, KW_GROUPS), UC_PSR, "\xFF\x8D", "kw", 0xD7, plane_swap,
     NULL},
    {INK_MODE_BWR, KWR_LUTS(KWR_GROUPS, KW_GROUPS), UC_PSR, "\xEF\x8D", "kw", 0x57, NULL, NULL},
    {INK_MODE_GRAY4, GRAY_LUTS(KWR_GROUPS, KW_GROUPS), UC_PSR, "\xFF\x8D", "kw", 0xD7, plane_swap,
     NULL},
};

/* A group is a repeat, four phases of level and frames, and a repeat for each pair ("state"). */
static const InkLutMap uc8253_map = {
    .command = UC_LUTC,
    .register_each = TRUE,
    .fields =
        {
            [INK_FIELD_PASSES] = {0, 8, .per_group = 7 * 8},
            [INK_FIELD_LEVEL] = {8, 2, .per_index = 8, .per_group = 7 * 8},
            [INK_FIELD_FRAMES] = {10, 6, .per_index = 8, .per_group = 7 * 8},
            [INK_FIELD_PAIR_PASSES] = {5 * 8, 8, .per_index = 8, .per_group = 7 * 8},
        },
};

/* LUTOPT has two STATE_XON bits and a GROUP_KWE bit for each group. */
static InkBits uc8253_group_flag(guint group, guint n)
{
    if (n < 2)
        return (InkBits){UC_LUTOPT, 1 + group / 4, 2 * (group % 4) + n, 1, 0};
    return (InkBits){UC_LUTOPT, 3, group, n == 2 ? 1 : 0, 0};
}

static const InkCommand uc8253_commands[] = {
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 2, "\x0F\x8D", 0},
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 5, "\x03\x10\x3F\x3F\x0D", 0},
    {0x05, "power on to measure", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 3, "\x17\x17\x17", 0},
    {UC_DTM1, "old or black plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DSP, "data stop", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DTM2, "new or red plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_AUTO, "power, refresh, power off", INK_COMMAND_ACTION, 0, NULL, 0},
    {LUT_COMMAND(0, "LUTC", KWR_GROUPS, GROUP_BYTES)},
    {LUT_COMMAND(1, "LUTWW", KW_GROUPS, GROUP_BYTES)},
    {LUT_COMMAND(2, "LUTKW/LUTR", KWR_GROUPS, GROUP_BYTES)},
    {LUT_COMMAND(3, "LUTWK/LUTW", KWR_GROUPS, GROUP_BYTES)},
    {LUT_COMMAND(4, "LUTKK/LUTK", KWR_GROUPS, GROUP_BYTES)},
    {UC_LUTOPT, "LUTOPT", INK_COMMAND_SETTING, 5, "\x00\x00\x00\xFF\x00", 0},
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x09", 0},
    {0x44, "check the glass", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 1, "\xD7", 0},
    {UC_TRES, "TRES", INK_COMMAND_GEOMETRY, 3, NULL, 0},
    {UC_GSST, "GSST", INK_COMMAND_GEOMETRY, 3, NULL, 0},
    {UC8253_CRC, "read OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_AMV, "measure VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VDCS, "VDCS", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_PTL, "partial window", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PTIN, "partial in", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PTOUT, "partial out", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_PGM, "enter program mode", INK_COMMAND_BURN, 0, NULL, 0},
    {UC_APG, "burn OTP", INK_COMMAND_BURN, 0, NULL, 0},
    {UC_ROTP, "read OTP", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC8253_PGAR, "set burn address", INK_COMMAND_BURN, 0, NULL, 0},
    {UC_CCSET, "CCSET", INK_COMMAND_SETTING, 1, NULL, 0},
    {UC_LVSEL, "LVSEL", INK_COMMAND_SETTING, 1, "\x03", 0},
    {UC_TSSET, "TSSET", INK_COMMAND_SETTING, 1, NULL, 0},
};

static double uc8253_rate_hz(guint code)
{
    return code < 24 ? 5 * (code + 1) : 130 + 10 * (code - 24);
}

static InkRate uc8253_rate(guint code)
{
    return (InkRate){uc8253_rate_hz(code), INK_SURE};
}

/* Bit 7 selects steps of 0.1 V. */
static double uc8253_red_volts(guint code)
{
    if (code >= 0x80)
        return code < 0xFF ? (24 + code - 0x80) / 10.0 : NAN;
    return code <= 0x3F ? ink_uc_high_volts(code) : NAN;
}

static double uc8253_gate_volts(guint code)
{
    return code <= 10 ? 20.0 - code : NAN;
}

static double uc8253_vcom_volts(guint code)
{
    return code <= 0x7E ? (code + 1) / -10.0 : NAN;
}

static const InkSetting uc8253_settings[] = {
    {"vsh", "VSH", {UC_PWR, 2, 0, 6, 0}, INK_UNIT_VOLTS, ink_uc_high_volts, FALSE},
    {"vsl", "VSL", {UC_PWR, 3, 0, 6, 0}, INK_UNIT_VOLTS, ink_uc_low_volts, FALSE},
    {"vdhr", "VDHR", {UC_PWR, 4, 0, 8, 0}, INK_UNIT_VOLTS, uc8253_red_volts, FALSE},
    {"vgh", "VGH", {UC_PWR, 1, 0, 4, 0}, INK_UNIT_VOLTS, uc8253_gate_volts, FALSE},
    {INK_SETTING_VCOM, "VCOM", {UC_VDCS, 0, 0, 7, 0}, INK_UNIT_VOLTS, uc8253_vcom_volts, FALSE},
    {INK_SETTING_RATE, "Frame rate", {UC_PLL, 0, 0, 5, 0}, INK_UNIT_HZ, uc8253_rate_hz, FALSE},
    {"register_luts", "Register LUTs", {UC_PSR, 0, 5, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"kw", "KW mode", {UC_PSR, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"rst_n", "RST_N", {UC_PSR, 0, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"ddx", "Data polarity", {UC_CDI, 0, 4, 2, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"border", "Border", {UC_CDI, 0, 6, 2, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"eopt", "EOPT", {UC_LUTOPT, 0, 7, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"eso", "ESO", {UC_LUTOPT, 0, 6, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"xon_low", "XON, groups 1-4", {UC_LUTOPT, 1, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"xon_high", "XON, groups 5-8", {UC_LUTOPT, 2, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"group_kwe", "GROUP_KWE", {UC_LUTOPT, 3, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"atred", "ATRED", {UC_LUTOPT, 4, 1, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"nored", "NORED", {UC_LUTOPT, 4, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
};

static guint uc8253_tail_frames(const InkWaveform *waveform)
{
    return ink_waveform_setting_code(waveform, "eopt") ? 0 : 2;
}

static void uc8253_check(InkChecker *checker)
{
    const InkWaveform *waveform = checker->waveform;
    guint kept = ink_waveform_setting_code(waveform, "group_kwe");

    ink_uc_check_two_planes(checker);
    ink_uc_check_border(checker);
    if (ink_waveform_mode(waveform) != INK_MODE_BWR ||
        (!ink_waveform_setting_code(waveform, "atred") &&
         !ink_waveform_setting_code(waveform, "nored")))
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

/* 17h takes A5h to refresh, or A7h to go to sleep after that. */
const InkTrigger ink_uc_auto_triggers[] = {
    {UC_PON, INK_EFFECT_POWERS_ON, 0, 0, 0, 0},
    {UC_POF, INK_EFFECT_POWERS_OFF, 0, 0, 0, 0},
    {UC_DRF, INK_EFFECT_RUNS_STORED, UC_PSR, 0, 0x20, 0},
    {UC_DRF, INK_EFFECT_REFRESHES, 0, 0, 0, 0},
    {UC_AUTO, INK_EFFECT_RUNS_STORED, UC_PSR, 0, 0x20, 0},
    {UC_AUTO, INK_EFFECT_POWERS_ON, UC_AUTO, 0, 0xFD, 0xA5},
    {UC_AUTO, INK_EFFECT_REFRESHES, UC_AUTO, 0, 0xFD, 0xA5},
    {UC_AUTO, INK_EFFECT_POWERS_OFF, UC_AUTO, 0, 0xFD, 0xA5},
    {UC_AUTO, INK_EFFECT_RESETS, UC_AUTO, 0, 0xFF, 0xA7},
    {UC_DSLP, INK_EFFECT_RESETS, UC_DSLP, 0, 0xFF, 0xA5},
    {UC_PSR, INK_EFFECT_RESETS, UC_PSR, 0, 0x01, 0},
};

static const InkSide uc8253_sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 1, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 1, 2, FALSE, 1},
};

static const InkLookAlike uc8253_look_alikes[] = {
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
static const char *uc8253_impostor(const InkWaveform *waveform)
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

/* The UC8159: ten LUTs of 20 groups of 8 phases, and one plane of three bits a pixel. */

static const InkLevel uc8159_pixel_levels[] = {
    {"GND", INK_LEVEL_GROUND, NULL, 0},          {"VSH", INK_LEVEL_HIGH, NULL, 15000},
    {"VSL", INK_LEVEL_LOW, NULL, -15000},        {"VSH_LV", INK_LEVEL_WEAK_HIGH, "vsh_lv", 0},
    {"VSL_LV", INK_LEVEL_WEAK_LOW, "vsl_lv", 0}, {"EXT_H", INK_LEVEL_EXTERNAL, NULL, 0},
    {"EXT_L", INK_LEVEL_EXTERNAL, NULL, 0},      {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

static const InkLevel uc8159_vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH", INK_LEVEL_HIGH, NULL, 15000},
    {"DC+VSL", INK_LEVEL_LOW, NULL, -15000},
    {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

static const InkLevel uc8159_gate_levels[] = {
    {"ALL_ON", INK_LEVEL_GATES_ON, NULL, 0},
    {"SCAN", INK_LEVEL_GROUND, NULL, 0},
};

#define ROW(name_, to_, code)                                                                      \
    LUT(name_, INK_ROLE_PIXEL, 20, 20, uc8159_pixel_levels),                                       \
        .optional = TRUE, .to = INK_COLOR_##to_, .ram_code = (code)

/* Pixel codes are not in register order. */
static const InkLutSpec uc8159_luts[] = {
    {LUT("LUTC", INK_ROLE_VCOM, 20, 20, uc8159_vcom_levels)},
    {ROW("LUTB", BLACK, 0)},
    {ROW("LUTW", WHITE, 3)},
    {ROW("LUTG1", DARK_GRAY, 1), .spare = TRUE},
    {ROW("LUTG2", LIGHT_GRAY, 2), .spare = TRUE},
    {ROW("LUTR0", RED, 4)},
    {ROW("LUTR1", RED1, 5), .spare = TRUE},
    {ROW("LUTR2", RED2, 6), .spare = TRUE},
    {ROW("LUTR3", RED3, 7), .spare = TRUE},
    {LUT("LUTXON", INK_ROLE_GATES, 20, 20, uc8159_gate_levels), .optional = TRUE},
};

static const InkLayout uc8159_layouts[] = {
    {INK_MODE_BWR, uc8159_luts, G_N_ELEMENTS(uc8159_luts), UC_PSR, "\xEF\x80", NULL, 0, NULL, NULL},
};

/* A group is a repeat, packed levels with the first phase highest, and eight frame counts. Eight
 * levels of `slot` bits take as many bytes, and a slot of four has its top bit spare. */
/* clang-format off */
#define PACKED_MAP(slot) &(const InkLutMap){.command = UC_LUTC, .register_each = TRUE, .fields = { \
    [INK_FIELD_PASSES] = {0, 8, .per_group = (9 + (slot)) * 8}, \
    [INK_FIELD_SPARE] = {8, (slot) / 4, .per_index = (slot), .per_group = (9 + (slot)) * 8}, \
    [INK_FIELD_LEVEL] = {8 + (slot) / 4, (slot) - (slot) / 4, .per_index = (slot), \
                         .per_group = (9 + (slot)) * 8}, \
    [INK_FIELD_FRAMES] = {(1 + (slot)) * 8, 8, .per_index = 8, .per_group = (9 + (slot)) * 8}}}
/* clang-format on */

static const InkCommand uc8159_commands[] = {
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 2, "\x0F\x00", 0},
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 4, "\x07\x01\x05\x05", 0},
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 3, NULL, 0},
    {UC_DTM1, "image data", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_DSP, "data stop", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x13, "process image", INK_COMMAND_ACTION, 0, NULL, 0},
    {LUT_COMMAND(0, "LUTC", 20, 11)},
    {LUT_COMMAND(1, "LUTB", 20, 13)},
    {LUT_COMMAND(2, "LUTW", 20, 13)},
    {LUT_COMMAND(3, "LUTG1", 20, 13)},
    {LUT_COMMAND(4, "LUTG2", 20, 13)},
    {LUT_COMMAND(5, "LUTR0", 20, 13)},
    {LUT_COMMAND(6, "LUTR1", 20, 13)},
    {LUT_COMMAND(7, "LUTR2", 20, 13)},
    {LUT_COMMAND(8, "LUTR3", 20, 13)},
    {LUT_COMMAND(9, "LUTXON", 20, 10)},
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x3C", 0},
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 1, "\xF7", 0},
    {UC_TRES, "TRES", INK_COMMAND_GEOMETRY, 4, NULL, 0},
    {UC8159_DAM, "flash access", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_AMV, "measure VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {UC_VDCS, "VDCS", INK_COMMAND_SETTING, 1, "\x02", 0},
    {UC8159_FLASH_MODE, "flash mode", INK_COMMAND_SETTING, 1, NULL, 0},
};

static double uc8159_high_volts(guint code)
{
    return code <= 0x3C ? (30 + 2 * code) / 10.0 : NAN;
}

static double uc8159_low_volts(guint code)
{
    return -uc8159_high_volts(code);
}

static double uc8159_gate_volts(guint code)
{
    return 20 - code;
}

static double uc8159_vcom_volts(guint code)
{
    return code >= 0x02 && code <= 0x50 ? code / -20.0 : NAN;
}

static const InkSetting uc8159_settings[] = {
    {"vsh_lv", "VSH_LV", {UC_PWR, 2, 0, 6, 0}, INK_UNIT_VOLTS, uc8159_high_volts, FALSE},
    {"vsl_lv", "VSL_LV", {UC_PWR, 3, 0, 6, 0}, INK_UNIT_VOLTS, uc8159_low_volts, FALSE},
    {"vgh", "VGH", {UC_PWR, 1, 0, 2, 0}, INK_UNIT_VOLTS, uc8159_gate_volts, FALSE},
    {INK_SETTING_VCOM, "VCOM", {UC_VDCS, 0, 0, 7, 0}, INK_UNIT_VOLTS, uc8159_vcom_volts, FALSE},
    {INK_SETTING_RATE,
     "Frame rate",
     {UC_PLL, 0, 0, 6, 0},
     INK_UNIT_HZ,
     ink_uc_ratio_rate_hz,
     FALSE},
    {"register_luts", "Register LUTs", {UC_PSR, 1, 7, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"lut_en", "LUT_EN", {UC_PSR, 0, 5, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"rst_n", "RST_N", {UC_PSR, 0, 0, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"ddx", "Data polarity", {UC_CDI, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"border", "Border", {UC_CDI, 0, 5, 3, 0}, INK_UNIT_CODE, NULL, FALSE},
};

static char *uc8159_source_advice(const InkLayout *layout, gboolean for_adafruit G_GNUC_UNUSED)
{
    return g_strdup_printf("PSR (00h) must have bit 7 of its second byte set, as in %02X %02X, or "
                           "the chip silently runs the waveform in the panel's flash instead.",
                           (guint8)layout->mode_bytes[0], (guint8)layout->mode_bytes[1]);
}

static void uc8159_check(InkChecker *checker)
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

static const InkTrigger uc8159_triggers[] = {
    {UC_PON, INK_EFFECT_POWERS_ON, 0, 0, 0, 0},
    {UC_POF, INK_EFFECT_POWERS_OFF, 0, 0, 0, 0},
    {UC_DRF, INK_EFFECT_RUNS_STORED, UC_PSR, 1, 0x80, 0},
    {UC_DRF, INK_EFFECT_REFRESHES, 0, 0, 0, 0},
    {UC_DSLP, INK_EFFECT_RESETS, UC_DSLP, 0, 0xFF, 0xA5},
    {UC_PSR, INK_EFFECT_RESETS, UC_PSR, 0, 0x01, 0},
};

static const InkSide uc8159_sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 2, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 2, 2, FALSE, 1},
};

static const InkLookAlike uc8159_look_alikes[] = {
    {201, "UC8159, with its command byte still in front"},
    {221, "UC8159, with its command byte still in front"},
    {261, "UC8159, with its command byte still in front"},
};

static const char *const uc8159_lut_aliases[] = {
    "c vcom",  "b black", "w white", "g1 gray1 grey1", "g2 gray2 grey2",
    "r0 red0", "r1 red1", "r2 red2", "r3 red3",        "xon"};

static const InkChip parts[] = {
    {
        .id = "uc8159",
        .name = "UC8159",
        .aliases = "il0371",
        .default_panel = "gdew0583z21",
        INK_LIST(layouts, uc8159_layouts),
        .n_phases = 8,
        .gap_may_end_lut = TRUE,
        .maps = {[INK_ROLE_PIXEL] = PACKED_MAP(4),
                 [INK_ROLE_VCOM] = PACKED_MAP(2),
                 [INK_ROLE_GATES] = PACKED_MAP(1)},
        INK_LIST(commands, uc8159_commands),
        INK_LIST(settings, uc8159_settings),
        INK_LIST(triggers, uc8159_triggers),
        INK_LIST(sides, uc8159_sides),
        INK_LIST(look_alikes, uc8159_look_alikes),
        .lut_aliases = uc8159_lut_aliases,
        .source_advice = uc8159_source_advice,
        .plain_sequence = &ink_uc_plain_sequence,
        .rate = ink_uc_ratio_rate,
        .tail_frames = ink_uc_two_tail_frames,
        .power_up_ms = 48,   /* the middle of 37 to 60 */
        .power_down_ms = 30, /* of 20 to 41 */
        .boundary = INK_BOUNDARY_FIRST_BELOW,
        .check = uc8159_check,
        .driver = &ink_uc8159_driver,
    },
    {
        TWO_PLANES,
        .id = "uc8253",
        .name = "UC8253",
        .aliases = "ht0001",
        .tree_properties = ink_uc_tree_properties,
        .default_panel = "se0352n14",
        INK_LIST(layouts, uc8253_layouts),
        .maps = {[INK_ROLE_PIXEL] = &uc8253_map},
        .group_flag = uc8253_group_flag,
        INK_LIST(commands, uc8253_commands),
        INK_LIST(settings, uc8253_settings),
        INK_LIST(triggers, ink_uc_auto_triggers),
        INK_LIST(sides, uc8253_sides),
        INK_LIST(look_alikes, uc8253_look_alikes),
        .impostor = uc8253_impostor,
        .rate = uc8253_rate,
        .tail_frames = uc8253_tail_frames,
        .tail_ms = 15, /* the middle of 4 to 25 */
        .power_up_ms = 45,
        .power_down_ms = 45,
        .check = uc8253_check,
        .driver = &ink_uc8253_driver,
    },
};

const InkFamily ink_ultrachip_family = {INK_LIST(parts, parts),
                                        INK_LIST(commands, ink_uc_shared_commands)};
