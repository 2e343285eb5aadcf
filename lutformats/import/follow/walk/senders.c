/* The calls that send, and which of their arguments go on the wire. */
#include "lutformats/import/follow/walk/wire.h"
#include "lutformats/import/follow/words.h"

#define MOST_ARGUMENTS 700

/* ESP-IDF's transactions have room in themselves for this many bytes. */
#define INLINE_DATA "tx_data"
#define INLINE_BYTES 4

/* A call's arguments, less its handles and flags. */
typedef struct {
    const InkCall *call;
    const InkArgument *at[MOST_ARGUMENTS];
    guint count;
} Payload;

guint ink_wire_sense(const InkCall *call)
{
    const InkNode *callee = call->node->a;
    const InkName *receiver =
        callee && callee->kind == INK_NODE_MEMBER ? ink_node_last_name(callee->a) : NULL;
    guint sense = receiver ? receiver->sense : 0;

    /* "spi.write" is for the bus, and "Serial.write" and "file.write" are not. */
    if (sense & INK_SENSE_BUS)
        return call->name->sense | INK_SENSE_BUS;
    return call->name->sense |
           (sense &
            (INK_SENSE_LOG | INK_SENSE_PIN | INK_SENSE_OTHER_PIN | INK_SENSE_DC | INK_SENSE_WAIT)) |
           (sense & INK_SENSE_HANDLE ? 0 : sense & INK_SENSE_FOREIGN);
}

void ink_wire_enter(InkWalker *walker, guint sense)
{
    InkSender sender = ink_sense_sender(sense);

    /* Without a DC pin, as on three wires, only the name tells. A body that sets DC overrules it.
     */
    if (sender == INK_SENDER_COMMAND && !walker->wire.dc_is_fresh)
        walker->wire.dc = 0;
    else if (sender == INK_SENDER_DATA && !walker->wire.dc_is_fresh)
        walker->wire.dc = 1;
}

void ink_wire_leave(InkWalker *walker, guint sense, const InkWire *before)
{
    InkWire *wire = &walker->wire;

    if (ink_sense_sender(sense) == INK_SENDER_COMMAND &&
        wire->n_dc_changes == before->n_dc_changes && !before->dc_is_fresh)
        wire->dc = 1;
    if (wire->n_bytes == before->n_bytes && walker->frame->has_set_dc && sense & INK_SENSE_DC)
        walker->frame->caller->has_set_dc = TRUE;
}

static gboolean is_handle(const InkArgument *argument)
{
    const InkName *name = ink_node_last_name(argument->node);
    InkDatum value = argument->value;
    InkDatum held = value.kind == INK_DATUM_POINTER && !value.is_whole
                        ? ink_store_get(value.store, value.number, NULL)
                        : value;

    if (ink_walk_object(value) || value.kind == INK_DATUM_FUNCTION)
        return value.kind != INK_DATUM_POINTER || !value.is_whole;
    return name && name->sense & INK_SENSE_HANDLE && held.kind != INK_DATUM_POINTER &&
           !(name->sense & (INK_SENSE_DATA | INK_SENSE_BYTES | INK_SENSE_COMMAND |
                            INK_SENSE_VOLTAGE | INK_SENSE_WIDTH | INK_SENSE_HEIGHT));
}

static void gather(Payload *payload, const InkCall *call)
{
    payload->call = call;
    payload->count = 0;
    for (guint i = 0; i < call->n_arguments && payload->count < MOST_ARGUMENTS; i++) {
        const InkArgument *argument = &call->arguments[i];
        gboolean is_flag =
            payload->count > 0 && ink_word_is_any(argument->node->at, "true false True False");
        /* The last argument is no handle, whatever it is called. */
        if ((payload->count == 0 && i + 1 < call->n_arguments && is_handle(argument)) || is_flag ||
            (argument->label && argument->value.kind != INK_DATUM_POINTER &&
             !(argument->label->sense & (INK_SENSE_DATA | INK_SENSE_COMMAND))))
            continue;
        payload->at[payload->count++] = argument;
    }
}

static InkDatum member_named(InkWalker *walker, InkObject *object, const char *name,
                             const InkNode *at)
{
    const InkVariable *member =
        ink_variable_find(walker, object->members, ink_tree_name(walker->tree, name));

    return member && member->store ? ink_store_get(member->store, member->index, at)
                                   : ink_datum_none();
}

void ink_wire_before_store(InkWalker *walker, const InkNode *array)
{
    if (array->kind != INK_NODE_MEMBER || array->a->kind != INK_NODE_NAME ||
        !g_str_equal(array->name->text, INLINE_DATA))
        return;

    InkSlot slot = ink_walk_locate(walker, array, TRUE);
    InkDatum old = ink_slot_get(slot, array);
    if (old.kind == INK_DATUM_UNKNOWN)
        ink_slot_set(walker, slot, ink_datum_array(ink_store_new(walker, INLINE_BYTES, old, array)),
                     array);
}

/* ESP-IDF puts the bytes in a structure, with their length in bits. */
static void send_transaction(InkWalker *walker, InkObject *object, const InkNode *at)
{
    InkDatum buffer = member_named(walker, object, "tx_buffer", at);
    InkDatum bits = member_named(walker, object, "length", at);

    if (buffer.kind == INK_DATUM_NONE)
        buffer = member_named(walker, object, INLINE_DATA, at);
    if (buffer.kind != INK_DATUM_NONE)
        ink_wire_send_array(
            walker, ink_walk_as_bytes(walker, buffer, at),
            ink_walk_operate(walker, INK_SIGN_DIVIDE, bits, ink_datum_number(8), at), at);
    else
        ink_wire_send(walker, ink_datum_unknown(INK_WHY_UNSUPPORTED, at), at);
}

/* CircuitPython's write takes `start` and `end`. */
static void narrow(InkWalker *walker, const InkCall *call, InkDatum *array, InkDatum *count)
{
    InkDatum start = ink_datum_number(0);

    for (guint i = 0; i < call->n_arguments; i++) {
        const InkArgument *each = &call->arguments[i];
        if (each->label && g_str_equal(each->label->text, "start"))
            start = each->value;
        if (each->label && g_str_equal(each->label->text, "end") &&
            !ink_word_is_any(each->node->at, "True False"))
            *count = each->value;
    }
    *count = ink_walk_operate(walker, INK_SIGN_SUBTRACT, *count, start, call->node);
    array->number += start.kind == INK_DATUM_NUMBER ? CLAMP(start.number, 0, G_MAXINT32) : 0;
}

/* An array at `index`, then perhaps its length, and then perhaps how many zeros follow it. */
static void send_array(InkWalker *walker, const Payload *payload, guint index, InkSender sender)
{
    const InkCall *call = payload->call;
    const InkNode *at = call->node;
    InkDatum array = ink_walk_as_bytes(walker, payload->at[index]->value, at);
    guint next = index + 1;
    InkDatum count = array.is_whole ? ink_datum_length(array, at) : ink_datum_spoilt(array, at);

    /* A bus may take a buffer for what comes back before the length. */
    next += sender == INK_SENDER_BUS && next + 1 < payload->count &&
            payload->at[next]->value.kind != INK_DATUM_NUMBER &&
            call->name->sense & (INK_SENSE_READ | INK_SENSE_BYTES);
    if (walker->is_python)
        narrow(walker, call, &array, &count);
    if (next < payload->count && payload->at[next]->value.kind != INK_DATUM_POINTER &&
        !(walker->is_python && sender != INK_SENDER_DATA))
        count = payload->at[next++]->value;
    if (sender == INK_SENDER_COMMAND && walker->wire.dc == 0) {
        ink_wire_send_array(walker, array, ink_datum_number(1), at);
        walker->wire.dc = 1;
        array.number++;
        count = ink_walk_operate(walker, INK_SIGN_SUBTRACT, count, ink_datum_number(1), at);
    }
    ink_wire_send_array(walker, array, count, at);
    if (next == payload->count || sender == INK_SENDER_BUS ||
        payload->at[next]->value.kind == INK_DATUM_NONE)
        return;

    g_autofree char *name = g_ascii_strdown(call->name->text, -1);
    if (payload->at[next]->value.kind == INK_DATUM_POINTER)
        send_array(walker, payload, next, INK_SENDER_DATA);
    else if (strstr(name, "pgm") || strstr(name, "pad") || strstr(name, "fill"))
        ink_wire_send_array(walker, ink_datum_number(0), payload->at[next]->value, at);
    else
        ink_wire_send(walker, ink_datum_unknown(INK_WHY_UNSUPPORTED, at), at);
}

static gboolean mentions_parameter(InkWalker *walker, const InkNode *node)
{
    const InkNode *function = walker->frame->function;
    const InkNode *first = function && function->kind == INK_NODE_FUNCTION ? function->a : NULL;

    if (first && walker->is_python && walker->frame->self)
        first = first->next;
    for (const InkWord *word = node->at; first && word < node->end; word++)
        for (const InkNode *each = first; each && ink_walk_spend(walker, node, 1);
             each = each->next)
            if (word->name && word->name == each->name && !ink_word_is_any(word + 1, "-> ."))
                return TRUE;
    return FALSE;
}

/* Of several numbers for a bus, the byte is the one that was passed in. */
static InkDatum pick_byte(InkWalker *walker, const Payload *payload)
{
    InkDatum byte = ink_datum_unknown(INK_WHY_UNSUPPORTED, payload->call->node);
    guint n_found = 0;

    for (guint i = 0; i < payload->count; i++)
        if (mentions_parameter(walker, payload->at[i]->node) && n_found++ == 0)
            byte = payload->at[i]->value;
    return n_found == 1 ? byte : ink_datum_unknown(INK_WHY_UNSUPPORTED, payload->call->node);
}

static void send_payload(InkWalker *walker, const Payload *payload, guint from, InkSender sender)
{
    const InkNode *at = payload->call->node;
    guint count = payload->count - from;

    for (guint i = from;
         i < (sender == INK_SENDER_BUS ? payload->count : MIN(from + 1, payload->count)); i++) {
        InkDatum value = payload->at[i]->value;
        if (value.kind == INK_DATUM_NONE && i == from)
            return;
        if (sender == INK_SENDER_BUS && ink_walk_object(value) && !value.is_whole && count == 1) {
            send_transaction(walker, ink_walk_object(value), at);
            return;
        }
        if (value.kind == INK_DATUM_POINTER) {
            send_array(walker, payload, i, sender);
            return;
        }
    }
    if (count == 1 && payload->call->name->sense & INK_SENSE_16_BITS)
        ink_wire_send(walker,
                      ink_walk_operate(walker, INK_SIGN_RIGHT, payload->at[from]->value,
                                       ink_datum_number(8), at),
                      at);
    if (count == 1 || (walker->is_python && sender != INK_SENDER_BUS)) {
        for (guint i = from; i < payload->count; i++)
            ink_wire_send(walker, payload->at[i]->value, at);
    } else if (count > 1) {
        InkDatum first = payload->at[from]->value;
        ink_wire_send(
            walker,
            sender == INK_SENDER_BUS && first.kind != INK_DATUM_UNKNOWN ? pick_byte(walker, payload)
            : sender == INK_SENDER_BUS && !mentions_parameter(walker, payload->at[from]->node)
                ? pick_byte(walker, payload)
                : ink_datum_spoilt(first, at),
            at);
    }
}

static gboolean send_call(InkWalker *walker, const InkCall *call, InkSender sender)
{
    InkWire *wire = &walker->wire;
    Payload payload;

    gather(&payload, call);
    if (sender == INK_SENDER_NONE || payload.count == 0 ||
        (sender == INK_SENDER_COMMAND && call->name->sense & INK_SENSE_LIST))
        return FALSE;
    /* epd_write(command, data, length) */
    if (sender == INK_SENDER_BUS && !wire->dc_is_fresh && payload.count > 1 &&
        !(ink_wire_sense(call) & INK_SENSE_BUS) && payload.at[0]->value.kind == INK_DATUM_NUMBER &&
        payload.at[1]->value.kind != INK_DATUM_NUMBER)
        sender = INK_SENDER_COMMAND;
    /* A platform's own "SendData" carries commands too. */
    if (sender == INK_SENDER_DATA && wire->dc_is_fresh && wire->dc == 0)
        sender = INK_SENDER_BUS;
    if (sender != INK_SENDER_BUS)
        wire->dc = sender == INK_SENDER_DATA;
    if (sender == INK_SENDER_COMMAND && payload.at[0]->value.kind != INK_DATUM_POINTER) {
        ink_wire_send(walker, payload.at[0]->value, call->node);
        wire->dc = 1;
        send_payload(walker, &payload, 1, INK_SENDER_DATA);
    } else {
        send_payload(walker, &payload, 0, sender);
    }
    return TRUE;
}

/* Whatever a function hands its argument to, once it has set DC, is the bus. */
static gboolean acts_as_bus(InkWalker *walker, const InkCall *call, guint sense)
{
    if (g_hash_table_contains(walker->wire.bus_calls, call->node))
        return TRUE;
    if (!walker->wire.dc_is_fresh || !walker->frame->has_set_dc || ink_sense_is_harmless(sense) ||
        (walker->statement != call->node && !(sense & INK_SENSE_SEND)))
        return FALSE;
    for (guint i = 0; i < call->n_arguments; i++)
        if (mentions_parameter(walker, call->arguments[i].node) || sense & INK_SENSE_SEND)
            return TRUE;
    return FALSE;
}

static gboolean send_as_bus(InkWalker *walker, const InkCall *call)
{
    guint64 n_bytes = walker->wire.n_bytes;
    gboolean is_sender = send_call(walker, call, INK_SENDER_BUS);

    if (walker->wire.n_bytes > n_bytes)
        g_hash_table_add(walker->wire.bus_calls, (gpointer)call->node);
    return is_sender;
}

gboolean ink_wire_call(InkWalker *walker, const InkCall *call)
{
    guint sense = ink_wire_sense(call);
    InkSender sender = ink_sense_sender(sense);

    if (sender == INK_SENDER_COMMAND || sender == INK_SENDER_DATA)
        return send_call(walker, call, sender);
    if (sender == INK_SENDER_BUS && !(sense & INK_SENSE_BUS) && ink_wire_dc_call(walker, call))
        return TRUE;
    if (sender == INK_SENDER_BUS)
        return send_call(walker, call, sender);
    return ink_wire_dc_call(walker, call) ||
           (acts_as_bus(walker, call, sense) && send_as_bus(walker, call));
}

void ink_wire_after_silence(InkWalker *walker, const InkCall *call, const InkNode *function,
                            const InkWire *before)
{
    guint sense = ink_wire_sense(call);
    InkSender sender = ink_sense_sender(sense);
    gboolean set_dc = walker->wire.n_dc_changes != before->n_dc_changes;

    if (set_dc && sender == INK_SENDER_NONE)
        walker->frame->has_set_dc |= !function->a || sense & INK_SENSE_PIN;
    if ((!set_dc && ink_wire_dc_call(walker, call)) || ink_node_has(function->b, INK_TRAIT_SENDS) ||
        (function->type && function->type->kind == INK_TYPE_POINTER))
        return;
    if (sender == INK_SENDER_COMMAND || sender == INK_SENDER_DATA) {
        /* What it did with DC outranks its name. */
        gboolean is_misnamed = set_dc && sender == INK_SENDER_DATA && walker->wire.dc == 0;
        if (set_dc || sense & INK_SENSE_SEND)
            send_call(walker, call, is_misnamed ? INK_SENDER_BUS : sender);
    } else if (sender == INK_SENDER_BUS ||
               (set_dc && sense & INK_SENSE_SEND && !ink_sense_is_harmless(sense))) {
        if (set_dc)
            send_call(walker, call, INK_SENDER_BUS);
        else if (sense & INK_SENSE_BUS || walker->wire.dc_is_fresh)
            send_as_bus(walker, call);
    } else if (!set_dc && acts_as_bus(walker, call, sense)) {
        send_as_bus(walker, call);
    }
}

void ink_wire_assignment(InkWalker *walker, const InkNode *node, InkDatum value)
{
    const InkName *target = node->a->name;

    if (ink_wire_dc_assignment(walker, node, value) || walker->is_python ||
        node->op != INK_SIGN_NONE || !target)
        return;
    /* The data register of an SPI unit: SPDR, or SPI1->DR. */
    if (g_hash_table_contains(walker->wire.bus_calls, node) ||
        ((walker->wire.dc_is_fresh ||
          ink_sense_sender(walker->frame->function ? walker->frame->function->name->sense : 0) !=
              INK_SENDER_NONE) &&
         g_regex_match_simple("^[A-Z0-9_]*(DR|DATA?|BUF|TXD)[0-9]?$", target->text, 0, 0) &&
         mentions_parameter(walker, node->b))) {
        g_hash_table_add(walker->wire.bus_calls, (gpointer)node);
        ink_wire_send(walker, value, node);
    }
}
