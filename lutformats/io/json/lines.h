/* What json-c does not keep: the line of each value, and whether a key was given twice. */
#pragma once

#include <glib.h>

/* Maps the path of each value, such as "bands[0].name", to its line. Stops quietly at bad syntax,
 * which is for the parser to report. Returns NULL for a repeated key or too many values. */
GHashTable *ink_json_index_lines(const char *text, const char *source, GError **error);
