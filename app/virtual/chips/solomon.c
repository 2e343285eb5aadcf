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
enum { SOURCE_VOLTS = 0x04, FILL_OLD = 0x46, FILL_NEW = 0x47 };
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
    double (*lut_ms)(const guint8 *lut, guint64 *frames);
} Part;

static const Part *part_of(const InkVirtualPanel *panel)
{
    return panel->model->part;
}

static gsize area_bytes(const InkVirtualPanel *panel)
{
    return panel->model->memory_bytes - OTP_REST;
}

static const InkVirtualCommand ssd1680_commands[] = {
    {0x01, 0x01, 3, 3, "\x27\x01\x00"},
    {0x03, 0x03, 1, 1, NULL},
    {0x04, 0x04, 3, 3, "\x41\xA8\x32"},
    {0x0C, 0x0C, 3, 4, "\x8B\x9C\x96\x0F"},
    {0x0F, 0x0F, 2, 2, NULL},
    {0x10, 0x10, 1, 1, NULL},
    {0x11, 0x11, 1, 1, "\x03"},
    {0x12, 0x12, 0, 0, NULL},
    {0x14, 0x15, 0, 1, NULL},
    {0x18, 0x18, 1, 1, "\x48"},
    {0x1A, 0x1A, 1, 2, "\x7F\xF0"},
    {0x1B, 0x1B, 0, 0, NULL},
    {0x1C, 0x1C, 1, 3, NULL},
    {0x20, 0x20, 0, 0, NULL},
    {0x21, 0x21, 1, 2, NULL},
    {0x22, 0x22, 1, 1, "\xFF"},
    {0x24, 0x24, 0, INK_VIRTUAL_STREAM, NULL},
    {0x26, 0x26, 0, INK_VIRTUAL_STREAM, NULL},
    {0x27, 0x28, 0, 0, NULL},
    {0x29, 0x29, 1, 1, "\x49"},
    {0x2A, 0x2A, 0, 0, NULL},
    {0x2B, 0x2B, 2, 2, NULL},
    {0x2C, 0x2C, 1, 1, NULL},
    {0x2D, 0x31, 0, 0, NULL},
    {0x32, 0x32, 153, 153, NULL},
    {0x33, 0x36, 0, 0, NULL},
    {0x37, 0x38, 10, 10, NULL},
    {0x3C, 0x3C, 1, 1, "\xC0"},
    {0x3F, 0x3F, 1, 1, "\x02"},
    {0x41, 0x41, 1, 1, NULL},
    {0x44, 0x44, 2, 2, "\x00\x15"},
    {0x45, 0x45, 4, 4, "\x00\x00\x27\x01"},
    {0x46, 0x47, 1, 1, NULL},
    {0x4E, 0x4E, 1, 1, NULL},
    {0x4F, 0x4F, 2, 2, NULL},
    {0x7F, 0x7F, 0, 0, NULL},
};

static guint nine_bits(const guint8 *bytes)
{
    return bytes[0] | (bytes[1] & 1U) << 8;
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
    guint line = nine_bits(panel->registers[Y_COUNTER]);

    if (ink_virtual_has_fault(panel, INK_FAULT_RAM_ADDRESS))
        line &= 0xFF;
    return &panel->planes[plane][line % part_of(panel)->lines * part_of(panel)->stride +
                                 panel->registers[X_COUNTER][0] % part_of(panel)->stride];
}

/* The RAM byte at the address counters, which then move on through the window. */
static guint8 *next_byte(InkVirtualPanel *panel, guint plane)
{
    guint8 *x = panel->registers[X_COUNTER];
    guint8 *y = panel->registers[Y_COUNTER];
    guint line = nine_bits(y);
    guint8 *byte = addressed_byte(panel, plane);
    guint entry = panel->registers[ENTRY][0];

    if (*x != panel->registers[X_WINDOW][1]) {
        *x = (guint8)(*x + (entry & 1 ? 1 : -1));
        return byte;
    }
    *x = panel->registers[X_WINDOW][0];
    if (line == nine_bits(panel->registers[Y_WINDOW] + 2))
        line = nine_bits(panel->registers[Y_WINDOW]);
    else
        line = entry & 2 ? line + 1 : line - 1;
    y[0] = (guint8)line;
    y[1] = line >> 8 & 1;
    return byte;
}

static gsize window_bytes(const InkVirtualPanel *panel)
{
    const guint8 *x = panel->registers[X_WINDOW];
    const guint8 *y = panel->registers[Y_WINDOW];

    return (gsize)(ABS(x[1] - x[0]) + 1) *
           (gsize)(ABS((int)nine_bits(y + 2) - (int)nine_bits(y)) + 1);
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

    for (gsize slot = 0; slot < part->n_slots; slot++) {
        const guint8 *range = otp + part->n_slots * part->slot_bytes + 3 * slot;
        if ((panel->registers[OPTIONS][1 + slot / 8] >> slot % 8 & 1) == mode_bit &&
            twelve_bits(range[0] | (range[1] & 15) << 8) < sixteenths &&
            sixteenths <= twelve_bits(range[1] >> 4 | range[2] << 4))
            chosen = otp + slot * part->slot_bytes;
    }
    if (chosen) {
        memcpy(panel->registers[LUT], chosen, part->lut_bytes);

        const guint8 *data = chosen + part->lut_bytes;
        for (const guint8 *code = (const guint8 *)part->tail; *code; code++) {
            gsize length = *code == SOURCE_VOLTS ? 3 : 1;
            memcpy(panel->registers[*code], data, length);
            data += length;
        }
        set_vcom(panel, panel->registers[VCOM][0]);
    } else {
        panel->registers[VCOM][0] = burned_vcom(panel);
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

static double twelve_groups_ms(const guint8 *lut, guint64 *frames)
{
    double ms = 0;

    for (gsize group = 0; group < 12; group++) {
        const guint8 *t = lut + 60 + 7 * group;
        guint64 count =
            (guint64)((t[0] + t[1]) * (t[2] + 1) + (t[3] + t[4]) * (t[5] + 1)) * (guint)(t[6] + 1);
        ms += (double)count * 1000 / hz_of(lut[144 + group / 2] >> (group % 2 ? 0 : 4) & 15);
        *frames += count;
    }
    return ms;
}

static double source_volts(guint code)
{
    return code & 0x80 ? 2.4 + (code - 0x8E) * 0.1 : 9 + ((int)code - 0x23) * 0.2;
}

static gboolean read_one_of_twelve(const InkVirtualPanel *panel, guint row, guint index,
                                   InkVirtualGroup *group)
{
    static const guint8 frames_at[] = {0, 1, 3, 4};
    const guint8 *lut = panel->registers[LUT];
    const guint8 *rails = panel->registers[SOURCE_VOLTS];
    const double volts[] = {0, source_volts(rails[0]), -2.5 - rails[2] * 0.25,
                            source_volts(rails[1])};

    if (index >= 12)
        return FALSE;

    const guint8 *timing = lut + 60 + (gsize)7 * index;
    for (guint phase = 0; phase < 4; phase++) {
        group->frames[phase] = timing[frames_at[phase]];
        group->volts[phase] = volts[lut[12 * MIN(row, 4) + index] >> (6 - 2 * phase) & 3];
    }
    group->pair_passes[0] = timing[2] + 1U;
    group->pair_passes[1] = timing[5] + 1U;
    group->passes = timing[6] + 1U;
    group->frame_ms = 1000 / hz_of(lut[144 + index / 2] >> (index % 2 ? 0 : 4) & 15);
    group->dc_volts = panel->registers[VCOM][0] / -40.0;
    return TRUE;
}

static void show(InkVirtualPanel *panel, gboolean from_registers, guint64 frames)
{
    guint width = MIN(panel->registers[X_WINDOW][1] + 1U, part_of(panel)->stride) * 8;
    guint height = MIN(nine_bits(panel->registers[GATES]) + 1, part_of(panel)->lines);
    guint8 *rows = ink_virtual_refresh(panel, from_registers, frames, width, height);

    for (gsize y = 0; y < height; y++) {
        for (gsize x = 0; x < width; x++) {
            gsize at = y * part_of(panel)->stride + x / 8;
            *rows++ = (guint8)((panel->planes[1][at] >> (7 - x % 8) & 1) * 2 +
                               (panel->planes[0][at] >> (7 - x % 8) & 1));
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
        ms += 94;
    }
    /* The external sensor is not fitted. */
    if ((steps & 0x20) && panel->registers[SENSOR][0] == 0x80) {
        guint word = (guint)lround(panel->conditions.celsius * 16) << 4;
        panel->registers[TEMP][0] = (guint8)(word >> 8);
        panel->registers[TEMP][1] = (guint8)word;
    }

    gboolean has_lut = !(steps & 0x10) || load_stored(panel, steps >> 3 & 1);
    gboolean shows = (steps & 0x04) && ink_virtual_has_rails(panel, "a refresh") && has_lut;
    if (shows)
        ms += part_of(panel)->lut_ms(panel->registers[LUT], &frames);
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

/* Slots 0 to 3 are full refreshes, of which 1 and 2 are alike. Slot 4 is for display mode 2. */
static void preload_ssd1680(guint8 *otp)
{
    enum { LUT_BYTES = 153, WS_BYTES = 159, OTP_RANGES = 5724, OTP_OPTIONS = 5832 };
    static const struct {
        int from;
        int to;
        guint8 frames;
    } slots[] = {{-128, 5, 40}, {5, 15, 25}, {15, 25, 25}, {25, 127, 15}, {-128, 127, 12}};
    static const guint8 full[] = {0x90, 0x60, 0x90, 0x60};
    static const guint8 partial[] = {0x00, 0x20, 0x10, 0x00};
    static const guint8 tail[] = {0x22, 0x17, 0x41, 0xA8, 0x32, 0x40};

    for (gsize n = 0; n < G_N_ELEMENTS(slots); n++) {
        guint8 *ws = otp + n * WS_BYTES;
        guint8 *range = otp + OTP_RANGES + 3 * n;
        guint low = (guint)(slots[n].from * 16) & 0xFFF;
        guint high = (guint)(slots[n].to * 16) & 0xFFF;
        for (gsize lut = 0; lut < 4; lut++)
            ws[12 * lut] = n == 4 ? partial[lut] : full[lut];
        ws[60] = n == 4 ? 0 : slots[n].frames;
        ws[61] = slots[n].frames;
        ws[66] = n == 4 ? 0 : 1;
        memset(ws + 144, 0x22, 6);
        memcpy(ws + LUT_BYTES, tail, sizeof tail);
        range[0] = (guint8)low;
        range[1] = (guint8)(high << 4 | low >> 8);
        range[2] = (guint8)(high >> 4);
    }
    otp[OTP_OPTIONS + 1] = 1 << 4;
    otp[OTP_OPTIONS + 5] = 0x40; /* ping-pong, as on a real module */
}

#define FAMILY                                                                                     \
    .busy_high = TRUE, .vpp_volts = 7.5, .blank = 0x00, .status_command = STATUS,                  \
    .vcom_command = VCOM, .reset = reset, .begin = begin, .data = data, .end = end

const InkVirtualModel ink_virtual_ssd1680 = {
    FAMILY,
    .chip_id = "ssd1680",
    .memory_bytes = 5832 + OTP_REST,
    .plane_bytes = (gsize)22 * 296,
    .commands = ssd1680_commands,
    .n_commands = G_N_ELEMENTS(ssd1680_commands),
    .read_group = read_one_of_twelve,
    .preload = preload_ssd1680,
    .part = &(const Part){22, 296, 36, 153, "\x3F\x03\x04\x2C", 159, twelve_groups_ms},
};
