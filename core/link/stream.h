/* A byte stream to an adapter. A serial port is one, and so is the virtual adapter. */
#pragma once

#include "core/link/bridge.h"

/* An implementation puts this first in its own struct. */
typedef struct InkStream InkStream;
struct InkStream {
    /* Writes everything, or fails. */
    gboolean (*write)(InkStream *stream, const guint8 *data, gsize length, GError **error);
    /* Returns as soon as there is anything: its length, 0 after `timeout_ms`, or -1 on error. */
    gssize (*read)(InkStream *stream, guint8 *data, gsize room, guint timeout_ms, GError **error);
    /* Closes and frees. */
    void (*close)(InkStream *stream);

    /* Returns whether the port takes the rate. NULL for a stream that has none. */
    gboolean (*set_baud)(InkStream *stream, guint baud);
    const InkBridge *bridge; /* NULL if it is not known */
};
