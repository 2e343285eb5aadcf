#include "app/gui/jig/editor.h"

#include "app/gui/jig/job-form.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wording.h"
#include "lutformats/project/project-file.h"
#include "otp/jig/job/draft.h"
#include "otp/jig/setup.h"

struct _InkJobEditor {
    AdwWindow parent;
    GtkWidget *save;
    GtkGrid *form;
    GtkLabel *problem;
    GtkLabel *ids;
    GtkLabel *summary;

    InkJobForm *controls;
    char *path;
    json_object *original;
    json_object *document; /* as the controls have it */
    gboolean is_saving;
};

G_DEFINE_FINAL_TYPE(InkJobEditor, ink_job_editor, ADW_TYPE_WINDOW)

/* The file and line that a message starts with are not yet there to be looked at. */
static void show_problem(InkJobEditor *self, const GError *error)
{
    const char *message = error ? error->message : "";
    const char *rest =
        g_str_has_prefix(message, self->path) ? strstr(message + strlen(self->path), ": ") : NULL;
    g_autofree char *text = g_utf8_make_valid(rest ? rest + 2 : message, -1);

    ink_label_say(self->problem, text);
    gtk_widget_set_visible(GTK_WIDGET(self->problem), error != NULL);
}

static void show_ids(InkJobEditor *self, const InkJob *job)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autoptr(GString) text =
        g_string_new(job && job->user_id.n_parts == 0 ? "None is burned." : "");

    for (guint end = 0; job && job->user_id.n_parts > 0 && end < 2; end++) {
        gint64 serial = end ? job->last_serial : job->first_serial;
        guint8 user_id[INK_USER_ID_BYTES];
        ink_id_template_fill(&job->user_id, serial, now, user_id);
        g_string_append_printf(text, "%sSerial %" G_GINT64_FORMAT ", today:\n", end ? "\n" : "",
                               serial);
        ink_text_append_hex(text, user_id, sizeof user_id);
    }
    ink_label_update(self->ids, text->str);
}

/* Another ledger has another identity, and so loses the one that the job had. */
static InkJob *read_job(InkJobEditor *self, GError **error)
{
    g_clear_pointer(&self->document, json_object_put);
    json_object_deep_copy(self->original, &self->document, NULL);
    if (!ink_job_form_read(self->controls, self->document, error))
        return NULL;
    if (g_strcmp0(ink_record_text(self->original, "ledger"),
                  ink_record_text(self->document, "ledger")) != 0)
        json_object_object_del(self->document, "ledger_id");

    g_autofree char *text = ink_job_document_text(self->document);
    return ink_job_from_text(text, self->path, error);
}

/* Other bands make another image, so a change of mode is pinned, as long as the project itself is
 * still the pinned one. */
static void follow_mode(InkJobEditor *self, InkJob *job)
{
    const char *mode = ink_record_text(self->original, "mode");
    g_autoptr(InkProject) project =
        g_strcmp0(mode, job->mode) != 0 ? ink_project_load(job->project_path, NULL, NULL) : NULL;
    g_autofree char *before = project ? ink_job_hash(project, mode, NULL, NULL) : NULL;
    char *after = g_strcmp0(before, job->image_sha256) == 0
                      ? ink_job_hash(project, job->mode, NULL, NULL)
                      : NULL;

    if (!after)
        return;
    g_free(job->image_sha256);
    job->image_sha256 = after;
    ink_json_add_string(self->document, "image_sha256", after);
}

/* A job of version 1 has a ledger without naming its identity. A draft has none yet. */
static gboolean has_left_its_ledger(InkJobEditor *self)
{
    return (ink_record_text(self->original, "ledger_id") ||
            ink_record_integer(self->original, "version") == 1) &&
           !ink_record_is(self->original, "ledger", ink_record_text(self->document, "ledger"));
}

static void on_changed(InkJobEditor *self)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = self->controls && !self->is_saving ? read_job(self, &error) : NULL;

    if (!job && !error)
        return;
    if (job)
        follow_mode(self, job);

    gboolean is_good = job && ink_job_prepare(job, notes, &error);
    g_autoptr(GPtrArray) lines =
        is_good ? ink_job_summary(job) : g_ptr_array_new_with_free_func(g_free);
    if (is_good && has_left_its_ledger(self))
        g_ptr_array_insert(
            lines, 0,
            g_strdup("warning: another ledger does not know this job's units, and may issue their "
                     "IDs again; to take them to a server, use Move the Ledger instead"));
    g_ptr_array_extend_and_steal(lines, g_steal_pointer(&notes));

    g_autofree char *summary = ink_text_sentences(lines, "\n\n");
    ink_label_update(self->summary, summary);
    show_ids(self, job);
    show_problem(self, error);
    gtk_widget_set_sensitive(self->save, is_good);
}

typedef struct {
    char *path;
    json_object *document;
    GPtrArray *notes;
} Saving;

static void save(GTask *task, gpointer unused G_GNUC_UNUSED, gpointer data,
                 GCancellable *cancellable G_GNUC_UNUSED)
{
    Saving *saving = data;
    GError *error = NULL;

    if (ink_jig_save(saving->document, saving->path, saving->notes, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_saved(GObject *unused G_GNUC_UNUSED, GAsyncResult *result, gpointer data)
{
    g_autoptr(InkJobEditor) self = data;
    g_autofree Saving *saving = g_task_get_task_data(G_TASK(result));
    g_autoptr(GPtrArray) notes = saving->notes;
    g_autoptr(GError) error = NULL;
    GtkWindow *shell = gtk_window_get_transient_for(GTK_WINDOW(self));

    g_task_propagate_boolean(G_TASK(result), &error);
    self->is_saving = FALSE;
    if (!shell || !gtk_widget_get_visible(GTK_WIDGET(self)))
        return;
    gtk_widget_set_sensitive(GTK_WIDGET(self->form), TRUE);
    show_problem(self, error);
    if (error)
        return;
    gtk_window_destroy(GTK_WINDOW(self));
    ink_shell_open_job(INK_SHELL(shell), self->path);
    ink_document_say_notes(ink_shell_document(INK_SHELL(shell)), notes);
}

/* On a thread, since the ledger may be on a server. */
static void on_save(InkJobEditor *self)
{
    if (self->is_saving)
        return;

    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_saved, g_object_ref(self));
    Saving saving = {self->path, self->document, g_ptr_array_new_with_free_func(g_free)};
    self->is_saving = TRUE;
    gtk_widget_grab_focus(self->save);
    gtk_widget_set_sensitive(GTK_WIDGET(self->form), FALSE);
    g_task_set_task_data(task, g_memdup2(&saving, sizeof saving), NULL);
    g_task_run_in_thread(task, save);
}

void ink_job_editor_show(InkShell *shell, json_object *document, const char *path)
{
    g_autoptr(json_object) original = document;
    g_autofree char *text = ink_job_document_text(original);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = ink_job_from_text(text, path, &error);
    g_autoptr(InkProject) project = job ? ink_project_load(job->project_path, NULL, &error) : NULL;

    if (!project || !ink_memory_find(ink_project_chip(project), &error)) {
        ink_show_error(shell, "Could Not Edit the Job", error);
        return;
    }

    InkJobEditor *self = g_object_new(ink_job_editor_get_type(), "transient-for", shell, NULL);
    self->path = g_strdup(path);
    self->original = json_tokener_parse(text);
    self->controls =
        ink_job_form_new(self->form, self->original, ink_memory_of(ink_project_chip(project)),
                         G_CALLBACK(on_changed), self);
    on_changed(self);
    gtk_window_present(GTK_WINDOW(self));
}

/* Controls signal as they are torn down. */
static void ink_job_editor_dispose(GObject *object)
{
    g_clear_pointer(&INK_JOB_EDITOR(object)->controls, g_free);
    G_OBJECT_CLASS(ink_job_editor_parent_class)->dispose(object);
}

static void ink_job_editor_finalize(GObject *object)
{
    InkJobEditor *self = INK_JOB_EDITOR(object);

    g_free(self->path);
    json_object_put(self->original);
    json_object_put(self->document);
    G_OBJECT_CLASS(ink_job_editor_parent_class)->finalize(object);
}

static void ink_job_editor_class_init(InkJobEditorClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ink_job_editor_dispose;
    G_OBJECT_CLASS(class)->finalize = ink_job_editor_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/editor"));
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_bind_template_child(widget_class, InkJobEditor, save);
    gtk_widget_class_bind_template_child(widget_class, InkJobEditor, form);
    gtk_widget_class_bind_template_child(widget_class, InkJobEditor, problem);
    gtk_widget_class_bind_template_child(widget_class, InkJobEditor, ids);
    gtk_widget_class_bind_template_child(widget_class, InkJobEditor, summary);
    gtk_widget_class_bind_template_callback(widget_class, on_save);
}

static void ink_job_editor_init(InkJobEditor *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
