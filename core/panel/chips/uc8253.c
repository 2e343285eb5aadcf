#include "core/panel/chips/uc8253.h"

#include <math.h>

#define PSR_REGISTER_LUTS 0x20
#define CDI_DDX0 0x10
#define CDI_DDX1 0x20
#define CCSET_FIXED_TEMPERATURE 0x02

static InkIdentity identify(InkBus *bus, GString *status)
{
    InkUltraChipStatus read = ink_ultrachip_read_status(bus, status);

    if (read.silent)
        return INK_IDENTITY_SILENT;
    g_string_append_printf(status, ", LUT version %02X%02X%02Xh", read.revision[4],
                           read.revision[3], read.revision[2]);
    return read.revision[1] == UC_REVISION_OF_7_BYTE_PARTS ? INK_IDENTITY_PLAUSIBLE
                                                           : INK_IDENTITY_OTHER_CHIP;
}

static void set_up(InkRegisters *registers, const InkProfile *profile, const InkLayout *layout)
{
    /* A white border, and DDX = 01. */
    ink_driver_default(registers, UC_CDI, INK_BYTES(layout->mode == INK_MODE_BWR ? 0x57 : 0x97));
    ink_registers_set(
        registers, UC_TRES,
        INK_BYTES((guint8)profile->width, (guint8)(profile->height >> 8), (guint8)profile->height));
}

static double refresh(InkBus *bus, const InkRefresh *job)
{
    const GByteArray *cdi = ink_registers_get(ink_bus_written(bus), UC_CDI);
    guint polarity = cdi ? cdi->data[0] : CDI_DDX0;
    gboolean red = job->layout->mode == INK_MODE_BWR;
    gboolean invert = !(polarity & CDI_DDX0);
    g_autoptr(GByteArray) first = ink_driver_plane(job, 0, invert);
    g_autoptr(GByteArray) second =
        ink_driver_plane(job, 1, red ? (polarity & CDI_DDX1) != 0 : invert);
    double power_ms = 0;

    /* In KW mode the planes may trade roles after a refresh, so neither can be counted on. */
    if (!red || !ink_registers_holds(ink_bus_written(bus), UC_DTM1, first->data, first->len))
        ink_bus_write(bus, UC_DTM1, first->data, first->len);
    if (!red || !ink_registers_holds(ink_bus_written(bus), UC8253_DTM2, second->data, second->len))
        ink_bus_write(bus, UC8253_DTM2, second->data, second->len);

    double refresh_ms = ink_ultrachip_show(bus, job, &power_ms);
    return refresh_ms + power_ms;
}

static double read_temperature(InkBus *bus)
{
    guint8 reading[2];

    ink_ultrachip_read_sensor(bus, reading);
    return (gint8)reading[0];
}

static double measure_vcom(InkBus *bus)
{
    return (ink_ultrachip_sense_vcom(bus) + 1) / -10.0;
}

static gboolean use_stored(InkRegisters *registers, double celsius, GError **error G_GNUC_UNUSED)
{
    ink_registers_edit(registers, UC_PSR, 1)[0] &= (guint8)~PSR_REGISTER_LUTS;
    if (!isnan(celsius)) {
        ink_registers_set(registers, UC8253_CCSET, INK_BYTES(CCSET_FIXED_TEMPERATURE));
        ink_registers_set(registers, UC8253_TSSET,
                          INK_BYTES((guint8)CLAMP(lround(celsius), G_MININT8, G_MAXINT8)));
    }
    return TRUE;
}

static const guint8 order[] = {UC_PSR, UC_PWR, UC_BTST, UC_TCON, UC_VDCS,
                               UC_PLL, UC_PWS, UC_TRES, UC_CDI};

const InkDriver ink_uc8253_driver = {
    .busy_high = FALSE,
    .max_width = 240,
    .max_height = 480,
    .width_step = 8,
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
