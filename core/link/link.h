/* The host's end of the adapter protocol: requests that are carried out once and in order, or an
 * error. After any error the link is dead, and must be closed. One thread may use it at a time. */
#pragma once

#include "core/link/protocol.h"
#include "core/link/stream.h"

typedef struct InkLink InkLink;

typedef struct {
    char name[48];
    guint capabilities; /* INK_CAN_... */
    guint max_payload;
    guint max_reply;    /* the most that a request should ask for */
    guint baud;         /* 0 for a stream that has no rate */
    const char *bridge; /* its name; NULL if that is not known */
    guint window_bytes;
} InkAdapterInfo;

typedef struct {
    InkOp op;
    const guint8 *payload;
    gsize length;
    guint busy_ms; /* how long the adapter may spend on it */
} InkRequest;

/* Takes the stream, whether or not it succeeds. `port` names it in messages. */
InkLink *ink_link_open(InkStream *stream, const char *port, GError **error);

/* The same at one rate, where that finds the rate by itself. 0 is any. */
InkLink *ink_link_open_at(InkStream *stream, const char *port, guint baud, GError **error);

/* The rates that can be asked for, fastest first, and then 0. */
extern const guint ink_link_rates[];

/* Fails for any other but 0. */
gboolean ink_link_admits_baud(int baud, GError **error);

void ink_link_close(InkLink *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkLink, ink_link_close)

const char *ink_link_port(const InkLink *link);
const InkAdapterInfo *ink_link_adapter(const InkLink *link);
gboolean ink_link_is_alive(const InkLink *link);

/* A request that `admits` turns down is not sent, and kills the link. NULL lifts the seal. */
void ink_link_seal(InkLink *link, gboolean (*admits)(InkRequest request, gconstpointer data),
                   gconstpointer data);

/* Sends without waiting, unless the adapter's buffer is full. A later call may report its error. */
gboolean ink_link_send(InkLink *link, InkRequest request, GError **error);

/* Sends, and waits for a reply of exactly `reply_length` bytes. */
gboolean ink_link_call(InkLink *link, InkRequest request, guint8 *reply, gsize reply_length,
                       GError **error);

/* Waits until everything sent has been carried out. */
gboolean ink_link_flush(InkLink *link, GError **error);
