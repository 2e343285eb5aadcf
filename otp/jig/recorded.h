/* Burns that leave a record: of each pulse of VPP before it starts, and of the outcome. */
#pragma once

#include "otp/jig/ledger/ledger.h"

typedef struct {
    InkLedger *ledger;
    const InkJob *job; /* or NULL */
    InkPost post;
    InkUnit *unit;
    GPtrArray *lapses; /* if not NULL, what cannot be recorded is noted here, and stops nothing */
} InkBurnRecord;

/* ink_burn, for a unit that has been begun. The unit gets the outcome, for the caller to record. A
 * pulse that cannot be recorded is not given. */
InkBurnReport ink_burn_recorded(InkBurnRecord *record, InkSession *session, const InkPlan *plan,
                                InkPermit permit, GPtrArray *notes);

/* ink_burn, for a burn outside any job. Its events go into this computer's own ledger, with
 * `source` as their job. If they cannot, `notes` says so, and the burn goes on. */
InkBurnReport ink_burn_at_bench(InkSession *session, const InkPlan *plan, InkPermit permit,
                                const char *source, gboolean is_rehearsal, GPtrArray *notes);

/* Opens that ledger, to be read. */
InkLedger *ink_bench_ledger(GError **error);

/* Adds a warning to the plan's notes if it would give a second panel an ID that this station has
 * burned. That is no refusal, since the first burn may have been this panel's, and have failed. */
void ink_bench_check_id(const InkPlan *plan);
