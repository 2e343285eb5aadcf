/* Register listings: a write a line, in hex, such as "30: 09". "#" starts a comment. */
#pragma once

#include "core/model/registers.h"
#include "core/model/writes.h"

/* Returns the writes, in order. `source` names the text in messages. */
GArray *ink_listing_parse(const char *text, const char *source, GError **error);

void ink_listing_append(GString *out, const InkRegisters *registers);

/* Whether the first line that is not blank or a comment starts as a write does. */
gboolean ink_listing_looks_like(const char *text);
