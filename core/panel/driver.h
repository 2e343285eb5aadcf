/* A chip's sequences. Each file of a chip in this folder fills in one InkDriver. */
#pragma once

#include "core/model/profile.h"
#include "core/model/waveform.h"
#include "core/panel/bus.h"

typedef enum {
    INK_IDENTITY_SILENT,    /* reads give all ones or all zeros; many boards cannot read */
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

struct InkDriver {
    gboolean busy_high;
    guint max_width;
    guint max_height;
    guint width_step;
    guint8 booster_command;
    guint8 sleep_command;

    /* What follows a hardware reset. May be NULL. */
    void (*start)(InkBus *bus);
    /* Appends what it read, in words, to `status`. */
    InkIdentity (*identify)(InkBus *bus, GString *status);
    /* Has BUSY pulse, by commands that are harmless on every make. NULL if `start` does. */
    void (*show_life)(InkBus *bus);
    /* Adds the geometry, and the interface settings that are absent. */
    void (*set_up)(InkRegisters *registers, const InkProfile *profile, const InkLayout *layout);
    /* The commands to send first, in this order. The rest follow in rising order. */
    const guint8 *order;
    guint n_order;
    /* Sends the picture and shows it. Returns the BUSY time that InkAnalysis.busy_ms predicts. */
    double (*refresh)(InkBus *bus, const InkRefresh *refresh);
    /* The last thing before the supply is cut. */
    void (*sleep)(InkBus *bus);

    double (*read_temperature)(InkBus *bus);
    double (*measure_vcom)(InkBus *bus);
    /* Makes set-up registers run the panel's stored waveform, at `celsius` unless that is NAN. */
    gboolean (*use_stored)(InkRegisters *registers, double celsius, GError **error);

    /* Both NULL where the chip cannot read its LUTs back. */
    void (*read_luts)(InkBus *bus, InkRegisters *luts);
    void (*load_stored)(InkBus *bus, InkMode mode, double celsius);
};

/* Helpers for drivers. */

void ink_driver_default(InkRegisters *registers, guint command, const guint8 *data, gsize length);

/* One bit of each pixel's RAM code, eight pixels a byte, each row padded to whole bytes. */
GByteArray *ink_driver_plane(const InkRefresh *refresh, guint bit, gboolean invert);

/* Whether the bytes are all ones or all zeros, as from a line that nothing drives. */
gboolean ink_driver_is_silence(const guint8 *data, gsize length);
