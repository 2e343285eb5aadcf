/* Sends register writes to a panel as they are, and explains those in a wire log. */
#pragma once

#include "core/model/writes.h"
#include "core/panel/session.h"

/* Refuses a sequence that holds any command off the chip's allow-list. `source` names it. */
gboolean ink_raw_admits(const InkChip *chip, const GArray *writes, const char *source,
                        GError **error);

/* Resets the chip, sends the writes, and waits out BUSY after each. Ends with the supply off. */
gboolean ink_raw_send(InkSession *session, const GArray *writes, const char *source,
                      GCancellable *cancellable, GError **error);

/* A line of a trace, with long data cut short and the command and its fields named. */
char *ink_raw_explain(const InkChip *chip, const char *line);
