/* The UC8253's OTP: two banks, each laid out as below. */
#pragma once

#include "core/panel/chips/uc8253.h"
#include "otp/image/memory.h"

extern const InkMemory ink_uc8253_memory;
extern const InkProcedure ink_uc8253_procedure;

/* The address of the bank that the chip uses, or of bank 0 if neither is valid. */
guint ink_uc8253_active_bank(const InkImage *image);

/* Whether the PSR of these register defaults selects the kind of record, KW or KWR, of an image
 * that was built. */
gboolean ink_uc8253_suits_defaults(const InkImage *image, const guint8 *defaults);
