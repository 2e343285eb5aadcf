/* Reads the stored waveforms of a UC8176 or a UC8179. The OTP reads only from its start, so neither
 * goes further than it must. */
#include <math.h>

#include "core/panel/chips/ultrachip.h"

enum { VALID = 0xA5, OTP_WAKE_MS = 10, GROUP_BYTES = 6, PSR_KW = 0x10, LONGEST_BANK = 0x1000 };

typedef struct {
    guint bank_bytes;
    guint n_banks;
    guint boundaries;
    guint defaults_code; /* PSR follows it */
    guint records;
    guint record_bytes;
    guint n_records;
    gboolean may_lack_dummy; /* its datasheet shows none before the data, unlike its siblings' */
} Map;

/* Leaves the first `map->records` bytes of the bank that is in force, if any is. */
static gboolean read_header(InkBus *bus, const Map *map, guint8 *bank)
{
    guint8 first[2] = {0};
    guint have = 1;

    ink_bus_command(bus, UC_ROTP);
    ink_bus_pause(bus, OTP_WAKE_MS);
    ink_bus_read_answer(bus, first, sizeof first);
    bank[0] = first[1];
    /* As the first boundary, the check code would be -91 degrees. */
    if (map->may_lack_dummy && first[0] == VALID && first[1] != VALID) {
        bank[0] = first[0];
        bank[have++] = first[1];
    }
    if (bank[0] != VALID && map->n_banks > 1) {
        /* With no dummy byte, the last of these is already the next bank's first. */
        ink_bus_read_answer(bus, bank + 1, map->bank_bytes - 1);
        have = bank[map->bank_bytes - 1] == VALID ? 1 : 0;
        bank[0] = bank[map->bank_bytes - 1];
    }
    ink_bus_read_answer(bus, bank + have, map->records - have);
    return bank[0] == VALID;
}

/* NULL if the panel has no record, or says that its records are for another mode. */
static const guint8 *read_record(InkBus *bus, const Map *map, InkMode mode, double celsius,
                                 guint8 *bank)
{
    guint index = 0;

    if (isnan(celsius))
        celsius = ink_bus_chip(bus)->driver->read_temperature(bus);
    if (!read_header(bus, map, bank))
        return NULL;
    if (bank[map->defaults_code] == VALID &&
        !(bank[map->defaults_code + 1] & PSR_KW) != (mode == INK_MODE_BWR))
        return NULL;
    while (index + 1 < map->n_records && lround(celsius) > (gint8)bank[map->boundaries + index])
        index++;
    ink_bus_read_answer(bus, bank, (gsize)(index + 1) * map->record_bytes);

    const guint8 *record = bank + (gsize)index * map->record_bytes;
    return ink_driver_is_silence(record, map->record_bytes) ? NULL : record;
}

static void set_byte(InkWaveform *waveform, guint command, guint offset, guint value)
{
    ink_waveform_set_bits(waveform, (InkBits){command, offset, 0, 8, 0}, value);
}

/* A record is 30h, bytes 2 to 5 of PWR, 82h, and every LUT in full. */
InkWaveform *ink_uc8176_read_stored(InkBus *bus, InkMode mode, double celsius)
{
    static const Map map = {0x1000, 1, 0x002, 0x020, 0x100, 256, 15, FALSE};
    const InkChip *chip = ink_bus_chip(bus);
    InkWaveform *waveform = ink_waveform_new(chip, mode);
    guint8 bank[LONGEST_BANK];
    const guint8 *in = read_record(bus, &map, mode, celsius, bank);

    if (!in)
        return waveform;
    set_byte(waveform, UC_PLL, 0, *in++);
    for (guint offset = 1; offset <= 4; offset++)
        set_byte(waveform, UC_PWR, offset, *in++);
    set_byte(waveform, UC_VDCS, 0, *in++);
    for (guint lut = 0; lut < ink_waveform_layout(waveform)->n_luts; lut++) {
        guint length = ink_chip_command(chip, UC_LUTC + lut)->length;
        ink_waveform_set_register(waveform, UC_LUTC + lut, in, length, NULL);
        in += length;
    }
    return waveform;
}

/* The rate, the gate rail and the two ends share bytes with the rails, as do the top bits of XON.
 */
InkWaveform *ink_uc8179_read_stored(InkBus *bus, InkMode mode, double celsius)
{
    static const Map map = {0xC00, 2, 0x001, 0x00C, 0x049, 247, 12, TRUE};
    InkWaveform *waveform = ink_waveform_new(ink_bus_chip(bus), mode);
    const InkLayout *layout = ink_waveform_layout(waveform);
    guint8 bank[LONGEST_BANK];
    const guint8 *record = read_record(bus, &map, mode, celsius, bank);

    if (!record)
        return waveform;
    set_byte(waveform, UC_PLL, 0, record[0] >> 4);
    ink_waveform_set_bits(waveform, (InkBits){UC_PWR, 1, 0, 3, 0}, record[0] & 0x07);
    for (guint rail = 1; rail <= 3; rail++)
        set_byte(waveform, UC_PWR, 1 + rail, record[rail] & 0x3F);
    set_byte(waveform, UC_EVS, 0, (record[0] & 0x08U) | record[1] >> 6);
    if ((record[2] & 0xC0) || record[4])
        ink_waveform_set_register(waveform, UC_LUTOPT, INK_BYTES(record[2] & 0xC0, record[4]),
                                  NULL);
    set_byte(waveform, UC_VDCS, 0, record[5]);

    const guint8 *in = record + (mode == INK_MODE_BWR ? 7 : 6);
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        guint length = layout->luts[lut].n_run_groups * GROUP_BYTES;
        if (length > 0)
            ink_waveform_set_register(waveform, UC_LUTC + lut, in, length, NULL);
        in += length;
    }
    return waveform;
}
