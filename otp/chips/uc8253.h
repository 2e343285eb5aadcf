/* The UC8253's OTP: two banks, each laid out as below. */
#pragma once

#include "core/panel/chips/uc8253.h"
#include "otp/image/memory.h"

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

extern const InkMemory ink_uc8253_memory;
extern const InkProcedure ink_uc8253_procedure;

/* The address of the bank that the chip uses, or of bank 0 if neither is valid. */
guint ink_uc8253_active_bank(const InkImage *image);
