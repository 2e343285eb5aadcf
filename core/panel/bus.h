/* The one way to a panel's pins: it holds the allow-list, the wire log and the bounds on waits.
 *
 * The first failure sticks and makes every later call do nothing, so that a chip's sequence reads
 * as it does in the datasheet. Reads then give zeros. ink_bus_end reports the failure. */
#pragma once

#include <gio/gio.h>

#include "core/model/registers.h"
#include "core/panel/rights.h"

/* The data and length arguments for a few literal bytes. */
#define INK_BYTES(...) (const guint8[]){__VA_ARGS__}, sizeof((const guint8[]){__VA_ARGS__})

/* The adapter's stopwatch counts microseconds in 32 bits. */
#define INK_LONGEST_WAIT_MS 3600000.0

/* For power-up, a sensor reading and other steps that take well under a second. */
#define INK_SHORT_WAIT_MS 5000.0

typedef struct {
    const char *stage;
    double fraction;     /* NAN if there is no telling */
    double seconds_left; /* likewise */
} InkProgress;

/* Both are called on the thread that does the work, and either may be NULL. */
typedef struct {
    /* A line of a register listing: a write, or anything else as a comment. */
    void (*trace)(const char *line, gpointer data);
    void (*progress)(const InkProgress *progress, gpointer data);
    gpointer data;
} InkObserver;

typedef struct InkBus InkBus;

/* Takes the link. */
InkBus *ink_bus_new(InkLink *link, const InkChip *chip, gboolean three_wire, InkObserver observer);
void ink_bus_free(InkBus *bus);

InkLink *ink_bus_link(const InkBus *bus);
const InkChip *ink_bus_chip(const InkBus *bus);
void ink_bus_set_chip(InkBus *bus, const InkChip *chip); /* with the supply off */

/* Whether the adapter has this one of INK_CAN_... */
gboolean ink_bus_can(const InkBus *bus, guint capability);

/* These bracket a piece of work. The end drops VPP, and waits for all to be carried out. */
void ink_bus_begin(InkBus *bus, GCancellable *cancellable);
gboolean ink_bus_end(InkBus *bus, GError **error);

gboolean ink_bus_ok(const InkBus *bus);
void ink_bus_fail(InkBus *bus, int code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void ink_bus_comment(InkBus *bus, const char *format, ...) G_GNUC_PRINTF(2, 3);
void ink_bus_progress(InkBus *bus, const char *stage, double fraction, double seconds_left);

void ink_bus_power(InkBus *bus, gboolean on);
void ink_bus_reset(InkBus *bus);
void ink_bus_pause(InkBus *bus, guint ms);

void ink_bus_write(InkBus *bus, guint command, const guint8 *data, gsize length);
void ink_bus_command(InkBus *bus, guint command);

/* What has been written to each register since the last reset. */
const InkRegisters *ink_bus_written(const InkBus *bus);

/* Says that the chip no longer holds what was written to this register. */
void ink_bus_forget(InkBus *bus, guint command);

/* Sends the command and reads its answer. */
void ink_bus_read(InkBus *bus, guint command, guint8 *data, gsize length);

/* Reads the answer to a command that has been sent and waited for, or more of it. */
void ink_bus_read_answer(InkBus *bus, guint8 *data, gsize length);

/* Says whether the chip has answered a read, which tells a missing panel from a broken wire. */
void ink_bus_set_heard(InkBus *bus, gboolean heard);

/* Whether BUSY is, or becomes, idle within the limit. */
gboolean ink_bus_becomes_idle(InkBus *bus, double limit_ms);

/* Whether the BUSY line is high after so long, or with `throughout` has been since the last
 * command. */
gboolean ink_bus_is_high_after(InkBus *bus, guint ms, gboolean throughout);

/* For a step that may be over too soon for BUSY to show it: waits until the chip is at rest. */
void ink_bus_settle(InkBus *bus, const char *stage);

/* BUSY must assert after the last command, and release within the limit. Returns how long it was
 * asserted, by the adapter's clock. `expected_ms` is only for progress, and may be NAN. */
double ink_bus_wait(InkBus *bus, const char *stage, double expected_ms, double limit_ms);

/* Widens the allow-list until ink_bus_end, or with NULL narrows it again. Only a permitted burn
 * and a calibration call this. */
void ink_bus_grant(InkBus *bus, const InkRights *rights);

/* One transaction with the panel's flash: sends `out`, then reads `in`. */
void ink_bus_flash(InkBus *bus, const guint8 *out, gsize out_length, guint8 *in, gsize in_length);

/* Sets a jig's lamps. Returns how often its button has been pressed since the last call. */
guint ink_bus_signal(InkBus *bus, guint lamps);
