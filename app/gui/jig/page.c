/* The Jig page: a job, with its run and its log. */
#include "app/gui/jig/page.h"

#include "app/gui/jig/editor.h"
#include "app/gui/jig/log.h"
#include "app/gui/jig/rulings.h"
#include "app/gui/jig/run.h"
#include "app/gui/state/recent.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wording.h"
#include "core/base/error.h"
#include "lutformats/project/project-file.h"
#include "otp/jig/job/draft.h"

struct _InkJigPage {
    InkView parent;
    GtkStack *stack;
    GtkLabel *title;
    GtkWidget *banner;
    GtkLabel *trouble;
    GtkWidget *pin;
    InkJigRun *run_view;
    InkJigLog *log;

    InkJigDesk desk;
};

G_DEFINE_FINAL_TYPE(InkJigPage, ink_jig_page, ink_view_get_type())

/* A job may be opened before the page has ever been shown. */
static InkDocument *document_of(InkJigPage *self)
{
    return ink_shell_document(ink_shell_of(self));
}

void ink_jig_page_stop(InkJigPage *self)
{
    ink_jig_run_stop(self->run_view);
}

/* A job that cannot run is shown all the same, for the sake of its log. */
static void show_job(InkJigPage *self, gboolean is_another)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = ink_job_load(self->desk.job_path, NULL, &error);
    gboolean is_stale = job && !ink_job_prepare(job, NULL, &error) && job->is_stale;
    g_autofree char *trouble = error ? ink_text_sentence(error->message) : g_strdup("");

    ink_label_say(self->trouble,
                  is_stale
                      ? "The project has changed since this job pinned it, so no run can start."
                      : trouble);
    gtk_widget_set_visible(self->banner, error && !self->desk.is_running);
    gtk_widget_set_visible(self->pin, is_stale);
    if (job) {
        g_autofree char *name = ink_text_one_line(job->name);
        gtk_label_set_text(self->title, name);
        ink_jig_run_show_job(self->run_view, job, is_another);
    }
    ink_jig_log_refresh(self->log);
}

static void refresh(GtkWidget *page)
{
    if (INK_JIG_PAGE(page)->desk.job_path)
        show_job(INK_JIG_PAGE(page), FALSE);
}

gboolean ink_jig_page_open(InkJigPage *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = ink_job_load(path, NULL, &error);
    InkProject *project = job && !ink_document_project(document_of(self))
                              ? ink_project_load(job->project_path, NULL, &error)
                              : NULL;

    if (!error && self->desk.is_running)
        ink_fail(&error, INK_ERROR_REFUSED, "The jig is running. Stop it first.");
    if (project)
        ink_document_replace(document_of(self), project, job->project_path, FALSE);
    if (!job || error) {
        ink_show_error(self, "Could Not Open the Job", error);
        return FALSE;
    }
    if (!self->desk.job_path)
        gtk_editable_set_text(self->desk.ports,
                              ink_connection_port(ink_shell_connection(ink_shell_of(self))));
    g_free(self->desk.job_path);
    self->desk.job_path = g_strdup(job->path);
    ink_recent_add(job->path);
    gtk_stack_set_visible_child(self->stack, gtk_widget_get_last_child(GTK_WIDGET(self->stack)));
    show_job(self, TRUE);
    return TRUE;
}

static void on_job_chosen(gpointer self, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_jig_page_open(self, path);
}

/* The job starts from what is chosen on the OTP page. */
static void on_new_path(gpointer self, const char *path, gpointer project_path)
{
    const InkPanelState *state = ink_connection_state(ink_view_connection(self));
    const InkProject *project = ink_document_project(document_of(self));
    InkRecipe recipe = state->recipe;
    g_autoptr(GError) error = NULL;
    InkMode mode = 0;

    if (!ink_memory_find(ink_project_chip(project), &error)) {
        ink_show_error(self, "Could Not Make a Job", error);
        return;
    }
    recipe.blocks = ink_image_blocks_given(project) | INK_BLOCK_BIT(USER_ID);
    if (!isnan(recipe.vcom_volts))
        recipe.blocks |= ink_memory_of(ink_project_chip(project))->blocks & INK_BLOCK_BIT(VCOM);
    recipe.blocks &= ~state->unticked_blocks;
    if (recipe.mode && !ink_chip_parse_mode(ink_project_chip(project), recipe.mode, &mode, NULL))
        recipe.mode = NULL;

    json_object *document =
        recipe.blocks || ink_fail(&error, INK_ERROR_INPUT, "No block is ticked on the OTP page.")
            ? ink_job_draft(path, project_path, &recipe, NULL, &error)
            : NULL;
    if (document)
        ink_job_editor_show(ink_shell_of(self), document, path);
    else
        ink_show_error(self, "Could Not Make a Job", error);
}

static void open_job(InkJigDesk *desk)
{
    ink_choose_file(desk->page, "Open a Job", NULL, on_job_chosen, NULL, NULL);
}

static void new_job(InkJigDesk *desk)
{
    InkDocument *document = document_of(INK_JIG_PAGE(desk->page));

    if (!ink_document_path(document) || ink_document_is_modified(document))
        ink_jig_desk_say(desk, "A job names the project's file, so save the project first");
    else
        ink_choose_file(desk->page, "Name the Job", "line" INK_JOB_SUFFIX, on_new_path,
                        g_strdup(ink_document_path(document)), g_free);
}

static void edit_job(InkJigDesk *desk)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = ink_job_load(desk->job_path, NULL, &error);

    if (job)
        ink_job_editor_show(ink_shell_of(desk->page), ink_job_document(job), job->path);
    else
        ink_show_error(desk->page, "Could Not Edit the Job", error);
}

static void settle(InkJigDesk *desk)
{
    ink_jig_ask_to_settle(desk, NULL);
}

static const struct {
    const char *name;
    void (*activate)(InkJigDesk *desk);
    gboolean needs_job;
} actions[] = {
    {"jig.open", open_job, FALSE},
    {"jig.new", new_job, FALSE},
    {"jig.edit", edit_job, TRUE},
    {"jig.settle", settle, TRUE},
    {"jig.pin", ink_jig_ask_to_pin, TRUE},
    {"jig.recover", ink_jig_ask_to_recover, TRUE},
    {"jig.move", ink_jig_ask_to_move, TRUE},
};

static void on_action(GtkWidget *widget, const char *name, GVariant *unused G_GNUC_UNUSED)
{
    InkJigDesk *desk = &INK_JIG_PAGE(widget)->desk;

    if (desk->is_running) {
        ink_jig_desk_say(desk, "The jig is running. Stop it first.");
        return;
    }
    for (guint i = 0; i < G_N_ELEMENTS(actions); i++)
        if (g_str_equal(name, actions[i].name) && (desk->job_path || !actions[i].needs_job))
            actions[i].activate(desk);
}

/* The project may have been saved meanwhile. */
static void ink_jig_page_map(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(ink_jig_page_parent_class)->map(widget);
    refresh(widget);
}

static void ink_jig_page_unroot(GtkWidget *widget)
{
    ink_jig_page_stop(INK_JIG_PAGE(widget));
    GTK_WIDGET_CLASS(ink_jig_page_parent_class)->unroot(widget);
}

static void ink_jig_page_finalize(GObject *object)
{
    g_free(INK_JIG_PAGE(object)->desk.job_path);
    G_OBJECT_CLASS(ink_jig_page_parent_class)->finalize(object);
}

static void ink_jig_page_class_init(InkJigPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_jig_page_finalize;
    widget_class->map = ink_jig_page_map;
    widget_class->unroot = ink_jig_page_unroot;
    g_type_ensure(ink_jig_run_get_type());
    g_type_ensure(ink_jig_log_get_type());
    for (guint i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_class_install_action(widget_class, actions[i].name, NULL, on_action);
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/page"));
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, stack);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, title);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, banner);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, trouble);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, pin);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, run_view);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, log);
}

static void ink_jig_page_init(InkJigPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->desk = (InkJigDesk){.page = GTK_WIDGET(self), .refresh = refresh};
    ink_jig_run_attach(self->run_view, &self->desk);
    ink_jig_log_attach(self->log, &self->desk);
}
