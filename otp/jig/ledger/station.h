/* What one computer remembers apart from any ledger, in the user's state folder: each serial and ID
 * that it has given a real panel, and the events that a server has yet to be told. */
#pragma once

#include "otp/jig/ledger/store.h"

InkStore *ink_station_open(GError **error);

/* Of the serials in this range, a record of the highest that it has had from that ledger, as
 * "serial", with its attempt's "token"; and of the highest from any ledger at that place, as
 * "at_place". Each may be null. */
json_object *ink_station_highest(InkStore *station, const char *ledger, const char *place,
                                 gint64 first, gint64 last, GError **error);

/* Sets `place` to a copy of where this ID came from, or to NULL if it has not been given. */
gboolean ink_station_find_id(InkStore *station, const char *user_id, char **place, GError **error);

/* Keeps the serial, ID and token of an attempt. It refuses an ID that it has given before. */
gboolean ink_station_claim(InkStore *station, const char *ledger, const char *place,
                           json_object *attempt, GError **error);

gboolean ink_station_hold(InkStore *station, const char *ledger, json_object *event,
                          GError **error);

/* An array of the events that it holds for a ledger, oldest first. */
json_object *ink_station_held(InkStore *station, const char *ledger, GError **error);

gboolean ink_station_release(InkStore *station, json_object *event, GError **error);
