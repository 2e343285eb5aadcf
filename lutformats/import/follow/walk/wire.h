/* What the walker sees go to the panel. A sender is known by what it does with DC where its body is
 * there, and by its name and arguments where it is not. */
#pragma once

#include "lutformats/import/follow/walk/walker.h"

/* wire.c: the bytes. A write is counted from 1, and 0 is none. */
void ink_wire_set_dc(InkWalker *walker, int level);

/* As a command or as data, by DC. */
void ink_wire_send(InkWalker *walker, InkDatum byte, const InkNode *at);
void ink_wire_send_array(InkWalker *walker, InkDatum array, InkDatum count, const InkNode *at);

/* Has a write's data count as not known, since `what` depends on `cause`. */
void ink_wire_doubt(InkWalker *walker, guint write, const InkNode *at, const char *what,
                    InkDatum cause);
guint ink_wire_length(const InkWalker *walker, guint write);

/* Whether the last write is longer than any register. */
gboolean ink_wire_is_at_picture(const InkWalker *walker);

/* dc.c: the code that sets the pin. Each returns whether it was that. */
gboolean ink_wire_statement(InkWalker *walker, const InkNode *node);
gboolean ink_wire_dc_call(InkWalker *walker, const InkCall *call);
gboolean ink_wire_dc_assignment(InkWalker *walker, const InkNode *node, InkDatum value);

/* senders.c: the code that sends. */

/* Of the function's name, with that of what it is called on. */
guint ink_wire_sense(const InkCall *call);

/* Around a function's body. */
void ink_wire_enter(InkWalker *walker, guint sense);
void ink_wire_leave(InkWalker *walker, guint sense, const InkWire *before);

/* A call with no body. Returns whether it was for the panel. */
gboolean ink_wire_call(InkWalker *walker, const InkCall *call);

/* A call whose body was not seen to send may yet have, a bit at a time or through registers. */
void ink_wire_after_silence(InkWalker *walker, const InkCall *call, const InkNode *function,
                            const InkWire *before);
void ink_wire_assignment(InkWalker *walker, const InkNode *node, InkDatum value);

/* Before an element of `array` is set: makes that array, if it is one that a platform's structure
 * is known to have. */
void ink_wire_before_store(InkWalker *walker, const InkNode *array);
