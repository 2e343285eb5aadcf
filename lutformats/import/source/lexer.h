/* Tokens of the languages that drivers are written in. It never fails: what is not a token of the
 * language comes out as a stray character. */
#pragma once

#include <glib.h>
#include <string.h>

typedef enum {
    INK_LANGUAGE_C,
    INK_LANGUAGE_PYTHON,
    INK_LANGUAGE_RUST,
    INK_LANGUAGE_GO,
    INK_LANGUAGE_DEVICETREE,
    INK_LANGUAGE_BRACES, /* what Dart, Java, Kotlin, C# and JavaScript have in common */
    INK_LANGUAGE_SWIFT,  /* the same, but its operators bind otherwise */
} InkLanguage;

static inline gboolean ink_language_is_braces(InkLanguage language)
{
    return language == INK_LANGUAGE_BRACES || language == INK_LANGUAGE_SWIFT;
}

typedef enum {
    INK_TOKEN_END,
    INK_TOKEN_NAME,
    INK_TOKEN_NUMBER,
    INK_TOKEN_STRING, /* with its prefix and quotes */
    INK_TOKEN_CHAR,
    INK_TOKEN_PUNCT,
    INK_TOKEN_END_OF_MACRO, /* within the preprocessor only */
} InkTokenKind;

typedef struct {
    const char *text; /* not terminated */
    const char *file;
    guint length;
    guint line;
    InkTokenKind kind;
    guint starts_line : 1;
    guint indent : 14; /* of a token that starts its line */
    guint no_expand : 1;
    guint n_gaps : 14; /* how many #include lines before it found no file */
    guint mark : 2;    /* of the macro that it came from; see InkPreprocessor */
} InkToken;

typedef struct {
    const char *at;
    const char *end; /* the text must go on to a NUL, here or later */
    const char *file;
    guint line;
    InkLanguage language;
    gboolean at_line_start;
} InkLexer;

InkLexer ink_lexer_start(const char *text, gsize length, const char *file, InkLanguage language);
void ink_lexer_next(InkLexer *lexer, InkToken *token);

static inline gboolean ink_token_is(const InkToken *token, const char *text)
{
    return token->length == strlen(text) && memcmp(token->text, text, token->length) == 0;
}

static inline gboolean ink_token_is_punct(const InkToken *token, char c)
{
    return token->kind == INK_TOKEN_PUNCT && token->length == 1 && token->text[0] == c;
}

/* Whether it is one of the words of a list with spaces between. */
gboolean ink_token_is_any(const InkToken *token, const char *words);

/* 1 for an opening bracket of any kind, -1 for a closing one, else 0. */
int ink_token_nesting(const InkToken *token);

char *ink_token_dup(const InkToken *token);
