/* The binary operators, on every kind of value. */
#include <math.h>

#include "lutformats/import/follow/walk/walker.h"

static gboolean is_comparison(InkSign op)
{
    return op >= INK_SIGN_LESS && op <= INK_SIGN_UNEQUAL;
}

/* `order` is negative, zero or positive. */
static InkDatum compare(InkSign op, int order)
{
    return ink_datum_number(op == INK_SIGN_LESS       ? order < 0
                            : op == INK_SIGN_GREATER  ? order > 0
                            : op == INK_SIGN_AT_MOST  ? order <= 0
                            : op == INK_SIGN_AT_LEAST ? order >= 0
                                                      : (order == 0) == (op == INK_SIGN_EQUAL));
}

static gboolean divide(InkSign op, gint64 a, gint64 b, gboolean floors, gint64 *result)
{
    if (b == 0 || a == G_MININT64)
        return FALSE;

    gboolean rounds_down = floors && a % b != 0 && (a < 0) != (b < 0);
    *result = op == INK_SIGN_REMAINDER ? a % b + (rounds_down ? b : 0) : a / b - rounds_down;
    return TRUE;
}

static gboolean on_integers(InkSign op, gint64 a, gint64 b, gboolean floors, gint64 *result)
{
    switch (op) {
    case INK_SIGN_ADD:
        return !__builtin_add_overflow(a, b, result);
    case INK_SIGN_SUBTRACT:
        return !__builtin_sub_overflow(a, b, result);
    case INK_SIGN_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case INK_SIGN_DIVIDE:
    case INK_SIGN_FLOOR_DIVIDE:
    case INK_SIGN_REMAINDER:
        return divide(op, a, b, floors, result);
    case INK_SIGN_POWER:
        for (*result = 1; b > 0 && b < 64; b--)
            if (__builtin_mul_overflow(*result, a, result))
                return FALSE;
        return b == 0;
    case INK_SIGN_LEFT:
        return b >= 0 && b < 63 && !__builtin_mul_overflow(a, (gint64)1 << b, result);
    case INK_SIGN_RIGHT:
        *result = a >> CLAMP(b, 0, 63);
        return b >= 0;
    default:
        *result = op == INK_SIGN_BIT_AND   ? a & b
                  : op == INK_SIGN_BIT_OR  ? a | b
                  : op == INK_SIGN_BIT_XOR ? a ^ b
                                           : compare(op, (a > b) - (a < b)).number;
        return TRUE;
    }
}

static double real_of(InkDatum datum)
{
    return datum.kind == INK_DATUM_REAL ? datum.real : (double)datum.number;
}

static InkDatum on_reals(InkSign op, InkDatum left, InkDatum right, const InkNode *at)
{
    gboolean is_single = (left.is_single || right.is_single) &&
                         (left.is_single || left.kind == INK_DATUM_NUMBER) &&
                         (right.is_single || right.kind == INK_DATUM_NUMBER);
    double a = real_of(left);
    double b = real_of(right);
    double result = op == INK_SIGN_ADD                      ? a + b
                    : op == INK_SIGN_SUBTRACT               ? a - b
                    : op == INK_SIGN_MULTIPLY               ? a * b
                    : op == INK_SIGN_POWER                  ? pow(a, b)
                    : op == INK_SIGN_DIVIDE && b != 0       ? a / b
                    : op == INK_SIGN_FLOOR_DIVIDE && b != 0 ? floor(a / b)
                    : op == INK_SIGN_REMAINDER && b != 0    ? a - b * floor(a / b)
                                                            : NAN;

    if (is_comparison(op))
        return compare(op, (a > b) - (a < b));
    return isfinite(result) ? ink_datum_real(result, is_single)
                            : ink_datum_unknown(INK_WHY_UNSUPPORTED, at);
}

static const InkName *symbol_of(InkDatum datum)
{
    return datum.kind == INK_DATUM_UNKNOWN && datum.why == INK_WHY_UNDEFINED && datum.is_whole
               ? datum.node->name
               : NULL;
}

/* The result carries what it would be at start-up. */
static InkDatum on_unknown(InkSign op, InkDatum a, InkDatum b, const InkNode *at)
{
    gboolean is_equality = op == INK_SIGN_EQUAL || op == INK_SIGN_UNEQUAL;
    gboolean blames_b = a.kind != INK_DATUM_UNKNOWN ||
                        (b.kind == INK_DATUM_UNKNOWN && a.why == INK_WHY_UNDEFINED && is_equality);
    InkDatum result = ink_datum_spoilt(blames_b ? b : a, at);
    InkDatum other = blames_b ? a : b;

    /* A constant whose header is missing still equals itself, and is taken to differ from others.
     */
    if (is_equality && symbol_of(a) && symbol_of(b))
        return compare(op, symbol_of(a) != symbol_of(b));
    if (other.kind == INK_DATUM_NUMBER && other.number == 0 &&
        (op == INK_SIGN_BIT_AND || op == INK_SIGN_MULTIPLY))
        return other;
    if (is_equality && other.kind == INK_DATUM_NONE)
        result.number = compare(op, result.why != INK_WHY_STATE).number;
    else if (op == INK_SIGN_IN ||
             (other.kind != INK_DATUM_UNKNOWN && other.kind != INK_DATUM_NUMBER) ||
             !on_integers(op, a.number, b.number, FALSE, &result.number))
        result.number = op == INK_SIGN_UNEQUAL;
    return result;
}

static InkDatum are_equal(InkWalker *walker, InkDatum a, InkDatum b, const InkNode *at)
{
    if (a.kind != INK_DATUM_POINTER || b.kind != INK_DATUM_POINTER || !walker->is_python)
        return ink_datum_number(a.kind == b.kind && a.store == b.store && a.number == b.number);
    if (a.store == b.store)
        return ink_datum_number(1);

    InkDatum same = ink_walk_operate(walker, INK_SIGN_EQUAL, ink_datum_length(a, at),
                                     ink_datum_length(b, at), at);
    for (gint64 i = 0; same.kind == INK_DATUM_NUMBER && same.number && i < a.store->length; i++)
        same = ink_walk_operate(walker, INK_SIGN_EQUAL, ink_store_get(a.store, i, at),
                                ink_store_get(b.store, i, at), at);
    return same;
}

static InkDatum contains(InkWalker *walker, InkDatum list, InkDatum item, const InkNode *at)
{
    if (list.kind != INK_DATUM_POINTER || list.store->is_open_ended)
        return ink_datum_spoilt(list, at);

    const InkStore *store = list.store->keys ? list.store->keys : list.store;
    InkDatum found = ink_datum_number(0);
    for (gint64 i = 0; found.kind == INK_DATUM_NUMBER && !found.number && i < store->length; i++)
        found = ink_walk_operate(walker, INK_SIGN_EQUAL, item, ink_store_get(store, i, at), at);
    return found;
}

static InkDatum on_lists(InkWalker *walker, InkSign op, InkDatum list, InkDatum other,
                         const InkNode *at)
{
    InkStore *store = ink_walk_new_list(walker, list.store->class_name, at);
    gint64 total = 0;

    if (op == INK_SIGN_ADD) {
        ink_store_extend(walker, store, list);
        ink_store_extend(walker, store, other);
    } else if (op != INK_SIGN_MULTIPLY || other.kind != INK_DATUM_NUMBER ||
               __builtin_mul_overflow(list.store->length, other.number, &total)) {
        return ink_datum_spoilt(other, at);
    } else if (total > INK_LONGEST_STORE) {
        store->cells = NULL;
        store->length = MIN(total, G_MAXINT32);
    }
    store->is_open_ended |= list.store->is_open_ended;
    while (store->cells && store->length < total && !store->is_open_ended && !walker->failure)
        ink_store_extend(walker, store, list);
    return ink_datum_array(store);
}

static InkDatum on_pointer(InkWalker *walker, InkSign op, InkDatum a, InkDatum b, const InkNode *at)
{
    if (walker->is_python)
        return on_lists(walker, op, a, b, at);
    if (b.kind == INK_DATUM_POINTER && a.store == b.store &&
        (op == INK_SIGN_SUBTRACT || is_comparison(op)))
        return ink_walk_operate(walker, op, ink_datum_number(a.number), ink_datum_number(b.number),
                                at);
    a.is_whole = FALSE;
    return b.kind == INK_DATUM_NUMBER && (op == INK_SIGN_ADD || op == INK_SIGN_SUBTRACT) &&
                   on_integers(op, a.number, b.number, FALSE, &a.number) && a.number > G_MININT32 &&
                   a.number < G_MAXINT32
               ? a
               : ink_datum_spoilt(b, at);
}

static InkDatum operate(InkWalker *walker, InkSign op, InkDatum a, InkDatum b, const InkNode *at)
{
    gboolean are_numbers = (a.kind == INK_DATUM_NUMBER || a.kind == INK_DATUM_REAL) &&
                           (b.kind == INK_DATUM_NUMBER || b.kind == INK_DATUM_REAL);

    if (a.kind == INK_DATUM_UNKNOWN || b.kind == INK_DATUM_UNKNOWN)
        return on_unknown(op, a, b, at);
    if (op == INK_SIGN_IN)
        return contains(walker, b, a, at);
    if (are_numbers && (a.kind == INK_DATUM_REAL || b.kind == INK_DATUM_REAL ||
                        (op == INK_SIGN_DIVIDE && walker->is_python)))
        return on_reals(op, a, b, at);
    if (are_numbers)
        return on_integers(op, a.number, b.number, walker->is_python, &a.number)
                   ? a
                   : ink_datum_spoilt(a, at);
    if (op == INK_SIGN_EQUAL || op == INK_SIGN_UNEQUAL) {
        gboolean is_null =
            !walker->is_python && !ink_datum_truth(walker, a) && !ink_datum_truth(walker, b);
        InkDatum same = is_null ? ink_datum_number(1) : are_equal(walker, a, b, at);
        same.number = (same.number != 0) == (op == INK_SIGN_EQUAL);
        return same;
    }
    if (a.kind == INK_DATUM_POINTER)
        return on_pointer(walker, op, a, b, at);
    if (b.kind == INK_DATUM_POINTER && op == (walker->is_python ? INK_SIGN_MULTIPLY : INK_SIGN_ADD))
        return on_pointer(walker, op, b, a, at);
    return ink_datum_spoilt(a, at);
}

InkDatum ink_walk_operate(InkWalker *walker, InkSign op, InkDatum a, InkDatum b, const InkNode *at)
{
    if (!ink_walk_descend(walker, at))
        return ink_datum_spoilt(a, at);

    InkDatum result = operate(walker, op, a, b, at);
    walker->depth--;
    return result;
}
