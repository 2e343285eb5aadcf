/* The SSD1680's OTP. The chip gives addresses only to the waveform area: where the rest follows it
 * in an image is our own choice. */
#pragma once

#include "core/panel/chips/solomon.h"
#include "otp/image/memory.h"

enum {
    SSD1680_OTP_SLOTS = 36,
    SSD1680_OTP_SLOT_BYTES = 159,
    SSD1680_OTP_RANGES = 5724,
    SSD1680_OTP_AREA_BYTES = 5832,
    /* The ten bytes of 37h. */
    SSD1680_OTP_OPTIONS = 5832,
    SSD1680_OTP_MODE_BITS = 5833,
    SSD1680_OTP_OPTIONS_F = 5837,
    SSD1680_OTP_VERSION = 5838,
    SSD1680_OTP_USER_ID = 5842,
    SSD1680_OTP_VCOM = 5852,
    SSD1680_OTP_SPARE_VCOM = 5853,
    SSD1680_OTP_BYTES = 5854,
};

enum { SSD1680_VERSION_BYTES = 4, SSD1680_SPARE_SELECTED = 0x80, SSD1680_F_MODE_BITS = 0x0F };

extern const InkMemory ink_ssd1680_memory;
extern const InkProcedure ink_ssd1680_procedure;
