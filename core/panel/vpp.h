/* The programming voltage: measuring it, and raising it for a burn. */
#pragma once

#include "core/panel/bus.h"

typedef struct {
    guint burns;       /* commands that were sent with VPP up, or may have been */
    gboolean too_high; /* the panel got more than it takes */
} InkVppRecord;

/* Raises VPP, measures it, sends the command, waits for BUSY, and drops VPP. With VPP out of range
 * the command is not sent, and unless the panel got too much the failure is INK_ERROR_REFUSED. */
void ink_bus_burn(InkBus *bus, guint command, const char *stage);

/* What VPP has done since this was last called. */
InkVppRecord ink_vpp_take_record(InkBus *bus);

/* The programming supply. An adapter that cannot measure it ahead of the switch raises VPP to do
 * so, which needs rights that allow VPP. */
guint ink_vpp_supply_mv(InkBus *bus);

/* The adapter's calibration, in INK_UNIT_GAIN; 0 for none. */
guint ink_vpp_gain(InkBus *bus);
void ink_vpp_store_gain(InkBus *bus, guint gain);
