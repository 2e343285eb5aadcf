#include "core/panel/calibrate.h"

#include <math.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/panel/chips/socket.h"
#include "core/panel/vpp.h"

#define LEAST_VOLTS 5.0
#define MOST_VOLTS 13.0

static double as_factor(guint gain)
{
    return gain > 0 ? (double)gain / INK_UNIT_GAIN : NAN;
}

gboolean ink_calibration_read(InkSession *session, double *gain, GError **error)
{
    InkBus *bus = ink_session_begin(session, INK_NEEDS_NO_PANEL, NULL);

    *gain = as_factor(ink_vpp_gain(bus));
    return ink_session_end(session, error);
}

static guint read_supply(InkBus *bus, double volts)
{
    InkRights rights = {.vpp_mv = (guint)(volts * 1000)};

    if (ink_bus_can(bus, INK_CAN_SENSE_SUPPLY))
        return ink_vpp_supply_mv(bus);

    ink_bus_power(bus, TRUE);
    if (!ink_socket_is_empty(bus))
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "this adapter can measure only at the panel, so take the panel out, and "
                     "calibrate with the socket empty");
    ink_bus_grant(bus, &rights);

    guint mv = ink_vpp_supply_mv(bus);
    ink_bus_grant(bus, NULL);
    ink_bus_power(bus, FALSE);
    return mv;
}

static guint find_gain(InkBus *bus, double volts)
{
    guint before = ink_vpp_gain(bus);
    double raw_volts = read_supply(bus, volts) / 1000.0 / (before > 0 ? as_factor(before) : 1);
    double gain = raw_volts > 0 ? round(volts / raw_volts * INK_UNIT_GAIN) : 0;

    if (gain >= INK_LEAST_GAIN && gain <= INK_MOST_GAIN)
        return (guint)gain;
    ink_bus_fail(
        bus, INK_ERROR_REFUSED,
        "the adapter reads %s V where the meter has %s V, and more than %d%% is no loose "
        "reference; check that the supply is on, and the sense divider. Nothing was stored",
        ink_text_number(raw_volts, 2).text, ink_text_number(volts, 3).text,
        (INK_MOST_GAIN - INK_UNIT_GAIN) * 100 / INK_UNIT_GAIN);
    return 0;
}

gboolean ink_calibrate(InkSession *session, double volts, double *gain, GError **error)
{
    if (volts < LEAST_VOLTS || volts > MOST_VOLTS)
        return ink_fail(error, INK_ERROR_INPUT,
                        "calibrate at %.0f to %.0f V, best at the chip's own VPP, and not at %s V",
                        LEAST_VOLTS, MOST_VOLTS, ink_text_number(volts, 3).text);
    ink_session_power_down(session);

    InkBus *bus = ink_session_begin(session, INK_NEEDS_NO_PANEL, NULL);
    if (!ink_bus_can(bus, INK_CAN_CALIBRATE))
        ink_bus_fail(bus, INK_ERROR_ADAPTER, "this adapter cannot keep a calibration; %s",
                     ink_bus_can(bus, INK_CAN_VPP) ? "flash it with newer firmware"
                                                   : "it has no VPP to measure");

    guint found = isnan(volts) ? 0 : find_gain(bus, volts);
    ink_vpp_store_gain(bus, found);
    *gain = as_factor(found);
    return ink_session_end(session, error);
}

char *ink_calibration_text(double gain)
{
    return isnan(gain) ? g_strdup("The adapter is not calibrated")
                       : g_strdup_printf("The adapter is calibrated: it multiplies its readings "
                                         "of VPP by %s",
                                         ink_text_number(gain, 2).text);
}

void ink_calibration_warn(InkSession *session, GPtrArray *notes)
{
    guint capabilities = ink_link_adapter(ink_session_link(session))->capabilities;
    double gain = NAN;

    if (!(capabilities & INK_CAN_VPP))
        return;
    if (ink_calibration_read(session, &gain, NULL) && isnan(gain))
        ink_note(notes,
                 "warning: the adapter is not calibrated, so its reading of VPP may be 10%% off, "
                 "against a window of 3%%; %scalibrate it against a meter",
                 capabilities & INK_CAN_CALIBRATE ? "" : "flash newer firmware, and ");
    if (!(capabilities & INK_CAN_SENSE_SUPPLY))
        ink_note(notes, "warning: the adapter cannot measure the programming supply ahead of its "
                        "switch, so a wrong voltage would reach the panel; check it with a meter");
}
