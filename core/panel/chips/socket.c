#include "core/panel/chips/socket.h"

#include "core/panel/chips/ultrachip.h"

#define WATCH_MS 50

/* The adapter pulls BUSY up. Solomon's parts hold it low at rest, and UltraChip's either answer a
 * read or pull it low while they take the temperature. */
gboolean ink_socket_is_empty(InkBus *bus)
{
    static const guint8 commands[] = {UC_FLG, UC_TSC};
    static const InkRights rights = {commands, sizeof commands, 0, FALSE};
    guint8 flags = 0;

    ink_bus_reset(bus);
    ink_bus_pause(bus, WATCH_MS);
    if (!ink_bus_is_high_after(bus, 0, FALSE))
        return FALSE;

    ink_bus_grant(bus, &rights);
    gboolean answers = ink_driver_read_status(bus, UC_FLG, &flags);
    ink_bus_command(bus, UC_TSC);
    ink_bus_grant(bus, NULL);
    return ink_bus_is_high_after(bus, WATCH_MS, TRUE) && !answers;
}
