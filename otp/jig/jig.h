/* Takes one panel through a job. */
#pragma once

#include "otp/jig/ledger/ledger.h"

typedef struct {
    const InkJob *job; /* prepared */
    InkLedger *ledger;
    InkPost post;     /* its port and adapter are the session's */
    const char *word; /* the operator's permit for the whole run: INK_BURN_WORD */
    /* Whether the units of a port are rehearsals, which say nothing of real panels; or NULL. */
    gboolean (*is_transient)(const char *port);
} InkJig;

/* What the operator gave for one panel. */
typedef struct {
    double label_volts;  /* for a job that takes VCOM from labels; or NAN */
    const char *barcode; /* or NULL */
} InkOrder;

#define INK_PLAIN_ORDER ((InkOrder){NAN, NULL})

/* Never fails: whatever happens is in the unit, and in the ledger if that can be written. A panel
 * that the ledger knows keeps its serial. */
InkUnit ink_jig_run_unit(const InkJig *jig, InkSession *session, InkOrder order);

/* Reads the panel, and records what became of a unit whose outcome is unknown. It burns nothing.
 * With INK_NO_SERIAL, the panel's user ID says which unit it is. */
gboolean ink_jig_settle(const InkJig *jig, InkSession *session, gint64 serial, InkUnit *unit,
                        GError **error);
