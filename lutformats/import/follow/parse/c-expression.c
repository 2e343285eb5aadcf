/* The expressions of C and C++. */
#include "lutformats/import/follow/parse/reader.h"

static InkNode *unary(InkReader *reader);

static InkNode *item(InkReader *reader)
{
    const InkWord *start = reader->at;

    if (!ink_reader_at(reader, ". [") ||
        (ink_reader_at(reader, "[") && !ink_word_is(start + start->span + 1, "=")))
        return ink_c_assignment(reader);

    InkNode *node = ink_reader_node(reader, INK_NODE_LABELLED, start, NULL, NULL);
    if (ink_word_is(ink_reader_take(reader), ".")) {
        node->name = ink_reader_name(reader);
    } else {
        node->b = ink_c_assignment(reader);
        ink_reader_expect(reader, "]");
    }
    ink_reader_expect(reader, "=");
    node->a = ink_c_assignment(reader);
    return ink_reader_finish(reader, node);
}

static InkNode *items(InkReader *reader, const char *opener, const char *closer)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    ink_reader_expect(reader, opener);
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, closer)) {
        tail = ink_node_link(tail, item(reader));
        if (!ink_reader_accept(reader, ","))
            break;
    }
    ink_reader_expect(reader, closer);
    return first;
}

InkNode *ink_c_arguments(InkReader *reader)
{
    return items(reader, "(", ")");
}

static const InkType *type_name(InkReader *reader)
{
    gboolean in_function = reader->in_function;
    guint flags = 0;

    reader->in_function = TRUE;

    const InkType *type = ink_c_specifiers(reader, &flags);
    reader->in_function = in_function;
    return ink_c_declarator(reader, type, 0)->type;
}

/* At the word after a parenthesis. */
static gboolean at_cast(const InkReader *reader)
{
    const InkWord *word = reader->at + 1;

    if (ink_c_at_type(reader))
        return !ink_word_is_any(word, "( { . -> = + - / % == != < >");
    if (!ink_reader_at_name(reader))
        return FALSE;
    if (ink_word_is(word, "*"))
        return ink_word_is(word + 1, ")");
    return ink_word_is(word, ")") &&
           (word[1].token.kind == INK_TOKEN_NUMBER ||
            (word[1].token.kind == INK_TOKEN_NAME && !ink_word_is_any(word + 1, "and or")) ||
            ink_word_is(word + 1, "{"));
}

static InkNode *cast(InkReader *reader, const InkWord *start, const InkType *type, InkNode *operand)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_CAST, start, operand, NULL);

    node->type = type;
    return node;
}

static InkNode *name(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_NAME, reader->at, NULL, NULL);

    ink_reader_accept(reader, "::");
    do {
        InkReader ahead;
        node->owner = node->name;
        node->name = ink_reader_name(reader);
        ahead = *reader;
        /* A template's argument is told from a comparison by being a type. */
        if (ink_reader_accept(&ahead, "<") && ink_c_at_type(&ahead) &&
            !ink_word_is(ahead.at + 1, "("))
            ink_c_skip_angles(reader);
    } while (ink_reader_accept(reader, "::"));
    return ink_reader_finish(reader, node);
}

/* The arguments for "..." are a list of that name. So va_start(list, last) reads as list = ..., and
 * va_arg(list, type) as (type)*list++. */
static InkNode *variable_arguments(InkReader *reader)
{
    const InkWord *start = ink_reader_take(reader);

    ink_reader_expect(reader, "(");

    InkNode *list = ink_c_assignment(reader);
    ink_reader_expect(reader, ",");
    if (ink_word_is(start, "va_start")) {
        InkNode *rest = name(reader);
        rest->name = ink_tree_name(reader->tree, "...");
        ink_reader_expect(reader, ")");
        return ink_reader_node(reader, INK_NODE_ASSIGN, start, list, rest);
    }

    const InkType *type = type_name(reader);
    ink_reader_expect(reader, ")");

    InkNode *step = ink_reader_node(reader, INK_NODE_POSTFIX, start, list, NULL);
    InkNode *next = ink_reader_node(reader, INK_NODE_UNARY, start, step, NULL);
    step->op = INK_SIGN_ADD;
    next->op = INK_SIGN_MULTIPLY;
    return cast(reader, start, type, next);
}

static InkNode *primary(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = ink_reader_literal(reader);

    if (node)
        return node;
    if (ink_reader_at(reader, "["))
        return ink_c_lambda(reader);
    if (ink_reader_at(reader, "va_start va_arg"))
        return variable_arguments(reader);
    if (ink_reader_at(reader, "{")) {
        node = items(reader, "{", "}");
        return ink_reader_node(reader, INK_NODE_LIST, start, node, NULL);
    }
    if (ink_reader_accept(reader, "(")) {
        gboolean stop_at_angle = reader->stop_at_angle;
        reader->stop_at_angle = FALSE;
        node = ink_c_expression(reader);
        reader->stop_at_angle = stop_at_angle;
        ink_reader_expect(reader, ")");
        node->at = start;
        return ink_reader_finish(reader, node);
    }
    if (ink_reader_accept(reader, "static_cast reinterpret_cast const_cast")) {
        ink_reader_expect(reader, "<");
        const InkType *type = type_name(reader);
        ink_reader_expect(reader, ">");
        return cast(reader, start, type, ink_c_arguments(reader));
    }
    if (ink_reader_at(reader, "char short int long unsigned float double bool"))
        if (ink_word_is_any(start + 1, "( {")) {
            const InkType *type = type_name(reader);
            return cast(reader, start, type, primary(reader));
        }
    node = name(reader);
    if (!node->name->type || !ink_reader_at(reader, "( {") ||
        (node->name->type->kind == INK_TYPE_RECORD && ink_reader_at(reader, "(")))
        return node;
    return cast(reader, start, node->name->type, primary(reader));
}

static InkNode *postfix(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = primary(reader);

    while (ink_reader_at(reader, "( [ . -> ++ --")) {
        node = ink_reader_node(reader, INK_NODE_POSTFIX, start, node, NULL);
        ink_reader_descend(reader);
        if (ink_reader_at(reader, "(")) {
            node->kind = INK_NODE_CALL;
            node->b = ink_c_arguments(reader);
        } else if (ink_reader_accept(reader, "[")) {
            node->kind = INK_NODE_INDEX;
            node->b = ink_c_expression(reader);
            ink_reader_expect(reader, "]");
        } else if (ink_reader_accept(reader, ". ->")) {
            node->kind = INK_NODE_MEMBER;
            node->name = ink_reader_name(reader);
        } else {
            node->op =
                ink_word_is(ink_reader_take(reader), "++") ? INK_SIGN_ADD : INK_SIGN_SUBTRACT;
        }
        ink_reader_finish(reader, node);
    }
    return node;
}

static InkNode *size_of(InkReader *reader, const InkWord *start)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_SIZEOF, start, NULL, NULL);
    InkReader ahead = *reader;

    if (ink_reader_accept(&ahead, "(") &&
        (ink_c_at_type(&ahead) || (ink_word_is(ink_reader_peek(&ahead, 1), "*") &&
                                   ink_word_is(ink_reader_peek(&ahead, 2), ")")))) {
        reader->at++;
        node->type = type_name(reader);
        ink_reader_expect(reader, ")");
    } else {
        node->a = unary(reader);
    }
    return ink_reader_finish(reader, node);
}

static InkNode *prefixed(InkReader *reader)
{
    static const char signs[] = "+-!~&*n";
    static const InkSign ops[] = {INK_SIGN_ADD,    INK_SIGN_SUBTRACT, INK_SIGN_NOT,
                                  INK_SIGN_INVERT, INK_SIGN_BIT_AND,  INK_SIGN_MULTIPLY,
                                  INK_SIGN_NOT};
    const InkWord *sign = ink_reader_take(reader);
    InkNode *node = ink_reader_node(reader, INK_NODE_UNARY, sign, unary(reader), NULL);

    node->op = ops[strchr(signs, *sign->token.text) - signs];
    if (sign->token.length == 2) {
        node->kind = INK_NODE_ASSIGN;
        node->b = ink_reader_node(reader, INK_NODE_NUMBER, sign, NULL, NULL);
        node->b->number = 1;
    }
    return node;
}

static InkNode *unary(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkReader ahead = *reader;
    guint depth = reader->depth;
    InkNode *node;

    ink_reader_descend(reader);
    if (ink_reader_at(reader, "+ - ! ~ & * ++ -- not")) {
        node = prefixed(reader);
    } else if (ink_reader_accept(reader, "sizeof")) {
        node = size_of(reader, start);
    } else if (ink_reader_accept(reader, "new")) {
        const InkType *type = type_name(reader);
        node = cast(reader, start, type, NULL);
        node->b = ink_reader_at(reader, "(") ? ink_c_arguments(reader) : NULL;
    } else if (!reader->failed && ink_reader_accept(&ahead, "(") && at_cast(&ahead)) {
        reader->at++;
        const InkType *type = type_name(reader);
        ink_reader_expect(reader, ")");
        node = cast(reader, start, type, reader->failed ? NULL : unary(reader));
    } else {
        node = postfix(reader);
    }
    reader->depth = depth;
    return ink_reader_finish(reader, node);
}

static InkNode *binary(InkReader *reader, guint weakest)
{
    const InkWord *start = reader->at;
    guint depth = reader->depth;
    InkNode *node = unary(reader);
    InkSign op = INK_SIGN_NONE;

    for (guint binding; (binding = ink_reader_binary(reader, &op)) >= weakest;) {
        reader->at++;
        ink_reader_descend(reader);

        InkNode *right = binary(reader, binding + 1);
        node = ink_reader_node(reader, INK_NODE_BINARY, start, node, right);
        node->op = op;
    }
    reader->depth = depth;
    return node;
}

InkNode *ink_c_assignment(InkReader *reader)
{
    const InkWord *start = reader->at;
    InkNode *node = binary(reader, 1);
    InkSign op = INK_SIGN_NONE;

    ink_reader_descend(reader);
    if (ink_reader_accept(reader, "?")) {
        node = ink_reader_node(reader, INK_NODE_CHOICE, start, node, ink_c_expression(reader));
        ink_reader_expect(reader, ":");
        node->c = ink_c_assignment(reader);
    } else if (ink_reader_assignment(reader, &op)) {
        node = ink_reader_node(reader, INK_NODE_ASSIGN, start, node, ink_c_assignment(reader));
        node->op = op;
    }
    reader->depth--;
    return ink_reader_finish(reader, node);
}

InkNode *ink_c_expression(InkReader *reader)
{
    const InkWord *start = reader->at;
    guint depth = reader->depth;
    InkNode *node = ink_c_assignment(reader);

    while (ink_reader_accept(reader, ",")) {
        ink_reader_descend(reader);
        node = ink_reader_node(reader, INK_NODE_COMMA, start, node, ink_c_assignment(reader));
    }
    reader->depth = depth;
    return node;
}
