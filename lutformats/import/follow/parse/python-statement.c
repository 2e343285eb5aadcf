/* The statements of Python. */
#include "lutformats/import/follow/parse/reader.h"

static InkNode *statement(InkReader *reader);

static void skip_to(InkReader *reader, const char *list)
{
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, list))
        ink_reader_skip(reader);
}

static InkNode *assignment(InkReader *reader)
{
    InkNode *last = ink_python_expressions(reader);
    InkNode *node = ink_reader_node(reader, INK_NODE_ASSIGN, last->at, NULL, NULL);
    InkNode **tail = &node->a;

    if (ink_reader_accept(reader, ":")) {
        skip_to(reader, "= ; \n");
        if (!ink_reader_at(reader, "="))
            return NULL;
    }
    while (node->op == INK_SIGN_NONE && ink_reader_assignment(reader, &node->op)) {
        tail = ink_node_link(tail, last);
        last = ink_python_expressions(reader);
    }
    node->b = last;
    return node->a ? ink_reader_finish(reader, node) : last;
}

static InkNode *small(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);

    if (ink_reader_accept(reader, "pass import from del assert nonlocal raise")) {
        node->kind = ink_word_is(node->at, "raise") ? INK_NODE_RAISE : INK_NODE_GROUP;
        /* A name that is imported is not known, like any that is not defined. */
        skip_to(reader, "; \n");
    } else if (ink_reader_accept(reader, "break continue")) {
        node->kind = ink_word_is(node->at, "break") ? INK_NODE_BREAK : INK_NODE_CONTINUE;
    } else if (ink_reader_accept(reader, "return")) {
        node->kind = INK_NODE_RETURN;
        node->a = ink_reader_at(reader, "; \n") ? NULL : ink_python_expressions(reader);
    } else if (ink_reader_accept(reader, "global")) {
        InkNode *names = ink_python_targets(reader);
        node->kind = INK_NODE_GLOBAL;
        node->a = names->kind == INK_NODE_LIST ? names->a : names;
    } else {
        reader->failed |= ink_reader_at(reader, "yield match") && !ink_word_is(reader->at + 1, "=");
        node->a = assignment(reader);
    }
    return ink_reader_finish(reader, node);
}

static InkNode *line(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);
    InkNode **tail = &node->a;

    do
        tail = ink_node_link(tail, small(reader));
    while (ink_reader_accept(reader, ";") && !ink_reader_at(reader, "\n"));
    ink_reader_expect(reader, "\n");
    return ink_reader_finish(reader, node);
}

static gboolean is_within(const InkReader *reader, const InkWord *header)
{
    return !ink_reader_at_end(reader) && reader->at->token.indent > header->token.indent;
}

static InkNode *suite(InkReader *reader, const InkWord *header)
{
    ink_reader_expect(reader, ":");
    if (!ink_reader_accept(reader, "\n"))
        return line(reader);

    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);
    for (InkNode **tail = &node->a; is_within(reader, header);)
        tail = ink_node_link(tail, statement(reader));
    return ink_reader_finish(reader, node);
}

static gboolean at_clause(const InkReader *reader, const InkWord *header, const char *words)
{
    return ink_reader_at(reader, words) && reader->at->token.indent == header->token.indent;
}

static InkNode *clause(InkReader *reader, const InkWord *header, const char *word)
{
    if (!at_clause(reader, header, word))
        return NULL;
    skip_to(reader, ": \n");
    return suite(reader, header);
}

static InkNode *parameters(InkReader *reader)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    ink_reader_expect(reader, "(");
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, ")")) {
        InkNode *node = ink_reader_node(reader, INK_NODE_DECLARE, reader->at, NULL, NULL);
        node->flags = ink_reader_at(reader, "*") ? INK_NODE_IS_REST : 0;
        if (!ink_reader_accept(reader, "* ** /") || ink_reader_at_name(reader))
            node->name = ink_reader_name(reader);
        if (ink_reader_accept(reader, ":"))
            skip_to(reader, "= , )");
        node->a = ink_reader_accept(reader, "=") ? ink_python_expression(reader) : NULL;
        tail = ink_node_link(tail, node->name ? ink_reader_finish(reader, node) : NULL);
        if (!ink_reader_accept(reader, ","))
            break;
    }
    ink_reader_expect(reader, ")");
    skip_to(reader, ": \n");
    return first;
}

static void read_definition(InkReader *reader, InkNode *node)
{
    const InkName *owner = reader->owner;
    gboolean in_function = reader->in_function;

    node->kind = ink_word_is(ink_reader_take(reader), "def") ? INK_NODE_FUNCTION : INK_NODE_CLASS;
    node->name = ink_reader_name(reader);
    node->owner = owner;
    if (node->kind == INK_NODE_FUNCTION)
        node->a = parameters(reader);
    else if (ink_reader_at(reader, "("))
        node->a = ink_python_arguments(reader);
    reader->owner = node->kind == INK_NODE_CLASS ? node->name : NULL;
    reader->in_function |= node->kind == INK_NODE_FUNCTION;
    node->b = suite(reader, node->at);
    reader->owner = owner;
    reader->in_function = in_function;
    node->flags |= in_function ? INK_NODE_IS_SCOPED : 0;
    if (node->kind == INK_NODE_FUNCTION)
        ink_reader_define(reader, node);
    else
        node->name->record = node;
}

/* Nothing that is followed fails, so the handlers are not run. */
static void read_try(InkReader *reader, InkNode *node)
{
    InkNode **tail = ink_node_link(&node->a, suite(reader, node->at));

    while (clause(reader, node->at, "except"))
        ;
    tail = ink_node_link(tail, clause(reader, node->at, "else"));
    ink_node_link(tail, clause(reader, node->at, "finally"));
}

static void read_with(InkReader *reader, InkNode *node)
{
    InkNode **tail = &node->a;

    do {
        InkNode *each = ink_python_expression(reader);
        if (ink_reader_accept(reader, "as")) {
            InkNode *name = ink_python_expression(reader);
            each = ink_reader_node(reader, INK_NODE_ASSIGN, each->at, name, each);
        }
        tail = ink_node_link(tail, each);
    } while (ink_reader_accept(reader, ","));
    ink_node_link(tail, suite(reader, node->at));
}

static void read_decorators(InkReader *reader, InkNode *node)
{
    while (ink_reader_accept(reader, "@")) {
        node->flags |= ink_reader_at(reader, "staticmethod") ? INK_NODE_IS_STATIC
                       : ink_reader_at(reader, "property")   ? INK_NODE_IS_PROPERTY
                                                             : 0;
        skip_to(reader, "\n");
        /* A setter would take the place of its property. */
        node->flags |= ink_word_is(reader->at - 1, "setter") ? INK_NODE_IS_EXTERN : 0;
        ink_reader_expect(reader, "\n");
    }
}

static void read_statement(InkReader *reader, InkNode *node)
{
    read_decorators(reader, node);
    ink_reader_accept(reader, "async");
    if (ink_reader_at(reader, "def class")) {
        read_definition(reader, node);
    } else if (ink_reader_accept(reader, "if elif")) {
        node->kind = INK_NODE_IF;
        node->a = ink_python_expression(reader);
        node->b = suite(reader, node->at);
        node->c = at_clause(reader, node->at, "elif") ? statement(reader)
                                                      : clause(reader, node->at, "else");
    } else if (ink_reader_accept(reader, "while")) {
        node->kind = INK_NODE_WHILE;
        node->a = ink_python_expression(reader);
        node->b = suite(reader, node->at);
        node->d = clause(reader, node->at, "else");
    } else if (ink_reader_accept(reader, "for")) {
        node->kind = INK_NODE_EACH;
        node->a = ink_python_targets(reader);
        ink_reader_expect(reader, "in");
        node->c = ink_python_expressions(reader);
        node->b = suite(reader, node->at);
        node->d = clause(reader, node->at, "else");
    } else if (ink_reader_accept(reader, "try")) {
        read_try(reader, node);
    } else if (ink_reader_accept(reader, "with")) {
        read_with(reader, node);
    } else {
        node->a = line(reader);
    }
}

static InkNode *statement(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);
    guint depth = reader->depth;

    ink_reader_descend(reader);
    read_statement(reader, node);
    reader->depth = depth;
    ink_reader_finish(reader, node);
    if (!reader->failed)
        return node;

    /* It may be among its name's definitions by now, so another takes its place. */
    InkNode *opaque = ink_reader_node(reader, INK_NODE_OPAQUE, node->at, NULL, NULL);
    reader->failed = FALSE;
    do {
        while (!ink_reader_at_end(reader) && !ink_reader_accept(reader, "\n"))
            reader->at++;
    } while (is_within(reader, node->at) ||
             at_clause(reader, node->at, "elif else except finally"));
    return ink_reader_finish(reader, opaque);
}

InkNode *ink_python_file(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);

    for (InkNode **tail = &node->a; !ink_reader_at_end(reader);)
        tail = ink_node_link(tail, statement(reader));
    return ink_reader_finish(reader, node);
}
