#include "lutformats/import/readings/driver.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/mode.h"
#include "lutformats/import/readings/companions.h"
#include "lutformats/import/readings/loaders.h"

/* docs/importing.md states these. A longer file is followed only when the user asks. */
#define MAX_SURVEY_STEPS 30000000
#define MAX_SURVEYED_BYTES ((gsize)512 << 10)

#define MAX_LISTED_CHARS 600

struct InkDriverSource {
    const char *text;
    InkSourceOptions how;
    const InkChip *chip;
    const GPtrArray *tables;
    InkTree *tree;
    GPtrArray *loaders;
    gboolean is_surveyed;
    gboolean is_cut_short;
};

InkDriverSource *ink_driver_source_new(const char *text, const InkSourceOptions *how,
                                       const InkChip *chip, const GPtrArray *tables)
{
    if (how->language != INK_LANGUAGE_C && how->language != INK_LANGUAGE_PYTHON)
        return NULL;

    InkDriverSource *source = g_new(InkDriverSource, 1);
    *source = (InkDriverSource){.text = text, .how = *how, .chip = chip, .tables = tables};
    return source;
}

void ink_driver_source_free(InkDriverSource *source)
{
    if (!source)
        return;
    g_clear_pointer(&source->loaders, g_ptr_array_unref);
    ink_tree_free(source->tree);
    g_free(source);
}

static gboolean parse(InkDriverSource *source, GError **error)
{
    if (!source->tree)
        source->tree = ink_tree_new(source->text, &source->how, error);
    return source->tree != NULL;
}

const GPtrArray *ink_driver_source_loaders(InkDriverSource *source)
{
    if (!source)
        return NULL;
    if (source->is_surveyed)
        return source->loaders;
    source->is_surveyed = TRUE;
    source->is_cut_short = strlen(source->text) > MAX_SURVEYED_BYTES;
    if (!source->is_cut_short && parse(source, NULL))
        source->loaders = ink_loaders_find(source->tree, source->chip, source->tables,
                                           MAX_SURVEY_STEPS, &source->is_cut_short);
    return source->loaders;
}

void ink_driver_source_note_limit(const InkDriverSource *source, GPtrArray *notes)
{
    if (source && source->is_cut_short)
        ink_note(notes, "the file is too long to search all of its functions for waveforms and "
                        "their settings; --follow reads those that you name");
}

const InkReading *ink_driver_source_witness(InkDriverSource *source)
{
    const GPtrArray *loaders = ink_driver_source_loaders(source);
    const InkReading *first = NULL;

    for (guint i = 0; loaders && i < loaders->len; i++) {
        const InkReading *each = loaders->pdata[i];
        if (first && each->waveform && each->chip != first->chip)
            return NULL;
        first = first || !each->waveform ? first : each;
    }
    return first;
}

InkReading *ink_driver_source_follow(InkDriverSource *source, const char *path, const char *calls,
                                     const InkChip *chip, GPtrArray *notes, GError **error)
{
    if (!source) {
        ink_fail(error, INK_ERROR_INPUT,
                 "%s is no driver in C, C++ or Python, so it has no functions to follow", path);
        return NULL;
    }
    if (!parse(source, error))
        return NULL;

    g_autoptr(InkReading) reading = ink_reading_new(source->tree, calls, chip, NULL);
    /* Its other functions may tell the chip where these do not. */
    const InkReading *witness =
        reading->trace && !reading->chip ? ink_driver_source_witness(source) : NULL;
    if (witness) {
        ink_reading_free(reading);
        reading = ink_reading_new(source->tree, calls, witness->chip, NULL);
        reading->chip_note = g_strdup(witness->chip_note);
    }
    if (reading->chip_note)
        ink_note(notes, "%s", reading->chip_note);

    gboolean is_in_doubt = !reading->writes;
    for (guint i = 0; i < reading->notes->len; i++) {
        ink_note(notes, "%s", (const char *)reading->notes->pdata[i]);
        is_in_doubt |= strstr(reading->notes->pdata[i], "not defined here") != NULL;
    }
    if (is_in_doubt && source->tree->pp.missing->len > 0)
        ink_note(notes, "these headers were not found, which -I changes: %s",
                 source->tree->pp.missing->str);
    if (reading->writes)
        return g_steal_pointer(&reading);
    ink_fail(error, INK_ERROR_INPUT, "%s", reading->fault);
    return NULL;
}

static gboolean contains(const GByteArray *table, const GByteArray *part)
{
    for (guint at = 0; part->len > 0 && at + part->len <= table->len; at++)
        if (memcmp(table->data + at, part->data, part->len) == 0)
            return TRUE;
    return FALSE;
}

static gboolean is_cut_from(const InkReading *reading, const GByteArray *table)
{
    for (guint i = 0; reading->waveform && i < reading->writes->len; i++) {
        const InkWrite *write = &g_array_index(reading->writes, InkWrite, i);
        const InkCommand *command = ink_chip_command(reading->chip, write->command);
        if (command && command->kind == INK_COMMAND_LUT && !contains(table, write->data))
            return FALSE;
    }
    return reading->waveform != NULL;
}

const InkReading *ink_driver_source_only_loader(InkDriverSource *source, const GByteArray *table)
{
    const GPtrArray *loaders = ink_driver_source_loaders(source);
    const InkReading *only = NULL;

    for (guint i = 0; loaders && !source->is_cut_short && i < loaders->len; i++) {
        const InkReading *each = loaders->pdata[i];
        if (table && (table->len > INK_LONGEST_FOLLOWED_TABLE || !is_cut_from(each, table)))
            continue;
        if (!each->waveform || (only && !ink_reading_equal(only, each)))
            return NULL;
        only = only ? only : each;
    }
    return only;
}

const char *ink_driver_source_mode(InkDriverSource *source, const InkReading *reading,
                                   GPtrArray *notes)
{
    const GPtrArray *loaders = reading->waveform && !ink_mode_is_sure_of_layout(reading->waveform)
                                   ? ink_driver_source_loaders(source)
                                   : NULL;
    const InkReading *found = NULL;

    for (guint i = 0; loaders && i < loaders->len; i++) {
        const InkReading *each = loaders->pdata[i];
        if (!each->waveform || !ink_mode_is_sure_of_layout(each->waveform) ||
            !ink_reading_same_luts(reading, each))
            continue;
        if (found && ink_waveform_mode(found->waveform) != ink_waveform_mode(each->waveform))
            return NULL;
        found = found ? found : each;
    }

    const char *mode = found ? ink_mode_name(ink_waveform_mode(found->waveform)) : NULL;
    if (found)
        ink_note(notes, "the mode is assumed to be %s, as %s runs these LUTs", mode, found->calls);
    return mode;
}

void ink_driver_source_suggest(InkDriverSource *source, GError **error)
{
    if (!error || !*error)
        return;

    const GPtrArray *loaders = ink_driver_source_loaders(source);
    g_autoptr(GString) list = g_string_new(NULL);

    for (guint i = 0; loaders && i < loaders->len && list->len < MAX_LISTED_CHARS; i++) {
        const InkReading *reading = loaders->pdata[i];
        if (reading->waveform)
            g_string_append_printf(list, "%s%s", list->len > 0 ? " or " : "", reading->calls);
    }
    if (list->len == 0)
        return;

    g_autoptr(GError) cause = g_steal_pointer(error);
    ink_fail(error, INK_ERROR_INPUT, "%s. To import what the driver sends, --follow %s",
             cause->message, list->str);
}

void ink_driver_source_complete(InkDriverSource *source, const InkChip *chip, GArray *writes,
                                InkPanelSize *size, GPtrArray *notes)
{
    const GPtrArray *loaders = ink_driver_source_loaders(source);
    const InkReading *witness = ink_driver_source_witness(source);
    g_autoptr(GPtrArray) for_chip = NULL;

    if (witness && witness->chip != chip) {
        ink_note(notes,
                 "warning: the driver's functions are for the %s, not the %s; --chip %s "
                 "imports the table for that",
                 witness->chip->name, chip->name, witness->chip->id);
        for_chip = ink_loaders_find(source->tree, chip, source->tables, MAX_SURVEY_STEPS,
                                    &source->is_cut_short);
    }
    if (loaders)
        ink_companions_add(for_chip ? for_chip : loaders, chip, writes, size, notes);
    ink_driver_source_note_limit(source, notes);
}
