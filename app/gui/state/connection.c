#include "app/gui/state/connection.h"

#include <math.h>

#include "core/base/error.h"
#include "core/panel/raw.h"

#define POLL_MS 60

struct _InkConnection {
    GObject parent;
    char *port_name;
    InkPanelState state;
    char *status;
    gboolean failed;
    double fraction;
    gboolean is_open;

    /* During an errand these are the worker's. */
    InkPort *port;
    InkProfile *profile;
    InkPortOptions options;
    const InkErrand *errand;
    gpointer errand_data;
    GCancellable *cancellable;
    guint poll;

    GMutex lock; /* of what the worker reports */
    GString *log;
    InkProgress progress;
};

G_DEFINE_FINAL_TYPE(InkConnection, ink_connection, G_TYPE_OBJECT)

static void ink_connection_finalize(GObject *object)
{
    InkConnection *self = INK_CONNECTION(object);

    ink_port_close(self->port);
    g_clear_pointer(&self->profile, ink_profile_unref);
    g_free(self->port_name);
    g_free(self->status);
    g_free(self->state.image);
    g_clear_pointer(&self->state.picture, cairo_surface_destroy);
    g_string_free(self->log, TRUE);
    g_mutex_clear(&self->lock);
    g_free(self->state.memory);
    G_OBJECT_CLASS(ink_connection_parent_class)->finalize(object);
}

static void ink_connection_class_init(InkConnectionClass *class)
{
    GType type = G_TYPE_FROM_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_connection_finalize;
    g_signal_new("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("logged", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
}

static void ink_connection_init(InkConnection *self)
{
    self->port_name = g_strdup(INK_PORT_VIRTUAL);
    self->status = g_strdup("Not connected");
    self->state = (InkPanelState){.pattern = -1,
                                  .vcom_volts = NAN,
                                  .forced_celsius = NAN,
                                  .celsius = NAN,
                                  .recipe = INK_RECIPE_DEFAULTS};
    self->log = g_string_new(NULL);
    g_mutex_init(&self->lock);
}

InkConnection *ink_connection_new(void)
{
    return g_object_new(ink_connection_get_type(), NULL);
}

InkPanelState *ink_connection_state(InkConnection *self)
{
    return &self->state;
}

void ink_connection_notify(InkConnection *self)
{
    g_signal_emit_by_name(self, "changed");
}

static void set_status(InkConnection *self, char *status, gboolean failed)
{
    g_free(self->status);
    self->status = status;
    self->failed = failed;
    ink_connection_notify(self);
}

static void on_trace(const char *line, gpointer data)
{
    InkConnection *self = data;
    g_autofree char *explained = ink_raw_explain(self->profile->chip, line);

    g_mutex_lock(&self->lock);
    g_string_append_printf(self->log, "%s\n", explained);
    g_mutex_unlock(&self->lock);
}

static void on_progress(const InkProgress *progress, gpointer data)
{
    InkConnection *self = data;

    g_mutex_lock(&self->lock);
    self->progress = *progress;
    g_mutex_unlock(&self->lock);
}

static gboolean take_reports(gpointer data)
{
    InkConnection *self = data;

    g_mutex_lock(&self->lock);
    g_autofree char *lines = g_strdup(self->log->str);
    InkProgress progress = self->progress;
    g_string_truncate(self->log, 0);
    self->progress.stage = NULL;
    g_mutex_unlock(&self->lock);

    if (*lines)
        g_signal_emit_by_name(self, "logged", lines);
    if (progress.stage) {
        self->fraction = progress.fraction;
        set_status(self,
                   isnan(progress.seconds_left) ? g_strdup(progress.stage)
                                                : g_strdup_printf("%s, %.0f s left", progress.stage,
                                                                  ceil(progress.seconds_left)),
                   FALSE);
    }
    return G_SOURCE_CONTINUE;
}

const char *ink_connection_port(InkConnection *self)
{
    return self->port_name;
}

void ink_connection_close(InkConnection *self)
{
    g_return_if_fail(!self->errand);
    g_clear_pointer(&self->port, ink_port_close);
    take_reports(self);
    g_clear_pointer(&self->state.picture, cairo_surface_destroy);
    g_clear_pointer(&self->state.memory, g_free);
    self->state.celsius = NAN;
    self->is_open = FALSE;
    set_status(self, g_strdup("Not connected"), FALSE);
}

void ink_connection_set_port(InkConnection *self, const char *name)
{
    char *copy = g_strdup(name);

    g_free(self->port_name);
    self->port_name = copy;
    ink_connection_close(self);
}

gboolean ink_connection_is_busy(InkConnection *self)
{
    return self->errand != NULL;
}

gboolean ink_connection_check_idle(InkConnection *self, GError **error)
{
    return !self->errand ||
           ink_fail(error, INK_ERROR_REFUSED, "the panel is busy; try again when it has finished");
}

const char *ink_connection_status(InkConnection *self, gboolean *failed)
{
    if (failed)
        *failed = self->failed;
    return self->status;
}

double ink_connection_fraction(InkConnection *self)
{
    return self->fraction;
}

static void work(GTask *task, gpointer source, gpointer unused G_GNUC_UNUSED,
                 GCancellable *cancellable)
{
    InkConnection *self = source;
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    GError *error = NULL;

    if (!self->port)
        self->port = ink_port_open(self->port_name, self->profile, &self->options, &error);
    if (self->port) {
        InkErrandContext context = {self->port, ink_port_session(self->port), cancellable, notes};
        char *outcome = self->errand->work(&context, self->errand_data, &error);
        if (outcome)
            g_ptr_array_insert(notes, 0, outcome);
        ink_port_check(self->port, error ? NULL : &error);
        if (!ink_link_is_alive(ink_session_link(context.session)))
            g_clear_pointer(&self->port, ink_port_close);
    }
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_pointer(task, ink_text_sentences(notes, " "), g_free);
}

static void on_done(GObject *source, GAsyncResult *result, gpointer unused G_GNUC_UNUSED)
{
    InkConnection *self = INK_CONNECTION(source);
    g_autoptr(GError) error = NULL;
    char *outcome = g_task_propagate_pointer(G_TASK(result), &error);
    gboolean cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    gpointer data = self->errand_data;

    g_clear_handle_id(&self->poll, g_source_remove);
    take_reports(self);
    g_clear_object(&self->cancellable);
    self->is_open = self->port != NULL;
    if (error)
        outcome = cancelled ? g_strdup("Cancelled. The panel has been reset and powered down.")
                            : ink_text_sentence(error->message);

    const InkErrand *errand = g_steal_pointer(&self->errand);
    g_free(self->status);
    self->status = outcome;
    self->failed = error && !cancelled;
    if (errand->done)
        errand->done(data, error);
    errand->free_data(data);
    ink_connection_notify(self);
}

gboolean ink_connection_run(InkConnection *self, const InkProfile *profile, const InkErrand *errand,
                            gpointer data, GError **error)
{
    if (!ink_connection_check_idle(self, error)) {
        errand->free_data(data);
        return FALSE;
    }
    if (self->profile != profile) {
        ink_connection_close(self);
        g_clear_pointer(&self->profile, ink_profile_unref);
        self->profile = ink_profile_ref(profile);
    }
    self->options = self->state.options;
    self->options.session.observer = (InkObserver){on_trace, on_progress, self};
    self->errand = errand;
    self->errand_data = data;
    self->cancellable = g_cancellable_new();
    self->fraction = NAN;
    self->poll = g_timeout_add(POLL_MS, take_reports, self);

    g_autoptr(GTask) task = g_task_new(self, self->cancellable, on_done, NULL);
    /* Work that ended well in spite of a late Cancel must be reported as it ended. */
    g_task_set_check_cancellable(task, FALSE);
    set_status(self, g_strdup(self->is_open ? "Working" : "Connecting"), FALSE);
    g_task_run_in_thread(task, work);
    return TRUE;
}

void ink_connection_cancel(InkConnection *self)
{
    g_cancellable_cancel(self->cancellable);
}
