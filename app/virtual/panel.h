/* A virtual panel, seen from its pins. It acts on the bytes that it is sent, by its own reading of
 * the datasheets: it shares no code with the codecs, so that the two can disagree.
 *
 * It has no clock. Whoever drives it says what time it is. */
#pragma once

#include <glib.h>

typedef struct InkVirtualPanel InkVirtualPanel;

typedef enum {
    INK_FAULT_NO_PANEL = 1 << 0,
    INK_FAULT_DEAD_DATA_LINE = 1 << 1, /* reads give zeros */
    INK_FAULT_OPEN_DATA_LINE = 1 << 2, /* reads give ones */
    INK_FAULT_DEAD_BUSY = 1 << 3,
    INK_FAULT_STUCK_BUSY = 1 << 4,
    INK_FAULT_STUCK_BIT = 1 << 5, /* the first bit of each burn does not take */
    INK_FAULT_NO_VPP = 1 << 6,
    INK_FAULT_POWER_LOSS = 1 << 7,    /* halfway through the next burn */
    INK_FAULT_GARBLED_WRITE = 1 << 8, /* the next data byte arrives with a bit wrong */
    INK_FAULT_RAM_ADDRESS = 1 << 9,   /* a line of the RAM's address is stuck */
    /* The rest are what a sound chip may do, for all that its datasheet says. */
    INK_FAULT_HIDDEN_VCOM = 1 << 10,            /* a burned VCOM does not read back */
    INK_FAULT_STILL_COUNTER = 1 << 11,          /* reading the RAM does not advance its address */
    INK_FAULT_RESTLESS_FACTORY_BYTES = 1 << 12, /* they differ at each read */
    /* And these are how carriers are sold. */
    INK_FAULT_NOISY_DATA_LINE = 1 << 13,  /* it floats, and reads give noise */
    INK_FAULT_FADING_DATA_LINE = 1 << 14, /* it floats, and falls from its last level to 0 */
    INK_FAULT_FIXED_SUPPLY = 1 << 15,
    INK_FAULT_RESET_CUTS_SUPPLY = 1 << 16, /* if it is long */
    INK_FAULT_NO_PROGRAMMER = 1 << 17,     /* no VPP, and no wires to a flash */
    INK_FAULT_DEAD_RESET = 1 << 18,        /* which is a fault again: that wire is off */
    INK_FAULT_GAP_ENDS_LUT = 1 << 19, /* a group that does not run ends it, as a datasheet says */
} InkFault;

/* The adapter that the panel is plugged into. */
typedef struct {
    gboolean senses_supply; /* it measures the programming supply ahead of the switch */
    double reference_volts; /* of the pin that it takes for 3.3 V */
    guint vpp_gain;         /* its calibration, as the protocol has it */
} InkVirtualFixture;

#define INK_VIRTUAL_FIXTURE_DEFAULTS ((InkVirtualFixture){TRUE, 3.3, 0})

/* Times are those in which the ink goes 63% of its way, at 15 V and 25 °C. */
typedef struct {
    guint seed;
    double white_l;
    double black_l;
    double red_l;
    double red_a;
    double darken_ms;
    double whiten_ms;
    double red_ms;           /* on a low positive rail */
    double threshold_volts;  /* below which nothing moves */
    double memory;           /* the share of the particles that cling */
    double doubling_celsius; /* so much colder, it takes twice as long */
    double noise_l;          /* the standard deviation of a reading */
} InkVirtualInkSettings;

/* What can be set from outside, and is kept in a panel's file. */
typedef struct {
    double celsius;
    double vcom_volts; /* what measuring VCOM finds */
    double vpp_volts;  /* of the fixture's programming supply */
    guint faults;
    InkVirtualFixture fixture;
    InkVirtualInkSettings ink;
    gboolean has_red; /* from the profile, and not kept */
} InkVirtualConditions;

/* A panel with blank memory, or NULL if there is no model of this chip. */
InkVirtualPanel *ink_virtual_panel_new(const char *chip_id);
void ink_virtual_panel_free(InkVirtualPanel *panel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkVirtualPanel, ink_virtual_panel_free)

const char *ink_virtual_panel_chip(const InkVirtualPanel *panel);
InkVirtualConditions *ink_virtual_panel_conditions(InkVirtualPanel *panel);

/* The OTP or flash, which belongs to the panel. */
GByteArray *ink_virtual_panel_memory(InkVirtualPanel *panel);

/* Stores waveforms for a few temperatures, as a maker would have. */
void ink_virtual_panel_preload(InkVirtualPanel *panel);

/* `changed` is called whenever the memory or the conditions have changed. */
void ink_virtual_panel_watch(InkVirtualPanel *panel, void (*changed)(InkVirtualPanel *, gpointer),
                             gpointer data, GDestroyNotify free_data);

/* Tells the watcher. Whoever changes the conditions calls it. */
void ink_virtual_changed(InkVirtualPanel *panel);

void ink_virtual_panel_set_time(InkVirtualPanel *panel, guint64 now_us);

/* When BUSY will next change by itself, or G_MAXUINT64. */
guint64 ink_virtual_panel_next_event(const InkVirtualPanel *panel);

void ink_virtual_panel_set_supply(InkVirtualPanel *panel, gboolean on);
void ink_virtual_panel_set_reset(InkVirtualPanel *panel, gboolean active);
void ink_virtual_panel_set_vpp(InkVirtualPanel *panel, gboolean on);
guint ink_virtual_panel_vpp_mv(const InkVirtualPanel *panel);
guint ink_virtual_panel_vpp_supply_mv(const InkVirtualPanel *panel); /* ahead of the switch */
gboolean ink_virtual_panel_busy_is_high(const InkVirtualPanel *panel);

/* CS has fallen. */
void ink_virtual_panel_select(InkVirtualPanel *panel);
void ink_virtual_panel_write(InkVirtualPanel *panel, gboolean is_data, guint8 byte);
guint8 ink_virtual_panel_read(InkVirtualPanel *panel);

/* The flash, on a panel that has one. */
void ink_virtual_panel_select_flash(InkVirtualPanel *panel, gboolean active);
/* What the flash shifts out during the next byte, and that byte. */
guint8 ink_virtual_panel_peek_flash(const InkVirtualPanel *panel);
void ink_virtual_panel_write_flash(InkVirtualPanel *panel, guint8 byte);

/* What a chip would not have accepted, as sentences. Taking them clears the list. */
GPtrArray *ink_virtual_panel_take_complaints(InkVirtualPanel *panel);

/* The data last written to a register, and its length. It survives sleep and loss of supply. */
const guint8 *ink_virtual_panel_register(const InkVirtualPanel *panel, guint8 command,
                                         gsize *length);

typedef struct {
    guint count; /* of refreshes so far; the rest is of the last */
    gboolean from_registers;
    guint64 frames;
    guint vcom_code;
    guint64 began_us;
    guint width;
    guint height;
    guint8 *rows; /* for each pixel, the LUT that drove it, counted as the datasheet lists them */
} InkVirtualRefresh;

const InkVirtualRefresh *ink_virtual_panel_refresh(const InkVirtualPanel *panel);
