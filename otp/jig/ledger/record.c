#include "otp/jig/ledger/record.h"

#include <math.h>

static json_object *value_of(json_object *record, const char *key)
{
    return record ? json_object_object_get(record, key) : NULL;
}

const char *ink_record_text(json_object *record, const char *key)
{
    return json_object_get_string(value_of(record, key));
}

gint64 ink_record_integer(json_object *record, const char *key)
{
    json_object *value = value_of(record, key);

    return value ? json_object_get_int64(value) : -1;
}

double ink_record_number(json_object *record, const char *key)
{
    json_object *value = value_of(record, key);

    return value ? json_object_get_double(value) : NAN;
}

gboolean ink_record_is(json_object *record, const char *key, const char *text)
{
    return g_strcmp0(ink_record_text(record, key), text) == 0;
}

void ink_record_set_integer(json_object *record, const char *key, gint64 value)
{
    json_object_object_add(record, key, value < 0 ? NULL : json_object_new_int64(value));
}

json_object *ink_record_of_text(const char *key, const char *value)
{
    json_object *record = json_object_new_object();

    ink_json_add_string(record, key, value);
    return record;
}

json_object *ink_record_of_integer(const char *key, gint64 value)
{
    json_object *record = json_object_new_object();

    ink_record_set_integer(record, key, value);
    return record;
}

json_object *ink_record_pick(json_object *record, const char *const *keys)
{
    json_object *picked = json_object_new_object();

    for (; *keys; keys++)
        json_object_object_add(picked, *keys, json_object_get(value_of(record, *keys)));
    return picked;
}

char *ink_record_to_line(json_object *record)
{
    return g_strchomp(ink_json_to_text(ink_json_one_line(record)));
}

InkText ink_record_time(GDateTime *time)
{
    g_autoptr(GDateTime) utc = time ? g_date_time_to_utc(time) : g_date_time_new_now_utc();
    InkText text;

    g_snprintf(text.text, sizeof text.text, "%04d-%02d-%02dT%02d:%02d:%02d.%03dZ",
               g_date_time_get_year(utc), g_date_time_get_month(utc),
               g_date_time_get_day_of_month(utc), g_date_time_get_hour(utc),
               g_date_time_get_minute(utc), g_date_time_get_second(utc),
               g_date_time_get_microsecond(utc) / 1000);
    return text;
}
