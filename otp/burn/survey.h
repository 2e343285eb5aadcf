/* Reads a panel's memory, and makes sure that it is the memory that was read. */
#pragma once

#include "otp/image/image.h"

/* Powers the panel up afresh, identifies it, and reads it twice with a reset between. It leaves the
 * panel unpowered, since a person may take their time over what comes next. `notes` gains what the
 * chip's own CRC says, if it has one. */
InkImage *ink_survey(InkSession *session, GPtrArray *notes, GCancellable *cancellable,
                     GError **error);

/* The same with one read, and the panel left awake, for whoever has something to compare it with.
 */
InkImage *ink_survey_once(InkSession *session, GPtrArray *notes, GCancellable *cancellable,
                          GError **error);

/* Which reading of polynomial 1021h from FFFFh gives `crc` for these bytes, in words; or NULL. */
char *ink_crc_variant(const guint8 *data, gsize length, guint16 crc);
