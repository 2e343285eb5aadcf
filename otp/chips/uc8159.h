/* The SPI flash on a UC8159's panel. */
#pragma once

#include "core/panel/chips/uc8159.h"
#include "otp/image/memory.h"

extern const InkMemory ink_uc8159_memory;
extern const InkProcedure ink_uc8159_procedure;

/* The address of the ten frame rate codes in this image, or 0 if neither place has them. */
guint ink_uc8159_rates_address(const InkImage *image);
