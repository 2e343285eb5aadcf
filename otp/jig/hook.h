/* Hands a unit's line of JSON to a program, such as a label printer's or an MES's. */
#pragma once

#include <glib.h>

/* Runs it with no shell, with the line as its input and our standard error as its output. It fails
 * unless the program ends with status 0 within half a minute. */
gboolean ink_hook_run(char *const *program, const char *line, GError **error);

/* Whether the program is there to be run. */
gboolean ink_hook_check(char *const *program, GError **error);
