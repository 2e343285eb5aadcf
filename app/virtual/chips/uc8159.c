/* A virtual UC8159, with the panel's SPI flash. */
#include <math.h>
#include <string.h>

#include "app/virtual/chips/chips.h"

enum { PSR = 0x00, DTM = 0x10, DRF = 0x12, LUTC = 0x20, PLL = 0x30, TSC = 0x40, CDI = 0x50 };
enum { PWR = 0x01, PON = 0x04, TRES = 0x61, DAM = 0x65, REV = 0x70, VV = 0x81, VDCS = 0x82 };
enum { FLASH_VCOM = 25600, FLASH_RATES = 25616 };
enum { FLASH_LUTC = 20800, FLASH_VERSION = 25000, FLASH_BOUNDARIES = 25002, N_BANDS = 10 };

#define RAM_BYTES (640 * 480 / 2)

static const InkVirtualCommand commands[] = {
    {0x00, 0x00, 1, 2, "\x0F\x00"}, {0x01, 0x01, 1, 4, "\x08\x01\x05\x05"},
    {0x02, 0x02, 0, 0, NULL},       {0x03, 0x03, 1, 1, NULL},
    {0x04, 0x04, 0, 0, NULL},       {0x06, 0x06, 3, 3, NULL},
    {0x07, 0x07, 1, 1, NULL},       {0x10, 0x10, 0, INK_VIRTUAL_STREAM, NULL},
    {0x11, 0x12, 0, 0, NULL},       {0x20, 0x20, 220, 220, NULL},
    {0x21, 0x28, 260, 260, NULL},   {0x29, 0x29, 200, 200, NULL},
    {0x30, 0x30, 1, 1, "\x3C"},     {0x40, 0x40, 0, 0, NULL},
    {0x41, 0x41, 1, 1, NULL},       {0x50, 0x50, 1, 1, "\xF7"},
    {0x60, 0x60, 1, 1, "\x22"},     {0x61, 0x61, 4, 4, "\x02\x80\x01\xE0"},
    {0x65, 0x65, 1, 1, NULL},       {0x70, 0x71, 0, 0, NULL},
    {0x80, 0x80, 1, 1, "\x10"},     {0x81, 0x81, 0, 0, NULL},
    {0x82, 0x82, 1, 1, "\x02"},     {0xE3, 0xE3, 1, 1, NULL},
    {0xE5, 0xE5, 1, 1, NULL},       {0x13, 0x13, 1, 1, NULL},
    {0x42, 0x42, 1, 3, NULL},       {0x43, 0x43, 0, 0, NULL},
    {0x51, 0x51, 0, 0, NULL},
};

static guint dimension(const InkVirtualPanel *panel, guint offset, guint most)
{
    const guint8 *bytes = panel->registers[TRES] + offset;

    return MIN((guint)(bytes[0] << 8 | bytes[1]), most);
}

static guint64 table_frames(const guint8 *table, gsize group_bytes)
{
    guint64 frames = 0;

    for (const guint8 *group = table; group < table + 20 * group_bytes; group += group_bytes)
        for (gsize i = group_bytes - 8; i < group_bytes; i++)
            frames += (guint64)group[0] * group[i];
    return frames;
}

static guint64 register_frames(const InkVirtualPanel *panel)
{
    guint64 frames = table_frames(panel->registers[LUTC], 11);

    for (guint lut = 1; lut <= 8; lut++)
        frames = MAX(frames, table_frames(panel->registers[LUTC + lut], 13));
    return frames;
}

/* A LUT of the band that the sensor picks, counted from LUTC; NULL if the flash is blank. */
static const guint8 *flash_table(const InkVirtualPanel *panel, gsize lut)
{
    const guint8 *flash = panel->memory->data;
    gsize band = 0;

    if (flash[FLASH_VERSION] == 0xFF && flash[FLASH_VERSION + 1] == 0xFF)
        return NULL;
    while (band < N_BANDS - 1 &&
           panel->conditions.celsius * 2 >= (gint8)flash[FLASH_BOUNDARIES + band])
        band++;
    return lut == 0 ? flash + FLASH_LUTC + 220 * band : flash + 2080 * band + 260 * (lut - 1);
}

static guint64 flash_frames(const InkVirtualPanel *panel)
{
    guint64 frames = 0;

    for (gsize lut = 0; lut <= 8 && flash_table(panel, lut); lut++)
        frames = MAX(frames, table_frames(flash_table(panel, lut), lut == 0 ? 11 : 13));
    return frames;
}

/* What a real chip does with an M or N of 0 is unknown. This one takes it as 8. */
static double frame_ms(const InkVirtualPanel *panel)
{
    guint m = panel->registers[PLL][0] >> 3 & 7;
    guint n = panel->registers[PLL][0] & 7;

    return 35.0 * (n ? n : 8) / (m ? m : 8);
}

/* The external rails are not fitted. */
static gboolean read_group(const InkVirtualPanel *panel, guint row, guint index,
                           InkVirtualGroup *group)
{
    gsize lut = row == INK_VIRTUAL_VCOM_ROW ? 0 : row;
    const guint8 *table =
        panel->refresh.from_registers ? panel->registers[LUTC + lut] : flash_table(panel, lut);
    const guint8 *rails = panel->registers[PWR];
    const double volts[] = {
        0,   15,  -15, lut == 0 ? NAN : 3 + (rails[2] & 63) * 0.2, -3 - (rails[3] & 63) * 0.2,
        NAN, NAN, NAN};
    gsize size = lut == 0 ? 11 : 13;

    if (!table || index >= 20)
        return FALSE;

    const guint8 *bytes = table + size * index;
    for (guint phase = 0; phase < 8; phase++) {
        group->frames[phase] = bytes[size - 8 + phase];
        group->volts[phase] = volts[lut == 0 ? bytes[1 + phase / 4] >> (6 - phase % 4 * 2) & 3
                                             : bytes[1 + phase / 2] >> (phase % 2 ? 0 : 4) & 7];
    }
    group->passes = bytes[0];
    group->frame_ms = frame_ms(panel);
    group->dc_volts = panel->refresh.vcom_code / -20.0;
    return TRUE;
}

static void refresh(InkVirtualPanel *panel)
{
    static const guint8 lut_of_pixel[] = {1, 3, 4, 2, 5, 6, 7, 8};
    gboolean from_registers = (panel->registers[PSR][1] & 0x80) != 0;
    guint64 frames = from_registers ? register_frames(panel) : flash_frames(panel);
    guint flip = panel->registers[CDI][0] & 0x10 ? 0 : 3;
    guint width = dimension(panel, 0, 640);
    guint height = dimension(panel, 2, 480);

    ink_virtual_be_busy(panel, (double)(frames + 2) * frame_ms(panel));

    guint8 *rows = ink_virtual_refresh(panel, from_registers, frames, width, height);
    for (gsize i = 0; i < (gsize)width * height; i++)
        rows[i] = lut_of_pixel[(panel->planes[0][i / 2] >> (i % 2 ? 0 : 4) & 7) ^ flip];
}

static void begin(InkVirtualPanel *panel)
{
    guint8 half_degrees = (guint8)lround(CLAMP(panel->conditions.celsius, -64, 63.5) * 2);

    ink_virtual_ultrachip_begin(panel);
    if (panel->code == DRF && ink_virtual_has_rails(panel, "a refresh"))
        refresh(panel);
    else if (panel->code == TSC)
        ink_virtual_answer(panel,
                           (const guint8[]){(guint8)(half_degrees >> 1 | (half_degrees & 0x80)),
                                            (guint8)(half_degrees << 7)},
                           2);
    else if (panel->code == PON && panel->lengths[PWR] == 0)
        ink_virtual_complain(panel, "04h was written before 01h, whose reset value turns off the "
                                    "chip's own supplies");
    else if (panel->code == REV)
        ink_virtual_answer(panel, panel->memory->data + FLASH_VERSION, 2);
    else if (panel->code == VV)
        ink_virtual_answer(panel,
                           (const guint8[]){(guint8)lround(panel->conditions.vcom_volts * -20)}, 1);
}

static void data(InkVirtualPanel *panel, guint8 byte)
{
    if (panel->code != DTM)
        ink_virtual_ultrachip_data(panel, byte);
    else if (panel->count <= RAM_BYTES)
        panel->planes[0][panel->count - 1] = byte;
}

static void end(InkVirtualPanel *panel)
{
    gsize due = (gsize)dimension(panel, 0, 640) * dimension(panel, 2, 480) / 2;

    if (panel->code == DTM && panel->count != due)
        ink_virtual_complain(panel, "10h came with %zu data bytes, and this resolution takes %zu",
                             panel->count, due);
}

/* Black and white are one shake and one push, longer in each colder band. */
static void preload(const InkVirtualModel *model G_GNUC_UNUSED, guint8 *flash)
{
    memset(flash, 0, FLASH_VERSION);
    for (gsize band = 0; band < N_BANDS; band++) {
        guint8 frames = (guint8)(120 - 10 * band);
        const guint8 black[] = {2, 0x21, 0, 0, 0, frames, frames};
        const guint8 white[] = {2, 0x12, 0, 0, 0, frames, frames};
        const guint8 vcom[] = {2, 0, 0, frames, frames};
        memcpy(flash + 2080 * band, black, sizeof black);
        memcpy(flash + 2080 * band + 260, white, sizeof white);
        memcpy(flash + FLASH_LUTC + 220 * band, vcom, sizeof vcom);
        if (band < N_BANDS - 1)
            flash[FLASH_BOUNDARIES + band] = (guint8)(10 * band);
    }
    flash[FLASH_VERSION] = 1;
    flash[FLASH_VERSION + 1] = 0;
    memset(flash + FLASH_BOUNDARIES + N_BANDS - 1, 0x05, (gsize)2 * N_BANDS);
    /* The chip loads neither of these: -1.6 V, and 50 Hz in the cold and 100 Hz from 20 °C. */
    flash[FLASH_VCOM] = 0x20;
    for (gsize band = 0; band < N_BANDS; band++)
        flash[FLASH_RATES + band] = band < 5 ? 0x3C : 0x3A;
}

static gboolean flash_is_open(const InkVirtualPanel *panel)
{
    return panel->registers[DAM][0] & 1;
}

const InkVirtualModel ink_virtual_uc8159 = {
    .chip_id = "uc8159",
    .memory_bytes = (gsize)128 * 1024,
    .blank = 0xFF,
    .plane_bytes = RAM_BYTES,
    .commands = commands,
    .n_commands = G_N_ELEMENTS(commands),
    .status_command = 0x71,
    .vcom_command = VDCS,
    .begin = begin,
    .data = data,
    .end = end,
    .read_group = read_group,
    .preload = preload,
    .flash_is_open = flash_is_open,
};
