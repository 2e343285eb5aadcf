/* The ledger's units, with their figures and each one's history. It needs no project. */
#pragma once

#include "app/gui/jig/desk.h"

G_DECLARE_FINAL_TYPE(InkJigLog, ink_jig_log, INK, JIG_LOG, AdwBin)

void ink_jig_log_attach(InkJigLog *self, InkJigDesk *desk);

/* Reads the ledger again, if it is in sight. */
void ink_jig_log_refresh(InkJigLog *self);
