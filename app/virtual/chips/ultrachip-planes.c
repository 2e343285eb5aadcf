/* The UltraChip controllers that take two planes of one bit; the parts are at the end. The OTP is
 * the UC8253's, with its two banks. */
#include <math.h>
#include <string.h>

#include "app/virtual/chips/chips.h"
#include "core/base/crc.h"

enum { PSR = 0x00, DTM1 = 0x10, DRF = 0x12, DTM2 = 0x13, AUTO = 0x17, LUTC = 0x20, LUTWW = 0x21 };
enum {
    PWR = 0x01,
    LUTOPT = 0x2A,
    PLL = 0x30,
    TSC = 0x40,
    CDI = 0x50,
    TRES = 0x61,
    REV = 0x70,
    CRC = 0x72
};
enum { VDCS = 0x82, VV = 0x81, PGM = 0xA0, APG = 0xA1, ROTP = 0xA2, CCSET = 0xE0, TSSET = 0xE5 };
enum { OTP_BYTES = 8192, BANK_BYTES = 4096, CRC_BYTES = 0x1FF0, FACTORY_START = 0x1FE0 };
enum { VALID = 0xA5, VERSION = 0x17, BOUNDARIES = 0x1A, RECORDS = 0x2A, RECORD_BYTES = 233 };

#define SETTLE_MS 12.0
#define BURN_MS 900.0
#define OTP_WAKE_US 10000

typedef struct {
    guint max_width;
    guint max_height;
    guint kw_groups;
    guint kwr_groups;
    guint group_bytes;
    guint64 (*table_frames)(const guint8 *group, guint n_groups);
    double (*hz)(guint pll);
    gboolean swaps_planes; /* in KW mode 10h and 13h trade roles at each refresh, until a reset */
} Part;

static const Part *part_of(const InkVirtualPanel *panel)
{
    return panel->model->part;
}

static const InkVirtualCommand uc8253_commands[] = {
    {0x00, 0x00, 1, 2, "\x0F\x8D"},
    {0x01, 0x01, 1, 5, "\x03\x10\x3F\x3F\x0D"},
    {0x02, 0x02, 0, 0, NULL},
    {0x03, 0x03, 1, 1, NULL},
    {0x04, 0x05, 0, 0, NULL},
    {0x06, 0x06, 3, 3, "\x17\x17\x17"},
    {0x07, 0x07, 1, 1, NULL},
    {0x10, 0x10, 0, INK_VIRTUAL_STREAM, NULL},
    {0x11, 0x12, 0, 0, NULL},
    {0x13, 0x13, 0, INK_VIRTUAL_STREAM, NULL},
    {0x17, 0x17, 1, 1, NULL},
    {0x20, 0x20, 42, 56, NULL},
    {0x21, 0x21, 42, 42, NULL},
    {0x22, 0x24, 42, 56, NULL},
    {0x2A, 0x2A, 1, 5, "\x00\x00\x00\xFF\x00"},
    {0x30, 0x30, 1, 1, "\x09"},
    {0x40, 0x40, 0, 0, NULL},
    {0x41, 0x41, 1, 1, NULL},
    {0x42, 0x42, 1, 3, NULL},
    {0x43, 0x44, 0, 0, NULL},
    {0x50, 0x50, 1, 1, "\xD7"},
    {0x51, 0x51, 0, 0, NULL},
    {0x60, 0x60, 1, 1, "\x22"},
    {0x61, 0x61, 3, 3, "\xF0\x01\xE0"},
    {0x65, 0x65, 1, 3, NULL},
    {0x70, 0x72, 0, 0, NULL},
    {0x80, 0x80, 1, 1, "\x10"},
    {0x81, 0x81, 0, 0, NULL},
    {0x82, 0x82, 1, 1, NULL},
    {0x90, 0x90, 7, 7, NULL},
    {0x91, 0x92, 0, 0, NULL},
    {0xA0, 0xA2, 0, 0, NULL},
    {0xA3, 0xA3, 4, 4, NULL},
    {0xE0, 0xE0, 1, 1, NULL},
    {0xE3, 0xE5, 1, 1, NULL},
};

static guint width_of(const InkVirtualPanel *panel)
{
    return MIN(panel->registers[TRES][0] & 0xF8U, part_of(panel)->max_width);
}

static guint height_of(const InkVirtualPanel *panel)
{
    return MIN((guint)((panel->registers[TRES][1] & 1) << 8 | panel->registers[TRES][2]),
               part_of(panel)->max_height);
}

static double uc8253_hz(guint pll)
{
    guint code = pll & 0x1F;

    return code <= 23 ? 5.0 * code + 5 : 10.0 * code - 110;
}

static guint64 seven_byte_frames(const guint8 *group, guint n_groups)
{
    guint64 frames = 0;

    for (; n_groups-- > 0; group += 7)
        frames += (guint64)group[0] * (guint)(group[5] * (group[1] % 64 + group[2] % 64) +
                                              group[6] * (group[3] % 64 + group[4] % 64));
    return frames;
}

static const guint8 *active_bank(const InkVirtualPanel *panel)
{
    const guint8 *otp = panel->memory->data;

    if (otp[0] == VALID)
        return otp;
    return otp[BANK_BYTES] == VALID ? otp + BANK_BYTES : NULL;
}

static const guint8 *stored_record(const InkVirtualPanel *panel)
{
    const guint8 *bank = active_bank(panel);
    long celsius = panel->registers[CCSET][0] & 0x02 ? (gint8)panel->registers[TSSET][0]
                                                     : lround(panel->conditions.celsius);
    gsize record = 0;

    if (!bank)
        return NULL;
    while (record < 16 && celsius > (gint8)bank[BOUNDARIES + record])
        record++;
    return bank + RECORDS + record * RECORD_BYTES;
}

guint8 ink_virtual_ultrachip_row(const InkVirtualPanel *panel, gboolean kw, guint ddx, gsize pixel)
{
    guint first = panel->planes[panel->planes_swapped][pixel / 8] >> (7 - pixel % 8) & 1;
    guint second = panel->planes[!panel->planes_swapped][pixel / 8] >> (7 - pixel % 8) & 1;
    gboolean first_is_white = first == (ddx & 1);

    if (!kw) {
        if (second != ddx >> 1)
            return 2;
        return first_is_white ? 3 : 4;
    }
    if (second == (ddx & 1))
        return ddx & 2 || !first_is_white ? 2 : 1;
    return ddx & 2 || first_is_white ? 3 : 4;
}

static guint64 lut_frames(const InkVirtualPanel *panel, const guint8 *table, guint n_groups)
{
    const Part *part = part_of(panel);
    guint live = 0;

    while (live < n_groups && (!ink_virtual_has_fault(panel, INK_FAULT_GAP_ENDS_LUT) ||
                               part->table_frames(table + live * part->group_bytes, 1) > 0))
        live++;
    return part->table_frames(table, live);
}

static void refresh(InkVirtualPanel *panel, double extra_ms)
{
    gboolean from_registers = (panel->registers[PSR][0] & 0x20) != 0;
    gboolean kw = (panel->registers[PSR][0] & 0x10) != 0;
    const guint8 *record = from_registers ? NULL : stored_record(panel);
    const Part *part = part_of(panel);
    guint n_groups = kw ? part->kw_groups : part->kwr_groups;
    double hz = part->hz(record ? record[0] : panel->registers[PLL][0]);
    guint options = record ? record[6] : panel->registers[LUTOPT][0];
    guint64 frames = 0;

    for (gsize lut = 0; lut < 5; lut++) {
        if (from_registers && (kw || LUTC + lut != LUTWW))
            frames = MAX(frames, lut_frames(panel, panel->registers[LUTC + lut], n_groups));
        else if (record && (kw || lut < 4))
            frames = MAX(frames, lut_frames(panel, record + 9 + lut * n_groups * part->group_bytes,
                                            n_groups));
    }

    ink_virtual_be_busy(panel, (double)(frames + (options & 0x80 ? 0 : 2)) * 1000 / hz + SETTLE_MS +
                                   extra_ms);

    guint8 *rows =
        ink_virtual_refresh(panel, from_registers, frames, width_of(panel), height_of(panel));
    for (gsize i = 0; i < (gsize)width_of(panel) * height_of(panel); i++)
        rows[i] = ink_virtual_ultrachip_row(panel, kw, panel->registers[CDI][0] >> 4 & 3, i);
    if (record)
        panel->refresh.vcom_code = record[5];
    panel->planes_swapped ^= kw && part->swaps_planes;
}

static gboolean read_seven_bytes(const InkVirtualPanel *panel, guint row, guint index,
                                 InkVirtualGroup *group)
{
    const Part *part = part_of(panel);
    gboolean kw = (panel->registers[PSR][0] & 0x10) != 0;
    gsize n_groups = kw ? part->kw_groups : part->kwr_groups;
    gsize lut = row == INK_VIRTUAL_VCOM_ROW ? 0 : row;
    const guint8 *record = panel->refresh.from_registers ? NULL : stored_record(panel);
    const guint8 *rails = record ? record + 2 : panel->registers[PWR] + 2;
    double red_volts = 2.4 + (rails[2] & 0x80 ? (rails[2] & 127) * 0.1 : rails[2] * 0.2);
    const double volts[] = {0, 2.4 + (rails[0] & 63) * 0.2, -2.4 - (rails[1] & 63) * 0.2,
                            lut == 0 ? NAN : red_volts};

    if (index >= n_groups || (!record && !panel->refresh.from_registers))
        return FALSE;

    /* A KWR record has no LUTWW. */
    const guint8 *table = record ? record + 9 + (kw || lut == 0 ? lut : lut - 1) * n_groups * 7
                                 : panel->registers[LUTC + lut];
    const guint8 *bytes = table + (gsize)7 * index;
    for (guint phase = 0; phase < 4; phase++) {
        group->frames[phase] = bytes[1 + phase] % 64;
        group->volts[phase] = volts[bytes[1 + phase] / 64];
    }
    group->passes = bytes[0];
    group->pair_passes[0] = bytes[5];
    group->pair_passes[1] = bytes[6];
    group->frame_ms = 1000 / part->hz(record ? record[0] : panel->registers[PLL][0]);
    group->dc_volts = (panel->refresh.vcom_code + 1) / -10.0;
    return TRUE;
}

static void answer_otp(InkVirtualPanel *panel)
{
    ink_virtual_answer(panel, (const guint8[]){0x00}, 1);
    ink_virtual_answer(panel, panel->memory->data, OTP_BYTES);
    if (ink_virtual_has_fault(panel, INK_FAULT_RESTLESS_FACTORY_BYTES))
        panel->answer->data[OTP_BYTES] ^= (guint8)++panel->reads_of_memory;
    panel->answer_due_us = panel->now_us + OTP_WAKE_US;
}

static void answer_revision(InkVirtualPanel *panel)
{
    const guint8 *bank = active_bank(panel);

    ink_virtual_answer(panel, (const guint8[]){0xFF, 0x09}, 2);
    ink_virtual_answer(panel, (bank ? bank : panel->memory->data) + VERSION, 3);
}

static void burn(InkVirtualPanel *panel)
{
    if (panel->programming)
        ink_virtual_burn(panel, 0, panel->buffer->data, MIN(panel->buffer->len, FACTORY_START),
                         BURN_MS);
    else
        ink_virtual_complain(panel, "A1h was written outside program mode");
}

static void begin(InkVirtualPanel *panel)
{
    ink_virtual_ultrachip_begin(panel);
    if (panel->code == DRF && ink_virtual_has_rails(panel, "a refresh")) {
        refresh(panel, 0);
    } else if (panel->code == TSC) {
        ink_virtual_answer(panel, (const guint8[]){(guint8)lround(panel->conditions.celsius), 0},
                           2);
    } else if (panel->code == REV) {
        answer_revision(panel);
    } else if (panel->code == VV) {
        guint8 code = (guint8)lround(panel->conditions.vcom_volts * -10 - 1);
        ink_virtual_answer(panel, &code, 1);
    } else if (panel->code == CRC) {
        guint16 crc = GUINT16_TO_BE(ink_crc16(panel->memory->data, CRC_BYTES));
        ink_virtual_answer(panel, (const guint8 *)&crc, 2);
    } else if (panel->code == ROTP) {
        answer_otp(panel);
    } else if (panel->code == PGM) {
        panel->programming = TRUE;
    } else if (panel->code == DTM1 && panel->programming) {
        g_byte_array_set_size(panel->buffer, 0);
    } else if (panel->code == APG) {
        burn(panel);
    }
}

static void data(InkVirtualPanel *panel, guint8 byte)
{
    if (panel->code == DTM1 && panel->programming) {
        g_byte_array_append(panel->buffer, &byte, 1);
    } else if (panel->code == DTM1 || panel->code == DTM2) {
        if (panel->count <= panel->model->plane_bytes)
            panel->planes[panel->code == DTM2][panel->count - 1] = byte;
    } else if (panel->code == AUTO && (byte == 0xA5 || byte == 0xA7)) {
        refresh(panel, 90);
        panel->rails_on = FALSE;
        panel->asleep = byte == 0xA7;
    } else {
        ink_virtual_ultrachip_data(panel, byte);
    }
}

static void end(InkVirtualPanel *panel)
{
    gsize due = panel->programming ? OTP_BYTES : (gsize)width_of(panel) * height_of(panel) / 8;

    if ((panel->code == DTM1 || panel->code == DTM2) && panel->count != due)
        ink_virtual_complain(panel, "%02Xh came with %zu data bytes, and here takes %zu",
                             panel->code, panel->count, due);
}

/* Three KWR records in bank 0: one shake and one push, longer in the cold. */
static void preload_uc8253(const InkVirtualModel *model G_GNUC_UNUSED, guint8 *otp)
{
    static const guint8 boundaries[] = {10, 25, 0x7F};
    static const guint8 header[] = {0x09, 0x10, 0x3F, 0x3F, 0x0D, 0x0F, 0x00, 0x00, 0x00};

    otp[0] = VALID;
    memcpy(otp + BOUNDARIES, boundaries, sizeof boundaries);
    for (gsize n = 0; n < sizeof boundaries; n++) {
        guint8 *record = otp + RECORDS + n * RECORD_BYTES;
        guint8 frames = (guint8)(40 - 10 * n);
        const guint8 first_levels[] = {0x00, 0x00, 0x40, 0x80};
        memset(record, 0, RECORD_BYTES);
        memcpy(record, header, sizeof header);
        for (gsize lut = 0; lut < 4; lut++) {
            guint8 second_level = first_levels[lut] ? first_levels[lut] ^ 0xC0 : 0;
            const guint8 group[] = {2, first_levels[lut] | frames, second_level | frames, 0, 0, 1,
                                    1};
            memcpy(record + 9 + lut * 56, group, sizeof group);
        }
    }
}

#define FAMILY                                                                                     \
    .blank = 0xFF, .status_command = 0x71, .vcom_command = VDCS, .reads_bytewise = TRUE,           \
    .begin = begin, .data = data, .end = end

const InkVirtualModel ink_virtual_uc8253 = {
    FAMILY,
    .chip_id = "uc8253",
    .vpp_volts = 8.25,
    .memory_bytes = OTP_BYTES,
    .plane_bytes = 240 * 480 / 8,
    .commands = uc8253_commands,
    .n_commands = G_N_ELEMENTS(uc8253_commands),
    .read_group = read_seven_bytes,
    .preload = preload_uc8253,
    .part = &(const Part){240, 480, 6, 8, 7, seven_byte_frames, uc8253_hz, TRUE},
};
