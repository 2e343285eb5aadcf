#include "lutformats/import/source/record.h"

#include "core/model/writes.h"

#define COMMAND_LABELS "cmd command reg register op opcode code instruction"
#define COUNT_LABELS "len length size count n datalen datalength datasize databytes nbytes"
#define DATA_LABELS "data bytes payload args params parameters values value buf buffer lut"
#define WAITS "wait delay sleep pause busy waitbusy waitidle waitforbusy delayms waitms sleepms"

/* Whatever its case and underscores. */
static gboolean is_called(const InkToken *token, const char *words)
{
    char plain[32];
    guint length = 0;

    for (guint i = 0; token && i < token->length && length < sizeof plain; i++)
        if (token->text[i] != '_')
            plain[length++] = g_ascii_tolower(token->text[i]);
    return ink_token_is_any(&(InkToken){.text = plain, .length = length}, words);
}

void ink_record_clear(InkRecord *record)
{
    ink_value_clear(&record->data);
}

void ink_record_add(InkParser *parser, InkRecord *record, const InkToken *label,
                    const InkValue *member)
{
    guint place = record->n_members++;
    gboolean counts = is_called(label, COUNT_LABELS) && !member->bytes;

    if (label ? is_called(label, COMMAND_LABELS) : place == 0) {
        record->is_other |= record->has_command || member->bytes ||
                            (guint64)member->number > G_MAXUINT8 || (member->fault && !label);
        record->has_command = TRUE;
        record->command = member->number;
    } else if (counts) {
        record->has_count = TRUE;
        record->count = member->number;
        record->is_other |= (guint64)member->number > INK_LONGEST_WAVEFORM;
    } else if (member->bytes && !member->is_text) {
        record->is_other |= record->data.bytes || member->is_struct || member->writes ||
                            member->bytes->len > INK_LONGEST_WAVEFORM;
        if (!record->is_other)
            ink_value_append(parser, &record->data, member->bytes->data, member->bytes->len);
    } else if (is_called(label, DATA_LABELS)) {
        record->is_other |= record->data.bytes || (guint64)member->number > G_MAXUINT8;
        ink_value_append(parser, &record->data, &(guint8){(guint8)member->number}, 1);
    } else {
        /* A number in no known role may be data as well as a delay. */
        record->is_other |= !label && !member->bytes;
        return;
    }
    if (member->fault && !record->data.fault)
        record->data.fault = g_strdup(member->fault);
}

gboolean ink_record_is_write(const InkRecord *record)
{
    return record->has_command && !record->is_other;
}

void ink_record_take(InkParser *parser, InkRecord *record, const InkToken *at, InkValue *value)
{
    ink_value_clear(value);
    *value = record->data;
    record->data = (InkValue){0};
    ink_value_append(parser, value, NULL, 0);

    gint64 count = record->has_count ? record->count : value->bytes->len;
    ink_value_append(parser, value, NULL, MAX(count - value->bytes->len, 0));
    value->writes = ink_writes_new();
    ink_writes_add(value->writes, (guint)record->command, value->bytes->data,
                   MIN((gsize)count, value->bytes->len), at->line);
}

gboolean ink_record_is_constructor(const InkToken *name)
{
    gboolean has_lower = FALSE;

    for (guint i = 1; i < name->length; i++)
        has_lower |= g_ascii_islower(name->text[i]);
    return (g_ascii_isupper(name->text[0]) && has_lower) || ink_token_is_any(name, "new init dict");
}

typedef struct {
    InkRecord record;
    char *callee;
    InkValue list; /* the last that was written out among the arguments */
    InkToken list_at;
} Call;

/* Such a list may be a table whatever the call does, but is minor if the call is a write. */
static void offer_list(InkParser *parser, Call *call)
{
    if (parser->found && call->list.bytes) {
        g_autofree char *caution =
            g_strdup_printf("is given to %s(), which was not run and may change it", call->callee);
        parser->found(parser, NULL, &call->list_at, &call->list, caution,
                      ink_record_is_write(&call->record));
    }
    ink_value_clear(&call->list);
}

static void parse_argument(InkParser *parser, Call *call)
{
    InkToken label = parser->token;
    gboolean is_labelled =
        label.kind == INK_TOKEN_NAME && ink_token_is_any(ink_parser_peek(parser), ": =");

    for (guint i = 0; is_labelled && i < 2; i++)
        ink_parser_advance(parser);

    InkToken at = parser->token;
    gboolean is_reference =
        at.kind == INK_TOKEN_NAME && ink_token_is_any(ink_parser_peek(parser), ", )");
    g_auto(InkValue) argument = ink_expression_parse(parser, (InkShape){0});
    if (!ink_token_is_any(&parser->token, ", )"))
        ink_value_fail(&argument, &at, "this argument of %s() is not understood", call->callee);
    ink_record_add(parser, &call->record, is_labelled ? &label : NULL, &argument);
    if (argument.bytes && !is_reference) {
        offer_list(parser, call);
        call->list = argument;
        call->list_at = at;
        argument = (InkValue){0};
    }
}

InkValue ink_record_parse_call(InkParser *parser, const InkToken *name)
{
    const InkToken *token = &parser->token;
    g_autofree char *callee = ink_token_dup(name);
    Call call = {.callee = callee};
    InkValue value = {0};

    parser->brackets++;
    while (token->kind != INK_TOKEN_END && ink_token_nesting(token) >= 0) {
        parse_argument(parser, &call);
        while (token->kind != INK_TOKEN_END && ink_token_nesting(token) >= 0 &&
               !ink_parser_accept(parser, ","))
            ink_parser_skip_brackets(parser);
    }
    parser->brackets--;
    ink_parser_advance(parser);
    offer_list(parser, &call);
    if (is_called(name, WAITS)) {
        ink_value_append(parser, &value, NULL, 0);
        value.writes = ink_writes_new();
    } else if (ink_record_is_write(&call.record)) {
        ink_record_take(parser, &call.record, name, &value);
    }
    ink_record_clear(&call.record);
    value.is_bare_step = value.bytes && value.bytes->len == 0 && !value.fault;
    if (!value.bytes || value.is_bare_step)
        ink_value_fail(&value, name,
                       "%s() is a call, or a macro that is not defined; nothing is ever run",
                       callee);
    return value;
}
