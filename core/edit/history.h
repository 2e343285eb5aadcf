/* A project with undo and redo. A step is a whole copy, which at a few kilobytes a band is cheaper
 * than an inverse for every kind of edit, and cannot be wrong. */
#pragma once

#include "core/model/project.h"

#define INK_MAX_UNDO_STEPS 1000

typedef struct InkHistory InkHistory;

/* Takes the project. `saved` says whether a file holds it as it is. */
InkHistory *ink_history_new(InkProject *project, gboolean saved);
void ink_history_free(InkHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkHistory, ink_history_free)

/* Valid until the next commit, undo or redo. To edit, change a copy and commit that. */
const InkProject *ink_history_project(const InkHistory *history);

/* Takes `edited` as the next step, made in band `band`. Returns FALSE if it changes nothing. */
gboolean ink_history_commit(InkHistory *history, InkProject *edited, guint band);

gboolean ink_history_can_undo(const InkHistory *history);
gboolean ink_history_can_redo(const InkHistory *history);

/* Each returns the band in which the step was made, so that a view can show what changed. */
guint ink_history_undo(InkHistory *history);
guint ink_history_redo(InkHistory *history);

void ink_history_mark_saved(InkHistory *history);
gboolean ink_history_is_modified(const InkHistory *history);
