/* The functions of C, C++ and Arduino that drivers use on their tables. */
#include "lutformats/import/follow/walk/walker.h"

static const InkType byte_type = {INK_TYPE_INTEGER, .bits = 8};

static gboolean is_called(const InkCall *call, const char *names)
{
    return ink_token_is_any(&call->name->token, names);
}

static InkDatum element(InkDatum pointer, gint64 index, const InkNode *at)
{
    return pointer.kind == INK_DATUM_POINTER
               ? ink_store_get(pointer.store, pointer.number + index, at)
               : ink_datum_spoilt(pointer, at);
}

/* Copies from `source`, or with `repeats` fills with it. */
static void put(InkWalker *walker, InkDatum target, InkDatum source, gboolean repeats,
                InkDatum count, const InkNode *at)
{
    if (target.kind != INK_DATUM_POINTER || !target.store->cells)
        return;

    InkDatum bytes = ink_walk_as_bytes(walker, target, at);
    InkObject *object = ink_walk_object(target);
    for (InkVariable *each = object ? object->members : NULL; each; each = each->next) {
        InkSlot slot = {.store = each->store, .index = each->index};
        InkDatum old = ink_slot_get(slot, at);
        if (old.kind == INK_DATUM_POINTER && old.is_whole)
            ink_walk_forget(walker, old, at);
        else
            ink_slot_set(walker, slot,
                         repeats && source.kind == INK_DATUM_NUMBER && !source.number
                             ? source
                             : ink_datum_unknown(INK_WHY_CHANGED, at),
                         at);
    }
    if (bytes.kind != INK_DATUM_POINTER || bytes.store != target.store ||
        count.kind != INK_DATUM_NUMBER) {
        ink_walk_forget(walker, target, at);
        return;
    }

    /* The two may overlap. */
    InkStore *copy = ink_store_new(walker, CLAMP(count.number, 0, INK_LONGEST_STORE), source, at);
    for (gint64 i = 0; !repeats && copy->cells && i < copy->length; i++)
        copy->cells[i] = element(source, i, at);
    for (gint64 i = 0; copy->cells && i < copy->length; i++)
        ink_slot_set(walker, (InkSlot){.store = target.store, .index = target.number + i},
                     copy->cells[i], at);
}

static gboolean move_memory(InkWalker *walker, const InkCall *call)
{
    InkDatum first = ink_call_argument(call, 0);
    InkDatum second = ink_call_argument(call, 1);
    InkDatum third = ink_call_argument(call, 2);
    const InkNode *at = call->node;

    if (call->n_arguments != 3)
        return FALSE;
    if (is_called(call, "memcpy memcpy_P memmove"))
        put(walker, first, ink_walk_as_bytes(walker, second, at), FALSE, third, at);
    else if (is_called(call, "memset"))
        put(walker, first, second, TRUE, third, at);
    else if (is_called(call, "copy"))
        put(walker, third, first, FALSE,
            ink_walk_operate(walker, INK_SIGN_SUBTRACT, second, first, at), at);
    else if (is_called(call, "copy_n"))
        put(walker, third, first, FALSE, second, at);
    else if (is_called(call, "fill"))
        put(walker, first, third, TRUE,
            ink_walk_operate(walker, INK_SIGN_SUBTRACT, second, first, at), at);
    else
        return FALSE;
    return TRUE;
}

static gboolean on_array(InkWalker *walker, const InkCall *call, InkDatum array, InkDatum *result)
{
    InkDatum length = ink_datum_length(array, call->node);
    InkDatum argument = ink_call_argument(call, 0);

    if (array.kind != INK_DATUM_POINTER || !array.is_whole)
        return FALSE;
    array.is_whole = FALSE;
    *result = array;
    if (is_called(call, "size length ARRAY_SIZE COUNT_OF countof _countof"))
        *result = length;
    else if (is_called(call, "empty"))
        *result = ink_walk_operate(walker, INK_SIGN_EQUAL, length, ink_datum_number(0), call->node);
    else if (is_called(call, "end cend"))
        *result = ink_walk_operate(walker, INK_SIGN_ADD, array, length, call->node);
    else if (is_called(call, "at") && argument.kind == INK_DATUM_NUMBER)
        *result = element(array, CLAMP(argument.number, -1, G_MAXINT32), call->node);
    else if (is_called(call, "fill") && call->n_arguments == 1)
        put(walker, array, argument, TRUE, length, call->node);
    else if (is_called(call, "push_back"))
        ink_store_append(walker, array.store, argument);
    else
        return is_called(call, "data begin cbegin reserve");
    return TRUE;
}

static InkDatum allocate(InkWalker *walker, const InkCall *call)
{
    gboolean zeroes = is_called(call, "calloc");
    InkDatum size = ink_call_argument(call, 0);

    if (zeroes)
        size = ink_walk_operate(walker, INK_SIGN_MULTIPLY, size, ink_call_argument(call, 1),
                                call->node);
    if (size.kind != INK_DATUM_NUMBER)
        return ink_datum_unknown(INK_WHY_RESULT, call->node);

    InkStore *store = ink_store_new(
        walker, MIN(size.number, G_MAXINT32),
        zeroes ? ink_datum_number(0) : ink_datum_unknown(INK_WHY_RESULT, call->node), call->node);
    store->type = &byte_type;
    return (InkDatum){INK_DATUM_POINTER, .store = store};
}

gboolean ink_walk_c_library(InkWalker *walker, const InkCall *call, InkDatum *result)
{
    InkDatum first = ink_call_argument(call, 0);
    InkDatum second = ink_call_argument(call, 1);
    const InkNode *at = call->node;

    if (call->receiver.kind != INK_DATUM_NONE)
        return on_array(walker, call, call->receiver, result);
    if (is_called(call, "pgm_read_byte pgm_read_byte_near pgm_read_word pgm_read_ptr")) {
        *result = element(is_called(call, "pgm_read_word pgm_read_ptr")
                              ? first
                              : ink_walk_as_bytes(walker, first, at),
                          0, at);
        if (result->kind == INK_DATUM_NUMBER && !is_called(call, "pgm_read_word"))
            result->number &= G_MAXUINT8;
    } else if (is_called(call, "min max MIN MAX") && call->n_arguments == 2) {
        InkDatum less = ink_walk_operate(walker, INK_SIGN_LESS, first, second, at);
        *result = less.kind != INK_DATUM_NUMBER                 ? less
                  : !less.number == !is_called(call, "min MIN") ? first
                                                                : second;
    } else if (is_called(call, "lowByte highByte")) {
        InkDatum shift = ink_datum_number(is_called(call, "lowByte") ? 0 : 8);
        *result = ink_walk_convert(
            walker, ink_walk_operate(walker, INK_SIGN_RIGHT, first, shift, at), &byte_type, at);
    } else if (is_called(call, "BIT bit _BV")) {
        *result = ink_walk_operate(walker, INK_SIGN_LEFT, ink_datum_number(1), first, at);
    } else if (is_called(call, "malloc calloc alloca")) {
        *result = allocate(walker, call);
    } else if (is_called(call, "F PSTR move likely unlikely")) {
        *result = first;
    } else if (move_memory(walker, call)) {
        *result = first;
        return TRUE;
    } else {
        return call->n_arguments == 1 && on_array(walker, call, first, result);
    }
    return TRUE;
}
