#include "lutformats/import/capture/capture.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define BYTES_TO_GO_BY 16384

static void capture_clear(gpointer data)
{
    InkCapture *capture = data;

    g_free(capture->source);
    g_clear_pointer(&capture->names, g_ptr_array_unref);
    g_array_unref(capture->sent);
    g_byte_array_unref(capture->data);
    for (guint i = 0; i < INK_MAX_CHANNELS; i++)
        g_clear_pointer(&capture->edges[i], g_array_unref);
    g_ptr_array_unref(capture->notes);
}

InkCapture *ink_capture_ref(const InkCapture *capture)
{
    return g_atomic_rc_box_acquire((InkCapture *)capture);
}

void ink_capture_unref(InkCapture *capture)
{
    g_atomic_rc_box_release_full(capture, capture_clear);
}

static InkCapture *read_stream(GInputStream *stream, const char *source, const char *signals,
                               GCancellable *cancellable, GError **error)
{
    g_autoptr(InkCapture) capture = g_atomic_rc_box_new0(InkCapture);
    g_auto(InkLevels) levels = {0};

    ink_levels_init(&levels, stream, source, cancellable);
    capture->source = g_strdup(source);
    capture->names = g_ptr_array_ref(levels.names);
    capture->sent = g_array_new(FALSE, FALSE, sizeof(InkSent));
    capture->data = g_byte_array_sized_new(1);
    capture->notes = g_ptr_array_new_with_free_func(g_free);
    if (!ink_signals_find(&capture->signals, &capture->survey, &levels, signals, error))
        return NULL;
    capture->is_timed = levels.is_timed;
    if (levels.names->len == INK_MAX_CHANNELS)
        ink_note(capture->notes, "no more than the first %u channels were read", INK_MAX_CHANNELS);
    return ink_spi_decode(capture, &levels, error) ? g_steal_pointer(&capture) : NULL;
}

static GInputStream *open_file(const char *path, GError **error)
{
    g_autoptr(GFile) file = g_vfs_get_file_for_path(g_vfs_get_local(), path);
    g_autoptr(GError) cause = NULL;
    GFileInputStream *stream = g_file_read(file, NULL, &cause);

    if (!stream)
        ink_fail(error, INK_ERROR_FILE, "cannot read %s: %s", path, cause->message);
    return G_INPUT_STREAM(stream);
}

gboolean ink_capture_file_looks_like(const char *path)
{
    g_autoptr(GInputStream) stream =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open_file(path, NULL) : NULL;
    g_autofree char *start = g_malloc0(BYTES_TO_GO_BY + 1);
    gsize length = 0;

    /* Text in UTF-16 has NULs, and takes the way of all other text. */
    return stream && g_input_stream_read_all(stream, start, BYTES_TO_GO_BY, &length, NULL, NULL) &&
           length > 0 && strlen(start) == length && ink_levels_looks_like(start, path);
}

InkCapture *ink_capture_read_file(const char *path, const char *signals, GCancellable *cancellable,
                                  GError **error)
{
    g_autoptr(GInputStream) stream = open_file(path, error);

    return stream ? read_stream(stream, path, signals, cancellable, error) : NULL;
}

InkCapture *ink_capture_read_text(const char *text, const char *source, const char *signals,
                                  GError **error)
{
    g_autoptr(GInputStream) stream =
        g_memory_input_stream_new_from_data(text, (gssize)strlen(text), NULL);

    return read_stream(stream, source, signals, NULL, error);
}

char *ink_capture_time_text(const InkCapture *capture, double time)
{
    return g_strdup_printf(capture->is_timed ? "%s s" : "sample %s", ink_text_number(time, 6).text);
}

char *ink_capture_advice(const InkCapture *capture)
{
    const InkHabits *clock = &capture->survey.channels[capture->signals.channel[INK_SIGNAL_SCK]];
    g_autofree char *signals = ink_signals_text(&capture->signals, capture->names);

    return g_strdup_printf(
        "%s. The signals were taken as %s, which --signals changes",
        MIN(clock->width[0], clock->width[1]) < 1.5 * capture->survey.shortest_step
            ? "The clock may stay at a level for only one sample, so the sample rate is probably "
              "too low; it should be four times the clock or more"
            : "Check the probes, and that the sample rate is four times the clock or more",
        signals);
}
