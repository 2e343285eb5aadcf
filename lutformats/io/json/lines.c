#include "lutformats/io/json/lines.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/io/json/reader.h"

#define MAX_PATH_BYTES 400

typedef struct {
    const char *at;
    guint line;
    const char *source;
    GString *path;
    GHashTable *lines;
    GError *error;
} Scanner;

static char peek(Scanner *scanner)
{
    for (; g_ascii_isspace(*scanner->at); scanner->at++)
        scanner->line += *scanner->at == '\n';
    return *scanner->at;
}

static gboolean take(Scanner *scanner, char wanted)
{
    if (peek(scanner) != wanted)
        return FALSE;
    scanner->at++;
    return TRUE;
}

static gboolean skip_string(Scanner *scanner)
{
    if (!take(scanner, '"'))
        return FALSE;
    for (; *scanner->at && *scanner->at != '"'; scanner->at++)
        if (scanner->at[0] == '\\' && scanner->at[1])
            scanner->at++;
    return take(scanner, '"');
}

static gboolean scan_key(Scanner *scanner)
{
    peek(scanner);

    const char *start = scanner->at;
    if (!skip_string(scanner))
        return FALSE;
    if (scanner->path->len > 0)
        g_string_append_c(scanner->path, '.');
    g_string_append_len(scanner->path, start + 1, scanner->at - start - 2);
    return take(scanner, ':');
}

static gboolean record(Scanner *scanner)
{
    if (g_hash_table_size(scanner->lines) == INK_MAX_JSON_VALUES ||
        scanner->path->len > MAX_PATH_BYTES)
        return ink_fail(&scanner->error, INK_ERROR_INPUT,
                        "%s:%u: over the limit of %d values, or nested far too deep",
                        scanner->source, scanner->line, INK_MAX_JSON_VALUES);
    return g_hash_table_insert(scanner->lines, g_strdup(scanner->path->str),
                               GUINT_TO_POINTER(scanner->line)) ||
           ink_fail(&scanner->error, INK_ERROR_INPUT, "%s:%u: \"%s\" is given twice",
                    scanner->source, scanner->line, scanner->path->str);
}

/* Each level of nesting lengthens the path or repeats it, so `record` bounds the recursion. */
static gboolean scan_value(Scanner *scanner)
{
    char first = peek(scanner);
    gsize path_length = scanner->path->len;

    if (!record(scanner))
        return FALSE;
    if (first == '"')
        return skip_string(scanner);
    if (first != '{' && first != '[') {
        scanner->at += strcspn(scanner->at, ",]} \t\n");
        return TRUE;
    }

    char last = first == '{' ? '}' : ']';
    guint index = 0;
    scanner->at++;
    if (take(scanner, last))
        return TRUE;
    do {
        if (first == '[')
            g_string_append_printf(scanner->path, "[%u]", index++);
        if ((first == '{' && !scan_key(scanner)) || !scan_value(scanner))
            return FALSE;
        g_string_truncate(scanner->path, path_length);
    } while (take(scanner, ','));
    return take(scanner, last);
}

GHashTable *ink_json_index_lines(const char *text, const char *source, GError **error)
{
    g_autoptr(GString) path = g_string_new(NULL);
    g_autoptr(GHashTable) lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Scanner scanner = {text, 1, source, path, lines, NULL};

    if (!scan_value(&scanner) && !scanner.error && *scanner.at == '\'')
        ink_fail(&scanner.error, INK_ERROR_INPUT,
                 "%s:%u: not valid JSON: a key needs double quotes", source, scanner.line);
    if (!scanner.error)
        return g_steal_pointer(&lines);
    g_propagate_error(error, scanner.error);
    return NULL;
}
