/* The C preprocessor, as a stream of tokens. Other languages pass through it unchanged. */
#pragma once

#include "lutformats/import/source/source.h"

/* Stands for the file of a macro that the options define. */
#define INK_DEFINES_FILE "-D"

typedef struct {
    InkToken name;
    InkLexer body;
    GArray *parameters; /* InkToken; NULL for a macro without parentheses */
    gboolean variadic;
    gboolean active; /* being expanded, and so not to be expanded again */
    gboolean used;
    guint n_commas;
    guint index; /* in all_macros */
} InkMacro;

typedef struct {
    InkLexer lexer;
    InkToken ahead; /* the lexer's next token, which tells where a directive ends */
    guint n_conditions;
    gboolean is_once;
} InkOpenFile;

typedef struct {
    const InkSourceOptions *options;
    GError *failure; /* a limit was passed; from then on there are no more tokens */

    InkOpenFile files[INK_MAX_INCLUDE_DEPTH];
    guint n_files;
    GPtrArray *texts; /* all that tokens point into */
    GHashTable *once;
    guint n_includes;
    gsize included_bytes;
    GArray *conditions;
    GString *undefined;  /* names that decided against a branch */
    GString *overridden; /* macros whose definitions gave way to -D */
    GString *missing;    /* headers in quotes */
    GArray *gaps;        /* InkToken: what each #include that found no file named */
    GPtrArray *guards;   /* the caller's, for ink_source_guards; or NULL */

    GHashTable *macros; /* by InkToken */
    GPtrArray *all_macros;
    GArray *pending; /* InkToken, the next last */
    guint depth;
    gsize n_expanded;
    /* Gives a mark from 0 to 3 to a macro by its name. Its tokens carry that. May be NULL. */
    guint (*mark)(const InkToken *name);
} InkPreprocessor;

void ink_preprocessor_init(InkPreprocessor *pp, const char *text, const InkSourceOptions *options);
void ink_preprocessor_clear(InkPreprocessor *pp);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkPreprocessor, ink_preprocessor_clear)

void ink_preprocessor_next(InkPreprocessor *pp, InkToken *token);

/* Has these tokens come next, and then an end. */
void ink_preprocessor_inject(InkPreprocessor *pp, const InkToken *tokens, guint count);

void ink_preprocessor_fail(InkPreprocessor *pp, const InkToken *at, const char *limit);

/* A table whose keys are InkTokens. It owns neither keys nor values. */
GHashTable *ink_token_table_new(void);

/* Between macros.c and directives.c. */
void ink_directives_next(InkPreprocessor *pp, InkToken *token);
void ink_directives_open(InkPreprocessor *pp, const char *text, const char *path);
void ink_directives_note_undefined(InkPreprocessor *pp, const InkToken *name);
