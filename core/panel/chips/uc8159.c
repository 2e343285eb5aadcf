#include "core/panel/chips/uc8159.h"

#include <math.h>

#include "core/base/error.h"

#define CDI_DDX 0x10

static InkIdentity identify(InkBus *bus, GString *status)
{
    InkUltraChipStatus read = ink_ultrachip_read_status(bus, status);

    if (read.silent)
        return INK_IDENTITY_SILENT;
    return read.revision[1] == UC_REVISION_OF_7_BYTE_PARTS ? INK_IDENTITY_OTHER_CHIP
                                                           : INK_IDENTITY_PLAUSIBLE;
}

static void set_up(InkRegisters *registers, const InkProfile *profile,
                   const InkLayout *layout G_GNUC_UNUSED)
{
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
    return MIN(ink_ultrachip_sense_vcom(bus), 0x50) / -20.0;
}

static gboolean use_stored(InkRegisters *registers, double celsius, GError **error)
{
    if (!isnan(celsius))
        return ink_fail(error, INK_ERROR_INPUT,
                        "no way is known to force the temperature of a UC8159");
    ink_registers_set(registers, UC_PSR, INK_BYTES(0xCF, 0x08));
    ink_registers_set(registers, UC_PWR, INK_BYTES(0x37, 0x00));
    ink_registers_set(registers, UC8159_FLASH_MODE, INK_BYTES(0x03));
    return TRUE;
}

/* The order of the factory firmware. */
static const guint8 order[] = {UC_BTST, UC_PSR,     UC_PFS, UC_TCON, UC_TSE,
                               UC_CDI,  UC8159_DAM, UC_PWR, UC_PLL};

const InkDriver ink_uc8159_driver = {
    .busy_high = FALSE,
    .max_width = 640,
    .max_height = 480,
    .width_step = 2,
    .booster_command = UC_BTST,
    .sleep_command = UC_DSLP,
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
};
