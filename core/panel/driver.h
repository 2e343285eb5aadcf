/* A chip's sequences. A family's file in chips/ has an InkDriver for each of its parts. */
#pragma once

#include "core/model/profile.h"
#include "core/model/waveform.h"
#include "core/panel/bus.h"

typedef enum {
    INK_IDENTITY_SILENT,    /* nothing drives the data line; many carriers cannot read it */
    INK_IDENTITY_PLAUSIBLE, /* the most that any of these chips can show */
    INK_IDENTITY_OTHER_CHIP,
} InkIdentity;

/* One refresh, once the registers have been sent. */
typedef struct {
    const InkProfile *profile;
    const InkLayout *layout;
    const guint8 *rows; /* a LUT index a pixel */
    double expected_ms;
    double limit_ms;
} InkRefresh;

/* A run of the panel's stored waveform. */
typedef struct {
    InkMode mode;
    double celsius;    /* to force; NAN for the sensor's */
    gboolean can_read; /* the data line */
    GPtrArray *notes;
} InkStoredRun;

struct InkDriver {
    gboolean busy_high;
    gboolean reads_bytewise; /* CS must rise after a read's command, and after each byte */
    guint max_width;
    guint max_height;
    guint width_step;
    guint max_gate_scan;        /* 0 where a profile has no say in how the gates are scanned */
    gboolean reads_stored_luts; /* read_stored gives them, so they can be captured */
    /* A sibling that gives the same answers, and is woken by commands that both have; or NULL. */
    const InkDriver *answers_as;
    guint8 booster_command;
    guint8 sleep_command;
    gconstpointer part; /* its row in its family's table, for that family's own code */

    /* What follows a hardware reset. May be NULL. */
    void (*start)(InkBus *bus);
    /* Sends whatever must come before this command and has not. May be NULL. */
    void (*before)(InkBus *bus, guint command);
    /* Appends what it read, in words, to `status`. */
    InkIdentity (*identify)(InkBus *bus, GString *status);
    /* Has BUSY pulse, by commands that are harmless on every make. NULL if `start` does. */
    void (*show_life)(InkBus *bus);
    /* Adds the geometry, and the interface settings that are absent. */
    void (*set_up)(InkRegisters *registers, const InkProfile *profile, const InkLayout *layout);
    /* The commands to send first, in this order. The rest follow in rising order. */
    const guint8 *order;
    guint n_order;
    /* Where a chip can load the panel's own settings: whether these registers lack any, and the
     * load, which follows a reset. Both may be NULL. */
    gboolean (*lacks_own)(const InkChip *chip, const InkRegisters *registers);
    void (*load_own)(InkBus *bus);
    /* A bit for each mode after whose refresh the chip must be reset before the next. */
    guint modes_that_spoil;
    /* Sends the picture and shows it. Returns the BUSY time that InkAnalysis.busy_ms predicts. */
    double (*refresh)(InkBus *bus, const InkRefresh *refresh);
    /* The last thing before the supply is cut. */
    void (*sleep)(InkBus *bus);

    double (*read_temperature)(InkBus *bus); /* NAN if the panel has no sensor */
    double (*measure_vcom)(InkBus *bus);     /* may be NULL */
    /* After a reset: makes set-up registers run the stored waveform, at their VCOM if they have
     * one. */
    void (*use_stored)(InkBus *bus, InkRegisters *registers, const InkStoredRun *run);
    /* After a reset: what can be read of the stored waveform that serves a temperature, or with NAN
     * the sensor's. Whatever is blank, or cannot be read, is absent. */
    InkWaveform *(*read_stored)(InkBus *bus, InkMode mode, double celsius);

    /* NULL where the chip cannot read its LUT registers back. */
    void (*read_luts)(InkBus *bus, InkRegisters *luts);
};

/* Helpers for drivers. */

void ink_driver_default(InkRegisters *registers, guint command, const guint8 *data, gsize length);

/* Likewise for each register of `others`. */
void ink_driver_default_all(InkRegisters *registers, const InkRegisters *others);

/* One bit of each pixel's RAM code, eight pixels a byte, each row padded to whole bytes. */
GByteArray *ink_driver_plane(const InkRefresh *refresh, guint bit, gboolean invert);

/* Whether the bytes are all ones or all zeros, as from a line that nothing drives. */
gboolean ink_driver_is_silence(const guint8 *data, gsize length);

/* Reads a byte of status, and returns whether a chip drove the line for it. The byte must have at
 * least two changes of level in it, counting from the command's last bit. */
gboolean ink_driver_read_status(InkBus *bus, guint command, guint8 *status);
