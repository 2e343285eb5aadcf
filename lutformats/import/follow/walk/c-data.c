/* The first values of C's variables: arrays and structures from their initialisers. */
#include "lutformats/import/follow/walk/walker.h"
#include "lutformats/import/follow/words.h"

static InkDatum take_item(InkWalker *walker, const InkType *type, const InkNode **item,
                          const InkNode *at);

static InkDatum declared_length(InkWalker *walker, const InkType *type)
{
    return type->size ? ink_walk_evaluate(walker, type->size) : ink_datum_none();
}

static void grow(InkWalker *walker, InkStore *store, gint64 length, gboolean zeroed)
{
    if (length > INK_LONGEST_STORE) {
        store->cells = NULL;
        store->length = MIN(length, G_MAXINT32);
    }
    while (store->cells && store->length < length && !walker->failure)
        ink_store_append(walker, store,
                         ink_walk_make(walker, store->type, NULL, zeroed, store->origin));
}

static void link_rows(InkStore *store)
{
    for (gint64 i = 1; store->cells && store->type->kind == INK_TYPE_ARRAY && i < store->length;
         i++) {
        const InkDatum *row = &store->cells[i];
        if (row->kind == INK_DATUM_POINTER && row[-1].kind == INK_DATUM_POINTER &&
            row->store->origin == store->origin && row[-1].store->origin == store->origin &&
            row[-1].store->length > 0 && !row[-1].store->is_open_ended)
            row[-1].store->next_row = row->store;
    }
}

/* With `is_braced` it takes all the items; otherwise only as many as fill it. */
static InkDatum make_array(InkWalker *walker, const InkType *type, const InkNode **item,
                           gboolean is_braced, gboolean zeroed, const InkNode *at)
{
    InkDatum length = declared_length(walker, type);
    InkStore *store = ink_store_new(walker, 0, length, at);
    gboolean is_sized = length.kind == INK_DATUM_NUMBER;
    gboolean is_whole = is_sized || (!type->size && (*item || type->is_container));

    store->type = type->of;
    store->is_container = type->is_container;
    for (gint64 index = 0; *item && !walker->failure; index++) {
        const InkNode *inner = (*item)->kind == INK_NODE_LABELLED ? (*item)->a : NULL;
        InkDatum label =
            inner && (*item)->b ? ink_walk_evaluate(walker, (*item)->b) : ink_datum_none();
        if (!is_braced && (inner || index >= (is_sized ? length.number : 1)))
            break;
        index = inner ? label.number : index;
        /* A name from a missing header may stand for any number of items. */
        if ((inner && label.kind != INK_DATUM_NUMBER) || index < 0 || index > INK_LONGEST_STORE ||
            ink_word_is((*item)->at, INK_WORD_PICTURE)) {
            is_whole = FALSE;
            break;
        }
        if (inner)
            *item = (*item)->next;
        grow(walker, store, index, TRUE);

        InkDatum value = take_item(walker, type->of, inner ? &inner : item, at);
        if (index == store->length)
            ink_store_append(walker, store, value);
        else if (store->cells)
            store->cells[index] = value;
        if (value.kind == INK_DATUM_UNKNOWN && value.is_whole && value.why == INK_WHY_UNDEFINED &&
            type->of->kind == INK_TYPE_INTEGER && !*item && index + 1 < length.number) {
            is_whole = FALSE;
            break;
        }
    }
    if (is_sized && is_whole)
        grow(walker, store, length.number, zeroed);
    store->is_open_ended = !is_whole || (is_sized && store->length > length.number);
    store->is_const = (at->flags & INK_NODE_IS_CONST) != 0;
    link_rows(store);
    return ink_datum_array(store);
}

static const InkNode *field_named(const InkNode *record, const InkName *name)
{
    const InkNode *field = record ? record->b : NULL;

    while (field && field->name != name)
        field = field->next;
    return field;
}

static InkDatum fill_record(InkWalker *walker, const InkType *type, const InkNode **item,
                            gboolean is_braced, const InkNode *at)
{
    static const InkType any = {.kind = INK_TYPE_UNKNOWN};
    const InkNode *record = type->name->record;
    InkObject *object = ink_walk_new_record(walker, type->name, TRUE);

    for (const InkNode *field = record ? record->b : NULL; *item && !walker->failure;
         field = field ? field->next : NULL) {
        const InkName *label = (*item)->kind == INK_NODE_LABELLED ? (*item)->name : NULL;
        const InkNode *inner = label ? (*item)->a : NULL;
        if (label ? !is_braced : !field)
            break;
        if (label) {
            field = field_named(record, label);
            *item = (*item)->next;
        }

        InkDatum value = take_item(walker, field ? field->type : &any, label ? &inner : item, at);
        ink_variable_add(walker, &object->members, field ? field->name : label,
                         field ? field->type : NULL, value);
    }
    return record && record->flags & INK_NODE_IS_OVERLAID
               ? ink_datum_unknown(INK_WHY_UNSUPPORTED, at)
               : ink_datum_object(object);
}

/* An inner array or structure may go without its braces. */
static InkDatum take_item(InkWalker *walker, const InkType *type, const InkNode **item,
                          const InkNode *at)
{
    const InkNode *first = *item;
    InkDatum value = ink_datum_unknown(INK_WHY_UNSUPPORTED, at);
    gboolean is_bare = first->kind != INK_NODE_LIST && first->kind != INK_NODE_STRING;

    if (!ink_walk_descend(walker, at))
        return value;
    if (type->kind == INK_TYPE_ARRAY && !type->is_container && is_bare)
        value = make_array(walker, type, item, FALSE, TRUE, at);
    else if (type->kind == INK_TYPE_RECORD && type->name->record && first->kind == INK_NODE_NUMBER)
        value = fill_record(walker, type, item, FALSE, at);
    else
        value = ink_walk_make(walker, type, first, TRUE, at);
    if (*item == first)
        *item = first->next;
    walker->depth--;
    return value;
}

static InkDatum from_string(InkWalker *walker, const InkType *type, const InkNode *string)
{
    InkDatum value = ink_walk_evaluate(walker, string);
    InkDatum length = declared_length(walker, type);

    if (value.kind != INK_DATUM_POINTER)
        return value;
    value.store->is_const = FALSE;
    value.store->is_open_ended = length.kind == INK_DATUM_UNKNOWN;
    if (length.kind == INK_DATUM_NUMBER && length.number == value.store->length - 1)
        value.store->length--;
    else if (length.kind == INK_DATUM_NUMBER)
        grow(walker, value.store, length.number, TRUE);
    return value;
}

static gboolean has_constructor(const InkType *type)
{
    return type->kind == INK_TYPE_RECORD && type->name->definitions &&
           type->name->definitions->owner == type->name;
}

static InkDatum construct(InkWalker *walker, const InkType *type, const InkNode *arguments,
                          gboolean zeroed, const InkNode *at)
{
    InkObject *object = ink_walk_new_record(walker, type->name, zeroed);

    ink_walk_run_constructor(walker, object, type->name, arguments, at);
    return ink_datum_object(object);
}

static InkDatum make(InkWalker *walker, const InkType *type, const InkNode *initialiser,
                     gboolean zeroed, const InkNode *at)
{
    gboolean is_braced = initialiser && initialiser->kind == INK_NODE_LIST;
    const InkNode *item = is_braced ? initialiser->a : NULL;

    if (type->kind == INK_TYPE_ARRAY && initialiser && initialiser->kind == INK_NODE_STRING)
        return from_string(walker, type, initialiser);
    if (initialiser && (!is_braced || type->kind == INK_TYPE_UNKNOWN))
        return ink_walk_convert(walker, ink_walk_evaluate(walker, initialiser), type, initialiser);
    if (type->kind == INK_TYPE_REFERENCE)
        return is_braced ? ink_walk_make(walker, type->of, initialiser, TRUE, at)
                         : ink_datum_unknown(INK_WHY_STATE, at);
    if (type->kind == INK_TYPE_ARRAY) {
        /* The braces of std::array may be doubled. */
        if (type->is_container && item && !item->next && item->kind == INK_NODE_LIST &&
            (type->of->kind == INK_TYPE_INTEGER || (item->a && item->a->kind == INK_NODE_LIST)))
            item = item->a;
        return make_array(walker, type, &item, TRUE, zeroed || is_braced, at);
    }
    if (type->kind == INK_TYPE_RECORD && type->name->record &&
        type->name->record->flags & INK_NODE_IS_OVERLAID)
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, at);
    if (has_constructor(type) ||
        (type->kind == INK_TYPE_RECORD && !is_braced && type->name->record))
        return construct(walker, type, item, zeroed, at);
    if (type->kind == INK_TYPE_RECORD)
        return is_braced ? fill_record(walker, type, &item, TRUE, at)
                         : ink_datum_unknown(INK_WHY_STATE, at);
    if (item)
        return ink_walk_make(walker, type, item, TRUE, at);
    return zeroed || is_braced ? ink_walk_convert(walker, ink_datum_number(0), type, at)
                               : ink_datum_unknown(INK_WHY_STATE, at);
}

InkDatum ink_walk_make(InkWalker *walker, const InkType *type, const InkNode *initialiser,
                       gboolean zeroed, const InkNode *at)
{
    if (!ink_walk_descend(walker, at))
        return ink_datum_unknown(INK_WHY_UNSUPPORTED, at);

    InkDatum value = make(walker, type, initialiser, zeroed, at);
    walker->depth--;
    return value;
}

/* std::vector<uint8_t> table(153, 0) */
static InkDatum make_vector(InkWalker *walker, const InkNode *node)
{
    InkDatum first = ink_walk_evaluate(walker, node->b);
    InkDatum second =
        node->b->next ? ink_walk_evaluate(walker, node->b->next) : ink_datum_number(0);
    InkStore *store =
        ink_store_new(walker, first.kind == INK_DATUM_NUMBER ? first.number : 0, second, node);

    if (first.kind == INK_DATUM_POINTER && !node->b->next)
        ink_store_extend(walker, store, first);
    else
        store->is_open_ended = first.kind != INK_DATUM_NUMBER;
    store->type = node->type->of;
    store->is_container = TRUE;
    return ink_datum_array(store);
}

InkDatum ink_walk_first_value(InkWalker *walker, const InkNode *node, gboolean zeroed)
{
    if (node->flags & INK_NODE_IS_ENUMERATOR)
        return ink_walk_operate(walker, INK_SIGN_ADD, ink_datum_number(node->number),
                                node->c ? ink_walk_evaluate(walker, node->c) : ink_datum_number(0),
                                node);
    if (node->b && node->type->kind == INK_TYPE_RECORD &&
        (has_constructor(node->type) || node->b->next))
        return construct(walker, node->type, node->b, zeroed, node);
    if (node->b && node->type->is_container)
        return make_vector(walker, node);
    return ink_walk_make(walker, node->type, node->a ? node->a : node->b, zeroed, node);
}

void ink_walk_declare(InkWalker *walker, const InkNode *node)
{
    gboolean is_static = (node->flags & INK_NODE_IS_STATIC) != 0;
    InkSlot slot = {.store = is_static ? g_hash_table_lookup(walker->statics, node) : NULL};

    if (node->flags & INK_NODE_IS_EXTERN)
        return;
    if (node->type->kind == INK_TYPE_REFERENCE && node->a)
        slot = ink_walk_locate(walker, node->a, FALSE);
    else if (!slot.store)
        slot.value = ink_walk_first_value(walker, node, is_static);

    InkSlot made =
        ink_variable_add(walker, &walker->frame->locals, node->name, node->type, slot.value);
    if (slot.store) {
        walker->frame->locals->store = slot.store;
        walker->frame->locals->index = slot.index;
    } else if (is_static) {
        g_hash_table_insert(walker->statics, (gpointer)node, made.store);
    }
}
