/* Reads the stored waveforms of a UC8253, whose siblings each lay theirs out differently. */
#include <math.h>
#include <string.h>

#include "core/panel/chips/uc8253.h"

#define OTP_WAKE_MS 10

void ink_uc8253_open_otp(InkBus *bus)
{
    guint8 dummy = 0;

    ink_bus_command(bus, UC_ROTP);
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
            ink_waveform_set_bits(waveform, (InkBits){UC_LUTOPT, i, 0, 8, 0},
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
InkWaveform *ink_uc8253_read_stored(InkBus *bus, InkMode mode, double celsius)
{
    guint8 bank[UC8253_OTP_BANK_BYTES];
    guint index = 0;

    if (isnan(celsius))
        celsius = ink_bus_chip(bus)->driver->read_temperature(bus);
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
