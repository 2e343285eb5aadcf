#include "core/panel/chips/uc8253.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"

#define PSR_REGISTER_LUTS 0x20
#define CDI_DDX0 0x10
#define CDI_DDX1 0x20
#define CCSET_FIXED_TEMPERATURE 0x02
#define OTP_WAKE_MS 10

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
    /* DDX = 01. In KW mode the border floats: any row would drive it one way at every refresh. */
    ink_driver_default(registers, UC_CDI, INK_BYTES(layout->mode == INK_MODE_BWR ? 0x57 : 0xD7));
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

    if (!ink_registers_holds(ink_bus_written(bus), UC_DTM1, first->data, first->len))
        ink_bus_write(bus, UC_DTM1, first->data, first->len);
    if (!ink_registers_holds(ink_bus_written(bus), UC8253_DTM2, second->data, second->len))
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

void ink_uc8253_open_otp(InkBus *bus)
{
    guint8 dummy = 0;

    ink_bus_command(bus, UC8253_ROTP);
    ink_bus_pause(bus, OTP_WAKE_MS);
    ink_bus_read_answer(bus, &dummy, 1);
}

InkWaveform *ink_uc8253_record_waveform(const InkChip *chip, const guint8 *record, InkMode mode)
{
    const guint8 *in = record + UC8253_RECORD_LUTS;
    InkWaveform *waveform = ink_waveform_new(chip, mode);
    const InkLayout *layout = ink_waveform_layout(waveform);

    ink_waveform_set_register(waveform, UC_PLL, record + UC8253_RECORD_RATE, 1, NULL);
    ink_waveform_set_register(waveform, UC_VDCS, record + UC8253_RECORD_VCOM, 1, NULL);
    for (guint i = UC8253_RECORD_RAILS; i <= UC8253_RECORD_VDHR; i++)
        ink_waveform_set_bits(waveform, (InkBits){UC_PWR, i, 0, 8, 0},
                              i == UC8253_RECORD_VDHR ? record[i] & UC8253_LARGEST_STORED_VDHR
                                                      : record[i]);
    for (guint i = 0; i < UC8253_RECORD_OPTION_BYTES; i++)
        if (record[UC8253_RECORD_OPTIONS + i] != 0)
            ink_waveform_set_bits(waveform, (InkBits){UC8253_LUTOPT, i, 0, 8, 0},
                                  record[UC8253_RECORD_OPTIONS + i]);
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        guint8 table[INK_MAX_GROUPS * UC8253_GROUP_BYTES] = {0};
        guint length = layout->luts[lut].n_run_groups * UC8253_GROUP_BYTES;
        memcpy(table, in, length);
        in += length;
        if (length > 0)
            ink_waveform_set_register(waveform, UC_LUTC + lut, table,
                                      layout->luts[lut].n_groups * UC8253_GROUP_BYTES, NULL);
    }
    return waveform;
}

/* The OTP reads only from its start, so this goes no further than it must. */
static InkWaveform *read_stored(InkBus *bus, InkMode mode, double celsius)
{
    guint8 bank[UC8253_OTP_BANK_BYTES];
    guint index = 0;

    if (isnan(celsius))
        celsius = read_temperature(bus);
    ink_uc8253_open_otp(bus);
    ink_bus_read_answer(bus, bank, UC8253_OTP_RECORDS);
    if (bank[UC8253_OTP_CHECK_CODE] != UC8253_OTP_VALID) {
        ink_bus_read_answer(bus, bank, sizeof bank - UC8253_OTP_RECORDS);
        ink_bus_read_answer(bus, bank, UC8253_OTP_RECORDS);
    }
    if (bank[UC8253_OTP_CHECK_CODE] != UC8253_OTP_VALID)
        return ink_waveform_new(ink_bus_chip(bus), mode);
    while (index + 1 < UC8253_N_RECORDS &&
           lround(celsius) > (gint8)bank[UC8253_OTP_BOUNDARIES + index])
        index++;
    ink_bus_read_answer(bus, bank, (index + 1) * UC8253_RECORD_BYTES);

    const guint8 *record = bank + index * UC8253_RECORD_BYTES;
    return ink_driver_is_silence(record, UC8253_RECORD_BYTES)
               ? ink_waveform_new(ink_bus_chip(bus), mode)
               : ink_uc8253_record_waveform(ink_bus_chip(bus), record, mode);
}

/* A record has its own VCOM, so to run at another it is copied into the registers. */
static void copy_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    ink_ultrachip_send_booster(bus, registers);

    g_autoptr(InkWaveform) stored =
        run->can_read ? read_stored(bus, run->mode, run->celsius) : NULL;
    if (!stored || !ink_registers_get(ink_waveform_registers(stored), UC_LUTC)) {
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "the %s takes VCOM from its stored waveform, which would have to be copied to "
                     "run at another, and %s",
                     ink_bus_chip(bus)->name,
                     stored ? "this panel has none" : "the data line cannot be read");
        return;
    }
    ink_driver_default_all(registers, ink_waveform_registers(stored));
    ink_registers_edit(registers, UC_PSR, 1)[0] |= PSR_REGISTER_LUTS;
}

static void use_stored(InkBus *bus, InkRegisters *registers, const InkStoredRun *run)
{
    if (ink_registers_get(registers, UC_VDCS)) {
        copy_stored(bus, registers, run);
        return;
    }
    ink_registers_edit(registers, UC_PSR, 1)[0] &= (guint8)~PSR_REGISTER_LUTS;
    if (!isnan(run->celsius)) {
        ink_registers_set(registers, UC8253_CCSET, INK_BYTES(CCSET_FIXED_TEMPERATURE));
        ink_registers_set(registers, UC8253_TSSET,
                          INK_BYTES((guint8)CLAMP(lround(run->celsius), G_MININT8, G_MAXINT8)));
    }
}

static const guint8 order[] = {UC_PSR, UC_PWR, UC_BTST, UC_TCON, UC_VDCS,
                               UC_PLL, UC_PWS, UC_TRES, UC_CDI};

const InkDriver ink_uc8253_driver = {
    .busy_high = FALSE,
    .reads_bytewise = TRUE,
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
    /* In KW mode 10h and 13h trade roles after every refresh, until a reset. */
    .modes_that_spoil = 1U << INK_MODE_DIFF | 1U << INK_MODE_GRAY4,
    .refresh = refresh,
    .sleep = ink_ultrachip_sleep,
    .read_temperature = read_temperature,
    .measure_vcom = measure_vcom,
    .use_stored = use_stored,
    .read_stored = read_stored,
};
