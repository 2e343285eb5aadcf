/* Project files. data/schemas/project.schema.json and docs/formats.md describe them. */
#pragma once

#include "core/model/project.h"

#define INK_PROJECT_FORMAT "inkbench-project"
#define INK_PROJECT_VERSION 2
#define INK_PROJECT_SUFFIX ".ink.json"

/* `source` names the text in messages. */
InkProject *ink_project_from_text(const char *text, const char *source, GError **error);
char *ink_project_to_text(const InkProject *project);

InkProject *ink_project_load(const char *path, GPtrArray *notes, GError **error);

/* What a save to `path` writes. It fails if that could not be opened again. */
GBytes *ink_project_to_file(const InkProject *project, const char *path, GError **error);

/* Atomic: after any failure the file is as it was. It replaces whatever is there, so it is for a
 * caller that has held ink_file_lock since it loaded the file. */
gboolean ink_project_save(const InkProject *project, const char *path, GError **error);

/* For a caller that keeps a project open, and holds no lock. `known` is what the file held when the
 * caller last read or wrote it, and the save fails if it has changed since. With NULL the file is
 * someone else's, and is kept as by ink_file_write_keeping. Returns what the file now holds. */
GBytes *ink_project_save_over(const InkProject *project, const char *path, GBytes *known,
                              GPtrArray *notes, GError **error);

/* Whether the text starts as a project does, rather than as something to import. */
gboolean ink_project_looks_like(const char *text);
