/* The UltraChip controllers with groups of six bytes; the parts are at the end. Nothing burns their
 * OTP. Where a UC8151 keeps its records is unknown, so these two borrow the UC8176's map. */
#include <math.h>
#include <string.h>

#include "app/virtual/chips/chips.h"

enum { PSR = 0x00, PWR = 0x01, POF = 0x02, PON = 0x04, DTM1 = 0x10, DRF = 0x12, DTM2 = 0x13 };
enum { LUTC = 0x20, PLL = 0x30, TSC = 0x40, CDI = 0x50, TRES = 0x61, REV = 0x70, VDCS = 0x82 };
enum { AUTO = 0x17, ROTP = 0xA2, CCSET = 0xE0, TSSET = 0xE5, VALID = 0xA5, UC8179_BANK = 0xC00 };

typedef struct {
    guint max_width;
    guint max_height;
    double least_volts; /* of VSH and VSL */
    double power_up_ms;
    int mark; /* the byte after the version in the answer to 70h, or -1 */
    gboolean is_uc8179;
} Part;

/* What a refresh runs, from the registers or from a record. */
typedef struct {
    const guint8 *tables[5]; /* NULL for a LUT that does not run */
    const guint8 *rails;
    guint n_groups;
    guint rate_code;
    guint vcom_code;
} Run;

/* clang-format off */
#define COMMANDS(size_bytes, size) \
    {0x00, 0x00, 1, 2, "\x0F\x00"}, \
    {0x02, 0x02, 0, 0, NULL}, \
    {0x03, 0x03, 1, 1, NULL}, \
    {0x04, 0x04, 0, 0, NULL}, \
    {0x07, 0x07, 1, 1, NULL}, \
    {0x10, 0x10, 0, INK_VIRTUAL_STREAM, NULL}, \
    {0x12, 0x12, 0, 0, NULL}, \
    {0x13, 0x13, 0, INK_VIRTUAL_STREAM, NULL}, \
    {0x40, 0x40, 0, 0, NULL}, \
    {0x41, 0x42, 1, 3, NULL}, \
    {0x43, 0x43, 0, 0, NULL}, \
    {0x51, 0x51, 0, 0, NULL}, \
    {0x60, 0x60, 1, 1, "\x22"}, \
    {0x61, 0x61, (size_bytes), (size_bytes), (size)}, \
    {0x65, 0x65, 1, (size_bytes), NULL}, \
    {0x70, 0x71, 0, 0, NULL}, \
    {0x81, 0x81, 0, 0, NULL}, \
    {0x82, 0x82, 1, 1, NULL}, \
    {0x90, 0x90, 7, 9, NULL}, \
    {0x91, 0x92, 0, 0, NULL}, \
    {0xA2, 0xA2, 0, 0, NULL}, \
    {0xE0, 0xE0, 1, 1, NULL}, \
    {0xE3, 0xE3, 1, 1, NULL}, \
    {0xE5, 0xE5, 1, 1, NULL}

#define SMALL \
    {0x01, 0x01, 1, 5, "\x03\x00\x26\x26\x03"}, {0x06, 0x06, 3, 3, NULL}, {0x20, 0x20, 44, 44, NULL}, \
    {0x21, 0x24, 42, 42, NULL}, {0x30, 0x30, 1, 1, "\x3C"}, {0x50, 0x50, 1, 1, "\xD7"}
#define NEWER {0x17, 0x17, 1, 1, NULL}, {0x2A, 0x2A, 1, 2, NULL}, {0xE4, 0xE4, 1, 1, NULL}

static const InkVirtualCommand uc8151_commands[] = {COMMANDS(3, "\x60\x00\xE6"), SMALL};
static const InkVirtualCommand uc8151d_commands[] = {COMMANDS(3, "\x60\x00\xE6"), SMALL, NEWER};
static const InkVirtualCommand uc8176_commands[] = {COMMANDS(4, "\x01\x90\x01\x2C"), SMALL};
static const InkVirtualCommand uc8179_commands[] = {
    COMMANDS(4, "\x03\x20\x02\x58"), NEWER, {0x01, 0x01, 1, 5, "\x07\x17\x3A\x3A\x03"},
    {0x06, 0x06, 3, 4, NULL}, {0x20, 0x25, 42, 60, NULL}, {0x2B, 0x2B, 1, 3, NULL},
    {0x30, 0x30, 1, 1, "\x06"}, {0x50, 0x50, 1, 2, "\x31\x07"}, {0x52, 0x52, 1, 1, NULL}};
/* clang-format on */

static const Part *part_of(const InkVirtualPanel *panel)
{
    return panel->model->part;
}

static guint side_of(const InkVirtualPanel *panel, gboolean is_height)
{
    const Part *part = part_of(panel);
    const guint8 *size = panel->registers[TRES];
    gsize wide = part->max_width > 255;

    if (is_height)
        return MIN((guint)(size[1 + wide] << 8 | size[2 + wide]), part->max_height);
    return MIN((guint)(wide ? size[0] << 8 | size[1] : size[0]) & ~7U, part->max_width);
}

static const guint8 *stored_record(const InkVirtualPanel *panel)
{
    gboolean is_uc8179 = part_of(panel)->is_uc8179;
    const guint8 *bank = panel->memory->data;
    long celsius = lround(panel->registers[CCSET][0] & 0x02 ? (gint8)panel->registers[TSSET][0]
                                                            : panel->conditions.celsius);
    gsize n = 0;

    if (is_uc8179 && bank[0] != VALID)
        bank += UC8179_BANK;
    if (bank[0] != VALID)
        return NULL;
    while (n < (is_uc8179 ? 11 : 14) && celsius > (gint8)bank[n + (is_uc8179 ? 1 : 2)])
        n++;
    return is_uc8179 ? bank + 0x49 + 247 * n : bank + 0x100 + 256 * n;
}

static Run run_of(const InkVirtualPanel *panel)
{
    gboolean is_uc8179 = part_of(panel)->is_uc8179;
    gboolean kw = (panel->registers[PSR][0] & 0x10) != 0;
    gboolean is_stored = !(panel->registers[PSR][0] & 0x20);
    const guint8 *record = is_stored ? stored_record(panel) : NULL;
    Run run = {{NULL},
               panel->registers[PWR] + 2,
               is_uc8179 && !kw ? 10 : 7,
               panel->registers[PLL][0],
               panel->registers[VDCS][0]};

    for (gsize lut = 0; lut < 5; lut++) {
        if (!kw && lut == 1)
            continue;
        if (!is_stored)
            run.tables[lut] = panel->registers[LUTC + lut];
        else if (record && !is_uc8179)
            run.tables[lut] = record + 6 + (lut > 0 ? 2 + 42 * lut : 0);
        else if (record)
            run.tables[lut] = kw ? record + 6 + 42 * lut : record + 7 + 60 * (lut - (lut > 0));
    }
    if (record) {
        run.rails = record + (is_uc8179 ? 1 : 2);
        run.rate_code = is_uc8179 ? record[0] >> 4 : record[0];
        run.vcom_code = record[5];
    }
    return run;
}

/* For 29h this follows the datasheets' tables. An M or N of 0 is taken as 8. */
static double frame_ms(const InkVirtualPanel *panel, guint code)
{
    static const guint8 hz[] = {5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 130, 150, 200};

    if (part_of(panel)->is_uc8179)
        return 1000.0 / hz[code & 15];
    return code == 0x29 ? 1000.0 / 150 : 35.0 * ((code + 7) % 8 + 1) / (((code >> 3) + 7) % 8 + 1);
}

static gboolean read_group(const InkVirtualPanel *panel, guint row, guint index,
                           InkVirtualGroup *group)
{
    const Part *part = part_of(panel);
    Run run = run_of(panel);
    const guint8 *bytes = run.tables[row == INK_VIRTUAL_VCOM_ROW ? 0 : row];
    double steps[3];

    if (!bytes || index >= run.n_groups)
        return FALSE;
    /* A group that does not run ends the LUT. */
    for (guint n = 0; n <= index; n++, bytes += 6)
        if (bytes[5] == 0 || bytes[1] + bytes[2] + bytes[3] + bytes[4] == 0)
            return FALSE;
    bytes -= 6;
    for (guint rail = 0; rail < 3; rail++)
        steps[rail] = 0.2 * MIN(run.rails[rail] & 63, part->is_uc8179 ? 63 : 0x2B);

    const double volts[] = {0, part->least_volts + steps[0], -part->least_volts - steps[1],
                            row == INK_VIRTUAL_VCOM_ROW ? NAN : 2.4 + steps[2]};
    for (guint phase = 0; phase < 4; phase++) {
        group->frames[phase] = bytes[1 + phase];
        group->volts[phase] = volts[bytes[0] >> (6 - 2 * phase) & 3];
    }
    group->passes = bytes[5];
    group->frame_ms = frame_ms(panel, run.rate_code);
    group->dc_volts = -0.1 - 0.05 * run.vcom_code;
    return TRUE;
}

static void refresh(InkVirtualPanel *panel, double extra_ms)
{
    gboolean is_uc8179 = part_of(panel)->is_uc8179;
    guint psr = panel->registers[PSR][0];
    guint cdi = panel->registers[CDI][0];
    gsize n_pixels = (gsize)side_of(panel, FALSE) * side_of(panel, TRUE);
    Run run = run_of(panel);
    guint64 frames = 0;

    for (guint row = 0; row < 5; row++) {
        InkVirtualGroup g = {0};
        guint64 count = 0;
        for (guint index = 0; read_group(panel, row, index, &g); index++)
            count += (guint64)g.passes * (g.frames[0] + g.frames[1] + g.frames[2] + g.frames[3]);
        frames = MAX(frames, count);
    }
    ink_virtual_be_busy(panel,
                        (double)(frames + (is_uc8179 ? 0 : 2)) * frame_ms(panel, run.rate_code) +
                            (is_uc8179 ? 150 : 0) + extra_ms);

    guint8 *rows = ink_virtual_refresh(panel, (psr & 0x20) != 0, frames, side_of(panel, FALSE),
                                       side_of(panel, TRUE));
    for (gsize i = 0; i < n_pixels; i++)
        rows[i] = ink_virtual_ultrachip_row(panel, (psr & 0x10) != 0,
                                            (is_uc8179 ? cdi : cdi >> 4) & 3, i);
    panel->refresh.vcom_code = run.vcom_code;
    if (is_uc8179 && (cdi & 0x08))
        memcpy(panel->planes[0], panel->planes[1], panel->model->plane_bytes);
}

static void answer_revision(InkVirtualPanel *panel)
{
    const Part *part = part_of(panel);

    ink_virtual_answer(panel, panel->memory->data + (part->is_uc8179 ? 0xBDD : 1),
                       part->is_uc8179 ? 6 : 1);
    if (part->mark >= 0)
        ink_virtual_answer(panel, (const guint8[]){(guint8)part->mark}, 1);
}

static void begin(InkVirtualPanel *panel)
{
    const Part *part = part_of(panel);

    ink_virtual_ultrachip_begin(panel);
    if (panel->code == PON || panel->code == POF) {
        ink_virtual_be_busy(panel, panel->code == PON ? part->power_up_ms : 30);
    } else if (panel->code == DRF && ink_virtual_has_rails(panel, "a refresh")) {
        refresh(panel, 0);
    } else if (panel->code == TSC) {
        ink_virtual_answer(panel, (const guint8[]){(guint8)lround(panel->conditions.celsius)}, 1);
    } else if (panel->code == REV) {
        answer_revision(panel);
    } else if (panel->code == ROTP) {
        /* The UC8179's datasheet shows no dummy byte. */
        ink_virtual_answer(panel, (const guint8[]){0x00}, part->is_uc8179 ? 0 : 1);
        ink_virtual_answer(panel, panel->memory->data, panel->memory->len);
    }
}

static void data(InkVirtualPanel *panel, guint8 byte)
{
    gboolean is_plane = panel->code == DTM1 || panel->code == DTM2;

    if (is_plane && panel->count <= panel->model->plane_bytes)
        panel->planes[panel->code == DTM2][panel->count - 1] = byte;
    if (panel->code == PWR && panel->count == 2 && (byte & 0x04) && !part_of(panel)->is_uc8179)
        ink_virtual_complain(panel, "01h puts the gate rails on VCOM");
    if (panel->code == AUTO && (byte & 0xFD) == 0xA5) {
        refresh(panel, part_of(panel)->power_up_ms + 30);
        panel->rails_on = FALSE;
        panel->asleep = (byte & 0x02) != 0;
    }
    ink_virtual_ultrachip_data(panel, byte);
}

static void end(InkVirtualPanel *panel)
{
    gsize due = (gsize)side_of(panel, FALSE) * side_of(panel, TRUE) / 8;

    if ((panel->code == DTM1 || panel->code == DTM2) && panel->count != due)
        ink_virtual_complain(panel, "%02Xh came with %zu data bytes, and a plane takes %zu",
                             panel->code, panel->count, due);
}

/* Three KW records: one shake and one push, longer in the cold. */
static void preload(const InkVirtualModel *model, guint8 *otp)
{
    static const guint8 boundaries[] = {10, 25, 0x7F};
    static const guint8 headers[2][6] = {{0x3C, 0x00, 0x2B, 0x2B, 0x03, 0x1E},
                                         {0x67, 0xBF, 0x3F, 0x03, 0x00, 0x1E}};
    static const guint8 levels[] = {0x00, 0x60, 0x60, 0x90, 0x90};
    gboolean is_uc8179 = ((const Part *)model->part)->is_uc8179;

    otp[0] = VALID;
    memcpy(otp + (is_uc8179 ? 1 : 2), boundaries, sizeof boundaries);
    for (gsize n = 0; n < sizeof boundaries; n++) {
        guint8 *record = is_uc8179 ? otp + 0x49 + 247 * n : otp + 0x100 + 256 * n;
        guint8 frames = (guint8)(40 - 10 * n);
        memset(record, 0, is_uc8179 ? 247 : 218);
        memcpy(record, headers[is_uc8179], sizeof headers[0]);
        for (gsize lut = 0; lut < 5; lut++)
            memcpy(record + 6 + 42 * lut + (!is_uc8179 && lut > 0 ? 2 : 0),
                   (const guint8[]){levels[lut], frames, frames, 0, 0, 2}, 6);
    }
}

/* clang-format off */
#define MODEL(id, otp_bytes, width, height, ...) \
    const InkVirtualModel ink_virtual_##id = { \
        .chip_id = #id, .vpp_volts = 7.75, .blank = 0xFF, .status_command = 0x71, .vcom_command = VDCS, \
        .begin = begin, .data = data, .end = end, .read_group = read_group, .preload = preload, \
        .memory_bytes = (otp_bytes), .plane_bytes = (gsize)(width) / 8 * (height), \
        .commands = id##_commands, .n_commands = G_N_ELEMENTS(id##_commands), \
        .part = &(const Part){(width), (height), __VA_ARGS__}}

MODEL(uc8151,  4096, 160, 296, 2.4,  50,   -1, FALSE);
MODEL(uc8151d, 4096, 160, 296, 6.4,  70, 0x0D, FALSE);
MODEL(uc8176,  4096, 400, 300, 2.4,  70,   -1, FALSE);
MODEL(uc8179,  6144, 800, 600, 2.4, 135, 0x0C, TRUE);
/* clang-format on */
