/* The UC8253's own commands, and its driver. */
#pragma once

#include "core/panel/chips/ultrachip.h"

enum {
    UC8253_CRC = 0x72,
    UC8253_PGAR = 0xA3,
};

/* The OTP has two banks, each laid out so. */
enum {
    UC8253_OTP_CHECK_CODE = 0x000,
    UC8253_OTP_DEFAULTS_CODE = 0x001,
    UC8253_OTP_DEFAULTS = 0x002,
    UC8253_OTP_CHIP_ID = 0x014,
    UC8253_OTP_VERSION = 0x017,
    UC8253_OTP_BOUNDARIES = 0x01A,
    UC8253_OTP_RECORDS = 0x02A,
    UC8253_OTP_USER_AREA = 0xFA3,
    UC8253_OTP_FACTORY = 0xFE0, /* in bank 1 only */
    UC8253_OTP_BANK_BYTES = 0x1000,
    UC8253_OTP_BYTES = 0x2000,
    UC8253_OTP_VALID = 0xA5,
};

enum { UC8253_N_RECORDS = 17, UC8253_RECORD_BYTES = 233, UC8253_GROUP_BYTES = 7 };

/* Offsets in a record. */
enum {
    UC8253_RECORD_RATE = 0,
    UC8253_RECORD_RAILS = 1,
    UC8253_RECORD_VDHR = 4,
    UC8253_RECORD_VCOM = 5,
    UC8253_RECORD_OPTIONS = 6,
    UC8253_RECORD_LUTS = 9,
    UC8253_RECORD_KW_END = 219,
};

enum { UC8253_RECORD_OPTION_BYTES = 3, UC8253_LARGEST_STORED_VDHR = 0x3F };

extern const InkDriver ink_uc8253_driver;

/* Starts a read of the OTP. ink_bus_read_answer then gives its bytes, from address 0. */
void ink_uc8253_open_otp(InkBus *bus);

/* InkDriver.read_stored */
InkWaveform *ink_uc8253_read_stored(InkBus *bus, InkMode mode, double celsius);

/* The waveform in a record of the OTP, which does not say what its mode is. */
InkWaveform *ink_uc8253_record_waveform(const InkChip *chip, const guint8 *record, InkMode mode);
