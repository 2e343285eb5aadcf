/* The UC8159's own commands, and its driver. */
#pragma once

#include "core/panel/chips/ultrachip.h"

enum { UC8159_DAM = 0x65, UC8159_FLASH_MODE = 0xE5 };

/* Addresses in the panel's flash. */
enum {
    UC8159_VERSION_BYTES = 2,
    UC8159_FLASH_BANDS = 10,
    UC8159_FLASH_LUTC = 20800,
    UC8159_FLASH_LUTXON = 23000,
    UC8159_FLASH_VERSION = 25000,
    UC8159_FLASH_BOUNDARIES = 25002,
    UC8159_FLASH_RAILS = 25011,
    UC8159_FLASH_TABLES_END = 25031,
    /* The host loads these two itself. Another family of panels has them at the next two. */
    UC8159_FLASH_VCOM = 25600,
    UC8159_FLASH_RATES = 25616,
    UC8159_FLASH_OTHER_RATES = 25039,
    UC8159_FLASH_OTHER_VCOMS = 25049,
    /* Our own choice: no maker is known to keep an ID in the flash. */
    UC8159_FLASH_USER_ID = 25632,
    UC8159_FLASH_BYTES = 128 * 1024,
};

extern const InkDriver ink_uc8159_driver;

/* These bracket any use of the flash. */
void ink_uc8159_open_flash(InkBus *bus);
void ink_uc8159_close_flash(InkBus *bus);

void ink_uc8159_read_flash(InkBus *bus, guint address, guint8 *bytes, gsize length);
