/* A ledger's units as text. */
#pragma once

#include "otp/jig/ledger/ledger.h"

typedef enum { INK_LOG_TABLE, INK_LOG_JSON, INK_LOG_CSV } InkLogFormat;

char *ink_ledger_log(InkLedger *ledger, InkLogFormat format, GError **error);
