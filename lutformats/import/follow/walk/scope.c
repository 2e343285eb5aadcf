/* What a name means where it is used. */
#include "lutformats/import/follow/walk/walker.h"

#define MOST_GENERATIONS 16

static InkSlot slot_of(const InkVariable *variable)
{
    return (InkSlot){.store = variable->store, .index = variable->index};
}

static InkSlot value_slot(InkDatum value)
{
    return (InkSlot){.value = value};
}

static int ancestry(InkWalker *walker, const InkName *class_name, const InkName *base, int depth)
{
    if (!class_name || depth > MOST_GENERATIONS || !ink_walk_spend(walker, NULL, 1))
        return -1;
    if (class_name == base)
        return depth;
    for (const InkNode *each = class_name->record ? class_name->record->a : NULL; each;
         each = each->next) {
        int found = ancestry(walker, each->name, base, depth + 1);
        if (found >= 0)
            return found;
    }
    return -1;
}

int ink_walk_ancestry(InkWalker *walker, const InkName *class_name, const InkName *base)
{
    return base ? ancestry(walker, class_name, base, 0) : -1;
}

/* Lower is nearer; -1 if the name cannot mean it. */
static int distance(InkWalker *walker, const InkNode *definition, const InkName *qualifier)
{
    gboolean is_loose = (definition->flags & (INK_NODE_IS_ENUMERATOR | INK_NODE_IS_SCOPED)) ==
                        INK_NODE_IS_ENUMERATOR;
    const InkName *holder =
        is_loose && definition->owner != qualifier ? definition->outer : definition->owner;
    int found = ink_walk_ancestry(walker, qualifier ? qualifier : walker->frame->owner, holder);

    if (found >= 0 || qualifier || definition->flags & INK_NODE_IS_SCOPED)
        return found;
    /* A namespace may have been opened by "using". */
    return !holder ? MOST_GENERATIONS + 1 : holder->record ? -1 : MOST_GENERATIONS + 2;
}

static gboolean has_value(const InkNode *definition)
{
    return definition->a || definition->b || definition->flags & INK_NODE_IS_ENUMERATOR;
}

static const InkNode *find_definition(InkWalker *walker, const InkName *name,
                                      const InkName *qualifier)
{
    const InkNode *best = NULL;
    gboolean has_rival = FALSE;
    int least = G_MAXINT;

    for (const InkNode *each = name->definitions; each && ink_walk_spend(walker, NULL, 1);
         each = each->namesake) {
        int far = distance(walker, each, qualifier);
        if (far < 0 || far > least)
            continue;
        has_rival = far == least && best && (has_rival || best->owner != each->owner);
        if (!best || far < least || (!has_value(best) && has_value(each)) ||
            (best->flags & INK_NODE_IS_EXTERN && !has_value(best)))
            best = each;
        least = far;
    }
    return has_rival ? NULL : best;
}

/* A global of C gets its first value when it is first used. */
static InkSlot global_slot(InkWalker *walker, const InkNode *node)
{
    InkStore *store = g_hash_table_lookup(walker->statics, node);

    if (node->kind == INK_NODE_FUNCTION)
        return value_slot((InkDatum){INK_DATUM_FUNCTION, .node = node});
    if (store)
        return (InkSlot){.store = store};

    InkFrame frame = {.owner = node->flags & INK_NODE_IS_ENUMERATOR && !node->outer ? node->owner
                               : node->flags & INK_NODE_IS_ENUMERATOR               ? node->outer
                                                                                    : node->owner};
    InkFrame *outer = walker->frame;
    InkLoop *loop = g_steal_pointer(&walker->loop);
    gboolean is_elsewhere =
        node->flags & INK_NODE_IS_EXTERN ||
        (node->flags & INK_NODE_IS_STATIC && node->owner && node->owner->record);

    store = ink_store_new(walker, 1, ink_datum_unknown(INK_WHY_STATE, node), node);
    g_hash_table_insert(walker->statics, (gpointer)node, store);
    walker->frame = &frame;
    if (has_value(node) || !is_elsewhere)
        ink_slot_set(walker, (InkSlot){.store = store}, ink_walk_first_value(walker, node, TRUE),
                     node);
    store->type = node->type;
    walker->frame = outer;
    walker->loop = loop;
    return (InkSlot){.store = store};
}

static gboolean usual_constant(const InkWalker *walker, const InkName *name, InkDatum *value)
{
    const char *text = name->text;

    if (walker->is_python) {
        *value = (InkDatum){INK_DATUM_TEXT, .text = name};
        return ink_token_is_any(&name->token,
                                "int float str list tuple bytes bytearray dict __name__");
    }
    if (ink_token_is_any(&name->token, "true TRUE false FALSE"))
        *value = ink_datum_number(g_ascii_tolower(*text) == 't');
    else if (ink_token_is_any(&name->token, "NULL nullptr"))
        *value = ink_datum_none();
    else if (text[0] == 'B' && text[1] && strlen(text) <= 9 && !text[1 + strspn(text + 1, "01")])
        *value = ink_datum_number(g_ascii_strtoll(text + 1, NULL, 2)); /* Arduino's */
    else
        return FALSE;
    return TRUE;
}

static InkSlot c_name(InkWalker *walker, const InkNode *node, gboolean create)
{
    InkObject *self = walker->frame->self;
    InkVariable *variable =
        node->owner ? NULL : ink_variable_find(walker, walker->frame->locals, node->name);
    InkDatum value = ink_datum_unknown(INK_WHY_STATE, node);
    const InkNode *definition = variable ? NULL : find_definition(walker, node->name, node->owner);

    /* A class's own constant hides a field of its base. */
    if (!variable && self && (!node->owner || node->owner->record) &&
        !(definition && definition->kind == INK_NODE_DECLARE && definition->owner &&
          definition->owner == (node->owner ? node->owner : walker->frame->owner)))
        variable = ink_variable_find(walker, self->members, node->name);
    if (variable)
        return slot_of(variable);
    if (self && g_str_equal(node->name->text, "this"))
        return value_slot(ink_datum_object(self));
    if (definition)
        return global_slot(walker, definition);
    if (!node->owner && (variable = ink_variable_find(walker, walker->globals, node->name)))
        return slot_of(variable);

    InkDatum usual;
    if (usual_constant(walker, node->name, &usual))
        return value_slot(usual);
    return create ? ink_variable_add(walker, self ? &self->members : &walker->globals, node->name,
                                     NULL, value)
                  : value_slot(value);
}

static gboolean encloses(const InkNode *outer, const InkNode *inner)
{
    return outer && inner && outer->at < inner->at && inner->end <= outer->end;
}

static InkSlot python_name(InkWalker *walker, const InkNode *node, gboolean create)
{
    InkFrame *frame = walker->frame;
    InkVariable *local = ink_variable_find(walker, frame->locals, node->name);
    gboolean is_global = !frame->function || (local && !local->store);
    InkVariable *variable = is_global ? NULL : local;
    InkDatum value = ink_datum_unknown(INK_WHY_STATE, node);
    InkDatum other;

    if (variable)
        return slot_of(variable);
    for (const InkFrame *outer = frame->caller; outer && !is_global && !variable;
         outer = outer->caller)
        if (encloses(outer->function, frame->function))
            variable = ink_variable_find(walker, outer->locals, node->name);
    if (!variable || !variable->store)
        variable = ink_variable_find(walker, walker->globals, node->name);
    if (variable && (is_global || !create))
        return slot_of(variable);
    if (variable)
        value = ink_slot_get(slot_of(variable), node);
    /* What the user types may leave out "self". */
    else if (node->at->token.line == 0 && frame->self && g_str_equal(node->name->text, "self"))
        value = ink_datum_object(frame->self);
    else if ((node->at->token.line == 0 && frame->self &&
              ink_walk_attribute(walker, frame->self, node->name, &other)) ||
             usual_constant(walker, node->name, &other))
        value = other;
    return create ? ink_variable_add(walker, is_global ? &walker->globals : &frame->locals,
                                     node->name, NULL, value)
                  : value_slot(value);
}

InkSlot ink_walk_name(InkWalker *walker, const InkNode *node, gboolean create)
{
    return walker->is_python ? python_name(walker, node, create) : c_name(walker, node, create);
}

InkObject *ink_walk_object(InkDatum holder)
{
    if (holder.kind == INK_DATUM_POINTER && !holder.store->class_name)
        holder = ink_store_get(holder.store, holder.number, NULL);
    return holder.kind == INK_DATUM_OBJECT ? holder.object : NULL;
}

static InkVariable *inherited(InkWalker *walker, InkObject *object, const InkName *name, int depth)
{
    InkVariable *variable = ink_variable_find(walker, object->members, name);

    for (guint i = 0; !variable && i < INK_MAX_BASES && object->bases[i] &&
                      depth < MOST_GENERATIONS && ink_walk_spend(walker, NULL, 1);
         i++)
        variable = inherited(walker, object->bases[i], name, depth + 1);
    return variable;
}

gboolean ink_walk_attribute(InkWalker *walker, InkObject *object, const InkName *name,
                            InkDatum *found)
{
    const InkVariable *variable = inherited(walker, object, name, 0);

    if (!variable || !variable->store)
        return FALSE;
    *found = ink_slot_get(slot_of(variable), NULL);
    if (found->kind != INK_DATUM_FUNCTION || found->self || !found->node->owner ||
        found->node->flags & INK_NODE_IS_STATIC)
        return found->kind != INK_DATUM_UNKNOWN || found->node;
    if (!object->is_class || (found->node->a && g_str_equal(found->node->a->name->text, "cls")))
        found->self = object->proxied ? object->proxied : object;
    return TRUE;
}

InkSlot ink_walk_member(InkWalker *walker, InkDatum holder, const InkNode *node, gboolean create)
{
    InkObject *object = ink_walk_object(holder);
    InkDatum value = ink_datum_unknown(INK_WHY_STATE, node);
    InkDatum found;

    if (!object)
        return value_slot(holder.kind == INK_DATUM_UNKNOWN && !holder.is_whole ? holder : value);

    const InkVariable *own = ink_variable_find(walker, object->members, node->name);
    if (own && own->store && (create || !walker->is_python))
        return slot_of(own);
    if (walker->is_python && ink_walk_attribute(walker, object, node->name, &found)) {
        value = found;
        if (!create && value.kind == INK_DATUM_FUNCTION && value.node->flags & INK_NODE_IS_PROPERTY)
            value = ink_walk_enter(walker, value.node, value.self,
                                   &(InkCall){.node = node, .name = node->name});
    }

    const InkNode *definition = !walker->is_python && object->class_name
                                    ? find_definition(walker, node->name, object->class_name)
                                    : NULL;
    if (definition)
        return global_slot(walker, definition);
    return create ? ink_variable_add(walker, &object->members, node->name, NULL, value)
                  : value_slot(value);
}
