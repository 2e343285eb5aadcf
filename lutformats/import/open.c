/* Tells what kind of file it is, and finds the waveforms that it could hold. */
#include <string.h>

#include "core/base/error.h"
#include "lutformats/exchange/csv/csv.h"
#include "lutformats/exchange/hex-text.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/foreign.h"
#include "lutformats/import/guards.h"
#include "lutformats/import/marks.h"
#include "lutformats/import/opened.h"
#include "lutformats/import/source/source.h"
#include "lutformats/io/encoding.h"
#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

/* The name of the one table in a file that has no names. */
#define WHOLE_FILE "the data"

/* A dump of 1 MB, or the CSV of the largest project, is within it. */
#define MAX_DATA_TEXT_BYTES ((gsize)8 << 20)

/* Takes the bytes, which are NULL after an error. */
static gboolean take_bytes(InkImport *import, GByteArray *bytes, GPtrArray *notes, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (!bytes)
        return FALSE;
    import->tables = ink_tables_new();
    g_ptr_array_add(import->tables, ink_table_new(WHOLE_FILE, import->source, 0, bytes));
    if (import->options->read_image)
        import->project =
            import->options->read_image(bytes, import->source, import->options, notes, &cause);
    if (!cause)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&cause));
    return FALSE;
}

static gboolean read_listing(InkImport *import, const char *text, GError **error)
{
    GArray *writes = ink_listing_parse(text, import->source, error);

    if (!writes)
        return FALSE;

    InkTable *table = ink_table_new("the listing", import->source, 0, g_byte_array_new());
    table->writes = writes;
    for (guint i = 0; i < writes->len; i++)
        g_byte_array_append(table->bytes, g_array_index(writes, InkWrite, i).data->data,
                            g_array_index(writes, InkWrite, i).data->len);
    import->tables = ink_tables_new();
    g_ptr_array_add(import->tables, table);
    return TRUE;
}

static gboolean read_source(InkImport *import, const char *text, InkLanguage language,
                            GPtrArray *notes, GError **error)
{
    const InkImportOptions *options = import->options;
    InkSourceOptions how = {import->source, language, options->defines, options->include_folders,
                            FALSE};

    g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);

    import->has_names = TRUE;
    import->tables = ink_source_tables(text, &how, remarks, error);

    g_autofree char *guard =
        import->tables ? ink_guards_find(text, &how, import->tables, options, notes) : NULL;
    if (guard) {
        how.defines = import->defines = ink_guards_define(options->defines, guard);
        g_ptr_array_unref(import->tables);
        import->tables = ink_source_tables(text, &how, notes, error);
    } else if (notes) {
        g_ptr_array_extend_and_steal(notes, g_steal_pointer(&remarks));
    }
    /* A paste, or a file made to be included between braces, may have none of its own. */
    if (import->tables && import->tables->len == 0 && !strchr(text, '=')) {
        how.bare = TRUE;
        g_ptr_array_unref(import->tables);
        import->tables = ink_source_tables(text, &how, NULL, error);
    }
    import->driver = ink_driver_source_new(text, &how, import->chip, import->tables);
    if (!import->tables || options->array || options->tables || options->follow ||
        !ink_marks_present(text))
        return import->tables != NULL;
    import->project =
        ink_marks_read(text, import->tables, import->source, options->profile, notes, error);
    return import->project != NULL;
}

static gboolean has_suffix(const char *path, const char *suffix)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);

    return g_str_has_suffix(lower, suffix);
}

static gboolean read_text(InkImport *import, const char *text, GPtrArray *notes, GError **error)
{
    const char *source = import->source;
    InkLanguage language = INK_LANGUAGE_C;
    gboolean is_source = ink_source_language(source, NULL, &language);

    if (!is_source && strlen(text) > MAX_DATA_TEXT_BYTES)
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s is over the limit of %zu MB for text other than source code, which is "
                        "known by its suffix",
                        source, MAX_DATA_TEXT_BYTES >> 20);
    if (text[strspn(text, " \t\n")] == '\0')
        return ink_fail(error, INK_ERROR_INPUT, "%s is empty", source);
    if (is_source)
        return read_source(import, text, language, notes, error);
    if (has_suffix(source, ".json") || ink_project_looks_like(text))
        return (import->project = ink_project_from_text(text, source, error)) != NULL;
    if (ink_csv_looks_like(text))
        return (import->project =
                    ink_csv_read(text, source, import->options->profile, notes, error)) != NULL;
    if (ink_intel_hex_looks_like(text))
        return take_bytes(import, ink_intel_hex_parse(text, source, error), notes, error);
    if (has_suffix(source, ".regs") ||
        (ink_listing_looks_like(text) && !ink_hex_text_is_dump(text)))
        return read_listing(import, text, error);

    GByteArray *numbers = NULL;
    if (ink_bare_numbers_parse(text, source, &numbers, error))
        return take_bytes(import, numbers, notes, error);
    /* A list of 0x numbers may hold expressions and comments of several lines, as C does. */
    if (!ink_source_language(source, text, &language) && ink_hex_text_looks_like(text) &&
        !strstr(text, ", 0x") && !strstr(text, ",0x"))
        return take_bytes(import, ink_hex_text_parse(text, source, notes, error), notes, error);
    return read_source(import, text, language, notes, error);
}

static gboolean read_binary(InkImport *import, GBytes *bytes, GPtrArray *notes, GError **error)
{
    const char *source = import->source;
    InkLanguage language = INK_LANGUAGE_C;

    if (ink_source_language(source, NULL, &language) || has_suffix(source, ".json") ||
        has_suffix(source, ".csv") || has_suffix(source, ".regs"))
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s is named as a text file, but holds a NUL or another control character; "
                        "remove that, or name a binary file .bin",
                        source);
    return take_bytes(import, g_bytes_unref_to_array(g_bytes_ref(bytes)), notes, error);
}

InkImport *ink_import_open_capture(const InkCapture *capture, const InkImportOptions *options,
                                   GPtrArray *notes, GError **error)
{
    const InkChip *chip = options->profile ? options->profile->chip : options->chip;
    InkRefreshes *refreshes = ink_refreshes_find(
        capture, chip || !options->like ? chip : ink_waveform_chip(options->like), options->force,
        notes, error);
    InkImport *import = refreshes ? g_new(InkImport, 1) : NULL;

    if (import)
        *import = (InkImport){.source = g_strdup(capture->source),
                              .options = options,
                              .chip = refreshes->chip,
                              .tables = g_ptr_array_ref(refreshes->tables),
                              .candidates = g_ptr_array_ref(refreshes->candidates),
                              .refreshes = refreshes};
    return import;
}

InkImport *ink_import_open_file(const char *path, const InkImportOptions *options, GPtrArray *notes,
                                GError **error)
{
    if (ink_capture_file_looks_like(path)) {
        g_autoptr(InkCapture) capture = ink_capture_read_file(path, options->signals, NULL, error);
        return capture ? ink_import_open_capture(capture, options, notes, error) : NULL;
    }

    g_autoptr(GBytes) bytes = ink_file_read(path, error);
    return bytes ? ink_import_open(bytes, path, options, notes, error) : NULL;
}

const InkRefreshes *ink_import_refreshes(const InkImport *import)
{
    return import->refreshes;
}

/* Where the tables alone do not show their chip, the driver's functions may. */
static void find_candidates(InkImport *import)
{
    gboolean is_in_doubt = FALSE;

    import->candidates = ink_candidates_find(import->tables, import->chip);
    for (guint i = 0; i < import->candidates->len; i++) {
        const InkCandidate *each = import->candidates->pdata[i];
        if (each->writes && !each->impostor && !ink_candidate_is_fallback(each))
            return;
        is_in_doubt |= each->impostor || (!each->writes && each->is_suspect);
    }

    const InkReading *witness = is_in_doubt && !import->chip && !import->options->force
                                    ? ink_driver_source_witness(import->driver)
                                    : NULL;
    if (witness && witness->chip->is_sibling) {
        import->witness = witness;
        g_ptr_array_unref(import->candidates);
        import->candidates = ink_candidates_find(import->tables, witness->chip);
    }
}

InkImport *ink_import_open(GBytes *bytes, const char *source, const InkImportOptions *options,
                           GPtrArray *notes, GError **error)
{
    if (!ink_foreign_check(bytes, source, error))
        return NULL;

    g_autoptr(InkImport) import = g_new0(InkImport, 1);
    g_autofree char *text = ink_encoding_decode(bytes, source, notes);

    if (text && ink_levels_looks_like(text, source)) {
        g_autoptr(InkCapture) capture =
            ink_capture_read_text(text, source, options->signals, error);
        return capture ? ink_import_open_capture(capture, options, notes, error) : NULL;
    }
    import->source = g_strdup(source);
    import->options = options;
    import->chip = options->profile ? options->profile->chip : options->chip;
    if (text ? !read_text(import, text, notes, error) : !read_binary(import, bytes, notes, error))
        return NULL;
    if (import->project && import->chip && ink_project_chip(import->project) != import->chip) {
        ink_fail(error, INK_ERROR_INPUT, "%s is for the %s, not the %s", source,
                 ink_project_chip(import->project)->name, import->chip->name);
        return NULL;
    }
    import->text = import->driver ? g_steal_pointer(&text) : NULL;
    if (!import->chip && options->like)
        import->chip = ink_waveform_chip(options->like);
    if (!import->project)
        find_candidates(import);
    return g_steal_pointer(&import);
}

void ink_import_free(InkImport *import)
{
    if (!import)
        return;
    ink_driver_source_free(import->driver);
    g_free(import->text);
    g_free(import->source);
    g_strfreev(import->defines);
    ink_project_free(import->project);
    ink_refreshes_free(import->refreshes);
    g_clear_pointer(&import->candidates, g_ptr_array_unref);
    g_clear_pointer(&import->tables, g_ptr_array_unref);
    g_free(import);
}

const GPtrArray *ink_import_candidates(const InkImport *import)
{
    return import->candidates;
}
