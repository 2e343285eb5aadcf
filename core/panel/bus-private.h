/* Between bus.c and vpp.c. */
#pragma once

#include "core/panel/vpp.h"

struct InkBus {
    InkLink *link;
    const InkChip *chip;
    gboolean three_wire;
    InkObserver observer;
    InkRegisters *written;
    GCancellable *cancellable;
    GError *failure;
    gboolean powered;
    gboolean silent;
    gboolean at_work; /* as the adapter was last told */
    const InkRights *rights;
    gboolean vpp_on;
    InkVppRecord vpp_record;
};

gboolean ink_bus_may_go_on(InkBus *bus);
void ink_bus_call(InkBus *bus, InkRequest request, guint8 *reply, gsize length);

/* `what` ends the sentence "this adapter cannot ...". */
void ink_bus_require(InkBus *bus, guint capability, const char *what);

/* Keeps VPP up for a while longer, and fails with `code` if it is out of range. */
guint ink_vpp_renew(InkBus *bus, int code);
