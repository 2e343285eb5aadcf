/* The UC8159's own commands, and its driver. */
#pragma once

#include "core/panel/chips/ultrachip.h"

enum { UC8159_DAM = 0x65, UC8159_FLASH_MODE = 0xE5 };

extern const InkDriver ink_uc8159_driver;
