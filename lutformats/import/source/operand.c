/* Operands: literals, names, casts, calls that only convert, and lists of any spelling. */
#include "core/base/text.h"
#include "lutformats/import/source/expression.h"
#include "lutformats/import/source/literal.h"
#include "lutformats/import/source/record.h"

#define BYTE_TYPES                                                                                 \
    "uint8_t int8_t char byte u8 i8 uint8 UBYTE uchar BYTE UINT8 U8 guint8 u8_t uint8_T UInt8"
#define WIDER_TYPES                                                                                \
    "int short long unsigned signed const volatile uint16_t uint32_t int16_t int32_t size_t u16 "  \
    "u32 usize uint16 uint32 uint UWORD UDOUBLE word std"
#define CONVERTERS "bytes bytearray tuple list memoryview const int to_array to_underlying"
/* In the other languages with braces: calls that take a list, and calls that take its items. */
#define LIST_CONVERTERS "fromList from Uint8Array Buffer Data Array unmodifiable"
#define LIST_MAKERS "byteArrayOf ubyteArrayOf intArrayOf arrayOf listOf mutableListOf asList of"
#define SAME_VALUE "copy clone to_vec to_owned toByte toUByte toInt toList toByteArray"
#define CALCULATORS "fromhex unhexlify sizeof len ARRAY_SIZE _BV BIT bit"

static InkValue parse_inner(InkParser *parser, InkShape shape)
{
    gboolean stop_at_angle = parser->stop_at_angle;

    parser->stop_at_angle = FALSE;
    parser->brackets++;

    InkValue value = ink_expression_parse(parser, shape);
    parser->brackets--;
    parser->stop_at_angle = stop_at_angle;
    return value;
}

static void close_with(InkParser *parser, InkValue *value, char closer)
{
    const InkToken *token = &parser->token;

    if (ink_token_is_punct(token, ',') && ink_token_is_punct(ink_parser_peek(parser), closer))
        ink_parser_advance(parser);
    if (!ink_token_is_punct(token, closer)) {
        g_autofree char *text = ink_token_dup(token);
        ink_value_fail(value, token, "\"%s\" is not understood here", text);
    }
    while (token->kind != INK_TOKEN_END && ink_token_nesting(token) >= 0)
        ink_parser_skip_brackets(parser);
    ink_parser_advance(parser);
}

static InkValue narrowed(InkValue value, gboolean to_byte)
{
    if (to_byte)
        value.number &= 0xFF;
    return value;
}

static InkValue parse_strings(InkParser *parser)
{
    InkValue value = {.bytes = g_byte_array_new(), .is_text = TRUE};

    do {
        const InkToken *token = &parser->token;
        value.is_text &= g_ascii_tolower(token->text[0]) != 'b' &&
                         !(parser->language != INK_LANGUAGE_PYTHON &&
                           g_strstr_len(token->text, token->length, "\\x"));
        if (!ink_literal_bytes(token, parser->language, value.bytes))
            ink_value_fail(&value, token, "this string does not stand for plain bytes");
        ink_parser_advance(parser);
    } while (parser->token.kind == INK_TOKEN_STRING && !ink_parser_at_new_line(parser));
    return value;
}

static InkValue parse_literal(InkParser *parser)
{
    const InkToken *token = &parser->token;
    InkValue value = {0};
    gboolean good = FALSE;

    if (token->kind == INK_TOKEN_NUMBER) {
        good = ink_literal_number(token, parser->language, &value.number);
    } else if (token->kind == INK_TOKEN_CHAR) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        good = ink_literal_bytes(token, parser->language, bytes) && bytes->len == 1;
        value.number = good ? bytes->data[0] : 0;
    }
    if (!good) {
        g_autofree char *text = ink_token_dup(token);
        ink_value_fail(&value, token,
                       ink_token_is_punct(token, ',') ? "a value is missing before \"%s\""
                                                      : "\"%s\" is not a whole number",
                       text);
    }
    if (token->kind != INK_TOKEN_PUNCT)
        ink_parser_advance(parser);
    return value;
}

InkShape ink_shape_parse(InkParser *parser)
{
    InkShape shape = {0};

    while (shape.count < INK_MAX_DIMENSIONS && ink_parser_accept(parser, "[")) {
        g_auto(InkValue) size = {0};
        if (!ink_parser_accept(parser, "...") && !ink_token_is_punct(&parser->token, ']'))
            size = parse_inner(parser, (InkShape){0});
        close_with(parser, &size, ']');
        shape.sizes[shape.count++] = size.fault ? 0 : size.number;
    }
    return shape;
}

static InkValue parse_cast(InkParser *parser, InkShape shape)
{
    gboolean to_byte = FALSE;

    for (; parser->token.kind == INK_TOKEN_NAME || ink_token_is_any(&parser->token, ":: *");
         ink_parser_advance(parser))
        to_byte |= ink_token_is_any(&parser->token, BYTE_TYPES);
    if (ink_token_is_punct(&parser->token, '['))
        shape = ink_shape_parse(parser);
    ink_parser_accept(parser, ")");
    return narrowed(ink_operand_parse(parser, shape), to_byte);
}

static InkValue parse_parentheses(InkParser *parser, InkShape shape)
{
    gboolean has_tuples = parser->language == INK_LANGUAGE_PYTHON ||
                          parser->language == INK_LANGUAGE_RUST ||
                          ink_language_is_braces(parser->language);

    if ((parser->language == INK_LANGUAGE_C || parser->language == INK_LANGUAGE_BRACES) &&
        ink_token_is_any(&parser->token, BYTE_TYPES " " WIDER_TYPES) &&
        !ink_token_is_any(ink_parser_peek(parser), "( {"))
        return parse_cast(parser, shape);

    InkToken start = parser->token;
    InkValue value = parse_inner(parser, shape);
    if (has_tuples &&
        (parser->token.kind == INK_TOKEN_NUMBER || ink_token_is_punct(&parser->token, ','))) {
        g_auto(InkValue) first = value;
        if (!ink_parser_accept(parser, ","))
            ink_value_fail(&first, &parser->token, "a comma is missing");
        return ink_tuple_parse(parser, shape, &first, &start);
    }
    close_with(parser, &value, ')');
    return value;
}

/* Go's []byte{...}, [159]uint8{...} and []byte("..."). */
static InkValue parse_go_list(InkParser *parser)
{
    InkShape shape = ink_shape_parse(parser);

    while (parser->token.kind == INK_TOKEN_NAME || ink_token_is_punct(&parser->token, '.'))
        ink_parser_advance(parser);
    return ink_operand_parse(parser, shape);
}

static void from_hex(InkValue *value, const InkToken *name)
{
    g_autofree char *text =
        value->bytes ? g_strndup((const char *)value->bytes->data, value->bytes->len) : NULL;
    GByteArray *bytes = text ? ink_text_parse_hex(g_strdelimit(text, "\n\t", ' ')) : NULL;

    g_clear_pointer(&value->bytes, g_byte_array_unref);
    value->bytes = bytes;
    value->is_text = FALSE;
    if (!bytes)
        ink_value_fail(value, name, "this is not bytes in hex");
}

/* What a call gives cannot be known, but a list written out among its arguments may be a table. */
static InkValue parse_unknown_call(InkParser *parser, const InkToken *name)
{
    const char *openers = parser->language == INK_LANGUAGE_C ? "{ (" : "[ { (";
    g_autofree char *text = ink_token_dup(name);
    InkValue value = {0};

    if (parser->in_condition)
        ink_directives_note_undefined(parser->pp, name);
    ink_value_fail(&value, name,
                   "%s() is a call, or a macro that is not defined; nothing is ever run", text);
    while (parser->token.kind != INK_TOKEN_END && ink_token_nesting(&parser->token) >= 0) {
        InkToken at = parser->token;
        if (at.kind == INK_TOKEN_NAME ? !ink_token_is_any(&at, "bytes bytearray vec")
                                      : !ink_token_is_any(&at, openers) &&
                                            (at.kind == INK_TOKEN_PUNCT || at.text[0] != 'b')) {
            ink_parser_skip_brackets(parser);
            continue;
        }

        g_auto(InkValue) argument = parse_inner(parser, (InkShape){0});
        if (parser->found && argument.bytes) {
            g_autofree char *caution =
                g_strdup_printf("is given to %s(), which was not run and may change it", text);
            parser->found(parser, NULL, &at, &argument, caution, FALSE);
        }
    }
    ink_parser_advance(parser);
    return value;
}

static InkValue parse_call(InkParser *parser, const InkToken *name, gboolean to_byte)
{
    gboolean is_array = parser->language == INK_LANGUAGE_PYTHON && ink_token_is(name, "array");
    gboolean is_braces = ink_language_is_braces(parser->language);
    gboolean converts =
        is_array ||
        (is_braces && ink_token_is_any(name, LIST_CONVERTERS) &&
         parser->token.kind != INK_TOKEN_NUMBER) ||
        ink_token_is_any(name, CONVERTERS " static_cast " BYTE_TYPES " " WIDER_TYPES);

    if (is_braces && ink_token_is_any(name, LIST_MAKERS))
        return ink_list_parse(parser, ")", (InkShape){0});
    if (!converts && !ink_token_is_any(name, CALCULATORS))
        return ink_record_is_constructor(name) && !parser->in_condition
                   ? ink_record_parse_call(parser, name)
                   : parse_unknown_call(parser, name);
    if (is_array && ink_token_is_any(&parser->token, "'B' \"B\"")) {
        ink_parser_advance(parser);
        ink_parser_accept(parser, ",");
    }

    InkValue value = parse_inner(parser, (InkShape){0});
    if (ink_token_is_any(name, "fromhex unhexlify")) {
        from_hex(&value, name);
    } else if (ink_token_is_any(name, "sizeof len ARRAY_SIZE") && value.bytes) {
        value.number = value.row_length > 0 && name->text[0] != 's'
                           ? value.bytes->len / value.row_length
                           : value.bytes->len;
        g_clear_pointer(&value.bytes, g_byte_array_unref);
    } else if (ink_token_is_any(name, "_BV BIT bit") && !value.bytes && value.number >= 0 &&
               value.number < 32) {
        value.number = (gint64)1 << value.number;
    } else if (ink_token_is_any(name, "bytes bytearray") && !value.bytes && value.number >= 0 &&
               value.number <= INK_LARGEST_FILL) {
        ink_value_append(parser, &value, NULL, value.number);
    } else if (!converts || (value.bytes && (value.writes || value.is_struct))) {
        ink_value_fail(&value, name, "this use of %.*s() is not understood", (int)name->length,
                       name->text);
    }
    close_with(parser, &value, ')');
    return narrowed(value, to_byte);
}

static gboolean is_arduino_binary(const InkToken *name)
{
    return name->text[0] == 'B' && name->length >= 2 && name->length <= 9 &&
           strspn(name->text + 1, "01") >= name->length - 1;
}

static InkValue look_up(InkParser *parser, const InkToken *name, gboolean qualified)
{
    const InkConstant *constant =
        parser->constants ? g_hash_table_lookup(parser->constants, name) : NULL;
    InkValue value = {0};

    if (!constant && parser->earlier) {
        constant = g_hash_table_lookup(parser->earlier->constants, name);
        qualified = TRUE;
    } else if (constant && constant->table) {
        ink_origins_add(&parser->origins, constant->table);
        for (guint i = 0; i < G_N_ELEMENTS(constant->origins.tables); i++)
            ink_origins_add(&parser->origins, constant->origins.tables[i]);
    }
    if (constant && constant->known &&
        !(constant->has_varied &&
          (qualified || !ink_blocks_is_open(parser->blocks, constant->block)))) {
        value.number = constant->number;
        if (constant->table) {
            parser->used_table = TRUE;
            value.row_length = constant->table->row_length;
            ink_value_append(parser, &value, constant->table->bytes->data,
                             constant->table->bytes->len);
        }
    } else if (ink_token_is_any(name, "true True false False")) {
        value.number = g_ascii_tolower(name->text[0]) == 't';
    } else if (!parser->in_condition && ink_token_is_any(name, "NULL nullptr None nil null")) {
        ink_value_append(parser, &value, NULL, 0);
    } else if (parser->language == INK_LANGUAGE_GO && ink_token_is(name, "iota")) {
        value.number = parser->iota;
    } else if (parser->in_condition) {
        ink_directives_note_undefined(parser->pp, name);
    } else if (!constant && is_arduino_binary(name)) {
        value.number = (gint64)g_ascii_strtoull(name->text + 1, NULL, 2);
    } else {
        g_autofree char *text = ink_token_dup(name);
        parser->missed_name |= !constant;
        ink_value_fail(&value, name,
                       constant ? "%s does not have one known value"
                                : "%s is not defined in this file or the headers found",
                       text);
    }
    return value;
}

/* Skips a template's arguments. Returns whether they name a type of one byte. */
static gboolean skip_template(InkParser *parser)
{
    gboolean is_byte = FALSE;
    int depth = 0;

    do {
        depth += ink_token_is(&parser->token, "<") -
                 (parser->token.text[0] == '>' ? (int)parser->token.length : 0);
        is_byte |= ink_token_is_any(&parser->token, BYTE_TYPES);
        ink_parser_advance(parser);
    } while (depth > 0 && parser->token.kind != INK_TOKEN_END &&
             !ink_token_is_punct(&parser->token, ';'));
    return is_byte;
}

/* What follows "new" or "const": a call, or perhaps a type and then its items in braces. */
static InkValue parse_new(InkParser *parser)
{
    if (parser->token.kind == INK_TOKEN_NAME &&
        ink_token_is_any(ink_parser_peek(parser), "[ { <")) {
        ink_parser_advance(parser);
        if (ink_token_is_punct(&parser->token, '<'))
            skip_template(parser);
    } else if (!ink_token_is_punct(&parser->token, '[') ||
               !ink_token_is_punct(ink_parser_peek(parser), ']')) {
        return ink_operand_parse(parser, (InkShape){0});
    }

    InkToken at = parser->token;
    InkShape shape = ink_shape_parse(parser);
    InkValue value = {0};
    if (ink_token_is_punct(&parser->token, '(') && ink_token_is_punct(ink_parser_peek(parser), ')'))
        ink_parser_skip_brackets(parser);
    if (ink_parser_accept(parser, "{"))
        return ink_list_parse(parser, "}", shape);
    ink_value_fail(&value, &at, "this is filled in when the code runs");
    return value;
}

static InkValue parse_name(InkParser *parser, InkShape shape)
{
    InkToken name = parser->token;
    gboolean qualified = FALSE;

    if (ink_language_is_braces(parser->language) && ink_token_is_any(&name, "new const") &&
        !ink_token_is_punct(ink_parser_peek(parser), '(')) {
        ink_parser_advance(parser);
        return parse_new(parser);
    }
    for (ink_parser_advance(parser); ink_token_is_any(&parser->token, ". ::") &&
                                     ink_parser_peek(parser)->kind == INK_TOKEN_NAME &&
                                     !ink_token_is_any(ink_parser_peek(parser), SAME_VALUE);
         ink_parser_advance(parser)) {
        qualified |= !ink_token_is_any(&name, "self Self cls");
        ink_parser_advance(parser);
        name = parser->token;
    }

    gboolean to_byte = ink_token_is_any(&name, BYTE_TYPES);
    if (ink_token_is_punct(&parser->token, '<') &&
        ink_token_is_any(&name, "static_cast to_array array vector"))
        to_byte = skip_template(parser);
    if (ink_parser_at_new_line(parser))
        return look_up(parser, &name, qualified);
    if (ink_token_is(&name, "vec") && ink_parser_accept(parser, "!"))
        return ink_operand_parse(parser, shape);
    if (ink_parser_accept(parser, "("))
        return parse_call(parser, &name, to_byte);
    if (parser->language == INK_LANGUAGE_C && ink_token_is_any(&name, BYTE_TYPES) &&
        ink_parser_accept(parser, "{")) {
        InkValue value = parse_inner(parser, (InkShape){0});
        close_with(parser, &value, '}');
        return value;
    }
    /* A type and its initialiser. Outside a declaration, a brace after a name opens a block. */
    if (parser->language != INK_LANGUAGE_PYTHON &&
        (parser->in_declaration ||
         (parser->brackets > 0 && parser->language == INK_LANGUAGE_RUST)) &&
        ink_parser_accept(parser, "{"))
        return ink_list_parse(parser, "}", shape);
    return look_up(parser, &name, qualified);
}

static InkValue parse_unary(InkParser *parser, InkShape shape)
{
    InkToken op = parser->token;

    ink_parser_advance(parser);

    InkValue value = ink_operand_parse(parser, shape);
    char c = op.text[0];
    if (value.bytes != NULL ? c != '&' && c != '*' : c == '&' || c == '*')
        ink_value_fail(&value, &op, "this use of \"%c\" is not understood", c);
    else if (c == '-')
        value.number = -value.number;
    else if (c == '!' && parser->language == INK_LANGUAGE_RUST)
        value.number = value.number <= 0xFF ? value.number ^ 0xFF : -1;
    else if (c == '!')
        value.number = !value.number;
    else if (c == '~' || c == '^')
        value.number = ~value.number;
    return value;
}

static InkValue parse_primary(InkParser *parser, InkShape shape)
{
    const InkToken *token = &parser->token;

    if (token->kind == INK_TOKEN_NAME)
        return parse_name(parser, shape);
    if (token->kind == INK_TOKEN_STRING) {
        InkToken at = *token;
        InkValue value = parse_strings(parser);
        if (!value.is_text)
            ink_list_fit(parser, &value, shape, &at);
        return value;
    }
    if (token->kind != INK_TOKEN_PUNCT)
        return parse_literal(parser);
    if (ink_parser_accept(parser, "("))
        return parse_parentheses(parser, shape);
    if (ink_parser_accept(parser, "{"))
        return ink_list_parse(parser, "}", shape);
    if (parser->language == INK_LANGUAGE_GO && ink_token_is_punct(token, '['))
        return parse_go_list(parser);
    /* Dart's <int>[...]. */
    if (parser->language == INK_LANGUAGE_BRACES && ink_token_is_punct(token, '<'))
        skip_template(parser);
    if (parser->language != INK_LANGUAGE_C && ink_parser_accept(parser, "["))
        return ink_list_parse(parser, "]", shape);
    return ink_token_is_any(token, "- + ~ ! ^ & *") ? parse_unary(parser, shape)
                                                    : parse_literal(parser);
}

/* An item of a flat table, or a slice of it with both ends in range. */
static void parse_subscript(InkParser *parser, InkValue *value)
{
    InkToken at = parser->token;
    g_autoptr(GByteArray) whole = g_steal_pointer(&value->bytes);
    g_auto(InkValue) from =
        ink_token_is_punct(&at, ':') ? (InkValue){0} : parse_inner(parser, (InkShape){0});
    gboolean is_slice = ink_parser_accept(parser, ":");
    g_auto(InkValue) to = {.number = is_slice && whole ? whole->len : from.number + 1};

    if (is_slice && !ink_token_is_punct(&parser->token, ']'))
        to = parse_inner(parser, (InkShape){0});
    if (!whole || value->row_length > 0 || value->is_struct || value->writes || from.fault ||
        to.fault || from.number < 0 || to.number < from.number || to.number > whole->len)
        ink_value_fail(value, &at, "this index is not understood");
    else if (is_slice)
        ink_value_append(parser, value, whole->data + from.number, to.number - from.number);
    else
        value->number = whole->data[from.number];
    close_with(parser, value, ']');
}

static void parse_suffixes(InkParser *parser, InkValue *value)
{
    while (!ink_token_is_punct(&parser->token, ',') && !ink_parser_at_new_line(parser)) {
        if (parser->language == INK_LANGUAGE_RUST && ink_parser_accept(parser, "as")) {
            *value = narrowed(*value, ink_token_is_any(&parser->token, BYTE_TYPES));
            ink_parser_advance(parser);
        } else if (value->bytes && ink_parser_accept(parser, "[")) {
            parse_subscript(parser, value);
            g_clear_pointer(&value->rows, g_array_unref);
            value->padding = (InkPadding){0};
        } else if (ink_token_is_punct(&parser->token, '.') &&
                   ink_token_is_any(ink_parser_peek(parser), SAME_VALUE)) {
            ink_parser_advance(parser);
            *value = narrowed(*value, ink_token_is_any(&parser->token, "toByte toUByte"));
            ink_parser_advance(parser);
            if (ink_parser_accept(parser, "("))
                close_with(parser, value, ')');
            else
                ink_value_fail(value, &parser->token, "this member is not understood");
        } else {
            return;
        }
    }
}

InkValue ink_operand_parse(InkParser *parser, InkShape shape)
{
    InkValue value = {0};

    if (++parser->depth > INK_MAX_NESTING) {
        ink_preprocessor_fail(parser->pp, &parser->token,
                              G_STRINGIFY(INK_MAX_NESTING) " levels of nesting");
        parser->token.kind = INK_TOKEN_END;
        parser->token.length = 0;
        parser->has_next = FALSE;
    } else {
        value = parse_primary(parser, shape);
        parse_suffixes(parser, &value);
    }
    parser->depth--;
    return value;
}
