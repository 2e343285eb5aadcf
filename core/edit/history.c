#include "core/edit/history.h"

typedef struct {
    InkProject *project;
    guint band;
} Step;

struct InkHistory {
    GArray *steps;
    guint current;
    InkProject *saved;
};

static void clear_step(gpointer step)
{
    ink_project_free(((Step *)step)->project);
}

InkHistory *ink_history_new(InkProject *project, gboolean saved)
{
    InkHistory *history = g_new0(InkHistory, 1);
    Step first = {project, 0};

    history->steps = g_array_new(FALSE, FALSE, sizeof(Step));
    g_array_set_clear_func(history->steps, clear_step);
    g_array_append_val(history->steps, first);
    if (saved)
        ink_history_mark_saved(history);
    return history;
}

void ink_history_free(InkHistory *history)
{
    if (!history)
        return;
    g_array_unref(history->steps);
    ink_project_free(history->saved);
    g_free(history);
}

const InkProject *ink_history_project(const InkHistory *history)
{
    return g_array_index(history->steps, Step, history->current).project;
}

gboolean ink_history_commit(InkHistory *history, InkProject *edited, guint band)
{
    Step step = {edited, band};

    if (ink_project_equal(edited, ink_history_project(history))) {
        ink_project_free(edited);
        return FALSE;
    }
    g_array_set_size(history->steps, history->current + 1);
    g_array_append_val(history->steps, step);
    if (history->current == INK_MAX_UNDO_STEPS)
        g_array_remove_index(history->steps, 0);
    else
        history->current++;
    return TRUE;
}

gboolean ink_history_can_undo(const InkHistory *history)
{
    return history->current > 0;
}

gboolean ink_history_can_redo(const InkHistory *history)
{
    return history->current + 1 < history->steps->len;
}

guint ink_history_undo(InkHistory *history)
{
    g_return_val_if_fail(ink_history_can_undo(history), 0);
    return g_array_index(history->steps, Step, history->current--).band;
}

guint ink_history_redo(InkHistory *history)
{
    g_return_val_if_fail(ink_history_can_redo(history), 0);
    return g_array_index(history->steps, Step, ++history->current).band;
}

void ink_history_mark_saved(InkHistory *history)
{
    ink_project_free(history->saved);
    history->saved = ink_project_copy(ink_history_project(history));
}

gboolean ink_history_is_modified(const InkHistory *history)
{
    return !history->saved || !ink_project_equal(history->saved, ink_history_project(history));
}
