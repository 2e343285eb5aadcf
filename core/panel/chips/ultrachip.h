/* What UltraChip's controllers have in common. */
#pragma once

#include "core/panel/driver.h"

enum {
    UC_PSR = 0x00,
    UC_PWR = 0x01,
    UC_POF = 0x02,
    UC_PFS = 0x03,
    UC_PON = 0x04,
    UC_BTST = 0x06,
    UC_DSLP = 0x07,
    UC_DTM1 = 0x10,
    UC_DSP = 0x11,
    UC_DRF = 0x12,
    UC_LUTC = 0x20,
    UC_PLL = 0x30,
    UC_TSC = 0x40,
    UC_TSE = 0x41,
    UC_CDI = 0x50,
    UC_TCON = 0x60,
    UC_TRES = 0x61,
    UC_REV = 0x70,
    UC_FLG = 0x71,
    UC_AMV = 0x80,
    UC_VV = 0x81,
    UC_VDCS = 0x82,
    UC_PWS = 0xE3,
};

/* Only on the parts with two planes, and not on each of those. */
enum {
    UC_DTM2 = 0x13,
    UC_AUTO = 0x17,
    UC_LUTBD = 0x25,
    UC_LUTOPT = 0x2A,
    UC_KWOPT = 0x2B,
    UC_EVS = 0x52,
    UC_GSST = 0x65,
    UC_PTL = 0x90,
    UC_PTIN = 0x91,
    UC_PTOUT = 0x92,
    UC_PGM = 0xA0,
    UC_APG = 0xA1,
    UC_ROTP = 0xA2,
    UC_CCSET = 0xE0,
    UC_LVSEL = 0xE4,
    UC_TSSET = 0xE5,
};

/* What marks a part in the answer to REV. The rest give only the version of their waveforms. */
enum { UC_MARK_OF_UC8253 = 1, UC_MARK_OF_UC8151D = 2, UC_MARK_OF_UC8179 = 4 };

extern const InkDriver ink_uc8151_driver, ink_uc8151d_driver, ink_uc8176_driver, ink_uc8179_driver;

typedef struct {
    guint8 revision[7];
    guint marks;
    guint8 flags;
    gboolean silent;
} InkUltraChipStatus;

InkUltraChipStatus ink_ultrachip_read_status(InkBus *bus, GString *status);

/* Powers on, refreshes and powers off. Returns the refresh's BUSY time, and in `power_ms` the rest.
 */
double ink_ultrachip_show(InkBus *bus, const InkRefresh *refresh, double *power_ms);

/* Sends that of these registers, if they have one, ahead of a reading that needs the rails. */
void ink_ultrachip_send_booster(InkBus *bus, const InkRegisters *registers);

void ink_ultrachip_show_life(InkBus *bus);
void ink_ultrachip_sleep(InkBus *bus);
void ink_ultrachip_read_sensor(InkBus *bus, guint8 reading[2]);

/* Returns the VCOM code. */
guint ink_ultrachip_sense_vcom(InkBus *bus);

/* InkDriver.read_stored */
InkWaveform *ink_uc8176_read_stored(InkBus *bus, InkMode mode, double celsius);
InkWaveform *ink_uc8179_read_stored(InkBus *bus, InkMode mode, double celsius);
