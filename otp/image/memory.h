/* What a panel's permanent memory is, as data. The files of a chip in otp/chips fill in one
 * InkMemory; docs/otp.md has the maps. */
#pragma once

#include "core/model/project.h"
#include "core/panel/session.h"

#define INK_USER_ID_BYTES 10

typedef struct InkMemory InkMemory;
typedef struct InkPlan InkPlan;

/* What can be burned, or left out, as a whole. */
typedef enum {
    INK_BLOCK_WAVEFORMS,
    INK_BLOCK_OPTIONS,
    INK_BLOCK_VERSION,
    INK_BLOCK_USER_ID,
    INK_BLOCK_VCOM,
    INK_BLOCK_SPARE_VCOM,
    INK_N_BLOCKS,
} InkBlock;

#define INK_BLOCK_BIT(name) (1U << INK_BLOCK_##name)

/* In their order, and then NULL. */
extern const char *const ink_block_names[INK_N_BLOCKS + 1];

/* The bytes of a memory from address 0. Free it with g_free. */
typedef struct {
    const InkMemory *memory;
    guint blocks; /* of an image that was built: a bit for each that it gives */
    /* Of one that was read: a VCOM that does not show may have been burned into this panel. */
    gboolean vcom_in_doubt;
    guint size;
    guint8 bytes[];
} InkImage;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkImage, g_free)

typedef enum {
    INK_REGION_WAVEFORM,
    INK_REGION_RANGE,
    INK_REGION_SETTING,
    INK_REGION_IDENTITY,
    INK_REGION_FOREIGN, /* the factory's, or anyone else's */
    INK_N_REGION_KINDS,
} InkRegionKind;

/* A labelled stretch of an image. */
typedef struct {
    InkRegionKind kind;
    guint offset;
    guint length;
    char name[40];
    char value[128];       /* what it holds, in words */
    gboolean is_chips_own; /* its maker writes it, differently on each chip */
} InkRegion;

/* How a chip's memory is read and burned. */
typedef struct {
    InkRights rights;
    const char *basis;  /* what the procedure rests on, as the end of a sentence */
    guint extra_burns;  /* that the datasheet allows after a mismatch */
    guint8 crc_command; /* gives a CRC of the first `crc_bytes`; 0 for none */
    guint crc_bytes;
    gboolean vcom_may_hide; /* a burned VCOM is not known to read back */

    /* Reads all `read_bytes` from a chip that has just been reset. */
    void (*read)(InkBus *bus, guint8 *bytes);
    /* Weighs the blocks of `target` against the panel, and lays out the steps. See planner.h. */
    void (*plan)(InkPlan *plan, const InkImage *target);
    /* Takes a chip that has just been reset from the one content to the other: one step. */
    void (*burn)(InkBus *bus, const guint8 *from, const guint8 *to);
} InkProcedure;

struct InkMemory {
    const char *chip_id;
    const char *kind; /* "OTP" or "flash" */
    guint8 blank;
    gboolean erasable;
    guint sector_bytes; /* that are erased together, if it can be */
    guint least_bytes;  /* of an image that can be imported */
    guint built_bytes;
    guint read_bytes;
    guint ignored_bytes; /* at its end, which are the factory's and are never compared */
    guint spare_bank;    /* its address, or 0 */
    guint blocks;        /* a bit for each that it has */
    guint field_bytes[INK_N_MEMORY_FIELDS]; /* 0 for a field that it has no place for */

    /* Fills in a blank image. `image->blocks` says what is wanted, and is cut to what was given. */
    gboolean (*build)(InkImage *image, const InkProject *project, GPtrArray *notes, GError **error);
    /* Adds the bands to an empty project. `mode` is the user's word for it, or -1. */
    gboolean (*import)(const InkImage *image, InkProject *project, int mode, GPtrArray *notes,
                       GError **error);
    /* Appends every InkRegion, in order of address. */
    void (*describe)(const InkImage *image, GArray *regions);
    /* The address of a field that is in force, or -1. VCOM counts even where it is no field. */
    int (*locate)(const InkImage *image, InkMemoryField field);
    const InkProcedure *procedure;
};

/* From the table in otp/chips/chips.c. NULL for a chip that is not burned; the second says why. */
const InkMemory *ink_memory_of(const InkChip *chip);
const InkMemory *ink_memory_find(const InkChip *chip, GError **error);
const InkChip *ink_memory_chip(const InkMemory *memory);

/* Reads names with commas between them as bits. Each must be a block of this memory. */
gboolean ink_memory_parse_blocks(const InkMemory *memory, const char *names, guint *blocks,
                                 GError **error);

/* "waveforms, user-id" */
char *ink_blocks_text(guint blocks);

/* Whether burning more bits, and clearing none, turns the bytes held into those wanted. */
gboolean ink_memory_can_become(const InkMemory *memory, const guint8 *held, const guint8 *wanted,
                               guint length);
