/* Finds the byte tables in a driver's source. Nothing in the file is run: a table is found only
 * if its bytes follow from constants. It makes one pass, and keeps no tokens. */
#pragma once

#include "lutformats/exchange/table.h"
#include "lutformats/import/source/lexer.h"

/* docs/importing.md states these. */
#define INK_MAX_NESTING 100
#define INK_MAX_INCLUDE_DEPTH 32
#define INK_MAX_INCLUDES 10000
#define INK_MAX_EXPANDED_TOKENS 2000000
#define INK_MAX_NAMES 200000
#define INK_MAX_TABLES 50000
#define INK_MAX_LISTED_WRITES 500
#define INK_MAX_BUILT_BYTES ((gsize)48 << 20)

typedef struct {
    const char *path; /* names the text, and says where its headers are */
    InkLanguage language;
    char *const *defines; /* "NAME" or "NAME=VALUE"; may be NULL */
    char *const *include_folders;
    gboolean bare; /* the text is the inside of a list, with no braces */
} InkSourceOptions;

/* By the path's suffix; or else, if `text` is not NULL, by how it reads. Returns whether it knew.
 */
gboolean ink_source_language(const char *path, const char *text, InkLanguage *language);

/* The macros that are not defined, and whose definition alone would open a branch of an #ifdef or
 * of an #if. An array of their names. */
GPtrArray *ink_source_guards(const char *text, const InkSourceOptions *options);

/* Returns an array of InkTable. It fails only at a limit: code that it cannot follow is passed
 * over, and a table that it cannot follow has a fault. `notes` gains what was assumed. */
GPtrArray *ink_source_tables(const char *text, const InkSourceOptions *options, GPtrArray *notes,
                             GError **error);
