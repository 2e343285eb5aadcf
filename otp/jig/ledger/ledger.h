/* The jig's record of units, in SQLite. Threads may share one InkLedger, and processes of one
 * machine one file. A call that returns TRUE has reached the disk. */
#pragma once

#include "otp/jig/job/job.h"
#include "otp/jig/ledger/unit.h"

#define INK_LEDGER_VERSION 1

typedef struct InkLedger InkLedger;

/* Where a unit is being worked on. */
typedef struct {
    const char *station;
    const char *port;
    const char *adapter;
} InkPost;

/* Unless `create` is set, a file that is not there is an empty ledger, and is not made. */
InkLedger *ink_ledger_open(const char *path, gboolean create, GError **error);
void ink_ledger_close(InkLedger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkLedger, ink_ledger_close)

/* Records the intent to burn, as an unknown outcome. A new unit gets the job's next serial and its
 * user ID, and `panel` is kept as its backup. */
gboolean ink_ledger_begin(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                          const InkImage *panel, GError **error);

/* Records how it ended. A unit that was never begun gets a row with no serial. */
gboolean ink_ledger_finish(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                           GError **error);

/* Looks for the unit with this user ID, or with NULL for this serial. `unit->row` stays 0 if there
 * is none. */
gboolean ink_ledger_find(InkLedger *ledger, const guint8 *user_id, gint64 serial, InkUnit *unit,
                         GError **error);

/* Looks for a unit that read as this after a burn with a fault. Gives INK_NO_SERIAL for none. */
gboolean ink_ledger_find_suspect(InkLedger *ledger, const InkImage *panel, gint64 *serial,
                                 GError **error);

/* What a unit's memory held before it was begun. */
GBytes *ink_ledger_backup(InkLedger *ledger, gint64 serial, GError **error);

/* The keys of a unit's record, in their order, and then NULL. */
extern const char *const ink_ledger_keys[];

/* Calls `take` with each unit's record, oldest first. The record lasts only for the call. */
gboolean ink_ledger_each(InkLedger *ledger, void (*take)(json_object *record, gpointer data),
                         gpointer data, GError **error);
