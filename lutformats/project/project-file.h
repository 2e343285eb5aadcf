/* Project files. data/schemas/project.schema.json and docs/formats.md describe them. */
#pragma once

#include "core/project.h"

#define INK_PROJECT_FORMAT "inkbench-project"
#define INK_PROJECT_VERSION 1
#define INK_PROJECT_SUFFIX ".ink.json"

/* `source` names the text in messages. */
InkProject *ink_project_from_text(const char *text, const char *source, GError **error);
char *ink_project_to_text(const InkProject *project);

InkProject *ink_project_load(const char *path, GPtrArray *notes, GError **error);

/* Atomic: after any failure the file is as it was. */
gboolean ink_project_save(const InkProject *project, const char *path, GError **error);

/* Whether the text starts as a project does, rather than as something to import. */
gboolean ink_project_looks_like(const char *text);
