#include "lutformats/import/follow/tree.h"

#include "lutformats/import/follow/parse/reader.h"

#define LONGEST_SPELLING 8
#define MOST_PART_NUMBERS 64

static guint mark_dc(const InkToken *name)
{
    static const guint by_level[] = {INK_MARK_DC, INK_MARK_DC_LOW, INK_MARK_DC_HIGH};
    gboolean may_be = FALSE;

    /* Tables may be made of macros by the million, so most names are turned away cheaply. */
    for (guint i = 1; i < name->length && !may_be; i++) {
        char pair[] = {g_ascii_tolower(name->text[i - 1]), g_ascii_tolower(name->text[i]), '\0'};
        may_be = strstr("dc cd rs nc a0 _c", pair) != NULL;
    }

    guint sense = may_be ? ink_sense_of(name->text, name->length) : 0;
    return sense & INK_SENSE_DC ? by_level[ink_sense_level(sense) + 1] : INK_MARK_NONE;
}

/* Two or three letters, four digits or more, and perhaps a letter. */
static void find_part_numbers(GPtrArray *found, const char *text)
{
    for (const char *at = text; *at && found->len < MOST_PART_NUMBERS;) {
        const char *start = at;
        while (g_ascii_isalpha(*at))
            at++;

        const char *digits = at;
        while (g_ascii_isdigit(*at))
            at++;

        const char *suffix = at;
        while (g_ascii_isalnum(*at))
            at++;
        if (digits - start >= 2 && digits - start <= 3 && suffix - digits >= 4 &&
            at - suffix <= 1) {
            g_autofree char *word = g_ascii_strdown(start, at - start);
            if (!g_ptr_array_find_with_equal_func(found, word, g_str_equal, NULL))
                g_ptr_array_add(found, g_steal_pointer(&word));
        }
        at += at == start;
    }
}

InkTree *ink_tree_new(const char *text, const InkSourceOptions *options, GError **error)
{
    g_autoptr(InkTree) tree = g_new0(InkTree, 1);

    tree->options = *options;
    tree->names = ink_token_table_new();
    tree->texts = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    tree->functions = g_ptr_array_new();
    tree->part_numbers = g_ptr_array_new_with_free_func(g_free);

    g_autofree char *file_name = g_path_get_basename(options->path);
    find_part_numbers(tree->part_numbers, file_name);
    find_part_numbers(tree->part_numbers, text);
    ink_preprocessor_init(&tree->pp, text, &tree->options);
    tree->pp.mark = mark_dc;

    InkReader reader = {.tree = tree, .at = ink_words_read(tree)};
    if (tree->pp.failure) {
        g_propagate_error(error, g_error_copy(tree->pp.failure));
        return NULL;
    }
    if (ink_tree_is_python(tree))
        tree->module = ink_python_file(&reader);
    else
        ink_c_file(&reader);
    ink_words_count_traits(tree);
    return g_steal_pointer(&tree);
}

void ink_tree_free(InkTree *tree)
{
    if (!tree)
        return;
    ink_preprocessor_clear(&tree->pp);
    ink_arena_clear(&tree->arena);
    g_hash_table_unref(tree->names);
    g_ptr_array_unref(tree->texts);
    g_ptr_array_unref(tree->functions);
    g_ptr_array_unref(tree->part_numbers);
    g_free(tree);
}

InkName *ink_tree_name(InkTree *tree, const char *text)
{
    return ink_words_name(
        tree, &(InkToken){.text = text, .length = (guint)strlen(text), .kind = INK_TOKEN_NAME});
}

const InkNode *ink_tree_expressions(InkTree *tree, const char *text)
{
    g_autoptr(GArray) tokens = g_array_new(FALSE, FALSE, sizeof(InkToken));
    char *copy = g_utf8_make_valid(text, -1);
    InkLexer lexer =
        ink_lexer_start(copy, strlen(copy), tree->options.path, tree->options.language);
    InkToken token;

    g_ptr_array_add(tree->pp.texts, copy);
    for (ink_lexer_next(&lexer, &token); token.kind != INK_TOKEN_END;
         ink_lexer_next(&lexer, &token)) {
        token.line = 0;
        token.starts_line = FALSE;
        g_array_append_val(tokens, token);
    }
    ink_preprocessor_inject(&tree->pp, (const InkToken *)(void *)tokens->data, tokens->len);

    InkReader reader = {.tree = tree, .at = ink_words_read(tree)};
    InkNode *first = NULL;
    InkNode **tail = &first;
    do {
        tail = ink_node_link(tail, ink_tree_is_python(tree) ? ink_python_expression(&reader)
                                                            : ink_c_assignment(&reader));
    } while (ink_reader_accept(&reader, ","));
    ink_reader_accept(&reader, "\n");
    return reader.failed || reader.at->token.kind != INK_TOKEN_END ? NULL : first;
}

static const InkToken *macro_of(const InkTree *tree, const InkToken *token)
{
    for (guint i = 0; i < tree->pp.all_macros->len; i++) {
        const InkMacro *macro = tree->pp.all_macros->pdata[i];
        if (macro->body.at == token->text && macro->body.end == token->text + token->length)
            return &macro->name;
    }
    return token;
}

char *ink_tree_spelling(const InkTree *tree, const InkNode *node)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (const InkWord *word = node->at; word < node->end && word - node->at < LONGEST_SPELLING;
         word++) {
        g_autofree char *each = ink_token_dup(macro_of(tree, &word->token));
        g_string_append(text, each);
    }
    return g_strdup(text->str);
}
