/* The template that makes a unit's user ID of its serial number and the date. */
#pragma once

#include "lutformats/io/json/reader.h"
#include "otp/image/memory.h"

typedef enum { INK_ID_FIXED, INK_ID_DAY, INK_ID_WEEK, INK_ID_COUNTER, INK_ID_CRC } InkIdKind;

typedef struct {
    InkIdKind kind;
    guint offset;
    guint length;
} InkIdPart;

typedef struct {
    guint n_parts; /* 0 for a job that burns no ID */
    InkIdPart parts[INK_USER_ID_BYTES];
    guint8 fixed[INK_USER_ID_BYTES];
} InkIdTemplate;

/* The parts must come to ten bytes, with one counter that can hold `last_serial`. */
InkIdTemplate ink_id_template_from_json(InkJson list, gint64 last_serial);

gboolean ink_id_template_has(const InkIdTemplate *template, InkIdKind kind);

void ink_id_template_fill(const InkIdTemplate *template, gint64 serial, GDateTime *time,
                          guint8 user_id[INK_USER_ID_BYTES]);
