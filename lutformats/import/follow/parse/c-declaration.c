/* The declarations of C and C++: variables, functions, classes, enumerations and namespaces. */
#include "lutformats/import/follow/parse/reader.h"

static const InkType enumeration_type = {INK_TYPE_INTEGER, .bits = 32, .is_signed = TRUE};

static void read_enumerators(InkReader *reader, const InkName *name, gboolean is_scoped)
{
    InkNode *anchor = NULL;
    gint64 distance = 0;

    while (ink_reader_at_name(reader)) {
        InkNode *node = ink_reader_node(reader, INK_NODE_DECLARE, reader->at, NULL, NULL);
        node->name = ink_reader_name(reader);
        node->owner = name;
        node->outer = reader->owner;
        node->flags = INK_NODE_IS_ENUMERATOR | (is_scoped ? INK_NODE_IS_SCOPED : 0);
        if (ink_reader_accept(reader, "=")) {
            anchor = ink_c_assignment(reader);
            distance = 0;
        }
        node->c = anchor;
        node->number = distance++;
        ink_reader_define(reader, ink_reader_finish(reader, node));
        if (!ink_reader_accept(reader, ","))
            break;
    }
    ink_reader_expect(reader, "}");
}

static InkNode *read_bases(InkReader *reader)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    do {
        InkNode *base = ink_reader_node(reader, INK_NODE_NAME, reader->at, NULL, NULL);
        while (ink_reader_at_name(reader) || ink_reader_at(reader, "::")) {
            base->name = ink_reader_take(reader)->name;
            ink_c_skip_angles(reader);
        }
        tail = ink_node_link(tail, base->name ? base : NULL);
    } while (ink_reader_accept(reader, ","));
    return first;
}

static void read_scope(InkReader *reader, const InkName *owner, InkNode *record)
{
    InkReader inner = {reader->tree,   reader->at,       .depth = reader->depth,
                       .owner = owner, .record = record, .fields = record ? &record->b : NULL};

    ink_reader_descend(&inner);
    if (!inner.failed)
        ink_c_members(&inner);
    reader->at = inner.at;
    reader->failed = inner.failed;
    ink_reader_expect(reader, "}");
}

const InkType *ink_c_tagged_type(InkReader *reader)
{
    const InkWord *tag = ink_reader_take(reader);
    gboolean is_scoped = ink_reader_accept(reader, "class struct");
    InkNode *record = ink_reader_node(reader, INK_NODE_CLASS, tag, NULL, NULL);
    InkType *type = INK_ARENA_NEW(&reader->tree->arena, InkType);
    guint flags = 0;

    ink_c_skip_attributes(reader, &flags);
    if (ink_reader_at_name(reader)) {
        record->name = ink_reader_name(reader);
    } else {
        record->name = INK_ARENA_NEW(&reader->tree->arena, InkName);
        record->name->text = "a structure";
    }
    ink_reader_accept(reader, "final");
    if (ink_reader_accept(reader, ":"))
        record->a = read_bases(reader);

    *type = (InkType){INK_TYPE_RECORD, .name = record->name};
    if (ink_word_is(tag, "enum"))
        *type = record->a && record->a->name->type ? *record->a->name->type : enumeration_type;
    if (!ink_reader_accept(reader, "{"))
        return type;
    record->name->type = type;
    if (ink_word_is(tag, "enum")) {
        read_enumerators(reader, record->name, is_scoped);
    } else {
        record->name->record = record;
        record->flags = ink_word_is(tag, "union") ? INK_NODE_IS_OVERLAID : 0;
        read_scope(reader, record->name, record);
    }
    return type;
}

static InkNode *read_parameters(InkReader *reader)
{
    InkReader inner = *reader;
    InkNode *first = NULL;
    InkNode **tail = &first;

    ink_reader_skip(reader);
    inner.at++;
    inner.in_function = TRUE;
    if (ink_reader_at(&inner, "void") && ink_word_is(ink_reader_peek(&inner, 1), ")"))
        return NULL;
    while (!ink_reader_at_end(&inner) && !ink_reader_at(&inner, ") ...")) {
        guint flags = 0;
        const InkType *type = ink_c_specifiers(&inner, &flags);
        InkNode *parameter = ink_c_declarator(&inner, type, flags);
        ink_c_skip_attributes(&inner, &flags);
        parameter->a = ink_reader_accept(&inner, "=") ? ink_c_assignment(&inner) : NULL;
        tail = ink_node_link(tail, parameter);
        if (!ink_reader_at(&inner, ")"))
            ink_reader_expect(&inner, ",");
    }
    if (ink_reader_at(&inner, "...")) {
        static const InkType any = {.kind = INK_TYPE_UNKNOWN};
        InkNode *rest = ink_reader_node(&inner, INK_NODE_DECLARE, inner.at, NULL, NULL);
        rest->name = ink_reader_take(&inner)->name;
        rest->type = &any;
        rest->flags = INK_NODE_IS_REST;
        ink_node_link(tail, ink_reader_finish(&inner, rest));
    }
    reader->failed = !ink_reader_at(&inner, ")");
    return first;
}

/* Each is a NAME, with BIT_AND if it is by reference; one with no name stands for all. */
static InkNode *read_captures(InkReader *reader)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    ink_reader_expect(reader, "[");
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, "]")) {
        InkNode *node = ink_reader_node(reader, INK_NODE_NAME, reader->at, NULL, NULL);
        node->op = ink_reader_accept(reader, "&") ? INK_SIGN_BIT_AND : INK_SIGN_NONE;
        if (!ink_reader_accept(reader, "=") && !ink_reader_at(reader, ", ]"))
            node->name = ink_reader_name(reader);
        tail = ink_node_link(tail, ink_reader_finish(reader, node));
        if (!ink_reader_accept(reader, ","))
            break;
    }
    ink_reader_expect(reader, "]");
    return first;
}

InkNode *ink_c_lambda(InkReader *reader)
{
    InkNode *function = ink_reader_node(reader, INK_NODE_FUNCTION, reader->at, NULL, NULL);
    InkNode *captures = read_captures(reader);
    gboolean in_function = reader->in_function;
    guint flags = 0;

    function->name = ink_tree_name(reader->tree, "lambda");
    function->flags = INK_NODE_IS_CLOSURE;
    if (ink_reader_at(reader, "("))
        function->a = read_parameters(reader);
    ink_c_skip_attributes(reader, &flags);
    ink_reader_accept(reader, "noexcept");
    if (ink_reader_accept(reader, "->"))
        function->type = ink_c_declarator(reader, ink_c_specifiers(reader, &flags), 0)->type;
    reader->failed |= !ink_reader_at(reader, "{");
    reader->in_function = TRUE;
    function->b = ink_c_statement(reader);
    reader->in_function = in_function;
    return ink_reader_node(reader, INK_NODE_LAMBDA, function->at,
                           ink_reader_finish(reader, function), captures);
}

static InkNode *read_member_initialisers(InkReader *reader)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    do {
        InkNode *node = ink_reader_node(reader, INK_NODE_DECLARE, reader->at, NULL, NULL);
        do {
            node->name = ink_reader_name(reader);
            ink_c_skip_angles(reader);
        } while (ink_reader_accept(reader, "::"));
        node->b = ink_reader_at(reader, "{") ? ink_c_assignment(reader) : ink_c_arguments(reader);
        tail = ink_node_link(tail, ink_reader_finish(reader, node));
    } while (ink_reader_accept(reader, ","));
    return first;
}

static void read_function(InkReader *reader, InkNode *node)
{
    guint flags = 0;

    node->kind = INK_NODE_FUNCTION;
    node->a = read_parameters(reader);
    do
        ink_c_skip_attributes(reader, &flags);
    while (ink_reader_accept(reader, "override final noexcept"));
    if (ink_reader_accept(reader, "->"))
        node->type = ink_c_declarator(reader, ink_c_specifiers(reader, &flags), 0)->type;
    if (ink_reader_accept(reader, "="))
        ink_reader_take(reader);
    reader->in_function = TRUE;
    if (ink_reader_accept(reader, ":"))
        node->c = read_member_initialisers(reader);
    if (ink_reader_at(reader, "{"))
        node->b = ink_c_statement(reader);
    reader->in_function = FALSE;
    ink_reader_define(reader, ink_reader_finish(reader, node));
}

static void read_initialiser(InkReader *reader, InkNode *node)
{
    ink_c_skip_attributes(reader, &node->flags);
    while (ink_reader_at_name(reader)) {
        ink_reader_take(reader);
        if (ink_reader_at(reader, "("))
            ink_reader_skip(reader);
    }
    if (reader->record && !reader->in_function && ink_reader_accept(reader, ":")) {
        reader->record->flags |= INK_NODE_IS_OVERLAID;
        ink_c_assignment(reader);
    }
    if (ink_reader_accept(reader, "=") || ink_reader_at(reader, "{"))
        node->a = ink_c_assignment(reader);
    else if (ink_reader_at(reader, "("))
        node->b = ink_c_arguments(reader);
    ink_reader_finish(reader, node);
}

static void read_alias(InkReader *reader)
{
    guint flags = 0;

    if (ink_word_is(ink_reader_peek(reader, 1), "=")) {
        InkName *name = ink_reader_name(reader);
        ink_reader_expect(reader, "=");
        name->type = ink_c_declarator(reader, ink_c_specifiers(reader, &flags), 0)->type;
    }
    while (ink_reader_at_name(reader) || ink_reader_at(reader, "::"))
        ink_reader_take(reader);
}

/* Reads up to the semicolon, or to the end of a function. In a function it returns a GROUP of the
 * variables; elsewhere it defines what it reads, and returns NULL after a function. */
InkNode *ink_c_declaration(InkReader *reader)
{
    InkNode *group = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);
    InkNode **tail = &group->a;
    gboolean is_typedef = ink_reader_accept(reader, "typedef");
    guint flags = 0;

    if (ink_reader_accept(reader, "using")) {
        read_alias(reader);
        return group;
    }

    const InkType *type = ink_c_specifiers(reader, &flags);
    while (!ink_reader_at(reader, ";") && !reader->failed) {
        InkNode *node = ink_c_declarator(reader, type, flags);
        reader->failed |= !node->name;
        if (reader->failed)
            break;
        node->owner = node->owner ? node->owner : reader->owner;
        if (!is_typedef && !reader->in_function && ink_reader_at(reader, "(")) {
            read_function(reader, node);
            return NULL;
        }
        read_initialiser(reader, node);
        if (is_typedef)
            node->name->type = node->type;
        else if (reader->in_function)
            tail = ink_node_link(tail, node);
        else if (reader->record && !(flags & INK_NODE_IS_STATIC))
            reader->fields = ink_node_link(reader->fields, node);
        else
            ink_reader_define(reader, node);
        if (!ink_reader_accept(reader, ","))
            break;
    }
    return ink_reader_finish(reader, group);
}

static void read_member(InkReader *reader)
{
    if (ink_reader_accept(reader, "public protected private")) {
        ink_reader_expect(reader, ":");
    } else if (ink_reader_accept(reader, "template")) {
        reader->failed = !ink_c_skip_angles(reader);
    } else if (ink_reader_accept(reader, "namespace")) {
        const InkName *name = reader->owner;
        while (ink_reader_at_name(reader) || ink_reader_at(reader, "::"))
            name = ink_reader_take(reader)->name;
        ink_reader_expect(reader, "{");
        if (!reader->failed)
            read_scope(reader, name, NULL);
    } else if (ink_reader_at(reader, "extern") &&
               ink_reader_peek(reader, 1)->token.kind == INK_TOKEN_STRING) {
        reader->at += 2;
        if (ink_reader_accept(reader, "{"))
            read_scope(reader, reader->owner, NULL);
    } else if (!ink_reader_accept(reader, ";") && ink_c_declaration(reader)) {
        ink_reader_expect(reader, ";");
    }
}

void ink_c_members(InkReader *reader)
{
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, "}")) {
        const InkWord *start = reader->at;
        guint depth = reader->depth;
        read_member(reader);
        if (!reader->failed)
            continue;

        /* Going on from where it failed keeps the time linear. */
        const InkWord *reached = reader->at;
        reader->failed = reader->in_function = FALSE;
        reader->depth = depth;
        reader->at = start;
        for (gboolean done = FALSE; !done && !ink_reader_at_end(reader) &&
                                    (reader->at < reached || !ink_reader_at(reader, "}"));
             ink_reader_skip(reader))
            done = ink_reader_at(reader, "; {") && reader->at + reader->at->span >= reached;
    }
}

void ink_c_file(InkReader *reader)
{
    ink_c_name_usual_types(reader->tree);
    do
        ink_c_members(reader);
    while (ink_reader_accept(reader, "}"));
}
