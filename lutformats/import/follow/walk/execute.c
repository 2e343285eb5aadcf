/* Statements other than loops. */
#include "lutformats/import/follow/walk/wire.h"
#include "lutformats/import/follow/words.h"

static const InkNode *find_label(const InkNode *list, const InkName *name)
{
    while (list && !(list->kind == INK_NODE_LABEL && list->name == name))
        list = list->next;
    return list;
}

static InkFlow run_list(InkWalker *walker, const InkNode *list, const InkNode *from)
{
    for (const InkNode *node = from; node && !walker->failure; node = node->next) {
        InkFlow flow = ink_walk_execute(walker, node);
        if (flow == INK_FLOW_GOTO)
            node = find_label(list, walker->frame->label);
        if (!node || (flow != INK_FLOW_ON && flow != INK_FLOW_GOTO))
            return flow;
    }
    return INK_FLOW_ON;
}

static InkFlow run_block(InkWalker *walker, const InkNode *list, const InkNode *from)
{
    InkVariable *locals = walker->frame->locals;
    InkFlow flow = run_list(walker, list, from);

    walker->frame->locals = locals;
    return flow;
}

static InkFlow run_switch(InkWalker *walker, const InkNode *node)
{
    InkDatum value = ink_walk_evaluate(walker, node->a);
    InkDatum doubt = value;
    const InkNode *chosen = NULL;
    const InkNode *fallback = NULL;
    gboolean is_sure = FALSE;

    for (const InkNode *each = node->b; each && !is_sure; each = each->next) {
        if (each->kind != INK_NODE_CASE)
            continue;
        if (!each->a) {
            fallback = each;
            continue;
        }

        InkDatum same = ink_walk_operate(walker, INK_SIGN_EQUAL, value,
                                         ink_walk_evaluate(walker, each->a), each);
        ink_walk_note_comparison(walker, value, each->a);
        is_sure = same.kind == INK_DATUM_NUMBER && same.number;
        chosen = is_sure || (!chosen && same.number) ? each : chosen;
        if (is_sure || (same.kind == INK_DATUM_UNKNOWN && doubt.kind != INK_DATUM_UNKNOWN) ||
            (same.kind == INK_DATUM_NUMBER && doubt.why == INK_WHY_UNDEFINED && doubt.is_whole))
            doubt = same;
    }
    chosen = chosen ? chosen : fallback;
    if (doubt.kind == INK_DATUM_UNKNOWN) {
        g_autofree char *way =
            chosen ? g_strdup_printf("the case on line %u was taken", chosen->at->token.line)
                   : g_strdup("no case was taken");
        ink_walk_assume(walker, node, doubt, way);
    }

    InkFlow flow = run_block(walker, node->b, chosen);
    return flow == INK_FLOW_BREAK ? INK_FLOW_ON : flow;
}

static void pass_over(InkWalker *walker, const InkNode *node)
{
    if (ink_node_has(node, INK_TRAIT_SENDS) && walker->frame->call) {
        ink_walk_fail(walker, node, "this statement may send, and cannot be followed");
        return;
    }
    for (const InkWord *word = node->at; word < node->end && ink_walk_spend(walker, node, 1);
         word++) {
        InkNode name = {INK_NODE_NAME, .at = word, .end = word + 1, .name = word->name};
        if (word->token.kind != INK_TOKEN_NAME)
            continue;

        InkSlot slot =
            word > node->at + 1 && ink_word_is_any(word - 2, "self this") && walker->frame->self
                ? ink_walk_member(walker, ink_datum_object(walker->frame->self), &name, FALSE)
                : ink_walk_name(walker, &name, FALSE);
        InkDatum value = ink_slot_get(slot, node);
        if (value.kind == INK_DATUM_POINTER)
            ink_walk_forget(walker, value, node);
        else if (value.kind == INK_DATUM_NUMBER && ink_node_has(node, INK_TRAIT_EFFECT))
            ink_slot_set(walker, slot, ink_datum_unknown(INK_WHY_CHANGED, node), node);
    }
    if (ink_node_has(node, INK_TRAIT_EFFECT))
        ink_walk_remark(walker, node, TRUE,
                        "this statement was not understood, and was passed over");
}

static InkFlow run_jump(InkWalker *walker, const InkNode *node)
{
    InkFrame *frame = walker->frame;

    if (node->kind == INK_NODE_GOTO) {
        frame->label = node->name;
        return INK_FLOW_GOTO;
    }
    if (node->kind == INK_NODE_RAISE)
        ink_walk_remark(walker, node, TRUE,
                        "the driver raises an error here, and was taken to return");
    walker->statement = node->a ? node->a : walker->statement;
    frame->result = node->a ? ink_walk_evaluate(walker, node->a) : ink_datum_none();
    return INK_FLOW_RETURN;
}

static InkFlow execute(InkWalker *walker, const InkNode *node)
{
    InkFrame *frame = walker->frame;

    switch (node->kind) {
    case INK_NODE_BLOCK:
        return run_block(walker, node->a, node->a);
    case INK_NODE_GROUP:
        return run_list(walker, node->a, node->a);
    case INK_NODE_IF:
        return ink_walk_execute(
            walker,
            ink_walk_decide(walker, node, ink_walk_evaluate(walker, node->a)) ? node->b : node->c);
    case INK_NODE_WHILE:
    case INK_NODE_DO:
    case INK_NODE_EACH:
        return ink_walk_loop(walker, node);
    case INK_NODE_SWITCH:
        return run_switch(walker, node);
    case INK_NODE_BREAK:
        return INK_FLOW_BREAK;
    case INK_NODE_CONTINUE:
        return INK_FLOW_CONTINUE;
    case INK_NODE_GOTO:
    case INK_NODE_RETURN:
    case INK_NODE_RAISE:
        return run_jump(walker, node);
    case INK_NODE_DECLARE:
        ink_walk_declare(walker, node);
        break;
    case INK_NODE_ITEM:
        ink_store_append(walker, frame->items, ink_walk_evaluate(walker, node->a));
        break;
    case INK_NODE_GLOBAL:
        for (const InkNode *each = node->a; each && frame->function; each = each->next) {
            ink_variable_add(walker, &frame->locals, each->name, NULL, ink_datum_none());
            frame->locals->store = NULL;
        }
        break;
    case INK_NODE_FUNCTION:
        if (!(node->flags & INK_NODE_IS_EXTERN))
            ink_slot_set(walker, ink_walk_name(walker, node, TRUE),
                         (InkDatum){INK_DATUM_FUNCTION, .node = node}, node);
        break;
    case INK_NODE_CLASS:
        ink_walk_define_class(walker, node);
        break;
    case INK_NODE_OPAQUE:
        pass_over(walker, node);
        break;
    case INK_NODE_CASE:
    case INK_NODE_LABEL:
    case INK_NODE_STRING:
        break;
    default:
        walker->statement = node;
        ink_walk_evaluate(walker, node);
    }
    return INK_FLOW_ON;
}

InkFlow ink_walk_execute(InkWalker *walker, const InkNode *node)
{
    if (!node || ink_wire_statement(walker, node))
        return INK_FLOW_ON;
    if (!ink_walk_descend(walker, node))
        return INK_FLOW_RETURN;

    InkFlow flow = execute(walker, node);
    walker->depth--;
    return flow;
}
