/* One panel on a jig, as the ledger records it. */
#pragma once

#include "otp/burn/burn.h"
#include "otp/jig/ledger/record.h"

#define INK_NO_SERIAL (-1)

/* Why a unit did not pass, in few enough kinds to count them. */
typedef enum {
    INK_CAUSE_NONE,
    INK_CAUSE_FAULT,
    INK_CAUSE_TEMPERATURE,
    INK_CAUSE_BARCODE,
    INK_CAUSE_SUSPECT,
    INK_CAUSE_SCRAPPED,
    INK_CAUSE_FOREIGN_ID,
    INK_CAUSE_OTHER_JOB,
    INK_CAUSE_VCOM,
    INK_CAUSE_WRONG_BATCH,
    INK_CAUSE_CONFLICT,
    INK_CAUSE_REPEAT,
    INK_CAUSE_LEDGER,
    INK_CAUSE_BURN,
    INK_CAUSE_INTERRUPTED,
    INK_CAUSE_SUCCEEDED,
    INK_CAUSE_TEST_REFRESH,
    INK_N_CAUSES,
} InkCause;

typedef struct {
    gint64 row; /* in the ledger; 0 until it is there */
    gint64 serial;
    guint8 user_id[INK_USER_ID_BYTES];
    gboolean has_user_id;
    InkOutcome outcome;
    gboolean passed;
    InkCause cause;
    char *reason;
    int crc16; /* of all that was read back; -1 if nothing was */
    double vcom_volts;
    double celsius;
    char *barcode;
    char *image_sha256; /* like the next, of the job that began it */
    char *blocks;
    char *port; /* like the next, of the fixture that last had it */
    gint64 holder;
    gboolean is_scrapped;
    /* What it read as after a burn with a fault, or will after a pulse that has begun; or NULL. */
    char *suspect_sha256;
    char *pulse_sha256; /* what it read as before a pulse that was not seen to end; or NULL */

    /* These are not in the ledger. */
    gint64 barcode_row; /* of the latest unit that had its barcode when it was identified; or 0 */
    gboolean was_finished; /* it had passed before, and was only read */
    gboolean is_fault;     /* the adapter or the panel failed before anything could be burned */
    gboolean halts;        /* the ledger failed, the serials ran out, or the fixture harms panels */
    gboolean is_held;      /* its result waits at this station for the server to come back */
    json_object *event;    /* the last that was recorded of it; or NULL */
    json_object *pulses;   /* of a rehearsal, which are recorded with its result; or NULL */
} InkUnit;

#define INK_UNIT_INIT                                                                              \
    ((InkUnit){.serial = INK_NO_SERIAL,                                                            \
               .outcome = INK_OUTCOME_REFUSED,                                                     \
               .crc16 = -1,                                                                        \
               .vcom_volts = NAN,                                                                  \
               .celsius = NAN})

void ink_unit_clear(InkUnit *unit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkUnit, ink_unit_clear)

/* Gives it an outcome. With a `reason` it fails. `read` is what it read as, or NULL. */
void ink_unit_conclude(InkUnit *unit, InkOutcome outcome, InkCause cause, const char *reason,
                       const InkImage *read);

/* Takes what a row says. A temperature and a barcode that it has stay. */
void ink_unit_read(InkUnit *unit, json_object *row);
void ink_unit_write(const InkUnit *unit, json_object *record);

/* "pass", "fail" or "unknown". */
const char *ink_unit_result(const InkUnit *unit);

/* For an operator: "PASS", "FAIL", or for a panel that was finished already "REPEAT". */
const char *ink_unit_verdict(const InkUnit *unit);

/* Likewise: its serial, and its VCOM or why it failed. */
char *ink_unit_brief(const InkUnit *unit);

/* Its serial, ID, VCOM and any reason, on one line. */
char *ink_unit_text(const InkUnit *unit);
