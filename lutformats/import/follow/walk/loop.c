/* Loops. One whose count is not known runs once, and one that only waits or sends a picture is cut
 * short. Either way, what it changed is then unknown. */
#include "lutformats/import/follow/walk/wire.h"

/* No table takes this long to work out. */
#define MOST_SILENT_STEPS 300000

typedef struct {
    InkLoop loop;
    InkDatum sequence;
    guint n_remarks;
    const InkNode *deciding;
    guint64 last_sent_at;
} Run;

static void bind_element(InkWalker *walker, const InkNode *target, InkSlot slot)
{
    if (target->kind != INK_NODE_DECLARE) {
        ink_walk_assign(walker, target, ink_slot_get(slot, target));
        return;
    }
    ink_variable_add(walker, &walker->frame->locals, target->name, target->type,
                     ink_walk_convert(walker, ink_slot_get(slot, target), target->type, target));
    if (target->type->kind == INK_TYPE_REFERENCE && slot.store) {
        walker->frame->locals->store = slot.store;
        walker->frame->locals->index = slot.index;
    }
}

/* Whether there is another pass, which may be unknown. */
static InkDatum advance(InkWalker *walker, Run *run)
{
    const InkNode *node = run->loop.node;
    gint64 passes = (gint64)run->loop.passes;

    if (node->kind != INK_NODE_EACH) {
        if (passes > 0)
            ink_walk_execute(walker, node->c);
        return !node->a || (node->kind == INK_NODE_DO && passes == 0)
                   ? ink_datum_number(1)
                   : ink_walk_evaluate(walker, node->a);
    }

    InkDatum sequence = run->sequence;
    InkDatum length = sequence.kind == INK_DATUM_POINTER ? ink_datum_length(sequence, node->c)
                                                         : ink_datum_spoilt(sequence, node->c);
    if (length.kind == INK_DATUM_UNKNOWN)
        bind_element(walker, node->a, (InkSlot){.value = length});
    else if (passes < length.number)
        bind_element(
            walker, node->a,
            (InkSlot){.store = sequence.store->keys ? sequence.store->keys : sequence.store,
                      .index = sequence.number + passes});
    return length.kind == INK_DATUM_UNKNOWN ? length : ink_datum_number(passes < length.number);
}

static void forget_changes(InkWalker *walker, const InkLoop *loop)
{
    for (guint i = loop->journal_start, end = walker->journal->len; i < end; i++) {
        InkStore *store = walker->journal->pdata[i];
        store->is_open_ended |= store->resized_index > loop->journal_start && !store->is_const;
        ink_store_forget(walker, store, loop->node);
    }
    if (walker->frame->items)
        walker->frame->items->is_open_ended = TRUE;
}

static InkFlow run_in_doubt(InkWalker *walker, const Run *run, InkDatum count)
{
    const InkNode *node = run->loop.node;
    guint n_writes = walker->wire.writes->len;
    guint length = ink_wire_length(walker, n_writes);
    InkFlow flow = ink_walk_execute(walker, node->b);

    if (node->kind == INK_NODE_WHILE && flow == INK_FLOW_ON)
        ink_walk_execute(walker, node->c);
    if (ink_wire_length(walker, n_writes) != length)
        ink_wire_doubt(walker, n_writes, node, "how many bytes are sent", count);
    if (walker->wire.writes->len > n_writes && count.why != INK_WHY_RESULT &&
        !walker->frame->is_waiting) {
        ink_walk_assume(walker, node, count, "the loop was run once");
    } else {
        g_array_set_size(walker->remarks, run->n_remarks);
        walker->deciding = run->deciding;
    }
    forget_changes(walker, &run->loop);
    return flow;
}

static gboolean is_pointless(InkWalker *walker, Run *run, guint64 n_bytes, guint n_writes)
{
    if (walker->wire.n_bytes > n_bytes)
        run->last_sent_at = walker->steps;
    if (run->loop.is_endless)
        return FALSE;
    if (walker->wire.n_bytes > n_bytes)
        return walker->wire.writes->len == n_writes && ink_wire_is_at_picture(walker);
    return !ink_node_has(run->loop.node->b, INK_TRAIT_SENDS) &&
           (walker->steps - run->last_sent_at > MOST_SILENT_STEPS ||
            (walker->frame->is_waiting && run->loop.passes > 1));
}

static InkFlow run_passes(InkWalker *walker, Run *run)
{
    const InkNode *node = run->loop.node;
    InkVariable *locals = walker->frame->locals;

    for (; !walker->failure; run->loop.passes++) {
        guint64 n_bytes = walker->wire.n_bytes;
        guint n_writes = walker->wire.writes->len;
        if (!walker->is_python)
            walker->frame->locals = locals;

        InkDatum more = advance(walker, run);
        if (more.kind == INK_DATUM_UNKNOWN)
            return run_in_doubt(walker, run, more);
        if (!ink_datum_truth(walker, more) || !ink_walk_spend(walker, node, 1))
            break;

        InkFlow flow = ink_walk_execute(walker, node->b);
        if (flow != INK_FLOW_ON && flow != INK_FLOW_CONTINUE)
            return flow;
        if (is_pointless(walker, run, n_bytes, n_writes)) {
            g_array_set_size(walker->remarks, run->n_remarks);
            walker->deciding = run->deciding;
            ink_walk_execute(walker, node->kind == INK_NODE_WHILE ? node->c : NULL);
            forget_changes(walker, &run->loop);
            break;
        }
    }
    return INK_FLOW_ON;
}

InkFlow ink_walk_loop(InkWalker *walker, const InkNode *node)
{
    gboolean is_endless =
        node->kind != INK_NODE_EACH &&
        (!node->a || (node->a->kind == INK_NODE_NUMBER && node->a->number != 0) ||
         (node->a->kind == INK_NODE_NAME && ink_token_is_any(&node->a->name->token, "true TRUE")));
    InkDatum sequence =
        node->kind == INK_NODE_EACH ? ink_walk_evaluate(walker, node->c) : ink_datum_none();
    Run run = {{walker->loop, walker->frame, node, 0, walker->journal->len, is_endless, FALSE},
               sequence,
               walker->remarks->len,
               walker->deciding,
               walker->steps};

    walker->loop = &run.loop;

    InkFlow flow = run_passes(walker, &run);
    if (run.loop.is_waiting)
        forget_changes(walker, &run.loop);
    walker->loop = run.loop.outer;
    if (flow == INK_FLOW_ON || flow == INK_FLOW_CONTINUE)
        return run.loop.is_waiting ? INK_FLOW_ON : ink_walk_execute(walker, node->d);
    return flow == INK_FLOW_BREAK ? INK_FLOW_ON : flow;
}
