/* What changes a job's file and its ledger together. */
#pragma once

#include "otp/jig/ledger/ledger.h"

/* Checks a job's document, makes its ledger if it names none by identity, and has it name that.
 * Gives the text for a file at `path`. */
GBytes *ink_jig_adopt(json_object *document, const char *path, GPtrArray *notes, GError **error);

/* Likewise, and writes it. A different file that is there is kept, with "~" after its name. */
gboolean ink_jig_save(json_object *document, const char *path, GPtrArray *notes, GError **error);

/* Opens a prepared job's ledger for a run, and keeps the project in it. `is_real` is FALSE only if
 * every port is a rehearsal. */
InkLedger *ink_jig_open_ledger(const InkJob *job, gboolean is_real, GPtrArray *notes,
                               GError **error);

/* "the next unit is serial 7, with the user ID ..." */
char *ink_jig_next_text(InkLedger *ledger, const InkJob *job, gboolean is_real, GPtrArray *notes,
                        GError **error);

/* How the project differs from the one that the job pins, a line for each; none if it builds the
 * same image. `hash` gets what it builds now. */
GPtrArray *ink_jig_changes(const InkJob *job, char **hash, GPtrArray *notes, GError **error);

/* Pins the project anew, as long as it still builds `hash`. */
gboolean ink_jig_pin(const InkJob *job, const char *hash, InkPost post, GPtrArray *notes,
                     GError **error);

/* Lets a job go on whose ledger is lost, or is an older copy. See ink_ledger_skip. */
gboolean ink_jig_recover(const InkJob *job, gint64 next, const char *reason, InkPost post,
                         GPtrArray *notes, GError **error);

/* Moves the job's SQLite ledger to a server, unless it is there already, and has the job follow. */
gboolean ink_jig_move(const InkJob *job, const char *uri, InkPost post, GPtrArray *notes,
                      GError **error);
