/* The statements of C and C++. */
#include "lutformats/import/follow/parse/reader.h"

static InkNode *condition(InkReader *reader)
{
    ink_reader_expect(reader, "(");

    InkNode *node = ink_c_expression(reader);
    ink_reader_expect(reader, ")");
    return node;
}

static InkNode *statements(InkReader *reader)
{
    InkNode *first = NULL;
    InkNode **tail = &first;

    ink_reader_expect(reader, "{");
    while (!ink_reader_at_end(reader) && !ink_reader_at(reader, "}"))
        tail = ink_node_link(tail, ink_c_statement(reader));
    ink_reader_expect(reader, "}");
    return first;
}

static InkNode *simple(InkReader *reader)
{
    return ink_reader_at(reader, ";")     ? NULL
           : ink_c_at_declaration(reader) ? ink_c_declaration(reader)
                                          : ink_c_expression(reader);
}

static void read_for(InkReader *reader, InkNode *node)
{
    InkNode *loop = ink_reader_node(reader, INK_NODE_WHILE, node->at, NULL, NULL);

    ink_reader_expect(reader, "(");

    InkNode *first = simple(reader);
    if (first && first->kind == INK_NODE_GROUP && first->a && ink_reader_accept(reader, ":")) {
        loop->kind = INK_NODE_EACH;
        loop->a = g_steal_pointer(&first)->a;
        loop->c = ink_c_expression(reader);
    } else {
        ink_reader_expect(reader, ";");
        loop->a = ink_reader_at(reader, ";") ? NULL : ink_c_expression(reader);
        ink_reader_expect(reader, ";");
        loop->c = ink_reader_at(reader, ")") ? NULL : ink_c_expression(reader);
    }
    ink_reader_expect(reader, ")");
    loop->b = ink_c_statement(reader);
    node->kind = INK_NODE_BLOCK;
    ink_node_link(ink_node_link(&node->a, first), ink_reader_finish(reader, loop));
}

static gboolean read_compound(InkReader *reader, InkNode *node)
{
    if (ink_reader_at(reader, "{")) {
        node->kind = INK_NODE_BLOCK;
        node->a = statements(reader);
    } else if (ink_reader_accept(reader, "if")) {
        ink_reader_accept(reader, "constexpr");
        node->kind = INK_NODE_IF;
        node->a = condition(reader);
        node->b = ink_c_statement(reader);
        node->c = ink_reader_accept(reader, "else") ? ink_c_statement(reader) : NULL;
    } else if (ink_reader_accept(reader, "while")) {
        node->kind = INK_NODE_WHILE;
        node->a = condition(reader);
        node->b = ink_c_statement(reader);
    } else if (ink_reader_accept(reader, "do")) {
        node->kind = INK_NODE_DO;
        node->b = ink_c_statement(reader);
        ink_reader_expect(reader, "while");
        node->a = condition(reader);
        ink_reader_accept(reader, ";");
    } else if (ink_reader_accept(reader, "for")) {
        read_for(reader, node);
    } else if (ink_reader_accept(reader, "switch")) {
        node->kind = INK_NODE_SWITCH;
        node->a = condition(reader);
        node->b = statements(reader);
    } else {
        return FALSE;
    }
    return TRUE;
}

static gboolean read_label(InkReader *reader, InkNode *node)
{
    if (ink_reader_accept(reader, "case")) {
        node->kind = INK_NODE_CASE;
        node->a = ink_c_assignment(reader);
    } else if (ink_reader_at_name(reader) && ink_word_is(reader->at + 1, ":")) {
        node->kind = ink_reader_at(reader, "default") ? INK_NODE_CASE : INK_NODE_LABEL;
        node->name = ink_reader_name(reader);
    } else {
        return FALSE;
    }
    ink_reader_expect(reader, ":");
    return TRUE;
}

static void read_plain(InkReader *reader, InkNode *node)
{
    if (ink_reader_accept(reader, "break continue")) {
        node->kind = ink_word_is(node->at, "break") ? INK_NODE_BREAK : INK_NODE_CONTINUE;
    } else if (ink_reader_accept(reader, "goto")) {
        node->kind = INK_NODE_GOTO;
        node->name = ink_reader_name(reader);
    } else if (ink_reader_accept(reader, "return throw")) {
        node->kind = ink_word_is(node->at, "return") ? INK_NODE_RETURN : INK_NODE_RAISE;
        node->a = ink_reader_at(reader, ";") ? NULL : ink_c_expression(reader);
    } else {
        node->a = simple(reader);
    }
    /* A macro from a missing header may bring its own semicolon. */
    if (!ink_reader_accept(reader, ";") && !ink_reader_at(reader, "}"))
        reader->failed |= !reader->at->token.starts_line || reader->at == node->at ||
                          reader->at->token.kind != INK_TOKEN_NAME;
}

InkNode *ink_c_statement(InkReader *reader)
{
    InkNode *node = ink_reader_node(reader, INK_NODE_GROUP, reader->at, NULL, NULL);
    guint depth = reader->depth;

    if (reader->failed)
        return node;
    ink_reader_descend(reader);
    if (!read_compound(reader, node) && !read_label(reader, node))
        read_plain(reader, node);
    reader->depth = depth;
    if (!reader->failed)
        return ink_reader_finish(reader, node);

    const InkWord *reached = reader->at;
    *node = (InkNode){.kind = INK_NODE_OPAQUE, .at = node->at};
    reader->failed = FALSE;
    reader->at = node->at;
    while (!ink_reader_at_end(reader) && (reader->at < reached || !ink_reader_at(reader, "}"))) {
        gboolean may_end = ink_reader_at(reader, "; {");
        ink_reader_skip(reader);
        if (may_end && reader->at > reached && !ink_reader_at(reader, "else catch ;"))
            break;
    }
    return ink_reader_finish(reader, node);
}
