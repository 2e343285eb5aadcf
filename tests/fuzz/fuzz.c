#include "tests/fuzz/fuzz.h"

#include "core/check/check.h"
#include "core/link/frame.h"
#include "lutformats/import/import.h"
#include "lutformats/io/encoding.h"
#include "lutformats/project/project-file.h"

#define CANDIDATES_TRIED 2
#define RECORD_HEADER_BYTES 3

char *fuzz_text(const guint8 *data, gsize size)
{
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);

    return ink_encoding_decode(bytes, "input", NULL);
}

void fuzz_expect_outcome(gconstpointer result, const GError *error)
{
    g_assert_true((result != NULL) != (error != NULL));
    g_assert_true(!error || g_utf8_validate(error->message, -1, NULL));
}

void fuzz_take_project(InkProject *project, GError *error)
{
    fuzz_expect_outcome(project, error);
    g_clear_error(&error);
    if (!project)
        return;

    g_autofree char *text = ink_project_to_text(project);
    g_autoptr(InkProject) loaded = ink_project_from_text(text, "saved", &error);
    g_assert_no_error(error);

    g_autofree char *again = ink_project_to_text(loaded);
    g_assert_cmpstr(text, ==, again);
    g_ptr_array_unref(ink_check_project(project));
    ink_project_free(project);
}

void fuzz_import(const guint8 *data, gsize size, const char *name)
{
    /* From a folder that does not exist, no #include reaches a file. */
    g_autofree char *path = g_build_filename("/dev/null", name, NULL);
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    InkImportOptions options = {0};
    g_autoptr(InkImport) import = ink_import_open(bytes, path, &options, notes, &error);

    fuzz_expect_outcome(import, error);
    if (!import)
        return;

    const GPtrArray *candidates = ink_import_candidates(import);
    int count = candidates && candidates->len > 1 ? CANDIDATES_TRIED : 0;
    for (int i = -1; i < count; i++) {
        InkProject *project = ink_import_project(import, i, notes, &error);
        fuzz_take_project(project, g_steal_pointer(&error));
    }
}

gboolean fuzz_next_frame(const guint8 **data, gsize *size, guint8 sequence, GByteArray *wire)
{
    guint8 frame[INK_MAX_WIRE_FRAME];
    const guint8 *record = *data;

    if (*size < RECORD_HEADER_BYTES)
        return FALSE;

    const guint8 *payload = record + RECORD_HEADER_BYTES;
    guint8 length = (guint8)MIN(record[2], *size - RECORD_HEADER_BYTES);
    if (record[0] % 2 == 1)
        g_byte_array_append(wire, payload, length);
    else
        g_byte_array_append(wire, frame,
                            ink_frame_encode(frame, (guint8)(sequence + record[0] / 2), record[1],
                                             payload, MIN(length, INK_MAX_PAYLOAD)));
    *data = payload + length;
    *size -= RECORD_HEADER_BYTES + length;
    return TRUE;
}
