/* The preprocessor's expansion of macros. */
#include "core/base/error.h"
#include "lutformats/import/source/preprocessor.h"

#define BYTES_A_TOKEN 32

static guint token_hash(gconstpointer key)
{
    const InkToken *token = key;
    guint hash = 5381;

    for (guint i = 0; i < token->length; i++)
        hash = hash * 33 + (guchar)token->text[i];
    return hash;
}

static gboolean token_equal(gconstpointer a, gconstpointer b)
{
    const InkToken *first = a;
    const InkToken *second = b;

    return first->length == second->length && memcmp(first->text, second->text, first->length) == 0;
}

GHashTable *ink_token_table_new(void)
{
    return g_hash_table_new(token_hash, token_equal);
}

static GArray *tokens_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(InkToken));
}

void ink_preprocessor_fail(InkPreprocessor *pp, const InkToken *at, const char *limit)
{
    if (!pp->failure)
        ink_fail(&pp->failure, INK_ERROR_INPUT, "%s:%u: over the limit of %s", at->file, at->line,
                 limit);
}

static gboolean spend(InkPreprocessor *pp, const InkToken *at, gsize count)
{
    pp->n_expanded += count;
    if (pp->n_expanded > INK_MAX_EXPANDED_TOKENS)
        ink_preprocessor_fail(pp, at, G_STRINGIFY(INK_MAX_EXPANDED_TOKENS) " tokens from macros");
    return !pp->failure;
}

static void push(InkPreprocessor *pp, const InkToken *tokens, guint count)
{
    while (count-- > 0)
        g_array_append_vals(pp->pending, &tokens[count], 1);
}

void ink_preprocessor_inject(InkPreprocessor *pp, const InkToken *tokens, guint count)
{
    push(pp, &(InkToken){.text = "", .file = pp->options->path, .kind = INK_TOKEN_END}, 1);
    push(pp, tokens, count);
}

static void next_unexpanded(InkPreprocessor *pp, InkToken *token)
{
    while (pp->pending->len > 0 && !pp->failure) {
        *token = g_array_index(pp->pending, InkToken, --pp->pending->len);
        if (token->kind != INK_TOKEN_END_OF_MACRO)
            return;
        ((InkMacro *)pp->all_macros->pdata[token->length])->active = FALSE;
    }
    ink_directives_next(pp, token);
}

/* Returns an array of arrays of tokens, or NULL if no parenthesis follows the name. */
static GPtrArray *read_arguments(InkPreprocessor *pp, const InkMacro *macro, const InkToken *name)
{
    InkToken token;
    int depth = 0;

    next_unexpanded(pp, &token);
    if (!ink_token_is_punct(&token, '(')) {
        push(pp, &token, 1);
        return NULL;
    }

    GPtrArray *arguments = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_ptr_array_add(arguments, tokens_new());
    for (next_unexpanded(pp, &token); token.kind != INK_TOKEN_END && spend(pp, name, 1);
         next_unexpanded(pp, &token)) {
        depth += ink_token_is_punct(&token, '(') - ink_token_is_punct(&token, ')');
        if (depth < 0)
            return arguments;
        if (depth == 0 && ink_token_is_punct(&token, ',') &&
            arguments->len < macro->parameters->len + !macro->variadic)
            g_ptr_array_add(arguments, tokens_new());
        else
            g_array_append_val(arguments->pdata[arguments->len - 1], token);
    }
    push(pp, &token, 1);
    return arguments;
}

static void append_expanded(InkPreprocessor *pp, GArray *out, const GArray *tokens,
                            const InkToken *name)
{
    InkToken token;

    if (++pp->depth > INK_MAX_NESTING)
        ink_preprocessor_fail(pp, name, G_STRINGIFY(INK_MAX_NESTING) " levels of nesting");
    ink_preprocessor_inject(pp, (const InkToken *)(void *)tokens->data, tokens->len);
    for (ink_preprocessor_next(pp, &token); token.kind != INK_TOKEN_END && spend(pp, name, 1);
         ink_preprocessor_next(pp, &token))
        g_array_append_val(out, token);
    pp->depth--;
}

/* Joins the tokens on both sides of `index`. */
static void paste(InkPreprocessor *pp, GArray *out, guint index)
{
    InkToken *left = &g_array_index(out, InkToken, index - 1);
    char *text = g_strdup_printf("%.*s%.*s", (int)left->length, left->text, (int)left[1].length,
                                 left[1].text);
    InkLexer lexer = ink_lexer_start(text, strlen(text), left->file, INK_LANGUAGE_C);

    g_ptr_array_add(pp->texts, text);
    spend(pp, left, strlen(text));
    ink_lexer_next(&lexer, left);
    g_array_remove_index(out, index);
}

static const GArray *argument_for(const InkMacro *macro, const GPtrArray *arguments,
                                  const InkToken *token)
{
    for (guint i = 0; arguments && token->kind == INK_TOKEN_NAME &&
                      i < MIN(macro->parameters->len, arguments->len);
         i++)
        if (token_equal(&g_array_index(macro->parameters, InkToken, i), token))
            return arguments->pdata[i];
    return NULL;
}

static void substitute(InkPreprocessor *pp, GArray *out, const InkMacro *macro,
                       const GPtrArray *arguments, const InkToken *name)
{
    InkLexer body = macro->body;
    InkToken next;
    guint operand_start = 0;
    gboolean pasting = FALSE;

    /* The body is read anew each time, so its comments and long names cost too. */
    spend(pp, name, (gsize)(body.end - body.at) / BYTES_A_TOKEN);
    ink_lexer_next(&body, &next);
    while (next.kind != INK_TOKEN_END && spend(pp, name, 1)) {
        InkToken token = next;
        guint start = out->len;
        ink_lexer_next(&body, &next);
        if (ink_token_is(&token, "##")) {
            pasting = TRUE;
            continue;
        }

        const GArray *argument = argument_for(macro, arguments, &token);
        if (!argument)
            g_array_append_val(out, token);
        else if (pasting || ink_token_is(&next, "##"))
            g_array_append_vals(out, argument->data,
                                spend(pp, name, argument->len) ? argument->len : 0);
        else
            append_expanded(pp, out, argument, name);
        if (pasting && start > operand_start && out->len > start &&
            !ink_token_is_punct(&g_array_index(out, InkToken, start - 1), ','))
            paste(pp, out, start);
        operand_start = pasting ? operand_start : start;
        pasting = FALSE;
    }
}

static gboolean expand(InkPreprocessor *pp, InkMacro *macro, const InkToken *name)
{
    g_autoptr(GPtrArray) arguments = macro->parameters ? read_arguments(pp, macro, name) : NULL;

    if (macro->parameters && !arguments)
        return FALSE;

    g_autoptr(GArray) out = tokens_new();
    if (arguments && macro->variadic && arguments->len + 1 == macro->parameters->len)
        g_ptr_array_add(arguments, tokens_new());
    /* With the wrong number of arguments it comes out as its bare name, which no table accepts. */
    if (arguments && arguments->len != MAX(macro->parameters->len, 1))
        g_array_append_val(out, *name);
    else
        substitute(pp, out, macro, arguments, name);

    guint mark = name->mark || !pp->mark ? name->mark : pp->mark(name);
    for (guint i = 0; i < out->len; i++) {
        InkToken *token = &g_array_index(out, InkToken, i);
        token->mark = (mark ? mark : token->mark) & 3;
        token->file = name->file;
        token->line = name->line;
        token->starts_line = FALSE;
        token->n_gaps = name->n_gaps;
    }
    macro->active = macro->used = TRUE;
    push(pp, &(InkToken){.kind = INK_TOKEN_END_OF_MACRO, .length = macro->index}, 1);
    push(pp, (const InkToken *)(void *)out->data, out->len);
    spend(pp, name, 1);
    return TRUE;
}

void ink_preprocessor_next(InkPreprocessor *pp, InkToken *token)
{
    for (;;) {
        next_unexpanded(pp, token);

        InkMacro *macro = token->kind == INK_TOKEN_NAME && !token->no_expand
                              ? g_hash_table_lookup(pp->macros, token)
                              : NULL;
        if (macro && macro->active)
            token->no_expand = TRUE;
        if (!macro || macro->active || !expand(pp, macro, token))
            return;
    }
}

static void macro_free(gpointer data)
{
    InkMacro *macro = data;

    g_clear_pointer(&macro->parameters, g_array_unref);
    g_free(macro);
}

void ink_preprocessor_init(InkPreprocessor *pp, const char *text, const InkSourceOptions *options)
{
    *pp = (InkPreprocessor){
        .options = options,
        .texts = g_ptr_array_new_with_free_func(g_free),
        .once = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .conditions = g_array_new(FALSE, FALSE, sizeof(guint8)),
        .undefined = g_string_new(NULL),
        .overridden = g_string_new(NULL),
        .missing = g_string_new(NULL),
        .gaps = tokens_new(),
        .macros = ink_token_table_new(),
        .all_macros = g_ptr_array_new_with_free_func(macro_free),
        .pending = tokens_new(),
    };
    ink_directives_open(pp, text, options->path);
    if (options->language != INK_LANGUAGE_C && options->language != INK_LANGUAGE_DEVICETREE)
        return;

    GString *defines = g_string_new(NULL);
    if (!g_str_has_suffix(options->path, ".c") && options->language == INK_LANGUAGE_C)
        g_string_append(defines, "#define __cplusplus 201703L\n");
    for (char *const *define = options->defines; define && *define; define++) {
        gsize name = strcspn(*define, "=");
        g_string_append_printf(defines, "#define %.*s %s\n", (int)name, *define,
                               (*define)[name] ? *define + name + 1 : "1");
    }
    g_ptr_array_add(pp->texts, g_utf8_make_valid(defines->str, -1));
    g_string_free(defines, TRUE);
    ink_directives_open(pp, pp->texts->pdata[0], INK_DEFINES_FILE);
}

void ink_preprocessor_clear(InkPreprocessor *pp)
{
    g_clear_error(&pp->failure);
    g_ptr_array_unref(pp->texts);
    g_hash_table_unref(pp->once);
    g_array_unref(pp->conditions);
    g_string_free(pp->undefined, TRUE);
    g_string_free(pp->overridden, TRUE);
    g_string_free(pp->missing, TRUE);
    g_array_unref(pp->gaps);
    g_hash_table_unref(pp->macros);
    g_ptr_array_unref(pp->all_macros);
    g_array_unref(pp->pending);
}
