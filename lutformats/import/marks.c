#include "lutformats/import/marks.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/export/tables.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/fit.h"
#include "lutformats/project/profiles.h"

gboolean ink_marks_present(const char *text)
{
    return strstr(text, INK_PROJECT_MARK) && strstr(text, INK_BAND_MARK);
}

/* The value after " key=" on the mark's line, or NULL. */
static char *field(const char *mark, const char *key)
{
    g_autofree char *wanted = g_strconcat(" ", key, "=", NULL);
    const char *at = g_strstr_len(mark, (gssize)strcspn(mark, "\n"), wanted);

    if (!at)
        return NULL;
    at += strlen(wanted);
    return g_uri_unescape_segment(at, at + strcspn(at, " \t\n"), NULL);
}

static gboolean read_limit(const char *mark, const char *key, double *celsius)
{
    g_autofree char *text = field(mark, key);

    return !text || ink_text_parse_number(text, celsius);
}

static gboolean add_writes(GArray *writes, const InkChip *chip, guint command,
                           const InkTable *table, GError **error)
{
    gboolean is_lut = ink_chip_command(chip, command)->kind == INK_COMMAND_LUT;
    g_autoptr(GArray) parts =
        is_lut && chip->n_binary_tail > 0 && !table->fault
            ? ink_assemble_split(chip, table->bytes->data, table->bytes->len, table->line)
            : NULL;

    for (guint i = 0; parts && i < parts->len; i++) {
        const InkWrite *write = &g_array_index(parts, InkWrite, i);
        ink_writes_add(writes, write->command, write->data->data, write->data->len, write->line);
    }
    return parts || ink_fit_write(writes, chip, command, table, FALSE, NULL, error);
}

static GArray *gather(GHashTable *tables, const char *stem, const InkChip *chip, InkMode mode,
                      GError **error)
{
    g_autoptr(GArray) writes = ink_writes_new();

    for (guint i = 0; i < chip->n_commands; i++) {
        g_autofree char *name = ink_code_table_name(stem, chip, mode, chip->commands[i].code);
        g_autofree char *key = g_ascii_strdown(name, -1);
        const InkTable *table = g_hash_table_lookup(tables, key);
        if (table && !add_writes(writes, chip, chip->commands[i].code, table, error))
            return NULL;
    }
    return g_steal_pointer(&writes);
}

static gboolean read_band(InkProject *project, const char *mark, GHashTable *tables,
                          const char *source, GError **error)
{
    const InkChip *chip = ink_project_chip(project);
    g_autofree char *stem = field(mark, "tables");
    g_autofree char *name = field(mark, "name");
    g_autofree char *mode_name = field(mark, "mode");
    g_autofree char *untuned = field(mark, "untuned");
    InkRange range = INK_RANGE_ALL;
    InkMode mode = INK_MODE_BW;

    if (!stem || !name || !mode_name || !read_limit(mark, "from", &range.from_celsius) ||
        !read_limit(mark, "to", &range.to_celsius))
        return ink_fail(error, INK_ERROR_INPUT, "%s: the comment that marks band %u is damaged",
                        source, ink_project_n_bands(project) + 1);

    g_autoptr(GArray) writes = ink_chip_parse_mode(chip, mode_name, &mode, error)
                                   ? gather(tables, stem, chip, mode, error)
                                   : NULL;
    g_autoptr(InkWaveform) waveform =
        writes ? ink_assemble(chip, writes, mode_name, source, NULL, error) : NULL;
    if (!waveform || !ink_project_add_band(project, name, range, waveform, error))
        return FALSE;
    ink_project_set_band_untuned(project, ink_project_n_bands(project) - 1, untuned != NULL);
    return TRUE;
}

static InkProject *start_project(const char *mark, const InkProfile *chosen, GError **error)
{
    g_autofree char *chip_id = field(mark, "chip");
    g_autofree char *panel_id = field(mark, "panel");
    g_autofree char *size = field(mark, "size");
    g_autofree char *colors = field(mark, "colors");
    g_autoptr(InkProject) project = ink_profile_start_project(chip_id, panel_id, chosen, error);

    if (project && size && !chosen) {
        g_autoptr(InkProfile) own =
            ink_profile_make(ink_project_chip(project), NULL,
                             &(InkProfileForm){.size = size, .colors = colors}, error);
        if (!own || !ink_project_set_profile(project, own, NULL, error))
            return NULL;
    }
    return g_steal_pointer(&project);
}

InkProject *ink_marks_read(const char *text, const GPtrArray *tables, const char *source,
                           const InkProfile *profile, GPtrArray *notes, GError **error)
{
    g_autoptr(InkProject) project = start_project(strstr(text, INK_PROJECT_MARK), profile, error);
    g_autoptr(GHashTable) by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    if (!project) {
        g_prefix_error(error, "%s: ", source);
        return NULL;
    }
    for (guint i = 0; i < tables->len; i++)
        g_hash_table_insert(by_name,
                            g_ascii_strdown(((const InkTable *)tables->pdata[i])->name, -1),
                            tables->pdata[i]);
    for (const char *mark = strstr(text, INK_BAND_MARK); mark;
         mark = strstr(mark + 1, INK_BAND_MARK))
        if (!read_band(project, mark, by_name, source, error))
            return NULL;
    ink_note(notes, "this is an Inkbench export, and was read with its bands");
    return g_steal_pointer(&project);
}
