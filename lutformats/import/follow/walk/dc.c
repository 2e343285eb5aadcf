/* The ways in which code sets the DC pin, which is known by its name. */
#include "lutformats/import/follow/walk/wire.h"

static int level_of(InkDatum value)
{
    if (value.kind == INK_DATUM_NUMBER)
        return value.number == 0 || value.number == 1 ? (int)value.number : -1;
    if (value.kind != INK_DATUM_UNKNOWN || !value.is_whole || !value.node->name ||
        (value.why != INK_WHY_UNDEFINED && value.why != INK_WHY_STATE))
        return -1;
    return ink_sense_level(value.node->name->sense); /* HIGH, GPIO_PIN_RESET */
}

gboolean ink_wire_statement(InkWalker *walker, const InkNode *node)
{
    guint mark = node->at->token.mark;

    /* A macro such as DC_LOW does as it says, whatever it stands for. */
    if (mark >= INK_MARK_DC_LOW && node->kind == INK_NODE_GROUP && node->end - node->at > 2 &&
        node->end[-2].token.mark == mark && !ink_node_has(node, INK_TRAIT_SENDS)) {
        guint n_changes = walker->wire.n_dc_changes;
        for (const InkNode *each = node->a; each && each->kind == INK_NODE_CALL; each = each->next)
            ink_walk_evaluate(walker, each);
        /* But DC_SET(level) says more with its argument. */
        if (walker->wire.n_dc_changes == n_changes)
            ink_wire_set_dc(walker, mark == INK_MARK_DC_HIGH);
        return TRUE;
    }
    if (node->kind != INK_NODE_NAME || !(node->name->sense & INK_SENSE_DC) ||
        ink_sense_level(node->name->sense) < 0)
        return FALSE;
    ink_wire_set_dc(walker, ink_sense_level(node->name->sense));
    return TRUE;
}

gboolean ink_wire_dc_call(InkWalker *walker, const InkCall *call)
{
    guint sense = call->name->sense;
    gboolean names_pin = ink_node_has(call->node->a, INK_TRAIT_DC);
    const InkArgument *last =
        call->n_arguments > 0 ? &call->arguments[call->n_arguments - 1] : NULL;

    if (!ink_node_has(call->node, INK_TRAIT_DC) || sense & INK_SENSE_LOG ||
        (sense & (INK_SENSE_CONFIGURE | INK_SENSE_READ) && !(sense & INK_SENSE_DC)))
        return FALSE;
    for (guint i = 0; i + 1 < call->n_arguments; i++)
        names_pin |= ink_node_has(call->arguments[i].node, INK_TRAIT_DC);

    const InkName *last_name = last ? ink_node_last_name(last->node) : NULL;
    gboolean last_is_pin = last && ink_node_has(last->node, INK_TRAIT_DC) &&
                           (!names_pin || (last_name && last_name->sense & INK_SENSE_PIN) ||
                            (last->node->at->token.mark == INK_MARK_DC && sense & INK_SENSE_LOW) ||
                            (level_of(last->value) < 0 && ink_sense_level(sense) >= 0));
    int level = last && !last_is_pin ? level_of(last->value) : ink_sense_level(sense);
    gboolean is_pin_write = sense & INK_SENSE_DC || ink_node_has(call->node->a, INK_TRAIT_DC) ||
                            (sense & INK_SENSE_PIN && sense & (INK_SENSE_SEND | INK_SENSE_HIGH));

    if (level < 0 && last && !last_is_pin && is_pin_write && last->value.kind == INK_DATUM_NUMBER)
        level = 1;
    if (level < 0 && !(is_pin_write && last && walker->statement == call->node))
        return FALSE;
    ink_wire_set_dc(walker, level);
    return TRUE;
}

gboolean ink_wire_dc_assignment(InkWalker *walker, const InkNode *node, InkDatum value)
{
    int level = -1;

    if (node->op == INK_SIGN_NONE && ink_node_has(node->a, INK_TRAIT_DC))
        level = level_of(value);
    else if ((node->op == INK_SIGN_BIT_AND || node->op == INK_SIGN_BIT_OR) &&
             ink_node_has(node, INK_TRAIT_DC))
        level = node->op == INK_SIGN_BIT_OR;
    if (level >= 0)
        ink_wire_set_dc(walker, level);
    return level >= 0;
}
