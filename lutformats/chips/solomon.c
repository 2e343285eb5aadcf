/* Solomon's controllers: all LUTs in one register, and on most one timing for them all. What the
 * family shares comes first, then what is one part's own, and last the table of parts. */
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

    for (guint lut = 0; layout->mode == INK_MODE_DIFF && lut < layout->n_luts; lut++) {
        const InkLutSpec *row = &layout->luts[lut];
        if (border >> 6 == 0 && row->ram_code == (border & 3) && row->from != row->to)
            ink_check_report_border(checker, border, lut);
    }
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
    const InkBits sources = {SSD_RAM_OPTIONS, 1, 0, 8, 0};
    double vsh1 = ink_waveform_setting_value(checker->waveform, "vsh1");
    double vsh2 = ink_waveform_setting_value(checker->waveform, "vsh2");

    if (ink_waveform_setting_code(checker->waveform, "load_otp"))
        ink_checker_report(checker, INK_CHECK_LUT_SOURCE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "bit 4 of 22h is set, so the chip would load its OTP waveform over "
                           "this one");
    check_border(checker);
    if (checker->analysis->chip->is_sibling && ink_waveform_has_bits(checker->waveform, sources) &&
        ink_waveform_get_bits(checker->waveform, sources))
        ink_checker_report(checker, INK_CHECK_REGISTER_LENGTH, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "the second byte of 21h is not 00h; 80h there is for an SSD1680 alone");
    if (vsh2 > vsh1)
        ink_checker_report(checker, INK_CHECK_VOLTAGE, INK_SEVERITY_ERROR, INK_PLACE_BAND,
                           "VSH2 (%s V) is above VSH1 (%s V), which the datasheet forbids",
                           ink_text_number(vsh2, 1).text, ink_text_number(vsh1, 1).text);
}

static const InkTrigger triggers[] = {
    {SSD_ACTIVATE, INK_EFFECT_LOADS_STORED, SSD_UPDATE_STEPS, 0, SSD_LOAD_LUT, SSD_LOAD_LUT},
    {SSD_ACTIVATE, INK_EFFECT_POWERS_ON, SSD_UPDATE_STEPS, 0, SSD_ANALOG_ON, SSD_ANALOG_ON},
    {SSD_ACTIVATE, INK_EFFECT_REFRESHES, SSD_UPDATE_STEPS, 0, SSD_DISPLAY, SSD_DISPLAY},
    {SSD_ACTIVATE, INK_EFFECT_POWERS_OFF, SSD_UPDATE_STEPS, 0, SSD_ANALOG_OFF, SSD_ANALOG_OFF},
    {SSD_SOFT_RESET, INK_EFFECT_RESETS, 0, 0, 0, 0},
    {SSD_SLEEP, INK_EFFECT_RESETS, SSD_SLEEP, 0, 0x01, 0x01},
};

/* The update value powers up and down. */
static const InkPlainSequence plain_sequence = {
    .before = {{SSD_SOFT_RESET, -1, 20}},
    .stop = {{SSD_SLEEP, 0x01, 100}},
};

static const InkLookAlike tables[] = {
    {30, "SSD1608 or IL3820"},
    {70, "SSD1675A, SSD1619A or IL3897"},
    {76, "SSD1675A, SSD1619A or IL3897"},
    {100, "SSD1675B"},
    {107, "SSD1675B"},
    {105, "SSD1677"},
    {110, "SSD1677"},
    {112, "SSD1677"},
    {153, "SSD1680 or SSD1681"},
    {159, "SSD1680 or SSD1681"},
    {227, "SSD1683"},
    {233, "SSD1683"},
};

static const InkTreeProperty tree_properties[] = {
    {"gdv", SSD_GATE_VOLTS, FALSE}, {"sdv", SSD_SOURCE_VOLTS, FALSE},
    {"vcom", SSD_VCOM, TRUE},       {"border-waveform", SSD_BORDER, TRUE},
    {"lut", SSD_LUT, FALSE},        {NULL, 0, FALSE},
};

/* The border follows the white row. In diff mode it stays at VCOM. */
/* clang-format off */
#define LAYOUTS(groups, border_bit, diff_steps, diff_advice) { \
    {INK_MODE_BW, BW_LUTS(groups), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, (border_bit) | 1, NULL, NULL}, \
    {INK_MODE_BWR, BWR_LUTS(groups), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, (border_bit) | 1, NULL, NULL}, \
    {INK_MODE_GRAY4, GRAY_LUTS(groups), N_LUTS, SSD_UPDATE_STEPS, "\xC7", NULL, (border_bit), NULL, NULL}, \
    {INK_MODE_DIFF, DIFF_LUTS(groups), N_LUTS, SSD_UPDATE_STEPS, (diff_steps), NULL, 0x80, (diff_advice), NULL}}

/* A RAM that is addressed in bytes across. The rest are its last byte and its last line. */
#define BYTE_RAM(x, y) \
    {SSD_GATES, "driver output", INK_COMMAND_GEOMETRY, 3, y "\x00", 0}, \
    {SSD_X_WINDOW, "X window", INK_COMMAND_GEOMETRY, 2, "\x00" x, 0}, \
    {SSD_Y_WINDOW, "Y window", INK_COMMAND_GEOMETRY, 4, "\x00\x00" y, 0}, \
    {SSD_X_COUNTER, "X counter", INK_COMMAND_GEOMETRY, 1, NULL, 0}

#define SIZES(lut, ram_options, options) \
    {SSD_LUT, "LUT", INK_COMMAND_LUT, (lut), NULL, 0}, \
    {SSD_RAM_OPTIONS, "update control 1", INK_COMMAND_SETTING, (ram_options), NULL, 0}, \
    {SSD_OPTIONS, "display options", INK_COMMAND_SETTING, (options), NULL, 0}

#define TEMPERATURE(bytes) {SSD_SET_TEMPERATURE, "temperature", INK_COMMAND_SETTING, (bytes), "\x7F\xF0", 0}
#define EOPT(reset) {SSD_EOPT, "EOPT", INK_COMMAND_SETTING, 1, (reset), 0}

#define SENSOR_ID_AND_CRC \
    {SSD_SENSOR, "temperature sensor", INK_COMMAND_SETTING, 1, "\x48", 0}, \
    {SSD_READ_USER_ID, "read user ID", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {0x34, "run OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {0x35, "read OTP CRC", INK_COMMAND_ACTION, 0, NULL, 0}, \
    {SSD_USER_ID, "user ID to burn", INK_COMMAND_BURN, 0, NULL, 0}

#define VOLTS(id, label, command, offset, width, value) \
    {(id), (label), {(command), (offset), 0, (width), 0}, INK_UNIT_VOLTS, (value), (command) == SSD_GATE_VOLTS}
#define CODE(id, label, command, offset) \
    {(id), (label), {(command), (offset), 0, 8, 0}, INK_UNIT_CODE, NULL, FALSE}

#define RAILS(vsh1, vsh2, vsl, vgh, vcom) \
    VOLTS("vsh1", "VSH1", SSD_SOURCE_VOLTS, 0, 8, vsh1), \
    VOLTS("vsh2", "VSH2", SSD_SOURCE_VOLTS, 1, 8, vsh2), \
    VOLTS("vsl", "VSL", SSD_SOURCE_VOLTS, 2, 8, vsl), \
    VOLTS("vgh", "VGH", SSD_GATE_VOLTS, 0, 5, vgh), \
    VOLTS(INK_SETTING_VCOM, "VCOM", SSD_VCOM, 0, 8, vcom)

#define BORDER_AND_SOURCE \
    CODE("border", "Border", SSD_BORDER, 0), \
    {"load_otp", "Load LUT from OTP", {SSD_UPDATE_STEPS, 0, 4, 1, 0}, INK_UNIT_CODE, NULL, FALSE}
/* clang-format on */

static const InkSide byte_sides[] = {
    {SSD_GATES, TRUE, INK_SIDE_LAST, 0, 2, TRUE, 1},
    {SSD_X_WINDOW, FALSE, INK_SIDE_WINDOW, 0, 1, TRUE, 8},
    {SSD_Y_WINDOW, TRUE, INK_SIDE_WINDOW, 0, 2, TRUE, 1},
};

/* The SSD1680 and the SSD1681, whose waveforms are alike in every byte. */

static const InkLayout ssd1680_layouts[] = LAYOUTS(12, 0x04, "\xCF", ping_pong);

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
    BYTE_RAM("\x15", "\x27\x01"),
    SIZES(153, 2, 10),
    TEMPERATURE(2),
    EOPT("\x02"),
    SENSOR_ID_AND_CRC,
};

static const InkCommand ssd1681_commands[] = {
    BYTE_RAM("\x18", "\xC7\x00"),
    SIZES(153, 2, 10),
    TEMPERATURE(2),
    EOPT("\x02"),
    SENSOR_ID_AND_CRC,
};

static const guint8 eopt_tail[] = {SSD_EOPT, SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_VCOM};

/* The datasheet has no table. Code 2 has been measured; 1 to 6 follow the SSD1683's steps. */
static InkRate ssd1680_rate(guint code)
{
    if (code < 1 || code > 6)
        return (InkRate){NAN, INK_UNKNOWN};
    return (InkRate){25.0 * code, code == 2 ? INK_SURE : INK_INFERRED};
}

static const InkSetting ssd1680_settings[] = {
    RAILS(high_volts, high_volts, low_volts, gate_volts, vcom_volts),
    CODE("eopt", "EOPT", SSD_EOPT, 0),
    BORDER_AND_SOURCE,
};

/* The SSD1675A, SSD1619A and SSD1675B, whose frames last as long as a scan of the gates takes. */

/* The first two run a partial refresh in display mode 1. */
static const InkLayout seven_layouts[] = LAYOUTS(7, 0, "\xC7", NULL);
static const InkLayout ten_layouts[] = LAYOUTS(10, 0, "\xCF", ping_pong);

/* A group's timing is four frame counts and a repeat, where N is N + 1 passes. */
/* clang-format off */
#define PLAIN_MAP(groups, rate_bits) &(const InkLutMap){.command = SSD_LUT, .fields = { \
    [INK_FIELD_LEVEL] = {0, 2, .per_index = 2, .per_group = 8, .per_lut = (groups) * 8}, \
    [INK_FIELD_FRAMES] = {5 * (groups) * 8, 8, .per_index = 8, .per_group = 5 * 8}, \
    [INK_FIELD_PASSES] = {(5 * (groups) + 4) * 8, 8, .per_group = 5 * 8, .bias = 1}, \
    [INK_FIELD_RATE] = {10 * (groups) * 8, (rate_bits), .per_group = (rate_bits)}}}

#define SCANNED(dummy_reset, gate_reset) \
    {SSD_GATE_VOLTS, "gate voltage", INK_COMMAND_SETTING, 1, (gate_reset), 0}, \
    {SSD_DUMMY_LINES, "dummy lines", INK_COMMAND_SETTING, 1, (dummy_reset), 0}, \
    {SSD_LINE_TIME, "line time", INK_COMMAND_SETTING, 1, "\x0A", 0}, \
    {SSD_ANALOG_BLOCK, "analog block", INK_COMMAND_SETTING, 1, "\x54", 0}, \
    {SSD_DIGITAL_BLOCK, "digital block", INK_COMMAND_SETTING, 1, "\x3B", 0}, \
    TEMPERATURE(2)

#define SCAN_SETTINGS \
    {"dummy", "Dummy period", {SSD_DUMMY_LINES, 0, 0, 7, 0}, INK_UNIT_LINES, dummy_lines, FALSE}, \
    {"line", "Line time", {SSD_LINE_TIME, 0, 0, 4, 0}, INK_UNIT_US, line_us, FALSE}, \
    BORDER_AND_SOURCE
/* clang-format on */

static const InkCommand ssd1675a_commands[] = {
    BYTE_RAM("\x13", "\x27\x01"),
    SIZES(70, 1, 7),
    SCANNED("\x30", "\x19"),
};

static const InkCommand ssd1619a_commands[] = {
    BYTE_RAM("\x31", "\x2B\x01"),
    SIZES(70, 1, 7),
    SCANNED("\x2C", "\x19"),
    SENSOR_ID_AND_CRC,
};

static const InkCommand ssd1675b_commands[] = {
    BYTE_RAM("\x13", "\x27\x01"),
    SIZES(100, 1, 10),
    SCANNED("\x30", NULL),
    SENSOR_ID_AND_CRC,
};

static const guint8 ssd1675a_tail[] = {SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_DUMMY_LINES,
                                       SSD_LINE_TIME};
static const guint8 ssd1675b_tail[] = {SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_VCOM, SSD_DUMMY_LINES,
                                       SSD_LINE_TIME};

static double dummy_lines(guint code)
{
    return code;
}

static double line_us(guint code)
{
    static const double us[16] = {NAN, NAN, 16, 19, 22, 26,  30,  36,
                                  42,  50,  58, 68, 88, 118, 158, NAN};

    return us[code];
}

/* The formula fits the datasheets' tables within 1%. */
static InkRate scan_rate(const InkWaveform *waveform, guint code)
{
    const InkBits low = {SSD_GATES, 0, 0, 8, 0};
    const InkBits high = {SSD_GATES, 1, 0, 1, 0};
    guint gates = ink_waveform_panel_height(waveform);

    if (gates == 0 || ink_waveform_has_bits(waveform, low))
        gates =
            (ink_waveform_get_bits(waveform, high) << 8 | ink_waveform_get_bits(waveform, low)) + 1;

    double hz = 1e6 / ((gates + ink_waveform_setting_code(waveform, "dummy") + 1) * line_us(code));
    return (InkRate){hz, isnan(hz) ? INK_UNKNOWN : INK_INFERRED};
}

static double ssd1675a_high_volts(guint code)
{
    return code > 0x4B && code <= 0x50 ? (90 + 2 * (code - 0x23)) / 10.0 : high_volts(code);
}

static double ssd1675a_low_volts(guint code)
{
    return code >= 0x1A && code <= 0x3E && code % 2 == 0 ? -5 - (code - 0x0A) / 4.0 : NAN;
}

static double ssd1675a_gate_volts(guint code)
{
    return code >= 0x03 && code <= 0x19 ? 10 + (code - 3) / 2.0 : NAN;
}

static double ssd1619a_gate_volts(guint code)
{
    return code > 0 ? gate_volts(code) : NAN;
}

static double low_volts_from_9(guint code)
{
    return code >= 0x1A ? low_volts(code) : NAN;
}

static double gate_volts_from_12(guint code)
{
    return code == 0 || code >= 0x07 ? gate_volts(code) : NAN;
}

static const InkSetting ssd1675a_settings[] = {
    RAILS(ssd1675a_high_volts, ssd1675a_high_volts, ssd1675a_low_volts, ssd1675a_gate_volts,
          vcom_volts),
    SCAN_SETTINGS,
};

static const InkSetting ssd1619a_settings[] = {
    RAILS(high_volts, high_volts, low_volts_from_9, ssd1619a_gate_volts, vcom_volts),
    SCAN_SETTINGS,
};

static const InkSetting ssd1675b_settings[] = {
    RAILS(high_volts, high_volts, low_volts_from_9, gate_volts_from_12, vcom_volts),
    SCAN_SETTINGS,
};

/* Drivers' authors time a frame or two over the formula. */
static guint ssd1675a_tail_frames(const InkWaveform *waveform G_GNUC_UNUSED)
{
    return 2;
}

/* The SSD1677, whose RAM is addressed in pixels. */

static const InkCommand ssd1677_commands[] = {
    {SSD_GATES, "driver output", INK_COMMAND_GEOMETRY, 3, "\xA7\x02\x00", 0},
    {SSD_BOOSTER, "booster", INK_COMMAND_SETTING, 5, "\xAE\xC7\xC3\xC0\x40", 0},
    {SSD_X_WINDOW, "X window", INK_COMMAND_GEOMETRY, 4, "\x00\x00\xBF\x03", 0},
    {SSD_Y_WINDOW, "Y window", INK_COMMAND_GEOMETRY, 4, "\x00\x00\xA7\x02", 0},
    {SSD_X_COUNTER, "X counter", INK_COMMAND_GEOMETRY, 2, NULL, 0},
    SIZES(105, 1, 10),
    TEMPERATURE(2),
    SENSOR_ID_AND_CRC,
};

static const InkSide ssd1677_sides[] = {
    {SSD_GATES, TRUE, INK_SIDE_LAST, 0, 2, TRUE, 1},
    {SSD_X_WINDOW, FALSE, INK_SIDE_WINDOW, 0, 2, TRUE, 1},
    {SSD_Y_WINDOW, TRUE, INK_SIDE_WINDOW, 0, 2, TRUE, 1},
};

static const guint8 ssd1677_tail[] = {SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_VCOM};

static InkRate ssd1677_rate(guint code)
{
    return code == 2 ? (InkRate){50, INK_SURE} : (InkRate){NAN, INK_UNKNOWN};
}

static double high_volts_from_9(guint code)
{
    return code < 0x80 ? high_volts(code) : NAN;
}

static double ssd1677_vcom_volts(guint code)
{
    return code >= 0x08 && code <= 0xA0 && code % 4 == 0 ? code / -40.0 : NAN;
}

static const InkSetting ssd1677_settings[] = {
    RAILS(high_volts_from_9, high_volts, low_volts_from_9, gate_volts_from_12, ssd1677_vcom_volts),
    BORDER_AND_SOURCE,
};

/* The SSD1683, where each LUT has its own timing, and each display mode its own layout. */

static const InkLevel floating_vcom_levels[] = {
    {"DC", INK_LEVEL_GROUND, NULL, 0},
    {"DC+VSH1", INK_LEVEL_HIGH, "vsh1", 0},
    {"DC+VSL", INK_LEVEL_LOW, "vsl", 0},
    {"FLOAT", INK_LEVEL_FLOATING, NULL, 0},
};

enum { SSD1683_RATE = 224, SSD1683_GATES_ON = 225 };

/* A group is a repeat, four phases of level and frames, and a repeat for each pair. */
/* clang-format off */
#define OWN_TIMING_MAP(groups, luts) {.command = SSD_LUT, .groups_end = 7 * (groups) * (luts), .fields = { \
    [INK_FIELD_PASSES] = {0, 8, .per_group = 7 * 8, .per_lut = 7 * 8 * (groups)}, \
    [INK_FIELD_LEVEL] = {8, 2, .per_index = 8, .per_group = 7 * 8, .per_lut = 7 * 8 * (groups)}, \
    [INK_FIELD_FRAMES] = {10, 6, .per_index = 8, .per_group = 7 * 8, .per_lut = 7 * 8 * (groups)}, \
    [INK_FIELD_PAIR_PASSES] = {5 * 8, 8, .per_index = 8, .per_group = 7 * 8, .per_lut = 7 * 8 * (groups)}}}

#define LUTC(groups) {LUT("LUTC", INK_ROLE_VCOM, groups, floating_vcom_levels)}
#define ROW(name, groups, to_, code) \
    LUT(name, INK_ROLE_PIXEL, groups, pixel_levels), .to = INK_COLOR_##to_, .ram_code = (code)

static const InkLutMap mode_1_map = OWN_TIMING_MAP(8, 4);
static const InkLutMap mode_2_map = OWN_TIMING_MAP(6, 5);

/* The letters are the bit in RAM 24h and then that in 26h: new, then old. */
static const InkLayout ssd1683_layouts[] = {
    {INK_MODE_BW, (const InkLutSpec[]){LUTC(6),
        {ROW("LUTWW", 6, WHITE_TWIN, 3), .optional = TRUE},
        {ROW("LUTBW", 6, BLACK_TWIN, 2), .optional = TRUE},
        {ROW("LUTWB", 6, WHITE, 1)},
        {ROW("LUTBB", 6, BLACK, 0)}},
     5, SSD_UPDATE_STEPS, "\xCF", NULL, 0x01, ping_pong, &mode_2_map},
    {INK_MODE_BWR, (const InkLutSpec[]){LUTC(8),
        {ROW("LUTR", 8, RED, 2), .optional = TRUE},
        {ROW("LUTW", 8, WHITE, 1)},
        {ROW("LUTB", 8, BLACK, 0)}},
     4, SSD_UPDATE_STEPS, "\xC7", NULL, 0x01, NULL, &mode_1_map},
    {INK_MODE_GRAY4, (const InkLutSpec[]){LUTC(6),
        {ROW("LUTWW", 6, WHITE, 3)},
        {ROW("LUTBW", 6, LIGHT_GRAY, 2)},
        {ROW("LUTWB", 6, DARK_GRAY, 1)},
        {ROW("LUTBB", 6, BLACK, 0)}},
     5, SSD_UPDATE_STEPS, "\xCF", NULL, 0x03, ping_pong, &mode_2_map},
    {INK_MODE_DIFF, (const InkLutSpec[]){LUTC(6),
        {ROW("LUTWW", 6, WHITE, 3), .from = INK_COLOR_WHITE},
        {ROW("LUTBW", 6, BLACK, 2), .from = INK_COLOR_WHITE},
        {ROW("LUTWB", 6, WHITE, 1), .from = INK_COLOR_BLACK},
        {ROW("LUTBB", 6, BLACK, 0), .from = INK_COLOR_BLACK}},
     5, SSD_UPDATE_STEPS, "\xCF", NULL, 0x80, ping_pong, &mode_2_map},
};
/* clang-format on */

static InkBits ssd1683_group_flag(guint group, guint n)
{
    return (InkBits){SSD_LUT, SSD1683_GATES_ON + group / 4, 2 * (group % 4) + n, n < 2 ? 1 : 0, 0};
}

static const InkCommand ssd1683_commands[] = {
    {0x16, "burn waveform password", INK_COMMAND_BURN, 0, NULL, 0},
    {0x17, "burn on the chip's own VPP", INK_COMMAND_BURN, 0, NULL, 0},
    {0x4C, "waveform password", INK_COMMAND_BURN, 0, NULL, 0},
    BYTE_RAM("\x31", "\x2B\x01"),
    SIZES(227, 2, 10),
    TEMPERATURE(1),
    EOPT(NULL),
    SENSOR_ID_AND_CRC,
};

static double ssd1683_rate_hz(guint code)
{
    if (code >= 9 && code <= 12)
        return 12.5 + 25 * (code - 8);
    return code >= 1 && code <= 5 ? 25.0 * code : NAN;
}

static InkRate ssd1683_rate(guint code)
{
    return (InkRate){ssd1683_rate_hz(code), isnan(ssd1683_rate_hz(code)) ? INK_UNKNOWN : INK_SURE};
}

static double ssd1683_vsh1_volts(guint code)
{
    return code >= 0x21 && code <= 0x4B ? (86 + 2 * (code - 0x21)) / 10.0 : NAN;
}

static double ssd1683_vsh2_volts(guint code)
{
    return code >= 0x8E && code <= 0xCC ? high_volts(code) : ssd1683_vsh1_volts(code);
}

static const InkSetting ssd1683_settings[] = {
    RAILS(ssd1683_vsh1_volts, ssd1683_vsh2_volts, low_volts, gate_volts, vcom_volts),
    {INK_SETTING_RATE,
     "Frame rate",
     {SSD_LUT, SSD1683_RATE, 0, 4, 0},
     INK_UNIT_HZ,
     ssd1683_rate_hz,
     FALSE},
    CODE("eopt", "EOPT", SSD_EOPT, 0),
    CODE("xon_low", "XON, groups 1-4", SSD_LUT, SSD1683_GATES_ON),
    CODE("xon_high", "XON, groups 5-8", SSD_LUT, SSD1683_GATES_ON + 1),
    BORDER_AND_SOURCE,
};

static guint ssd1683_tail_frames(const InkWaveform *waveform)
{
    return ink_waveform_setting_code(waveform, "eopt") == 0x22 ? 2 : 0;
}

/* A table that is read in the wrong layout gives each colour parts of other colours' LUTs. */
static void ssd1683_check(InkChecker *checker)
{
    guint length = 0;
    const guint8 *extra = ink_waveform_extra(checker->waveform, SSD_LUT, &length);
    guint unused = 0;

    check(checker);
    for (guint i = 0; i + 3 < length; i++)
        unused |= extra[i];
    if (unused)
        ink_checker_report(checker, INK_CHECK_GROUP_NOT_RUN, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "bytes 210 to 223 of 32h are not all zero, and only bwr mode runs them; "
                           "the table may be laid out for that mode");
}

#define FAMILY                                                                                     \
    .n_phases = N_PHASES, .plain_sequence = &plain_sequence, INK_LIST(triggers, triggers),         \
    .tree_modes = 1U << INK_MODE_BW | 1U << INK_MODE_DIFF, .border_command = SSD_BORDER,           \
    .mode_is_per_refresh = TRUE, .source_advice = source_advice, .busy_spans_power = TRUE,         \
    .power_down_ms = 141, .boundary = INK_BOUNDARY_LAST_WITHIN

#define ONE_TIMING FAMILY, .shared_timing = TRUE, .list_rows = list_rows, .check = check

#define LIKE_SSD1680                                                                               \
    ONE_TIMING, INK_LIST(layouts, ssd1680_layouts),                                                \
        .maps = {[INK_ROLE_PIXEL] = &ssd1680_map}, INK_LIST(settings, ssd1680_settings),           \
        INK_LIST(binary_tail, eopt_tail), INK_LIST(sides, byte_sides),                             \
        .tree_properties = tree_properties, .rate = ssd1680_rate, .power_up_ms = 96

/* Their power comes up in 82 to 91 ms. */
#define BY_SCAN                                                                                    \
    ONE_TIMING, .is_sibling = TRUE, INK_LIST(sides, byte_sides), .scan_rate = scan_rate,           \
                .rate_setting = "line", .power_up_ms = 87

static const InkChip parts[] = {
    {
        LIKE_SSD1680,
        .id = "ssd1680",
        .name = "SSD1680",
        .default_panel = "mdeo0213b1s",
        INK_LIST(commands, ssd1680_commands),
        .driver = &ink_ssd1680_driver,
    },
    {
        LIKE_SSD1680,
        .id = "ssd1681",
        .name = "SSD1681",
        .default_panel = "gdey0154d67",
        INK_LIST(commands, ssd1681_commands),
        .is_sibling = TRUE,
        .driver = &ink_ssd1681_driver,
    },
    {
        BY_SCAN,
        .id = "ssd1675a",
        .name = "SSD1675A",
        .default_panel = "gdeh0213b72",
        INK_LIST(commands, ssd1675a_commands),
        .aliases = "il3897",
        INK_LIST(layouts, seven_layouts),
        .maps = {[INK_ROLE_PIXEL] = PLAIN_MAP(7, 0)},
        INK_LIST(settings, ssd1675a_settings),
        INK_LIST(binary_tail, ssd1675a_tail),
        .tree_properties = tree_properties,
        .tail_frames = ssd1675a_tail_frames,
        .driver = &ink_ssd1675a_driver,
    },
    {
        BY_SCAN,
        .id = "ssd1619a",
        .name = "SSD1619A",
        .default_panel = "hink-e042a13",
        INK_LIST(commands, ssd1619a_commands),
        INK_LIST(layouts, seven_layouts),
        .maps = {[INK_ROLE_PIXEL] = PLAIN_MAP(7, 0)},
        INK_LIST(settings, ssd1619a_settings),
        INK_LIST(binary_tail, ssd1675a_tail),
        .driver = &ink_ssd1619a_driver,
    },
    {
        BY_SCAN,
        .id = "ssd1675b",
        .name = "SSD1675B",
        .default_panel = "gdeh0213b73",
        INK_LIST(commands, ssd1675b_commands),
        INK_LIST(layouts, ten_layouts),
        .maps = {[INK_ROLE_PIXEL] = PLAIN_MAP(10, 0)},
        INK_LIST(settings, ssd1675b_settings),
        INK_LIST(binary_tail, ssd1675b_tail),
        .driver = &ink_ssd1675b_driver,
    },
    {
        ONE_TIMING,
        .id = "ssd1677",
        .name = "SSD1677",
        .default_panel = "ed037tc1",
        INK_LIST(commands, ssd1677_commands),
        .is_sibling = TRUE,
        INK_LIST(layouts, ten_layouts),
        .maps = {[INK_ROLE_PIXEL] = PLAIN_MAP(10, 4)},
        INK_LIST(settings, ssd1677_settings),
        INK_LIST(binary_tail, ssd1677_tail),
        .binary_padding = 2,
        INK_LIST(sides, ssd1677_sides),
        .rate = ssd1677_rate,
        .power_up_ms = 87,
        .driver = &ink_ssd1677_driver,
    },
    {
        FAMILY,
        .id = "ssd1683",
        .name = "SSD1683",
        .default_panel = "gdey042t81",
        INK_LIST(commands, ssd1683_commands),
        .is_sibling = TRUE,
        INK_LIST(layouts, ssd1683_layouts),
        .maps = {[INK_ROLE_PIXEL] = &mode_2_map},
        INK_LIST(settings, ssd1683_settings),
        INK_LIST(binary_tail, eopt_tail),
        .stores_mono_as_bwr = TRUE,
        .group_flag = ssd1683_group_flag,
        INK_LIST(sides, byte_sides),
        .rate = ssd1683_rate,
        .tail_frames = ssd1683_tail_frames,
        .power_up_ms = 96,
        .check = ssd1683_check,
        .driver = &ink_ssd1683_driver,
    },
};

const InkFamily ink_solomon_family = {INK_LIST(parts, parts), INK_LIST(commands, shared_commands),
                                      INK_LIST(tables, tables)};
