/* Zephyr's devicetree: each node with a LUT property becomes a table of writes. */
#include "core/base/text.h"
#include "core/model/writes.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/source/scan.h"

typedef struct {
    InkToken name;
    InkTable *table;
} Node;

static InkValue parse_bytes(InkParser *parser)
{
    InkValue value = {.bytes = g_byte_array_new()};

    for (; parser->token.kind != INK_TOKEN_END && !ink_token_is_any(&parser->token, "] ;");
         ink_parser_advance(parser)) {
        g_autofree char *word = g_strndup(parser->token.text, parser->token.length);
        g_autoptr(GByteArray) bytes = ink_text_parse_hex(word);
        if (bytes)
            ink_value_append(parser, &value, bytes->data, bytes->len);
        else
            ink_value_fail(&value, &parser->token, "\"%.20s\" is not bytes in hex", word);
    }
    return value;
}

static InkValue parse_cells(InkParser *parser)
{
    InkValue value = {.bytes = g_byte_array_new()};

    while (parser->token.kind == INK_TOKEN_NUMBER || parser->token.kind == INK_TOKEN_NAME ||
           ink_token_is_punct(&parser->token, '(')) {
        InkToken at = parser->token;
        g_auto(InkValue) cell = ink_operand_parse(parser, (InkShape){0});
        if (cell.fault && !value.fault)
            value.fault = g_steal_pointer(&cell.fault);
        if (cell.bytes || cell.number < 0 || cell.number > G_MAXUINT8)
            ink_value_fail(&value, &at, "this does not fit in a byte");
        ink_value_append(parser, &value, &(guint8){(guint8)cell.number}, 1);
    }
    return value;
}

static InkValue parse_property(InkParser *parser)
{
    InkValue value = {.bytes = g_byte_array_new()};

    while (parser->token.kind != INK_TOKEN_END && !ink_token_is_punct(&parser->token, ';')) {
        gboolean is_bytes = ink_token_is_punct(&parser->token, '[');
        gboolean is_cells = ink_token_is_punct(&parser->token, '<');
        if (!is_bytes && !is_cells && !ink_token_is_any(&parser->token, "] > , / bits 8"))
            ink_value_fail(&value, &parser->token, "this value is not understood");
        ink_parser_advance(parser);
        if (!is_bytes && !is_cells)
            continue;

        g_auto(InkValue) part = is_bytes ? parse_bytes(parser) : parse_cells(parser);
        if (!value.fault)
            value.fault = g_steal_pointer(&part.fault);
        ink_value_append(parser, &value, part.bytes->data, part.bytes->len);
    }
    return value;
}

static const InkTreeProperty *find_property(const char *name, const InkChip **chip)
{
    for (guint i = 0; (*chip = ink_chip_at(i)); i++)
        for (const InkTreeProperty *property = (*chip)->tree_properties; property && property->name;
             property++)
            if (g_str_equal(property->name, name))
                return property;
    return NULL;
}

static void take_property(InkScanner *scanner, Node *node, const char *name, const InkToken *at)
{
    g_auto(InkValue) value = parse_property(&scanner->parser);
    const InkChip *chip = NULL;
    const InkTreeProperty *property = find_property(name, &chip);

    if (!property)
        return;
    if (++scanner->n_properties > INK_MAX_NAMES)
        ink_preprocessor_fail(scanner->parser.pp, at, G_STRINGIFY(INK_MAX_NAMES) " properties");
    if (!node->table) {
        g_autofree char *node_name = ink_token_dup(&node->name);
        node->table = ink_table_new(node_name, at->file, node->name.line, g_byte_array_new());
        node->table->writes = ink_writes_new();
        node->table->is_minor = TRUE;
        node->table->mode = g_str_equal(node_name, "partial") ? "diff" : NULL;
        ink_scan_add(scanner, node->table, at);
    }
    if (ink_chip_command(chip, property->command)->kind == INK_COMMAND_LUT) {
        node->table->chip = chip;
        node->table->is_minor = FALSE;
        g_byte_array_append(node->table->bytes, value.bytes->data, value.bytes->len);
    }
    if (!node->table->fault)
        node->table->fault = g_steal_pointer(&value.fault);
    ink_writes_add(node->table->writes, property->command, value.bytes->data, value.bytes->len,
                   at->line);
}

void ink_scan_devicetree(InkScanner *scanner)
{
    InkParser *parser = &scanner->parser;
    g_autoptr(GString) name = g_string_new(NULL);
    Node nodes[INK_MAX_NESTING + 1] = {{parser->token, NULL}};
    InkToken first = parser->token;
    guint depth = 0;

    while (parser->token.kind != INK_TOKEN_END) {
        InkToken token = parser->token;
        ink_parser_advance(parser);
        if (ink_token_is_punct(&token, '='))
            take_property(scanner, &nodes[depth], name->str, &first);
        else if (ink_token_is_punct(&token, '{') && depth == INK_MAX_NESTING)
            ink_preprocessor_fail(parser->pp, &token,
                                  G_STRINGIFY(INK_MAX_NESTING) " levels of nesting");
        else if (ink_token_is_punct(&token, '{'))
            nodes[++depth] = (Node){first, NULL};
        else if (ink_token_is_punct(&token, '}') && depth > 0)
            depth--;
        if (ink_token_is_any(&token, "= { } ; :")) {
            g_string_truncate(name, 0);
            first = parser->token;
        } else {
            g_string_append_len(name, token.text, token.length);
        }
    }
}
