#include "core/panel/rights.h"

gboolean ink_rights_allow_command(const InkRights *rights, const InkChip *chip, guint command)
{
    for (guint i = 0; rights && i < rights->n_commands; i++)
        if (rights->commands[i] == command)
            return TRUE;
    return ink_chip_allows(chip, command);
}

gboolean ink_rights_allow_flash(const InkRights *rights, guint instruction)
{
    return (rights && rights->writes_flash) || instruction == INK_FLASH_READ ||
           instruction == INK_FLASH_STATUS || instruction == INK_FLASH_READ_ID ||
           instruction == INK_FLASH_WAKE;
}

gboolean ink_request_is_harmless(InkRequest request, gconstpointer chip)
{
    switch (request.op) {
    case INK_OP_COMMAND:
        return request.length == 0 || ink_chip_allows(chip, request.payload[0]);
    case INK_OP_READ:
        return request.length < 3 || ink_chip_allows(chip, request.payload[2]);
    case INK_OP_FLASH:
        return request.length < 3 || ink_rights_allow_flash(NULL, request.payload[2]);
    case INK_OP_VPP:
        return request.length == 0 || request.payload[0] == INK_VPP_DROP;
    default:
        return TRUE;
    }
}
