#include "lutformats/import/follow/walk/walker.h"

#define CELLS_A_STEP 4

static gboolean is_constant_name(const InkName *name)
{
    for (const char *c = name->text; *c; c++)
        if (g_ascii_islower(*c))
            return FALSE;
    return TRUE;
}

const InkName *ink_node_last_name(const InkNode *node)
{
    while (node && !node->name &&
           (node->kind == INK_NODE_CALL || node->kind == INK_NODE_UNARY ||
            node->kind == INK_NODE_CAST))
        node = node->a;
    return node ? node->name : NULL;
}

InkDatum ink_datum_unknown(InkWhy why, const InkNode *origin)
{
    const InkName *name = why == INK_WHY_STATE ? ink_node_last_name(origin) : NULL;

    if (name && is_constant_name(name))
        why = INK_WHY_UNDEFINED;
    return (InkDatum){INK_DATUM_UNKNOWN, (guint8)why, TRUE,
                      .number = name && name->sense & INK_SENSE_FIRST, .node = origin};
}

InkDatum ink_datum_spoilt(InkDatum datum, const InkNode *at)
{
    if (datum.kind != INK_DATUM_UNKNOWN)
        datum = ink_datum_unknown(INK_WHY_UNSUPPORTED, at);
    datum.is_whole = FALSE;
    return datum;
}

gboolean ink_datum_truth(const InkWalker *walker, InkDatum datum)
{
    switch (datum.kind) {
    case INK_DATUM_NONE:
        return FALSE;
    case INK_DATUM_UNKNOWN:
    case INK_DATUM_NUMBER:
        return datum.number != 0;
    case INK_DATUM_REAL:
        return datum.real != 0;
    case INK_DATUM_TEXT:
        return *datum.text->text != '\0';
    case INK_DATUM_POINTER:
        return !walker->is_python || datum.store->length > 0 || datum.store->is_open_ended;
    default:
        return TRUE;
    }
}

char *ink_datum_explain(const InkWalker *walker, InkDatum unknown, const InkNode *at)
{
    static const char *const phrases[INK_N_WHYS][2] = {
        {"", ", which cannot be followed"},
        {"", ", which is not defined here"},
        {"", ", which has no known first value"},
        {"the argument ", ", which was not given"},
        {"the result of ", "(), which is not known"},
        {"the result of ", "(), which is not known"},
        {"", ", which is outside its table"},
        {"what ", " changes, which cannot be followed"},
    };
    const InkNode *node = unknown.node;
    const InkName *name = ink_node_last_name(node);
    gboolean is_loop = node->kind >= INK_NODE_WHILE && node->kind <= INK_NODE_EACH;
    g_autofree char *subject = is_loop ? g_strdup("the loop")
                               : name && unknown.why != INK_WHY_UNSUPPORTED
                                   ? g_strdup(name->text)
                                   : ink_tree_spelling(walker->tree, node);
    g_autofree char *line =
        node->at->token.line > 0 && node->at->token.line != at->at->token.line &&
                node->at->token.file == at->at->token.file && unknown.why != INK_WHY_UNDEFINED
            ? g_strdup_printf(" (line %u)", node->at->token.line)
            : g_strdup("");

    return g_strconcat(phrases[unknown.why][0], subject, phrases[unknown.why][1], line, NULL);
}

InkStore *ink_store_new(InkWalker *walker, gint64 length, InkDatum fill, const InkNode *origin)
{
    InkStore *store = INK_ARENA_NEW(&walker->arena, InkStore);

    store->origin = origin;
    store->length = MAX(length, 0);
    if (length > INK_LONGEST_STORE || !ink_walk_spend(walker, origin, store->length / CELLS_A_STEP))
        return store;
    store->capacity = store->length;
    store->cells = ink_arena_take(&walker->arena, (gsize)store->length * sizeof fill);
    for (gint64 i = 0; i < length; i++)
        store->cells[i] = fill;
    return store;
}

static void note_change(InkWalker *walker, InkStore *store)
{
    if (walker->loop && store->journal_index <= walker->loop->journal_start) {
        g_ptr_array_add(walker->journal, store);
        store->journal_index = walker->journal->len;
    }
}

void ink_store_append(InkWalker *walker, InkStore *store, InkDatum datum)
{
    note_change(walker, store);
    store->resized_index = walker->journal->len;
    if (!ink_walk_spend(walker, store->origin, 1) || store->is_open_ended)
        return;
    if (store->length >= INK_LONGEST_STORE)
        store->cells = NULL;
    if (store->cells && store->length == store->capacity) {
        store->capacity = 2 * store->capacity + 4;
        store->cells = memcpy(ink_arena_take(&walker->arena, (gsize)store->capacity * sizeof datum),
                              store->cells, (gsize)store->length * sizeof datum);
    }
    if (store->cells)
        store->cells[store->length] = datum;
    store->length += store->length < G_MAXINT32;
}

void ink_store_extend(InkWalker *walker, InkStore *store, InkDatum other)
{
    InkDatum length = ink_datum_length(other, store->origin);

    if (length.kind != INK_DATUM_NUMBER || length.number > INK_LONGEST_STORE) {
        store->is_open_ended = TRUE;
        return;
    }
    for (gint64 i = 0; i < length.number && !walker->failure; i++)
        ink_store_append(walker, store,
                         ink_store_get(other.store->keys ? other.store->keys : other.store,
                                       other.number + i, store->origin));
}

static InkDatum *cell_at(const InkStore *store, gint64 index)
{
    while (index >= store->length && store->next_row) {
        index -= store->length;
        store = store->next_row;
    }
    return store->cells && index >= 0 && index < store->length ? &store->cells[index] : NULL;
}

InkDatum ink_store_get(const InkStore *store, gint64 index, const InkNode *at)
{
    const InkDatum *cell = cell_at(store, index);

    if (cell)
        return *cell;
    if (!store->cells || store->is_open_ended)
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, store->origin ? store->origin : at);
    return ink_datum_unknown(INK_WHY_OUTSIDE, at);
}

void ink_store_forget(InkWalker *walker, InkStore *store, const InkNode *cause)
{
    if (store->is_const || !store->cells ||
        !ink_walk_spend(walker, cause, store->length / CELLS_A_STEP))
        return;
    note_change(walker, store);
    for (gint64 i = 0; i < store->length; i++)
        store->cells[i] = ink_datum_unknown(INK_WHY_CHANGED, cause);
}

InkDatum ink_datum_length(InkDatum datum, const InkNode *at)
{
    if (datum.kind == INK_DATUM_TEXT)
        return ink_datum_number(datum.text->token.length);
    if (datum.kind != INK_DATUM_POINTER)
        return ink_datum_spoilt(datum, at);
    if (datum.store->is_open_ended || datum.number < 0)
        return ink_datum_unknown(INK_WHY_UNSUPPORTED,
                                 datum.store->origin ? datum.store->origin : at);
    return ink_datum_number(MAX(datum.store->length - datum.number, 0));
}

InkDatum ink_slot_get(InkSlot slot, const InkNode *at)
{
    return slot.store ? ink_store_get(slot.store, slot.index, at) : slot.value;
}

void ink_slot_set(InkWalker *walker, InkSlot slot, InkDatum datum, const InkNode *at)
{
    InkDatum *cell = slot.store ? cell_at(slot.store, slot.index) : NULL;

    if (!cell)
        return;
    if (slot.store->is_copy)
        ink_walk_fail(walker, at, "a write through a cast to bytes cannot be followed");
    note_change(walker, slot.store);
    *cell = slot.store->type ? ink_walk_convert(walker, datum, slot.store->type, at) : datum;
}

InkVariable *ink_variable_find(InkWalker *walker, InkVariable *list, const InkName *name)
{
    guint passed = 0;

    for (; list && list->name != name; list = list->next)
        passed++;
    walker->steps += passed / (4 * CELLS_A_STEP);
    return list;
}

InkSlot ink_variable_add(InkWalker *walker, InkVariable **list, const InkName *name,
                         const InkType *type, InkDatum datum)
{
    InkVariable *variable = INK_ARENA_NEW(&walker->arena, InkVariable);

    *variable = (InkVariable){name, ink_store_new(walker, 1, datum, NULL), 0, *list};
    variable->store->type = type;
    *list = variable;
    return (InkSlot){.store = variable->store};
}

InkObject *ink_object_new(InkWalker *walker, const InkName *class_name)
{
    InkObject *object = INK_ARENA_NEW(&walker->arena, InkObject);

    object->class_name = class_name;
    return object;
}
