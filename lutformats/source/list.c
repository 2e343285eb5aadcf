/* Lists, tuples and initialisers, flattened to bytes. */
#include "lutformats/source/expression.h"

typedef struct {
    InkValue value;
    InkShape inner;
    gint64 stride; /* of an item, where the declaration fixes it */
    guint n_items;
    gboolean uneven;
} List;

static gint64 size_of(InkShape shape)
{
    gint64 size = 1;

    for (guint i = 0; i < shape.count; i++)
        size *= CLAMP(shape.sizes[i], 0, INK_LARGEST_FILL + 1);
    return shape.count > 0 ? size : 0;
}

void ink_list_fit(InkParser *parser, InkValue *value, InkShape shape, const InkToken *at)
{
    gint64 size = size_of(shape);

    if (!value->bytes || size == 0 || size > INK_LARGEST_FILL)
        return;
    if (value->bytes->len > size)
        ink_value_fail(value, at, "there are %u bytes, but the declared size is %" G_GINT64_FORMAT,
                       value->bytes->len, size);
    else
        ink_value_append(parser, value, NULL, size - value->bytes->len);
}

static void add_item(InkParser *parser, List *list, InkValue *item, const InkToken *at)
{
    guint length = item->bytes ? item->bytes->len : 0;

    if (item->fault && !list->value.fault)
        list->value.fault = g_steal_pointer(&item->fault);
    if (item->is_text)
        ink_value_fail(&list->value, at, "this is text, not bytes");
    else if (!item->bytes && (item->number < 0 || item->number > G_MAXUINT8))
        ink_value_fail(&list->value, at,
                       "%" G_GINT64_FORMAT " (0x%" G_GINT64_MODIFIER "X) does not fit in a byte",
                       item->number, (guint64)item->number & G_MAXUINT32);
    list->uneven |= list->n_items > 0 && length != list->value.row_length;
    list->value.row_length = length;
    list->n_items++;
    if (item->bytes)
        ink_value_append(parser, &list->value, item->bytes->data, length);
    else
        ink_value_append(parser, &list->value, &(guint8){(guint8)item->number}, 1);
}

static void seek(InkParser *parser, List *list, InkValue *index, const InkToken *at)
{
    gint64 offset = CLAMP(index->number, -1, INK_LARGEST_FILL) * MAX(list->stride, 1);

    if (index->fault || index->bytes || offset < list->value.bytes->len ||
        offset >= INK_LARGEST_FILL || (list->inner.count > 0 && list->stride == 0))
        ink_value_fail(&list->value, at,
                       "this index is not understood; indices must be constants that rise");
    else
        ink_value_append(parser, &list->value, NULL, offset - list->value.bytes->len);
    ink_value_clear(index);
}

static void parse_member(InkParser *parser, List *list)
{
    InkToken name = parser->token;

    ink_parser_advance(parser);
    ink_parser_advance(parser);

    g_auto(InkValue) member = ink_expression_parse(parser, (InkShape){0});
    if (name.kind == INK_TOKEN_STRING && name.length > 2) {
        name.text++;
        name.length -= 2;
    }
    if (parser->found)
        parser->found(parser, &name, &member);
    /* Its members may be in any order, so it is no table itself. */
    list->value.is_text = TRUE;
}

static void parse_item(InkParser *parser, List *list)
{
    InkToken at = parser->token;
    gboolean is_c = parser->language == INK_LANGUAGE_C;

    if (is_c ? ink_parser_accept(parser, ".")
             : (at.kind == INK_TOKEN_NAME || at.kind == INK_TOKEN_STRING) &&
                   ink_token_is_punct(ink_parser_peek(parser), ':')) {
        parse_member(parser, list);
        return;
    }
    if (is_c && ink_parser_accept(parser, "[")) {
        InkValue index = ink_expression_parse(parser, (InkShape){0});
        if (!ink_parser_accept(parser, "]") || !ink_parser_accept(parser, "="))
            ink_value_fail(&index, &at, "a range");
        seek(parser, list, &index, &at);
    }

    g_auto(InkValue) item = ink_expression_parse(parser, list->inner);
    if (parser->language == INK_LANGUAGE_GO && ink_parser_accept(parser, ":")) {
        seek(parser, list, &item, &at);
        item = ink_expression_parse(parser, list->inner);
    }
    add_item(parser, list, &item, &at);
}

/* Rust's [item; count]. */
static void repeat(InkParser *parser, List *list)
{
    InkToken at = parser->token;
    g_auto(InkValue) count = ink_expression_parse(parser, (InkShape){0});
    g_autoptr(GByteArray) once =
        g_byte_array_append(g_byte_array_new(), list->value.bytes->data, list->value.bytes->len);

    if (count.fault || count.bytes || count.number < 1 || count.number > INK_LARGEST_FILL ||
        count.number * once->len > INK_LARGEST_FILL)
        ink_value_fail(&list->value, &at, "this count is not understood");
    for (; !list->value.fault && count.number > 1 && !parser->pp->failure;
         count.number--, list->n_items++)
        ink_value_append(parser, &list->value, once->data, once->len);
}

/* Goes on to the next item, so that the list's length is still about right. */
static void recover(InkParser *parser, List *list)
{
    const InkToken *token = &parser->token;
    g_autofree char *text = ink_token_dup(token);

    if (token->kind == INK_TOKEN_NUMBER) {
        ink_value_fail(&list->value, token, "a comma is missing before %s", text);
        return;
    }
    ink_value_fail(&list->value, token, "\"%s\" is not understood here", text);
    while (token->kind != INK_TOKEN_END && !ink_token_is_punct(token, ',') &&
           ink_token_nesting(token) >= 0)
        ink_parser_skip_brackets(parser);
    ink_parser_accept(parser, ",");
}

InkValue ink_list_parse(InkParser *parser, const char *closer, InkShape shape, InkValue *first)
{
    List list = {
        .inner = {shape.count > 0 ? shape.count - 1 : 0, {shape.sizes[1], shape.sizes[2]}}};
    InkToken start = parser->token;

    list.stride = size_of(list.inner);
    ink_value_append(parser, &list.value, NULL, 0);
    if (first)
        add_item(parser, &list, first, &start);
    parser->brackets++;
    while (parser->token.kind != INK_TOKEN_END && ink_token_nesting(&parser->token) >= 0) {
        parse_item(parser, &list);
        if (parser->language == INK_LANGUAGE_RUST && list.n_items == 1 &&
            ink_parser_accept(parser, ";"))
            repeat(parser, &list);
        if (ink_token_is_punct(&parser->token, ','))
            ink_parser_advance(parser);
        else if (parser->token.kind != INK_TOKEN_END && ink_token_nesting(&parser->token) >= 0)
            recover(parser, &list);
    }
    parser->brackets--;
    if (!ink_token_is(&parser->token, closer))
        ink_value_fail(&list.value, &start, "the list that starts here is never closed");
    ink_parser_advance(parser);

    if (list.stride > 1 && list.stride <= INK_LARGEST_FILL) {
        list.value.row_length = (guint)list.stride;
        ink_value_append(parser, &list.value, NULL,
                         (list.stride - list.value.bytes->len % list.stride) % list.stride);
    } else if (list.uneven || list.n_items < 2) {
        list.value.row_length = 0;
    }
    ink_list_fit(parser, &list.value, shape, &start);
    return list.value;
}
