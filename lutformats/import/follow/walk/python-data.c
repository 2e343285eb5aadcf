/* Strings, and Python's lists, dictionaries and slices. */
#include "lutformats/import/follow/walk/walker.h"
#include "lutformats/import/follow/words.h"
#include "lutformats/import/source/literal.h"

typedef struct {
    InkStore *store;
    gint64 start;
    gint64 step;
    gint64 count;
} Slice;

InkStore *ink_walk_new_list(InkWalker *walker, const char *class_name, const InkNode *at)
{
    InkStore *store = ink_store_new(walker, 0, ink_datum_none(), at);

    store->class_name = class_name;
    store->is_const =
        class_name && (g_str_equal(class_name, "tuple") || g_str_equal(class_name, "bytes"));
    return store;
}

InkDatum ink_walk_string(InkWalker *walker, const InkNode *node)
{
    static const InkType character = {INK_TYPE_INTEGER, .bits = 8};
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    gboolean is_text = walker->is_python;

    for (const InkWord *word = node->at; word < node->end; word++) {
        if (word->token.kind != INK_TOKEN_STRING)
            continue;
        if (!ink_walk_spend(walker, node, word->token.length / 8) ||
            !ink_literal_bytes(&word->token, walker->tree->options.language, bytes))
            return ink_datum_unknown(INK_WHY_UNSUPPORTED, node);
        is_text &= g_ascii_tolower(*word->token.text) != 'b';
    }
    g_byte_array_append(bytes, (const guint8 *)"", 1);
    if (is_text)
        return strlen((char *)bytes->data) + 1 < bytes->len
                   ? ink_datum_unknown(INK_WHY_UNSUPPORTED, node)
                   : (InkDatum){INK_DATUM_TEXT,
                                .text = ink_tree_name(walker->tree, (char *)bytes->data)};

    InkStore *store =
        ink_store_new(walker, bytes->len - (guint)walker->is_python, ink_datum_none(), node);
    for (gint64 i = 0; store->cells && i < store->length; i++)
        store->cells[i] = ink_datum_number(bytes->data[i]);
    store->class_name = walker->is_python ? "bytes" : NULL;
    store->type = &character;
    store->is_const = TRUE;
    return ink_datum_array(store);
}

InkSlot ink_walk_entry(InkWalker *walker, InkStore *dictionary, InkDatum key, const InkNode *at,
                       gboolean create)
{
    InkStore *keys = dictionary->keys;

    for (gint64 i = 0; i < keys->length; i++) {
        InkDatum same =
            ink_walk_operate(walker, INK_SIGN_EQUAL, key, ink_store_get(keys, i, at), at);
        if (same.kind == INK_DATUM_NUMBER && same.number)
            return (InkSlot){.store = dictionary, .index = i};
        if (same.kind != INK_DATUM_NUMBER && (!create || walker->failure))
            return (InkSlot){.value = ink_datum_spoilt(same, at)};
    }
    if (!create)
        return (InkSlot){.value = ink_datum_unknown(INK_WHY_OUTSIDE, at)};
    ink_store_append(walker, keys, key);
    ink_store_append(walker, dictionary, ink_datum_unknown(INK_WHY_OUTSIDE, at));
    return (InkSlot){.store = dictionary, .index = keys->length - 1};
}

static InkDatum comprehend(InkWalker *walker, const InkNode *node, InkStore *store)
{
    InkFrame *frame = walker->frame;
    InkStore *outer = frame->items;
    InkVariable *locals = frame->locals;
    const InkNode *function = frame->function;

    /* Its variables are its own, even at the top of a file. */
    frame->function = function ? function : node;
    for (const InkNode *loop = node->a; loop && loop->kind != INK_NODE_ITEM; loop = loop->b)
        for (const InkNode *name = loop->a->kind == INK_NODE_LIST ? loop->a->a : loop->a;
             loop->kind == INK_NODE_EACH && name; name = name->next)
            ink_variable_add(walker, &frame->locals, name->name, NULL, ink_datum_none());
    frame->items = store;
    ink_walk_execute(walker, node->a);
    frame->items = outer;
    frame->locals = locals;
    frame->function = function;
    return ink_datum_array(store);
}

InkDatum ink_walk_display(InkWalker *walker, const InkNode *node)
{
    gboolean is_list = ink_word_is(node->at, "[") && node->at + node->at->span + 1 == node->end;
    InkStore *store = ink_walk_new_list(walker,
                                        !walker->is_python                  ? NULL
                                        : node->kind == INK_NODE_DICTIONARY ? "dict"
                                        : is_list                           ? "list"
                                                                            : "tuple",
                                        node);

    store->is_container = !walker->is_python;
    if (node->kind == INK_NODE_COMPREHENSION)
        return comprehend(walker, node, store);
    if (node->kind == INK_NODE_DICTIONARY)
        store->keys = ink_walk_new_list(walker, "tuple", node);
    for (const InkNode *item = node->a; item && !walker->failure; item = item->next) {
        if (store->keys && item->kind == INK_NODE_LABELLED && item->b) {
            InkDatum key = ink_walk_evaluate(walker, item->b);
            InkDatum value = ink_walk_evaluate(walker, item->a);
            ink_slot_set(walker, ink_walk_entry(walker, store, key, item, TRUE), value, item);
        } else if (store->keys || item->kind == INK_NODE_LABELLED ||
                   ink_word_is(item->at, INK_WORD_PICTURE)) {
            return ink_datum_unknown(INK_WHY_UNSUPPORTED, item);
        } else if (item->kind == INK_NODE_SPREAD) {
            ink_store_extend(walker, store, ink_walk_evaluate(walker, item->a));
        } else {
            ink_store_append(walker, store, ink_walk_evaluate(walker, item));
        }
    }
    return ink_datum_array(store);
}

/* Returns NONE, or the unknown that is in the way. */
static InkDatum measure(InkWalker *walker, const InkNode *node, Slice *slice)
{
    InkDatum list = ink_walk_evaluate(walker, node->a);
    const InkNode *nodes[] = {node->b, node->c, node->d};
    InkDatum length = ink_datum_length(list, node);
    InkDatum parts[G_N_ELEMENTS(nodes)];

    slice->store = list.kind == INK_DATUM_POINTER ? list.store : NULL;
    for (guint i = 0; i < G_N_ELEMENTS(nodes); i++) {
        parts[i] = nodes[i] ? ink_walk_evaluate(walker, nodes[i]) : ink_datum_none();
        if (parts[i].kind != INK_DATUM_NONE && parts[i].kind != INK_DATUM_NUMBER)
            return ink_datum_spoilt(parts[i], node);
        parts[i].number = CLAMP(parts[i].number, -G_MAXINT32, G_MAXINT32);
    }
    slice->step = parts[2].kind == INK_DATUM_NONE ? 1 : parts[2].number;
    if (!slice->store || length.kind != INK_DATUM_NUMBER || slice->step == 0)
        return ink_datum_spoilt(length, node);

    gint64 back = slice->step < 0;
    gint64 ends[2];
    for (gint64 i = 0; i < 2; i++) {
        gint64 given = parts[i].number + (parts[i].number < 0 ? length.number : 0);
        ends[i] = parts[i].kind == INK_DATUM_NUMBER ? CLAMP(given, -back, length.number - back)
                  : i != back                       ? length.number - back
                                                    : -back;
    }
    slice->start = ends[0];
    slice->count = MAX((ends[1] - ends[0] + slice->step + (back ? 1 : -1)) / slice->step, 0);
    return ink_datum_none();
}

InkDatum ink_walk_slice(InkWalker *walker, const InkNode *node)
{
    Slice slice = {0};
    InkDatum obstacle = measure(walker, node, &slice);

    if (obstacle.kind != INK_DATUM_NONE || !slice.store)
        return obstacle;

    InkStore *store = ink_store_new(walker, slice.count, obstacle, node);
    for (gint64 i = 0; store->cells && i < slice.count; i++)
        store->cells[i] = ink_store_get(slice.store, slice.start + i * slice.step, node);
    store->class_name = slice.store->class_name;
    store->is_const = slice.store->is_const;
    return ink_datum_array(store);
}

void ink_walk_assign_slice(InkWalker *walker, const InkNode *node, InkDatum datum)
{
    Slice slice = {0};
    InkDatum obstacle = measure(walker, node, &slice);
    InkStore *store = slice.store;
    InkStore *items = ink_walk_new_list(walker, "list", node);

    if (!store || !store->cells)
        return;
    ink_store_extend(walker, items, datum);
    if (obstacle.kind != INK_DATUM_NONE || items->is_open_ended ||
        (slice.step != 1 && items->length != slice.count)) {
        ink_store_forget(walker, store, node);
        store->is_open_ended = TRUE;
    } else if (items->length == slice.count) {
        for (gint64 i = 0; i < slice.count; i++)
            ink_slot_set(walker, (InkSlot){.store = store, .index = slice.start + i * slice.step},
                         ink_store_get(items, i, node), node);
    } else {
        ink_store_extend(
            walker, items,
            (InkDatum){INK_DATUM_POINTER, .number = slice.start + slice.count, .store = store});
        store->length = slice.start;
        ink_store_extend(walker, store, ink_datum_array(items));
    }
}
