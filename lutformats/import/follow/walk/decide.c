/* Which way to go at a condition that cannot be known. */
#include "lutformats/import/follow/walk/walker.h"
#include "lutformats/import/follow/words.h"

#define MOST_COMPARISONS 32

/* The jump that a branch ends in, if it sends nothing first; else OPAQUE. */
static InkNodeKind jump_of(const InkNode *branch)
{
    if (!branch || ink_node_has(branch, INK_TRAIT_SENDS))
        return INK_NODE_OPAQUE;
    while ((branch->kind == INK_NODE_BLOCK || branch->kind == INK_NODE_GROUP) && branch->a)
        for (branch = branch->a; branch->next;)
            branch = branch->next;
    return branch->kind >= INK_NODE_BREAK && branch->kind <= INK_NODE_RAISE ? branch->kind
                                                                            : INK_NODE_OPAQUE;
}

/* What such a loop changes is forgotten, so nothing that is assumed in it can reach a byte. */
static gboolean is_in_wait(const InkWalker *walker)
{
    gboolean is_in =
        walker->frame->is_waiting && walker->loop && walker->loop->frame == walker->frame;

    if (is_in)
        walker->loop->is_waiting = TRUE;
    return is_in;
}

static gboolean is_wait(const InkWalker *walker, InkDatum condition)
{
    const InkLoop *loop = walker->loop;
    const InkName *name = ink_node_last_name(condition.node);

    if (!loop || loop->frame != walker->frame || condition.why == INK_WHY_SENT ||
        condition.why == INK_WHY_ARGUMENT)
        return FALSE;
    return (name && name->sense & (INK_SENSE_WAIT | INK_SENSE_READ | INK_SENSE_PIN)) ||
           walker->frame->is_waiting ||
           (loop->is_endless && !ink_node_has(loop->node, INK_TRAIT_SENDS));
}

/* A return may be for a time-out, so a break further on has the first turn. */
static gboolean ends_wait(const InkLoop *loop, const InkNode *branch)
{
    InkNodeKind jump = jump_of(branch);

    return jump == INK_NODE_BREAK ||
           (loop->passes > 0 && (jump == INK_NODE_RETURN || jump == INK_NODE_GOTO));
}

void ink_walk_note_comparison(InkWalker *walker, InkDatum datum, const InkNode *other)
{
    if (datum.kind == INK_DATUM_UNKNOWN && datum.why == INK_WHY_ARGUMENT && datum.is_whole &&
        walker->comparisons->len < 2 * MOST_COMPARISONS &&
        !g_ptr_array_find(walker->comparisons, other, NULL)) {
        g_ptr_array_add(walker->comparisons, (gpointer)datum.node);
        g_ptr_array_add(walker->comparisons, (gpointer)other);
    }
}

/* The rest of a chain of "else if" is not reached, but shows what else the argument could be. */
static void note_alternatives(InkWalker *walker, const InkNode *node, InkDatum condition)
{
    condition.is_whole = TRUE;
    for (node = node->c; node && node->kind == INK_NODE_IF; node = node->c)
        if (node->a->kind == INK_NODE_BINARY && node->a->op == INK_SIGN_EQUAL &&
            node->a->a->name == condition.node->name)
            ink_walk_note_comparison(walker, condition, node->a->b);
}

static void tell(InkWalker *walker, const InkNode *node, InkDatum condition, const char *way,
                 gboolean warns)
{
    for (guint i = 0; i < walker->remarks->len; i++)
        if (g_array_index(walker->remarks, InkRemark, i).node == node)
            return;

    g_autofree char *cause = ink_datum_explain(walker, condition, node);
    ink_walk_remark(walker, node, warns, "the condition depends on %s; %s", cause, way);
}

/* "if (picture != NULL)", of a pointer that is a parameter. */
static gboolean is_null_check(const InkNode *node, InkDatum condition)
{
    const InkNode *test = node->a;
    const InkType *type = condition.node->type;

    if (test && test->kind == INK_NODE_BINARY && ink_word_is_any(test->b->at, "NULL nullptr"))
        test = test->a;
    return condition.why == INK_WHY_ARGUMENT && type && type->of && test &&
           test->kind == INK_NODE_NAME;
}

void ink_walk_assume(InkWalker *walker, const InkNode *node, InkDatum condition, const char *way)
{
    if (is_in_wait(walker) ||
        (node->kind != INK_NODE_CHOICE && !ink_node_has(node, INK_TRAIT_SENDS) &&
         !ink_node_has(node, INK_TRAIT_EFFECT)))
        return;
    if (condition.why == INK_WHY_ARGUMENT && !walker->deciding)
        walker->deciding = condition.node;
    tell(walker, node, condition, way,
         condition.why != INK_WHY_STATE && !is_null_check(node, condition));
}

gboolean ink_walk_decide(InkWalker *walker, const InkNode *node, InkDatum condition)
{
    gboolean truth = ink_datum_truth(walker, condition);
    InkNodeKind jump = jump_of(node->b);

    if (condition.kind != INK_DATUM_UNKNOWN || walker->failure)
        return truth;
    if (is_wait(walker, condition) &&
        (jump != INK_NODE_OPAQUE || jump_of(node->c) != INK_NODE_OPAQUE)) {
        InkLoop *loop = walker->loop;
        loop->is_waiting = TRUE;
        return ends_wait(loop, node->b) || (!ends_wait(loop, node->c) && jump == INK_NODE_OPAQUE);
    }
    note_alternatives(walker, node, condition);
    if (walker->frame->items && node->kind == INK_NODE_IF)
        walker->frame->items->is_open_ended = TRUE;

    /* A check that only gives up does not, on a first call that works. */
    if (jump != INK_NODE_OPAQUE && !node->c) {
        const InkNode *function = walker->frame->function;
        if (condition.why != INK_WHY_SENT && !is_in_wait(walker))
            tell(walker, node, condition, "it was taken as false",
                 !ink_node_has(function, INK_TRAIT_SENDS) && function &&
                     function->name != function->owner && jump == INK_NODE_RETURN &&
                     condition.why != INK_WHY_STATE);
        return FALSE;
    }

    gboolean sends = ink_node_has(node->b, INK_TRAIT_SENDS);
    gboolean is_check = sends != ink_node_has(node->c, INK_TRAIT_SENDS) &&
                        (condition.why == INK_WHY_RESULT || condition.why == INK_WHY_SENT);
    const InkType *type = condition.node->type;
    if (is_check && (node->c || node->a->kind == INK_NODE_CALL))
        truth = sends;
    else if (condition.why == INK_WHY_ARGUMENT && condition.is_whole && type && type->of)
        truth = TRUE; /* a pointer that is passed is seldom NULL */
    ink_walk_assume(walker, node, condition,
                    truth ? "it was taken as true, as at a first call after start-up"
                          : "it was taken as false, as at a first call after start-up");
    return truth;
}
