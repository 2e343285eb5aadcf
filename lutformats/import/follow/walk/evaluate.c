/* The values of expressions, and the cells that they name. */
#include "lutformats/import/follow/walk/wire.h"

static InkSlot element(InkWalker *walker, InkDatum array, InkDatum index, const InkNode *at,
                       gboolean create)
{
    if (array.kind != INK_DATUM_POINTER)
        return (InkSlot){.value = array.kind == INK_DATUM_OBJECT && !walker->is_python
                                      ? array
                                      : ink_datum_spoilt(array, at)};
    if (array.store->keys)
        return ink_walk_entry(walker, array.store, index, at, create);
    if (index.kind != INK_DATUM_NUMBER || index.number < -G_MAXINT32 || index.number > G_MAXINT32 ||
        (walker->is_python && index.number < 0 && array.store->is_open_ended)) {
        if (create)
            ink_store_forget(walker, array.store, at);
        return (InkSlot){.value = ink_datum_spoilt(index, at)};
    }
    if (walker->is_python && index.number < 0)
        index.number += array.store->length;
    return (InkSlot){.store = array.store, .index = array.number + index.number};
}

static InkSlot locate_member(InkWalker *walker, const InkNode *node, gboolean create)
{
    InkSlot slot = ink_walk_locate(walker, node->a, create && !walker->is_python);
    InkDatum holder = ink_slot_get(slot, node);

    /* A structure whose type is not known has the members that are set. */
    if (create && holder.kind == INK_DATUM_UNKNOWN && slot.store && !walker->is_python &&
        holder.why != INK_WHY_UNSUPPORTED) {
        ink_slot_set(walker, slot, ink_datum_object(ink_object_new(walker, NULL)), node);
        holder = ink_slot_get(slot, node);
    }
    return ink_walk_member(walker, holder, node, create);
}

InkSlot ink_walk_locate(InkWalker *walker, const InkNode *node, gboolean create)
{
    InkSlot slot = {.value = ink_datum_unknown(INK_WHY_UNSUPPORTED, node)};

    if (!ink_walk_descend(walker, node))
        return slot;
    if (node->kind == INK_NODE_NAME) {
        slot = ink_walk_name(walker, node, create);
    } else if (node->kind == INK_NODE_MEMBER) {
        slot = locate_member(walker, node, create);
    } else if (node->kind == INK_NODE_INDEX ||
               (node->kind == INK_NODE_UNARY && node->op == INK_SIGN_MULTIPLY)) {
        if (create)
            ink_wire_before_store(walker, node->a);

        InkDatum array = ink_walk_evaluate(walker, node->a);
        slot = element(walker, array,
                       node->b ? ink_walk_evaluate(walker, node->b) : ink_datum_number(0), node,
                       create);
    } else {
        slot.value = ink_walk_evaluate(walker, node);
    }
    walker->depth--;
    return slot;
}

void ink_walk_assign(InkWalker *walker, const InkNode *target, InkDatum datum)
{
    if (target->kind == INK_NODE_SLICE) {
        ink_walk_assign_slice(walker, target, datum);
    } else if (target->kind == INK_NODE_LIST) {
        gint64 index = 0;
        for (const InkNode *each = target->a; each; each = each->next) {
            if (each->kind == INK_NODE_SPREAD)
                datum = ink_datum_spoilt(datum, each);
            ink_walk_assign(walker, each->kind == INK_NODE_SPREAD ? each->a : each,
                            datum.kind == INK_DATUM_POINTER
                                ? ink_store_get(datum.store, index++, each)
                                : ink_datum_spoilt(datum, each));
        }
    } else {
        ink_slot_set(walker, ink_walk_locate(walker, target, TRUE), datum, target);
    }
}

static InkDatum update(InkWalker *walker, const InkNode *node, InkDatum operand)
{
    InkSlot slot = ink_walk_locate(walker, node->a, TRUE);
    InkDatum old = ink_slot_get(slot, node);

    if (walker->is_python && node->op == INK_SIGN_ADD && old.kind == INK_DATUM_POINTER &&
        !old.store->is_const) {
        ink_store_extend(walker, old.store, operand);
        return old;
    }
    ink_slot_set(walker, slot, ink_walk_operate(walker, node->op, old, operand, node), node);
    return node->kind == INK_NODE_POSTFIX ? old : ink_slot_get(slot, node);
}

static InkDatum assignment(InkWalker *walker, const InkNode *node)
{
    InkDatum value = node->b ? ink_walk_evaluate(walker, node->b) : ink_datum_number(1);

    if (node->kind == INK_NODE_ASSIGN)
        ink_wire_assignment(walker, node, value);
    if (node->op != INK_SIGN_NONE)
        return update(walker, node, value);
    if (walker->is_python) {
        for (const InkNode *target = node->a; target; target = target->next)
            ink_walk_assign(walker, target, value);
        return value;
    }

    InkSlot slot = ink_walk_locate(walker, node->a, TRUE);
    if (node->b && node->b->kind == INK_NODE_LIST && slot.store && slot.store->type)
        value = ink_walk_make(walker, slot.store->type, node->b, TRUE, node);
    ink_slot_set(walker, slot, value, node);
    return slot.store ? ink_slot_get(slot, node) : value;
}

static InkDatum unary(InkWalker *walker, const InkNode *node)
{
    if (node->op == INK_SIGN_BIT_AND) {
        InkSlot slot = ink_walk_locate(walker, node->a, FALSE);
        InkDatum value = ink_slot_get(slot, node);
        if (value.kind == INK_DATUM_POINTER && value.is_whole && node->a->kind != INK_NODE_INDEX)
            return value;
        if (!slot.store && value.kind == INK_DATUM_NUMBER)
            slot.store = ink_store_new(walker, 1, value, node);
        return slot.store ? (InkDatum){INK_DATUM_POINTER, .number = slot.index, .store = slot.store}
                          : value;
    }

    InkDatum value = ink_walk_evaluate(walker, node->a);
    if (node->op == INK_SIGN_INVERT)
        return ink_walk_operate(walker, INK_SIGN_BIT_XOR, value, ink_datum_number(-1), node);
    if (node->op != INK_SIGN_NOT)
        return ink_walk_operate(walker, node->op, ink_datum_number(0), value, node);

    InkDatum result =
        value.kind == INK_DATUM_UNKNOWN ? ink_datum_spoilt(value, node) : ink_datum_number(0);
    result.number = !ink_datum_truth(walker, value);
    return result;
}

static InkDatum logic(InkWalker *walker, const InkNode *node)
{
    gboolean settles = node->op == INK_SIGN_OR;
    InkDatum left = ink_walk_evaluate(walker, node->a);
    gboolean is_settled = ink_datum_truth(walker, left) == settles;
    InkDatum result = left;

    if (!is_settled || (left.kind == INK_DATUM_UNKNOWN && !ink_node_has(node->b, INK_TRAIT_SENDS) &&
                        !ink_node_has(node->b, INK_TRAIT_EFFECT)))
        result = ink_walk_evaluate(walker, node->b);

    gboolean truth = is_settled ? settles : ink_datum_truth(walker, result);
    if (left.kind == INK_DATUM_UNKNOWN &&
        (result.kind == INK_DATUM_UNKNOWN || ink_datum_truth(walker, result) != settles ||
         walker->is_python))
        result = left;
    if (result.kind == INK_DATUM_UNKNOWN)
        result = ink_datum_spoilt(result, node);
    else if (!walker->is_python)
        result = ink_datum_number(0);
    if (result.kind == INK_DATUM_UNKNOWN || !walker->is_python)
        result.number = truth;
    return result;
}

/* sizeof a / sizeof a[0] is known even where neither size is. */
static InkDatum count_elements(InkWalker *walker, const InkNode *node, InkDatum result)
{
    const InkNode *divisor = node->b->a;
    const InkNode *dividend = node->a->a;

    if (!dividend)
        return result;

    InkDatum array = ink_walk_evaluate(walker, dividend);
    if (array.kind != INK_DATUM_POINTER || !array.is_whole || !array.store->type)
        return result;
    if (divisor ? (divisor->kind == INK_NODE_INDEX || divisor->kind == INK_NODE_UNARY) &&
                      divisor->a->name == dividend->name
                : node->b->type->name && node->b->type->name == array.store->type->name)
        return ink_datum_length(array, node);
    return result;
}

static InkDatum binary(InkWalker *walker, const InkNode *node)
{
    if (node->op == INK_SIGN_AND || node->op == INK_SIGN_OR)
        return logic(walker, node);

    InkDatum a = ink_walk_evaluate(walker, node->a);
    InkDatum b = ink_walk_evaluate(walker, node->b);
    InkDatum result = ink_walk_operate(walker, node->op, a, b, node);
    if ((node->op == INK_SIGN_EQUAL || node->op == INK_SIGN_UNEQUAL) && a.kind != INK_DATUM_NONE &&
        b.kind != INK_DATUM_NONE) {
        ink_walk_note_comparison(walker, a, node->b);
        ink_walk_note_comparison(walker, b, node->a);
    }
    if (result.kind == INK_DATUM_UNKNOWN && node->op == INK_SIGN_DIVIDE &&
        node->a->kind == INK_NODE_SIZEOF && node->b->kind == INK_NODE_SIZEOF)
        return count_elements(walker, node, result);
    return result;
}

/* Only the state at start-up and a missing argument have a way that a first call would take. */
static InkDatum choice(InkWalker *walker, const InkNode *node)
{
    InkDatum condition = ink_walk_evaluate(walker, node->a);

    if (condition.kind == INK_DATUM_UNKNOWN && !ink_node_has(node, INK_TRAIT_SENDS) &&
        (!(condition.why == INK_WHY_STATE || condition.why == INK_WHY_ARGUMENT)))
        return ink_datum_spoilt(condition, node);

    guint n_remarks = walker->remarks->len;
    gboolean truth = ink_walk_decide(walker, node, condition);
    gboolean has_remark = walker->remarks->len > n_remarks;
    InkDatum value = ink_walk_evaluate(walker, truth ? node->b : node->c);
    /* Where the result is not known either, nothing was assumed. */
    if (has_remark && walker->remarks->len > n_remarks && value.kind == INK_DATUM_UNKNOWN &&
        !ink_node_has(node, INK_TRAIT_SENDS) && !ink_node_has(node, INK_TRAIT_EFFECT))
        g_array_remove_index(walker->remarks, n_remarks);
    return value;
}

static InkDatum cast(InkWalker *walker, const InkNode *node)
{
    if (node->a)
        return ink_walk_make(walker, node->type, node->a, TRUE, node);

    /* It is "new". */
    InkDatum made = ink_walk_first_value(walker, node, FALSE);
    if (made.kind != INK_DATUM_POINTER) {
        made = ink_datum_array(ink_store_new(walker, 1, made, node));
        made.store->type = node->type;
    }
    made.is_whole = FALSE;
    return made;
}

static InkDatum evaluate(InkWalker *walker, const InkNode *node)
{
    switch (node->kind) {
    case INK_NODE_NONE:
        return ink_datum_none();
    case INK_NODE_NUMBER:
        return ink_datum_number(node->number);
    case INK_NODE_REAL:
        return ink_datum_real(node->real, (node->flags & INK_NODE_IS_SINGLE) != 0);
    case INK_NODE_STRING:
        return ink_walk_string(walker, node);
    case INK_NODE_NAME:
    case INK_NODE_MEMBER:
    case INK_NODE_INDEX:
        return ink_slot_get(ink_walk_locate(walker, node, FALSE), node);
    case INK_NODE_SLICE:
        return ink_walk_slice(walker, node);
    case INK_NODE_CALL:
        return ink_walk_call(walker, node);
    case INK_NODE_UNARY:
        return node->op == INK_SIGN_MULTIPLY
                   ? ink_slot_get(ink_walk_locate(walker, node, FALSE), node)
                   : unary(walker, node);
    case INK_NODE_BINARY:
        return binary(walker, node);
    case INK_NODE_CHOICE:
        return choice(walker, node);
    case INK_NODE_ASSIGN:
    case INK_NODE_POSTFIX:
        return assignment(walker, node);
    case INK_NODE_CAST:
        return cast(walker, node);
    case INK_NODE_SIZEOF:
        return ink_walk_size_of(walker, node);
    case INK_NODE_LIST:
    case INK_NODE_DICTIONARY:
    case INK_NODE_COMPREHENSION:
        return ink_walk_display(walker, node);
    case INK_NODE_LAMBDA:
        return ink_walk_closure(walker, node);
    case INK_NODE_COMMA:
        ink_walk_evaluate(walker, node->a);
        return ink_walk_evaluate(walker, node->b);
    default:
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, node);
    }
}

InkDatum ink_walk_evaluate(InkWalker *walker, const InkNode *node)
{
    if (!ink_walk_descend(walker, node))
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, node);

    InkDatum value = evaluate(walker, node);
    walker->depth--;
    return value;
}
