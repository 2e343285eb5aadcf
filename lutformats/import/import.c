/* Makes a project of the waveform that the options choose from an opened file. */
#include "lutformats/import/import.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/command-list.h"
#include "lutformats/import/fit.h"
#include "lutformats/import/mode.h"
#include "lutformats/import/opened.h"

#define LONGEST_HINT_CHARS 200

/* Returns the table that "CMD=NAME" names. */
static const InkTable *parse_assignment(const InkImport *import, const char *assignment,
                                        guint *command, GError **error)
{
    const char *digits = assignment + (g_ascii_strncasecmp(assignment, "0x", 2) == 0 ? 2 : 0);
    char *end = NULL;
    guint64 code = g_ascii_strtoull(digits, &end, 16);

    *command = (guint)code;
    end += g_ascii_tolower(*end) == 'h';
    if (end != digits && code <= G_MAXUINT8 && *end == '=')
        return ink_tables_find(import->tables, end + 1, error);
    ink_fail(error, INK_ERROR_INPUT,
             "--table takes a command in hex and a table's name, such as 20=lut_vcom, not \"%s\"",
             assignment);
    return NULL;
}

static gboolean assign(const InkImport *import, char *const *assignments, GArray *writes,
                       GPtrArray *notes, GError **error)
{
    gboolean have_commands = assignments[0] && assignments[1];
    guint command = 0;

    for (char *const *each = assignments; *each; each++) {
        const InkTable *table = parse_assignment(import, *each, &command, error);
        if (!table)
            return FALSE;
        have_commands &= table->bytes->data[0] == command;
    }
    for (char *const *each = assignments; *each; each++) {
        const InkTable *table = parse_assignment(import, *each, &command, NULL);
        if (!ink_fit_write(writes, import->chip, command, table, have_commands, notes, error))
            return FALSE;
        ink_note(notes, "%02Xh = %s, as told", command, table->name);
        ink_fit_warn(import->chip, table, notes);
    }
    return TRUE;
}

static void copy_writes(GArray *to, const GArray *from)
{
    for (guint i = 0; i < from->len; i++) {
        const InkWrite *write = &g_array_index(from, InkWrite, i);
        ink_writes_add(to, write->command, write->data->data, write->data->len, write->line);
    }
}

/* Some drivers keep rails and VCOM in a list of their own, beside the LUT. */
static gboolean add_settings(const InkImport *import, const InkChip *chip, GArray *writes,
                             GPtrArray *notes, GError **error)
{
    const InkTable *table = ink_tables_find(import->tables, import->options->settings, error);
    const char *form = NULL;

    if (!table)
        return FALSE;
    if (table->fault)
        return ink_fail(error, INK_ERROR_INPUT, "%s (in %s)", table->fault, table->name);

    g_autoptr(GArray) list = table->writes ? g_array_ref(table->writes)
                                           : ink_command_list_parse(table, chip, FALSE, &form);
    if (!list)
        return ink_fail(error, INK_ERROR_INPUT, "%s:%u: %s is not a list of the %s's commands",
                        table->file, table->line, table->name, chip->name);
    copy_writes(writes, list);
    ink_note(notes, "settings were taken from the command list %s", table->name);
    if (table->caution)
        ink_note(notes, "warning: %s", table->caution);
    return TRUE;
}

static void point_to_settings(const InkImport *import, GPtrArray *notes)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; i < import->tables->len && names->len < LONGEST_HINT_CHARS; i++) {
        const InkTable *table = import->tables->pdata[i];
        g_autofree char *lower = g_ascii_strdown(table->name, -1);
        if (!table->is_copy && !table->is_minor && strstr(lower, "init"))
            ink_text_append_item(names, table->name);
    }
    if (names->len > 0)
        ink_note(notes,
                 "the rails and VCOM may be in a command list, which --settings NAME would add: %s",
                 names->str);
}

static void describe(const InkImport *import, const InkCandidate *candidate, GPtrArray *notes)
{
    const InkTable *first = candidate->members->pdata[0];

    if (first->line > 0)
        ink_note(notes, "imported %s (%s:%u)", candidate->name, first->file, first->line);
    if (candidate->matched)
        ink_note(notes, "%s", candidate->matched);
    if (import->witness && import->witness->chip_note)
        ink_note(notes, "%s", import->witness->chip_note);
    else if (!import->chip)
        ink_note(notes, "the chip is taken to be the %s, which this fits; --chip names another",
                 candidate->chip->name);
    for (guint i = 0; i < candidate->members->len; i++)
        ink_fit_warn(candidate->chip, candidate->members->pdata[i], notes);

    g_autoptr(InkWaveform) alone =
        ink_assemble(candidate->chip, candidate->writes, NULL, "", NULL, NULL);
    if (alone && !first->writes && !import->refreshes)
        ink_fit_warn_of_tail(alone, candidate->name, notes);
}

static void note_missing_luts(const InkWaveform *waveform, GPtrArray *notes)
{
    const InkLayout *layout = ink_waveform_layout(waveform);
    g_autoptr(GString) missing = g_string_new(NULL);

    for (guint lut = 0; lut < layout->n_luts; lut++)
        if (layout->luts[lut].role != INK_ROLE_IDLE && !layout->luts[lut].optional &&
            !ink_waveform_has_bits(
                waveform, ink_chip_locate(ink_waveform_chip(waveform), (InkCell){.lut = lut})))
            ink_text_append_item(missing, layout->luts[lut].name);
    if (missing->len > 0)
        ink_note(notes, "warning: nothing was found for %s, which will hold 0 V", missing->str);
}

static InkProject *finish(const InkImport *import, const InkChip *chip, const GArray *writes,
                          const char *mode, InkPanelSize size, GPtrArray *notes, GError **error)
{
    const InkImportOptions *options = import->options;

    if (!mode && options->like) {
        const char *borrowed = ink_mode_name(ink_waveform_mode(options->like));
        g_autoptr(InkWaveform) trial =
            ink_assemble(chip, writes, borrowed, import->source, NULL, NULL);
        mode = trial && ink_waveform_mode_agrees(trial) ? borrowed : NULL;
    }

    g_autoptr(InkWaveform) waveform =
        ink_assemble(chip, writes, mode, import->source, notes, error);
    if (waveform && !mode && !ink_mode_is_sure_of_layout(waveform)) {
        ink_fail(error, INK_ERROR_INPUT,
                 "%s: the %s lays its LUTs out in one way for bwr and in another for its other "
                 "modes, and the bytes do not show which; say the mode with --mode",
                 import->source, chip->name);
        return NULL;
    }

    const char *other = waveform && chip->impostor ? chip->impostor(waveform) : NULL;
    if (other && !options->force)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s: these LUTs make no sense for the %s, and look like %s; name their chip with "
                 "--chip, or --force imports them "
                 "all the same",
                 import->source, chip->name, other);
    if (!waveform || (other && !options->force))
        return NULL;
    note_missing_luts(waveform, notes);
    if (!options->settings &&
        !ink_waveform_has_bits(waveform, ink_chip_setting(chip, INK_SETTING_VCOM)->bits))
        point_to_settings(import, notes);
    if (!size.is_from_driver || !size.stated[1])
        ink_panel_size_add_all(&size, chip, writes);

    g_autoptr(InkProfile) profile = options->profile
                                        ? ink_profile_ref(options->profile)
                                        : ink_panel_size_profile(&size, waveform, notes);
    InkProject *project = ink_project_new(profile);
    ink_project_add_band(project, "default", INK_RANGE_ALL, waveform, NULL);
    return project;
}

/* Sets `index`, if it is -1, to the refresh that the options choose. */
static gboolean take_refresh(const InkImport *import, int *index, GPtrArray *notes, GError **error)
{
    if (*index < 0)
        *index = ink_refreshes_choose(import->refreshes, import->options->refresh, notes, error);
    if (*index < 0)
        return FALSE;

    const GPtrArray *remarks = ink_refreshes_at(import->refreshes, (guint)*index)->notes;
    for (guint i = 0; i < remarks->len; i++)
        ink_note(notes, "%s", (const char *)remarks->pdata[i]);
    return TRUE;
}

const GPtrArray *ink_import_loaders(const InkImport *import, GPtrArray *notes)
{
    const GPtrArray *loaders = import->project ? NULL : ink_driver_source_loaders(import->driver);

    ink_driver_source_note_limit(import->driver, notes);
    return loaders;
}

static InkProject *from_reading(const InkImport *import, const InkReading *reading,
                                GPtrArray *notes, GError **error)
{
    g_autoptr(GArray) writes = ink_writes_new();

    if (import->options->settings && !add_settings(import, reading->chip, writes, notes, error))
        return NULL;
    copy_writes(writes, reading->writes);

    const char *mode = import->options->mode
                           ? import->options->mode
                           : ink_driver_source_mode(import->driver, reading, notes);
    return finish(import, reading->chip, writes, mode, reading->size, notes, error);
}

InkProject *ink_import_loader_project(const InkImport *import, const InkReading *loader,
                                      GPtrArray *notes, GError **error)
{
    ink_note(notes, "followed %s (%s:%u)", loader->calls, import->source, ink_reading_line(loader));
    if (loader->chip_note)
        ink_note(notes, "%s", loader->chip_note);
    for (guint i = 0; i < loader->notes->len; i++)
        ink_note(notes, "%s", (const char *)loader->notes->pdata[i]);
    if (loader->waveform)
        return from_reading(import, loader, notes, error);
    ink_fail(error, INK_ERROR_INPUT, "%s", loader->fault);
    return NULL;
}

static InkProject *follow(const InkImport *import, GPtrArray *notes, GError **error)
{
    g_autoptr(InkReading) reading = ink_driver_source_follow(
        import->driver, import->source, import->options->follow, import->chip, notes, error);
    InkProject *project = reading ? from_reading(import, reading, notes, error) : NULL;

    if (reading && !reading->waveform)
        ink_driver_source_suggest(import->driver, error);
    return project;
}

/* For a table that takes the place of what the functions load, if they load anything. */
static gboolean add_followed(const InkImport *import, const InkChip *chip, GArray *writes,
                             InkPanelSize *size, GPtrArray *notes, GError **error)
{
    g_autoptr(InkReading) reading = ink_driver_source_follow(
        import->driver, import->source, import->options->follow, chip, notes, error);

    for (guint i = 0; reading && i < reading->writes->len; i++) {
        const InkWrite *write = &g_array_index(reading->writes, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        if (!command || command->kind != INK_COMMAND_LUT)
            ink_writes_add(writes, write->command, write->data->data, write->data->len,
                           write->line);
    }
    *size = reading ? reading->size : *size;
    return reading != NULL;
}

/* No table could be chosen, as `error` says. The driver's functions may yet load one waveform. */
static InkProject *without_table(const InkImport *import, GPtrArray *notes, GError **error)
{
    const char *array = import->has_names ? import->options->array : NULL;
    const InkTable *table = array ? ink_tables_find(import->tables, array, NULL) : NULL;
    const InkReading *only =
        !array || (table && !table->fault)
            ? ink_driver_source_only_loader(import->driver, table ? table->bytes : NULL)
            : NULL;

    for (guint i = 0; only && !array && i < import->candidates->len; i++)
        only = ((const InkCandidate *)import->candidates->pdata[i])->writes ? NULL : only;
    if (!only) {
        ink_driver_source_suggest(import->driver, error);
        return NULL;
    }
    g_clear_error(error);
    return ink_import_loader_project(import, only, notes, error);
}

InkProject *ink_import_project(const InkImport *import, int index, GPtrArray *notes, GError **error)
{
    if (import->refreshes && !take_refresh(import, &index, notes, error))
        return NULL;

    const InkImportOptions *options = import->options;
    const char *array = import->has_names ? options->array : NULL;
    char *const *tables = import->has_names ? options->tables : NULL;

    if (!import->has_names && (options->array || options->tables))
        ink_note(notes, "%s has no named tables, so --array and --table do not apply to it",
                 import->source);
    if (import->project && options->settings)
        ink_note(notes, "%s is a whole project, so --settings does not apply to it",
                 import->source);
    if (options->follow && (!import->driver || (index < 0 && !array && !tables)))
        return follow(import, notes, error);
    if (import->project)
        return ink_project_copy(import->project);
    if (tables && !import->chip) {
        ink_fail(error, INK_ERROR_INPUT, "--table needs --chip");
        return NULL;
    }

    g_autoptr(GArray) writes = ink_writes_new();
    const InkCandidate *candidate = index >= 0 ? import->candidates->pdata[index] : NULL;
    if (!candidate && (array || !tables)) {
        candidate = ink_candidates_choose(import->candidates, import->tables, array, import->source,
                                          notes, error);
        if (!candidate)
            return without_table(import, notes, error);
    }
    if (candidate && !candidate->writes) {
        ink_fail(error, INK_ERROR_INPUT, "%s", candidate->fault);
        return NULL;
    }
    const InkChip *chip = candidate ? candidate->chip : import->chip;
    InkPanelSize size = candidate ? candidate->size : (InkPanelSize){0};
    if (options->follow && !add_followed(import, chip, writes, &size, notes, error))
        return NULL;
    if (options->settings && !add_settings(import, chip, writes, notes, error))
        return NULL;
    if (candidate) {
        describe(import, candidate, notes);
        copy_writes(writes, candidate->writes);
    }
    if (tables && !assign(import, tables, writes, notes, error))
        return NULL;
    if (!options->follow && !options->settings && !options->table_alone)
        ink_driver_source_complete(import->driver, chip, writes, &size, notes);

    const char *stated = candidate ? ((const InkTable *)candidate->members->pdata[0])->mode : NULL;
    return finish(import, chip, writes, options->mode ? options->mode : stated, size, notes, error);
}

InkProject *ink_import_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                            GError **error)
{
    g_autoptr(InkImport) import = ink_import_open_file(path, options, notes, error);

    return import ? ink_import_project(import, -1, notes, error) : NULL;
}
