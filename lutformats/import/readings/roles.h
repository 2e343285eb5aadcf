/* What a driver's function is for, by its name and by what it sends when it is followed alone. */
#pragma once

#include "lutformats/import/readings/reading.h"

/* Each reading here is from a survey, and so has a function. `all` is an array of them. */

/* Whether following `outer` passes through the last function of `inner`, which is another. */
gboolean ink_role_calls(const InkReading *outer, const InkReading *inner);
gboolean ink_role_is_called(const GPtrArray *all, const InkReading *reading);

/* Whether the two can be called on one object. */
gboolean ink_role_are_related(const InkNode *function, const InkNode *other);

gboolean ink_role_is_constructor(const InkReading *reading);
gboolean ink_role_is_named_start(const InkReading *reading);

/* Whether it needs no set-up before it. */
gboolean ink_role_stands_alone(const GPtrArray *all, const InkReading *reading);

/* How well `set_up` goes before `loader`. Lower is likelier; G_MAXUINT if it sets nothing up. */
guint ink_role_set_up_rank(const GPtrArray *all, const InkReading *set_up,
                           const InkReading *loader);

/* On a chip that is told its mode at each refresh: the function that starts the refresh which
 * `loader` prepares, if their names pair them. Otherwise NULL. */
const InkReading *ink_role_find_refresh(const GPtrArray *all, const InkReading *loader);
