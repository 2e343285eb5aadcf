/* The Jig page: a job, its run, and a tile for each fixture. */
#include "app/gui/jig/page.h"
#include "app/gui/files/saving.h"
#include "app/gui/jig/tile.h"
#include "app/gui/state/recent.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "lutformats/io/file.h"
#include "otp/jig/job/draft.h"
#include "otp/jig/report/log.h"
#include "otp/jig/setup.h"

#define POLL_MS 100
#define TILES_A_ROW 4

struct _InkJigPage {
    InkView parent;
    GtkStack *stack;
    GtkLabel *title;
    GtkEditable *ports;
    GtkWidget *other;
    GtkButton *run;
    GtkLabel *passed;
    GtkLabel *failed;
    GtkLabel *yield;
    GtkLabel *cycle;
    GtkGrid *tiles;
    GtkEntry *order;

    InkJob *job;
    char *cautions; /* of its project */

    /* During a run: */
    InkLine *line;
    InkLedger *ledger;
    char **port_names;
    InkPortOptions port_options;
    GAsyncQueue *warnings; /* from the fixtures' threads */
    guint poll;
};

G_DEFINE_FINAL_TYPE(InkJigPage, ink_jig_page, ink_view_get_type())

static void show_totals(InkJigPage *self, InkLineTotals totals)
{
    ink_label_update(self->passed, ink_text_number(totals.passed, 0).text);
    ink_label_update(self->failed, ink_text_number(totals.failed, 0).text);
    ink_label_update(self->yield, ink_yield_text(totals.yield_percent).text);
    ink_label_update(self->cycle,
                     totals.passed > 0 ? ink_text_duration(ceil(totals.mean_cycle_ms)).text : "–");
}

static void show_running(InkJigPage *self)
{
    gtk_widget_set_sensitive(GTK_WIDGET(self->ports), !self->line);
    gtk_widget_set_sensitive(self->other, !self->line);
    gtk_widget_set_sensitive(GTK_WIDGET(self->order), self->line != NULL);
    gtk_button_set_label(self->run, self->line ? "Stop" : "Start the Run…");
    ink_set_css_class(self->run, "suggested-action", !self->line);
    gtk_entry_set_placeholder_text(self->order,
                                   self->line ? ink_line_hint(self->line) : "The jig is stopped");
    if (self->line)
        gtk_widget_grab_focus(GTK_WIDGET(self->order));
}

void ink_jig_page_stop(InkJigPage *self)
{
    g_clear_handle_id(&self->poll, g_source_remove);
    g_clear_pointer(&self->line, ink_line_free);
    g_clear_pointer(&self->warnings, g_async_queue_unref);
    g_clear_pointer(&self->ledger, ink_ledger_close);
    g_clear_pointer(&self->port_names, g_strfreev);
}

static void on_warning(guint fixture, const char *warning, gpointer warnings)
{
    g_async_queue_push(warnings, g_strdup_printf("Fixture %u: %s", fixture + 1, warning));
}

static void show_warnings(InkJigPage *self)
{
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);

    for (char *warning; (warning = g_async_queue_try_pop(self->warnings));)
        g_ptr_array_add(warnings, warning);
    ink_document_say_notes(ink_view_document(self), warnings);
}

static gboolean poll_line(gpointer data)
{
    InkJigPage *self = data;
    InkLineTotals totals = ink_line_totals(self->line);
    GtkWidget *tile = gtk_widget_get_first_child(GTK_WIDGET(self->tiles));

    show_warnings(self);
    show_totals(self, totals);
    for (guint i = 0; tile; i++, tile = gtk_widget_get_next_sibling(tile)) {
        g_autofree char *text = NULL;
        InkFixtureState state = ink_line_fixture(self->line, i, &text);
        ink_jig_tile_show(INK_JIG_TILE(tile), state, text,
                          !totals.is_over && !ink_line_needs_scan(self->job));
    }
    if (totals.is_over) {
        ink_jig_page_stop(self);
        show_running(self);
    }
    return G_SOURCE_CONTINUE;
}

static void on_tile(InkJigPage *self, guint fixture)
{
    if (self->line && ink_line_start(self->line, fixture, INK_PLAIN_ORDER))
        poll_line(self);
}

static void on_order(InkJigPage *self)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->order))));
    g_autoptr(GError) error = NULL;

    gtk_editable_set_text(GTK_EDITABLE(self->order), "");
    if (self->line && !ink_line_obey(self->line, text, &error))
        ink_document_say(ink_view_document(self), "%s", error->message);
    if (self->line)
        poll_line(self);
}

static void lay_out_tiles(InkJigPage *self)
{
    guint count = g_strv_length(self->port_names);
    guint rows = (count + TILES_A_ROW - 1) / TILES_A_ROW;
    guint columns = (count + rows - 1) / rows;

    ink_remove_children(self->tiles);
    for (guint i = 0; i < count; i++) {
        InkJigTile *tile = ink_jig_tile_new(i, self->port_names[i], count <= 2);
        g_signal_connect_swapped(tile, "start", G_CALLBACK(on_tile), self);
        gtk_grid_attach(self->tiles, GTK_WIDGET(tile), (int)(i % columns), (int)(i / columns), 1,
                        1);
    }
}

static gboolean on_word(gpointer page, char **answers, gpointer unused G_GNUC_UNUSED,
                        GError **error)
{
    InkJigPage *self = page;
    InkConnection *connection = ink_view_connection(self);
    g_autofree char *ports = g_strstrip(g_strdup(gtk_editable_get_text(self->ports)));

    if (self->line || !ink_form_burn_word(answers[0], error))
        return self->line != NULL;
    if (!ink_connection_check_idle(connection, error))
        return FALSE;
    /* The window's own port may be one of the jig's. */
    ink_connection_close(connection);
    self->port_options = ink_connection_state(connection)->options;
    self->port_names = g_regex_split_simple("\\s+", ports, 0, 0);
    self->warnings = g_async_queue_new_full(g_free);
    self->ledger = ink_jig_open_ledger(
        self->job, ink_line_is_real(self->port_names, &ink_port_operations), NULL, error);
    if (self->ledger)
        self->line =
            ink_line_new(&(InkLineOptions){.jig = {self->job, self->ledger, {0}, INK_BURN_WORD},
                                           .ports = self->port_names,
                                           .operations = &ink_port_operations,
                                           .port_options = &self->port_options,
                                           .warn = on_warning,
                                           .data = self->warnings},
                         error);
    if (!self->line) {
        ink_jig_page_stop(self);
        return FALSE;
    }
    self->poll = g_timeout_add(POLL_MS, poll_line, self);
    lay_out_tiles(self);
    show_running(self);
    poll_line(self);
    return TRUE;
}

static void on_run(InkJigPage *self)
{
    static const char *const sources[] = {"the project's", "fixed by the job", "measured",
                                          "from its label"};

    if (self->line) {
        ink_line_stop(self->line);
        return;
    }

    /* The files may have changed since they were opened. */
    g_autofree char *path = g_strdup(self->job->path);
    if (!ink_jig_page_open(self, path))
        return;

    g_autofree char *details =
        g_strdup_printf("Each panel gets: %s. VCOM is %s. %s", self->job->block_names,
                        sources[self->job->vcom_source], self->cautions);
    ink_ask_to_burn(self, "Start Burning Panels?",
                    ink_memory_of(ink_project_chip(self->job->project)), details,
                    (InkForm){.submit = on_word});
}

gboolean ink_jig_page_open(InkJigPage *self, const char *path)
{
    /* A job may be opened before the page has ever been shown. */
    InkDocument *document = ink_shell_document(ink_shell_of(self));
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkJob) job = ink_job_load(path, notes, &error);

    if (job && self->line)
        ink_fail(&error, INK_ERROR_REFUSED, "The jig is running. Stop it first.");
    if (!job || error || !ink_job_prepare(job, notes, &error)) {
        ink_show_error(self, "Could Not Open the Job", error);
        return FALSE;
    }
    if (!ink_document_project(document))
        ink_document_replace(document, ink_project_copy(job->project), job->project_path, FALSE);
    if (!self->job)
        gtk_editable_set_text(self->ports,
                              ink_connection_port(ink_shell_connection(ink_shell_of(self))));

    g_autofree char *name = ink_text_one_line(job->name);
    gtk_label_set_text(self->title, name);
    ink_job_free(self->job);
    self->job = g_steal_pointer(&job);
    g_free(self->cautions);
    self->cautions = ink_text_sentences(notes, " ");
    ink_recent_add(path);
    ink_remove_children(self->tiles);
    show_totals(self, (InkLineTotals){.yield_percent = NAN});
    show_running(self);
    gtk_stack_set_visible_child(self->stack, gtk_widget_get_last_child(GTK_WIDGET(self->stack)));
    return TRUE;
}

static void on_job_chosen(gpointer self, const char *path, gpointer unused G_GNUC_UNUSED)
{
    ink_jig_page_open(self, path);
}

static void on_open(InkJigPage *self)
{
    ink_choose_file(self, "Open a Job", NULL, on_job_chosen, NULL, NULL);
}

static void on_new_path(gpointer self, const char *path, gpointer project_path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_object) job =
        ink_job_draft(path, project_path, &INK_RECIPE_DEFAULTS, NULL, &error);

    if (job && ink_jig_save(job, path, NULL, &error))
        ink_jig_page_open(self, path);
    else
        ink_show_error(self, "Could Not Make a Job", error);
}

static void on_new(InkJigPage *self)
{
    InkDocument *document = ink_view_document(self);

    if (!ink_document_path(document) || ink_document_is_modified(document))
        ink_document_say(document, "A job names the project's file, so save the project first");
    else
        ink_choose_file(self, "Save the Job", "line" INK_JOB_SUFFIX, on_new_path,
                        g_strdup(ink_document_path(document)), g_free);
}

static void on_log_path(gpointer page, const char *path, gpointer unused G_GNUC_UNUSED)
{
    InkJigPage *self = page;
    g_autoptr(GError) error = NULL;
    g_autoptr(InkLedger) ledger =
        ink_ledger_open(self->job->ledger_path, NULL, INK_LEDGER_READ, NULL, &error);

    if (ledger && ink_log_export(ledger, &(InkFilter){0}, path, NULL, &error))
        ink_document_say(ink_view_document(self), "Exported the log");
    else
        ink_show_error(self, "Could Not Export", error);
}

static void on_export(InkJigPage *self)
{
    ink_choose_file(self, "Export the Log as .csv or .json", "units.csv", on_log_path, NULL, NULL);
}

static void ink_jig_page_unroot(GtkWidget *widget)
{
    ink_jig_page_stop(INK_JIG_PAGE(widget));
    GTK_WIDGET_CLASS(ink_jig_page_parent_class)->unroot(widget);
}

static void ink_jig_page_finalize(GObject *object)
{
    ink_job_free(INK_JIG_PAGE(object)->job);
    g_free(INK_JIG_PAGE(object)->cautions);
    G_OBJECT_CLASS(ink_jig_page_parent_class)->finalize(object);
}

static void ink_jig_page_class_init(InkJigPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_jig_page_finalize;
    widget_class->unroot = ink_jig_page_unroot;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/page"));
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, stack);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, title);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, ports);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, other);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, run);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, passed);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, failed);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, yield);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, cycle);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, tiles);
    gtk_widget_class_bind_template_child(widget_class, InkJigPage, order);
    gtk_widget_class_bind_template_callback(widget_class, on_open);
    gtk_widget_class_bind_template_callback(widget_class, on_new);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    gtk_widget_class_bind_template_callback(widget_class, on_run);
    gtk_widget_class_bind_template_callback(widget_class, on_order);
}

static void ink_jig_page_init(InkJigPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
