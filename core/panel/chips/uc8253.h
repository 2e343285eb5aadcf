/* The UC8253's own commands, and its driver. */
#pragma once

#include "core/panel/chips/ultrachip.h"

enum {
    UC8253_DTM2 = 0x13,
    UC8253_AUTO = 0x17,
    UC8253_LUTOPT = 0x2A,
    UC8253_GSST = 0x65,
    UC8253_CRC = 0x72,
    UC8253_PTL = 0x90,
    UC8253_PTIN = 0x91,
    UC8253_PTOUT = 0x92,
    UC8253_PGM = 0xA0,
    UC8253_APG = 0xA1,
    UC8253_ROTP = 0xA2,
    UC8253_PGAR = 0xA3,
    UC8253_CCSET = 0xE0,
    UC8253_LVSEL = 0xE4,
    UC8253_TSSET = 0xE5,
};

extern const InkDriver ink_uc8253_driver;
