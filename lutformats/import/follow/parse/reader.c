#include "lutformats/import/follow/parse/reader.h"

#include "lutformats/import/source/literal.h"

/* Each operator of a chain counts as a level, as it is one in the tree. */
#define DEEPEST (4 * INK_MAX_NESTING)

static const struct {
    const char *text;
    InkSign op;
    guint in_c;
    guint in_python;
} operators[] = {
    {"||", INK_SIGN_OR, 1, 0},         {"or", INK_SIGN_OR, 1, 1},
    {"&&", INK_SIGN_AND, 2, 0},        {"and", INK_SIGN_AND, 2, 2},
    {"|", INK_SIGN_BIT_OR, 3, 5},      {"^", INK_SIGN_BIT_XOR, 4, 6},
    {"&", INK_SIGN_BIT_AND, 5, 7},     {"==", INK_SIGN_EQUAL, 6, 4},
    {"!=", INK_SIGN_UNEQUAL, 6, 4},    {"is", INK_SIGN_EQUAL, 0, 4},
    {"in", INK_SIGN_IN, 0, 4},         {"not", INK_SIGN_IN, 0, 4},
    {"<", INK_SIGN_LESS, 7, 4},        {">", INK_SIGN_GREATER, 7, 4},
    {"<=", INK_SIGN_AT_MOST, 7, 4},    {">=", INK_SIGN_AT_LEAST, 7, 4},
    {"<<", INK_SIGN_LEFT, 8, 8},       {">>", INK_SIGN_RIGHT, 8, 8},
    {"+", INK_SIGN_ADD, 9, 9},         {"-", INK_SIGN_SUBTRACT, 9, 9},
    {"*", INK_SIGN_MULTIPLY, 10, 10},  {"/", INK_SIGN_DIVIDE, 10, 10},
    {"%", INK_SIGN_REMAINDER, 10, 10}, {"//", INK_SIGN_FLOOR_DIVIDE, 0, 10},
    {"**", INK_SIGN_POWER, 0, 12},
};

const InkWord *ink_reader_peek(const InkReader *reader, guint ahead)
{
    static const InkWord end = {.token = {.text = "", .file = ""}};
    const InkWord *word = reader->at;

    for (; ahead > 0 && word->token.kind != INK_TOKEN_END; ahead--)
        word++;
    return reader->failed ? &end : word;
}

gboolean ink_reader_at_end(const InkReader *reader)
{
    return reader->failed || reader->at->token.kind == INK_TOKEN_END;
}

const InkWord *ink_reader_take(InkReader *reader)
{
    reader->failed = ink_reader_at_end(reader);
    return reader->failed ? reader->at : reader->at++;
}

gboolean ink_reader_at(const InkReader *reader, const char *list)
{
    return !reader->failed && ink_word_is_any(reader->at, list);
}

gboolean ink_reader_at_name(const InkReader *reader)
{
    return !reader->failed && reader->at->token.kind == INK_TOKEN_NAME;
}

gboolean ink_reader_accept(InkReader *reader, const char *list)
{
    gboolean found = ink_reader_at(reader, list);

    reader->at += found;
    return found;
}

void ink_reader_expect(InkReader *reader, const char *text)
{
    reader->failed = !ink_reader_accept(reader, text);
}

InkName *ink_reader_name(InkReader *reader)
{
    reader->failed = !ink_reader_at_name(reader);
    return reader->failed ? ink_tree_name(reader->tree, "") : reader->at++->name;
}

void ink_reader_skip(InkReader *reader)
{
    if (!ink_reader_at_end(reader))
        reader->at += reader->at->span + 1;
}

void ink_reader_descend(InkReader *reader)
{
    reader->failed |= ++reader->depth > DEEPEST;
}

InkNode *ink_reader_node(InkReader *reader, InkNodeKind kind, const InkWord *start, InkNode *a,
                         InkNode *b)
{
    InkNode *node = INK_ARENA_NEW(&reader->tree->arena, InkNode);

    *node = (InkNode){.kind = kind, .at = start, .end = reader->at, .a = a, .b = b};
    return node;
}

InkNode *ink_reader_finish(const InkReader *reader, InkNode *node)
{
    node->end = reader->at;
    return node;
}

static void read_number(InkNode *node, const InkToken *token, InkLanguage language)
{
    node->kind = INK_NODE_NUMBER;
    if (ink_literal_number(token, language, &node->number))
        return;

    g_autofree char *text = ink_token_dup(token);
    char *end = NULL;
    node->real = g_ascii_strtod(text, &end);
    node->flags = g_ascii_tolower(*end) == 'f' ? INK_NODE_IS_SINGLE : 0;
    node->kind =
        strchr(text, '.') && strspn(end, "fFlL") == strlen(end) ? INK_NODE_REAL : INK_NODE_OPAQUE;
}

InkNode *ink_reader_literal(InkReader *reader)
{
    const InkToken *token = &ink_reader_peek(reader, 0)->token;
    InkLanguage language = reader->tree->options.language;

    if (token->kind != INK_TOKEN_NUMBER && token->kind != INK_TOKEN_CHAR &&
        token->kind != INK_TOKEN_STRING)
        return NULL;

    InkNode *node = ink_reader_node(reader, INK_NODE_STRING, reader->at++, NULL, NULL);
    if (token->kind == INK_TOKEN_NUMBER) {
        read_number(node, token, language);
    } else if (token->kind == INK_TOKEN_CHAR) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        gboolean known = ink_literal_bytes(token, language, bytes) && bytes->len == 1;
        node->kind = known ? INK_NODE_NUMBER : INK_NODE_OPAQUE;
        node->number = known ? bytes->data[0] : 0;
    }
    while (node->kind == INK_NODE_STRING && reader->at->token.kind == INK_TOKEN_STRING)
        reader->at++;
    return ink_reader_finish(reader, node);
}

guint ink_reader_binary(const InkReader *reader, InkSign *op)
{
    if (reader->failed || ink_reader_at(reader, ", ) ] ;") ||
        (reader->stop_at_angle && ink_reader_at(reader, "> >>")))
        return 0;
    for (guint i = 0; i < G_N_ELEMENTS(operators); i++) {
        if (ink_word_is(reader->at, operators[i].text)) {
            *op = operators[i].op;
            return ink_tree_is_python(reader->tree) ? operators[i].in_python : operators[i].in_c;
        }
    }
    return 0;
}

gboolean ink_reader_assignment(InkReader *reader, InkSign *op)
{
    if (!ink_reader_accept(reader, "= += -= *= /= //= %= **= <<= >>= &= |= ^="))
        return FALSE;

    InkToken stem = reader->at[-1].token;
    stem.length--;
    *op = INK_SIGN_NONE;
    for (guint i = 0; i < G_N_ELEMENTS(operators); i++)
        if (ink_token_is(&stem, operators[i].text))
            *op = operators[i].op;
    return TRUE;
}

void ink_reader_define(InkReader *reader, InkNode *node)
{
    if (reader->failed || !node->name)
        return;
    node->namesake = node->name->definitions;
    node->name->definitions = node;
    if (node->kind == INK_NODE_FUNCTION && node->b)
        g_ptr_array_add(reader->tree->functions, node);
}

InkNode **ink_node_link(InkNode **tail, InkNode *node)
{
    *tail = node;
    return node ? &node->next : tail;
}
