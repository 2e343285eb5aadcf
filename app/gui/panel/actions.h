/* Actions on the panel, a file for each kind. */
#pragma once

#include "app/gui/widgets/shell.h"

void ink_add_upload_actions(InkShell *shell);
void ink_add_probe_actions(InkShell *shell);
void ink_add_capture_actions(InkShell *shell);
void ink_add_port_actions(InkShell *shell);
void ink_add_selftest_action(InkShell *shell);
void ink_add_live_mode(InkShell *shell);

/* Both upload the band. The first asks before it sends one that has errors. */
void ink_upload_ask(InkShell *shell);
void ink_upload_unasked(InkShell *shell);
