/* Lists, tuples and initialisers, flattened to bytes. */
#include "core/model/writes.h"
#include "lutformats/import/source/record.h"

#define MAX_HELD_LISTS 16
#define SHORTEST_HELD_LIST 28

typedef struct {
    InkToken at;
    InkValue value;
} Held;

typedef struct {
    InkValue value;
    InkShape inner;
    gint64 stride; /* of an item, where the declaration fixes it */
    guint n_items;
    gboolean uneven;

    /* What tells a struct, or a write, from a table. */
    guint n_lists;
    guint n_writes;
    gint64 first_numbers[3];
    gboolean second_is_list;
    InkToken list_at;
    guint data_length; /* of the last item that is a list */
    char *wide_fault;  /* a number is over a byte, which in a struct it may be */
    InkRecord record;  /* the members that have names */
    char *step_fault;  /* a constructor has no data, which among writes it need not */
    GArray *held;      /* lists written out in place, which may be tables if this is none */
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
    if (value->bytes->len < size && value->row_length == 0 && value->bytes->len > 1)
        value->padding = (InkPadding){value->bytes->len, (guint)size};
    if (value->bytes->len > size)
        ink_value_fail(value, at, "there are %u bytes, but the declared size is %" G_GINT64_FORMAT,
                       value->bytes->len, size);
    else
        ink_value_append(parser, value, NULL, size - value->bytes->len);
}

static void held_clear(gpointer held)
{
    ink_value_clear(&((Held *)held)->value);
}

static void add_number(InkParser *parser, List *list, gint64 number, const InkToken *at)
{
    if (list->n_items < G_N_ELEMENTS(list->first_numbers))
        list->first_numbers[list->n_items] = number;
    /* Java's and Kotlin's bytes have a sign. */
    if ((number < (parser->language == INK_LANGUAGE_BRACES ? G_MININT8 : 0) ||
         number > G_MAXUINT8) &&
        !list->value.fault && !list->wide_fault) {
        ink_value_fail(&list->value, at,
                       "%" G_GINT64_FORMAT " (0x%" G_GINT64_MODIFIER "X) does not fit in a byte",
                       number, (guint64)number & G_MAXUINT32);
        list->wide_fault = g_steal_pointer(&list->value.fault);
    }
    ink_value_append(parser, &list->value, &(guint8){(guint8)number}, 1);
}

static void add_row(List *list, const InkValue *item)
{
    const InkWrite *write =
        item->writes && item->writes->len == 1 ? &g_array_index(item->writes, InkWrite, 0) : NULL;
    InkTableRow row = {list->value.bytes->len,
                       item->padding.given > 0 ? item->padding.given : item->bytes->len,
                       write ? write->command : -1};

    if (list->value.padding.given == 0)
        list->value.padding = item->padding;
    if (list->n_items == 0)
        list->value.rows = g_array_new(FALSE, FALSE, sizeof row);
    if (list->value.rows && list->value.rows->len < INK_MAX_LISTED_WRITES &&
        (write || !item->writes))
        g_array_append_val(list->value.rows, row);
}

static void add_list(InkParser *parser, List *list, InkValue *item, const InkToken *at)
{
    add_row(list, item);
    ink_value_append(parser, &list->value, item->bytes->data, item->bytes->len);
    /* Python's *name spreads its items among the others. */
    if (ink_token_is_punct(at, '*') && parser->language == INK_LANGUAGE_PYTHON)
        return;
    list->n_lists++;
    list->list_at = *at;
    list->second_is_list |= list->n_items == 1;
    list->data_length = item->bytes->len;
    list->value.is_struct |= item->is_struct || item->is_text;
    if (item->writes && !list->value.writes)
        list->value.writes = ink_writes_new();
    /* A wait is a step that writes nothing. */
    list->n_writes += item->writes && item->writes->len == 0 && item->bytes->len == 0;
    if (item->writes && item->writes->len == 1 && list->n_writes++ < INK_MAX_LISTED_WRITES) {
        const InkWrite *write = &g_array_index(item->writes, InkWrite, 0);
        ink_writes_add(list->value.writes, write->command, write->data->data, write->data->len,
                       write->line);
    }
    if (item->bytes->len < SHORTEST_HELD_LIST || item->is_struct ||
        (at->kind == INK_TOKEN_NAME && !ink_token_is_any(at, "bytes bytearray vec")))
        return;
    if (!list->held) {
        list->held = g_array_new(FALSE, FALSE, sizeof(Held));
        g_array_set_clear_func(list->held, held_clear);
    }
    if (list->held->len < MAX_HELD_LISTS) {
        g_array_append_vals(list->held, &(Held){*at, *item}, 1);
        *item = (InkValue){0};
    }
}

static void add_item(InkParser *parser, List *list, InkValue *item, const InkToken *at)
{
    guint length = item->bytes ? item->bytes->len : 0;

    char **fault = item->is_bare_step ? &list->step_fault : &list->value.fault;
    if (item->fault && !*fault)
        *fault = g_strdup(item->fault);
    if (item->bytes)
        add_list(parser, list, item, at);
    else
        add_number(parser, list, item->number, at);
    list->uneven |= list->n_items > 0 && length != list->value.row_length;
    list->value.row_length = length;
    list->n_items++;
}

/* {command, data}, and in C also {command, data, count} with perhaps a delay. */
static gboolean take_as_write(InkParser *parser, List *list, const InkToken *start)
{
    InkValue *value = &list->value;
    gint64 count = list->n_items > 2 ? list->first_numbers[2] : list->data_length;

    if (list->n_lists != 1 || !list->second_is_list || value->is_struct || value->fault ||
        list->n_items > (parser->language == INK_LANGUAGE_C ? 4 : 2) ||
        list->first_numbers[0] < 0 || list->first_numbers[0] > G_MAXUINT8 || count < 0 ||
        count > INK_LONGEST_WAVEFORM || parser->pp->failure)
        return FALSE;
    g_byte_array_remove_index(value->bytes, 0);
    g_byte_array_set_size(value->bytes, list->data_length);
    ink_value_append(parser, value, NULL, MAX(count - list->data_length, 0));
    value->writes = ink_writes_new();
    ink_writes_add(value->writes, (guint)list->first_numbers[0], value->bytes->data,
                   MIN((gsize)count, value->bytes->len), start->line);
    return TRUE;
}

/* Beside (command, data) pairs, a flat (0x2C, 0x30) is a command and its data too. In C such a row
 * is more likely a count or an end mark. */
static void take_flat_rows(InkParser *parser, List *list, const InkToken *start)
{
    InkValue *value = &list->value;

    if (parser->language == INK_LANGUAGE_C || !value->rows || list->n_writes == 0 ||
        list->n_writes == list->n_items || value->is_struct || parser->pp->failure)
        return;
    g_array_set_size(value->writes, 0);
    for (guint i = 0; i < value->rows->len; i++) {
        const InkTableRow *row = &g_array_index(value->rows, InkTableRow, i);
        const guint8 *data = value->bytes->data + row->offset;
        if (row->command >= 0)
            ink_writes_add(value->writes, (guint)row->command, data, row->length, start->line);
        else if (row->length > 0)
            ink_writes_add(value->writes, data[0], data + 1, row->length - 1, start->line);
    }
    list->n_writes = list->n_items;
}

/* Numbers beside lists are fields of some meaning, and must never be run together as bytes. */
static void classify(InkParser *parser, List *list, const InkToken *start)
{
    gboolean mixed = list->n_lists > 0 && list->n_lists < list->n_items && list->inner.count == 0;

    if (list->value.rows &&
        (list->value.rows->len != list->n_items || list->n_lists != list->n_items))
        g_clear_pointer(&list->value.rows, g_array_unref);
    take_flat_rows(parser, list, start);
    if (list->n_writes != list->n_items || list->n_writes > INK_MAX_LISTED_WRITES)
        g_clear_pointer(&list->value.writes, g_array_unref);
    if (!list->value.writes && !list->value.fault)
        list->value.fault = g_steal_pointer(&list->step_fault);
    g_free(list->step_fault);
    if (mixed && take_as_write(parser, list, start)) {
        g_clear_pointer(&list->wide_fault, g_free);
    } else if (mixed && !list->held && list->n_items - list->n_lists >= SHORTEST_HELD_LIST) {
        list->value.is_struct = FALSE;
        ink_value_fail(&list->value, &list->list_at, "there is text or a list among the bytes");
    } else if (!list->value.fault || list->n_writes == 0) {
        list->value.is_struct |= mixed || (list->n_writes > 0 && !list->value.writes);
    }
    if (list->wide_fault) {
        g_free(list->value.fault);
        list->value.fault = g_steal_pointer(&list->wide_fault);
    }
    for (guint i = 0; list->value.is_struct && parser->found && list->held && i < list->held->len;
         i++) {
        Held *held = &g_array_index(list->held, Held, i);
        parser->found(parser, parser->owner, &held->at, &held->value,
                      "is one member of a structure, whose others were not read", FALSE);
    }
    g_clear_pointer(&list->held, g_array_unref);
    if (list->n_items == 0 && ink_record_is_write(&list->record))
        ink_record_take(parser, &list->record, start, &list->value);
    ink_record_clear(&list->record);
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
    ink_record_add(parser, &list->record, &name, &member);
    if (parser->found)
        parser->found(parser, &name, &name, &member, NULL, ink_record_is_write(&list->record));
    /* Its members may be in any order, so it is no table itself. */
    list->value.is_struct = TRUE;
}

/* A map's 0x32: [...]. */
static void parse_entry(InkParser *parser, InkValue *key, const InkToken *at)
{
    g_auto(InkRecord) record = {0};
    g_auto(InkValue) data = ink_expression_parse(parser, (InkShape){0});

    ink_record_add(parser, &record, NULL, key);
    ink_record_add(parser, &record, &(InkToken){.text = "data", .length = 4}, &data);
    if (parser->found && data.bytes)
        parser->found(parser, NULL, at, &data, NULL, ink_record_is_write(&record));
    if (ink_record_is_write(&record))
        ink_record_take(parser, &record, at, key);
    else
        ink_value_fail(key, at, "this entry is not a command and its bytes");
}

static void parse_item(InkParser *parser, List *list)
{
    InkToken at = parser->token;
    gboolean is_c = parser->language == INK_LANGUAGE_C;

    if (is_c ? ink_parser_accept(parser, ".")
             : (at.kind == INK_TOKEN_NAME || at.kind == INK_TOKEN_STRING) &&
                   ink_token_is_any(ink_parser_peek(parser),
                                    parser->language == INK_LANGUAGE_BRACES ? ": =" : ":")) {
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
    } else if (!is_c && ink_parser_accept(parser, ":")) {
        parse_entry(parser, &item, &at);
    }
    add_item(parser, list, &item, &at);
}

/* Rust's [item; count]. */
static void repeat(InkParser *parser, List *list)
{
    InkToken at = parser->token;
    g_auto(InkValue) count = ink_expression_parse(parser, (InkShape){0});

    /* A type, [u8; 153], reads as a repeat of a name that is not defined. */
    if (list->value.fault)
        return;
    if (count.fault || count.bytes || !ink_value_repeat(parser, &list->value, count.number)) {
        ink_value_fail(&list->value, &at, "this count is not understood");
        return;
    }
    list->n_lists *= (guint)count.number;
    list->n_items = (guint)count.number;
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

/* The parser is at the end of a list, before which `had` headers were missing. */
static void check_gaps(InkParser *parser, List *list, guint had)
{
    if (parser->token.n_gaps <= had)
        return;

    const InkToken *gap = &g_array_index(parser->pp->gaps, InkToken, had);
    g_autofree char *name =
        g_utf8_make_valid(gap->text, (gssize)MIN(strcspn(gap->text, "\n"), 200));
    g_clear_pointer(&list->value.fault, g_free);
    ink_value_fail(&list->value, gap,
                   "a part of this table is in %s, which was not read; -I says where headers are",
                   g_strchomp(name));
    /* The part counts for something, so that a table with nothing else is still reported. */
    if (list->value.bytes->len < SHORTEST_HELD_LIST)
        ink_value_append(parser, &list->value, NULL, SHORTEST_HELD_LIST - list->value.bytes->len);
}

static InkValue parse_list(InkParser *parser, const char *closer, InkShape shape, InkValue *first,
                           InkToken start)
{
    List list = {
        .inner = {shape.count > 0 ? shape.count - 1 : 0, {shape.sizes[1], shape.sizes[2]}}};

    guint n_gaps = *closer ? parser->previous_gaps : start.n_gaps;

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
        if (ink_token_is_punct(&parser->token, ',') ||
            (!*closer && ink_token_is_punct(&parser->token, ';')))
            ink_parser_advance(parser);
        else if (parser->token.kind != INK_TOKEN_END && ink_token_nesting(&parser->token) >= 0)
            recover(parser, &list);
    }
    parser->brackets--;
    check_gaps(parser, &list, n_gaps);
    if (!ink_token_is(&parser->token, closer))
        ink_value_fail(&list.value, &start, "the list that starts here is never closed");
    ink_parser_advance(parser);
    classify(parser, &list, &start);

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

InkValue ink_list_parse(InkParser *parser, const char *closer, InkShape shape)
{
    return parse_list(parser, closer, shape, NULL, parser->token);
}

InkValue ink_tuple_parse(InkParser *parser, InkShape shape, InkValue *first, const InkToken *start)
{
    return parse_list(parser, ")", shape, first, *start);
}
