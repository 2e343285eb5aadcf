/* A row of the ledger, or the values for a statement, as a JSON object. Null and absent are alike.
 */
#pragma once

#include "core/base/text.h"
#include "lutformats/io/json/writer.h"

/* For what is absent these give NULL, -1 and NAN. `record` may be NULL. */
const char *ink_record_text(json_object *record, const char *key);
gint64 ink_record_integer(json_object *record, const char *key);
double ink_record_number(json_object *record, const char *key);

gboolean ink_record_is(json_object *record, const char *key, const char *text);

/* A negative number is absent. */
void ink_record_set_integer(json_object *record, const char *key, gint64 value);

/* A new record with one value. */
json_object *ink_record_of_text(const char *key, const char *value);
json_object *ink_record_of_integer(const char *key, gint64 value);

/* A new record with these keys, which end in NULL, in their order. */
json_object *ink_record_pick(json_object *record, const char *const *keys);

/* On one line, with no newline. */
char *ink_record_to_line(json_object *record);

/* As the ledger keeps times, so that they sort as text: "2027-01-31T08:00:00.000Z". NULL is now. */
InkText ink_record_time(GDateTime *time);
