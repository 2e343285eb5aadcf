#include "core/panel/vpp.h"

#include <math.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/panel/bus-private.h"

#define LEASE_MS 250
#define SETTLE_MS 10
#define FALL_LIMIT_MS 1000
#define OFF_MV 3000
/* No datasheet says how long a burn takes. */
#define BURN_LIMIT_MS 30000.0

static InkText volts(guint mv)
{
    return ink_text_number(mv / 1000.0, 2);
}

/* Returns what VPP measures. */
static guint lease(InkBus *bus, InkVppAction action)
{
    guint8 request[3] = {(guint8)action};
    guint8 reply[INK_VPP_SIZE];

    ink_put_u16(request + 1, LEASE_MS);
    ink_bus_call(bus, (InkRequest){INK_OP_VPP, request, sizeof request, 1}, reply, sizeof reply);
    if (action == INK_VPP_RENEW && !reply[INK_VPP_IS_ON])
        ink_bus_fail(bus, INK_ERROR_ADAPTER,
                     "the adapter dropped VPP midway, having heard nothing for %d ms; check the "
                     "cable, and the load on this computer",
                     INK_SILENCE_MS);
    return ink_get_u16(reply + INK_VPP_MV);
}

static guint call_for_number(InkBus *bus, InkRequest request)
{
    guint8 reply[2];

    ink_bus_call(bus, request, reply, sizeof reply);
    return ink_get_u16(reply);
}

static gboolean is_too_high(const InkBus *bus, guint mv)
{
    return mv > bus->rights->vpp_mv + INK_VPP_TOLERANCE_MV;
}

static void require_range(InkBus *bus, guint mv, int code)
{
    guint least = bus->rights->vpp_mv - INK_VPP_TOLERANCE_MV;

    if (!ink_bus_ok(bus) || (mv >= least && !is_too_high(bus, mv)))
        return;

    g_autofree char *consequence =
        bus->vpp_on
            ? g_strdup_printf("the panel saw %s V until it was switched off again%s",
                              volts(mv).text, is_too_high(bus, mv) ? ", and may be damaged" : "")
            : g_strdup("that is ahead of the switch, which stayed off");
    gboolean harms = bus->vpp_on && is_too_high(bus, mv);
    bus->vpp_record.too_high |= harms;
    ink_bus_fail(bus, harms ? INK_ERROR_PANEL : code,
                 "VPP measures %s V, and the %s needs %s to %s V; %s; check the programming "
                 "supply, its switch, the sense divider and the adapter's calibration",
                 volts(mv).text, bus->chip->name, volts(least).text,
                 volts(bus->rights->vpp_mv + INK_VPP_TOLERANCE_MV).text, consequence);
}

guint ink_vpp_renew(InkBus *bus, int code)
{
    guint mv = lease(bus, INK_VPP_RENEW);

    require_range(bus, mv, code);
    return mv;
}

static void drop(InkBus *bus, int code)
{
    for (guint ms = 0; lease(bus, INK_VPP_DROP) >= OFF_MV; ms += SETTLE_MS) {
        if (ms >= FALL_LIMIT_MS)
            ink_bus_fail(bus, code,
                         "VPP stays above %d V with its switch off; turn the programming supply "
                         "off, and check the switch",
                         OFF_MV / 1000);
        ink_bus_pause(bus, SETTLE_MS);
    }
    if (bus->vpp_on && ink_bus_ok(bus)) {
        ink_bus_comment(bus, "VPP off");
        bus->vpp_on = FALSE;
    }
}

static gboolean may_raise(InkBus *bus)
{
    if (!bus->rights || bus->rights->vpp_mv == 0)
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "nothing permits VPP on this %s, and it was not raised", bus->chip->name);
    ink_bus_require(bus, INK_CAN_VPP, "switch VPP");
    drop(bus, INK_ERROR_REFUSED);
    return bus->rights && ink_bus_may_go_on(bus);
}

guint ink_vpp_supply_mv(InkBus *bus)
{
    if (ink_bus_can(bus, INK_CAN_SENSE_SUPPLY))
        return call_for_number(bus, (InkRequest){INK_OP_SUPPLY, NULL, 0, 1});
    if (!may_raise(bus))
        return 0;

    bus->vpp_on = TRUE;
    lease(bus, INK_VPP_RAISE);
    ink_bus_pause(bus, SETTLE_MS);

    guint mv = lease(bus, INK_VPP_RENEW);
    ink_bus_comment(bus, "VPP on: %u mV", mv);
    drop(bus, INK_ERROR_ADAPTER);
    return mv;
}

void ink_bus_burn(InkBus *bus, guint command, const char *stage)
{
    if (!may_raise(bus))
        return;
    if (ink_bus_can(bus, INK_CAN_SENSE_SUPPLY))
        require_range(bus, ink_vpp_supply_mv(bus), INK_ERROR_REFUSED);
    if (!ink_bus_may_go_on(bus))
        return;

    bus->vpp_on = TRUE;

    /* It may still be rising, but too much is not waited on. */
    guint mv = lease(bus, INK_VPP_RAISE);
    if (is_too_high(bus, mv)) {
        require_range(bus, mv, INK_ERROR_REFUSED);
    } else {
        ink_bus_pause(bus, SETTLE_MS);
        mv = ink_vpp_renew(bus, INK_ERROR_REFUSED);
    }
    ink_bus_comment(bus, "VPP on: %u mV", mv);
    bus->vpp_record.burns += ink_bus_ok(bus) ? 1 : 0;
    ink_bus_command(bus, command);
    ink_bus_wait(bus, stage, NAN, BURN_LIMIT_MS);
    drop(bus, INK_ERROR_PANEL);
}

InkVppRecord ink_vpp_take_record(InkBus *bus)
{
    InkVppRecord record = bus->vpp_record;

    bus->vpp_record = (InkVppRecord){0};
    return record;
}

guint ink_vpp_gain(InkBus *bus)
{
    return ink_bus_can(bus, INK_CAN_CALIBRATE)
               ? call_for_number(bus, (InkRequest){INK_OP_GAIN, NULL, 0, 0})
               : 0;
}

void ink_vpp_store_gain(InkBus *bus, guint gain)
{
    enum { STORE_MS = 30 };
    guint8 request[2];

    ink_put_u16(request, (guint16)gain);
    if (call_for_number(bus, (InkRequest){INK_OP_GAIN, request, sizeof request, STORE_MS}) != gain)
        ink_bus_fail(bus, INK_ERROR_ADAPTER, "the adapter did not keep its calibration");
}
