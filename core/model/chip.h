/* What a controller is, as data. Each is a row in its family's file in lutformats/chips. */
#pragma once

#include <glib.h>

#define INK_MAX_LUTS 10
#define INK_MAX_GROUPS 20
#define INK_MAX_PHASES 8
#define INK_MAX_PAIRS (INK_MAX_PHASES / 2)
#define INK_MAX_LEVELS 8
#define INK_MAX_RATE_CODES 64
#define INK_MAX_SETTING_BYTES 16

typedef struct InkChip InkChip;
typedef struct InkWaveform InkWaveform;
typedef struct InkChecker InkChecker;
typedef struct InkDriver InkDriver;
typedef struct InkLutMap InkLutMap;

/* What the rows of a waveform mean. */
typedef enum { INK_MODE_BW, INK_MODE_BWR, INK_MODE_GRAY4, INK_MODE_DIFF, INK_N_MODES } InkMode;

typedef enum {
    INK_COLOR_WHITE,
    INK_COLOR_BLACK,
    INK_COLOR_LIGHT_GRAY,
    INK_COLOR_DARK_GRAY,
    INK_COLOR_RED,
    INK_COLOR_RED1,
    INK_COLOR_RED2,
    INK_COLOR_RED3,
    /* The same colours by way of a second row, where a mode has two rows for one colour. */
    INK_COLOR_WHITE_TWIN,
    INK_COLOR_BLACK_TWIN,
    INK_COLOR_RED_TWIN,
    INK_N_COLORS,
} InkColor;

typedef enum {
    INK_LEVEL_GROUND,
    INK_LEVEL_HIGH,
    INK_LEVEL_LOW,
    INK_LEVEL_WEAK_HIGH,
    INK_LEVEL_WEAK_LOW,
    INK_LEVEL_FLOATING,
    INK_LEVEL_EXTERNAL, /* a rail that the board supplies, at a voltage that we cannot know */
    INK_LEVEL_FORBIDDEN,
    INK_LEVEL_GATES_ON,
    INK_N_LEVEL_KINDS,
} InkLevelKind;

typedef struct {
    const char *name;
    InkLevelKind kind;
    const char *rail; /* the setting that gives its voltage, or NULL for fixed_mv */
    int fixed_mv;
} InkLevel;

typedef enum {
    INK_ROLE_PIXEL,
    INK_ROLE_VCOM,
    INK_ROLE_GATES,
    INK_ROLE_IDLE, /* a register that this mode keeps but does not run */
} InkRole;

typedef struct {
    const char *name;
    InkRole role;
    guint n_groups;     /* that the register holds */
    guint n_run_groups; /* that this mode runs */
    const InkLevel *levels;
    guint n_levels;
    /* For a pixel LUT: */
    InkColor to;
    guint8 ram_code;   /* what selects it in the image memory */
    InkColor from;     /* in diff mode only */
    gboolean optional; /* left blank, it is unused rather than a row that holds 0 V */
    gboolean spare;    /* for a shade that pictures of this mode need not have */
} InkLutSpec;

/* A chip's LUTs in one mode. A LUT that has its own register has the same index in every layout. */
typedef struct {
    InkMode mode;
    const InkLutSpec *luts;
    guint n_luts;
    /* The register that puts the chip in this mode, for waveforms that lack it. */
    guint8 mode_command;
    const char *mode_bytes;
    /* The setting, if any, that must agree with mode_bytes for the rows to mean what they say. */
    const char *mode_setting;
    guint8 border; /* the chip's border_command as it suits this mode */
    /* What firmware must know about the image memory in this mode, in sentences. May be NULL. */
    const char *plane_advice;
    /* NULL where the chip's maps serve. If not, only the fields' places may differ from those. */
    const InkLutMap *map;
} InkLayout;

typedef enum {
    INK_FIELD_LEVEL,       /* one a phase */
    INK_FIELD_FRAMES,      /* one a phase */
    INK_FIELD_SPARE,       /* one a phase: bits that the chip ignores */
    INK_FIELD_PAIR_PASSES, /* one a pair of phases */
    INK_FIELD_GATES_ON,    /* one a pair of phases */
    INK_FIELD_PASSES,      /* one a group */
    INK_FIELD_RATE,        /* one a group */
    INK_N_FIELDS,
} InkField;

/* One number in a waveform. All indices count from 0; users see groups and phases from 1. */
typedef struct {
    guint lut;
    guint group;
    InkField field;
    guint index;
} InkCell;

/* Where a number lives in the registers. A width of 0 means that the chip has no such number. */
typedef struct {
    guint command;
    guint offset;
    guint shift;
    guint width;
    guint bias; /* added to the stored bits: 1 where a repeat of N means N + 1 passes */
} InkBits;

/* Where all the numbers of one field live, in bits from the top of a register's first byte. */
typedef struct {
    guint first;
    guint width;
    guint per_index;
    guint per_pair; /* skipped after every second index */
    guint per_group;
    guint per_lut;
    guint bias;
} InkFieldMap;

struct InkLutMap {
    guint command;
    gboolean register_each; /* LUT n is in `command` + n */
    InkFieldMap fields[INK_N_FIELDS];
    guint groups_end; /* the offset in `command` of bytes that are in no group; 0 if none are */
};

typedef enum {
    INK_UNIT_CODE,
    INK_UNIT_VOLTS,
    INK_UNIT_HZ,
    INK_UNIT_US,
    INK_UNIT_LINES,
} InkSettingUnit;

/* A named field of a register, outside the LUTs' groups. */
typedef struct {
    const char *id;
    const char *label;
    InkBits bits;
    InkSettingUnit unit;
    double (*value)(guint code); /* NAN off the datasheet's table; NULL for INK_UNIT_CODE */
    gboolean prefer_high_code;   /* where two codes give one value */
} InkSetting;

/* The ids of the settings that all chips share, where they have them. */
#define INK_SETTING_VCOM "vcom"
#define INK_SETTING_RATE "rate"

typedef enum {
    INK_COMMAND_LUT,
    INK_COMMAND_SETTING,
    INK_COMMAND_GEOMETRY, /* kept and exported, but at upload the panel profile decides */
    INK_COMMAND_ACTION,   /* allowed on the wire, but no part of a waveform */
    INK_COMMAND_BURN,     /* changes permanent memory, or prepares to */
} InkCommandKind;

typedef struct {
    guint8 code;
    const char *name;
    InkCommandKind kind;
    guint length;      /* of a LUT or setting when given in full */
    const char *reset; /* `length` bytes, or NULL for zeros */
    guint group_bytes; /* a LUT may be cut short at a multiple of this; 0 if it may not */
} InkCommand;

/* How the chip picks a stored waveform by temperature. */
typedef enum {
    INK_BOUNDARY_FIRST_BELOW, /* the first with t < to; else the warmest */
    INK_BOUNDARY_FIRST_UP_TO, /* the first with t <= to; else the warmest */
    INK_BOUNDARY_LAST_WITHIN, /* the last with from < t <= to; else none */
} InkBoundary;

/* How well a figure is known, best first. */
typedef enum { INK_SURE, INK_SUPPLIED, INK_INFERRED, INK_UNKNOWN } InkCertainty;

typedef struct {
    double hz; /* NAN when unknown */
    InkCertainty certainty;
} InkRate;

/* Whether the data is the command's own byte, and then as many as it takes. */
static inline gboolean ink_command_is_repeated(const InkCommand *command, const GByteArray *data)
{
    return data->len == command->length + 1U && data->data[0] == command->code;
}

/* A stretch of a LUT register that reads as one line in a header or a byte view. */
typedef struct {
    guint command;
    guint offset;
    guint length;
    int lut;           /* or -1 */
    int group;         /* or -1 */
    const char *label; /* for a line that is neither one LUT's nor one group's */
} InkByteRow;

/* The table lengths of a similar chip, for telling users what they have. */
typedef struct {
    guint length;
    const char *chips;
} InkLookAlike;

typedef enum {
    INK_EFFECT_RESETS,       /* all registers, at once or by the reset that must follow */
    INK_EFFECT_LOADS_STORED, /* the LUTs and the binary form's tail give way to the panel's own */
    INK_EFFECT_RUNS_STORED,  /* the LUTs stay, but this refresh does not use them */
    INK_EFFECT_POWERS_ON,
    INK_EFFECT_REFRESHES,
    INK_EFFECT_POWERS_OFF,
} InkEffect;

/* What a command does if a byte of those last sent with `decider`, under `mask`, is `value`. */
typedef struct {
    guint8 command;
    InkEffect effect;
    guint8 decider;
    guint8 offset;
    guint8 mask;
    guint8 value;
} InkTrigger;

typedef enum {
    INK_SIDE_COUNT,  /* the number of pixels */
    INK_SIDE_LAST,   /* one less */
    INK_SIDE_WINDOW, /* the first and then the last, which may be of a part of the panel */
} InkSideForm;

/* Where firmware tells the chip a side of the panel. */
typedef struct {
    guint8 command;
    gboolean is_height;
    InkSideForm form;
    guint offset;
    guint n_bytes;
    gboolean is_low_first;
    guint pixels; /* in each unit */
} InkSide;

/* A command with one byte of data or none, and a wait for firmware that cannot see BUSY. */
typedef struct {
    guint8 command;
    int data;       /* -1 for none */
    guint8 wait_ms; /* 0 ends a list */
} InkPlainStep;

/* What surrounds the registers where a library sends a fixed sequence for each refresh. */
typedef struct {
    InkPlainStep before[2];
    InkPlainStep after[2];
    InkPlainStep stop[3];
} InkPlainSequence;

/* A property of the chip's profile nodes in Zephyr's devicetree. */
typedef struct {
    const char *name;
    guint8 command;
    gboolean is_cell; /* a number rather than bytes */
} InkTreeProperty;

struct InkChip {
    const char *id;
    const char *name;
    const char *aliases;       /* other ids, with spaces between; or NULL */
    const char *default_panel; /* the id of a built-in profile */
    /* Where bytes fit both kinds of chip, import takes the one that is no sibling. */
    gboolean is_sibling;

    const InkLayout *layouts; /* the first is the default */
    guint n_layouts;
    guint n_phases;
    gboolean shared_timing;
    gboolean keeps_run_on; /* drivers send a LUT as many bytes as the longest takes, to no harm */
    gboolean stores_mono_as_bwr; /* a panel with no red runs its own full refresh in that mode */
    gboolean gap_may_end_lut;    /* a gap is a group with no passes or no frames */
    gboolean gap_ends_lut;       /* it does, so the figures leave out what follows */
    const InkLutMap *maps[INK_ROLE_IDLE + 1]; /* by role; NULL where it is as for a pixel LUT */
    /* Bits outside the LUTs that belong to a group and must move with it: the nth of them, or a
     * width of 0 past the last. May be NULL. */
    InkBits (*group_flag)(guint group, guint n);
    /* NULL where each LUT has its own timing, a group after another. */
    void (*list_rows)(const InkChip *chip, GArray *rows);

    const InkCommand *commands; /* the allow-list, and the burn commands by name */
    guint n_commands;
    const InkSetting *settings;
    guint n_settings;
    /* Settings that follow the LUTs in the chip's binary form, when all of them are present. */
    const guint8 *binary_tail;
    guint n_binary_tail;
    guint binary_padding; /* reserved bytes that may follow those */
    const InkLookAlike *look_alikes;
    guint n_look_alikes;
    const InkTrigger *triggers; /* in the order of their effects */
    guint n_triggers;
    const InkSide *sides;
    guint n_sides;
    /* Says what else the LUTs look like, if they make no sense for this chip. May be NULL. */
    const char *(*impostor)(const InkWaveform *waveform);
    /* For each LUT, what drivers call it, with spaces between. NULL if all are in one register. */
    const char *const *lut_aliases;
    const InkTreeProperty *tree_properties; /* ends at a NULL name; NULL if Zephyr has none */
    guint tree_modes;                       /* a bit for each mode that Zephyr runs */
    const InkPlainSequence *plain_sequence;
    guint8 border_command; /* 0 if every border suits every mode */
    /* The mode's register lists the steps of one refresh, so a value that came with a waveform may
     * have been for another step of its driver. */
    gboolean mode_is_per_refresh;
    /* What firmware must do for the chip to run these LUTs and not its stored ones, in sentences.
     */
    char *(*source_advice)(const InkLayout *layout, gboolean for_adafruit);

    /* Each chip has one of these two. The second is for a rate that depends on more than a code. */
    InkRate (*rate)(guint code);
    InkRate (*scan_rate)(const InkWaveform *waveform, guint code);
    const char *rate_setting; /* the id of what holds the code, if not INK_SETTING_RATE */
    /* BUSY beyond the LUT itself: frames and time after it, power-up and power-down. */
    guint (*tail_frames)(const InkWaveform *waveform);
    double tail_ms;
    double power_up_ms;
    double power_down_ms;
    gboolean busy_spans_power; /* whether the BUSY that an upload times includes those two */
    InkBoundary boundary;

    void (*check)(InkChecker *checker);
    const InkDriver *driver;
};

const char *ink_mode_name(InkMode mode);
const char *ink_color_name(InkColor color);
const char *ink_certainty_name(InkCertainty certainty);

/* A twin's plain colour; any other colour unchanged. */
InkColor ink_color_plain(InkColor color);

/* Each returns NULL where the chip has no such thing. */
const InkLayout *ink_chip_layout(const InkChip *chip, InkMode mode);
const InkCommand *ink_chip_command(const InkChip *chip, guint code);
const InkSetting *ink_chip_setting(const InkChip *chip, const char *id);

/* Reads the name of a mode that this chip has. */
gboolean ink_chip_parse_mode(const InkChip *chip, const char *name, InkMode *mode, GError **error);

/* Whether the command may reach the wire outside a burn. */
gboolean ink_chip_allows(const InkChip *chip, guint code);

/* Whether a waveform may hold the command. `command` may be NULL. */
gboolean ink_command_is_register(const InkCommand *command);

InkBits ink_layout_locate(const InkChip *chip, const InkLayout *layout, InkCell cell);

/* Likewise in the default layout, for the command, width and bias, which no mode changes. */
InkBits ink_chip_locate(const InkChip *chip, InkCell cell);

/* Whether all LUTs are in one register. */
gboolean ink_chip_has_one_table(const InkChip *chip);

/* The most bytes that a waveform keeps for a register. */
guint ink_chip_longest(const InkChip *chip, const InkCommand *command);

/* The offset in a LUT register at which its groups end. */
guint ink_layout_groups_end(const InkChip *chip, const InkLayout *layout, guint command);

/* Whether a rate that the user measures for this code holds for every waveform, and is needed. */
gboolean ink_chip_takes_supplied_rate(const InkChip *chip, guint code);

/* "volts", "hz" and so on, as in a key of a file. */
const char *ink_unit_key(InkSettingUnit unit);

/* How many of a field one group of this LUT has: 0 if the chip lacks the field. */
guint ink_chip_field_count(const InkChip *chip, guint lut, InkField field);

/* The LUT registers as lines, in byte order. Returns an array of InkByteRow. */
GArray *ink_chip_byte_rows(const InkChip *chip, const InkLayout *layout);

/* The code of a LUT's first level of this kind, or -1. */
int ink_lut_level(const InkLutSpec *spec, InkLevelKind kind);

/* Where the code of a group's frame rate lives. On some chips all groups share it. */
InkBits ink_chip_rate_bits(const InkChip *chip, guint group);

/* The largest value that the bits can hold; the smallest is `bias`. */
guint ink_bits_max(InkBits bits);
