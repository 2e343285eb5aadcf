#include "lutformats/exchange/csv/cells.h"

#include <string.h>

#include "lutformats/io/encoding.h"

static gboolean needs_guard(const char *text)
{
    const char *first = text + strspn(text, " ");

    return *first && strchr("=+-@\t\r\n'", *first);
}

void ink_cell_append_text(GString *out, const char *text)
{
    gboolean quoted =
        strpbrk(text, "\",;\t\r\n") || g_str_has_prefix(text, " ") || g_str_has_suffix(text, " ");

    g_string_append(out, quoted ? "\"" : "");
    g_string_append(out, needs_guard(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, *text);
    }
    g_string_append(out, quoted ? "\"" : "");
}

const char *ink_cell_unguard(const char *cell)
{
    return cell[0] == '\'' && needs_guard(cell + 1) ? cell + 1 : cell;
}

static char *read_cell(const char **at, char separator, guint *line)
{
    const char stops[] = {separator, '\n', '\0'};
    const char *c = *at + strspn(*at, " ");

    if (*c != '"') {
        gsize length = strcspn(c, stops);
        *at = c + length;
        return g_strstrip(ink_encoding_plain_spaces(g_strndup(c, length)));
    }

    GString *text = g_string_new(NULL);
    for (c++; *c && (*c != '"' || c[1] == '"'); c++) {
        c += *c == '"';
        *line += *c == '\n';
        g_string_append_c(text, *c);
    }
    *at = c + strcspn(c, stops);
    return g_string_free(text, FALSE);
}

char **ink_cell_read_row(const char **at, char separator, guint *line)
{
    enum { MAX_CELLS = 200 };
    GPtrArray *cells = g_ptr_array_new();

    for (char end = separator; end == separator; *at += end != '\0') {
        char *cell = read_cell(at, separator, line);
        if (cells->len < MAX_CELLS)
            g_ptr_array_add(cells, cell);
        else
            g_free(cell);
        end = **at;
    }
    (*line)++;
    g_ptr_array_add(cells, NULL);
    return (char **)g_ptr_array_free(cells, FALSE);
}
