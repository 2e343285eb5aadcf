/* Solomon's controllers: five LUTs in one register, all sharing one timing. What the family shares
 * comes first, then what is one part's own, and last the table, which has a row for each part. */
#include "core/panel/chips/solomon.h"
#include "core/check/checker.h"
#include "core/model/setting.h"
#include "lutformats/chips/family.h"

enum { N_LUTS = 5, N_PHASES = 4 };

static const InkLevel pixel_levels[] = {
    {"VSS", INK_LEVEL_GROUND, NULL, 0},
    {"VSH1", INK_LEVEL_HIGH, "vsh1", 0},
    {"VSL", INK_LEVEL_LOW, "vsl", 0},
    {"VSH2", INK_LEVEL_WEAK_HIGH, "vsh2", 0},
};

static const InkLevel vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH1", INK_LEVEL_HIGH, "vsh1", 0},
    {"DC+VSL", INK_LEVEL_LOW, "vsl", 0},
    {"INVALID", INK_LEVEL_FORBIDDEN, NULL, 0},
};

static const char ping_pong[] =
    "With ping-pong on (37h, which the panel's OTP may set), RAM 24h and 26h trade places after "
    "every refresh with this band. Write both before the next refresh, a full one too.";

#define LUT(name_, role_, groups, levels_)                                                         \
    .name = (name_), .role = (role_), .n_groups = (groups), .n_run_groups = (groups),              \
    .levels = (levels_), .n_levels = G_N_ELEMENTS(levels_)
/* A RAM code has the bit of RAM 26h over that of RAM 24h, and is the LUT's number. */
#define PIXEL(n, groups, to_)                                                                      \
    LUT("LUT" #n, INK_ROLE_PIXEL, groups, pixel_levels), .to = INK_COLOR_##to_, .ram_code = (n)
#define VCOM(groups) LUT("LUT4", INK_ROLE_VCOM, groups, vcom_levels)

/* clang-format off */
#define BW_LUTS(groups) (const InkLutSpec[N_LUTS]){ \
    {PIXEL(0, groups, BLACK)}, \
    {PIXEL(1, groups, WHITE)}, \
    {PIXEL(2, groups, BLACK_TWIN), .optional = TRUE}, \
    {PIXEL(3, groups, WHITE_TWIN), .optional = TRUE}, \
    {VCOM(groups)}}

#define BWR_LUTS(groups) (const InkLutSpec[N_LUTS]){ \
    {PIXEL(0, groups, BLACK)}, \
    {PIXEL(1, groups, WHITE)}, \
    {PIXEL(2, groups, RED), .optional = TRUE}, \
    {PIXEL(3, groups, RED_TWIN), .optional = TRUE}, \
    {VCOM(groups)}}

/* The order of the published four-grey tables. Nothing in the chip fixes it. */
#define GRAY_LUTS(groups) (const InkLutSpec[N_LUTS]){ \
    {PIXEL(0, groups, WHITE)}, \
    {PIXEL(1, groups, LIGHT_GRAY)}, \
    {PIXEL(2, groups, DARK_GRAY)}, \
    {PIXEL(3, groups, BLACK)}, \
    {VCOM(groups)}}

#define DIFF_LUTS(groups) (const InkLutSpec[N_LUTS]){ \
    {PIXEL(0, groups, BLACK), .from = INK_COLOR_BLACK}, \
    {PIXEL(1, groups, WHITE), .from = INK_COLOR_BLACK}, \
    {PIXEL(2, groups, BLACK), .from = INK_COLOR_WHITE}, \
    {PIXEL(3, groups, WHITE), .from = INK_COLOR_WHITE}, \
    {VCOM(groups)}}
/* clang-format on */

static void add_row(GArray *rows, InkBits first, guint length, int lut, int group,
                    const char *label)
{
    InkByteRow row = {first.command, first.offset, length, lut, group, label};

    if (first.width > 0)
        g_array_append_val(rows, row);
}

static void list_rows(const InkChip *chip, GArray *rows)
{
    guint n_groups = chip->layouts[0].luts[0].n_groups;
    guint timing_bytes = chip->maps[INK_ROLE_PIXEL]->fields[INK_FIELD_FRAMES].per_group / 8;

    for (guint lut = 0; lut < N_LUTS; lut++)
        add_row(rows, ink_chip_locate(chip, (InkCell){.lut = lut}), n_groups, (int)lut, -1, NULL);
    for (guint group = 0; group < n_groups; group++)
        add_row(rows, ink_chip_locate(chip, (InkCell){0, group, INK_FIELD_FRAMES, 0}), timing_bytes,
                -1, (int)group, NULL);
    add_row(rows, ink_chip_locate(chip, (InkCell){.field = INK_FIELD_RATE}), n_groups / 2, -1, -1,
            "frame rate codes, two groups a byte");
    add_row(rows, ink_chip_locate(chip, (InkCell){.field = INK_FIELD_GATES_ON}), n_groups / 4, -1,
            -1, "all gates on, four groups a byte");
}

static const InkCommand shared_commands[] = {
    {SSD_GATE_VOLTS, "gate voltage", INK_COMMAND_SETTING, 1, NULL, 0},
    {SSD_SOURCE_VOLTS, "source voltages", INK_COMMAND_SETTING, 3, "\x41\xA8\x32", 0},
    {SSD_BURN_INITIAL_CODE, "burn initial code", INK_COMMAND_BURN, 0, NULL, 0},
    {SSD_BOOSTER, "booster", INK_COMMAND_SETTING, 4, "\x8B\x9C\x96\x0F", 0},
    {0x0F, "gate scan start", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_SLEEP, "deep sleep", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_ENTRY_MODE, "data entry mode", INK_COMMAND_GEOMETRY, 1, "\x03", 0},
    {SSD_SOFT_RESET, "soft reset", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x14, "detect high voltage", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x15, "detect VCI", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_READ_TEMPERATURE, "read temperature", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x1C, "write external sensor", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_ACTIVATE, "activate", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_UPDATE_STEPS, "update control 2", INK_COMMAND_SETTING, 1, "\xFF", 0},
    {SSD_RAM_NEW, "new or black plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_RAM_OLD, "old or red plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_READ_RAM, "read RAM", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_SENSE_VCOM, "measure VCOM", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_SENSE_TIME, "VCOM measuring time", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_BURN_VCOM, "burn VCOM", INK_COMMAND_BURN, 0, NULL, 0},
    {0x2B, "VCOM control", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_VCOM, "VCOM", INK_COMMAND_SETTING, 1, NULL, 0},
    {SSD_READ_OPTIONS, "read options", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_READ_STATUS, "read status", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_BURN_WAVEFORMS, "burn waveforms", INK_COMMAND_BURN, 0, NULL, 0},
    {SSD_LOAD_WAVEFORMS, "load waveforms into RAM", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_READ_LUT, "read LUT", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_BURN_OPTIONS, "burn options and user ID", INK_COMMAND_BURN, 0, NULL, 0},
    {SSD_BURN_MODE, "programming voltage source", INK_COMMAND_BURN, 0, NULL, 0},
    {SSD_BORDER, "border", INK_COMMAND_SETTING, 1, "\xC0", 0},
    {SSD_RAM_TO_READ, "RAM to read", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x46, "fill old or red plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x47, "fill new or black plane", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_Y_COUNTER, "Y counter", INK_COMMAND_GEOMETRY, 2, NULL, 0},
    {SSD_NOP, "no operation", INK_COMMAND_ACTION, 0, NULL, 0},
};

static double gate_volts(guint code)
{
    if (code == 0)
        return 20;
    return code >= 0x03 && code <= 0x17 ? 10 + (code - 3) / 2.0 : NAN;
}

static double high_volts(guint code)
{
    if (code >= 0x8E && code <= 0xCE)
        return (24 + code - 0x8E) / 10.0;
    return code >= 0x23 && code <= 0x4B ? (90 + 2 * (code - 0x23)) / 10.0 : NAN;
}

static double low_volts(guint code)
{
    return code >= 0x0A && code <= 0x3A && code % 2 == 0 ? -5 - (code - 0x0A) / 4.0 : NAN;
}

static double vcom_volts(guint code)
{
    return code >= 0x08 && code <= 0x78 && code % 4 == 0 ? code / -40.0 : NAN;
}

/* With bits 7:6 of 3Ch clear, the border follows the LUT in bits 1:0. */
static void check_border(InkChecker *checker)
{
    const InkLayout *layout = ink_waveform_layout(checker->waveform);
    guint border = ink_waveform_setting_code(checker->waveform, "border");
    const InkLutSpec *row = &layout->luts[border & 3];

    if (border >> 6 != 0)
        return;
    if (layout->mode == INK_MODE_DIFF && row->from != row->to)
        ink_check_report_border(checker, border, border & 3);
}

static char *source_advice(const InkLayout *layout, gboolean for_adafruit)
{
    guint steps = (guint8)layout->mode_bytes[0];

    if (for_adafruit)
        return g_strdup_printf(
            "Set _display_update_val = 0x%02X in the panel's class. Adafruit_EPD otherwise sends "
            "22h = F4h, and the chip silently replaces this waveform, its rails and its VCOM with "
            "those in its OTP.",
            steps);
    return g_strdup_printf(
        "Refresh with 22h = %02Xh, then 20h. A value with bit 4 set, such as F7h or F4h, silently "
        "replaces this waveform, its rails and its VCOM with those in the OTP.",
        steps);
}

static void check(InkChecker *checker)
{
    double vsh1 = ink_waveform_setting_value(checker->waveform, "vsh1");
    double vsh2 = ink_waveform_setting_value(checker->waveform, "vsh2");

    if (ink_waveform_setting_code(checker->waveform, "load_otp"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 4 of 22h is set, so the chip would load its OTP waveform over "
                           "this one");
    check_border(checker);
    if (vsh2 > vsh1)
        ink_checker_report(checker, INK_CHECK_VOLTAGE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "VSH2 (%s V) is above VSH1 (%s V), which the datasheet forbids",
                           ink_text_number(vsh2, 1).text, ink_text_number(vsh1, 1).text);
}

static const InkTrigger triggers[] = {
    {SSD_ACTIVATE, INK_EFFECT_LOADS_STORED, SSD_UPDATE_STEPS, 0, SSD_LOAD_LUT, SSD_LOAD_LUT},
    {SSD_ACTIVATE, INK_EFFECT_REFRESHES, SSD_UPDATE_STEPS, 0, SSD_DISPLAY, SSD_DISPLAY},
    {SSD_SOFT_RESET, INK_EFFECT_RESETS, 0, 0, 0, 0},
    {SSD_SLEEP, INK_EFFECT_RESETS, SSD_SLEEP, 0, 0x01, 0x01},
};

/* The update value powers up and down. */
static const InkPlainSequence plain_sequence = {
    .before = {{SSD_SOFT_RESET, -1, 20}},
    .stop = {{SSD_SLEEP, 0x01, 100}},
};

static const InkLookAlike look_alikes[] = {
    {30, "SSD1608 or IL3820"},
    {70, "SSD1675A, SSD1619A or IL3897"},
    {76, "SSD1675A, SSD1619A or IL3897"},
    {100, "SSD1675B"},
    {107, "SSD1675B"},
    {105, "SSD1677"},
    {110, "SSD1677"},
    {112, "SSD1677"},
    {227, "SSD1683"},
    {233, "SSD1683"},
};

static const InkTreeProperty tree_properties[] = {
    {"gdv", SSD_GATE_VOLTS, FALSE}, {"sdv", SSD_SOURCE_VOLTS, FALSE},
    {"vcom", SSD_VCOM, TRUE},       {"border-waveform", SSD_BORDER, TRUE},
    {"lut", SSD_LUT, FALSE},        {NULL, 0, FALSE},
};

/* The SSD1680. */

/* The border follows the white row. In diff mode it stays at VCOM. */
static const InkLayout ssd1680_layouts[] = {
    {INK_MODE_BW, BW_LUTS(12), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, 0x05, NULL},
    {INK_MODE_BWR, BWR_LUTS(12), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, 0x05, NULL},
    {INK_MODE_GRAY4, GRAY_LUTS(12), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, 0x04, NULL},
    {INK_MODE_DIFF, DIFF_LUTS(12), N_LUTS, SSD_UPDATE_STEPS, "\xCF", NULL, 0x80, ping_pong},
};

/* A group's timing is A, B, a repeat of AB, C, D, a repeat of CD, and a repeat of it all. A repeat
 * of N is N + 1 passes. */
static const InkLutMap ssd1680_map = {
    .command = SSD_LUT,
    .fields =
        {
            [INK_FIELD_LEVEL] = {0, 2, .per_index = 2, .per_group = 8, .per_lut = 12 * 8},
            [INK_FIELD_FRAMES] = {60 * 8, 8, .per_index = 8, .per_pair = 8, .per_group = 7 * 8},
            [INK_FIELD_PAIR_PASSES] = {62 * 8, 8, .per_index = 3 * 8, .per_group = 7 * 8,
                                       .bias = 1},
            [INK_FIELD_PASSES] = {66 * 8, 8, .per_group = 7 * 8, .bias = 1},
            [INK_FIELD_RATE] = {144 * 8, 4, .per_group = 4},
            [INK_FIELD_GATES_ON] = {150 * 8, 1, .per_index = 1, .per_group = 2},
        },
};

static const InkCommand ssd1680_commands[] = {
    {SSD_GATES, "driver output", INK_COMMAND_GEOMETRY, 3, "\x27\x01\x00", 0},
    {SSD_SENSOR, "temperature sensor", INK_COMMAND_SETTING, 1, "\x48", 0},
    {SSD_SET_TEMPERATURE, "temperature", INK_COMMAND_SETTING, 2, "\x7F\xF0", 0},
    {SSD_RAM_OPTIONS, "update control 1", INK_COMMAND_SETTING, 2, NULL, 0},
    {SSD_READ_USER_ID, "read user ID", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_LUT, "LUT", INK_COMMAND_LUT, SSD1680_LUT_BYTES, NULL, 0},
    {0x34, "run OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0},
    {0x35, "read OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0},
    {SSD_OPTIONS, "display options", INK_COMMAND_SETTING, 10, NULL, 0},
    {SSD_USER_ID, "user ID to burn", INK_COMMAND_BURN, 0, NULL, 0},
    {SSD_EOPT, "EOPT", INK_COMMAND_SETTING, 1, "\x02", 0},
    {SSD_X_WINDOW, "X window", INK_COMMAND_GEOMETRY, 2, "\x00\x15", 0},
    {SSD_Y_WINDOW, "Y window", INK_COMMAND_GEOMETRY, 4, "\x00\x00\x27\x01", 0},
    {SSD_X_COUNTER, "X counter", INK_COMMAND_GEOMETRY, 1, NULL, 0},
};

static const InkSide ssd1680_sides[] = {
    {SSD_GATES, TRUE, INK_SIDE_LAST, 0, 2, TRUE, 1},
    {SSD_X_WINDOW, FALSE, INK_SIDE_WINDOW, 0, 1, TRUE, 8},
    {SSD_Y_WINDOW, TRUE, INK_SIDE_WINDOW, 0, 2, TRUE, 1},
};

static const guint8 ssd1680_binary_tail[] = {SSD_EOPT, SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_VCOM};

/* The datasheet has no table. Code 2 has been measured; 1 to 6 follow the SSD1683's steps. */
static InkRate ssd1680_rate(guint code)
{
    if (code < 1 || code > 6)
        return (InkRate){NAN, INK_UNKNOWN};
    return (InkRate){25.0 * code, code == 2 ? INK_SURE : INK_INFERRED};
}

static const InkSetting ssd1680_settings[] = {
    {"vsh1", "VSH1", {SSD_SOURCE_VOLTS, 0, 0, 8, 0}, INK_UNIT_VOLTS, high_volts, FALSE},
    {"vsh2", "VSH2", {SSD_SOURCE_VOLTS, 1, 0, 8, 0}, INK_UNIT_VOLTS, high_volts, FALSE},
    {"vsl", "VSL", {SSD_SOURCE_VOLTS, 2, 0, 8, 0}, INK_UNIT_VOLTS, low_volts, FALSE},
    {"vgh", "VGH", {SSD_GATE_VOLTS, 0, 0, 5, 0}, INK_UNIT_VOLTS, gate_volts, TRUE},
    {INK_SETTING_VCOM, "VCOM", {SSD_VCOM, 0, 0, 8, 0}, INK_UNIT_VOLTS, vcom_volts, FALSE},
    {"eopt", "EOPT", {SSD_EOPT, 0, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"border", "Border", {SSD_BORDER, 0, 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE},
    {"load_otp", "Load LUT from OTP", {SSD_UPDATE_STEPS, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE},
};

#define FAMILY                                                                                     \
    .n_phases = N_PHASES, .shared_timing = TRUE, .list_rows = list_rows,                           \
    .plain_sequence = &plain_sequence, INK_LIST(triggers, triggers),                               \
    INK_LIST(look_alikes, look_alikes), .tree_properties = tree_properties,                        \
    .tree_modes = 1U << INK_MODE_BW | 1U << INK_MODE_DIFF, .border_command = SSD_BORDER,           \
    .mode_is_per_refresh = TRUE, .source_advice = source_advice, .busy_spans_power = TRUE,         \
    .boundary = INK_BOUNDARY_LAST_WITHIN, .check = check

static const InkChip parts[] = {
    {
        FAMILY,
        .id = "ssd1680",
        .name = "SSD1680",
        .default_panel = "mdeo0213b1s",
        INK_LIST(layouts, ssd1680_layouts),
        .maps = {[INK_ROLE_PIXEL] = &ssd1680_map},
        INK_LIST(commands, ssd1680_commands),
        INK_LIST(settings, ssd1680_settings),
        INK_LIST(binary_tail, ssd1680_binary_tail),
        INK_LIST(sides, ssd1680_sides),
        .rate = ssd1680_rate,
        .power_up_ms = 96,
        .power_down_ms = 141,
        .driver = &ink_ssd1680_driver,
    },
};

const InkFamily ink_solomon_family = {INK_LIST(parts, parts), INK_LIST(commands, shared_commands)};
