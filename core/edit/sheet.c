#include "core/edit/sheet.h"

#include <string.h>

#include "core/base/error.h"
#include "core/edit/parse.h"

/* Far more than every cell of every LUT. */
#define MAX_BYTES 65536
#define LINE_BREAK "\r\n|\r|\n"

static gboolean has_several(InkLutSet luts)
{
    return (luts & (luts - 1)) != 0;
}

static guint first_lut(const InkBounds *bounds)
{
    return (guint)g_bit_nth_lsf(bounds->luts, -1);
}

char *ink_sheet_copy(const InkWaveform *waveform, const InkBounds *bounds)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    GString *text = g_string_new(NULL);

    for (guint lut = 0; lut < layout->n_luts; lut++) {
        if (has_several(bounds->luts) && (bounds->luts >> lut & 1))
            g_string_append_printf(text, "%s\n", layout->luts[lut].name);
        for (guint group = 0; group < layout->luts[lut].n_run_groups; group++) {
            for (guint column = 0; column < bounds->columns.count; column++) {
                InkCell cell = ink_columns_cell(&bounds->columns, lut, group, column);
                if (!ink_bounds_hold(bounds, lut, group, column))
                    continue;
                if (cell.field == INK_FIELD_FRAMES)
                    g_string_append_printf(
                        text, "%s ",
                        ink_cell_text(waveform, (InkCell){lut, group, INK_FIELD_LEVEL, cell.index})
                            .text);
                g_string_append_printf(text, "%s%c", ink_cell_text(waveform, cell).text,
                                       column == bounds->last_column ? '\n' : '\t');
            }
        }
    }
    return g_string_free(text, FALSE);
}

char *ink_sheet_copy_groups(const InkWaveform *waveform, const InkBounds *bounds, gboolean linked)
{
    gboolean all = linked || has_several(bounds->luts);
    guint lut = first_lut(bounds);
    guint count = ink_groups_count(waveform, ink_groups_scope(waveform, lut, all));
    GString *text = g_string_new(NULL);

    for (guint group = bounds->first_group; group <= bounds->last_group && group < count; group++) {
        g_autofree char *lines = ink_edit_copy_group(waveform, lut, group, all);
        g_string_append(text, lines);
    }
    return g_string_free(text, FALSE);
}

gboolean ink_sheet_looks_like(const char *text)
{
    if (strlen(text) > MAX_BYTES || !g_utf8_validate(text, -1, NULL))
        return FALSE;

    /* Cells with tabs between are meant as such, even if one of them is wrong. */
    gboolean has_tabs =
        g_regex_match_simple("\\w\t", text, 0, 0) && !strpbrk(text, ";:#{=") && !strstr(text, "0x");
    g_auto(GStrv) cells = g_regex_split_simple("[\t\r\n]", text, 0, 0);
    for (char **cell = cells; *cell && !has_tabs; cell++)
        if (!g_regex_match_simple("^ *([A-Za-z][\\w+-]{2,} *)?(-?[\\d.]+ *)?$", *cell, 0, 0))
            return FALSE;
    return text[strspn(text, " \t\r\n")] != '\0';
}

gboolean ink_sheet_is_one_value(const char *text)
{
    const char *end = text + strcspn(text, "\t\r\n");

    return end[strspn(end, "\r\n")] == '\0';
}

gboolean ink_sheet_enter(InkWaveform *waveform, InkCell cell, const char *text, gboolean linked,
                         GError **error)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    g_auto(GStrv) words = g_strsplit(trimmed, " ", 2);

    for (guint i = 0; words[i]; i++) {
        InkEdit edit = {.kind = INK_EDIT_CELL, .cell = cell, .linked = linked};
        if (i == 0 && cell.field == INK_FIELD_FRAMES && (words[1] || g_ascii_isalpha(*words[0])))
            edit.cell.field = INK_FIELD_LEVEL;
        if (!ink_cell_parse(waveform, edit.cell,
                            cell.field == INK_FIELD_FRAMES ? g_strchug(words[i]) : trimmed,
                            &edit.value, error) ||
            !ink_edit_apply(waveform, &edit, error))
            return FALSE;
    }
    return TRUE;
}

/* A group's lines run until the first line's LUT comes again. */
static gboolean paste_groups(InkWaveform *waveform, const InkBounds *bounds, char **lines,
                             gboolean linked, GError **error)
{
    InkEdit edit = {.kind = INK_EDIT_PASTE_GROUP,
                    .cell = {.lut = first_lut(bounds), .group = bounds->first_group},
                    .linked = linked || has_several(bounds->luts)};
    gsize name_length = strcspn(lines[0], "\t") + 1;

    for (char **line = lines; *line; edit.cell.group++) {
        g_autoptr(GString) text = g_string_new(NULL);
        do
            g_string_append_printf(text, "%s\n", *line++);
        while (*line && strncmp(*line, lines[0], name_length) != 0);
        edit.text = text->str;
        if (!ink_edit_apply(waveform, &edit, error)) {
            g_prefix_error(error, "group %u: ", edit.cell.group + 1);
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean paste_row(InkWaveform *waveform, const InkBounds *bounds, InkCell at, char *line,
                          gboolean linked, GError **error)
{
    g_auto(GStrv) cells = g_strsplit(g_strchomp(line), "\t", -1);

    for (guint i = 0; cells[i]; i++) {
        guint column = bounds->first_column + i;
        if (column >= bounds->columns.count)
            ink_fail(error, INK_ERROR_INPUT, "that is past the last column");
        else if (ink_sheet_enter(waveform,
                                 ink_columns_cell(&bounds->columns, at.lut, at.group, column),
                                 cells[i], linked, error))
            continue;
        g_prefix_error(error, "cell %u: ", i + 1);
        return FALSE;
    }
    return TRUE;
}

gboolean ink_sheet_paste(InkWaveform *waveform, const InkBounds *bounds, const char *text,
                         gboolean linked, GError **error)
{
    g_autofree char *trimmed = g_strchomp(g_strdup(text));
    g_auto(GStrv) lines = g_regex_split_simple(LINE_BREAK, trimmed, 0, 0);
    InkCell at = {.lut = first_lut(bounds), .group = bounds->first_group};

    if (g_regex_match_simple("^LUT\\w+\t\\w", trimmed, 0, 0))
        return paste_groups(waveform, bounds, lines, linked, error);
    for (guint i = 0; lines[i]; i++) {
        if (ink_lut_parse(waveform, g_strchomp(lines[i]), &at.lut, NULL)) {
            at.group = bounds->first_group;
        } else if (paste_row(waveform, bounds, at, lines[i], linked, error)) {
            at.group++;
        } else {
            g_prefix_error(error, "nothing was pasted; line %u, ", i + 1);
            return FALSE;
        }
    }
    return TRUE;
}
