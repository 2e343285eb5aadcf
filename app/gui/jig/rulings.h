/* A supervisor's changes to a job and its ledger. Each asks first. */
#pragma once

#include "app/gui/jig/desk.h"

/* `serial` may be NULL for this one. */
void ink_jig_ask_to_settle(InkJigDesk *desk, const char *serial);
void ink_jig_ask_to_scrap(InkJigDesk *desk, const char *serial);
void ink_jig_ask_to_overrule(InkJigDesk *desk, const char *serial);
void ink_jig_ask_for_backup(InkJigDesk *desk, const char *serial);

void ink_jig_ask_to_pin(InkJigDesk *desk);
void ink_jig_ask_to_recover(InkJigDesk *desk);
void ink_jig_ask_to_move(InkJigDesk *desk);
