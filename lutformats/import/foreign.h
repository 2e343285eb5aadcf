/* Files of other programs that people bring, and what to do with each. */
#pragma once

#include <glib.h>

/* Fails with advice if the file, of which these are the first bytes, is one of them. */
gboolean ink_foreign_check(GBytes *start, const char *source, GError **error);
