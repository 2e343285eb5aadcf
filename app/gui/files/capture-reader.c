#include "app/gui/files/capture-reader.h"

struct InkCaptureReader {
    char *path;
    GFreeFunc done;
    gpointer data;
    char *signals; /* of the last reading, which may be under way */
    GCancellable *cancellable;
    InkCapture *capture;
    GError *error;
};

InkCaptureReader *ink_capture_reader_new(const char *path, GFreeFunc done, gpointer data)
{
    InkCaptureReader *reader = g_new(InkCaptureReader, 1);

    *reader = (InkCaptureReader){.path = g_strdup(path), .done = done, .data = data};
    return reader;
}

static void forget(InkCaptureReader *reader)
{
    g_cancellable_cancel(reader->cancellable);
    g_clear_object(&reader->cancellable);
    g_clear_pointer(&reader->signals, g_free);
    g_clear_pointer(&reader->capture, ink_capture_unref);
    g_clear_error(&reader->error);
}

void ink_capture_reader_free(InkCaptureReader *reader)
{
    forget(reader);
    g_free(reader->path);
    g_free(reader);
}

static void read_in_thread(GTask *task, gpointer source G_GNUC_UNUSED, gpointer data,
                           GCancellable *cancellable)
{
    char **path_and_signals = data;
    GError *error = NULL;
    InkCapture *capture =
        ink_capture_read_file(path_and_signals[0], path_and_signals[1], cancellable, &error);

    if (capture)
        g_task_return_pointer(task, capture, (GDestroyNotify)ink_capture_unref);
    else
        g_task_return_error(task, error);
}

static void on_read(GObject *source G_GNUC_UNUSED, GAsyncResult *result, gpointer data)
{
    InkCaptureReader *reader = data;

    /* The reader may be gone. */
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
        return;
    reader->capture = g_task_propagate_pointer(G_TASK(result), &reader->error);
    reader->done(reader->data);
}

InkImport *ink_capture_reader_open(InkCaptureReader *reader, const InkImportOptions *options,
                                   GPtrArray *notes, GError **error)
{
    if (!reader->cancellable || g_strcmp0(reader->signals, options->signals) != 0) {
        forget(reader);
        reader->signals = g_strdup(options->signals);
        reader->cancellable = g_cancellable_new();

        g_autoptr(GTask) task = g_task_new(NULL, reader->cancellable, on_read, reader);
        g_task_set_task_data(task, g_strdupv((char *[]){reader->path, reader->signals, NULL}),
                             (GDestroyNotify)g_strfreev);
        g_task_run_in_thread(task, read_in_thread);
    }
    if (reader->error)
        g_propagate_error(error, g_error_copy(reader->error));
    return reader->capture ? ink_import_open_capture(reader->capture, options, notes, error) : NULL;
}
