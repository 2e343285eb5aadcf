/* One panel on a jig, as the ledger records it. */
#pragma once

#include "otp/burn/burn.h"

#define INK_NO_SERIAL (-1)

typedef struct {
    gint64 row; /* in the ledger; 0 until it is there */
    gint64 serial;
    guint8 user_id[INK_USER_ID_BYTES];
    gboolean has_user_id;
    InkOutcome outcome;
    gboolean passed;
    char *reason;
    int crc16; /* of all that was read back; -1 if nothing was */
    double vcom_volts;
    double celsius;
    char *image_sha256; /* like the next, of the job that began it */
    char *blocks;
    char *suspect_sha256; /* of what it read as after a burn with a fault; or NULL */

    /* These are not in the ledger. */
    gboolean was_finished; /* it had passed before, and was only read */
    gboolean is_fault;     /* the adapter or the panel failed before anything could be burned */
    gboolean halts;        /* the ledger failed or the serials ran out, so the jig cannot go on */
    gboolean stops_line;   /* it is on record, but the fixture would harm the next panel too */
} InkUnit;

#define INK_UNIT_INIT                                                                              \
    ((InkUnit){.serial = INK_NO_SERIAL,                                                            \
               .outcome = INK_OUTCOME_REFUSED,                                                     \
               .crc16 = -1,                                                                        \
               .vcom_volts = NAN,                                                                  \
               .celsius = NAN})

void ink_unit_clear(InkUnit *unit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkUnit, ink_unit_clear)

/* "pass", "fail" or "unknown". */
const char *ink_unit_result(const InkUnit *unit);

/* For an operator: its serial, and its VCOM or why it failed. */
char *ink_unit_brief(const InkUnit *unit);

/* Its serial, ID, VCOM and any reason, on one line. */
char *ink_unit_text(const InkUnit *unit);
