#include "lutformats/import/readings/driver.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/readings/companions.h"
#include "lutformats/import/readings/loaders.h"

/* docs/importing.md states these. A longer file is followed only when the user asks. */
#define MAX_SURVEY_STEPS 10000000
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
};

InkDriverSource *ink_driver_source_new(const char *text, const InkSourceOptions *how,
                                       const InkChip *chip, const GPtrArray *tables)
{
    if (how->language != INK_LANGUAGE_C && how->language != INK_LANGUAGE_PYTHON)
        return NULL;

    InkDriverSource *source = g_new(InkDriverSource, 1);
    *source = (InkDriverSource){text, *how, chip, tables, NULL, NULL, FALSE};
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
    if (!source->is_surveyed && strlen(source->text) <= MAX_SURVEYED_BYTES && parse(source, NULL))
        source->loaders =
            ink_loaders_find(source->tree, source->chip, source->tables, MAX_SURVEY_STEPS);
    source->is_surveyed = TRUE;
    return source->loaders;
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

const InkReading *ink_driver_source_only_loader(InkDriverSource *source)
{
    const GPtrArray *loaders = ink_driver_source_loaders(source);

    for (guint i = 0; loaders && i < loaders->len; i++)
        if (!((const InkReading *)loaders->pdata[i])->waveform ||
            !ink_reading_equal(loaders->pdata[0], loaders->pdata[i]))
            return NULL;
    return loaders && loaders->len > 0 ? loaders->pdata[0] : NULL;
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

    if (loaders)
        ink_companions_add(loaders, chip, writes, size, notes);
    else if (source)
        ink_note(notes, "the file is too long to search for the settings that go with a table; "
                        "--follow takes them from the functions that you name");
}
