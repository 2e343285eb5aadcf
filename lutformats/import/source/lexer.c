#include "lutformats/import/source/lexer.h"

#define DEEPEST_INDENT 0x3FFF /* that a token can hold */

InkLexer ink_lexer_start(const char *text, gsize length, const char *file, InkLanguage language)
{
    return (InkLexer){text, text + length, file, 1, language, TRUE};
}

static gboolean is_name_char(char c)
{
    return g_ascii_isalnum(c) || c == '_' || c == '$' || (guchar)c >= 0x80;
}

static gboolean splices_lines(const InkLexer *lexer)
{
    return lexer->language == INK_LANGUAGE_C || lexer->language == INK_LANGUAGE_DEVICETREE;
}

/* The length of a backslash that joins two lines, with any blanks after it; else 0. */
static gsize splice_length(const char *at)
{
    gsize blanks = *at == '\\' ? strspn(at + 1, " \t") : 0;

    return *at == '\\' && at[1 + blanks] == '\n' ? 2 + blanks : 0;
}

static void skip_line_comment(InkLexer *lexer)
{
    while (lexer->at < lexer->end && *lexer->at != '\n') {
        /* A backslash after a non-ASCII character is the tail of a misread double-byte one. */
        gsize splice = *lexer->at == '\\' && splices_lines(lexer) && (guchar)lexer->at[-1] < 0x80
                           ? splice_length(lexer->at)
                           : 0;
        lexer->line += splice > 0;
        lexer->at += MAX(splice, 1);
    }
}

static void skip_block_comment(InkLexer *lexer)
{
    guint depth = 1;

    for (lexer->at += 2; lexer->at < lexer->end && depth > 0; lexer->at++) {
        if (*lexer->at == '\n') {
            lexer->line++;
        } else if (lexer->at[0] == '*' && lexer->at[1] == '/') {
            depth--;
            lexer->at++;
        } else if (lexer->language == INK_LANGUAGE_RUST && lexer->at[0] == '/' &&
                   lexer->at[1] == '*') {
            depth++;
            lexer->at++;
        }
    }
}

static void skip_space(InkLexer *lexer)
{
    gboolean python = lexer->language == INK_LANGUAGE_PYTHON;

    while (lexer->at < lexer->end) {
        const char *at = lexer->at;
        if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') {
            lexer->at++;
        } else if (*at == '\n') {
            lexer->at++;
            lexer->line++;
            lexer->at_line_start = TRUE;
        } else if (python ? *at == '#' : at[0] == '/' && at[1] == '/') {
            skip_line_comment(lexer);
        } else if (!python && at[0] == '/' && at[1] == '*') {
            skip_block_comment(lexer);
        } else if (*at == '\\' && splice_length(at) > 0) {
            lexer->at += splice_length(at);
            lexer->line++;
        } else if ((guchar)*at >= 0x80 && g_unichar_isspace(g_utf8_get_char(at))) {
            lexer->at = g_utf8_next_char(at);
        } else {
            return;
        }
    }
}

/* Moves past `closer`. A literal that may not span lines ends, unclosed, at the end of its line. */
static void skip_quoted(InkLexer *lexer, const char *closer, gboolean escapes, gboolean spans_lines)
{
    gsize length = strlen(closer);

    while (lexer->at < lexer->end && (spans_lines || *lexer->at != '\n')) {
        if (*lexer->at == *closer && strncmp(lexer->at, closer, length) == 0) {
            lexer->at += length;
            return;
        }
        if (escapes && *lexer->at == '\\' && lexer->at[1])
            lexer->at++;
        lexer->line += *lexer->at++ == '\n';
    }
}

/* R"x(...)x" in C++, and r#"..."# in Rust. Returns FALSE if it is neither. */
static gboolean skip_raw_string(InkLexer *lexer, const char *start)
{
    enum { MAX_FENCE = 16 };
    char closer[MAX_FENCE + 3];
    const char *at = lexer->at;
    gsize fence = 0;

    if (lexer->language == INK_LANGUAGE_C && at[-1] == 'R' && *at == '"') {
        while (fence < MAX_FENCE && at[1 + fence] && at[1 + fence] != '(')
            fence++;
        g_snprintf(closer, sizeof closer, ")%.*s\"", (int)fence, at + 1);
    } else if (lexer->language == INK_LANGUAGE_RUST && at[-1] == 'r' &&
               (at - start == 1 || *start == 'b')) {
        while (fence < MAX_FENCE && at[fence] == '#')
            fence++;
        if (at[fence] != '"')
            return FALSE;
        g_snprintf(closer, sizeof closer, "\"%.*s", (int)fence, at);
    } else {
        return FALSE;
    }
    lexer->at += fence + 1;
    skip_quoted(lexer, closer, FALSE, TRUE);
    return TRUE;
}

static InkTokenKind read_quoted(InkLexer *lexer)
{
    const char *at = lexer->at;
    char closer[4] = {*at};

    if (lexer->language == INK_LANGUAGE_PYTHON && at[1] == *at && at[2] == *at)
        closer[1] = closer[2] = *at;
    lexer->at += strlen(closer);
    /* A Rust lifetime has no closing quote. */
    if (lexer->language == INK_LANGUAGE_RUST && *at == '\'' && at[1] != '\\' &&
        (!at[1] || *g_utf8_next_char(at + 1) != '\''))
        return INK_TOKEN_PUNCT;
    skip_quoted(lexer, closer, *at != '`',
                closer[1] || *at == '`' || (lexer->language == INK_LANGUAGE_RUST && *at == '"'));
    return *at == '\'' && lexer->language != INK_LANGUAGE_PYTHON &&
                   !ink_language_is_braces(lexer->language)
               ? INK_TOKEN_CHAR
               : INK_TOKEN_STRING;
}

static InkTokenKind read_name(InkLexer *lexer)
{
    const char *start = lexer->at;

    while (lexer->at < lexer->end && is_name_char(*lexer->at) &&
           !((guchar)*lexer->at >= 0xC0 && g_unichar_isspace(g_utf8_get_char(lexer->at))))
        lexer->at++;
    if (lexer->at - start > 3 || lexer->at == lexer->end ||
        strspn(start, "bBrRuUfFL8") < (gsize)(lexer->at - start))
        return INK_TOKEN_NAME;
    if (skip_raw_string(lexer, start))
        return INK_TOKEN_STRING;
    return *lexer->at == '"' || *lexer->at == '\'' ? read_quoted(lexer) : INK_TOKEN_NAME;
}

static InkTokenKind read_number(InkLexer *lexer)
{
    const char *at = lexer->at;

    while (at < lexer->end &&
           (g_ascii_isalnum(*at) || *at == '_' || (*at == '.' && g_ascii_isdigit(at[1])) ||
            (*at == '\'' && lexer->language == INK_LANGUAGE_C && g_ascii_isxdigit(at[1]))))
        at++;
    lexer->at = at;
    return INK_TOKEN_NUMBER;
}

static InkTokenKind read_punct(InkLexer *lexer)
{
    static const char pairs[] = "<<>>::==!=<=>=&&||##:=//**+=-=|=&=*=^=->&^";
    const char *at = lexer->at++;

    if (*at == ',')
        return INK_TOKEN_PUNCT;
    if (at[0] == '.' && at[1] == '.' && at[2] == '.')
        lexer->at += 2;
    for (const char *pair = pairs; *pair; pair += 2)
        if (pair[0] == at[0] && pair[1] == at[1])
            lexer->at = at + 2;
    return INK_TOKEN_PUNCT;
}

void ink_lexer_next(InkLexer *lexer, InkToken *token)
{
    skip_space(lexer);

    const char *start = lexer->at;
    *token = (InkToken){.text = start,
                        .file = lexer->file,
                        .line = lexer->line,
                        .starts_line = lexer->at_line_start ? 1 : 0};
    if (start >= lexer->end) {
        token->starts_line = TRUE;
        return;
    }
    if (lexer->language == INK_LANGUAGE_PYTHON && lexer->at_line_start && lexer->line > 1)
        for (const char *c = start - 1; *c != '\n' && token->indent < DEEPEST_INDENT; c--)
            token->indent++;
    lexer->at_line_start = FALSE;
    if (g_ascii_isdigit(*start))
        token->kind = read_number(lexer);
    else if (is_name_char(*start))
        token->kind = read_name(lexer);
    else if (*start == '"' || *start == '\'' ||
             (*start == '`' &&
              (lexer->language == INK_LANGUAGE_GO || lexer->language == INK_LANGUAGE_BRACES)))
        token->kind = read_quoted(lexer);
    else
        token->kind = read_punct(lexer);
    token->length = (guint)(lexer->at - start);
}

gboolean ink_token_is_any(const InkToken *token, const char *words)
{
    guint length = token->length;

    for (const char *word = length > 0 ? strchr(words, *token->text) : NULL; word;
         word = strchr(word + 1, *token->text))
        if ((word == words || word[-1] == ' ') && strncmp(word, token->text, length) == 0 &&
            (word[length] == ' ' || word[length] == '\0'))
            return TRUE;
    return FALSE;
}

int ink_token_nesting(const InkToken *token)
{
    if (token->kind != INK_TOKEN_PUNCT)
        return 0;

    char c = token->text[0];
    return (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
}

char *ink_token_dup(const InkToken *token)
{
    return g_utf8_make_valid(token->text, MIN(token->length, 200));
}
