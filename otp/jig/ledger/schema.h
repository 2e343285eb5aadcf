/* The ledger's tables, and the way to them from those of each earlier version. */
#pragma once

#include "otp/jig/ledger/store.h"

/* The columns that are copied when a ledger is moved: the public keys, and then the rest. */
extern const char *const ink_schema_unit_columns[];
extern const char *const ink_schema_event_columns[];

/* For a transaction that excludes all others. An empty store is of version 0. */
void ink_schema_upgrade(InkStore *store, gint64 from_version);
