#include "lutformats/import/source/scan.h"

#include "core/model/writes.h"
#include "lutformats/import/source/literal.h"

/* Shorter than any group of any chip. */
#define SHORTEST_TABLE 6
#define SHORTEST_UNNAMED_TABLE 30
#define ATTRIBUTES                                                                                 \
    "PROGMEM __attribute__ alignas _Alignas __aligned __declspec DRAM_ATTR ICACHE_RODATA_ATTR "    \
    "__code __flash"
#define KEYWORDS "const var let static mut pub else try finally lambda return func global"

/* What has been seen of a declaration so far. */
typedef struct {
    InkToken name;
    gboolean named;
    gboolean name_is_final; /* what follows is a type or an attribute */
    gboolean is_const;
    gboolean is_container;
    gboolean indented;
    gboolean is_member;         /* self.name */
    gboolean is_one_of_several; /* a, b = 1, 2 */
    gboolean subscripted;
    InkShape shape;
} Declaration;

void ink_scan_add(InkScanner *scanner, InkTable *table, const InkToken *at)
{
    if (scanner->tables->len == INK_MAX_TABLES)
        ink_preprocessor_fail(scanner->parser.pp, at, G_STRINGIFY(INK_MAX_TABLES) " tables");
    g_ptr_array_add(scanner->tables, table);
}

InkTable *ink_scan_keep(InkScanner *scanner, const InkToken *name, const InkToken *at,
                        InkValue *value)
{
    if (!value->bytes || value->is_text || value->is_struct || value->bytes->len == 0 ||
        (!name && value->bytes->len < SHORTEST_UNNAMED_TABLE) ||
        (value->fault && value->bytes->len < SHORTEST_TABLE))
        return NULL;

    g_autofree char *text = name ? ink_token_dup(name) : g_strdup_printf("line-%u", at->line);
    InkTable *table = ink_table_new(text, at->file, at->line, g_steal_pointer(&value->bytes));
    table->row_length = value->row_length;
    table->rows = g_steal_pointer(&value->rows);
    table->padding = value->padding;
    table->fault = g_steal_pointer(&value->fault);
    table->is_minor = table->bytes->len < SHORTEST_TABLE;
    if (value->writes && value->writes->len > 1) {
        table->writes = g_steal_pointer(&value->writes);
        table->padding = (InkPadding){0};
    } else if (value->writes && value->writes->len == 1) {
        const InkWrite *write = &g_array_index(value->writes, InkWrite, 0);
        table->command = write->command;
        if (write->data->len < table->bytes->len)
            table->caution =
                g_strdup_printf("%s:%u: %s gives a count of %u, but all its %u bytes were read",
                                at->file, at->line, text, write->data->len, table->bytes->len);
    }
    ink_scan_add(scanner, table, at);
    return table;
}

static void define(InkScanner *scanner, const InkToken *name, InkConstant meaning,
                   const Declaration *declaration)
{
    InkLanguage language = scanner->parser.language;
    InkConstant *old = g_hash_table_lookup(scanner->parser.constants, name);

    meaning.name = *name;
    meaning.block = ink_blocks_current(&scanner->blocks, declaration && declaration->is_member);
    if (old) {
        gboolean differs =
            !old->known || old->number != meaning.number || old->table != meaning.table;
        meaning.has_varied = old->has_varied || differs;
        /* Which branch of an `if` runs, or which #[cfg] holds, cannot be known. */
        gboolean conditional =
            declaration && (language == INK_LANGUAGE_PYTHON
                                ? declaration->indented
                                : ink_language_is_braces(language) ||
                                      (language == INK_LANGUAGE_RUST && declaration->is_const));
        meaning.known &= !(conditional && differs && old->block.id == meaning.block.id);
        *old = meaning;
        return;
    }
    if (scanner->all_constants->len == INK_MAX_NAMES)
        ink_preprocessor_fail(scanner->parser.pp, name, G_STRINGIFY(INK_MAX_NAMES) " constants");

    InkConstant *constant = g_memdup2(&meaning, sizeof meaning);
    g_ptr_array_add(scanner->all_constants, constant);
    g_hash_table_insert(scanner->parser.constants, &constant->name, constant);
}

static void note_change(InkScanner *scanner, const InkToken *name)
{
    InkConstant *constant = g_hash_table_lookup(scanner->parser.constants, name);
    InkTable *table = constant ? (InkTable *)constant->table : NULL;

    if (table && !table->caution)
        table->caution =
            g_strdup_printf("%s:%u: code changes %s, which is imported as it was declared",
                            name->file, name->line, table->name);
    for (guint i = 0; constant && i < G_N_ELEMENTS(constant->origins.tables); i++) {
        InkTable *origin = (InkTable *)constant->origins.tables[i];
        if (origin && !origin->caution)
            origin->caution = g_strdup_printf(
                "%s:%u: code changes %.*s, which holds a copy of %s; that is imported as it was "
                "declared",
                name->file, name->line, (int)name->length, name->text, origin->name);
    }
    if (constant)
        constant->known = FALSE;
}

/* After memcpy(buffer, table, ...), a change to the buffer is one to a copy of the table. */
static void scan_copy(InkScanner *scanner)
{
    InkParser *parser = &scanner->parser;
    InkToken target = parser->token;

    if (target.kind != INK_TOKEN_NAME || !ink_token_is_punct(ink_parser_peek(parser), ','))
        return;
    ink_parser_advance(parser);
    note_change(scanner, &target);

    const InkConstant *source = g_hash_table_lookup(parser->constants, ink_parser_peek(parser));
    if (source && source->table)
        define(scanner, &target, (InkConstant){.origins = {{source->table}}}, NULL);
}

static gboolean ends_value(const InkParser *parser)
{
    const InkToken *token = &parser->token;

    return token->kind == INK_TOKEN_END || ink_token_nesting(token) < 0 ||
           ink_token_is_any(token, "; ,") || ink_parser_at_new_line(parser);
}

static void scan_value(InkScanner *scanner, const Declaration *declaration)
{
    InkParser *parser = &scanner->parser;
    const InkToken *name = &declaration->name;
    gboolean is_c = parser->language == INK_LANGUAGE_C;
    gboolean is_alias = parser->token.kind == INK_TOKEN_NAME &&
                        !ink_token_is_any(ink_parser_peek(parser), "( { < ! . ::");

    parser->in_declaration = declaration->is_const || is_c || parser->language == INK_LANGUAGE_GO;
    parser->owner = name;
    parser->used_table = FALSE;
    parser->origins = (InkOrigins){0};

    g_auto(InkValue) value = ink_expression_parse(parser, declaration->shape);
    parser->in_declaration = FALSE;
    parser->owner = NULL;
    is_alias &= ends_value(parser);
    if (!ends_value(parser)) {
        g_autofree char *text = ink_token_dup(&parser->token);
        ink_value_fail(&value, &parser->token, "\"%s\" is not understood after the value", text);
    }
    if (declaration->subscripted && (!is_c || !value.bytes)) {
        note_change(scanner, name);
        return;
    }

    InkConstant meaning = {.number = value.number,
                           .known =
                               !value.fault && !value.writes && !declaration->is_one_of_several};
    InkTable *table =
        ink_scan_keep(scanner, declaration->is_one_of_several ? NULL : name, name, &value);
    meaning.table = table;
    meaning.origins = parser->origins;
    meaning.known &= !value.bytes;
    if (table) {
        table->is_minor |= is_alias && parser->language != INK_LANGUAGE_PYTHON;
        table->is_copy = parser->used_table;
    }
    /* A C variable cannot stand in a table, and must not hide a constant that can. */
    if (is_c ? declaration->is_const || table
             : parser->language != INK_LANGUAGE_PYTHON || scanner->parentheses == 0)
        define(scanner, name, meaning, declaration);
}

/* Python's `table += more`, outside any block, is as sure as a declaration. */
static gboolean scan_extension(InkScanner *scanner, const Declaration *declaration)
{
    InkParser *parser = &scanner->parser;
    const InkConstant *constant = g_hash_table_lookup(parser->constants, &declaration->name);

    if (parser->language != INK_LANGUAGE_PYTHON || declaration->indented ||
        declaration->subscripted || !constant || !constant->known || !constant->table ||
        constant->table->row_length > 0 || !ink_parser_accept(parser, "+="))
        return FALSE;

    g_auto(InkValue) more = ink_expression_parse(parser, (InkShape){0});
    if (more.fault || !more.bytes || more.is_text || more.is_struct || more.writes ||
        more.row_length > 0 || !ends_value(parser)) {
        note_change(scanner, &declaration->name);
        return TRUE;
    }

    InkTable *table = (InkTable *)constant->table;
    g_byte_array_append(table->bytes, more.bytes->data, more.bytes->len);
    g_clear_pointer(&table->rows, g_array_unref);
    table->is_minor = table->bytes->len < SHORTEST_TABLE;
    return TRUE;
}

static void scan_enum(InkScanner *scanner)
{
    InkParser *parser = &scanner->parser;
    InkConstant next = {.known = TRUE};

    while (parser->token.kind == INK_TOKEN_NAME || ink_token_is_any(&parser->token, ": ::"))
        ink_parser_advance(parser);
    if (!ink_parser_accept(parser, "{"))
        return;
    while (parser->token.kind != INK_TOKEN_END && ink_token_nesting(&parser->token) >= 0) {
        InkToken name = parser->token;
        ink_parser_skip_brackets(parser);
        if (name.kind != INK_TOKEN_NAME)
            continue;
        if (ink_parser_accept(parser, "=")) {
            g_auto(InkValue) value = ink_expression_parse(parser, (InkShape){0});
            next = (InkConstant){.number = value.number, .known = !value.fault && !value.bytes};
        }
        next.known &= ends_value(parser);
        define(scanner, &name, next, NULL);
        next.number++;
    }
    ink_parser_advance(parser);
}

/* Go's const ( ... ), where a name alone repeats the last expression with the next iota. */
static void scan_go_constants(InkScanner *scanner)
{
    InkParser *parser = &scanner->parser;
    g_autoptr(GArray) tokens = g_array_new(FALSE, FALSE, sizeof(InkToken));

    for (parser->iota = 0; parser->token.kind == INK_TOKEN_NAME; parser->iota++) {
        InkToken name = parser->token;
        gboolean in_value = FALSE;
        int depth = 0;
        for (ink_parser_advance(parser);
             parser->token.kind != INK_TOKEN_END && (depth > 0 || !parser->token.starts_line);
             ink_parser_advance(parser)) {
            depth += ink_token_nesting(&parser->token);
            if (depth < 0 || tokens->len == INK_MAX_NESTING)
                break;
            if (in_value)
                g_array_append_val(tokens, parser->token);
            else if ((in_value = ink_token_is_punct(&parser->token, '=')))
                g_array_set_size(tokens, 0);
        }

        InkParser inner = *parser;
        inner.has_next = FALSE;
        ink_preprocessor_inject(parser->pp, (const InkToken *)(void *)tokens->data, tokens->len);
        ink_preprocessor_next(parser->pp, &inner.token);

        g_auto(InkValue) value = ink_expression_parse(&inner, (InkShape){0});
        define(scanner, &name,
               (InkConstant){.number = value.number,
                             .known =
                                 !value.fault && !value.bytes && inner.token.kind == INK_TOKEN_END},
               NULL);
        while (inner.token.kind != INK_TOKEN_END)
            ink_parser_advance(&inner);
        parser->missed_name |= inner.missed_name;
    }
}

/* std::array<std::array<uint8_t, 42>, 5> gives its sizes innermost first. */
static void scan_template(InkParser *parser, Declaration *declaration)
{
    InkShape *shape = &declaration->shape;

    declaration->is_container = TRUE;
    while (parser->token.kind == INK_TOKEN_NAME ||
           ink_token_is_any(&parser->token, "< :: , > >>")) {
        if (parser->token.text[0] == '>' && !ink_token_is_punct(ink_parser_peek(parser), ','))
            return;
        if (!ink_parser_accept(parser, ",")) {
            ink_parser_advance(parser);
            continue;
        }
        parser->stop_at_angle = TRUE;

        g_auto(InkValue) size = ink_expression_parse(parser, (InkShape){0});
        parser->stop_at_angle = FALSE;
        *shape = (InkShape){MIN(shape->count + 1, INK_MAX_DIMENSIONS),
                            {size.fault ? 0 : size.number, shape->sizes[0], shape->sizes[1]}};
    }
}

static gboolean sends_a_command(const InkToken *word)
{
    for (guint i = 0; i + 3 <= word->length; i++)
        if ((word->text[i] | 0x20) == 'c' &&
            (g_ascii_strncasecmp(word->text + i, "cmd", 3) == 0 ||
             g_ascii_strncasecmp(word->text + i, "command", 7) == 0))
            return TRUE;
    return FALSE;
}

/* Notes which table is named first after SendCommand(0x23), to be held against its name. */
static void watch_sending(InkScanner *scanner, const InkToken *word)
{
    InkParser *parser = &scanner->parser;
    const InkConstant *constant =
        scanner->sending ? g_hash_table_lookup(parser->constants, word) : NULL;
    gint64 code = 0;

    if (constant && constant->table) {
        ((InkTable *)constant->table)->sent_to |= scanner->sending;
        scanner->sending = 0;
    } else if (ink_token_is_punct(&parser->token, '(') && sends_a_command(word)) {
        const InkToken *argument = ink_parser_peek(parser);
        scanner->sending = argument->kind == INK_TOKEN_NUMBER &&
                                   ink_literal_number(argument, parser->language, &code) &&
                                   code < 64
                               ? (guint64)1 << code
                               : 0;
    }
}

static void scan_name(InkScanner *scanner, Declaration *declaration)
{
    InkParser *parser = &scanner->parser;
    InkToken word = parser->token;
    gboolean is_c = parser->language == INK_LANGUAGE_C;

    ink_parser_advance(parser);
    watch_sending(scanner, &word);
    declaration->is_const |= ink_token_is_any(&word, "const constexpr static");
    if (ink_token_is(&word, "enum") && parser->language != INK_LANGUAGE_PYTHON) {
        scan_enum(scanner);
    } else if (parser->language == INK_LANGUAGE_GO && ink_token_is(&word, "const") &&
               ink_parser_accept(parser, "(")) {
        scan_go_constants(scanner);
    } else if (is_c && ink_token_is_punct(&parser->token, '<') &&
               ink_token_is_any(&word, "array vector initializer_list")) {
        scan_template(parser, declaration);
    } else if (is_c && ink_token_is_any(&word, "memcpy memcpy_P memmove") &&
               ink_parser_accept(parser, "(")) {
        scanner->parentheses++;
        scan_copy(scanner);
    } else if (is_c && ink_token_is_any(&word, ATTRIBUTES)) {
        if (ink_token_is_punct(&parser->token, '('))
            ink_parser_skip_brackets(parser);
    } else if (parser->language == INK_LANGUAGE_PYTHON && ink_token_is_any(&word, "class def")) {
        ink_blocks_open(&scanner->blocks, scanner->column);
    } else if (declaration->named &&
               ink_token_is_any(&word, "append extend insert pop reverse copy_from_slice push") &&
               ink_token_is_punct(&parser->token, '(')) {
        note_change(scanner, &declaration->name);
    } else if (!declaration->name_is_final && (is_c || !ink_token_is_any(&word, KEYWORDS))) {
        declaration->is_member = parser->language == INK_LANGUAGE_PYTHON && declaration->named &&
                                 ink_token_is(&declaration->name, "self");
        declaration->name = word;
        declaration->named = TRUE;
        declaration->name_is_final =
            parser->language == INK_LANGUAGE_GO && !ink_token_is_punct(&parser->token, '.');
    }
}

static void scan_unnamed(InkScanner *scanner)
{
    InkToken at = scanner->parser.token;
    g_auto(InkValue) value = ink_expression_parse(&scanner->parser, (InkShape){0});

    ink_scan_keep(scanner, NULL, &at, &value);
}

/* A square bracket is a size or an index after a name, and otherwise starts a list. */
static void scan_square(InkScanner *scanner, Declaration *declaration, gboolean after_operand)
{
    InkParser *parser = &scanner->parser;

    if (parser->language == INK_LANGUAGE_C && !ink_token_is_punct(ink_parser_peek(parser), '[')) {
        declaration->shape = ink_shape_parse(parser);
        declaration->name_is_final = declaration->subscripted = TRUE;
    } else if (parser->language == INK_LANGUAGE_C || after_operand) {
        declaration->subscripted =
            parser->language != INK_LANGUAGE_C && parser->token.text[-1] != ' ' &&
            !(ink_language_is_braces(parser->language) && parser->token.text[1] == ']') &&
            (parser->language == INK_LANGUAGE_GO || !declaration->name_is_final);
        ink_parser_skip_brackets(parser);
    } else {
        scan_unnamed(scanner);
    }
}

static void follow_brackets(InkScanner *scanner, char c)
{
    if (c == '(')
        scanner->parentheses++;
    else if (c == ')')
        scanner->parentheses -= scanner->parentheses > 0;
    else if (c == '{' && scanner->parser.language != INK_LANGUAGE_PYTHON)
        ink_blocks_open(&scanner->blocks, 0);
    else if (c == '}' && scanner->parser.language != INK_LANGUAGE_PYTHON)
        ink_blocks_close(&scanner->blocks);
}

/* A list with no name: C++'s send(0x32, {...}) and return {...}, or Python's return (...). */
static gboolean starts_list(InkParser *parser, const InkToken *previous)
{
    gboolean is_c = parser->language == INK_LANGUAGE_C;

    return (is_c || parser->language == INK_LANGUAGE_PYTHON) &&
           ink_token_is_punct(&parser->token, is_c ? '{' : '(') &&
           ink_token_is_any(previous, "( , return") &&
           ink_parser_peek(parser)->kind == INK_TOKEN_NUMBER;
}

/* return listOf(...), or send(0x32, new byte[] {...}). */
static gboolean starts_made_list(const InkParser *parser, const InkToken *previous)
{
    return ink_language_is_braces(parser->language) && parser->token.kind == INK_TOKEN_NAME &&
           (ink_token_is(previous, "return") ||
            ink_token_is_any(&parser->token, "new byteArrayOf ubyteArrayOf"));
}

static void scan_punctuation(InkScanner *scanner, Declaration *declaration,
                             const InkToken *previous)
{
    InkParser *parser = &scanner->parser;
    const InkToken *token = &parser->token;
    gboolean is_c = parser->language == INK_LANGUAGE_C;
    gboolean was_sized = is_c && declaration->subscripted;

    if (ink_token_is_punct(token, '[')) {
        scan_square(scanner, declaration,
                    previous->kind == INK_TOKEN_NAME ? !ink_token_is_any(previous, "in return")
                                                     : ink_token_nesting(previous) < 0);
        return;
    }
    if (starts_list(parser, previous)) {
        scan_unnamed(scanner);
        return;
    }
    if (declaration->named && (ink_token_is_any(token, "= :=") ||
                               (ink_token_is_punct(token, '{') &&
                                (was_sized || declaration->is_container ||
                                 (is_c && previous->kind == INK_TOKEN_NAME &&
                                  ink_parser_peek(parser)->kind == INK_TOKEN_NUMBER))))) {
        if (token->text[0] != '{')
            ink_parser_advance(parser);
        /* A getter: steps => [...]. */
        if (ink_language_is_braces(parser->language))
            ink_parser_accept(parser, ">");
        scan_value(scanner, declaration);
        *declaration = (Declaration){.is_const = is_c && declaration->is_const &&
                                                 ink_token_is_punct(token, ',')};
        ink_parser_accept(parser, ",");
        return;
    }
    if (declaration->named && token->length == 2 && ink_token_is_any(token, "+= -= |= &= *= ^=")) {
        if (scan_extension(scanner, declaration))
            return;
        note_change(scanner, &declaration->name);
    }
    follow_brackets(scanner, token->text[0]);
    if (ink_token_is_punct(token, ':') && !is_c)
        declaration->name_is_final = declaration->named;
    else if (ink_token_is_any(token, "; { } ( ) ,"))
        *declaration = (Declaration){
            .indented = declaration->indented,
            .is_one_of_several =
                (parser->language == INK_LANGUAGE_PYTHON || parser->language == INK_LANGUAGE_GO) &&
                declaration->named && token->text[0] == ',' && scanner->parentheses == 0};

    /* A compound literal: (const uint8_t[]){...}. */
    gboolean is_literal = was_sized && ink_token_is_punct(token, ')') &&
                          ink_token_is_punct(ink_parser_peek(parser), '{') && scanner->cast_starts;
    ink_parser_advance(parser);
    if (is_literal)
        scan_unnamed(scanner);
}

void ink_scan_statements(InkScanner *scanner)
{
    InkParser *parser = &scanner->parser;
    Declaration declaration = {0};
    InkToken previous = {.text = ""};

    while (parser->token.kind != INK_TOKEN_END) {
        InkToken token = parser->token;
        if (ink_parser_at_new_line(parser)) {
            declaration = (Declaration){.indented = token.indent > 0};
            previous = (InkToken){.text = ""};
            if (parser->language == INK_LANGUAGE_PYTHON && scanner->parentheses == 0) {
                scanner->column = token.indent;
                ink_blocks_dedent(&scanner->blocks, token.indent);
            }
        }
        if (ink_token_is_punct(&token, '('))
            scanner->cast_starts = previous.kind != INK_TOKEN_NAME;
        if (starts_made_list(parser, &previous) ||
            (token.kind == INK_TOKEN_STRING && token.text[0] == 'b'))
            scan_unnamed(scanner);
        else if (token.kind == INK_TOKEN_NAME)
            scan_name(scanner, &declaration);
        else if (token.kind == INK_TOKEN_PUNCT)
            scan_punctuation(scanner, &declaration, &previous);
        else
            ink_parser_advance(parser);
        previous = token;
    }
}
