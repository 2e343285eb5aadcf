/* UltraChip's controllers with groups of six bytes. The table of parts is at the end. */
#include "core/model/setting.h"
#include "lutformats/chips/ultrachip.h"

enum { GROUP_BYTES = 6, KW_GROUPS = 7, UC8179_GROUPS = 10, LUT_BYTES = KW_GROUPS * GROUP_BYTES };

/* clang-format off */
/* A group is a byte of levels, four frame counts and a repeat. */
#define MAP(end) &(const InkLutMap){.command = UC_LUTC, .register_each = TRUE, .groups_end = (end), .fields = { \
    [INK_FIELD_LEVEL] = {0, 2, .per_index = 2, .per_group = GROUP_BYTES * 8}, \
    [INK_FIELD_FRAMES] = {8, 8, .per_index = 8, .per_group = GROUP_BYTES * 8}, \
    [INK_FIELD_PASSES] = {5 * 8, 8, .per_group = GROUP_BYTES * 8}}}

/* The border floats in diff mode, and is white in the others. */
#define LAYOUTS(groups, kw, kwr, floating, white, white_kwr) { \
    {INK_MODE_DIFF, DIFF_LUTS(groups, KW_GROUPS), UC_PSR, (kw), "kw", (floating), NULL, NULL}, \
    {INK_MODE_BWR, KWR_LUTS(groups, KW_GROUPS), UC_PSR, (kwr), "kw", (white_kwr), NULL, NULL}, \
    {INK_MODE_GRAY4, GRAY_LUTS(groups, KW_GROUPS), UC_PSR, (kw), "kw", (white), NULL, NULL}}

/* 05h, 11h, 15h and 80h are left off: each can start something that an upload must not. */
#define COMMANDS(groups, size_bytes, start_bytes) \
    {UC_DTM1, "old or black plane", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_DTM2, "new or red plane", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {LUT_COMMAND(1, "LUTWW", KW_GROUPS, GROUP_BYTES)}, \
    {LUT_COMMAND(2, "LUTKW/LUTR", groups, GROUP_BYTES)}, \
    {LUT_COMMAND(3, "LUTWK/LUTW", groups, GROUP_BYTES)}, \
    {LUT_COMMAND(4, "LUTKK/LUTK", groups, GROUP_BYTES)}, \
    {UC_TRES, "TRES", INK_COMMAND_GEOMETRY, (size_bytes), NULL, 0}, \
    {UC_GSST, "GSST", INK_COMMAND_GEOMETRY, (start_bytes), NULL, 0}, \
    {UC_VDCS, "VDCS", INK_COMMAND_SETTING, 1, NULL, 0}, \
    {UC_PTL, "partial window", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_PTIN, "partial in", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_PTOUT, "partial out", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_PGM, "enter program mode", INK_COMMAND_BURN, 0, NULL, 0}, \
    {UC_APG, "burn OTP", INK_COMMAND_BURN, 0, NULL, 0}, \
    {UC_ROTP, "read OTP", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_CCSET, "CCSET", INK_COMMAND_SETTING, 1, NULL, 0}, \
    {UC_TSSET, "TSSET", INK_COMMAND_SETTING, 1, NULL, 0}

#define AUTO_AND_XON \
    {UC_AUTO, "power, refresh, power off", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {UC_LUTOPT, "LUTOPT", INK_COMMAND_SETTING, 2, NULL, 0}, \
    {UC_LVSEL, "LVSEL", INK_COMMAND_SETTING, 1, "\x03", 0}

/* Drivers add a second byte to PSR, which no datasheet has. LUTC ends with ST_XON and ST_CHV. */
#define SMALL_PART(size_bytes) \
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 1, "\x0F", 0}, \
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 5, "\x03\x00\x26\x26\x03", 0}, \
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 3, "\x17\x17\x17", 0}, \
    {UC_LUTC, "LUTC", INK_COMMAND_LUT, LUT_BYTES + 2, NULL, GROUP_BYTES}, \
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x3C", 0}, \
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 1, "\xD7", 0}, \
    COMMANDS(KW_GROUPS, size_bytes, size_bytes)

#define CODE(id, label, command, offset, shift, width) \
    {(id), (label), {(command), (offset), (shift), (width), 0}, INK_UNIT_CODE, NULL, FALSE}

#define SETTINGS(vsh, vsl, vdhr, vgh, vgh_bits, vcom, vcom_bits, rate, rate_bits) \
    {"vsh", "VSH", {UC_PWR, 2, 0, 6, 0}, INK_UNIT_VOLTS, (vsh), FALSE}, \
    {"vsl", "VSL", {UC_PWR, 3, 0, 6, 0}, INK_UNIT_VOLTS, (vsl), FALSE}, \
    {"vdhr", "VDHR", {UC_PWR, 4, 0, 6, 0}, INK_UNIT_VOLTS, (vdhr), FALSE}, \
    {"vgh", "VGH", {UC_PWR, 1, 0, (vgh_bits), 0}, INK_UNIT_VOLTS, (vgh), FALSE}, \
    {INK_SETTING_VCOM, "VCOM", {UC_VDCS, 0, 0, (vcom_bits), 0}, INK_UNIT_VOLTS, (vcom), FALSE}, \
    {INK_SETTING_RATE, "Frame rate", {UC_PLL, 0, 0, (rate_bits), 0}, INK_UNIT_HZ, (rate), FALSE}, \
    CODE("register_luts", "Register LUTs", UC_PSR, 0, 5, 1), \
    CODE("kw", "KW mode", UC_PSR, 0, 4, 1), \
    CODE("rst_n", "RST_N", UC_PSR, 0, 0, 1)

#define SMALL_SETTINGS(vsh, vsl, vgh) \
    SETTINGS(vsh, vsl, held_volts, vgh, 2, small_vcom_volts, 6, small_rate_hz, 6), \
    CODE("ddx", "Data polarity", UC_CDI, 0, 4, 2), \
    CODE("border", "Border", UC_CDI, 0, 6, 2), \
    CODE("vcom_hv", "Gate rails on VCOM", UC_PWR, 1, 2, 1), \
    CODE("st_xon", "ST_XON", UC_LUTC, LUT_BYTES, 0, 8), \
    CODE("st_chv", "ST_CHV", UC_LUTC, LUT_BYTES + 1, 0, 8)
/* clang-format on */

static const InkTrigger triggers[] = {
    {UC_PON, INK_EFFECT_POWERS_ON, 0, 0, 0, 0},
    {UC_POF, INK_EFFECT_POWERS_OFF, 0, 0, 0, 0},
    {UC_DRF, INK_EFFECT_RUNS_STORED, UC_PSR, 0, 0x20, 0},
    {UC_DRF, INK_EFFECT_REFRESHES, 0, 0, 0, 0},
    {UC_DSLP, INK_EFFECT_RESETS, UC_DSLP, 0, 0xFF, 0xA5},
    {UC_PSR, INK_EFFECT_RESETS, UC_PSR, 0, 0x01, 0},
};

static const InkLookAlike tables[] = {
    {56, "UC8253, which has 7-byte groups"},
    {44, "UC8151, UC8151D or UC8176"},
    {60, "UC8179"},
};

/* The longest LUT over the shortest, read in groups of six bytes or of seven. */
static double spread(const InkWaveform *waveform, gboolean as_sevens)
{
    double longest = 0;
    double shortest = INFINITY;

    for (guint lut = 0; lut < ink_waveform_layout(waveform)->n_luts; lut++) {
        const GByteArray *table =
            ink_registers_get(ink_waveform_registers(waveform), UC_LUTC + lut);
        guint frames = 0;
        if (!table)
            continue;
        if (table->len != LUT_BYTES)
            return as_sevens ? INFINITY : 1;
        for (const guint8 *g = table->data; g < table->data + LUT_BYTES; g += as_sevens ? 7 : 6)
            frames += as_sevens ? (guint)(g[0] * (g[5] * (g[1] % 64 + g[2] % 64) +
                                                  g[6] * (g[3] % 64 + g[4] % 64)))
                                : (guint)((g[1] + g[2] + g[3] + g[4]) * g[5]);
        longest = MAX(longest, frames);
        shortest = MIN(shortest, frames);
    }
    return shortest > 0 && longest > 0 ? longest / shortest : INFINITY;
}

/* 42 bytes are also six groups of seven. A real waveform's LUTs last about equally long. */
static const char *impostor(const InkWaveform *waveform)
{
    return spread(waveform, TRUE) < spread(waveform, FALSE) ? "the 7-byte groups of a UC8253"
                                                            : NULL;
}

/* The UC8151, UC8151D and UC8176. */

static const InkLayout uc8151_layouts[] = LAYOUTS(KW_GROUPS, "\xBF", "\xAF", 0xD7, 0x97, 0x57);
static const InkLayout uc8176_layouts[] = LAYOUTS(KW_GROUPS, "\x3F", "\x2F", 0xD7, 0x97, 0x57);

static InkBits small_group_flag(guint group, guint n)
{
    return (InkBits){UC_LUTC, LUT_BYTES + n, group, n < 2 ? 1 : 0, 0};
}

static const InkCommand uc8151_commands[] = {SMALL_PART(3)};
static const InkCommand uc8151d_commands[] = {SMALL_PART(3), AUTO_AND_XON};

/* The chip has no 25h, but a vendor's driver sends one. It is kept, and an upload leaves it out. */
static const InkCommand uc8176_commands[] = {
    SMALL_PART(4),
    {UC_LUTBD, "border LUT, which this chip lacks", INK_COMMAND_SETTING, LUT_BYTES, NULL, 0},
};

/* The chip holds larger codes at 2Bh. */
static double held_volts(guint code)
{
    return ink_uc_high_volts(MIN(code, 0x2B));
}

static double held_low_volts(guint code)
{
    return -held_volts(code);
}

static double uc8151d_high_volts(guint code)
{
    return held_volts(code) + 4;
}

static double uc8151d_low_volts(guint code)
{
    return -uc8151d_high_volts(code);
}

static double small_gate_volts(guint code)
{
    return 16 - code;
}

static double uc8151d_gate_volts(guint code)
{
    return 20 - code;
}

static double small_vcom_volts(guint code)
{
    return code <= 0x3A ? (code + 2) / -20.0 : NAN;
}

/* For 29h the formula gives 143 Hz and the datasheets' tables 150. */
static InkRate small_rate(guint code)
{
    return code == 0x29 ? (InkRate){NAN, INK_UNKNOWN} : ink_uc_ratio_rate(code);
}

static double small_rate_hz(guint code)
{
    return small_rate(code).hz;
}

static const InkSetting small_settings[] = {
    SMALL_SETTINGS(held_volts, held_low_volts, small_gate_volts)};
static const InkSetting uc8151d_settings[] = {
    SMALL_SETTINGS(uc8151d_high_volts, uc8151d_low_volts, uc8151d_gate_volts)};

static void small_check(InkChecker *checker)
{
    ink_uc_check_two_planes(checker);
    ink_uc_check_border(checker);
    if (ink_waveform_setting_code(checker->waveform, "vcom_hv"))
        ink_checker_report(checker, INK_CHECK_VOLTAGE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 2 of PWR's second byte is set, which on the %s puts the gate rails "
                           "on VCOM; a PWR that was meant for a UC8179 has that bit",
                           checker->analysis->chip->name);
    if (ink_waveform_setting_code(checker->waveform, "st_chv"))
        ink_checker_report(checker, INK_CHECK_VOLTAGE, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "ST_CHV raises VCOM in some groups, which the balance leaves out");
}

static void uc8151d_check(InkChecker *checker)
{
    small_check(checker);
    if (checker->analysis->mode == INK_MODE_BWR)
        ink_checker_report(checker, INK_CHECK_REGISTER_LENGTH, INK_SEVERITY_NOTE, INK_PLACE_BAND,
                           "how the UC8151D lays out its LUTs in KWR mode is unknown; they are "
                           "taken to be as on the UC8151");
}

static const InkSide uc8151_sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 1, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 1, 2, FALSE, 1},
};

static const InkSide wide_sides[] = {
    {UC_TRES, FALSE, INK_SIDE_COUNT, 0, 2, FALSE, 1},
    {UC_TRES, TRUE, INK_SIDE_COUNT, 2, 2, FALSE, 1},
};

/* The UC8179. */

static const InkLayout uc8179_layouts[] = LAYOUTS(UC8179_GROUPS, "\x3F", "\x2F", 0xA1, 0x21, 0x11);

static const InkCommand uc8179_commands[] = {
    {UC_PSR, "PSR", INK_COMMAND_SETTING, 1, "\x0F", 0},
    {UC_PWR, "PWR", INK_COMMAND_SETTING, 5, "\x07\x17\x3A\x3A\x03", 0},
    {UC_BTST, "BTST", INK_COMMAND_SETTING, 4, "\x17\x17\x17\x17", 0},
    {LUT_COMMAND(0, "LUTC", UC8179_GROUPS, GROUP_BYTES)},
    {UC_LUTBD, "LUTBD, for the border", INK_COMMAND_SETTING, LUT_BYTES, NULL, 0},
    {UC_KWOPT, "KWOPT", INK_COMMAND_SETTING, 3, NULL, 0},
    {UC_PLL, "PLL", INK_COMMAND_SETTING, 1, "\x06", 0},
    {UC_CDI, "CDI", INK_COMMAND_SETTING, 2, "\x31\x07", 0},
    {UC_EVS, "EVS", INK_COMMAND_SETTING, 1, "\x02", 0},
    COMMANDS(UC8179_GROUPS, 4, 4),
    AUTO_AND_XON,
};

/* LUTOPT has a bit of XON for each group, the last two at the top of its first byte. */
static InkBits uc8179_group_flag(guint group, guint n)
{
    return (InkBits){UC_LUTOPT, group < 8, group < 8 ? group : group - 2, n == 0 ? 1 : 0, 0};
}

static double uc8179_gate_volts(guint code)
{
    return code < 4 ? 9 + code : 13 + code;
}

static double uc8179_vcom_volts(guint code)
{
    return code <= 0x4F ? (code + 2) / -20.0 : NAN;
}

static double uc8179_rate_hz(guint code)
{
    static const double hz[16] = {5,  10, 15, 20,  30,  40,  50,  60,
                                  70, 80, 90, 100, 110, 130, 150, 200};

    return hz[code];
}

static InkRate uc8179_rate(guint code)
{
    return (InkRate){uc8179_rate_hz(code), INK_SURE};
}

static const InkSetting uc8179_settings[] = {
    SETTINGS(ink_uc_high_volts, ink_uc_low_volts, ink_uc_high_volts, uc8179_gate_volts, 3,
             uc8179_vcom_volts, 7, uc8179_rate_hz, 4),
    CODE("ddx", "Data polarity", UC_CDI, 0, 0, 2),
    CODE("border", "Border", UC_CDI, 0, 4, 2),
    CODE("border_floats", "Border floats", UC_CDI, 0, 7, 1),
};

static void uc8179_check(InkChecker *checker)
{
    const InkBits selection = {UC_KWOPT, 0, 0, 2, 0};

    ink_uc_check_two_planes(checker);
    if (!ink_waveform_setting_code(checker->waveform, "border_floats"))
        ink_uc_check_border(checker);
    if (checker->analysis->mode == INK_MODE_BWR &&
        ink_waveform_get_bits(checker->waveform, selection))
        ink_checker_report(checker, INK_CHECK_GROUP_NOT_RUN, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "KWOPT may run only some of the groups; the duration and balance shown "
                           "are with them all");
}

#define FAMILY                                                                                     \
    TWO_PLANES, .is_sibling = TRUE, .gap_ends_lut = TRUE, .impostor = impostor, .power_down_ms = 30

#define SMALL                                                                                      \
    FAMILY, .maps = {[INK_ROLE_PIXEL] = MAP(LUT_BYTES)}, .group_flag = small_group_flag,           \
            .tree_properties = ink_uc_tree_properties, .rate = small_rate,                         \
            .tail_frames = ink_uc_two_tail_frames

static const InkChip parts[] = {
    {
        SMALL,
        .id = "uc8151",
        .name = "UC8151",
        .aliases = "uc8151c il0373",
        .default_panel = "gdew029t5",
        INK_LIST(layouts, uc8151_layouts),
        INK_LIST(commands, uc8151_commands),
        INK_LIST(settings, small_settings),
        INK_LIST(triggers, triggers),
        INK_LIST(sides, uc8151_sides),
        .power_up_ms = 48,
        .check = small_check,
        .driver = &ink_uc8151_driver,
    },
    {
        SMALL,
        .id = "uc8151d",
        .name = "UC8151D",
        .default_panel = "gdew029m06",
        INK_LIST(layouts, uc8151_layouts),
        INK_LIST(commands, uc8151d_commands),
        INK_LIST(settings, uc8151d_settings),
        INK_LIST(triggers, ink_uc_auto_triggers),
        INK_LIST(sides, uc8151_sides),
        .power_up_ms = 68, /* the middle of 35 to 100 */
        .check = uc8151d_check,
        .driver = &ink_uc8151d_driver,
    },
    {
        SMALL,
        .id = "uc8176",
        .name = "UC8176",
        .aliases = "il0398",
        .default_panel = "gdew042t2",
        INK_LIST(layouts, uc8176_layouts),
        INK_LIST(commands, uc8176_commands),
        INK_LIST(settings, small_settings),
        INK_LIST(triggers, triggers),
        INK_LIST(sides, wide_sides),
        .power_up_ms = 68,
        .check = small_check,
        .driver = &ink_uc8176_driver,
    },
    {
        FAMILY,
        .id = "uc8179",
        .name = "UC8179",
        .aliases = "gd7965 ek79655",
        .default_panel = "gdey075t7",
        INK_LIST(layouts, uc8179_layouts),
        .keeps_run_on = TRUE,
        .maps = {[INK_ROLE_PIXEL] = MAP(0)},
        .group_flag = uc8179_group_flag,
        INK_LIST(commands, uc8179_commands),
        INK_LIST(settings, uc8179_settings),
        INK_LIST(triggers, ink_uc_auto_triggers),
        INK_LIST(sides, wide_sides),
        .tree_properties = ink_uc_tree_properties,
        .rate = uc8179_rate,
        .tail_ms = 152, /* the middle of 120 to 185 */
        .power_up_ms = 135,
        .check = uc8179_check,
        .driver = &ink_uc8179_driver,
    },
};

const InkFamily ink_ultrachip_six_family = {
    INK_LIST(parts, parts), INK_LIST(commands, ink_uc_shared_commands), INK_LIST(tables, tables)};
