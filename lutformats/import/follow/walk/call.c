/* Calls: finding the function, passing the arguments, and what to do where there is no body. */
#include "lutformats/import/follow/walk/wire.h"

#define MOST_ARGUMENTS 4096

GArray *ink_walk_arguments(InkWalker *walker, const InkNode *first)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(InkArgument));

    for (const InkNode *node = first; node && !walker->failure; node = node->next) {
        gboolean is_wrapped = node->kind == INK_NODE_LABELLED || node->kind == INK_NODE_SPREAD;
        InkArgument argument = {.node = is_wrapped ? node->a : node,
                                .label = is_wrapped ? node->name : NULL};
        argument.slot = ink_walk_locate(walker, argument.node, FALSE);
        argument.value = ink_slot_get(argument.slot, argument.node);

        InkDatum spread = argument.value;
        InkDatum count = ink_datum_length(spread, node);
        if (node->kind != INK_NODE_SPREAD || spread.kind != INK_DATUM_POINTER ||
            count.kind != INK_DATUM_NUMBER || count.number > MOST_ARGUMENTS) {
            argument.value = node->kind == INK_NODE_SPREAD ? ink_datum_spoilt(count, node) : spread;
            g_array_append_val(list, argument);
            continue;
        }
        for (gint64 i = 0; i < count.number && ink_walk_spend(walker, node, 1); i++) {
            InkDatum key = spread.store->keys ? ink_store_get(spread.store->keys, i, node) : count;
            argument.label = key.kind == INK_DATUM_TEXT ? key.text : NULL;
            argument.value = ink_store_get(spread.store, i, node);
            g_array_append_val(list, argument);
        }
    }
    return list;
}

static guint count_parameters(const InkNode *function)
{
    guint count = 0;

    for (const InkNode *each = function->a; each; each = each->next)
        count++;
    return count;
}

/* In C++ a default stands in the prototype. */
static const InkNode *default_of(InkWalker *walker, const InkNode *function, guint index)
{
    for (const InkNode *each = walker->is_python ? function : function->name->definitions;
         each && ink_walk_spend(walker, function, 1);
         each = walker->is_python ? NULL : each->namesake) {
        const InkNode *parameter = each->kind == INK_NODE_FUNCTION &&
                                           each->owner == function->owner &&
                                           count_parameters(each) == count_parameters(function)
                                       ? each->a
                                       : NULL;
        for (guint i = 0; parameter && i < index; i++)
            parameter = parameter->next;
        if (parameter && parameter->a)
            return parameter->a;
    }
    return NULL;
}

/* Lower is better; -1 if it cannot take the arguments. */
static int misfit(InkWalker *walker, const InkNode *function, const InkCall *call)
{
    guint index = 0;
    int cost = 0;

    for (const InkNode *each = function->a; each && ink_walk_spend(walker, each, 1);
         each = each->next, index++) {
        if (each->flags & INK_NODE_IS_REST)
            return cost + 1;

        InkDatum value = ink_call_argument(call, index);
        const InkType *type = each->type->kind == INK_TYPE_REFERENCE ? each->type->of : each->type;
        if (index >= call->n_arguments)
            cost += default_of(walker, function, index) ? 0 : 100;
        else if (value.kind == INK_DATUM_POINTER)
            cost += !type->of ? 10
                              : type->is_container != (value.is_whole && value.store->is_container);
        else if (value.kind == INK_DATUM_NUMBER && type->kind != INK_TYPE_INTEGER)
            cost += type->of ? 10 : 1;
    }
    return index < call->n_arguments ? -1 : cost;
}

const InkNode *ink_walk_overload(InkWalker *walker, const InkName *class_name, const InkCall *call)
{
    enum { GENERATION = 1000, OUTSIDE = 100 };
    const InkNode *best = NULL;
    int least = G_MAXINT;

    for (const InkNode *each = call->name->definitions; each && ink_walk_spend(walker, NULL, 1);
         each = each->namesake) {
        int far = ink_walk_ancestry(walker, class_name, each->owner);
        int cost = each->kind == INK_NODE_FUNCTION ? misfit(walker, each, call) : -1;
        if (far < 0 && call->receiver.kind == INK_DATUM_NONE &&
            (!each->owner || (!each->owner->record && each->owner != each->name)))
            far = OUTSIDE;
        if (far < 0 || cost < 0)
            continue;
        cost = 2 * (MIN(cost, GENERATION - 1) + far * GENERATION) + !each->b;
        best = cost <= least ? each : best;
        least = MIN(least, cost);
    }
    return best && best->b ? best : NULL;
}

static const InkArgument *argument_for(const InkCall *call, const InkNode *parameter,
                                       guint *position)
{
    if (*position < call->n_arguments && !call->arguments[*position].label)
        return &call->arguments[(*position)++];
    for (guint i = *position; i < call->n_arguments; i++)
        if (call->arguments[i].label && call->arguments[i].label == parameter->name)
            return &call->arguments[i];
    return NULL;
}

static void bind(InkWalker *walker, const InkNode *function, const InkCall *call)
{
    InkFrame *frame = walker->frame;
    guint position = 0;
    guint index = 0;

    for (const InkNode *each = function->a; each && ink_walk_spend(walker, each, 1);
         each = each->next, index++) {
        InkDatum value = ink_datum_unknown(INK_WHY_ARGUMENT, each);
        const InkArgument *argument = NULL;
        const InkNode *usual = NULL;
        if (walker->is_python && index == 0 && frame->self) {
            value = ink_datum_object(frame->self);
        } else if (each->flags & INK_NODE_IS_REST) {
            value = ink_datum_array(ink_walk_new_list(walker, "tuple", each));
            while ((argument = argument_for(call, each, &position)) && !argument->label)
                ink_store_append(walker, value.store, argument->value);
        } else if ((argument = argument_for(call, each, &position))) {
            /* The user writes "_" for an argument that is not given. */
            if (!argument->node->name || !g_str_equal(argument->node->name->text, "_") ||
                argument->slot.store)
                value = argument->value;
        } else if ((usual = default_of(walker, function, index))) {
            value = ink_walk_evaluate(walker, usual);
        }
        if (value.kind == INK_DATUM_UNKNOWN && value.node == each)
            value = ink_walk_context(walker, each, value);
        if (each->type)
            value = ink_walk_convert(walker, value, each->type, call->node);
        ink_variable_add(walker, &frame->locals, each->name, each->type, value);
        if (argument && argument->slot.store && each->type &&
            each->type->kind == INK_TYPE_REFERENCE) {
            frame->locals->store = argument->slot.store;
            frame->locals->index = argument->slot.index;
        }
    }
}

InkDatum ink_walk_enter(InkWalker *walker, const InkNode *function, InkObject *self,
                        const InkCall *call)
{
    guint sense = function->name->sense;
    InkFrame frame = {walker->frame,   function, call->node,
                      function->owner, self,     .result = ink_datum_none()};
    const InkNode *statement = walker->statement;
    InkWire before = walker->wire;

    if (function->flags & INK_NODE_IS_CLOSURE && self) {
        frame.owner = self->class_name;
        frame.locals = self->members;
        frame.self = self->proxied;
    }
    frame.is_waiting = frame.caller->is_waiting ||
                       (sense & INK_SENSE_WAIT && !function->name->sends) ||
                       (sense & INK_SENSE_WAIT && sense & INK_SENSE_READ);
    if (walker->n_frames == INK_MAX_CALL_DEPTH)
        ink_walk_fail(walker, call->node, "over the limit of %d calls within calls",
                      INK_MAX_CALL_DEPTH);
    if (walker->failure)
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, call->node);
    g_hash_table_add(walker->entered, (gpointer)function);
    walker->n_frames++;
    walker->frame = &frame;
    ink_wire_enter(walker, sense);
    bind(walker, function, call);
    if (!walker->is_python && self && function->name == function->owner)
        ink_walk_initialise_members(walker, function);
    if (ink_walk_execute(walker, function->b) == INK_FLOW_GOTO)
        ink_walk_fail(walker, function, "a goto into a block cannot be followed");
    ink_wire_leave(walker, sense, &before);
    walker->frame = frame.caller;
    walker->n_frames--;
    walker->statement = statement;
    return function->type && frame.result.kind != INK_DATUM_NONE
               ? ink_walk_convert(walker, frame.result, function->type, call->node)
               : frame.result;
}

void ink_walk_forget(InkWalker *walker, InkDatum datum, const InkNode *cause)
{
    if (datum.kind != INK_DATUM_POINTER || datum.store->is_const ||
        !ink_walk_descend(walker, cause))
        return;
    /* A structure that is passed on is most often the driver's own, and is left as it is. */
    if (!ink_walk_object(datum)) {
        for (gint64 i = 0; datum.store->cells && i < datum.store->length; i++)
            if (datum.store->cells[i].kind == INK_DATUM_POINTER && datum.store->cells[i].is_whole)
                ink_walk_forget(walker, datum.store->cells[i], cause);
        ink_store_forget(walker, datum.store, cause);
    }
    walker->depth--;
}

static InkDatum pass_over(InkWalker *walker, const InkCall *call)
{
    guint sense = ink_wire_sense(call);
    gboolean takes_table = FALSE;

    for (guint i = 0; i < call->n_arguments && !(sense & INK_SENSE_LOG); i++) {
        InkDatum value = call->arguments[i].value;
        takes_table |= value.kind == INK_DATUM_POINTER &&
                       call->arguments[i].node->kind != INK_NODE_STRING && !ink_walk_object(value);
        if (!walker->is_python || walker->statement == call->node)
            ink_walk_forget(walker, value, call->node);
    }
    if (call->receiver.kind == INK_DATUM_POINTER && !call->receiver.store->is_const) {
        ink_walk_forget(walker, call->receiver, call->node);
        call->receiver.store->is_open_ended |= !ink_walk_object(call->receiver);
    } else if (walker->statement == call->node && !ink_sense_is_harmless(sense)) {
        ink_walk_remark(walker, call->node,
                        takes_table ||
                            sense & (INK_SENSE_VOLTAGE | INK_SENSE_SEND | INK_SENSE_COMMAND),
                        "%s() has no body here, and was taken to send nothing", call->name->text);
    }
    return ink_datum_unknown(INK_WHY_RESULT, call->node);
}

static gboolean is_closure(InkDatum datum)
{
    return datum.kind == INK_DATUM_FUNCTION && datum.node->flags & INK_NODE_IS_CLOSURE;
}

/* What takes a lambda that sends, such as a timer, is there to run it. */
static gboolean run_callbacks(InkWalker *walker, const InkCall *call)
{
    gboolean has_run = FALSE;

    for (guint i = 0; i < call->n_arguments; i++) {
        InkDatum value = call->arguments[i].value;
        if (!is_closure(value))
            continue;
        has_run = TRUE;
        if (!ink_node_has(value.node, INK_TRAIT_SENDS) &&
            !ink_node_has(value.node, INK_TRAIT_EFFECT))
            continue;
        ink_walk_remark(walker, call->node, TRUE,
                        "%s() has no body here, and was taken to run its lambda once, at once",
                        call->name->text);
        ink_walk_enter(walker, value.node, value.self,
                       &(InkCall){.node = call->node, .name = value.node->name});
    }
    return has_run;
}

static InkDatum find_callee(InkWalker *walker, const InkNode *callee, InkCall *call)
{
    InkDatum target;

    if (callee->kind == INK_NODE_MEMBER) {
        InkObject *object = ink_walk_object(call->receiver);
        const InkNode *method = object && !walker->is_python
                                    ? ink_walk_overload(walker, object->class_name, call)
                                    : NULL;
        if (method)
            return (InkDatum){INK_DATUM_FUNCTION, .node = method, .self = object};
        target = ink_slot_get(ink_walk_member(walker, call->receiver, callee, FALSE), callee);
    } else {
        target = ink_walk_evaluate(walker, callee);
    }
    if (walker->is_python || target.kind == INK_DATUM_OBJECT || is_closure(target))
        return target;

    /* A pointer to a function may be to its prototype. */
    InkObject *self = walker->frame->self;
    InkCall named = *call;
    named.name = target.kind == INK_DATUM_FUNCTION ? target.node->name : call->name;
    if (target.kind == INK_DATUM_FUNCTION && target.node->name != call->name)
        named.receiver = ink_datum_none();

    const InkNode *function = ink_walk_overload(walker,
                                                callee->owner                     ? callee->owner
                                                : callee->kind == INK_NODE_MEMBER ? NULL
                                                : self                            ? self->class_name
                                                       : walker->frame->owner,
                                                &named);
    if (!function && self && callee->kind == INK_NODE_NAME && !callee->owner)
        function = ink_walk_overload(walker, walker->frame->owner, &named);
    /* Base::begin() is not this class's begin(), though the header of both be missing. */
    if (function && function->owner && callee->owner &&
        ink_walk_ancestry(walker, callee->owner, function->owner) < 0)
        function = NULL;
    call->name = named.name;
    return function ? (InkDatum){INK_DATUM_FUNCTION, .node = function,
                                 .self = function->owner ? self : NULL}
                    : ink_datum_none();
}

InkDatum ink_walk_call(InkWalker *walker, const InkNode *node)
{
    const InkNode *callee = node->a;
    InkDatum receiver =
        callee->kind == INK_NODE_MEMBER ? ink_walk_evaluate(walker, callee->a) : ink_datum_none();
    gboolean is_statement = walker->statement == node;
    g_autoptr(GArray) arguments = ink_walk_arguments(walker, node->b);
    InkCall call = {node, callee->name ? callee->name : ink_tree_name(walker->tree, "a function"),
                    receiver, (const InkArgument *)(void *)arguments->data, arguments->len};
    InkDatum target = find_callee(walker, callee, &call);
    InkDatum result = ink_datum_unknown(INK_WHY_SENT, node);

    walker->statement = is_statement ? node : walker->statement;
    if (target.kind == INK_DATUM_FUNCTION && !g_hash_table_contains(walker->wire.bus_calls, node)) {
        InkWire before = walker->wire;
        result = ink_walk_enter(walker, target.node, target.self, &call);
        if (walker->wire.n_bytes == before.n_bytes)
            ink_wire_after_silence(walker, &call, target.node, &before);
        return result;
    }
    if (target.kind == INK_DATUM_OBJECT && target.object->is_class)
        return ink_walk_instantiate(walker, target.object, &call);
    if (run_callbacks(walker, &call))
        return ink_datum_unknown(INK_WHY_RESULT, node);
    if (walker->is_python ? ink_walk_python_library(walker, &call, &result)
                          : ink_walk_c_library(walker, &call, &result))
        return result;
    return ink_wire_call(walker, &call) ? ink_datum_unknown(INK_WHY_SENT, node)
                                        : pass_over(walker, &call);
}
