#include "core/panel/bus.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/link/pack.h"
#include "core/panel/bus-private.h"
#include "core/panel/driver.h"

#define POWER_SETTLE_MS 20
/* On many carriers a longer reset cuts the panel's supply. */
#define RESET_LOW_MS 2
#define RESET_SETTLE_MS 18
#define WAIT_SLICE_MS 50
#define ASSERT_LIMIT_MS 500.0
/* In which BUSY would have asserted, if it were going to. */
#define GLIMPSE_MS 5
/* A little less than the slowest board moves, and than the slowest of those that say they are slow.
 */
#define WRITES_PER_MS 100
#define READS_PER_MS 16
#define SLOW_BYTES_PER_MS 4
/* Anything longer is a picture, and worth showing progress for. */
#define LONGEST_REGISTER 512
#define TRACED_FLASH_BYTES 4

typedef struct {
    guint flags;
    double busy_ms;
    double since_ms;
} BusyState;

InkBus *ink_bus_new(InkLink *link, const InkChip *chip, gboolean three_wire, InkObserver observer)
{
    InkBus *bus = g_new(InkBus, 1);

    *bus = (InkBus){.link = link,
                    .chip = chip,
                    .three_wire = three_wire,
                    .observer = observer,
                    .written = ink_registers_new()};
    return bus;
}

void ink_bus_free(InkBus *bus)
{
    ink_link_close(bus->link);
    ink_registers_free(bus->written);
    g_clear_error(&bus->failure);
    g_free(bus);
}

InkLink *ink_bus_link(const InkBus *bus)
{
    return bus->link;
}

const InkChip *ink_bus_chip(const InkBus *bus)
{
    return bus->chip;
}

void ink_bus_set_chip(InkBus *bus, const InkChip *chip)
{
    g_return_if_fail(!bus->powered);
    bus->chip = chip;
}

gboolean ink_bus_can(const InkBus *bus, guint capability)
{
    return (ink_link_adapter(bus->link)->capabilities & capability) != 0;
}

void ink_bus_begin(InkBus *bus, GCancellable *cancellable)
{
    bus->cancellable = cancellable;
}

static void configure(InkBus *bus, gboolean at_work)
{
    guint8 flags = (bus->three_wire ? INK_CONFIGURE_THREE_WIRE : 0) |
                   (bus->chip->driver->busy_high ? INK_CONFIGURE_BUSY_HIGH : 0) |
                   (at_work ? INK_CONFIGURE_AT_WORK : 0);

    bus->at_work = at_work;
    if (!bus->failure)
        ink_link_send(bus->link, (InkRequest){INK_OP_CONFIGURE, &flags, 1, 0}, &bus->failure);
}

gboolean ink_bus_end(InkBus *bus, GError **error)
{
    bus->cancellable = NULL;
    bus->rights = NULL;
    if (bus->vpp_on) {
        ink_bus_comment(bus, "VPP off");
        ink_link_send(bus->link, (InkRequest){INK_OP_VPP, INK_BYTES(INK_VPP_DROP, 0, 0), 0}, NULL);
        bus->vpp_on = FALSE;
    }
    if (bus->at_work)
        configure(bus, FALSE);
    if (!bus->failure && ink_link_flush(bus->link, &bus->failure))
        return TRUE;
    ink_bus_comment(bus, "stopped: %s", bus->failure->message);
    g_propagate_error(error, g_steal_pointer(&bus->failure));
    return FALSE;
}

gboolean ink_bus_ok(const InkBus *bus)
{
    return !bus->failure;
}

void ink_bus_fail(InkBus *bus, int code, const char *format, ...)
{
    va_list args;

    if (bus->failure)
        return;
    va_start(args, format);
    bus->failure = g_error_new_valist(INK_ERROR, code, format, args);
    va_end(args);
}

void ink_bus_comment(InkBus *bus, const char *format, ...)
{
    va_list args;

    if (!bus->observer.trace)
        return;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *one_line = ink_text_one_line(text);
    g_autofree char *line = g_strconcat("# ", one_line, NULL);
    bus->observer.trace(line, bus->observer.data);
}

void ink_bus_progress(InkBus *bus, const char *stage, double fraction, double seconds_left)
{
    InkProgress progress = {stage, fraction, seconds_left};

    if (bus->observer.progress)
        bus->observer.progress(&progress, bus->observer.data);
}

gboolean ink_bus_may_go_on(InkBus *bus)
{
    return !bus->failure && !g_cancellable_set_error_if_cancelled(bus->cancellable, &bus->failure);
}

static void post(InkBus *bus, InkRequest request)
{
    if (ink_bus_may_go_on(bus))
        ink_link_send(bus->link, request, &bus->failure);
}

void ink_bus_call(InkBus *bus, InkRequest request, guint8 *reply, gsize length)
{
    if (!ink_bus_may_go_on(bus) || !ink_link_call(bus->link, request, reply, length, &bus->failure))
        memset(reply, 0, length);
}

void ink_bus_require(InkBus *bus, guint capability, const char *what)
{
    if (!ink_bus_can(bus, capability))
        ink_bus_fail(bus, INK_ERROR_ADAPTER, "this adapter cannot %s", what);
}

static void forget_written(InkBus *bus)
{
    ink_registers_free(bus->written);
    bus->written = ink_registers_new();
}

void ink_bus_power(InkBus *bus, gboolean on)
{
    if (on && bus->three_wire)
        ink_bus_require(bus, INK_CAN_THREE_WIRE, "do 3-wire SPI");
    if (!ink_bus_may_go_on(bus))
        return;
    ink_bus_comment(bus, "panel supply %s%s", on ? "on" : "off",
                    ink_bus_can(bus, INK_HAS_FIXED_SUPPLY) ? ", which this adapter cannot switch"
                                                           : "");
    forget_written(bus);
    if (on)
        configure(bus, TRUE);
    post(bus, (InkRequest){INK_OP_POWER, INK_BYTES(on ? 1 : 0), 0});
    bus->powered = on && ink_bus_ok(bus);
    if (on)
        ink_bus_pause(bus, POWER_SETTLE_MS);
}

void ink_bus_reset(InkBus *bus)
{
    if (!bus->powered || !ink_bus_may_go_on(bus))
        return;
    ink_bus_comment(bus, "reset");
    forget_written(bus);
    post(bus, (InkRequest){INK_OP_RESET, INK_BYTES(RESET_LOW_MS, RESET_SETTLE_MS),
                           RESET_LOW_MS + RESET_SETTLE_MS});
}

static BusyState poll_busy(InkBus *bus, InkWaitKind kind, guint ms)
{
    guint8 reply[INK_WAIT_SIZE];

    ink_bus_call(bus, (InkRequest){INK_OP_WAIT, INK_BYTES((guint8)kind, (guint8)ms), ms}, reply,
                 sizeof reply);
    return (BusyState){reply[INK_WAIT_FLAGS], ink_get_u32(reply + INK_WAIT_BUSY_US) / 1000.0,
                       ink_get_u32(reply + INK_WAIT_SINCE_US) / 1000.0};
}

void ink_bus_pause(InkBus *bus, guint ms)
{
    for (guint done = 0; done < ms; done += WAIT_SLICE_MS)
        poll_busy(bus, INK_WAIT_WHOLE_TIME, MIN(ms - done, WAIT_SLICE_MS));
}

static gboolean admits(InkBus *bus, guint command)
{
    if (!ink_rights_allow_command(bus->rights, bus->chip, command))
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "%02Xh is not on the %s's allow-list, and was not sent", command,
                     bus->chip->name);
    return ink_bus_may_go_on(bus);
}

static void trace_write(InkBus *bus, guint command, const guint8 *data, gsize length)
{
    if (!bus->observer.trace)
        return;

    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "%02X:%s", command, length > 0 ? " " : "");
    ink_text_append_hex(line, data, length);
    bus->observer.trace(line->str, bus->observer.data);
}

static guint spi_ms(const InkBus *bus, gsize bytes, guint per_ms)
{
    return (guint)(bytes / (ink_bus_can(bus, INK_HAS_SLOW_SPI) ? SLOW_BYTES_PER_MS : per_ms));
}

static void report_bytes(InkBus *bus, const char *stage, gsize done, gsize length, gint64 began_us)
{
    double spent_s = (double)(g_get_monotonic_time() - began_us) / G_USEC_PER_SEC;
    double fraction = (double)done / (double)length;

    if (length > LONGEST_REGISTER)
        ink_bus_progress(bus, stage, fraction, done > 0 ? spent_s / fraction - spent_s : NAN);
}

/* Sends one frame's worth, packed if that holds more. Returns how much that was. */
static gsize post_data(InkBus *bus, const guint8 *data, gsize length)
{
    const InkAdapterInfo *adapter = ink_link_adapter(bus->link);
    gsize plain = MIN(length, adapter->max_payload);
    guint8 packed[INK_MAX_PAYLOAD];
    gsize taken = 0;
    gsize size = ink_pack(data, length, packed, adapter->max_payload, &taken);

    if ((adapter->capabilities & INK_CAN_PACK) && taken > size) {
        post(bus,
             (InkRequest){INK_OP_PACKED_DATA, packed, size, spi_ms(bus, taken, WRITES_PER_MS)});
        return taken;
    }
    post(bus, (InkRequest){INK_OP_DATA, data, plain, spi_ms(bus, plain, WRITES_PER_MS)});
    return plain;
}

void ink_bus_write(InkBus *bus, guint command, const guint8 *data, gsize length)
{
    guint8 first[INK_MAX_PAYLOAD] = {(guint8)command};
    gsize done = MIN(length, ink_link_adapter(bus->link)->max_payload - 1);

    if (!admits(bus, command))
        return;
    if (bus->chip->driver->before)
        bus->chip->driver->before(bus, command);
    if (!bus->at_work)
        configure(bus, TRUE);
    trace_write(bus, command, data, length);
    if (length > 0) {
        memcpy(first + 1, data, done);
        ink_registers_set(bus->written, command, data, length);
    }
    post(bus, (InkRequest){INK_OP_COMMAND, first, 1 + done, spi_ms(bus, done, WRITES_PER_MS)});
    for (gint64 began_us = g_get_monotonic_time(); done < length && ink_bus_ok(bus);) {
        done += post_data(bus, data + done, length - done);
        report_bytes(bus, "Sending", done, length, began_us);
    }
}

void ink_bus_command(InkBus *bus, guint command)
{
    ink_bus_write(bus, command, NULL, 0);
}

const InkRegisters *ink_bus_written(const InkBus *bus)
{
    return bus->written;
}

void ink_bus_forget(InkBus *bus, guint command)
{
    ink_registers_remove(bus->written, command);
}

/* `command` is -1 for none. */
static void read_bytes(InkBus *bus, int command, guint8 *data, gsize length)
{
    gboolean bytewise = bus->chip->driver->reads_bytewise;
    /* Firmware without the flag raises CS only between requests. */
    gboolean by_request = bytewise && !ink_bus_can(bus, INK_CAN_READ_BYTEWISE);
    gsize most = by_request ? 1 : ink_link_adapter(bus->link)->max_reply;
    gint64 began_us = g_get_monotonic_time();

    if (by_request && command >= 0)
        post(bus, (InkRequest){INK_OP_READ, INK_BYTES(0, 0, (guint8)command), 0});
    for (gsize done = 0; done < length; done += most) {
        gsize count = MIN(length - done, most);
        guint8 flags = done + count < length ? INK_KEEP_SELECTED : 0;
        if (bytewise)
            flags = by_request ? 0 : INK_READ_BYTEWISE;

        guint8 request[] = {flags, (guint8)count, (guint8)command};
        gsize size = done == 0 && command >= 0 && !by_request ? 3 : 2;
        ink_bus_call(bus,
                     (InkRequest){INK_OP_READ, request, size, spi_ms(bus, count, READS_PER_MS)},
                     data + done, count);
        report_bytes(bus, "Reading", done + count, length, began_us);
    }
    if (!ink_bus_ok(bus) || !bus->observer.trace)
        return;

    g_autoptr(GString) hex = g_string_new(NULL);
    ink_text_append_hex(hex, data, length);
    if (command >= 0)
        ink_bus_comment(bus, "read %02Xh: %s", command, hex->str);
    else
        ink_bus_comment(bus, "read: %s", hex->str);
}

void ink_bus_read(InkBus *bus, guint command, guint8 *data, gsize length)
{
    admits(bus, command);
    read_bytes(bus, (int)command, data, length);
}

void ink_bus_read_answer(InkBus *bus, guint8 *data, gsize length)
{
    read_bytes(bus, -1, data, length);
}

void ink_bus_set_heard(InkBus *bus, gboolean heard)
{
    bus->silent = !heard;
}

static void fail_never_busy(InkBus *bus, const char *stage)
{
    if (bus->silent)
        ink_bus_fail(
            bus, INK_ERROR_PANEL,
            "no panel: nothing answers on the data line, and BUSY never asserted; check "
            "that the flat cable is seated, and that the panel's BS pin matches %d-wire SPI",
            bus->three_wire ? 3 : 4);
    else
        ink_bus_fail(
            bus, INK_ERROR_PANEL,
            "BUSY never asserted (%s), so the %s may not have taken the command; check the "
            "BUSY wire first, then CS, DC, SCK and SDA, and the panel's BS pin",
            stage, bus->chip->name);
}

gboolean ink_bus_becomes_idle(InkBus *bus, double limit_ms)
{
    for (guint waited = 0; waited < limit_ms && ink_bus_ok(bus); waited += WAIT_SLICE_MS)
        if (!(poll_busy(bus, INK_WAIT_IDLE, WAIT_SLICE_MS).flags & INK_BUSY_NOW))
            return ink_bus_ok(bus);
    return FALSE;
}

gboolean ink_bus_is_high_after(InkBus *bus, guint ms, gboolean throughout)
{
    guint flags = poll_busy(bus, INK_WAIT_WHOLE_TIME, ms).flags;

    if (throughout && (flags & INK_BUSY_ENDED))
        return FALSE;
    return ((flags & INK_BUSY_NOW) != 0) == bus->chip->driver->busy_high;
}

void ink_bus_settle(InkBus *bus, const char *stage)
{
    if (poll_busy(bus, INK_WAIT_PULSE, GLIMPSE_MS).flags & INK_BUSY_BEGAN)
        ink_bus_wait(bus, stage, NAN, INK_SHORT_WAIT_MS);
}

double ink_bus_wait(InkBus *bus, const char *stage, double expected_ms, double limit_ms)
{
    limit_ms = MIN(limit_ms, INK_LONGEST_WAIT_MS);
    /* Counting slices keeps the bound even if the adapter's clock is wrong. */
    for (guint slices = 1; ink_bus_ok(bus); slices++) {
        BusyState state = poll_busy(bus, INK_WAIT_PULSE, WAIT_SLICE_MS);
        double waited_ms = MAX(state.since_ms, (double)slices * WAIT_SLICE_MS);
        if (bus->vpp_on && bus->rights)
            ink_vpp_renew(bus, INK_ERROR_PANEL);
        if (state.flags & INK_BUSY_ENDED) {
            ink_bus_comment(bus, "%s: BUSY for %s", stage, ink_text_duration(state.busy_ms).text);
            return state.busy_ms;
        }
        if (!(state.flags & INK_BUSY_BEGAN) && waited_ms >= ASSERT_LIMIT_MS)
            fail_never_busy(bus, stage);
        else if (waited_ms >= limit_ms)
            ink_bus_fail(bus, INK_ERROR_PANEL,
                         "BUSY never released (%s) in the %s allowed; check the panel's supply and "
                         "booster%s",
                         stage, ink_text_duration(limit_ms).text,
                         isnan(expected_ms)
                             ? ""
                             : ", and that the chip runs this waveform at the rate predicted");
        else if (isnan(expected_ms))
            ink_bus_progress(bus, stage, NAN, NAN);
        else
            ink_bus_progress(bus, stage, MIN(1, waited_ms / expected_ms),
                             MAX(0, expected_ms - waited_ms) / 1000);
    }
    return 0;
}

void ink_bus_grant(InkBus *bus, const InkRights *rights)
{
    bus->rights = rights;
}

void ink_bus_flash(InkBus *bus, const guint8 *out, gsize out_length, guint8 *in, gsize in_length)
{
    const InkAdapterInfo *adapter = ink_link_adapter(bus->link);
    gint64 began_us = g_get_monotonic_time();
    gsize sent = 0;
    gsize done = 0;

    ink_bus_require(bus, INK_CAN_FLASH, "reach a panel's flash");
    if (!ink_rights_allow_flash(bus->rights, out[0]))
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "nothing permits a write to the flash, and %02Xh was not sent", out[0]);
    if (bus->observer.trace && ink_bus_may_go_on(bus)) {
        g_autoptr(GString) hex = g_string_new(NULL);
        ink_text_append_hex(hex, out, MIN(out_length, TRACED_FLASH_BYTES));
        ink_bus_comment(bus, "flash %s: %zu bytes out, %zu in", hex->str, out_length, in_length);
    }
    while (sent < out_length || done < in_length) {
        guint8 request[INK_MAX_PAYLOAD];
        gsize n_out = MIN(out_length - sent, adapter->max_payload - 2);
        gsize n_in = sent + n_out < out_length ? 0 : MIN(in_length - done, adapter->max_reply);
        InkRequest frame = {INK_OP_FLASH, request, 2 + n_out,
                            spi_ms(bus, n_out + n_in, READS_PER_MS)};
        memcpy(request + 2, out + sent, n_out);
        sent += n_out;
        request[0] = sent < out_length || done + n_in < in_length ? INK_KEEP_SELECTED : 0;
        request[1] = (guint8)n_in;
        if (n_in > 0)
            ink_bus_call(bus, frame, in + done, n_in);
        else
            post(bus, frame);
        done += n_in;
        report_bytes(bus, "Reading", done, in_length, began_us);
    }
}

guint ink_bus_signal(InkBus *bus, guint lamps)
{
    guint8 presses = 0;

    if (ink_bus_can(bus, INK_CAN_JIG))
        ink_bus_call(bus, (InkRequest){INK_OP_JIG, INK_BYTES((guint8)lamps), 0}, &presses, 1);
    return presses;
}
