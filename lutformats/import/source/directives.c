/* The preprocessor's directives: definitions, conditions and headers. */
#include "core/base/text.h"
#include "lutformats/import/source/expression.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"

#define MAX_LISTED_CHARS 300
#define MAX_CONDITION_TOKENS 10000
#define MAX_PARAMETERS 127
#define MAX_GUARDS 64
#define MAX_GAPS 0x3FFF /* that a token can count */

typedef enum { BRANCH_TAKEN, BRANCH_SEEKING, BRANCH_DONE } Branch;

void ink_directives_open(InkPreprocessor *pp, const char *text, const char *path)
{
    InkOpenFile *file = &pp->files[pp->n_files++];

    file->lexer = ink_lexer_start(text, strlen(text), path, pp->options->language);
    file->n_conditions = pp->conditions->len;
    file->is_once = FALSE;
    ink_lexer_next(&file->lexer, &file->ahead);
}

static InkToken take(InkOpenFile *file)
{
    InkToken token = file->ahead;

    ink_lexer_next(&file->lexer, &file->ahead);
    return token;
}

/* The next token of a directive, or an end. */
static InkToken take_in_line(InkOpenFile *file)
{
    return file->ahead.starts_line ? (InkToken){.text = "", .file = file->ahead.file} : take(file);
}

static guint8 *innermost(const InkPreprocessor *pp)
{
    return pp->conditions->len > 0 ? &g_array_index(pp->conditions, guint8, pp->conditions->len - 1)
                                   : NULL;
}

static gboolean is_skipping(const InkPreprocessor *pp)
{
    return innermost(pp) && *innermost(pp) != BRANCH_TAKEN;
}

static void read_parameters(InkMacro *macro, InkOpenFile *file)
{
    InkToken previous = take(file);

    macro->parameters = g_array_new(FALSE, FALSE, sizeof(InkToken));
    for (InkToken token = take_in_line(file);
         token.kind != INK_TOKEN_END && !ink_token_is_punct(&token, ')');
         previous = token, token = take_in_line(file)) {
        macro->variadic = ink_token_is(&token, "...");
        if (macro->variadic && previous.kind != INK_TOKEN_NAME)
            token = (InkToken){
                .text = "__VA_ARGS__", .length = sizeof "__VA_ARGS__" - 1, .kind = INK_TOKEN_NAME};
        if (token.kind == INK_TOKEN_NAME && macro->parameters->len < MAX_PARAMETERS)
            g_array_append_val(macro->parameters, token);
    }
}

static void list_once(GString *list, const InkToken *name)
{
    if (list->len >= MAX_LISTED_CHARS)
        return;

    g_autofree char *text = ink_token_dup(name);
    g_autofree char *item = g_strconcat(" ", text, ",", NULL);
    g_autofree char *items = g_strconcat(" ", list->str, ",", NULL);
    if (!strstr(items, item))
        ink_text_append_item(list, text);
}

static void define(InkPreprocessor *pp, InkOpenFile *file)
{
    InkToken name = take_in_line(file);
    const InkMacro *old = g_hash_table_lookup(pp->macros, &name);

    if (name.kind != INK_TOKEN_NAME)
        return;
    /* A compiler would let the file win, but whoever gives -D here is choosing a branch. */
    if (old && g_str_equal(old->name.file, INK_DEFINES_FILE) && old->name.file != name.file) {
        list_once(pp->overridden, &name);
        return;
    }
    if (pp->all_macros->len == INK_MAX_NAMES)
        ink_preprocessor_fail(pp, &name, G_STRINGIFY(INK_MAX_NAMES) " macros");

    InkMacro *macro = g_new0(InkMacro, 1);
    macro->name = name;
    macro->index = pp->all_macros->len;
    if (name.text[name.length] == '(')
        read_parameters(macro, file);
    macro->body = ink_lexer_start(file->ahead.text, 0, name.file, pp->options->language);
    while (!file->ahead.starts_line) {
        InkToken token = take(file);
        macro->body.end = token.text + token.length;
        macro->n_commas += ink_token_is_punct(&token, ',') ? 1 : 0;
    }
    g_ptr_array_add(pp->all_macros, macro);
    g_hash_table_replace(pp->macros, &macro->name, macro);
}

void ink_directives_note_undefined(InkPreprocessor *pp, const InkToken *name)
{
    if (!ink_token_is(name, "__cplusplus") && !ink_token_is(name, "__GNUC__"))
        list_once(pp->undefined, name);
}

static void note_guard(InkPreprocessor *pp, const InkToken *name)
{
    if (!pp->guards || pp->guards->len == MAX_GUARDS || name->kind != INK_TOKEN_NAME ||
        g_hash_table_contains(pp->macros, name))
        return;

    g_autofree char *text = ink_token_dup(name);
    if (!g_ptr_array_find_with_equal_func(pp->guards, text, g_str_equal, NULL))
        g_ptr_array_add(pp->guards, g_steal_pointer(&text));
}

static gboolean is_defined(InkPreprocessor *pp, const InkToken *name, gboolean noting)
{
    gboolean defined = g_hash_table_contains(pp->macros, name);

    if (!defined && noting && name->kind == INK_TOKEN_NAME) {
        ink_directives_note_undefined(pp, name);
        note_guard(pp, name);
    }
    return defined;
}

static gboolean evaluate(InkPreprocessor *pp, InkOpenFile *file)
{
    g_autoptr(GArray) tokens = g_array_new(FALSE, FALSE, sizeof(InkToken));

    while (!file->ahead.starts_line && !pp->failure) {
        InkToken token = take(file);
        if (tokens->len == MAX_CONDITION_TOKENS)
            ink_preprocessor_fail(pp, &token,
                                  G_STRINGIFY(MAX_CONDITION_TOKENS) " tokens in a condition");
        if (ink_token_is(&token, "defined")) {
            InkToken name = take_in_line(file);
            if (ink_token_is_punct(&name, '(')) {
                name = take_in_line(file);
                take_in_line(file);
            }
            token = (InkToken){.text = is_defined(pp, &name, TRUE) ? "1" : "0",
                               .file = token.file,
                               .length = 1,
                               .line = token.line,
                               .kind = INK_TOKEN_NUMBER};
        }
        g_array_append_val(tokens, token);
    }
    if (tokens->len == 1)
        note_guard(pp, &g_array_index(tokens, InkToken, 0));
    ink_preprocessor_inject(pp, (const InkToken *)(void *)tokens->data, tokens->len);
    return ink_expression_condition(pp);
}

/* "#ifndef X" and then "#define X" is a guard or a default, and no choice of the user's. */
static gboolean is_guard(const InkOpenFile *file)
{
    InkLexer lexer = file->lexer;
    InkToken word;

    ink_lexer_next(&lexer, &word);
    return ink_token_is_punct(&file->ahead, '#') && ink_token_is(&word, "define");
}

static gboolean holds(InkPreprocessor *pp, InkOpenFile *file, const InkToken *directive)
{
    gboolean negated = ink_token_is_any(directive, "ifndef elifndef");

    if (ink_token_is(directive, "else"))
        return TRUE;
    if (ink_token_is_any(directive, "if elif"))
        return evaluate(pp, file);

    InkToken name = take_in_line(file);
    return is_defined(pp, &name, !(negated && is_guard(file))) != negated;
}

static void branch(InkPreprocessor *pp, InkOpenFile *file, const InkToken *directive)
{
    if (directive->text[0] == 'i') {
        guint8 state = is_skipping(pp) ? BRANCH_DONE : BRANCH_SEEKING;
        g_array_append_val(pp->conditions, state);
        if (pp->conditions->len > INK_MAX_NESTING)
            ink_preprocessor_fail(pp, directive, G_STRINGIFY(INK_MAX_NESTING) " levels of nesting");
    }
    if (pp->conditions->len == file->n_conditions)
        return;
    if (ink_token_is(directive, "endif"))
        g_array_set_size(pp->conditions, pp->conditions->len - 1);
    else if (*innermost(pp) == BRANCH_TAKEN)
        *innermost(pp) = BRANCH_DONE;
    else if (*innermost(pp) == BRANCH_SEEKING && holds(pp, file, directive))
        *innermost(pp) = BRANCH_TAKEN;
}

static char *find_header(const InkPreprocessor *pp, const InkToken *at)
{
    g_autofree char *name = g_strndup(at->text + 1, strcspn(at->text + 1, "\">\n"));
    g_autofree char *beside = g_path_get_dirname(at->file);
    char *const *folders = pp->options->include_folders;

    g_strdelimit(name, "\\", '/');
    for (int i = at->text[0] == '"' ? -1 : 0; i < 0 || (folders && folders[i]); i++) {
        g_autofree char *path = g_build_filename(i < 0 ? beside : folders[i], name, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
            return g_steal_pointer(&path);
    }
    return NULL;
}

/* A header that is not found is passed over: most belong to a platform, and hold no table. */
static void include(InkPreprocessor *pp, const InkToken *at)
{
    g_autofree char *path = at->text[0] == '"' || at->text[0] == '<' ? find_header(pp, at) : NULL;
    g_autofree char *identity = path ? g_canonicalize_filename(path, NULL) : NULL;

    if (++pp->n_includes > INK_MAX_INCLUDES || pp->gaps->len == INK_MAX_INCLUDES)
        ink_preprocessor_fail(pp, at, G_STRINGIFY(INK_MAX_INCLUDES) " #include lines");
    if (!path && at->text[0] == '"')
        list_once(pp->missing, at);
    if (!path)
        g_array_append_val(pp->gaps, *at);
    if (!path || g_hash_table_contains(pp->once, identity))
        return;
    if (pp->n_files == INK_MAX_INCLUDE_DEPTH || pp->included_bytes > INK_MAX_FILE_BYTES) {
        ink_preprocessor_fail(
            pp, at, G_STRINGIFY(INK_MAX_INCLUDE_DEPTH) " levels of headers, or 32 MB of them");
        return;
    }

    char *text = ink_encoding_load(path, NULL, &pp->failure);
    if (!text)
        return;
    pp->included_bytes += strlen(text);
    g_ptr_array_add(pp->texts, text);
    g_ptr_array_add(pp->texts, path);
    ink_directives_open(pp, text, g_steal_pointer(&path));
}

static void read_only_once(InkPreprocessor *pp, InkOpenFile *file)
{
    if (!file->is_once)
        g_hash_table_add(pp->once, g_canonicalize_filename(file->lexer.file, NULL));
    file->is_once = TRUE;
}

static void obey(InkPreprocessor *pp, InkOpenFile *file)
{
    InkToken directive = take_in_line(file);
    InkToken operand = {.text = ""};

    if (ink_token_is_any(&directive, "if ifdef ifndef elif elifdef elifndef else endif"))
        branch(pp, file, &directive);
    else if (!is_skipping(pp) && ink_token_is(&directive, "define"))
        define(pp, file);
    else if (!is_skipping(pp))
        operand = take_in_line(file);
    while (!file->ahead.starts_line)
        take(file);

    if (ink_token_is(&directive, "undef"))
        g_hash_table_remove(pp->macros, &operand);
    else if (ink_token_is(&directive, "pragma") && ink_token_is(&operand, "once"))
        read_only_once(pp, file);
    else if (ink_token_is(&directive, "include") && operand.length > 0)
        include(pp, &operand);
    else if (ink_token_is(&directive, "embed") && operand.length > 0 &&
             pp->gaps->len < INK_MAX_INCLUDES)
        g_array_append_val(pp->gaps, operand);
}

void ink_directives_next(InkPreprocessor *pp, InkToken *token)
{
    gboolean has_directives =
        pp->options->language == INK_LANGUAGE_C || pp->options->language == INK_LANGUAGE_DEVICETREE;

    for (;;) {
        InkOpenFile *file = &pp->files[pp->n_files - 1];
        *token = take(file);
        if (pp->failure || (token->kind == INK_TOKEN_END && pp->n_files == 1)) {
            *token = (InkToken){
                .text = "", .file = token->file, .line = token->line, .starts_line = TRUE};
            token->n_gaps = pp->gaps->len & MAX_GAPS;
            return;
        }
        token->n_gaps = pp->gaps->len & MAX_GAPS;
        if (token->kind == INK_TOKEN_END)
            g_array_set_size(pp->conditions, pp->files[--pp->n_files].n_conditions);
        else if (has_directives && token->starts_line && ink_token_is_punct(token, '#'))
            obey(pp, file);
        else if (!is_skipping(pp))
            return;
    }
}
