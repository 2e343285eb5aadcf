/* The expressions of Python. */
#include "lutformats/import/follow/parse/reader.h"

/* Among the bindings of ink_reader_binary. */
enum { BINDS_NOT = 3, BINDS_COMPARISON = 4, BINDS_SIGN = 11 };

static InkNode *binary(InkReader *reader, guint weakest);

static InkNode *clauses(InkReader *reader, InkNode *element)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_ITEM, element->at, element, NULL);

    ink_reader_descend(reader);
    if (ink_reader_accept(reader, "for")) {
        node->kind = INK_NODE_EACH;
        node->a = ink_python_targets(reader);
        ink_reader_expect(reader, "in");
        node->c = binary(reader, 1);
        node->b = clauses(reader, element);
    } else if (ink_reader_accept(reader, "if")) {
        node->kind = INK_NODE_IF;
        node->a = binary(reader, 1);
        node->b = clauses(reader, element);
    }
    reader->depth--;
    return ink_reader_finish(reader, node);
}

/* Anything that may stand between brackets. */
static InkNode *item(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node;

    if (ink_reader_accept(reader, "* **"))
        return ink_reader_node(reader, INK_NODE_SPREAD, start, binary(reader, 1), NULL);
    if (ink_reader_at_name(reader) && ink_word_is(start + 1, "=")) {
        reader->at += 2;
        node =
            ink_reader_node(reader, INK_NODE_LABELLED, start, ink_python_expression(reader), NULL);
        node->name = start->name;
        return node;
    }
    node = ink_python_expression(reader);
    if (ink_reader_accept(reader, ":"))
        node =
            ink_reader_node(reader, INK_NODE_LABELLED, start, ink_python_expression(reader), node);
    if (ink_reader_at(reader, "for"))
        node = ink_reader_node(reader, INK_NODE_COMPREHENSION, start, clauses(reader, node), NULL);
    return node;
}

static InkNode *items(InkReader *reader, const char *closer)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, closer)) {
        tail = ink_node_link(tail, item(reader));
        if (!ink_reader_accept(reader, ","))
            break;
    }
    ink_reader_expect(reader, closer);
    return first;
}

InkNode *ink_python_arguments(InkReader *reader)
{
    ink_reader_expect(reader, "(");
    return items(reader, ")");
}

static InkNode *display(InkReader *reader)
{
    const InkWord *start = ink_reader_take(reader);
    char opener = *start->token.text;
    InkNode *first = items(reader, opener == '(' ? ")" : opener == '[' ? "]" : "}");

    if (first && !first->next && !reader->failed && !ink_word_is(reader->at - 2, ",") &&
        (opener == '(' || first->kind == INK_NODE_COMPREHENSION)) {
        first->at = start;
        return ink_reader_finish(reader, first);
    }
    return ink_reader_node(reader,
                           opener == '{' && (!first || first->kind == INK_NODE_LABELLED)
                               ? INK_NODE_DICTIONARY
                               : INK_NODE_LIST,
                           start, first, NULL);
}

static InkNode *primary(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = ink_reader_literal(reader);

    if (node)
        return node;
    if (ink_reader_at(reader, "( [ {"))
        return display(reader);
    node = ink_reader_node(reader, INK_NODE_OPAQUE, start, NULL, NULL);
    if (ink_reader_accept(reader, "True False")) {
        node->kind = INK_NODE_NUMBER;
        node->number = ink_word_is(start, "True");
    } else if (ink_reader_accept(reader, "None")) {
        node->kind = INK_NODE_NONE;
    } else if (ink_reader_accept(reader, "lambda")) {
        while (!ink_reader_at_end(reader) && !ink_reader_at(reader, ": \n"))
            ink_reader_skip(reader);
        ink_reader_expect(reader, ":");
        ink_python_expression(reader);
    } else if (!ink_reader_accept(reader, "...")) {
        node->kind = INK_NODE_NAME;
        node->name = ink_reader_name(reader);
    }
    return ink_reader_finish(reader, node);
}

static void read_subscript(InkReader *reader, InkNode *node)
{
    InkNode **parts[] = {&node->b, &node->c, &node->d};

    node->kind = INK_NODE_INDEX;
    for (guint i = 0; i < G_N_ELEMENTS(parts); i++) {
        *parts[i] = ink_reader_at(reader, ": ]") ? NULL : ink_python_expressions(reader);
        if (!ink_reader_accept(reader, ":"))
            break;
        node->kind = INK_NODE_SLICE;
    }
    reader->failed |= node->kind == INK_NODE_INDEX && !node->b;
    ink_reader_expect(reader, "]");
}

static InkNode *postfix(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = primary(reader);

    while (ink_reader_at(reader, "( [ .")) {
        node = ink_reader_node(reader, INK_NODE_CALL, start, node, NULL);
        ink_reader_descend(reader);
        if (ink_reader_accept(reader, "[")) {
            read_subscript(reader, node);
        } else if (ink_reader_accept(reader, ".")) {
            node->kind = INK_NODE_MEMBER;
            node->name = ink_reader_name(reader);
        } else {
            node->b = ink_python_arguments(reader);
        }
        ink_reader_finish(reader, node);
    }
    return node;
}

static InkNode *operation(InkReader *reader, const InkWord *start, InkSign op, InkNode *a,
                          InkNode *b)
{
    InkNode *node = ink_reader_node(reader, b ? INK_NODE_BINARY : INK_NODE_UNARY, start, a, b);

    node->op = op;
    return node;
}

static InkNode *unary(InkReader *reader)
{
    const InkWord *start = reader->at;

    ink_reader_descend(reader);
    ink_reader_accept(reader, "await");
    if (ink_reader_accept(reader, "not"))
        return operation(reader, start, INK_SIGN_NOT, binary(reader, BINDS_NOT), NULL);
    if (!ink_reader_accept(reader, "+ - ~"))
        return postfix(reader);

    InkSign op = ink_word_is(reader->at - 1, "+")   ? INK_SIGN_ADD
                 : ink_word_is(reader->at - 1, "-") ? INK_SIGN_SUBTRACT
                                                    : INK_SIGN_INVERT;
    return operation(reader, start, op, binary(reader, BINDS_SIGN), NULL);
}

static InkNode *binary(InkReader *reader, guint weakest)
{
    const InkWord *start = reader->at;
    guint depth = reader->depth;
    InkNode *node = unary(reader);
    InkNode *compared = NULL;
    InkSign op = INK_SIGN_NONE;

    for (guint binding; (binding = ink_reader_binary(reader, &op)) >= weakest;) {
        const InkWord *word = ink_reader_take(reader);
        gboolean negated = ink_word_is(word, "not");
        if (negated)
            ink_reader_expect(reader, "in");
        if (ink_word_is(word, "is") && ink_reader_accept(reader, "not"))
            op = INK_SIGN_UNEQUAL;
        ink_reader_descend(reader);

        /* "a < b < c" is "a < b and b < c". */
        InkNode *right = binary(reader, op == INK_SIGN_POWER ? BINDS_SIGN : binding + 1);
        gboolean chained = compared && binding == BINDS_COMPARISON;
        InkNode *made = operation(reader, start, op, chained ? compared : node, right);
        made = negated ? operation(reader, start, INK_SIGN_NOT, made, NULL) : made;
        node = chained ? operation(reader, start, INK_SIGN_AND, node, made) : made;
        compared = binding == BINDS_COMPARISON ? right : NULL;
    }
    reader->depth = depth;
    return node;
}

InkNode *ink_python_expression(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = binary(reader, 1);

    ink_reader_descend(reader);
    if (ink_reader_accept(reader, "if")) {
        node = ink_reader_node(reader, INK_NODE_CHOICE, start, binary(reader, 1), node);
        ink_reader_expect(reader, "else");
        node->c = ink_python_expression(reader);
    } else if (ink_reader_accept(reader, ":=")) {
        node = ink_reader_node(reader, INK_NODE_ASSIGN, start, node, ink_python_expression(reader));
    }
    reader->depth--;
    return ink_reader_finish(reader, node);
}

static InkNode *target(InkReader *reader)
{
    return binary(reader, BINDS_COMPARISON + 1);
}

static InkNode *bare_tuple(InkReader *reader, InkNode *(*read)(InkReader *reader))
{
    const InkWord *start = reader->at;
    InkNode *first = read(reader);
    InkNode **tail = &first->next;

    if (!ink_reader_at(reader, ","))
        return first;
    while (ink_reader_accept(reader, ",") && !ink_reader_at(reader, "\n ; = : ] in"))
        tail = ink_node_link(tail, read(reader));
    return ink_reader_node(reader, INK_NODE_LIST, start, first, NULL);
}

InkNode *ink_python_expressions(InkReader *reader)
{
    return bare_tuple(reader, ink_python_expression);
}

InkNode *ink_python_targets(InkReader *reader)
{
    return bare_tuple(reader, target);
}
