/* What may reach a panel, outside a burn and during one. */
#pragma once

#include "core/link/link.h"
#include "core/model/chip.h"

/* The instructions of an ordinary SPI NOR flash. */
enum {
    INK_FLASH_PROGRAM = 0x02,
    INK_FLASH_READ = 0x03,
    INK_FLASH_STATUS = 0x05,
    INK_FLASH_WRITE_ENABLE = 0x06,
    INK_FLASH_ERASE_SECTOR = 0x20,
    INK_FLASH_READ_ID = 0x9F,
    INK_FLASH_WAKE = 0xAB,
};

/* Both chips with OTP take VPP within this of their own voltage. */
#define INK_VPP_TOLERANCE_MV 250

/* What a burn may do beyond the allow-list. */
typedef struct {
    const guint8 *commands;
    guint n_commands;
    guint vpp_mv; /* 0 where VPP must never rise */
    gboolean writes_flash;
} InkRights;

/* `rights` is NULL outside a burn. */
gboolean ink_rights_allow_command(const InkRights *rights, const InkChip *chip, guint command);
gboolean ink_rights_allow_flash(const InkRights *rights, guint instruction);

/* Whether a request leaves the memory of `chip`, an InkChip, as it is. For ink_link_seal. */
gboolean ink_request_is_harmless(InkRequest request, gconstpointer chip);
