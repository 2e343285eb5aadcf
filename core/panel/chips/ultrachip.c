#include "core/panel/chips/ultrachip.h"

#include <math.h>

#define SLEEP_CHECK_CODE 0xA5
#define SENSE_FOR_5_SECONDS 0x11 /* as the datasheets' own flow has it */
#define SENSE_MS 5000.0

InkUltraChipStatus ink_ultrachip_read_status(InkBus *bus, GString *status)
{
    InkUltraChipStatus read = {0};

    ink_bus_read(bus, UC_REV, read.revision, sizeof read.revision);
    read.marks = (read.revision[1] == 0x09 ? UC_MARK_OF_UC8253 : 0U) |
                 ((read.revision[1] & 0x0F) == 0x0D ? UC_MARK_OF_UC8151D : 0U) |
                 (read.revision[6] == 0x0C ? UC_MARK_OF_UC8179 : 0U);
    read.silent = !ink_driver_read_status(bus, UC_FLG, &read.flags);
    g_string_append_printf(status, "revision %02X %02X, status %02Xh", read.revision[0],
                           read.revision[1], read.flags);
    return read;
}

static double switch_power(InkBus *bus, gboolean on)
{
    ink_bus_command(bus, on ? UC_PON : UC_POF);
    return ink_bus_wait(bus, on ? "Powering up" : "Powering down", NAN, INK_SHORT_WAIT_MS);
}

double ink_ultrachip_show(InkBus *bus, const InkRefresh *refresh, double *power_ms)
{
    *power_ms = switch_power(bus, TRUE);
    ink_bus_command(bus, UC_DRF);

    double refresh_ms = ink_bus_wait(bus, "Refreshing", refresh->expected_ms, refresh->limit_ms);
    *power_ms += switch_power(bus, FALSE);
    return refresh_ms;
}

void ink_ultrachip_send_booster(InkBus *bus, const InkRegisters *registers)
{
    const GByteArray *booster = ink_registers_get(registers, UC_BTST);

    if (booster)
        ink_bus_write(bus, UC_BTST, booster->data, booster->len);
}

void ink_ultrachip_show_life(InkBus *bus)
{
    switch_power(bus, TRUE);
    switch_power(bus, FALSE);
}

void ink_ultrachip_sleep(InkBus *bus)
{
    ink_bus_write(bus, UC_DSLP, INK_BYTES(SLEEP_CHECK_CODE));
}

void ink_ultrachip_read_sensor(InkBus *bus, guint8 reading[2])
{
    /* Powering off turns the sensor off too. */
    switch_power(bus, TRUE);
    ink_bus_command(bus, UC_TSC);
    ink_bus_wait(bus, "Reading the temperature", NAN, INK_SHORT_WAIT_MS);
    ink_bus_read_answer(bus, reading, 2);
    switch_power(bus, FALSE);
}

guint ink_ultrachip_sense_vcom(InkBus *bus)
{
    guint8 code = 0;

    switch_power(bus, TRUE);
    ink_bus_write(bus, UC_AMV, INK_BYTES(SENSE_FOR_5_SECONDS));
    ink_bus_wait(bus, "Measuring VCOM", SENSE_MS, SENSE_MS + INK_SHORT_WAIT_MS);
    ink_bus_read(bus, UC_VV, &code, 1);
    switch_power(bus, FALSE);
    return code & 0x7F;
}
