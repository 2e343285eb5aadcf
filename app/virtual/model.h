/* What a virtual chip is made of. A family's file in chips/ has an InkVirtualModel for each part.
 */
#pragma once

#include "app/virtual/ink.h"

#define INK_VIRTUAL_REGISTER_BYTES 260
#define INK_VIRTUAL_VPP_TOLERANCE_MV 250
#define INK_VIRTUAL_STREAM G_MAXUINT /* as a length: the model takes the data itself */

typedef struct {
    guint8 first; /* the codes that this row covers */
    guint8 last;
    guint min_length;
    guint max_length;
    const char *reset; /* max_length bytes, or NULL for zeros */
} InkVirtualCommand;

typedef struct InkVirtualModel InkVirtualModel;
struct InkVirtualModel {
    const char *chip_id;
    gboolean busy_high;
    double vpp_volts; /* of a fixture made for this chip */
    gsize memory_bytes;
    guint8 blank;
    gsize plane_bytes;
    const InkVirtualCommand *commands;
    guint n_commands;
    guint8 status_command; /* the one that is answered while busy */
    guint8 vcom_command;
    gboolean reads_bytewise; /* it puts out a byte's first bit only as CS falls */

    /* After the registers have been given their reset values. May be NULL. */
    void (*reset)(InkVirtualPanel *panel);
    /* At a command byte, at each data byte, and when the next command ends this one. */
    void (*begin)(InkVirtualPanel *panel);
    void (*data)(InkVirtualPanel *panel, guint8 byte);
    void (*end)(InkVirtualPanel *panel);
    /* For the ink, just after a refresh: a group of what a row ran, from the registers or from the
     * memory. `row` is as in InkVirtualRefresh, or INK_VIRTUAL_VCOM_ROW. FALSE past the last. */
    gboolean (*read_group)(const InkVirtualPanel *panel, guint row, guint index,
                           InkVirtualGroup *group);
    void (*preload)(const InkVirtualModel *model, guint8 *memory);
    /* Whether the way to the flash is open. NULL on a panel without one. */
    gboolean (*flash_is_open)(const InkVirtualPanel *panel);
    gconstpointer part; /* its row in its family's table, for that family's own code */
};

struct InkVirtualPanel {
    const InkVirtualModel *model;
    InkVirtualConditions conditions;
    GByteArray *memory;
    GPtrArray *complaints;
    InkVirtualRefresh refresh;
    InkVirtualInk *ink;
    void (*changed)(InkVirtualPanel *, gpointer);
    gpointer changed_data;
    GDestroyNotify free_changed_data;

    guint64 now_us;
    guint64 busy_until_us;
    guint64 flash_busy_until_us;
    gboolean supplied;
    gboolean in_reset;
    gboolean vpp_on;
    gboolean just_selected;
    guint reads_of_memory;
    guint64 reset_began_us;
    gboolean browned_out;  /* its supply came up with no reset after it */
    gboolean line_is_high; /* the data line, as it was left */
    guint32 noise;

    /* The rest is lost at a reset. */
    gboolean asleep;
    gboolean rails_on;
    gboolean clock_on;
    gboolean programming;
    gboolean planes_swapped;
    guint8 shown_vcom;
    guint64 answer_due_us;
    const InkVirtualCommand *command; /* NULL while one is being ignored */
    guint8 code;
    gsize count; /* of its data bytes so far */
    guint8 registers[256][INK_VIRTUAL_REGISTER_BYTES];
    gsize lengths[256];
    guint8 *planes[2];
    GByteArray *answer;
    gsize answered;
    GByteArray *buffer; /* for the model's own use */
};

/* From the table in chips/chips.c; NULL if it has none. */
const InkVirtualModel *ink_virtual_model_of(const char *chip_id);

void ink_virtual_complain(InkVirtualPanel *panel, const char *format, ...) G_GNUC_PRINTF(2, 3);
static inline gboolean ink_virtual_has_fault(const InkVirtualPanel *panel, InkFault fault)
{
    return (panel->conditions.faults & fault) != 0;
}

void ink_virtual_reset(InkVirtualPanel *panel);
void ink_virtual_be_busy(InkVirtualPanel *panel, double ms);
void ink_virtual_answer(InkVirtualPanel *panel, const guint8 *data, gsize length);

/* Records a refresh, and returns its rows for the model to fill in. */
guint8 *ink_virtual_refresh(InkVirtualPanel *panel, gboolean from_registers, guint64 frames,
                            guint width, guint height);

/* Moves bits away from blank, as far as the panel's faults allow. No bit ever moves back. */
void ink_virtual_store(InkVirtualPanel *panel, gsize offset, const guint8 *data, gsize length);

/* The same for OTP, which needs VPP in range and keeps the chip busy. */
void ink_virtual_burn(InkVirtualPanel *panel, gsize offset, const guint8 *data, gsize length,
                      double ms);

/* Whether the rails are on, with a complaint if not. */
gboolean ink_virtual_has_rails(InkVirtualPanel *panel, const char *purpose);
