/* The parser's tokens and values, and binary operators. */
#include "lutformats/import/source/expression.h"

/* Far from overflow, whatever is then done to it. */
#define LARGEST_NUMBER ((gint64)1 << 40)

void ink_value_clear(InkValue *value)
{
    g_clear_pointer(&value->bytes, g_byte_array_unref);
    g_clear_pointer(&value->writes, g_array_unref);
    g_clear_pointer(&value->rows, g_array_unref);
    g_clear_pointer(&value->fault, g_free);
}

void ink_origins_add(InkOrigins *origins, const InkTable *table)
{
    guint i = 0;

    while (i < G_N_ELEMENTS(origins->tables) && origins->tables[i] && origins->tables[i] != table)
        i++;
    if (i < G_N_ELEMENTS(origins->tables))
        origins->tables[i] = table;
}

void ink_value_fail(InkValue *value, const InkToken *at, const char *format, ...)
{
    va_list args;

    if (value->fault)
        return;
    va_start(args, format);
    g_autofree char *cause = g_strdup_vprintf(format, args);
    va_end(args);
    value->fault = g_strdup_printf("%s:%u: %s", at->file, at->line, cause);
}

void ink_value_append(InkParser *parser, InkValue *value, const guint8 *data, gint64 length)
{
    if (!value->bytes)
        value->bytes = g_byte_array_new();
    parser->built_bytes += (gsize)length;
    if (parser->built_bytes > INK_MAX_BUILT_BYTES)
        ink_preprocessor_fail(parser->pp, &parser->token, "48 MB of tables");
    if (parser->pp->failure || length == 0)
        return;

    guint had = value->bytes->len;
    g_byte_array_set_size(value->bytes, had + (guint)length);
    if (data)
        memcpy(value->bytes->data + had, data, (gsize)length);
    else
        memset(value->bytes->data + had, 0, (gsize)length);
}

gboolean ink_value_repeat(InkParser *parser, InkValue *value, gint64 times)
{
    gsize done = value->bytes->len;

    if (times < 0 || times > INK_LARGEST_FILL || (gsize)times * done > INK_LARGEST_FILL)
        return FALSE;
    if (times == 0)
        g_byte_array_set_size(value->bytes, 0);
    else
        ink_value_append(parser, value, NULL, (times - 1) * (gint64)done);
    for (; done < value->bytes->len; done *= 2)
        memcpy(value->bytes->data + done, value->bytes->data, MIN(done, value->bytes->len - done));
    return TRUE;
}

void ink_parser_advance(InkParser *parser)
{
    parser->previous_gaps = parser->token.n_gaps;
    if (parser->has_next)
        parser->token = parser->next;
    else if (parser->token.kind != INK_TOKEN_END)
        ink_preprocessor_next(parser->pp, &parser->token);
    parser->has_next = FALSE;
}

const InkToken *ink_parser_peek(InkParser *parser)
{
    if (parser->token.kind == INK_TOKEN_END)
        return &parser->token;
    if (!parser->has_next)
        ink_preprocessor_next(parser->pp, &parser->next);
    parser->has_next = TRUE;
    return &parser->next;
}

gboolean ink_parser_accept(InkParser *parser, const char *text)
{
    if (!ink_token_is(&parser->token, text))
        return FALSE;
    ink_parser_advance(parser);
    return TRUE;
}

void ink_parser_skip_brackets(InkParser *parser)
{
    int depth = 0;

    do {
        depth += ink_token_nesting(&parser->token);
        ink_parser_advance(parser);
    } while (depth > 0 && parser->token.kind != INK_TOKEN_END);
}

gboolean ink_parser_at_new_line(const InkParser *parser)
{
    return parser->token.starts_line && parser->brackets == 0 &&
           (parser->language == INK_LANGUAGE_PYTHON || parser->language == INK_LANGUAGE_GO ||
            (ink_language_is_braces(parser->language) && parser->token.kind == INK_TOKEN_NAME));
}

/* The operators from the loosest up. The languages differ in just what tables use: shifts and ors.
 */
static int precedence(const InkParser *parser)
{
    static const char *const c[] = {
        "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %", NULL};
    static const char *const python[] = {"|", "^", "&", "<< >>", "+ -", "* // %", NULL};
    static const char *const rust[] = {"|", "^", "&", "<< >>", "+ -", "* / %", NULL};
    static const char *const go[] = {"+ - | ^", "* / % << >> & &^", NULL};
    static const char *const swift[] = {"+ - | ^", "* / % &", "<< >>", NULL};
    /* Division gives a fraction in some of these, and a whole number in others. */
    static const char *const braces[] = {"|", "^", "&", "<< >>", "+ -", "* %", NULL};
    static const char *const *const levels[] = {c, python, rust, go, c, braces, swift};
    const InkToken *token = &parser->token;

    if (token->kind != INK_TOKEN_PUNCT || token->text[0] == ',' || ink_token_nesting(token) != 0 ||
        ink_parser_at_new_line(parser) || (parser->stop_at_angle && token->text[0] == '>'))
        return 0;
    for (int level = 0; levels[parser->language][level]; level++)
        if (ink_token_is_any(token, levels[parser->language][level]))
            return level + 1;
    return 0;
}

static gboolean compare(const InkToken *op, gint64 a, gint64 b)
{
    if (op->text[0] == '=' || op->text[0] == '!')
        return (a == b) == (op->text[0] == '=');
    return (op->length == 2 && a == b) || (op->text[0] == '<' ? a < b : a > b);
}

static gboolean calculate(const InkToken *op, gint64 a, gint64 b, gint64 *result)
{
    gboolean doubled = op->length == 2 && op->text[1] == op->text[0];

    if (ABS(a) > LARGEST_NUMBER || ABS(b) > LARGEST_NUMBER)
        return FALSE;
    switch (op->text[0]) {
    case '+':
    case '-':
        *result = op->text[0] == '+' ? a + b : a - b;
        return TRUE;
    case '*':
        return !__builtin_mul_overflow(a, b, result) && *result != G_MININT64;
    case '/':
    case '%':
        /* The languages round a negative quotient differently. */
        if (a >= 0 && b > 0)
            *result = op->text[0] == '/' ? a / b : a % b;
        return a >= 0 && b > 0;
    case '&':
        *result = doubled ? a && b : a & (op->length == 2 ? ~b : b);
        return TRUE;
    case '|':
        *result = doubled ? a || b : a | b;
        return TRUE;
    case '^':
        *result = a ^ b;
        return TRUE;
    default:
        break;
    }
    if (!doubled || op->text[0] == '=') {
        *result = compare(op, a, b);
        return TRUE;
    }
    if (a < 0 || b < 0 || b > 40)
        return FALSE;
    *result = a >> b;
    return op->text[0] == '>' || !__builtin_mul_overflow(a, (gint64)1 << b, result);
}

/* Python joins and repeats lists. */
static gboolean combine_lists(InkParser *parser, const InkToken *op, InkValue *left,
                              InkValue *right)
{
    if (parser->language != INK_LANGUAGE_PYTHON)
        return FALSE;
    left->is_text &= right->is_text || !right->bytes;
    left->is_struct |= right->is_struct || left->writes || right->writes;
    left->row_length = 0;
    g_clear_pointer(&left->rows, g_array_unref);
    if (ink_token_is_punct(op, '+') && left->bytes && right->bytes) {
        ink_value_append(parser, left, right->bytes->data, right->bytes->len);
        return TRUE;
    }
    if (!ink_token_is_punct(op, '*') || (left->bytes && right->bytes))
        return FALSE;

    gint64 times = left->bytes ? right->number : left->number;
    if (!left->bytes)
        left->bytes = g_steal_pointer(&right->bytes);
    return ink_value_repeat(parser, left, times);
}

static InkValue parse_binary(InkParser *parser, InkShape shape, int loosest)
{
    InkValue left = ink_operand_parse(parser, shape);

    for (int level = precedence(parser); level >= loosest; level = precedence(parser)) {
        InkToken op = parser->token;
        ink_parser_advance(parser);

        g_auto(InkValue) right = parse_binary(parser, (InkShape){0}, level + 1);
        if (!left.fault)
            left.fault = g_steal_pointer(&right.fault);
        if (left.bytes || right.bytes ? !combine_lists(parser, &op, &left, &right)
                                      : !calculate(&op, left.number, right.number, &left.number))
            ink_value_fail(&left, &op, "this use of \"%.*s\" is not understood", (int)op.length,
                           op.text);
    }
    return left;
}

InkValue ink_expression_parse(InkParser *parser, InkShape shape)
{
    InkValue value = parse_binary(parser, shape, 1);

    if (parser->language != INK_LANGUAGE_C || !ink_token_is_punct(&parser->token, '?') ||
        parser->depth > INK_MAX_NESTING)
        return value;

    InkValue choices[2];
    guint chosen = value.number != 0 ? 0 : 1;
    parser->depth++;
    ink_parser_advance(parser);
    choices[0] = ink_expression_parse(parser, shape);
    if (!ink_parser_accept(parser, ":") || value.bytes)
        ink_value_fail(&value, &parser->token, "this use of \"?\" is not understood");
    choices[1] = ink_expression_parse(parser, shape);
    parser->depth--;
    ink_value_clear(&choices[1 - chosen]);
    if (value.fault) {
        ink_value_clear(&choices[chosen]);
        return value;
    }
    return choices[chosen];
}

gboolean ink_expression_condition(InkPreprocessor *pp)
{
    InkParser parser = {.pp = pp, .language = INK_LANGUAGE_C, .in_condition = TRUE};

    ink_preprocessor_next(pp, &parser.token);

    g_auto(InkValue) value = ink_expression_parse(&parser, (InkShape){0});
    while (parser.token.kind != INK_TOKEN_END)
        ink_parser_advance(&parser);
    return !value.fault && value.number != 0;
}
