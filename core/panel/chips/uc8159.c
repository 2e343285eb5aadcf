#include "core/panel/chips/uc8159.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"

#define CDI_DDX 0x10
#define FLASH_WAKE_MS 1
#define LARGEST_VCOM 0x50

/* The reset value by the panel datasheets. By the chip's own, the supplies start switched off. */
static const guint8 default_power[] = {0x07, 0x01, 0x05, 0x05};

void ink_uc8159_open_flash(InkBus *bus)
{
    ink_bus_write(bus, UC8159_DAM, INK_BYTES(0x01));
    ink_bus_flash(bus, INK_BYTES(INK_FLASH_WAKE), NULL, 0);
    ink_bus_pause(bus, FLASH_WAKE_MS);
}

void ink_uc8159_close_flash(InkBus *bus)
{
    ink_bus_write(bus, UC8159_DAM, INK_BYTES(0x00));
}

void ink_uc8159_read_flash(InkBus *bus, guint address, guint8 *bytes, gsize length)
{
    ink_bus_flash(
        bus,
        INK_BYTES(INK_FLASH_READ, (guint8)(address >> 16), (guint8)(address >> 8), (guint8)address),
        bytes, length);
}

/* An adapter that cannot reach the flash finds it blank. */
static void peek_flash(InkBus *bus, guint address, guint8 *bytes, gsize length)
{
    memset(bytes, 0xFF, length);
    if (!ink_bus_can(bus, INK_CAN_FLASH))
        return;
    ink_uc8159_open_flash(bus);
    ink_uc8159_read_flash(bus, address, bytes, length);
    ink_uc8159_close_flash(bus);
}

static void before(InkBus *bus, guint command)
{
    if (command == UC_PON && !ink_registers_get(ink_bus_written(bus), UC_PWR))
        ink_bus_write(bus, UC_PWR, default_power, sizeof default_power);
}

/* 70h gives the version in the flash, which may be anything. Only where that is what a sibling
 * answers is the flash asked to bear it out. */
static InkIdentity identify(InkBus *bus, GString *status)
{
    InkUltraChipStatus read = ink_ultrachip_read_status(bus, status);
    guint8 version[UC8159_VERSION_BYTES];

    if (read.silent)
        return INK_IDENTITY_SILENT;
    if (!read.marks)
        return INK_IDENTITY_PLAUSIBLE;
    peek_flash(bus, UC8159_FLASH_VERSION, version, sizeof version);
    if (memcmp(version, read.revision, sizeof version) == 0)
        return INK_IDENTITY_PLAUSIBLE;
    g_string_append(status, ", and no flash has that version");
    return INK_IDENTITY_OTHER_CHIP;
}

static void set_up(InkRegisters *registers, const InkProfile *profile,
                   const InkLayout *layout G_GNUC_UNUSED)
{
    ink_driver_default(registers, UC_PWR, default_power, sizeof default_power);
    ink_driver_default(registers, UC_PFS, INK_BYTES(0x00));
    ink_driver_default(registers, UC_TCON, INK_BYTES(0x22));
    ink_driver_default(registers, UC_TSE, INK_BYTES(0x00));
    ink_driver_default(registers, UC_CDI, INK_BYTES(0x77)); /* white border, DDX = 1 */
    ink_registers_set(registers, UC8159_DAM, INK_BYTES(0x00));
    /* High byte first, whatever the panel datasheets say. */
    ink_registers_set(registers, UC_TRES,
                      INK_BYTES((guint8)(profile->width >> 8), (guint8)profile->width,
                                (guint8)(profile->height >> 8), (guint8)profile->height));
}

static double refresh(InkBus *bus, const InkRefresh *job)
{
    const GByteArray *cdi = ink_registers_get(ink_bus_written(bus), UC_CDI);
    /* DDX = 0 turns round the four greys, and the four reds. */
    int flip = cdi && !(cdi->data[0] & CDI_DDX) ? 0x33 : 0x00;
    gsize size = (gsize)job->profile->width * job->profile->height / 2;
    g_autofree guint8 *image = g_malloc(size);
    const InkLutSpec *luts = job->layout->luts;
    double power_ms = 0;

    for (gsize i = 0; i < size; i++)
        image[i] =
            (guint8)((luts[job->rows[2 * i]].ram_code << 4 | luts[job->rows[2 * i + 1]].ram_code) ^
                     flip);
    if (!ink_registers_holds(ink_bus_written(bus), UC_DTM1, image, size))
        ink_bus_write(bus, UC_DTM1, image, size);
    return ink_ultrachip_show(bus, job, &power_ms);
}

static double read_temperature(InkBus *bus)
{
    guint8 reading[2];

    ink_ultrachip_read_sensor(bus, reading);
    return (gint8)(reading[0] << 1 | reading[1] >> 7) / 2.0;
}

static double measure_vcom(InkBus *bus)
{
    return MIN(ink_ultrachip_sense_vcom(bus), LARGEST_VCOM) / -20.0;
}

static gboolean is_rate(guint8 code)
{
    return code < 0x40 && (code >> 3) > 0 && (code & 7) > 0;
}

static gboolean is_vcom(guint8 code)
{
    return code >= 2 && code <= LARGEST_VCOM;
}

/* Only what the chip does not load itself: the band's frame rate and VCOM. */
static InkWaveform *read_stored(InkBus *bus, InkMode mode, double celsius)
{
    enum { START = UC8159_FLASH_BOUNDARIES, END = UC8159_FLASH_RATES + UC8159_FLASH_BANDS };
    InkWaveform *waveform = ink_waveform_new(ink_bus_chip(bus), mode);
    guint8 flash[END - START];
    guint band = 0;

    peek_flash(bus, START, flash, sizeof flash);
    if (ink_driver_is_silence(flash, sizeof flash))
        return waveform;
    if (isnan(celsius))
        celsius = read_temperature(bus);
    while (band + 1 < UC8159_FLASH_BANDS && celsius * 2 >= (gint8)flash[band])
        band++;

    guint8 rate = flash[UC8159_FLASH_RATES - START + band];
    guint8 vcom = flash[UC8159_FLASH_OTHER_VCOMS - START + band];
    if (!is_rate(rate))
        rate = flash[UC8159_FLASH_OTHER_RATES - START + band];
    if (!is_vcom(vcom))
        vcom = flash[UC8159_FLASH_VCOM - START];
    if (is_rate(rate))
        ink_waveform_set_register(waveform, UC_PLL, &rate, 1, NULL);
    if (is_vcom(vcom))
        ink_waveform_set_register(waveform, UC_VDCS, &vcom, 1, NULL);
    return waveform;
}

static void use_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    if (!isnan(run->celsius))
        ink_bus_fail(bus, INK_ERROR_INPUT, "no way is known to force the temperature of a %s",
                     ink_bus_chip(bus)->name);
    ink_registers_set(registers, UC_PSR, INK_BYTES(0xCF, 0x08));
    ink_registers_set(registers, UC_PWR, INK_BYTES(0x37, 0x00));
    ink_registers_set(registers, UC8159_FLASH_MODE, INK_BYTES(0x03));
    if (run->can_read) {
        ink_ultrachip_send_booster(bus, registers);
        g_autoptr(InkWaveform) stored = read_stored(bus, run->mode, NAN);
        ink_driver_default_all(registers, ink_waveform_registers(stored));
    }
    if (!ink_registers_get(registers, UC_PLL))
        ink_note(run->notes, "warning: the stored band's frame rate cannot be read from the flash, "
                             "so it runs at 50 Hz, which may be half of what it was made for");
    if (!ink_registers_get(registers, UC_VDCS))
        ink_note(run->notes, "warning: the panel's VCOM cannot be read from the flash, so it runs "
                             "at -0.1 V; give the VCOM on the panel's label");
}

/* The order of the factory firmware. */
static const guint8 order[] = {UC_BTST, UC_PSR,     UC_PFS, UC_TCON, UC_TSE,
                               UC_CDI,  UC8159_DAM, UC_PWR, UC_PLL};

const InkDriver ink_uc8159_driver = {
    .busy_high = FALSE,
    .reads_bytewise = TRUE,
    .max_width = 640,
    .max_height = 480,
    .width_step = 2,
    .booster_command = UC_BTST,
    .sleep_command = UC_DSLP,
    .before = before,
    .identify = identify,
    .show_life = ink_ultrachip_show_life,
    .set_up = set_up,
    .order = order,
    .n_order = G_N_ELEMENTS(order),
    .refresh = refresh,
    .sleep = ink_ultrachip_sleep,
    .read_temperature = read_temperature,
    .measure_vcom = measure_vcom,
    .use_stored = use_stored,
    .read_stored = read_stored,
};
