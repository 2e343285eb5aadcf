#include <string.h>

#include "core/base/error.h"
#include "core/edit/parse.h"
#include "lutformats/exchange/csv/cells.h"
#include "lutformats/exchange/csv/csv.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/project/profiles.h"

#define ROWS_BEFORE_HEADER 20

typedef struct {
    const char *at;
    guint line; /* of the next row */
    char separator;
    char **header;
    char **row;
    GHashTable *seen; /* rows and shared cells, by a key that names them */
} Reader;

static void reader_clear(Reader *reader)
{
    g_clear_pointer(&reader->header, g_strfreev);
    g_clear_pointer(&reader->row, g_strfreev);
    g_clear_pointer(&reader->seen, g_hash_table_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reader, reader_clear)

static int column(const Reader *reader, const char *name)
{
    for (int i = 0; reader->header[i]; i++)
        if (g_ascii_strcasecmp(reader->header[i], name) == 0)
            return i;
    return -1;
}

static gboolean find_header(Reader *reader, const char *text)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        *reader = (Reader){.at = text, .line = 1, .separator = *separator};
        for (guint rows = 0; rows < ROWS_BEFORE_HEADER && *reader->at; rows++) {
            reader->header = ink_cell_read_row(&reader->at, *separator, &reader->line);
            for (char **name = reader->header; *name; name++)
                g_strdelimit(g_strstrip(*name), " -", '_');
            if ((column(reader, "lut") >= 0) + (column(reader, "group") >= 0) +
                    (column(reader, "band") >= 0) + (column(reader, "chip") >= 0) >=
                3)
                return TRUE;
            g_clear_pointer(&reader->header, g_strfreev);
        }
    }
    return FALSE;
}

gboolean ink_csv_looks_like(const char *text)
{
    g_autofree char *start = g_strndup(text, 16384);
    g_auto(Reader) reader = {0};

    return find_header(&reader, start);
}

/* Empty where the row or the file lacks the column. */
static char *raw_cell(const Reader *reader, const char *name)
{
    static char none[] = "";
    int index = column(reader, name);

    return index >= 0 && (guint)index < g_strv_length(reader->row) ? reader->row[index] : none;
}

static char *cell_of(const Reader *reader, const char *name)
{
    char *text = raw_cell(reader, name);

    return *text ? g_strstrip(text) : text;
}

/* A spreadsheet may write 15 as "15,0" or "15.00". With three zeros it could be a thousand. */
static const char *as_whole(char *text)
{
    gsize digits = strspn(text, "0123456789");
    gsize zeros = digits > 0 && (text[digits] == '.' || text[digits] == ',')
                      ? strspn(text + digits + 1, "0")
                      : 0;

    if (zeros > 0 && zeros != 3 && text[digits + 1 + zeros] == '\0')
        text[digits] = '\0';
    return text;
}

static gboolean read_celsius(const Reader *reader, const char *name, double *celsius,
                             GError **error)
{
    g_autoptr(GString) text = g_string_new(cell_of(reader, name));

    g_string_replace(text, "\xE2\x88\x92", "-", 1);
    g_strdelimit(text->str, ",", '.');
    /* A spreadsheet's scientific format. */
    if (strpbrk(text->str, "Ee") &&
        g_regex_match_simple("^-?\\d(\\.\\d+)?[Ee][-+]\\d\\d$", text->str, 0, 0))
        g_string_assign(text, ink_text_number(g_ascii_strtod(text->str, NULL), 10).text);
    return text->len == 0 || ink_text_parse_number(text->str, celsius) ||
           ink_fail(error, INK_ERROR_INPUT, "%s must be a number, not \"%s\"", name,
                    cell_of(reader, name));
}

static const InkBand *band_of_row(const Reader *reader, InkProject *project, GError **error)
{
    const InkChip *chip = ink_project_chip(project);
    const char *name = ink_cell_unguard(raw_cell(reader, "band"));
    InkRange range = INK_RANGE_ALL;
    InkMode mode = INK_MODE_BW;

    if (g_ascii_strcasecmp(cell_of(reader, "chip"), chip->id) != 0) {
        ink_fail(error, INK_ERROR_INPUT, "the chip is \"%s\" here, but %s above",
                 cell_of(reader, "chip"), chip->id);
        return NULL;
    }
    if (!ink_chip_parse_mode(chip, cell_of(reader, "mode"), &mode, error) ||
        !read_celsius(reader, "from_celsius", &range.from_celsius, error) ||
        !read_celsius(reader, "to_celsius", &range.to_celsius, error))
        return NULL;
    if (ink_project_find_band(project, name, NULL) < 0) {
        g_autoptr(InkWaveform) waveform = ink_waveform_new(chip, mode);
        if (!ink_project_add_band(project, name, range, waveform, error))
            return NULL;
    }

    const InkBand *band =
        ink_project_band(project, (guint)ink_project_find_band(project, name, NULL));
    if (ink_waveform_mode(band->waveform) == mode &&
        band->range.from_celsius == range.from_celsius &&
        band->range.to_celsius == range.to_celsius)
        return band;
    ink_fail(error, INK_ERROR_INPUT, "band \"%s\" has another mode or range in an earlier row",
             name);
    return NULL;
}

static gboolean read_register(const Reader *reader, InkWaveform *waveform, GError **error)
{
    g_autofree char *line =
        g_strconcat(cell_of(reader, "register"), ": ", cell_of(reader, "bytes"), NULL);
    g_autoptr(GArray) writes = ink_listing_parse(line, "", NULL);

    if (!writes || writes->len != 1)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "a register and its bytes must be in hex, such as 0x30 and 0x09, not \"%s\"", line);

    const InkWrite *write = &g_array_index(writes, InkWrite, 0);
    guint n_extra = 0;
    if (ink_waveform_takes_extra(waveform, write->command) &&
        !ink_waveform_extra(waveform, write->command, &n_extra))
        return ink_waveform_set_extra(waveform, write->command, write->data->data, write->data->len,
                                      error);
    if (ink_registers_get(ink_waveform_registers(waveform), write->command))
        return ink_fail(error, INK_ERROR_INPUT, "register %02Xh is given twice in this band",
                        write->command);
    return ink_waveform_set_register(waveform, write->command, write->data->data, write->data->len,
                                     error);
}

static gboolean read_cell(const Reader *reader, const InkBand *band, InkCell cell, GError **error)
{
    const InkChip *chip = ink_waveform_chip(band->waveform);
    InkText name = ink_csv_column(chip, cell.field, cell.index);
    const char *text = as_whole(cell_of(reader, name.text));
    InkBits bits = ink_waveform_locate(band->waveform, cell);
    guint value = 0;

    if (!*text && (cell.field == INK_FIELD_SPARE ||
                   (chip->shared_timing && cell.lut > 0 && cell.field != INK_FIELD_LEVEL)))
        return TRUE;
    if (!ink_cell_parse(band->waveform, cell, text, &value, error)) {
        g_prefix_error(error, "column %s: ", name.text);
        return FALSE;
    }
    if (chip->shared_timing &&
        !g_hash_table_add(reader->seen, g_strdup_printf("%p %u %u", (const void *)band, bits.offset,
                                                        bits.shift)) &&
        value != ink_waveform_get_bits(band->waveform, bits))
        return ink_fail(error, INK_ERROR_INPUT,
                        "column %s: all LUTs share this, and another row has %u", name.text,
                        ink_waveform_get_bits(band->waveform, bits));
    ink_waveform_set_bits(band->waveform, bits, value);
    return TRUE;
}

static char *row_key(const InkBand *band, guint lut, guint group)
{
    return g_strdup_printf("%p row %u %u", (const void *)band, lut, group);
}

static gboolean has_row(const Reader *reader, const InkBand *band, guint lut, guint group)
{
    g_autofree char *key = row_key(band, lut, group);

    return g_hash_table_contains(reader->seen, key);
}

/* A LUT's last rows may be left out, as unused. A row lost from among the others would pass for a
 * group of zeros, and so would one whose timing other LUTs run by. */
static gboolean check_rows(const Reader *reader, const InkBand *band, const char *source,
                           GError **error)
{
    const InkLayout *layout = ink_waveform_layout(band->waveform);
    gboolean shared = ink_waveform_chip(band->waveform)->shared_timing;
    guint counts[INK_MAX_LUTS] = {0};
    guint most = 0;

    for (guint lut = 0; lut < layout->n_luts; lut++) {
        for (guint group = 0; group < layout->luts[lut].n_groups; group++)
            counts[lut] = has_row(reader, band, lut, group) ? group + 1 : counts[lut];
        most = MAX(most, counts[lut]);
    }
    for (guint lut = 0; lut < layout->n_luts; lut++)
        for (guint group = 0; group < (shared ? most : counts[lut]); group++)
            if (!has_row(reader, band, lut, group))
                return ink_fail(error, INK_ERROR_INPUT,
                                "%s: band \"%s\" has no row for %s, group %u", source, band->name,
                                layout->luts[lut].name, group + 1);
    return TRUE;
}

static gboolean read_group(const Reader *reader, const InkBand *band, GError **error)
{
    const InkChip *chip = ink_waveform_chip(band->waveform);
    const InkLayout *layout = ink_waveform_layout(band->waveform);
    InkCell cell = {0};
    guint64 group = 0;

    while (cell.lut < layout->n_luts &&
           g_ascii_strcasecmp(layout->luts[cell.lut].name, cell_of(reader, "lut")) != 0)
        cell.lut++;
    if (cell.lut == layout->n_luts)
        return ink_lut_parse(band->waveform, cell_of(reader, "lut"), &cell.lut, error);

    const InkLutSpec *spec = &layout->luts[cell.lut];
    if (!g_ascii_string_to_unsigned(as_whole(cell_of(reader, "group")), 10, 1, spec->n_groups,
                                    &group, NULL))
        return ink_fail(error, INK_ERROR_INPUT, "the group must be 1 to %u, not \"%s\"",
                        spec->n_groups, cell_of(reader, "group"));
    cell.group = (guint)group - 1;
    if (!g_hash_table_add(reader->seen, row_key(band, cell.lut, cell.group)))
        return ink_fail(error, INK_ERROR_INPUT, "%s, group %u is given twice in this band",
                        spec->name, cell.group + 1);

    /* A LUT that was exported short of its register comes back as short. */
    const InkCommand *command = ink_chip_command(chip, ink_chip_locate(chip, cell).command);
    if (command->group_bytes > 0 &&
        !ink_registers_get(ink_waveform_registers(band->waveform), command->code)) {
        g_autofree guint8 *zeros = g_malloc0(command->length);
        ink_waveform_set_register(band->waveform, command->code, zeros,
                                  (gsize)MAX(spec->n_run_groups, 1) * command->group_bytes, NULL);
    }
    for (cell.field = 0; cell.field < INK_N_FIELDS; cell.field++)
        for (cell.index = 0; cell.index < ink_chip_field_count(chip, cell.lut, cell.field);
             cell.index++)
            if (!read_cell(reader, band, cell, error))
                return FALSE;
    return TRUE;
}

static gboolean read_row(const Reader *reader, InkProject **project, const InkProfile *profile,
                         GError **error)
{
    g_autofree char *all = g_strjoinv("", reader->row);

    if (!*g_strstrip(all))
        return TRUE;
    if (!*project)
        *project = ink_profile_start_project(cell_of(reader, "chip"), cell_of(reader, "panel"),
                                             profile, error);

    const InkBand *band = *project ? band_of_row(reader, *project, error) : NULL;
    if (band && *cell_of(reader, "register") && *cell_of(reader, "lut"))
        return ink_fail(error, INK_ERROR_INPUT, "a row is for a register or for a LUT, not both");
    return band && (*cell_of(reader, "register") ? read_register(reader, band->waveform, error)
                                                 : read_group(reader, band, error));
}

static gboolean is_our_column(const InkChip *chip, const char *name)
{
    static const char *const fixed[] = {"",      "chip",         "panel",      "band",
                                        "mode",  "from_celsius", "to_celsius", "register",
                                        "bytes", "lut",          "group",      NULL};
    g_autofree char *lower = g_ascii_strdown(name, -1);

    for (InkField field = 0; field < INK_N_FIELDS; field++)
        for (guint index = 0; index < ink_csv_column_count(chip, field); index++)
            if (g_str_equal(ink_csv_column(chip, field, index).text, lower))
                return TRUE;
    return g_strv_contains(fixed, lower);
}

/* A column that may be left out would pass for left out if it was renamed. */
static gboolean check_columns(const Reader *reader, const InkProject *project, const char *source,
                              GPtrArray *notes, GError **error)
{
    static const char *const limits[] = {"from_celsius", "to_celsius"};
    g_autoptr(GString) others = g_string_new(NULL);

    for (char **name = reader->header; *name; name++)
        if (!is_our_column(ink_project_chip(project), *name))
            ink_text_append_item(others, *name);
    for (guint i = 0; i < G_N_ELEMENTS(limits); i++) {
        if (column(reader, limits[i]) >= 0)
            continue;
        if (others->len > 0)
            return ink_fail(error, INK_ERROR_INPUT,
                            "%s: the header has no column \"%s\", but has %s; name it so, and "
                            "leave it empty for a band with no limit",
                            source, limits[i], others->str);
        ink_note(notes, "warning: %s has no column \"%s\", so no band has %s limit", source,
                 limits[i], i == 0 ? "a lower" : "an upper");
    }
    if (others->len > 0)
        ink_note(notes, "these columns were passed over: %s", others->str);
    if (column(reader, "panel") < 0)
        ink_note(notes, "%s has no column \"panel\"; the panel is the %s", source,
                 ink_project_profile(project)->name);
    return TRUE;
}

InkProject *ink_csv_read(const char *text, const char *source, const InkProfile *profile,
                         GPtrArray *notes, GError **error)
{
    static const char *const needed[] = {"chip", "band", "mode", "lut", "group"};
    g_auto(Reader) reader = {0};
    g_autoptr(InkProject) project = NULL;
    gboolean has_header = find_header(&reader, text);

    for (guint i = 0; has_header && i < G_N_ELEMENTS(needed); i++) {
        if (column(&reader, needed[i]) < 0) {
            ink_fail(error, INK_ERROR_INPUT, "%s:%u: the header has no column \"%s\"", source,
                     reader.line - 1, needed[i]);
            return NULL;
        }
    }
    reader.seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    while (has_header && *reader.at) {
        guint line = reader.line;
        gboolean is_first = !project;
        g_strfreev(reader.row);
        reader.row = ink_cell_read_row(&reader.at, reader.separator, &reader.line);
        if (!read_row(&reader, &project, profile, error)) {
            g_prefix_error(error, "%s:%u: ", source, line);
            return NULL;
        }
        if (is_first && project && !profile && column(&reader, "panel") >= 0 &&
            !*cell_of(&reader, "panel"))
            ink_note(notes,
                     "warning: %s names no panel, as when it came from one of your own, so the "
                     "panel is taken to be the %s; --panel chooses another",
                     source, ink_project_profile(project)->name);
    }
    for (guint i = 0; project && i < ink_project_n_bands(project); i++)
        if (!check_rows(&reader, ink_project_band(project, i), source, error))
            return NULL;
    if (project && !check_columns(&reader, project, source, notes, error))
        return NULL;
    if (!project)
        ink_fail(error, INK_ERROR_INPUT, "%s has no rows under a header with band, lut and group",
                 source);
    return g_steal_pointer(&project);
}
