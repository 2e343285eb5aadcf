/* Makes the objects of C++ and Python, and runs their constructors. */
#include "lutformats/import/follow/walk/walker.h"

static void add_fields(InkWalker *walker, InkObject *object, const InkNode *record, gboolean zeroed)
{
    if (!record || !ink_walk_descend(walker, record))
        return;
    for (const InkNode *base = record->a; base; base = base->next)
        add_fields(walker, object, base->name->record, zeroed);
    for (const InkNode *field = record->b; field && !walker->failure; field = field->next) {
        InkFrame frame = {.owner = record->name, .self = object};
        InkFrame *outer = walker->frame;
        walker->frame = &frame;
        ink_variable_add(walker, &object->members, field->name, field->type,
                         ink_walk_first_value(walker, field, zeroed));
        walker->frame = outer;
    }
    walker->depth--;
}

InkObject *ink_walk_new_record(InkWalker *walker, const InkName *class_name, gboolean zeroed)
{
    InkObject *object = ink_object_new(walker, class_name);

    add_fields(walker, object, class_name->record, zeroed);
    return object;
}

void ink_walk_run_constructor(InkWalker *walker, InkObject *object, const InkName *class_name,
                              const InkNode *arguments, const InkNode *at)
{
    if (!ink_walk_descend(walker, at))
        return;

    g_autoptr(GArray) list = ink_walk_arguments(walker, arguments);
    InkCall call = {at, class_name, ink_datum_none(), (const InkArgument *)(void *)list->data,
                    list->len};
    const InkNode *constructor = ink_walk_overload(walker, class_name, &call);

    if (constructor)
        ink_walk_enter(walker, constructor, object, &call);
    for (const InkNode *base = !constructor && class_name->record ? class_name->record->a : NULL;
         base; base = base->next)
        ink_walk_run_constructor(walker, object, base->name, NULL, at);
    walker->depth--;
}

static gboolean is_initialised(const InkNode *constructor, const InkName *name)
{
    for (const InkNode *each = constructor->c; each; each = each->next)
        if (each->name == name)
            return TRUE;
    return FALSE;
}

void ink_walk_initialise_members(InkWalker *walker, const InkNode *constructor)
{
    static const InkType any = {.kind = INK_TYPE_UNKNOWN};
    InkObject *self = walker->frame->self;
    const InkNode *record = constructor->name->record;

    for (const InkNode *base = record ? record->a : NULL; base; base = base->next)
        if (!is_initialised(constructor, base->name) &&
            !is_initialised(constructor, constructor->name))
            ink_walk_run_constructor(walker, self, base->name, NULL, constructor);
    for (const InkNode *each = constructor->c; each && !walker->failure; each = each->next) {
        const InkVariable *field = ink_variable_find(walker, self->members, each->name);
        InkNode declaration = *each;
        if (!field && (each->name->record || each->name->definitions)) {
            ink_walk_run_constructor(walker, self, each->name, each->b, each);
            continue;
        }

        /* The node is the origin of what is not known, so it must outlast this call. */
        declaration.type = field && field->store->type ? field->store->type : &any;
        if (each->b && each->b->kind == INK_NODE_LIST && !each->b->next && !declaration.type->of)
            declaration.b = each->b->a;
        else if (each->b && each->b->kind == INK_NODE_LIST)
            declaration.a = g_steal_pointer(&declaration.b);

        InkNode *kept = INK_ARENA_NEW(&walker->arena, InkNode);
        *kept = declaration;
        ink_variable_add(walker, &self->members, each->name, kept->type,
                         ink_walk_first_value(walker, kept, TRUE));
    }
}

static gboolean is_by_reference(const InkNode *lambda, const InkName *name)
{
    gboolean by_default = FALSE;

    for (const InkNode *each = lambda->b; each; each = each->next) {
        if (each->name == name)
            return each->op == INK_SIGN_BIT_AND;
        by_default |= !each->name && each->op == INK_SIGN_BIT_AND;
    }
    return by_default;
}

/* Its object holds the variables that were in scope. A lambda names only those that it captures. */
InkDatum ink_walk_closure(InkWalker *walker, const InkNode *lambda)
{
    InkObject *closure = ink_object_new(walker, walker->frame->owner);

    closure->proxied = walker->frame->self;
    for (const InkVariable *each = walker->frame->locals;
         each && ink_walk_spend(walker, lambda, 1 + (lambda->a->b->at - lambda->at));
         each = each->next) {
        if (!each->store || ink_variable_find(walker, closure->members, each->name))
            continue;

        InkDatum value = ink_store_get(each->store, each->index, lambda);
        gboolean is_shared = is_by_reference(lambda, each->name);
        ink_variable_add(walker, &closure->members, each->name, each->store->type,
                         is_shared ? value : ink_walk_copy(walker, value, lambda));
        if (is_shared) {
            closure->members->store = each->store;
            closure->members->index = each->index;
        }
    }
    return (InkDatum){INK_DATUM_FUNCTION, .node = lambda->a, .self = closure};
}

InkDatum ink_walk_context(InkWalker *walker, const InkNode *parameter, InkDatum usual)
{
    const InkType *type = parameter->type ? parameter->type->of : NULL;

    if (!type || parameter->type->kind != INK_TYPE_POINTER || type->kind != INK_TYPE_RECORD ||
        parameter->flags & INK_NODE_IS_CONST ||
        !(type->name->record || (parameter->name && parameter->name->sense & INK_SENSE_HANDLE)))
        return usual;

    const InkVariable *known = ink_variable_find(walker, walker->contexts, type->name);
    InkStore *store =
        known ? known->store
              : ink_variable_add(walker, &walker->contexts, type->name, type,
                                 ink_datum_object(ink_walk_new_record(walker, type->name, FALSE)))
                    .store;
    return (InkDatum){INK_DATUM_POINTER, .store = store};
}

void ink_walk_define_class(InkWalker *walker, const InkNode *node)
{
    InkObject *object = ink_object_new(walker, node->name);
    InkFrame frame = {.caller = walker->frame, .function = node};
    guint n_bases = 0;

    for (const InkNode *base = node->a; base && n_bases < INK_MAX_BASES; base = base->next) {
        InkDatum value = ink_walk_evaluate(walker, base);
        if (value.kind == INK_DATUM_OBJECT)
            object->bases[n_bases++] = value.object;
    }
    walker->frame = &frame;
    ink_walk_execute(walker, node->b);
    walker->frame = frame.caller;
    object->members = frame.locals;
    object->is_class = TRUE;
    ink_slot_set(walker, ink_walk_name(walker, node, TRUE), ink_datum_object(object), node);
}

InkDatum ink_walk_instantiate(InkWalker *walker, InkObject *class_object, const InkCall *call)
{
    InkObject *object = ink_object_new(walker, class_object->class_name);
    InkDatum constructor;

    object->bases[0] = class_object;
    if (ink_walk_attribute(walker, object, ink_tree_name(walker->tree, "__init__"), &constructor) &&
        constructor.kind == INK_DATUM_FUNCTION)
        ink_walk_enter(walker, constructor.node, object, call);
    return ink_datum_object(object);
}
