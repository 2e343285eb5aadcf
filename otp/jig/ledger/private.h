/* What the ledger's own files share. */
#pragma once

#include "core/base/error.h"
#include "otp/jig/ledger/ledger.h"
#include "otp/jig/ledger/schema.h"
#include "otp/jig/ledger/station.h"

struct InkLedger {
    char *place;
    char *identity;
    InkStore *store;
    InkStore *station; /* NULL if it is not needed, or cannot be had */
    GMutex handing_in; /* over the next, and keeps events in their order */
    gboolean has_held; /* the station may hold events for this ledger */
};

/* Fails the transaction if the ledger is no longer the one that was opened, or has been moved. */
void ink_ledger_verify(InkLedger *ledger);

/* Adds an event in a transaction, unless it is there. `is_late` is for one that was held. */
void ink_ledger_apply(InkStore *store, json_object *event, gboolean is_late);

/* Hands in what the station holds. */
InkStoreEnd ink_ledger_catch_up(InkLedger *ledger, GPtrArray *notes, GError **error);
