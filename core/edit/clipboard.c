/* A group as text: a line a LUT, with its name and then each field, all between tabs. The first
 * line goes to the LUT that is pasted into, so that a group can cross from one LUT to another. */
#include "core/base/error.h"
#include "core/edit/edit.h"
#include "core/edit/groups.h"
#include "core/edit/parse.h"

static const InkField columns[] = {INK_FIELD_LEVEL,  INK_FIELD_FRAMES, INK_FIELD_PAIR_PASSES,
                                   INK_FIELD_PASSES, INK_FIELD_RATE,   INK_FIELD_GATES_ON};

static void append_line(GString *text, const InkWaveform *waveform, guint lut, guint group)
{
    g_string_append(text, ink_waveform_layout(waveform)->luts[lut].name);
    for (guint i = 0; i < G_N_ELEMENTS(columns); i++)
        for (guint index = 0;
             index < ink_chip_field_count(ink_waveform_chip(waveform), lut, columns[i]); index++)
            g_string_append_printf(
                text, "\t%s",
                ink_cell_text(waveform, (InkCell){lut, group, columns[i], index}).text);
    g_string_append_c(text, '\n');
}

char *ink_edit_copy_group(const InkWaveform *waveform, guint lut, guint group, gboolean linked)
{
    InkLutSet others = ink_groups_scope(waveform, lut, linked) & ~(1U << lut);
    GString *text = g_string_new(NULL);

    append_line(text, waveform, lut, group);
    for (guint other = 0; other < INK_MAX_LUTS; other++)
        if (others >> other & 1)
            append_line(text, waveform, other, group);
    return g_string_free(text, FALSE);
}

static gboolean paste_line(InkWaveform *waveform, guint lut, guint group, char **words,
                           GError **error)
{
    for (guint i = 0; i < G_N_ELEMENTS(columns); i++) {
        for (guint index = 0;
             index < ink_chip_field_count(ink_waveform_chip(waveform), lut, columns[i]); index++) {
            InkCell cell = {lut, group, columns[i], index};
            guint value = 0;
            if (!*++words)
                return ink_fail(error, INK_ERROR_INPUT, "that is not a group of this chip");
            if (!ink_cell_parse(waveform, cell, g_strstrip(*words), &value, error) ||
                !ink_waveform_set_cell(waveform, cell, value, error))
                return FALSE;
        }
    }
    return !words[1] || ink_fail(error, INK_ERROR_INPUT, "that is not a group of this chip");
}

gboolean ink_edit_paste_group(InkWaveform *waveform, const InkEdit *edit, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(edit->text, "\n", INK_MAX_LUTS + 1);
    InkLutSet scope = ink_groups_scope(waveform, edit->cell.lut, edit->linked);
    gboolean whole = FALSE;

    if (!lines[0] || !*lines[0])
        return ink_fail(error, INK_ERROR_INPUT, "that is not a group of this chip");
    /* Copied from several LUTs and pasted into several, each line goes back to its own. */
    whole = lines[1] && *lines[1] && (scope & (scope - 1));
    for (char **line = lines; *line && **line && (whole || line == lines); line++) {
        g_auto(GStrv) words = g_strsplit(*line, "\t", -1);
        guint lut = edit->cell.lut;
        if ((whole && !ink_lut_parse(waveform, words[0], &lut, error)) ||
            !paste_line(waveform, lut, edit->cell.group, words, error))
            return FALSE;
    }
    return TRUE;
}
