#include "lutformats/export/tables.h"

#include <string.h>

#include "core/model/setting.h"

#define MAX_STEM_CHARS 24
#define COMMENT_COLUMNS 92

static void clear_line(gpointer line)
{
    g_free(((InkTableLine *)line)->comment);
}

static void table_free(gpointer data)
{
    InkCodeTable *table = data;

    g_free(table->name);
    g_free(table->comment);
    g_byte_array_unref(table->bytes);
    g_array_unref(table->lines);
    g_array_unref(table->writes);
    g_free(table);
}

static void band_free(gpointer data)
{
    InkCodeBand *band = data;

    g_free(band->analysis);
    g_free(band->stem);
    g_ptr_array_unref(band->tables);
    g_free(band);
}

static void describe_group(GString *text, const InkAnalysis *analysis, const InkByteRow *row)
{
    const InkLutFigures *lut = &analysis->luts[MAX(row->lut, 0)];
    const InkGroupFigures *figures = &lut->groups[row->group];
    const InkGroup *group = &figures->group;
    const char *separator = " ";

    g_string_append_printf(text, "group %d:%s", row->group + 1, figures->frames ? "" : " unused");
    for (guint phase = 0; phase < analysis->chip->n_phases; phase++) {
        guint passes = group->value[INK_FIELD_PAIR_PASSES][phase / 2];
        if (figures->phase_frames[phase] == 0)
            continue;
        gboolean opens = passes > 1 && (phase % 2 == 0 || figures->phase_frames[phase - 1] == 0);
        gboolean closes = passes > 1 && (phase % 2 == 1 || figures->phase_frames[phase + 1] == 0);
        g_string_append_printf(text, "%s%s", separator, opens ? "(" : "");
        if (row->lut >= 0)
            g_string_append_printf(text, "%s ",
                                   lut->spec->levels[group->value[INK_FIELD_LEVEL][phase]].name);
        g_string_append_printf(text, "%u", group->value[INK_FIELD_FRAMES][phase]);
        if (closes)
            g_string_append_printf(text, ") x%u", passes);
        separator = ", ";
    }
    if (figures->frames > 0 && group->value[INK_FIELD_PASSES][0] > 1)
        g_string_append_printf(text, "; %u passes", group->value[INK_FIELD_PASSES][0]);
}

char *ink_code_describe_row(const InkAnalysis *analysis, const InkByteRow *row)
{
    GString *text = g_string_new(row->label);

    if (row->group >= 0) {
        if (row->lut >= 0 && ink_chip_has_one_table(analysis->chip))
            g_string_printf(text, "%s, ", analysis->luts[row->lut].spec->name);
        describe_group(text, analysis, row);
    } else if (row->lut >= 0) {
        const InkLutSpec *spec = analysis->luts[row->lut].spec;
        g_string_printf(text, "%s (%s): levels, a group a byte", spec->name,
                        ink_lut_purpose(spec, analysis->mode).text);
    }
    return g_string_free(text, FALSE);
}

char *ink_code_describe_register(const InkWaveform *waveform, guint command)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    GString *text = g_string_new(NULL);
    const char *separator = ": ";

    g_string_printf(text, "%02Xh %s", command, ink_chip_command(chip, command)->name);
    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        if (setting->bits.command != command || setting->unit == INK_UNIT_CODE ||
            !ink_waveform_has_bits(waveform, setting->bits))
            continue;
        g_string_append_printf(
            text, "%s%s %s", separator, setting->label,
            ink_setting_text(setting, ink_waveform_get_bits(waveform, setting->bits)).text);
        separator = ", ";
    }
    return g_string_free(text, FALSE);
}

static const InkLutSpec *lut_in(const InkChip *chip, InkMode mode, guint command)
{
    guint lut = 0;

    while (ink_chip_locate(chip, (InkCell){.lut = lut}).command != command)
        lut++;
    return &ink_chip_layout(chip, mode)->luts[lut];
}

char *ink_code_table_name(const char *stem, const InkChip *chip, InkMode mode, guint command)
{
    if (ink_chip_command(chip, command)->kind != INK_COMMAND_LUT)
        return g_strdup_printf("%s_reg_%02x", stem, command);

    g_autofree char *name = g_ascii_strdown(
        ink_chip_has_one_table(chip) ? "lut" : lut_in(chip, mode, command)->name, -1);
    return g_strconcat(stem, "_", name, NULL);
}

static InkCodeTable *add_named_table(InkCodeBand *band, char *name, char *comment)
{
    InkCodeTable *table = g_new(InkCodeTable, 1);

    table->name = name;
    table->comment = comment;
    table->bytes = g_byte_array_new();
    table->lines = g_array_new(FALSE, FALSE, sizeof(InkTableLine));
    table->writes = g_array_new(FALSE, FALSE, sizeof(InkTableWrite));
    g_array_set_clear_func(table->lines, clear_line);
    g_ptr_array_add(band->tables, table);
    return table;
}

static InkCodeTable *add_table(InkCodeBand *band, guint command, char *comment)
{
    return add_named_table(
        band, ink_code_table_name(band->stem, band->analysis->chip, band->analysis->mode, command),
        comment);
}

/* Moves a register from `left` into the table. */
static guint take_register(InkCodeTable *table, InkRegisters *left, guint command)
{
    const GByteArray *value = ink_registers_get(left, command);
    InkTableWrite write = {command, table->bytes->len, value->len};

    g_array_append_val(table->writes, write);
    g_byte_array_append(table->bytes, value->data, value->len);
    ink_registers_remove(left, command);
    return write.length;
}

static void take_setting(InkCodeTable *table, InkRegisters *left, const InkWaveform *waveform,
                         guint command)
{
    InkTableLine line = {take_register(table, left, command),
                         ink_code_describe_register(waveform, command)};

    g_array_append_val(table->lines, line);
}

static void add_lut_table(InkCodeBand *band, InkRegisters *left, guint command)
{
    const InkWaveform *waveform = band->band->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(GArray) rows = ink_chip_byte_rows(chip, ink_waveform_layout(waveform));
    const InkLutSpec *spec = lut_in(chip, band->analysis->mode, command);
    InkCodeTable *table =
        add_table(band, command,
                  ink_chip_has_one_table(chip)
                      ? g_strdup_printf("%02Xh LUT", command)
                      : g_strdup_printf("%02Xh %s (%s)", command, spec->name,
                                        ink_lut_purpose(spec, band->analysis->mode).text));
    guint length = take_register(table, left, command);
    for (guint i = 0; i < rows->len; i++) {
        const InkByteRow *row = &g_array_index(rows, InkByteRow, i);
        if (row->command != command || row->offset >= length)
            continue;
        InkTableLine line = {row->length, ink_code_describe_row(band->analysis, row)};
        g_array_append_val(table->lines, line);
    }
    if (length > ink_chip_command(chip, command)->length) {
        InkTableLine line = {length - ink_chip_command(chip, command)->length,
                             g_strdup("past the register's end")};
        g_array_append_val(table->lines, line);
    }
    for (guint i = 0; ink_waveform_has_binary_tail(waveform) && i < chip->n_binary_tail; i++)
        take_setting(table, left, waveform, chip->binary_tail[i]);
}

/* Without this write the others have no effect. Its name is none that import looks for, so it does
 * not become part of the project. */
static void add_mode_table(InkCodeBand *band)
{
    const InkWaveform *waveform = band->band->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    const InkRegisters *own = ink_waveform_registers(waveform);
    const guint8 *bytes = (const guint8 *)layout->mode_bytes;
    guint length = ink_chip_command(chip, layout->mode_command)->length;

    if (chip->mode_is_per_refresh ? ink_registers_holds(own, layout->mode_command, bytes, length)
                                  : ink_registers_get(own, layout->mode_command) != NULL)
        return;

    g_autoptr(InkRegisters) supplied = ink_registers_new();
    ink_registers_set(supplied, layout->mode_command, bytes, length);
    take_setting(
        add_named_table(band, g_strconcat(band->stem, "_mode", NULL),
                        g_strdup("Not from the project: what makes the chip run these LUTs")),
        supplied, waveform, layout->mode_command);
}

static void add_tables(InkCodeBand *band)
{
    const InkWaveform *waveform = band->band->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(InkRegisters) left = ink_waveform_encode(waveform);

    if (!chip->mode_is_per_refresh)
        add_mode_table(band);
    for (guint i = 0; i < chip->n_commands; i++) {
        guint command = chip->commands[i].code;
        gboolean in_tail = ink_waveform_has_binary_tail(waveform) &&
                           memchr(chip->binary_tail, (int)command, chip->n_binary_tail);
        if (!ink_registers_get(left, command) || in_tail)
            continue;
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            add_lut_table(band, left, command);
        else
            take_setting(add_table(band, command, NULL), left, waveform, command);
    }
    if (chip->mode_is_per_refresh)
        add_mode_table(band);
}

static char *make_stem(const char *prefix, const char *name, GHashTable *taken)
{
    g_autoptr(GString) word = g_string_new(NULL);

    for (const char *c = name; *c && word->len < MAX_STEM_CHARS; c++) {
        if (g_ascii_isalnum(*c))
            g_string_append_c(word, g_ascii_tolower(*c));
        else if (word->len > 0 && word->str[word->len - 1] != '_')
            g_string_append_c(word, '_');
    }
    if (g_str_has_suffix(word->str, "_"))
        g_string_truncate(word, word->len - 1);
    if (word->len == 0)
        g_string_append(word, "band");

    char *stem = g_strconcat(prefix, "_", word->str, NULL);
    for (guint number = 2; g_hash_table_contains(taken, stem); number++) {
        g_free(stem);
        stem = g_strdup_printf("%s_%s_%u", prefix, word->str, number);
    }
    g_hash_table_add(taken, stem);
    return stem;
}

GPtrArray *ink_code_bands_new(const InkExport *job)
{
    GPtrArray *bands = g_ptr_array_new_with_free_func(band_free);
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    guint count = ink_project_n_bands(job->project);

    for (guint i = 0; i < count; i++) {
        const InkBand *source = ink_project_band(job->project, i);
        InkCodeBand *band = g_new(InkCodeBand, 1);
        *band = (InkCodeBand){source, ink_analysis_new(source->waveform),
                              count > 1 ? make_stem(job->prefix, source->name, taken)
                                        : g_strdup(job->prefix),
                              g_ptr_array_new_with_free_func(table_free)};
        add_tables(band);
        g_ptr_array_add(bands, band);
    }
    return bands;
}

/* Nothing may open or close a comment, make a trigraph, join two lines, pass for one of our marks,
 * or declare a Python file's encoding. */
static char *make_safe(const char *text)
{
    static const char *const swaps[][2] = {{"\\", "/"},
                                           {"*/", "* /"},
                                           {"/*", "/ *"},
                                           {"??", "? ?"},
                                           {"??", "? ?"},
                                           {"inkbench-", "inkbench "},
                                           {"coding:", "coding :"},
                                           {"coding=", "coding ="}};
    g_autofree char *line = ink_text_one_line(text);
    GString *safe = g_string_new(line);

    for (guint i = 0; i < G_N_ELEMENTS(swaps); i++)
        g_string_replace(safe, swaps[i][0], swaps[i][1], 0);
    return g_strchomp(g_string_free(safe, FALSE));
}

void ink_code_append_text(GString *out, const char *lead, const char *text)
{
    g_auto(GStrv) paragraphs = g_strsplit(text, "\n", -1);

    for (char **paragraph = paragraphs; *paragraph; paragraph++) {
        g_autofree char *safe = make_safe(*paragraph);
        g_auto(GStrv) words = g_strsplit(safe, " ", -1);
        gsize start = out->len;
        g_string_append(out, lead);
        for (char **word = words; *word; word++) {
            if (word != words && out->len - start + strlen(*word) > COMMENT_COLUMNS) {
                start = out->len + 1;
                g_string_append_printf(out, "\n%s", lead);
            }
            g_string_append_printf(out, " %s", *word);
        }
        g_string_append_c(out, '\n');
    }
}

void ink_code_append_preamble(const InkExport *job, const char *lead)
{
    const InkProfile *profile = ink_project_profile(job->project);
    g_autofree char *title =
        g_strdup_printf("Waveforms for the %s, on panel %s (%ux%u). Exported by Inkbench.",
                        profile->chip->name, profile->name, profile->width, profile->height);

    ink_code_append_text(job->out, lead, title);
    ink_code_append_text(job->out, lead, ink_project_notes(job->project));
    g_string_append_printf(job->out, "%s " INK_PROJECT_MARK " chip=%s", lead, profile->chip->id);
    if (profile->built_in)
        g_string_append_printf(job->out, " panel=%s", profile->id);
    else
        g_string_append_printf(job->out, " size=%ux%u colors=%s", profile->width, profile->height,
                               ink_mode_name(profile->has_red ? INK_MODE_BWR : INK_MODE_BW));
    g_string_append_c(job->out, '\n');
}

void ink_code_append_advice(GString *out, const InkWaveform *waveform, const char *lead,
                            gboolean for_adafruit)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLayout *layout = ink_waveform_layout(waveform);
    const InkSetting *vcom = ink_chip_setting(chip, INK_SETTING_VCOM);
    g_autofree char *source = chip->source_advice(layout, for_adafruit);
    g_autoptr(GString) text = g_string_new(source);

    if (layout->plane_advice)
        g_string_append_printf(text, "\n%s", layout->plane_advice);
    if (chip->border_command &&
        !ink_registers_get(ink_waveform_registers(waveform), chip->border_command))
        g_string_append_printf(text, "\nThe band sets no border. %02Xh = %02Xh suits its mode.",
                               chip->border_command, layout->border);
    if (!ink_waveform_has_bits(waveform, vcom->bits))
        g_string_append_printf(
            text,
            "\nThe band sets no VCOM (%02Xh). Send the panel's own, or the reset value runs: %s.",
            vcom->bits.command,
            ink_setting_text(vcom, ink_waveform_get_bits(waveform, vcom->bits)).text);
    ink_code_append_text(out, lead, text->str);
}

void ink_code_append_band_comment(GString *out, const InkCodeBand *band, const char *lead)
{
    const InkAnalysis *analysis = band->analysis;
    InkRange range = band->band->range;
    g_autoptr(GString) title = g_string_new(NULL);
    g_autofree char *name = ink_text_one_line(band->band->name);
    g_autofree char *escaped = g_uri_escape_string(band->band->name, NULL, FALSE);

    g_string_printf(title, "Band \"%s\": %s, %" G_GUINT64_FORMAT " frames, duration %s", name,
                    ink_range_text(range).text, analysis->frames,
                    ink_text_duration(analysis->duration_ms).text);
    g_string_replace(title, "°C", "C", 0);
    if (analysis->certainty == INK_INFERRED || analysis->certainty == INK_SUPPLIED)
        g_string_append_printf(title, " (frame rate %s)", ink_certainty_name(analysis->certainty));
    if (!analysis->balanced)
        g_string_append(title, analysis->balance_known ? ", NOT DC-balanced" : ", balance unknown");
    if (band->band->untuned)
        g_string_append(title, ", derived and NOT TUNED");
    ink_code_append_text(out, lead, title->str);
    ink_code_append_text(out, lead, band->band->notes);
    ink_code_append_advice(out, band->band->waveform, lead, FALSE);

    g_string_append_printf(out, "%s " INK_BAND_MARK " tables=%s name=%s mode=%s", lead, band->stem,
                           escaped, ink_mode_name(analysis->mode));
    if (isfinite(range.from_celsius))
        g_string_append_printf(out, " from=%s", ink_text_number(range.from_celsius, 10).text);
    if (isfinite(range.to_celsius))
        g_string_append_printf(out, " to=%s", ink_text_number(range.to_celsius, 10).text);
    g_string_append(out, band->band->untuned ? " untuned=yes\n" : "\n");
}

void ink_code_append_lines(GString *out, const InkCodeTable *table, const char *open,
                           const char *close)
{
    const guint8 *byte = table->bytes->data;
    guint widest = 0;

    for (guint i = 0; i < table->lines->len; i++)
        widest = MAX(widest, g_array_index(table->lines, InkTableLine, i).length);
    for (guint i = 0; i < table->lines->len; i++) {
        const InkTableLine *line = &g_array_index(table->lines, InkTableLine, i);
        g_string_append(out, "   ");
        for (guint n = 0; n < line->length; n++)
            g_string_append_printf(out, " 0x%02X,", *byte++);
        g_string_append_printf(out, "%*s %s%s%s\n", (int)(6 * (widest - line->length)), "", open,
                               line->comment, close);
    }
}

guint32 ink_code_timeout_ms(const GPtrArray *bands)
{
    double slowest = 0;

    for (guint i = 0; i < bands->len; i++)
        slowest = MAX(slowest, ((const InkCodeBand *)bands->pdata[i])->analysis->timeout_ms);
    return (guint32)MIN(ceil(slowest), G_MAXUINT32);
}
