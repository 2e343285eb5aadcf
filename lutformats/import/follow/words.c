#include "lutformats/import/follow/words.h"

/* A longer chain of helpers would pass the limit on calls within calls. */
#define MOST_ROUNDS 64

#define LONGEST_NAME 200

InkName *ink_words_name(InkTree *tree, const InkToken *token)
{
    InkName *name = g_hash_table_lookup(tree->names, token);

    if (name)
        return name;

    char *text = ink_arena_take(&tree->arena, token->length + 1);
    memcpy(text, token->text, token->length);
    name = INK_ARENA_NEW(&tree->arena, InkName);
    name->token = (InkToken){.text = text, .length = token->length};
    name->text = token->length <= LONGEST_NAME && g_utf8_validate(text, -1, NULL) ? text : "a name";
    name->sense = token->kind == INK_TOKEN_NAME ? ink_sense_of(text, token->length) : 0;
    name->sends = ink_sense_sender(name->sense) != INK_SENDER_NONE;
    g_hash_table_insert(tree->names, &name->token, name);
    return name;
}

static void add(GArray *words, InkToken token)
{
    g_array_append_vals(words, &(InkWord){.token = token}, 1);
}

static void add_made(GArray *words, InkToken like, const char *text, InkTokenKind kind)
{
    like.text = text;
    like.length = (guint)strlen(text);
    like.kind = kind;
    add(words, like);
}

/* The lexer knows only what constants need, and splits some operators and fractions. */
static gboolean join(GArray *words, const InkToken *token, gboolean python)
{
    InkToken *last = words->len > 0 ? &g_array_index(words, InkWord, words->len - 1).token : NULL;

    if (!last || last->text + last->length != token->text)
        return FALSE;

    InkToken both = {.text = last->text, .length = last->length + token->length};
    if (!python && ink_token_is_any(&both, "--> ++= --=")) {
        last->length++;
        add_made(words, *token, token->text[1] == '>' ? ">" : "=", INK_TOKEN_PUNCT);
        return TRUE;
    }
    if ((last->kind == INK_TOKEN_NUMBER && ink_token_is_punct(token, '.')) ||
        (ink_token_is_punct(last, '.') && token->kind == INK_TOKEN_NUMBER))
        last->kind = INK_TOKEN_NUMBER;
    else if (!ink_token_is_any(&both, python ? "<<= >>= /= %= //= **=" : "++ -- <<= >>= /= %="))
        return FALSE;
    last->length = both.length;
    return TRUE;
}

static void add_token(GArray *words, const InkToken *token, gboolean python)
{
    if (ink_token_is(token, python ? "::" : "**")) {
        add_made(words, *token, python ? ":" : "*", INK_TOKEN_PUNCT);
        add_made(words, *token, python ? ":" : "*", INK_TOKEN_PUNCT);
    } else if (!join(words, token, python)) {
        add(words, *token);
    }
}

static void name_and_pair(InkTree *tree, GArray *words)
{
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint i = 0; i < words->len; i++) {
        InkWord *word = &g_array_index(words, InkWord, i);
        int nesting = ink_token_nesting(&word->token);
        if (word->token.kind == INK_TOKEN_NAME || word->token.kind == INK_TOKEN_PUNCT)
            word->name = ink_words_name(tree, &word->token);
        if (nesting > 0)
            g_array_append_val(open, i);
        if (nesting < 0 && open->len > 0) {
            guint start = g_array_index(open, guint, --open->len);
            g_array_index(words, InkWord, start).span = i - start;
        }
    }
}

static gboolean is_gap_in_table(const InkWord *last, const InkToken *token)
{
    return token->n_gaps != last->token.n_gaps &&
           (ink_token_is_punct(&last->token, ',') ||
            (ink_token_is_punct(&last->token, '{') && ink_token_is_punct(&last[-1].token, '=')));
}

const InkWord *ink_words_read(InkTree *tree)
{
    GArray *words = g_array_new(FALSE, FALSE, sizeof(InkWord));
    gboolean python = ink_tree_is_python(tree);
    guint run = 0;
    int depth = 0;
    InkToken token;

    for (ink_preprocessor_next(&tree->pp, &token); token.kind != INK_TOKEN_END;
         ink_preprocessor_next(&tree->pp, &token)) {
        if (python && token.starts_line && depth == 0 && words->len > 0) {
            add_made(words, token, "\n", INK_TOKEN_PUNCT);
            run = 0;
        }
        if (words->len > 1 &&
            is_gap_in_table(&g_array_index(words, InkWord, words->len - 1), &token)) {
            add_made(words, token, INK_WORD_PICTURE, INK_TOKEN_NAME);
            add_made(words, token, ",", INK_TOKEN_PUNCT);
        }
        depth = MAX(depth + ink_token_nesting(&token), 0);
        run = token.kind == INK_TOKEN_NUMBER || ink_token_is_punct(&token, ',') ? run + 1 : 0;
        if (run <= 2 * INK_LONGEST_FOLLOWED_TABLE) {
            add_token(words, &token, python);
        } else if (run == 2 * INK_LONGEST_FOLLOWED_TABLE + 1) {
            g_array_set_size(words, words->len - MIN(words->len, run - 1));
            add_made(words, token, INK_WORD_PICTURE, INK_TOKEN_NAME);
        }
        if (words->len > INK_MAX_FOLLOWED_TOKENS)
            ink_preprocessor_fail(&tree->pp, &token,
                                  G_STRINGIFY(INK_MAX_FOLLOWED_TOKENS) " tokens of code to follow");
    }
    if (python)
        add_made(words, token, "\n", INK_TOKEN_PUNCT);
    add(words, token);
    name_and_pair(tree, words);
    g_ptr_array_add(tree->texts, words);
    return &g_array_index(words, InkWord, 0);
}

static void count(GArray *words)
{
    guint totals[INK_N_TRAITS] = {0};

    for (guint i = 0; i < words->len; i++) {
        InkWord *word = &g_array_index(words, InkWord, i);
        const InkName *name = word->name;
        memcpy(word->n_before, totals, sizeof totals);
        totals[INK_TRAIT_DC] += word->token.mark || (name && name->sense & INK_SENSE_DC);
        if (!name)
            continue;
        totals[INK_TRAIT_SENDS] += name->sends && ink_token_is_punct(&word[1].token, '(');
        totals[INK_TRAIT_EFFECT] += (guint)ink_word_is_any(
            word, "= += -= *= /= |= &= ^= <<= >>= ++ -- return break continue goto raise");
    }
}

void ink_words_count_traits(InkTree *tree)
{
    gboolean changed = TRUE;

    for (guint round = 0; changed && round < MOST_ROUNDS; round++) {
        count(tree->texts->pdata[0]);
        changed = FALSE;
        for (guint i = 0; i < tree->functions->len; i++) {
            const InkNode *function = tree->functions->pdata[i];
            gboolean sends = ink_node_has(function->b, INK_TRAIT_SENDS) ||
                             (function->a && ink_node_has(function->b, INK_TRAIT_DC));
            changed |= sends && !function->name->sends;
            function->name->sends |= sends;
        }
    }
}
