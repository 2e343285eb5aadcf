#include "core/link/link.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/link/frame.h"

/* An Uno restarts when its port is opened, and sits in its bootloader for up to two seconds. */
#define BOOT_TRIES 25
/* Enough for an adapter to go through all of its own rates, one at each try. */
#define RATE_TRIES 5
#define REPLY_TIMEOUT_MS 100
#define QUIET_MS 20
#define MAX_TRIES 15
/* Well under half the sequence numbers, so that an old reply is never taken for a new one. */
#define MAX_IN_FLIGHT 32
#define MIN_PAYLOAD 32
/* A genuine Uno's bridge holds 128 bytes, and loses what comes before the host has collected them.
 */
#define MAX_REPLY 112
#define BITS_A_BYTE 10

const guint ink_link_rates[] = {INK_PROTOCOL_RATES, 0};

typedef struct {
    guint8 wire[INK_MAX_WIRE_FRAME];
    guint8 size;
    guint8 sequence;
    guint busy_ms;
} Sent;

struct InkLink {
    InkStream *stream;
    char *port;
    InkAdapterInfo adapter;
    GError *failure;
    gboolean (*admits)(InkRequest request, gconstpointer data);
    gconstpointer admits_data;

    guint8 next_sequence;
    GQueue in_flight;
    guint bytes_in_flight;
    guint busy_ms_in_flight;

    guint8 input[512];
    const guint8 *input_next;
    const guint8 *input_end;
    guint64 bytes_received;
    InkFrameReader reader;
    guint8 reply[INK_MAX_PAYLOAD];
    guint reply_length;
};

static gboolean put(InkLink *link, const guint8 *data, gsize length)
{
    return !link->failure && link->stream->write(link->stream, data, length, &link->failure);
}

/* How long the open requests may take, to cross the line, be carried out and be answered. */
static guint work_ms(const InkLink *link)
{
    guint bits = (link->bytes_in_flight + MAX_REPLY) * BITS_A_BYTE;

    return link->busy_ms_in_flight + (link->adapter.baud ? bits * 1000 / link->adapter.baud : 0);
}

/* The next good frame, or NULL after a silence, an error, or too long with nothing but noise. */
static const guint8 *receive(InkLink *link, guint timeout_ms)
{
    gint64 deadline = 0;

    while (!link->failure) {
        while (link->input_next != link->input_end)
            if (ink_frame_read(&link->reader, &link->input_next, link->input_end) == INK_FRAME_GOOD)
                return ink_frame_bytes(&link->reader);
        if (deadline == 0)
            deadline = g_get_monotonic_time() + (gint64)timeout_ms * 1000;
        else if (g_get_monotonic_time() > deadline)
            break;

        gssize count = link->stream->read(link->stream, link->input, sizeof link->input, timeout_ms,
                                          &link->failure);
        if (count <= 0)
            break;
        link->bytes_received += (guint64)count;
        link->input_next = link->input;
        link->input_end = link->input + count;
    }
    return NULL;
}

/* Requests run in order, so a reply also answers every earlier one. Returns whether it was news. */
static gboolean take_reply(InkLink *link, const guint8 *frame)
{
    guint status = frame[INK_FRAME_TYPE] & ~(guint)INK_STATUS_REPEATED;
    const Sent *oldest = g_queue_peek_head(&link->in_flight);

    if (status == INK_STATUS_NO_SESSION)
        return ink_fail(&link->failure, INK_ERROR_ADAPTER,
                        "the adapter on %s restarted midway, or gave up on a silent host; check "
                        "its USB cable and supply",
                        link->port);
    if (status != INK_STATUS_OK)
        return ink_fail(&link->failure, INK_ERROR_ADAPTER,
                        "the adapter on %s refused a request (status %u); flash the firmware that "
                        "came with this Inkbench",
                        link->port, status);

    guint answered = oldest ? (guint8)(frame[INK_FRAME_SEQUENCE] - oldest->sequence) + 1U : 0;
    if (answered == 0 || answered > link->in_flight.length)
        return FALSE;
    while (answered-- > 0) {
        g_autofree Sent *sent = g_queue_pop_head(&link->in_flight);
        link->bytes_in_flight -= sent->size;
        link->busy_ms_in_flight -= sent->busy_ms;
    }
    link->reply_length = frame[INK_FRAME_LENGTH];
    memcpy(link->reply, frame + INK_FRAME_PAYLOAD, link->reply_length);
    return TRUE;
}

/* Each frame behind a lost one draws a repeated reply. Sending again for each would never end. */
static void wait_for_quiet(InkLink *link)
{
    for (guint i = 0; i < 4 * MAX_IN_FLIGHT && link->in_flight.length > 0; i++) {
        const guint8 *frame = receive(link, QUIET_MS + work_ms(link));
        if (!frame)
            return;
        take_reply(link, frame);
    }
}

static void send_again(InkLink *link)
{
    static const guint8 end_of_frame = 0;

    if (link->in_flight.length > 0)
        put(link, &end_of_frame, 1);
    for (const GList *item = link->in_flight.head; item; item = item->next) {
        const Sent *sent = item->data;
        put(link, sent->wire, sent->size);
    }
}

/* Waits until at least one request is answered, or the link has failed. */
static void make_progress(InkLink *link)
{
    guint waiting = link->in_flight.length;

    for (guint tries = 0; !link->failure && link->in_flight.length == waiting; tries++) {
        if (tries == MAX_TRIES) {
            ink_fail(&link->failure, INK_ERROR_ADAPTER,
                     "the adapter on %s stopped answering, or the line is too noisy; check the "
                     "cable and connect again%s",
                     link->port,
                     link->adapter.baud > ink_link_rates[G_N_ELEMENTS(ink_link_rates) - 2]
                         ? ", perhaps at a lower rate"
                         : "");
            return;
        }

        const guint8 *frame = receive(link, REPLY_TIMEOUT_MS + work_ms(link));
        if (frame) {
            gboolean repeated = frame[INK_FRAME_TYPE] & INK_STATUS_REPEATED;
            if (take_reply(link, frame) && !repeated)
                return;
            wait_for_quiet(link);
        }
        send_again(link);
    }
}

static gboolean report(const InkLink *link, GError **error)
{
    if (link->failure)
        g_propagate_error(error, g_error_copy(link->failure));
    return !link->failure;
}

void ink_link_seal(InkLink *link, gboolean (*admits)(InkRequest request, gconstpointer data),
                   gconstpointer data)
{
    link->admits = admits;
    link->admits_data = data;
}

gboolean ink_link_send(InkLink *link, InkRequest request, GError **error)
{
    g_return_val_if_fail(request.length <= link->adapter.max_payload, FALSE);

    if (!link->failure && link->admits && !link->admits(request, link->admits_data))
        ink_fail(&link->failure, INK_ERROR_REFUSED,
                 "this is a dry run, and a request that could change the panel was not sent");

    Sent *sent = g_new(Sent, 1);
    sent->sequence = link->next_sequence++;
    sent->busy_ms = request.busy_ms;
    sent->size = ink_frame_encode(sent->wire, sent->sequence, (guint8)request.op, request.payload,
                                  (guint8)request.length);
    while (!link->failure && link->in_flight.length > 0 &&
           (link->in_flight.length == MAX_IN_FLIGHT ||
            link->bytes_in_flight + sent->size > link->adapter.window_bytes))
        make_progress(link);

    g_queue_push_tail(&link->in_flight, sent);
    link->bytes_in_flight += sent->size;
    link->busy_ms_in_flight += sent->busy_ms;
    put(link, sent->wire, sent->size);
    return report(link, error);
}

gboolean ink_link_flush(InkLink *link, GError **error)
{
    while (!link->failure && link->in_flight.length > 0)
        make_progress(link);
    return report(link, error);
}

gboolean ink_link_call(InkLink *link, InkRequest request, guint8 *reply, gsize reply_length,
                       GError **error)
{
    if (!ink_link_send(link, request, error) || !ink_link_flush(link, error))
        return FALSE;
    if (link->reply_length != reply_length)
        ink_fail(&link->failure, INK_ERROR_ADAPTER,
                 "the adapter on %s answered with %u bytes where %zu were due", link->port,
                 link->reply_length, reply_length);
    else if (reply_length > 0)
        memcpy(reply, link->reply, reply_length);
    return report(link, error);
}

static gboolean answers_hello(const guint8 *frame, const guint8 *nonce)
{
    const guint8 *hello = frame + INK_FRAME_PAYLOAD;

    return frame[INK_FRAME_LENGTH] >= INK_HELLO_MAX_PAYLOAD &&
           memcmp(hello + INK_HELLO_MAGIC, INK_PROTOCOL_MAGIC, INK_HELLO_VERSION) == 0 &&
           memcmp(hello + INK_HELLO_NONCE, nonce, 2) == 0;
}

static void take_hello(InkLink *link, const guint8 *frame)
{
    const guint8 *hello = frame + INK_FRAME_PAYLOAD;
    guint length = frame[INK_FRAME_LENGTH];

    if (hello[INK_HELLO_VERSION] != INK_PROTOCOL_VERSION || length < INK_HELLO_NAME ||
        hello[INK_HELLO_MAX_PAYLOAD] < MIN_PAYLOAD) {
        ink_fail(&link->failure, INK_ERROR_ADAPTER,
                 "the adapter on %s speaks protocol version %u, and this Inkbench speaks %d; flash "
                 "the firmware that came with it",
                 link->port, hello[INK_HELLO_VERSION], INK_PROTOCOL_VERSION);
        return;
    }

    g_autofree char *raw = g_strndup((const char *)hello + INK_HELLO_NAME, length - INK_HELLO_NAME);
    g_autofree char *name = g_str_to_ascii(g_utf8_validate(raw, -1, NULL) ? raw : "?", "C");
    g_autofree char *line = ink_text_one_line(name);
    g_strlcpy(link->adapter.name, line, sizeof link->adapter.name);
    link->adapter.max_payload = MIN(hello[INK_HELLO_MAX_PAYLOAD], INK_MAX_PAYLOAD);
    link->adapter.max_reply = MIN(link->adapter.max_payload, MAX_REPLY);
    link->adapter.window_bytes = ink_get_u16(hello + INK_HELLO_WINDOW);
    link->adapter.capabilities = ink_get_u16(hello + INK_HELLO_CAPABILITIES);
}

/* Returns whether that has settled it, either way. It stops early once `most_answered` tries have
 * drawn something else, since a board that answers has started. */
static gboolean greet(InkLink *link, guint tries, guint most_answered)
{
    guint8 nonce[2];
    guint8 wire[INK_MAX_WIRE_FRAME] = {0};
    guint answered = 0;

    ink_put_u16(nonce, (guint16)g_random_int());
    gsize size = 1U + ink_frame_encode(wire + 1, link->next_sequence++, INK_OP_HELLO, nonce, 2);
    for (; tries > 0 && answered < most_answered && put(link, wire, size); tries--) {
        guint64 received = link->bytes_received;
        const guint8 *frame = NULL;
        /* Replies to a process that died may come first. */
        for (guint i = 0; i <= MAX_IN_FLIGHT && (frame = receive(link, REPLY_TIMEOUT_MS)); i++) {
            if (answers_hello(frame, nonce)) {
                take_hello(link, frame);
                return TRUE;
            }
        }
        answered += link->bytes_received > received;
    }
    return link->failure != NULL;
}

static void fail_unanswered(InkLink *link, guint baud)
{
    const InkBridge *bridge = link->stream->bridge;
    g_autofree char *rate = baud ? g_strdup_printf(" at %u baud", baud) : g_strdup("");
    g_autofree char *cause =
        bridge && bridge->if_no_answer
            ? g_strdup_printf(". Its bridge is a %s: %s", bridge->name, bridge->if_no_answer)
            : g_strdup("");

    ink_fail(&link->failure, INK_ERROR_ADAPTER,
             "%s %s%s, so it is not running the Inkbench firmware%s; choose another port, or flash "
             "the firmware as docs/adapter.md shows%s",
             link->port, link->bytes_received > 0 ? "answers with something else" : "is silent",
             rate, baud ? " at that rate" : "", cause);
}

/* The first rate is kept until the board must have started, so the one found is the fastest. */
static void find_adapter(InkLink *link, guint baud)
{
    InkStream *stream = link->stream;
    guint tries = BOOT_TRIES;
    guint rounds = baud || !stream->set_baud ? 3 : 2;

    for (guint round = 0; round < rounds; round++) {
        for (const guint *rate = ink_link_rates; *rate; rate++) {
            if (stream->set_baud ? (baud && *rate != baud) || !stream->set_baud(stream, *rate)
                                 : rate != ink_link_rates)
                continue;
            link->adapter.baud = stream->set_baud ? *rate : 0;
            if (greet(link, tries, baud ? tries : RATE_TRIES))
                return;
            tries = RATE_TRIES;
        }
    }
    if (tries == BOOT_TRIES)
        ink_fail(&link->failure, INK_ERROR_ADAPTER,
                 "%s cannot be set to %s; choose the adapter's USB port", link->port,
                 baud ? "that rate" : "any rate that an adapter uses");
    else
        fail_unanswered(link, baud);
}

gboolean ink_link_admits_baud(int baud, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (const guint *rate = ink_link_rates; *rate; rate++) {
        if (baud == 0 || baud == (int)*rate)
            return TRUE;
        ink_text_append_item(known, ink_text_number(*rate, 0).text);
    }
    return ink_fail(error, INK_ERROR_INPUT, "%d baud is not one of an adapter's rates: %s", baud,
                    known->str);
}

InkLink *ink_link_open_at(InkStream *stream, const char *port, guint baud, GError **error)
{
    g_autoptr(InkLink) link = g_new0(InkLink, 1);

    link->stream = stream;
    link->port = g_strdup(port);
    link->adapter.bridge = stream->bridge ? stream->bridge->name : NULL;
    find_adapter(link, baud);
    return report(link, error) ? g_steal_pointer(&link) : NULL;
}

InkLink *ink_link_open(InkStream *stream, const char *port, GError **error)
{
    return ink_link_open_at(stream, port, 0, error);
}

void ink_link_close(InkLink *link)
{
    if (!link)
        return;
    link->stream->close(link->stream);
    g_queue_clear_full(&link->in_flight, g_free);
    g_clear_error(&link->failure);
    g_free(link->port);
    g_free(link);
}

const char *ink_link_port(const InkLink *link)
{
    return link->port;
}

const InkAdapterInfo *ink_link_adapter(const InkLink *link)
{
    return &link->adapter;
}

gboolean ink_link_is_alive(const InkLink *link)
{
    return !link->failure;
}
