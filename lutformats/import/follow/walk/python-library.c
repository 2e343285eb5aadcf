/* The functions and methods of Python and MicroPython that drivers use on their tables. */
#include <math.h>

#include "core/base/text.h"
#include "lutformats/import/follow/walk/walker.h"

static gboolean is_called(const InkCall *call, const char *names)
{
    return ink_token_is_any(&call->name->token, names);
}

static InkDatum labelled(const InkCall *call, guint position, const char *label, InkDatum usual)
{
    for (guint i = 0; i < call->n_arguments; i++)
        if (call->arguments[i].label ? g_str_equal(call->arguments[i].label->text, label)
                                     : i == position)
            return call->arguments[i].value;
    return usual;
}

static InkDatum make_range(InkWalker *walker, const InkCall *call)
{
    gint64 parts[] = {0, 0, 1};

    for (guint i = 0; i < MIN(call->n_arguments, G_N_ELEMENTS(parts)); i++) {
        InkDatum part = ink_call_argument(call, i);
        if (part.kind != INK_DATUM_NUMBER)
            return ink_datum_spoilt(part, call->node);
        parts[call->n_arguments == 1 ? 1 : i] = CLAMP(part.number, -G_MAXINT32 / 2, G_MAXINT32 / 2);
    }

    gint64 count =
        parts[2] == 0 ? 0 : (parts[1] - parts[0] + parts[2] + (parts[2] < 0 ? 1 : -1)) / parts[2];
    InkStore *store = ink_store_new(walker, count, ink_datum_none(), call->node);
    for (gint64 i = 0; store->cells && i < count; i++)
        store->cells[i] = ink_datum_number(parts[0] + i * parts[2]);
    store->class_name = "range";
    store->is_const = TRUE;
    return ink_datum_array(store);
}

static InkDatum make_list(InkWalker *walker, const InkCall *call, InkDatum source)
{
    const char *class_name = is_called(call, "array copy deepcopy") ? "list" : call->name->text;
    InkStore *store = ink_walk_new_list(walker, class_name, call->node);

    if (source.kind == INK_DATUM_NUMBER) {
        InkStore *zeros =
            ink_store_new(walker, MIN(source.number, G_MAXINT32), ink_datum_number(0), call->node);
        zeros->class_name = class_name;
        zeros->is_const = store->is_const;
        return ink_datum_array(zeros);
    }
    if (source.kind != INK_DATUM_POINTER && source.kind != INK_DATUM_NONE)
        return ink_datum_spoilt(source, call->node);
    if (source.kind == INK_DATUM_POINTER)
        ink_store_extend(walker, store, source);
    for (gint64 i = 0; is_called(call, "reversed") && store->cells && i < store->length; i++)
        store->cells[i] = ink_store_get(source.store, store->length - 1 - i, call->node);
    return ink_datum_array(store);
}

/* enumerate, zip and a dictionary's items. */
static InkDatum make_pairs(InkWalker *walker, InkDatum first, InkDatum second, const InkNode *at)
{
    InkStore *store = ink_walk_new_list(walker, "tuple", at);
    InkDatum length = ink_datum_length(second, at);
    InkDatum other = first.kind == INK_DATUM_NUMBER ? length : ink_datum_length(first, at);

    if (length.kind != INK_DATUM_NUMBER || other.kind != INK_DATUM_NUMBER ||
        second.kind != INK_DATUM_POINTER || first.kind == INK_DATUM_TEXT || !second.store->cells)
        return ink_datum_spoilt(length.kind == INK_DATUM_NUMBER ? other : length, at);
    for (gint64 i = 0; i < MIN(length.number, other.number) && !walker->failure; i++) {
        InkStore *pair = ink_walk_new_list(walker, "tuple", at);
        ink_store_append(
            walker, pair,
            first.kind == INK_DATUM_NUMBER
                ? ink_walk_operate(walker, INK_SIGN_ADD, first, ink_datum_number(i), at)
                : ink_store_get(first.store, i, at));
        ink_store_append(walker, pair, ink_store_get(second.store, i, at));
        ink_store_append(walker, store, ink_datum_array(pair));
    }
    return ink_datum_array(store);
}

static void append_integer(InkWalker *walker, InkStore *store, InkDatum value, gint64 size,
                           gboolean is_big)
{
    for (gint64 i = 0; i < size; i++) {
        InkDatum shift = ink_datum_number(8 * (is_big ? size - 1 - i : i));
        ink_store_append(
            walker, store,
            ink_walk_operate(walker, INK_SIGN_BIT_AND,
                             ink_walk_operate(walker, INK_SIGN_RIGHT, value, shift, store->origin),
                             ink_datum_number(G_MAXUINT8), store->origin));
    }
}

static InkDatum pack(InkWalker *walker, const InkCall *call, const char *format)
{
    InkStore *store = ink_walk_new_list(walker, "bytes", call->node);
    gboolean is_big = *format == '>' || *format == '!';
    gboolean is_ordered = is_big || *format == '<';
    guint next = 1;

    for (char *at = (char *)format + is_ordered; *at; at++) {
        guint64 count = g_ascii_isdigit(*at) ? g_ascii_strtoull(at, &at, 10) : 1;
        char code = g_ascii_toupper(*at);
        gint64 size = code == 'B' ? 1 : !is_ordered ? 0 : code == 'H' ? 2 : code == 'I' ? 4 : 0;
        if (size == 0 || count > call->n_arguments - next)
            return ink_datum_unknown(INK_WHY_UNSUPPORTED, call->node);
        while (count-- > 0)
            append_integer(walker, store, ink_call_argument(call, next++), size, is_big);
    }
    return ink_datum_array(store);
}

static InkDatum from_hex(InkWalker *walker, const InkCall *call, const char *text)
{
    g_autoptr(GByteArray) bytes = ink_text_parse_hex(text);
    InkStore *store = ink_walk_new_list(walker, "bytearray", call->node);

    for (guint i = 0; bytes && i < bytes->len; i++)
        ink_store_append(walker, store, ink_datum_number(bytes->data[i]));
    return bytes ? ink_datum_array(store) : ink_datum_unknown(INK_WHY_UNSUPPORTED, call->node);
}

static InkDatum class_of(InkWalker *walker, InkDatum value, const InkNode *at)
{
    const char *name = value.kind == INK_DATUM_NUMBER    ? "int"
                       : value.kind == INK_DATUM_REAL    ? "float"
                       : value.kind == INK_DATUM_TEXT    ? "str"
                       : value.kind == INK_DATUM_NONE    ? "NoneType"
                       : value.kind == INK_DATUM_POINTER ? value.store->class_name
                                                         : NULL;

    return name ? (InkDatum){INK_DATUM_TEXT, .text = ink_tree_name(walker->tree, name)}
                : ink_datum_spoilt(value, at);
}

static InkDatum make_super(InkWalker *walker, const InkNode *at)
{
    const InkFrame *frame = walker->frame;
    const InkVariable *variable =
        frame->owner ? ink_variable_find(walker, walker->globals, frame->owner) : NULL;
    InkObject *own = variable ? ink_walk_object(ink_store_get(variable->store, 0, at)) : NULL;
    InkObject *proxy = ink_object_new(walker, NULL);

    if (own)
        memcpy(proxy->bases, own->bases, sizeof own->bases);
    proxy->proxied = frame->self;
    return ink_datum_object(proxy);
}

static gboolean on_number(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkDatum value = ink_call_argument(call, 0);
    double real = value.kind == INK_DATUM_REAL ? value.real : NAN;

    if (is_called(call, "min max") && call->n_arguments > 1) {
        for (guint i = 1; i < call->n_arguments && value.kind != INK_DATUM_UNKNOWN; i++) {
            InkDatum beats =
                ink_walk_operate(walker, is_called(call, "min") ? INK_SIGN_LESS : INK_SIGN_GREATER,
                                 ink_call_argument(call, i), value, call->node);
            value = beats.kind != INK_DATUM_NUMBER ? beats
                    : beats.number                 ? ink_call_argument(call, i)
                                                   : value;
        }
    } else if (!is_called(call, "const int round floor ceil abs bool") || call->n_arguments != 1) {
        return FALSE;
    } else if (is_called(call, "bool") && value.kind != INK_DATUM_UNKNOWN) {
        value = ink_datum_number(ink_datum_truth(walker, value));
    } else if (is_called(call, "abs")) {
        if (value.kind != INK_DATUM_NUMBER || value.number < 0)
            value = value.kind == INK_DATUM_REAL
                        ? (InkDatum){INK_DATUM_REAL, .real = fabs(real)}
                        : ink_walk_operate(walker, INK_SIGN_SUBTRACT, ink_datum_number(0), value,
                                           call->node);
    } else if (!is_called(call, "const") && value.kind != INK_DATUM_NUMBER) {
        real = is_called(call, "int")     ? trunc(real)
               : is_called(call, "round") ? nearbyint(real)
               : is_called(call, "floor") ? floor(real)
                                          : ceil(real);
        value = fabs(real) < G_MAXINT32 ? ink_datum_number((gint64)real)
                                        : ink_datum_spoilt(value, call->node);
    }
    *result = value;
    return TRUE;
}

static gboolean on_dictionary(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkStore *store = call->receiver.store;

    if (is_called(call, "items")) {
        *result = make_pairs(walker, ink_datum_array(store->keys), call->receiver, call->node);
    } else if (is_called(call, "keys")) {
        *result = ink_datum_array(store->keys);
    } else if (is_called(call, "get")) {
        InkSlot slot = ink_walk_entry(walker, store, ink_call_argument(call, 0), call->node, FALSE);
        *result = !slot.store && slot.value.why == INK_WHY_OUTSIDE ? ink_call_argument(call, 1)
                                                                   : ink_slot_get(slot, call->node);
    } else {
        return FALSE;
    }
    return TRUE;
}

static gboolean on_list(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkStore *store = call->receiver.store;
    InkDatum first = ink_call_argument(call, 0);

    *result = ink_datum_none();
    if (store->keys)
        return on_dictionary(walker, call, result);
    if (is_called(call, "append")) {
        ink_store_append(walker, store, first);
    } else if (is_called(call, "extend")) {
        ink_store_extend(walker, store, first);
    } else if (is_called(call, "copy tobytes tolist")) {
        *result = make_list(walker, call, call->receiver);
    } else if (is_called(call, "ljust") && call->n_arguments == 2) {
        InkDatum lacking =
            ink_walk_operate(walker, INK_SIGN_SUBTRACT, first,
                             ink_datum_length(call->receiver, call->node), call->node);
        *result =
            ink_walk_operate(walker, INK_SIGN_ADD, call->receiver,
                             ink_walk_operate(walker, INK_SIGN_MULTIPLY, ink_call_argument(call, 1),
                                              lacking, call->node),
                             call->node);
    } else {
        return FALSE;
    }
    return TRUE;
}

static gboolean on_bytes(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkDatum first = ink_call_argument(call, 0);

    if (is_called(call, "to_bytes")) {
        InkDatum size = labelled(call, 0, "length", ink_datum_number(1));
        InkDatum order = labelled(call, 1, "byteorder", ink_datum_none());
        InkStore *store = ink_walk_new_list(walker, "bytes", call->node);
        if (size.kind != INK_DATUM_NUMBER || size.number > 8)
            return FALSE;
        append_integer(walker, store, call->receiver, size.number,
                       order.kind != INK_DATUM_TEXT || g_str_equal(order.text->text, "big"));
        *result = ink_datum_array(store);
    } else if (is_called(call, "pack") && first.kind == INK_DATUM_TEXT) {
        *result = pack(walker, call, first.text->token.text);
    } else if (is_called(call, "fromhex unhexlify") && first.kind == INK_DATUM_TEXT) {
        *result = from_hex(walker, call, first.text->token.text);
    } else if (is_called(call, "array") && first.kind == INK_DATUM_TEXT &&
               g_str_equal(first.text->text, "B")) {
        *result = make_list(walker, call, ink_call_argument(call, 1));
    } else {
        return FALSE;
    }
    return TRUE;
}

gboolean ink_walk_python_library(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkDatum first = ink_call_argument(call, 0);
    InkDatum second = ink_call_argument(call, 1);
    const InkNode *at = call->node;

    if (call->receiver.kind == INK_DATUM_POINTER)
        return on_list(walker, call, result);
    if (call->receiver.kind == INK_DATUM_OBJECT)
        return FALSE;
    if (is_called(call, "len"))
        *result = ink_datum_length(first, at);
    else if (is_called(call, "range xrange"))
        *result = make_range(walker, call);
    else if (is_called(call, "bytes bytearray list tuple reversed copy") && call->n_arguments <= 1)
        *result = make_list(walker, call, first);
    else if (is_called(call, "memoryview"))
        *result = first;
    else if (is_called(call, "enumerate"))
        *result = make_pairs(walker, labelled(call, 1, "start", ink_datum_number(0)), first, at);
    else if (is_called(call, "zip") && call->n_arguments == 2)
        *result = make_pairs(walker, first, second, at);
    else if (is_called(call, "type"))
        *result = class_of(walker, first, at);
    else if (is_called(call, "isinstance"))
        *result = ink_walk_operate(walker,
                                   second.kind == INK_DATUM_POINTER ? INK_SIGN_IN : INK_SIGN_EQUAL,
                                   class_of(walker, first, at), second, at);
    else if (is_called(call, "super"))
        *result = make_super(walker, at);
    else
        return on_number(walker, call, result) || on_bytes(walker, call, result);
    return TRUE;
}
