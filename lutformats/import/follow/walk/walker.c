/* The walker's limits, and what it tells the user. */
#include "lutformats/import/follow/walk/walker.h"

#include "core/base/error.h"

/* Of expressions and statements within each other, over all calls. */
#define DEEPEST 1000

#define MOST_REMARKS 100

static void remark_clear(gpointer remark)
{
    g_free(((InkRemark *)remark)->text);
}

void ink_walker_init(InkWalker *walker, InkTree *tree, guint64 most_steps)
{
    *walker = (InkWalker){
        .tree = tree,
        .is_python = ink_tree_is_python(tree),
        .most_steps = most_steps,
        .statics = g_hash_table_new(NULL, NULL),
        .journal = g_ptr_array_new(),
        .wire = {.writes = ink_writes_new(), .dc = -1, .bus_calls = g_hash_table_new(NULL, NULL)},
        .remarks = g_array_new(FALSE, FALSE, sizeof(InkRemark)),
        .entered = g_hash_table_new(NULL, NULL),
        .comparisons = g_ptr_array_new(),
    };
    g_array_set_clear_func(walker->remarks, remark_clear);
    walker->frame = INK_ARENA_NEW(&walker->arena, InkFrame);
}

void ink_walker_clear(InkWalker *walker)
{
    g_clear_error(&walker->failure);
    ink_arena_clear(&walker->arena);
    g_hash_table_unref(walker->statics);
    g_ptr_array_unref(walker->journal);
    g_array_unref(walker->wire.writes);
    g_hash_table_unref(walker->wire.bus_calls);
    g_array_unref(walker->remarks);
    g_hash_table_unref(walker->entered);
    g_ptr_array_unref(walker->comparisons);
}

char *ink_walk_place(const InkWalker *walker, const InkNode *at)
{
    at = at ? at : walker->statement;
    return at ? ink_place_text(at->at->token.file, at->at->token.line)
              : g_strdup(walker->tree->options.path);
}

void ink_walk_fail(InkWalker *walker, const InkNode *at, const char *format, ...)
{
    va_list arguments;

    if (walker->failure)
        return;
    va_start(arguments, format);

    g_autofree char *text = g_strdup_vprintf(format, arguments);
    g_autofree char *place = ink_walk_place(walker, at);
    va_end(arguments);
    ink_fail(&walker->failure, INK_ERROR_INPUT, "%s: %s", place, text);
}

gboolean ink_walk_spend(InkWalker *walker, const InkNode *at, gint64 steps)
{
    walker->steps += (guint64)steps;
    if (walker->steps > walker->most_steps)
        ink_walk_fail(walker, walker->loop ? walker->loop->node : at,
                      "over the limit of %" G_GUINT64_FORMAT " steps; follow functions that return",
                      walker->most_steps);
    if (walker->arena.n_bytes >> 20 >= INK_MAX_WALK_MB)
        ink_walk_fail(walker, walker->loop ? walker->loop->node : at,
                      "over the limit of %d MB for following calls", INK_MAX_WALK_MB);
    return !walker->failure;
}

gboolean ink_walk_descend(InkWalker *walker, const InkNode *at)
{
    if (walker->depth >= DEEPEST)
        ink_walk_fail(walker, at, "over the limit of %d levels of nesting", DEEPEST);
    if (!ink_walk_spend(walker, at, 1))
        return FALSE;
    walker->depth++;
    return TRUE;
}

void ink_walk_remark(InkWalker *walker, const InkNode *at, gboolean warns, const char *format, ...)
{
    va_list arguments;

    for (guint i = 0; i < walker->remarks->len; i++)
        if (g_array_index(walker->remarks, InkRemark, i).node == at)
            return;
    if (walker->remarks->len == MOST_REMARKS) {
        ink_walk_fail(walker, at, "over the limit of %d things that would have to be assumed",
                      MOST_REMARKS);
        return;
    }
    va_start(arguments, format);

    g_autofree char *text = g_strdup_vprintf(format, arguments);
    g_autofree char *place = ink_walk_place(walker, at);
    InkRemark remark = {at, g_strdup_printf("%s%s: %s", warns ? "warning: " : "", place, text)};
    va_end(arguments);
    g_array_append_val(walker->remarks, remark);
}
