/* What the fuzz targets share. A target is one file that defines LLVMFuzzerTestOneInput. */
#pragma once

#include "core/model/project.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size);

/* The input as a reader of text is given it, or NULL if it is not text. */
char *fuzz_text(const guint8 *data, gsize size);

/* Aborts unless there is either a result, or an error with a message in UTF-8. */
void fuzz_expect_outcome(gconstpointer result, const GError *error);

/* Takes what a reader returned. A project must check, and must save and load to the same text. */
void fuzz_take_project(InkProject *project, GError *error);

/* Imports the input as a file of this name: its first few candidates, and the default one. */
void fuzz_import(const guint8 *data, gsize size, const char *name);

/* Takes a record (a mark, a type, a length and a payload) off the input, and appends it to `wire`
 * as a good frame, which a fuzzer would never find by itself. An even mark is added, halved, to
 * `sequence`; after an odd one the payload goes out bare. Returns FALSE at the end of the input. */
gboolean fuzz_next_frame(const guint8 **data, gsize *size, guint8 sequence, GByteArray *wire);
