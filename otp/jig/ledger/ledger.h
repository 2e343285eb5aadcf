/* The jig's record of units and events, in an SQLite file or on a PostgreSQL server. Threads may
 * share one InkLedger. A call that writes, and returns TRUE, has reached a disk. */
#pragma once

#include "otp/jig/job/job.h"
#include "otp/jig/ledger/event.h"

#define INK_LEDGER_VERSION 2

typedef struct InkLedger InkLedger;

typedef enum {
    /* Nothing is made or brought up to date. A file that is not there is an empty ledger. A note
     * warns if it is not the one that `identity` names. */
    INK_LEDGER_READ,
    /* It is made if need be, and taken whatever its identity: for a rehearsal, or for setting up.
     */
    INK_LEDGER_ANY,
    /* For real panels: it must be the one that `identity` names, if that is not NULL. */
    INK_LEDGER_WORK,
} InkLedgerUse;

/* `place` is a path or a URI. Results that this station was holding for it are handed in. */
InkLedger *ink_ledger_open(const char *place, const char *identity, InkLedgerUse use,
                           GPtrArray *notes, GError **error);
void ink_ledger_close(InkLedger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkLedger, ink_ledger_close)

const char *ink_ledger_place(const InkLedger *ledger);

/* Made with the ledger, and shared only by its copies. */
const char *ink_ledger_identity(const InkLedger *ledger);

/* A file of this computer's own, in a folder of the user's that is made if need be. */
char *ink_station_path(const char *name);

/* --- Serials (issue.c) --- */

/* Sets the serial and user ID that the job's next unit would get, if any is left, and takes
 * neither. For real panels, it refuses a ledger that has forgotten what this station had from it,
 * and passes over IDs that the station had from other ledgers. */
gboolean ink_ledger_next(InkLedger *ledger, const InkJob *job, gboolean is_real, InkUnit *unit,
                         GPtrArray *notes, GError **error);

/* Records the intent to burn, as an unknown outcome. A new unit gets the next serial and its user
 * ID, and `backup` is kept. If a unit later than `unit->barcode_row` has its barcode, it is
 * refused, with INK_CAUSE_BARCODE. */
gboolean ink_ledger_begin(InkLedger *ledger, const InkJob *job, InkPost post, InkUnit *unit,
                          const InkImage *backup, GError **error);

/* Has the job go on past every serial that this station had from the ledger that the job names, and
 * at `next` or later. That may be INK_NO_SERIAL only if the station had any. */
gboolean ink_ledger_skip(InkLedger *ledger, const InkJob *job, InkPost post, gint64 next,
                         const char *reason, GError **error);

/* Keeps the jig from issuing an ID that this station has burned outside a job. */
void ink_ledger_reserve_id(InkLedger *ledger, const guint8 *user_id);

/* Where this station had the ID from, if it is known to have given it to a real panel; or NULL. */
char *ink_station_source_of(const guint8 *user_id);

/* --- Writing (write.c) --- */

/* Adds an event, and brings the unit's row up to date. A refusal gets a row with no serial. If the
 * server is lost, the station holds the event, and `unit->is_held` says so. `job` may be NULL. */
gboolean ink_ledger_record(InkLedger *ledger, InkEvent kind, const InkJob *job, InkPost post,
                           InkUnit *unit, GError **error);

/* A supervisor's word on a unit: INK_EVENT_SCRAP or INK_EVENT_OVERRULE. The latter lifts a
 * suspicion of weak burning, or where there is none, a scrapping. */
gboolean ink_ledger_rule(InkLedger *ledger, InkEvent kind, const InkJob *job, InkPost post,
                         gint64 serial, const char *reason, GPtrArray *notes, GError **error);

/* Keeps the prepared job's project, to show later what has changed. With a `reason` it is an event.
 */
gboolean ink_ledger_pin(InkLedger *ledger, const InkJob *job, const InkProject *project,
                        InkPost post, const char *reason, GError **error);

/* --- Reading (read.c) --- */

/* Looks for a unit by its user ID, or with NULL by its serial. `unit->row` stays 0 if there is
 * none. */
gboolean ink_ledger_find(InkLedger *ledger, const guint8 *user_id, gint64 serial, InkUnit *unit,
                         GError **error);

/* Likewise, but it is an error if there is none. */
gboolean ink_ledger_get(InkLedger *ledger, gint64 serial, InkUnit *unit, GError **error);

/* Refuses a unit that another program is burning now, or with `counts_own` any program. */
gboolean ink_ledger_check_idle(InkLedger *ledger, const InkUnit *unit, gboolean counts_own,
                               GError **error);

/* An array of InkUnit: those with a serial that have this barcode, latest first. */
GArray *ink_ledger_with_barcode(InkLedger *ledger, const char *barcode, GError **error);

/* These give an array of InkUnit, latest first, leaving out units that are being burned now and
 * those with another barcode. The first has those whose `suspect_sha256` is this, and the second
 * those of this job that may have been left half written. */
GArray *ink_ledger_suspects(InkLedger *ledger, const char *sha256, const char *barcode,
                            GError **error);
GArray *ink_ledger_unfinished(InkLedger *ledger, const InkJob *job, const char *barcode,
                              GError **error);

/* What a unit's memory held before it was begun. */
GBytes *ink_ledger_backup(InkLedger *ledger, gint64 serial, GError **error);

/* The text of the project that built this image. It is NULL, with no error, if that was not kept.
 */
char *ink_ledger_pinned(InkLedger *ledger, const char *image_sha256, GError **error);

/* What to list, as a person would type it. NULL lets everything through. */
typedef struct {
    gboolean events; /* instead of units */
    const char
        *since; /* like the next, a day or an ISO 8601 time, in UTC unless it says otherwise */
    const char *until;
    const char *serial; /* "17" or "100-199" */
    const char *result;
    const char *lot;
    const char *station;
    const char *operator_name;
    const char *barcode;
    const char *search; /* a part of a serial, ID, barcode, lot, station, operator or reason */
} InkFilter;

/* The keys of the records, in their order, and then NULL. */
const char *const *ink_ledger_keys(gboolean of_events);

/* Calls `take` with each record, oldest first, for as long as that returns TRUE. It reads a page at
 * a time, and so holds up no fixture. */
gboolean ink_ledger_each(InkLedger *ledger, const InkFilter *filter,
                         gboolean (*take)(json_object *record, gpointer data), gpointer data,
                         GError **error);

/* --- Moving (move.c) --- */

/* Adds all of `from` to `to`, or nothing, and closes `from` to further units. */
gboolean ink_ledger_move(InkLedger *from, InkLedger *to, InkPost post, GError **error);
