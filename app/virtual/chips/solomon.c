/* Solomon's controllers; the parts are at the end. A part's memory is the waveform area, the
 * display options, the user ID, and the default and spare VCOM. */
#include <math.h>
#include <string.h>

#include "app/virtual/chips/chips.h"

enum { GATES = 0x01, SLEEP = 0x10, ENTRY = 0x11, SOFT_RESET = 0x12, SENSOR = 0x18, TEMP = 0x1A };
enum { READ_TEMP = 0x1B, ACTIVATE = 0x20, STEPS = 0x22, RAM_NEW = 0x24, RAM_OLD = 0x26 };
enum { READ_RAM = 0x27, SENSE = 0x28, SENSE_TIME = 0x29, BURN_VCOM = 0x2A, VCOM = 0x2C };
enum { READ_OPTIONS = 0x2D, READ_ID = 0x2E, STATUS = 0x2F, BURN_WS = 0x30, LOAD_WS = 0x31 };
enum { LUT = 0x32, READ_LUT = 0x33, BURN_OPTIONS = 0x36, OPTIONS = 0x37, USER_ID = 0x38 };
enum {
    SOURCE_VOLTS = 0x04,
    DUMMY = 0x3A,
    LINE = 0x3B,
    EOPT = 0x3F,
    FILL_OLD = 0x46,
    FILL_NEW = 0x47
};
enum { RAM_TO_READ = 0x41, X_WINDOW = 0x44, Y_WINDOW = 0x45, X_COUNTER = 0x4E, Y_COUNTER = 0x4F };

/* Offsets in the memory, after the waveform area. */
enum { OTP_ID = 10, OTP_VCOM = 20, OTP_REST = 22 };

typedef struct {
    guint stride; /* bytes in a line of the RAM */
    guint lines;
    guint n_slots;
    guint lut_bytes;
    const char *tail; /* the commands whose data follows the LUT in a stored waveform */
    guint slot_bytes;
    guint n_groups;
    guint x_pixels; /* in a unit of the X address */
    double power_up_ms;
    guint extra_frames;
    gboolean has_layout_each_mode; /* and a temperature in whole degrees, in one byte */
} Part;

static const Part *part_of(const InkVirtualPanel *panel)
{
    return panel->model->part;
}

static gsize area_bytes(const InkVirtualPanel *panel)
{
    return panel->model->memory_bytes - OTP_REST;
}

/* clang-format off */
#define COMMANDS(lut_bytes, last_line) \
    {0x01, 0x01, 3, 3, last_line "\x00"}, \
    {0x03, 0x03, 1, 1, NULL}, \
    {0x04, 0x04, 3, 3, "\x41\xA8\x32"}, \
    {0x0C, 0x0C, 3, 4, "\x8B\x9C\x96\x0F"}, \
    {0x0F, 0x0F, 2, 2, NULL}, \
    {0x10, 0x10, 1, 1, NULL}, \
    {0x11, 0x11, 1, 1, "\x03"}, \
    {0x12, 0x12, 0, 0, NULL}, \
    {0x14, 0x15, 0, 1, NULL}, \
    {0x1A, 0x1A, 1, 2, "\x7F\xF0"}, \
    {0x1B, 0x1B, 0, 0, NULL}, \
    {0x1C, 0x1C, 1, 3, NULL}, \
    {0x20, 0x20, 0, 0, NULL}, \
    {0x21, 0x21, 1, 1, NULL}, \
    {0x22, 0x22, 1, 1, "\xFF"}, \
    {0x24, 0x24, 0, INK_VIRTUAL_STREAM, NULL}, \
    {0x26, 0x26, 0, INK_VIRTUAL_STREAM, NULL}, \
    {0x27, 0x28, 0, 0, NULL}, \
    {0x29, 0x29, 1, 1, "\x49"}, \
    {0x2A, 0x2A, 0, 0, NULL}, \
    {0x2B, 0x2B, 2, 2, NULL}, \
    {0x2C, 0x2C, 1, 1, NULL}, \
    {0x2D, 0x2D, 0, 0, NULL}, \
    {0x2F, 0x31, 0, 0, NULL}, \
    {0x32, 0x32, (lut_bytes), (lut_bytes), NULL}, \
    {0x33, 0x33, 0, 0, NULL}, \
    {0x36, 0x36, 0, 0, NULL}, \
    {0x37, 0x37, 10, 10, NULL}, \
    {0x3C, 0x3C, 1, 1, "\xC0"}, \
    {0x41, 0x41, 1, 1, NULL}, \
    {0x45, 0x45, 4, 4, "\x00\x00" last_line}, \
    {0x46, 0x47, 1, 1, NULL}, \
    {0x4F, 0x4F, 2, 2, NULL}, \
    {0x7F, 0x7F, 0, 0, NULL}

#define X_IN_BYTES(last) {0x44, 0x44, 2, 2, "\x00" last}, {0x4E, 0x4E, 1, 1, NULL}
#define SENSOR_ID_AND_CRC \
    {0x18, 0x18, 1, 1, "\x48"}, {0x2E, 0x2E, 0, 0, NULL}, {0x34, 0x35, 0, 0, NULL}, {0x38, 0x38, 10, 10, NULL}
#define WITH_EOPT(reset) {0x21, 0x21, 1, 2, NULL}, {0x3F, 0x3F, 1, 1, (reset)}, SENSOR_ID_AND_CRC
#define SCAN(dummy) \
    {0x3A, 0x3A, 1, 1, (dummy)}, {0x3B, 0x3B, 1, 1, "\x0A"}, {0x74, 0x74, 1, 1, NULL}, {0x7E, 0x7E, 1, 1, NULL}
#define OLDER {0x03, 0x03, 1, 1, "\x19"}, {0x37, 0x37, 7, 7, NULL}

/* Where two rows have a code, the later holds. */
static const InkVirtualCommand ssd1680_commands[] = {COMMANDS(153, "\x27\x01"), X_IN_BYTES("\x15"), WITH_EOPT("\x02")};
static const InkVirtualCommand ssd1681_commands[] = {COMMANDS(153, "\xC7\x00"), X_IN_BYTES("\x18"), WITH_EOPT("\x02")};
static const InkVirtualCommand ssd1675a_commands[] = {COMMANDS(70, "\x27\x01"), X_IN_BYTES("\x13"), SCAN("\x30"), OLDER};
static const InkVirtualCommand ssd1619a_commands[] = {
    COMMANDS(70, "\x2B\x01"), X_IN_BYTES("\x31"), SCAN("\x2C"), OLDER, SENSOR_ID_AND_CRC};
static const InkVirtualCommand ssd1675b_commands[] = {
    COMMANDS(100, "\x27\x01"), X_IN_BYTES("\x13"), SCAN("\x30"), SENSOR_ID_AND_CRC};
static const InkVirtualCommand ssd1677_commands[] = {
    COMMANDS(105, "\xA7\x02"), SENSOR_ID_AND_CRC, {0x0C, 0x0C, 5, 5, NULL},
    {0x44, 0x44, 4, 4, "\x00\x00\xBF\x03"}, {0x4E, 0x4E, 2, 2, NULL}};
static const InkVirtualCommand ssd1683_commands[] = {
    COMMANDS(227, "\x2B\x01"), X_IN_BYTES("\x31"), WITH_EOPT(NULL), {0x1A, 0x1A, 1, 1, "\x7F"}};
/* clang-format on */

static gboolean has_command(const InkVirtualPanel *panel, guint code)
{
    for (guint i = 0; i < panel->model->n_commands; i++)
        if (code >= panel->model->commands[i].first && code <= panel->model->commands[i].last)
            return TRUE;
    return FALSE;
}

static guint line_at(const InkVirtualPanel *panel, const guint8 *bytes)
{
    return bytes[0] | (bytes[1] & (part_of(panel)->lines > 512 ? 3U : 1U)) << 8;
}

/* The byte of a line that the nth address in an X register names. */
static guint column_at(const InkVirtualPanel *panel, guint command, gsize n)
{
    const guint8 *bytes = panel->registers[command];

    return part_of(panel)->x_pixels == 8 ? bytes[n] : line_at(panel, bytes + 2 * n) / 8;
}

static guint8 burned_vcom(const InkVirtualPanel *panel)
{
    const guint8 *options = panel->memory->data + area_bytes(panel);

    return options[OTP_VCOM + (options[0] >> 7)];
}

static void set_vcom(InkVirtualPanel *panel, guint8 code)
{
    panel->registers[VCOM][0] = panel->shown_vcom = code;
}

/* The VCOM register is at 00h until something is loaded or written, whatever 2Dh shows. */
static void reset(InkVirtualPanel *panel)
{
    const guint8 *options = panel->memory->data + area_bytes(panel);

    memcpy(panel->registers[OPTIONS], options, 10);
    memcpy(panel->registers[USER_ID], options + OTP_ID, 10);
    panel->shown_vcom =
        ink_virtual_has_fault(panel, INK_FAULT_HIDDEN_VCOM) ? 0 : burned_vcom(panel);
}

static guint8 *addressed_byte(InkVirtualPanel *panel, guint plane)
{
    guint line = line_at(panel, panel->registers[Y_COUNTER]);

    if (ink_virtual_has_fault(panel, INK_FAULT_RAM_ADDRESS))
        line &= 0xFF;
    return &panel->planes[plane][line % part_of(panel)->lines * part_of(panel)->stride +
                                 column_at(panel, X_COUNTER, 0) % part_of(panel)->stride];
}

/* The RAM byte at the address counters, which then move on through the window. */
static guint8 *next_byte(InkVirtualPanel *panel, guint plane)
{
    guint8 *x = panel->registers[X_COUNTER];
    guint8 *y = panel->registers[Y_COUNTER];
    guint line = line_at(panel, y);
    guint8 *byte = addressed_byte(panel, plane);
    guint entry = panel->registers[ENTRY][0];
    guint column = column_at(panel, X_COUNTER, 0);
    gboolean wraps = column == column_at(panel, X_WINDOW, 1);

    column = wraps ? column_at(panel, X_WINDOW, 0) : entry & 1 ? column + 1 : column - 1;
    column *= 8 / part_of(panel)->x_pixels;
    x[0] = (guint8)column;
    x[1] = column >> 8 & 3;
    if (!wraps)
        return byte;
    if (line == line_at(panel, panel->registers[Y_WINDOW] + 2))
        line = line_at(panel, panel->registers[Y_WINDOW]);
    else
        line = entry & 2 ? line + 1 : line - 1;
    y[0] = (guint8)line;
    y[1] = line >> 8 & 3;
    return byte;
}

static gsize window_bytes(const InkVirtualPanel *panel)
{
    const guint8 *y = panel->registers[Y_WINDOW];

    return (gsize)(ABS((int)column_at(panel, X_WINDOW, 1) - (int)column_at(panel, X_WINDOW, 0)) +
                   1) *
           (gsize)(ABS((int)line_at(panel, y + 2) - (int)line_at(panel, y)) + 1);
}

static int twelve_bits(int value)
{
    return value >= 2048 ? value - 4096 : value;
}

static gboolean load_stored(InkVirtualPanel *panel, guint mode_bit)
{
    const guint8 *otp = panel->memory->data;
    int sixteenths = twelve_bits(panel->registers[TEMP][0] << 4 | panel->registers[TEMP][1] >> 4);
    const Part *part = part_of(panel);
    const guint8 *chosen = NULL;
    guint8 own_vcom = burned_vcom(panel);

    for (gsize slot = 0; slot < part->n_slots; slot++) {
        gboolean whole = part->has_layout_each_mode;
        const guint8 *range = otp + part->n_slots * part->slot_bytes + (whole ? 2 : 3) * slot;
        int low = twelve_bits(whole ? range[0] << 4 : range[0] | (range[1] & 15) << 8);
        int high = twelve_bits(whole ? range[1] << 4 : range[1] >> 4 | range[2] << 4);
        if ((panel->registers[OPTIONS][1 + slot / 8] >> slot % 8 & 1) == mode_bit &&
            low < sixteenths && sixteenths <= high)
            chosen = otp + slot * part->slot_bytes;
    }
    /* It stays in force unless the stored waveform has its own. */
    panel->registers[VCOM][0] = own_vcom;
    if (chosen) {
        memcpy(panel->registers[LUT], chosen, part->lut_bytes);

        const guint8 *data = chosen + part->lut_bytes;
        for (const guint8 *code = (const guint8 *)part->tail; *code; code++) {
            gsize length = *code == SOURCE_VOLTS ? 3 : 1;
            memcpy(panel->registers[*code], data, length);
            data += length;
        }
        set_vcom(panel, panel->registers[VCOM][0]);
    }
    return chosen != NULL;
}

/* The real rates of codes 0 and 7 up are unknown. These stand in, for a measurement to find. */
static double hz_of(guint code)
{
    if (code == 0)
        return 15;
    return code < 8 ? 25.0 * code : 25.0 * (code - 8) + 12.5;
}

/* What a real chip does with line codes 0, 1 and 15 is unknown. */
static double scan_ms(const InkVirtualPanel *panel)
{
    static const guint8 line_us[] = {12, 14, 16, 19, 22, 26,  30,  36,
                                     42, 50, 58, 68, 88, 118, 158, 200};
    guint lines =
        line_at(panel, panel->registers[GATES]) + 1 + (panel->registers[DUMMY][0] & 127U) + 1;

    return lines * line_us[panel->registers[LINE][0] & 15] / 1000.0;
}

static double source_volts(guint code)
{
    return code & 0x80 ? 2.4 + (code - 0x8E) * 0.1 : 9 + ((int)code - 0x23) * 0.2;
}

static double level_volts(const InkVirtualPanel *panel, guint level)
{
    const guint8 *rails = panel->registers[SOURCE_VOLTS];
    const double volts[] = {0, source_volts(rails[0]), -2.5 - rails[2] * 0.25,
                            source_volts(rails[1])};

    return volts[level & 3];
}

/* Twelve groups have a repeat for each pair of phases, and fewer have none. */
static gboolean read_shared_timing(const InkVirtualPanel *panel, guint row, guint index,
                                   InkVirtualGroup *group)
{
    const guint8 *lut = panel->registers[LUT];
    gsize n_groups = part_of(panel)->n_groups;
    gsize paired = n_groups == 12;
    gsize size = paired ? 7 : 5;

    if (index >= n_groups)
        return FALSE;

    const guint8 *timing = lut + 5 * n_groups + size * index;
    const guint8 *rates = lut + (5 + size) * n_groups;
    for (guint phase = 0; phase < 4; phase++) {
        group->frames[phase] = timing[phase + paired * (phase / 2)];
        group->volts[phase] =
            level_volts(panel, lut[n_groups * MIN(row, 4) + index] >> (6 - 2 * phase));
    }
    group->pair_passes[0] = paired ? timing[2] + 1U : 1;
    group->pair_passes[1] = paired ? timing[5] + 1U : 1;
    group->passes = timing[size - 1] + 1U;
    group->frame_ms = has_command(panel, LINE)
                          ? scan_ms(panel)
                          : 1000 / hz_of(rates[index / 2] >> (index % 2 ? 0 : 4) & 15);
    group->dc_volts = panel->registers[VCOM][0] / -40.0;
    return TRUE;
}

static gboolean read_own_timing(const InkVirtualPanel *panel, guint row, guint index,
                                InkVirtualGroup *group)
{
    gsize n_groups = panel->registers[STEPS][0] & 0x08 ? 6 : 8;
    gsize lut = row == INK_VIRTUAL_VCOM_ROW ? 0 : row;

    if (index >= n_groups || (lut + 1) * n_groups > 32)
        return FALSE;

    const guint8 *bytes = panel->registers[LUT] + 7 * (lut * n_groups + index);
    group->passes = *bytes++;
    for (guint phase = 0; phase < 4; phase++, bytes++) {
        group->frames[phase] = *bytes & 63;
        group->volts[phase] = lut == 0 && *bytes >= 0xC0 ? NAN : level_volts(panel, *bytes >> 6);
    }
    group->pair_passes[0] = bytes[0];
    group->pair_passes[1] = bytes[1];
    group->frame_ms = 1000 / hz_of(panel->registers[LUT][224] & 15);
    group->dc_volts = panel->registers[VCOM][0] / -40.0;
    return TRUE;
}

/* The longest of the LUTs, and the frames that follow it. */
static double run_ms(const InkVirtualPanel *panel, guint64 *frames)
{
    const Part *part = part_of(panel);
    InkVirtualGroup g = {0};
    double longest_ms = 0;

    for (guint row = 0; row < 5; row++) {
        guint64 count = 0;
        double ms = 0;
        for (guint index = 0; panel->model->read_group(panel, row, index, &g); index++) {
            guint64 more = (guint64)g.passes * ((g.frames[0] + g.frames[1]) * g.pair_passes[0] +
                                                (g.frames[2] + g.frames[3]) * g.pair_passes[1]);
            count += more;
            ms += (double)more * g.frame_ms;
        }
        *frames = MAX(*frames, count);
        longest_ms = MAX(longest_ms, ms);
    }
    return longest_ms +
           g.frame_ms * (part->has_layout_each_mode && panel->registers[EOPT][0] == 0x22
                             ? 2
                             : part->extra_frames);
}

static void show(InkVirtualPanel *panel, gboolean from_registers, guint64 frames)
{
    guint width = MIN(column_at(panel, X_WINDOW, 1) + 1, part_of(panel)->stride) * 8;
    guint height = MIN(line_at(panel, panel->registers[GATES]) + 1, part_of(panel)->lines);
    /* By the bit in RAM 26h over that in 24h. */
    const char *luts = !part_of(panel)->has_layout_each_mode ? "\0\1\2\3"
                       : panel->registers[STEPS][0] & 0x08   ? "\4\3\2\1"
                                                             : "\3\2\1\1";
    guint8 *rows = ink_virtual_refresh(panel, from_registers, frames, width, height);

    for (gsize y = 0; y < height; y++) {
        for (gsize x = 0; x < width; x++) {
            gsize at = y * part_of(panel)->stride + x / 8;
            *rows++ = (guint8)luts[(panel->planes[1][at] >> (7 - x % 8) & 1) * 2 +
                                   (panel->planes[0][at] >> (7 - x % 8) & 1)];
        }
    }
}

/* With ping-pong on. */
static void trade_rams(InkVirtualPanel *panel)
{
    guint8 *first = panel->planes[0];

    panel->planes[0] = panel->planes[1];
    panel->planes[1] = first;
}

/* The clock alone may switch too quickly for BUSY to show it. */
static void activate(InkVirtualPanel *panel, guint steps)
{
    double ms = steps & 0x7E ? 1 : 0;
    guint64 frames = 0;

    panel->clock_on |= (steps & 0x80) != 0;
    if ((steps & 0x40) && !panel->rails_on && panel->clock_on) {
        panel->rails_on = TRUE;
        ms += part_of(panel)->power_up_ms;
    }
    /* An external sensor is fitted only where the chip has none of its own. */
    if ((steps & 0x20) && (panel->registers[SENSOR][0] == 0x80 || !has_command(panel, SENSOR))) {
        double celsius = panel->conditions.celsius;
        guint word =
            (guint)lround((part_of(panel)->has_layout_each_mode ? round(celsius) : celsius) * 16)
            << 4;
        panel->registers[TEMP][0] = (guint8)(word >> 8);
        panel->registers[TEMP][1] = (guint8)word;
    }

    gboolean has_lut = !(steps & 0x10) || load_stored(panel, steps >> 3 & 1);
    if ((steps & 0x04) && has_command(panel, LINE) &&
        (panel->registers[0x74][0] != 0x54 || panel->registers[0x7E][0] != 0x3B))
        ink_virtual_complain(panel, "a refresh was asked for before 74h and 7Eh were set");

    gboolean shows = (steps & 0x04) && ink_virtual_has_rails(panel, "a refresh") && has_lut;
    if (shows)
        ms += run_ms(panel, &frames);
    if ((steps & 0x02) && panel->rails_on) {
        panel->rails_on = FALSE;
        ms += 140;
    }
    panel->clock_on &= !(steps & 0x01);
    ink_virtual_be_busy(panel, ms);
    if (shows)
        show(panel, !(steps & 0x10), frames);
    if (shows && (steps & 0x08) && (panel->registers[OPTIONS][5] & 0x40))
        trade_rams(panel);
}

static void answer_ram(InkVirtualPanel *panel)
{
    guint plane = panel->registers[RAM_TO_READ][0] & 1;
    gboolean is_still = ink_virtual_has_fault(panel, INK_FAULT_STILL_COUNTER);

    ink_virtual_answer(panel, (const guint8[]){0x00}, 1);
    for (gsize i = is_still ? part_of(panel)->stride : window_bytes(panel); i > 0; i--)
        ink_virtual_answer(panel, is_still ? addressed_byte(panel, plane) : next_byte(panel, plane),
                           1);
}

/* The reading creeps up to the panel's VCOM over ten seconds. */
static void sense_vcom(InkVirtualPanel *panel)
{
    guint seconds = (panel->registers[SENSE_TIME][0] & 15U) + 1;

    set_vcom(panel, (guint8)(lround(-panel->conditions.vcom_volts * MIN(seconds, 10)) * 4));
    ink_virtual_be_busy(panel, seconds * 1000.0);
}

/* Of the patterns of 46h and 47h, this model has only the plain ones. */
static void fill_ram(InkVirtualPanel *panel, guint8 pattern)
{
    memset(panel->planes[panel->code == FILL_OLD], pattern & 0x80 ? 0xFF : 0x00,
           panel->model->plane_bytes);
    ink_virtual_be_busy(panel, 10);
}

static void answer(InkVirtualPanel *panel)
{
    switch (panel->code) {
    case READ_TEMP:
        ink_virtual_answer(panel, panel->registers[TEMP], 2);
        break;
    case READ_RAM:
        answer_ram(panel);
        break;
    case READ_OPTIONS:
        ink_virtual_answer(panel, panel->registers[OPTIONS], 1);
        ink_virtual_answer(panel, &panel->shown_vcom, 1);
        ink_virtual_answer(panel, panel->registers[OPTIONS] + 1, 9);
        break;
    case READ_ID:
        ink_virtual_answer(panel, panel->registers[USER_ID], 10);
        break;
    case STATUS:
        ink_virtual_answer(panel, (const guint8[]){panel->now_us < panel->busy_until_us ? 5 : 1},
                           1);
        break;
    case READ_LUT:
        ink_virtual_answer(panel, panel->registers[LUT], part_of(panel)->lut_bytes);
        break;
    default:
        break;
    }
}

static void use_otp(InkVirtualPanel *panel)
{
    gsize area = area_bytes(panel);
    g_autofree guint8 *block = g_malloc(area);

    if (!panel->clock_on) {
        ink_virtual_complain(panel, "%02Xh was written with the clock off", panel->code);
    } else if (panel->code == LOAD_WS) {
        for (gsize i = 0; i < area; i++)
            *next_byte(panel, 0) = panel->memory->data[i];
        ink_virtual_be_busy(panel, 10);
    } else if (panel->code == BURN_WS) {
        for (gsize i = 0; i < area; i++)
            block[i] = *next_byte(panel, 0);
        ink_virtual_burn(panel, 0, block, area, 700);
    } else if (panel->code == BURN_OPTIONS) {
        memcpy(block, panel->registers[OPTIONS], 10);
        memcpy(block + 10, panel->registers[USER_ID], 10);
        ink_virtual_burn(panel, area, block, 20, 60);
    } else {
        ink_virtual_burn(panel, area + OTP_VCOM + (panel->registers[OPTIONS][0] >> 7),
                         panel->registers[VCOM], 1, 30);
    }
}

static void begin(InkVirtualPanel *panel)
{
    guint8 code = panel->code;

    if (code == SOFT_RESET) {
        ink_virtual_reset(panel);
    } else if (code == ACTIVATE) {
        activate(panel, panel->registers[STEPS][0]);
    } else if (code == SENSE && ink_virtual_has_rails(panel, "measuring VCOM")) {
        sense_vcom(panel);
    } else if (code == LOAD_WS || code == BURN_WS || code == BURN_OPTIONS || code == BURN_VCOM) {
        use_otp(panel);
    } else {
        answer(panel);
    }
}

static void data(InkVirtualPanel *panel, guint8 byte)
{
    if (panel->code == RAM_NEW || panel->code == RAM_OLD)
        *next_byte(panel, panel->code == RAM_OLD) = byte;
    else if (panel->code == VCOM)
        set_vcom(panel, byte);
    else if (panel->code == FILL_OLD || panel->code == FILL_NEW)
        fill_ram(panel, byte);
    else if (panel->code == SLEEP && part_of(panel)->x_pixels == 1)
        panel->asleep = (byte & 3) == 3;
    else if (panel->code == SLEEP)
        panel->asleep = (byte & 3) != 0;
    else if (panel->code == ENTRY && (byte & 4))
        ink_virtual_complain(panel, "11h asks for Y before X, which this model lacks");
}

static void end(InkVirtualPanel *panel)
{
    if ((panel->code == RAM_NEW || panel->code == RAM_OLD) && panel->count > window_bytes(panel))
        ink_virtual_complain(panel, "%02Xh came with %zu data bytes, and the window holds %zu",
                             panel->code, panel->count, window_bytes(panel));
}

/* A shake and a push in one group; or for display mode 2, a push of the pixels that change. */
static void put_lut(const Part *part, guint8 *ws, guint8 frames, gboolean is_partial)
{
    static const guint8 levels[2][4] = {{0x90, 0x60, 0x90, 0x60}, {0x00, 0x20, 0x10, 0x00}};
    static const guint8 own_levels[2][5] = {{0x00, 0x00, 0x80, 0x40},
                                            {0x00, 0x00, 0x40, 0x80, 0x00}};
    gsize n_groups = part->n_groups;
    guint8 *timing = ws + 5 * n_groups;

    if (part->has_layout_each_mode) {
        for (gsize lut = 0; lut < (is_partial ? 5 : 4); lut++) {
            guint8 push = own_levels[is_partial][lut];
            guint8 shake = is_partial ? 0 : (push ? push ^ 0xC0 : 0) | frames;
            const guint8 group[] = {is_partial ? 1 : 2, shake, push | frames, 0, 0, 1, 1};
            memcpy(ws + lut * (is_partial ? 42 : 56), group, sizeof group);
        }
        ws[224] = 2;
        return;
    }
    for (gsize lut = 0; lut < 4; lut++)
        ws[n_groups * lut] = levels[is_partial][lut];
    timing[0] = is_partial ? 0 : frames;
    timing[1] = frames;
    timing[n_groups == 12 ? 6 : 4] = !is_partial;
    if (part->lut_bytes > 10 * n_groups)
        memset(timing + (n_groups == 12 ? 7 : 5) * n_groups, 0x22, n_groups / 2);
}

/* Slots 0 to 3 are full refreshes, of which 1 and 2 are alike. Slot 4 is for display mode 2, which
 * the parts with seven groups lack. */
static void preload(const InkVirtualModel *model, guint8 *otp)
{
    static const struct {
        int from;
        int to;
        guint8 frames;
    } slots[] = {{-128, 5, 40}, {5, 15, 25}, {15, 25, 25}, {25, 127, 15}, {-128, 127, 12}};
    static const char *const values[256] = {
        [EOPT] = "\x22", [0x03] = "\x17",  [SOURCE_VOLTS] = "\x41\xA8\x32",
        [VCOM] = "\x40", [DUMMY] = "\x30", [LINE] = "\x0A"};
    const Part *part = model->part;
    guint8 *options = otp + model->memory_bytes - OTP_REST;
    guint8 *range = otp + (gsize)part->n_slots * part->slot_bytes;

    for (gsize n = 0; n < (part->n_groups == 7 ? 4 : 5); n++) {
        guint8 *ws = otp + n * part->slot_bytes;
        guint low = (guint)(slots[n].from * 16) & 0xFFF;
        guint high = (guint)(slots[n].to * 16) & 0xFFF;
        put_lut(part, ws, slots[n].frames, n == 4);
        ws += part->lut_bytes;
        for (const guint8 *code = (const guint8 *)part->tail; *code; code++)
            for (const char *byte = values[*code]; *byte; byte++)
                *ws++ = (guint8)*byte;
        *range++ = (guint8)(part->has_layout_each_mode ? low >> 4 : low);
        if (!part->has_layout_each_mode)
            *range++ = (guint8)(high << 4 | low >> 8);
        *range++ = (guint8)(high >> 4);
    }
    if (part->n_groups == 7) {
        options[OTP_VCOM] = 0x40;
    } else {
        options[1] = 1 << 4;
        options[5] = 0x40; /* ping-pong, as on a real module */
    }
}

/* clang-format off */
#define MODEL(id, width, height, area, reader, ...) \
    const InkVirtualModel ink_virtual_##id = { \
        .chip_id = #id, .busy_high = TRUE, .vpp_volts = 7.5, .blank = 0x00, .status_command = STATUS, \
        .vcom_command = VCOM, .reset = reset, .begin = begin, .data = data, .end = end, \
        .preload = preload, .read_group = (reader), .memory_bytes = (area) + OTP_REST, \
        .plane_bytes = (gsize)(width) / 8 * (height), \
        .commands = id##_commands, .n_commands = G_N_ELEMENTS(id##_commands), \
        .part = &(const Part){(width) / 8, (height), __VA_ARGS__}}

MODEL(ssd1680,  176, 296, 5832, read_shared_timing, 36, 153, "\x3F\x03\x04\x2C",     159, 12, 8, 94, 0, FALSE);
MODEL(ssd1681,  200, 200, 5832, read_shared_timing, 36, 153, "\x3F\x03\x04\x2C",     159, 12, 8, 94, 0, FALSE);
MODEL(ssd1675a, 160, 296, 1975, read_shared_timing, 25,  70, "\x03\x04\x3A\x3B",      76,  7, 8, 85, 2, FALSE);
MODEL(ssd1619a, 400, 300, 1975, read_shared_timing, 25,  70, "\x03\x04\x3A\x3B",      76,  7, 8, 85, 0, FALSE);
MODEL(ssd1675b, 160, 296, 3960, read_shared_timing, 36, 100, "\x03\x04\x2C\x3A\x3B", 107, 10, 8, 85, 0, FALSE);
MODEL(ssd1677,  960, 680, 3910, read_shared_timing, 34, 105, "\x03\x04\x2C",         112, 10, 1, 85, 0, FALSE);
MODEL(ssd1683,  400, 300, 5640, read_own_timing,    24, 227, "\x3F\x03\x04\x2C",     233,  8, 8, 94, 0, TRUE);
/* clang-format on */
