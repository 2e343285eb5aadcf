/* What the types of C do to values: wrapping, copying, casts and sizes. */
#include <math.h>

#include "lutformats/import/follow/walk/walker.h"

static gboolean is_byte(const InkType *type)
{
    return type && type->kind == INK_TYPE_INTEGER && type->bits <= 8;
}

static gint64 wrap(gint64 number, const InkType *type)
{
    if (type->bits == 1 || type->bits == 64)
        return type->bits == 1 ? number != 0 : number;

    gint64 span = (gint64)1 << type->bits;
    gint64 low = number & (span - 1);
    return type->is_signed && low >= span / 2 ? low - span : low;
}

static const InkNode *plain_record(const InkObject *object)
{
    const InkNode *record = object->class_name ? object->class_name->record : NULL;

    return record && !record->a && !(record->flags & INK_NODE_IS_OVERLAID) ? record : NULL;
}

/* Fails at anything wider than a byte, whose order and padding are the platform's. */
static gboolean flatten(InkWalker *walker, InkDatum datum, const InkType *type, InkStore *bytes)
{
    gboolean is_flat = TRUE;

    if (!ink_walk_descend(walker, bytes->origin))
        return FALSE;
    if (datum.kind == INK_DATUM_OBJECT && plain_record(datum.object)) {
        for (const InkNode *field = plain_record(datum.object)->b; field && is_flat;
             field = field->next) {
            const InkVariable *member =
                ink_variable_find(walker, datum.object->members, field->name);
            is_flat = member && flatten(walker, ink_store_get(member->store, member->index, field),
                                        field->type, bytes);
        }
    } else if (datum.kind == INK_DATUM_POINTER && datum.is_whole && !datum.store->is_open_ended) {
        for (gint64 i = datum.number; i < datum.store->length && is_flat; i++)
            is_flat = flatten(walker, ink_store_get(datum.store, i, bytes->origin),
                              datum.store->type, bytes);
    } else if ((is_flat = is_byte(type))) {
        ink_store_append(walker, bytes, datum);
    }
    walker->depth--;
    return is_flat;
}

InkDatum ink_walk_as_bytes(InkWalker *walker, InkDatum datum, const InkNode *at)
{
    if (datum.kind != INK_DATUM_POINTER || walker->is_python)
        return datum;

    const InkType *type = datum.store->type;
    InkDatum first = ink_store_get(datum.store, datum.number, at);
    if (first.kind != INK_DATUM_OBJECT && !(first.kind == INK_DATUM_POINTER && first.is_whole))
        return type && type->kind == INK_TYPE_INTEGER && !is_byte(type)
                   ? ink_datum_spoilt(datum, at)
                   : datum;

    InkStore *bytes = ink_store_new(walker, 0, first, at);
    datum.is_whole = TRUE;
    if (!flatten(walker, datum, NULL, bytes))
        return ink_datum_spoilt(datum, at);
    bytes->is_copy = TRUE;
    return ink_datum_array(bytes);
}

InkDatum ink_walk_copy(InkWalker *walker, InkDatum datum, const InkNode *at)
{
    if (!ink_walk_descend(walker, at))
        return ink_datum_spoilt(datum, at);
    if (datum.kind == INK_DATUM_OBJECT) {
        InkObject *object = ink_object_new(walker, datum.object->class_name);
        for (const InkVariable *each = datum.object->members; each && !walker->failure;
             each = each->next) {
            /* A member that was given a value hides the one that it started as. */
            if (ink_variable_find(walker, object->members, each->name))
                continue;

            InkDatum member = ink_store_get(each->store, each->index, at);
            const InkType *type = each->store->type;
            gboolean is_held =
                type && (type->kind == INK_TYPE_ARRAY || type->kind == INK_TYPE_RECORD);
            ink_variable_add(walker, &object->members, each->name, type,
                             is_held ? ink_walk_copy(walker, member, at) : member);
        }
        datum.object = object;
    } else if (datum.kind == INK_DATUM_POINTER && datum.is_whole) {
        const InkStore *old = datum.store;
        datum.store = ink_store_new(walker, old->length, ink_datum_none(), old->origin);
        datum.store->type = old->type;
        datum.store->is_container = old->is_container;
        datum.store->is_open_ended = old->is_open_ended;
        for (gint64 i = 0; datum.store->cells && i < old->length; i++)
            datum.store->cells[i] = ink_walk_copy(walker, ink_store_get(old, i, at), at);
    }
    walker->depth--;
    return datum;
}

static InkDatum to_pointer(InkWalker *walker, InkDatum datum, const InkType *target,
                           const InkNode *at)
{
    if (datum.kind == INK_DATUM_NUMBER)
        return datum.number == 0 ? ink_datum_none() : ink_datum_spoilt(datum, at);
    if (is_byte(target))
        datum = ink_walk_as_bytes(walker, datum, at);
    if (datum.kind != INK_DATUM_POINTER)
        return datum;

    const InkType *held = datum.store->type;
    datum.is_whole = FALSE;
    /* Bytes are not read as anything wider. */
    if (is_byte(held) && ((target->kind == INK_TYPE_INTEGER && !is_byte(target)) ||
                          (target->kind == INK_TYPE_RECORD && target->name->record))) {
        ink_store_forget(walker, datum.store, at);
        return ink_datum_spoilt(datum, at);
    }
    return datum;
}

static InkDatum to_integer(InkWalker *walker, InkDatum datum, const InkType *type,
                           const InkNode *at)
{
    if (datum.kind == INK_DATUM_NUMBER)
        return ink_datum_number(wrap(datum.number, type));
    if (datum.kind != INK_DATUM_UNKNOWN && type->bits == 1)
        return ink_datum_number(ink_datum_truth(walker, datum));
    if (datum.kind == INK_DATUM_REAL && fabs(datum.real) < G_MAXINT32)
        return ink_datum_number(wrap((gint64)datum.real, type));
    return datum.kind == INK_DATUM_UNKNOWN ? datum : ink_datum_spoilt(datum, at);
}

InkDatum ink_walk_convert(InkWalker *walker, InkDatum datum, const InkType *type, const InkNode *at)
{
    switch (type->kind) {
    case INK_TYPE_INTEGER:
        return to_integer(walker, datum, type, at);
    case INK_TYPE_REAL:
        if (datum.kind != INK_DATUM_NUMBER && datum.kind != INK_DATUM_REAL)
            return datum;
        return ink_datum_real(datum.kind == INK_DATUM_REAL ? datum.real : (double)datum.number,
                              type->bits == 32);
    case INK_TYPE_POINTER:
        return to_pointer(walker, datum, type->of, at);
    case INK_TYPE_REFERENCE:
        return datum;
    case INK_TYPE_ARRAY:
        return type->is_container ? ink_walk_copy(walker, datum, at)
                                  : to_pointer(walker, datum, type->of, at);
    default:
        if (datum.kind == INK_DATUM_POINTER && !datum.store->is_container)
            datum.is_whole = FALSE;
        return ink_walk_copy(walker, datum, at);
    }
}

static InkDatum size_of_value(InkWalker *walker, InkDatum datum, const InkType *type,
                              const InkNode *at)
{
    gint64 count = 1;

    for (guint depth = 0; datum.kind == INK_DATUM_POINTER && datum.is_whole; depth++) {
        if (datum.store->is_open_ended || depth > 8 || datum.store->length > G_MAXINT32 / count ||
            (datum.store->is_container && type && type->kind == INK_TYPE_ARRAY && !type->size))
            return ink_datum_spoilt(datum, at);
        if ((count *= datum.store->length) == 0)
            return ink_datum_number(0);
        type = datum.store->type;
        datum = ink_store_get(datum.store, 0, at);
    }
    /* An int is as wide as the platform makes it, which only a ratio of sizes leaves out. */
    if (type && type->kind == INK_TYPE_INTEGER)
        return ink_datum_number(count * ((type->bits + 7) / 8));

    InkStore *bytes = ink_store_new(walker, 0, datum, at);
    return datum.kind == INK_DATUM_OBJECT && flatten(walker, datum, NULL, bytes)
               ? ink_datum_number(count * bytes->length)
               : ink_datum_spoilt(datum, at);
}

InkDatum ink_walk_size_of(InkWalker *walker, const InkNode *node)
{
    if (!node->a)
        return size_of_value(walker, ink_walk_make(walker, node->type, NULL, TRUE, node),
                             node->type, node);

    InkSlot slot = ink_walk_locate(walker, node->a, FALSE);
    return size_of_value(walker, ink_slot_get(slot, node), slot.store ? slot.store->type : NULL,
                         node);
}
