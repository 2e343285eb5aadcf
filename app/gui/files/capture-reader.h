/* Reads a capture's file on a thread, since a long one takes seconds. */
#pragma once

#include "lutformats/import/import.h"

typedef struct InkCaptureReader InkCaptureReader;

/* `done` is called with `data` after each reading, but never once the reader is freed. */
InkCaptureReader *ink_capture_reader_new(const char *path, GFreeFunc done, gpointer data);
void ink_capture_reader_free(InkCaptureReader *reader);

/* As ink_import_open_file. If the file has yet to be read with these options' signals, that starts,
 * and the result is NULL with no error. */
InkImport *ink_capture_reader_open(InkCaptureReader *reader, const InkImportOptions *options,
                                   GPtrArray *notes, GError **error);
