#include "lutformats/import/follow/walk/wire.h"

/* No register is longer. */
#define LONGEST_WRITE 600

void ink_wire_set_dc(InkWalker *walker, int level)
{
    walker->wire.dc = level;
    walker->wire.dc_is_fresh = TRUE;
    walker->wire.n_dc_changes++;
    walker->frame->has_set_dc = TRUE;
}

static InkWrite *write_at(const InkWalker *walker, guint write)
{
    return write > 0 ? &g_array_index(walker->wire.writes, InkWrite, write - 1) : NULL;
}

guint ink_wire_length(const InkWalker *walker, guint write)
{
    return write > 0 ? write_at(walker, write)->data->len : 0;
}

gboolean ink_wire_is_at_picture(const InkWalker *walker)
{
    return walker->wire.writes->len == 0 ||
           ink_wire_length(walker, walker->wire.writes->len) > LONGEST_WRITE;
}

/* The user looks for the line that calls the sender, and not for the inside of that. */
static const InkNode *outside_senders(const InkWalker *walker, const InkNode *at)
{
    for (const InkFrame *frame = walker->frame;
         frame && frame->call && frame->call->at->token.line > 0; frame = frame->caller) {
        if (!frame->has_set_dc &&
            ink_sense_sender(frame->function->name->sense) == INK_SENDER_NONE &&
            at->at->token.file == walker->tree->options.path)
            break;
        at = frame->call;
    }
    return at;
}

void ink_wire_doubt(InkWalker *walker, guint write, const InkNode *at, const char *what,
                    InkDatum cause)
{
    InkWrite *doubted = write_at(walker, write);

    if (!doubted || doubted->unknown)
        return;

    const InkNode *outside = outside_senders(walker, at);
    g_autofree char *place = ink_walk_place(walker, outside);
    g_autofree char *explanation = ink_datum_explain(walker, ink_datum_spoilt(cause, at), outside);
    doubted->unknown = g_strdup_printf("%s: %s depends on %s", place, what, explanation);
}

static void send_command(InkWalker *walker, InkDatum byte, const InkNode *at)
{
    at = outside_senders(walker, at);
    if (byte.kind != INK_DATUM_NUMBER) {
        g_autofree char *explanation = ink_datum_explain(walker, ink_datum_spoilt(byte, at), at);
        ink_walk_fail(walker, at, "the command that is sent depends on %s", explanation);
    } else if (walker->wire.writes->len == INK_MAX_SENT_COMMANDS) {
        ink_walk_fail(walker, at, "over the limit of %d commands", INK_MAX_SENT_COMMANDS);
    } else {
        ink_writes_add(walker->wire.writes, (guint8)byte.number, NULL, 0, at->at->token.line);
    }
}

void ink_wire_send(InkWalker *walker, InkDatum byte, const InkNode *at)
{
    InkWire *wire = &walker->wire;
    InkWrite *write = write_at(walker, wire->writes->len);

    if (!ink_walk_spend(walker, at, 1))
        return;
    if (byte.kind == INK_DATUM_REAL && !walker->is_python)
        byte = ink_walk_convert(walker, byte, &(InkType){INK_TYPE_INTEGER, .bits = 8}, at);
    wire->n_bytes++;
    wire->dc_is_fresh = FALSE;
    if (wire->dc == 0) {
        send_command(walker, byte, at);
    } else if (wire->dc < 0 && write) {
        ink_walk_fail(walker, outside_senders(walker, at),
                      "a byte is sent while the level of DC is not known");
    } else if (write && !ink_wire_is_at_picture(walker)) {
        if (!write->unknown && byte.kind == INK_DATUM_UNKNOWN && byte.why == INK_WHY_OUTSIDE)
            write->n_known = write->data->len;
        if (byte.kind != INK_DATUM_NUMBER)
            ink_wire_doubt(walker, wire->writes->len, at, "a byte", byte);
        g_byte_array_append(write->data, &(guint8){(guint8)byte.number}, 1);
        if (ink_wire_is_at_picture(walker) && !write->unknown) {
            g_autofree char *place = ink_place_text(walker->tree->options.path, write->line);
            write->unknown =
                g_strdup_printf("%s: more than %d bytes are sent", place, LONGEST_WRITE);
        }
    }
}

void ink_wire_send_array(InkWalker *walker, InkDatum array, InkDatum count, const InkNode *at)
{
    if (count.kind != INK_DATUM_NUMBER) {
        if (walker->wire.dc != 0)
            ink_wire_doubt(walker, walker->wire.writes->len, at, "how many bytes are sent", count);
        ink_wire_send(walker, ink_datum_spoilt(count, at), at);
        return;
    }
    for (gint64 i = 0; i < MIN(count.number, LONGEST_WRITE + 1); i++)
        ink_wire_send(walker,
                      array.kind == INK_DATUM_POINTER
                          ? ink_store_get(array.store, array.number + i, at)
                          : array,
                      at);
}
