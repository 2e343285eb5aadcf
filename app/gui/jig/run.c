#include "app/gui/jig/run.h"

#include "app/gui/jig/fixtures.h"
#include "app/gui/jig/tile.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "app/gui/widgets/wording.h"
#include "core/base/error.h"
#include "otp/jig/job/draft.h"
#include "otp/jig/report/summary.h"

#define POLL_MS 100
#define TILES_A_ROW 4
#define SMALL_TILES_A_ROW 6

struct _InkJigRun {
    AdwBin parent;
    GtkWidget *setup;
    GtkEditable *ports;
    GtkMenuButton *picker;
    GtkEditable *operator_name;
    GtkEditable *lot;
    GtkEditable *station;
    GtkButton *run;
    GtkLabel *summary;
    GtkLabel *halt;
    GtkLabel *passed;
    GtkLabel *failed;
    GtkLabel *yield;
    GtkLabel *cycle;
    GtkGrid *tiles;
    GtkEntry *order;

    InkJigDesk *desk;
    gboolean is_starting;

    /* During a run: */
    InkLine *line;
    InkChore *start;       /* has its job, its ledger, and as its words the ports */
    GAsyncQueue *warnings; /* from the fixtures' threads */
    guint poll;
    guint enters;      /* since that key was last up */
    gboolean is_fresh; /* nothing has been typed or started yet */
};

G_DEFINE_FINAL_TYPE(InkJigRun, ink_jig_run, ADW_TYPE_BIN)

static void show_totals(InkJigRun *self, InkLineTotals totals)
{
    g_autofree char *halt =
        totals.halt ? g_strconcat("the jig has stopped: ", totals.halt, NULL) : NULL;
    g_autofree char *sentence = halt ? ink_text_sentence(halt) : g_strdup("");

    ink_label_update(self->passed, ink_text_number(totals.passed, 0).text);
    ink_label_update(self->failed, ink_text_number(totals.failed, 0).text);
    ink_label_update(self->yield, ink_yield_text(totals.yield_percent).text);
    ink_label_update(self->cycle,
                     totals.passed > 0 ? ink_text_duration(ceil(totals.mean_cycle_ms)).text : "–");
    ink_label_say(self->halt, sentence);
    gtk_widget_set_visible(GTK_WIDGET(self->halt), halt != NULL);
}

static void show_running(InkJigRun *self)
{
    GtkRoot *root = gtk_widget_get_root(GTK_WIDGET(self));
    GtkWidget *focus = gtk_root_get_focus(root);

    /* GTK wants an entry to lose the focus before it is disabled. A scanner's Enter must then press
     * nothing. */
    if (focus && gtk_widget_is_ancestor(focus, self->line ? self->setup : GTK_WIDGET(self->order)))
        gtk_root_set_focus(root, NULL);
    gtk_widget_set_sensitive(self->setup, !self->line);
    gtk_widget_set_sensitive(GTK_WIDGET(self->order), self->line != NULL);
    gtk_button_set_label(self->run, self->line ? "Stop" : "Start the Run…");
    ink_set_css_class(self->run, "suggested-action", !self->line);
    gtk_entry_set_placeholder_text(self->order,
                                   self->line ? ink_line_hint(self->line) : "The jig is stopped");
    if (self->line)
        gtk_widget_grab_focus(GTK_WIDGET(self->order));
}

void ink_jig_run_stop(InkJigRun *self)
{
    g_clear_handle_id(&self->poll, g_source_remove);
    g_clear_pointer(&self->line, ink_line_free);
    g_clear_pointer(&self->warnings, g_async_queue_unref);
    g_clear_pointer(&self->start, ink_chore_release);
    self->desk->is_running = FALSE;
}

static void on_warning(guint fixture, const char *warning, gpointer warnings)
{
    g_async_queue_push(warnings, g_strdup_printf("Fixture %u: %s", fixture + 1, warning));
}

static void show_warnings(InkJigRun *self)
{
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);

    for (char *warning; (warning = g_async_queue_try_pop(self->warnings));)
        g_ptr_array_add(warnings, warning);
    ink_document_say_notes(ink_shell_document(ink_shell_of(self)), warnings);
}

static gboolean poll_line(gpointer data)
{
    InkJigRun *self = data;
    InkLineTotals totals = ink_line_totals(self->line);
    GtkWidget *tile = gtk_widget_get_first_child(GTK_WIDGET(self->tiles));

    show_warnings(self);
    show_totals(self, totals);
    for (guint i = 0; tile; i++, tile = gtk_widget_get_next_sibling(tile)) {
        g_autofree char *text = NULL;
        InkFixtureState state = ink_line_fixture(self->line, i, &text);
        self->is_fresh &= state == INK_FIXTURE_READY || state == INK_FIXTURE_FAIL;
        if (totals.is_stopping && state != INK_FIXTURE_WORKING)
            ink_jig_tile_show_stopped(INK_JIG_TILE(tile), state, text);
        else
            ink_jig_tile_show(INK_JIG_TILE(tile), state, text,
                              !ink_line_needs_scan(self->start->job));
    }
    if (totals.is_over) {
        ink_jig_run_stop(self);
        show_running(self);
        self->desk->refresh(self->desk->page);
    }
    return G_SOURCE_CONTINUE;
}

static void on_tile(InkJigRun *self, guint fixture)
{
    if (self->line && ink_line_start(self->line, fixture, INK_PLAIN_ORDER))
        poll_line(self);
}

static void on_order(InkJigRun *self)
{
    g_autofree char *text = ink_entry_text(self->order);
    g_autoptr(GError) error = NULL;

    gtk_editable_set_text(GTK_EDITABLE(self->order), "");
    if (self->line && !ink_line_obey(self->line, text ? text : "", &error))
        ink_jig_desk_say(self->desk, error->message);
    if (self->line)
        poll_line(self);
}

static gboolean is_enter(guint key)
{
    return key == GDK_KEY_Return || key == GDK_KEY_KP_Enter || key == GDK_KEY_ISO_Enter;
}

/* An Enter that is held counts once. The first of a run may still be the one that confirmed it, so
 * that one counts only when it is let go, and if it has not repeated. */
static gboolean on_key_down(InkJigRun *self, guint key)
{
    self->enters = is_enter(key) ? self->enters + 1 : 0;
    self->is_fresh &= is_enter(key);
    return self->enters > (self->is_fresh ? 0 : 1);
}

static void on_key_up(InkJigRun *self, guint key)
{
    if (is_enter(key) && self->is_fresh && self->enters == 1)
        on_order(self);
    if (is_enter(key))
        self->enters = 0;
}

static void on_order_left(InkJigRun *self)
{
    self->enters = 0;
}

static void lay_out_tiles(InkJigRun *self, char **ports)
{
    guint count = g_strv_length(ports);
    guint rows =
        count <= TILES_A_ROW ? 1 : MAX(2, (count + SMALL_TILES_A_ROW - 1) / SMALL_TILES_A_ROW);
    guint columns = (count + rows - 1) / rows;

    ink_remove_children(self->tiles);
    for (guint i = 0; i < count; i++) {
        InkJigTile *tile = ink_jig_tile_new(i, ports[i], rows, columns);
        g_signal_connect_swapped(tile, "start", G_CALLBACK(on_tile), self);
        gtk_grid_attach(self->tiles, GTK_WIDGET(tile), (int)(i % columns), (int)(i / columns), 1,
                        1);
    }
}

static gboolean on_word(gpointer view, char **answers, gpointer data, GError **error)
{
    InkJigRun *self = view;
    InkChore *start = data;

    if (self->line)
        return TRUE;
    if (!ink_form_burn_word(answers[0], error) || !ink_jig_desk_free_port(self->desk, error))
        return FALSE;
    self->warnings = g_async_queue_new_full(g_free);
    self->start = g_atomic_rc_box_acquire(start);
    self->line = ink_line_new(&(InkLineOptions){.jig = {start->job, start->ledger, start->post,
                                                        INK_BURN_WORD, ink_port_is_transient},
                                                .ports = start->words,
                                                .operations = &ink_port_operations,
                                                .port_options = &start->port_options,
                                                .warn = on_warning,
                                                .data = self->warnings},
                              error);
    if (!self->line) {
        ink_jig_run_stop(self);
        return FALSE;
    }
    self->desk->is_running = TRUE;
    self->is_fresh = TRUE;
    self->poll = g_timeout_add(POLL_MS, poll_line, self);
    lay_out_tiles(self, start->words);
    show_running(self);
    poll_line(self);
    return TRUE;
}

/* The next unit comes last among the notes. */
static gboolean get_ready(InkChore *chore, GError **error)
{
    gboolean is_real = ink_line_is_real(chore->words, &ink_port_operations);

    if (ink_job_prepare(chore->job, chore->notes, error))
        chore->ledger = ink_jig_open_ledger(chore->job, is_real, chore->notes, error);

    char *next = chore->ledger
                     ? ink_jig_next_text(chore->ledger, chore->job, is_real, chore->notes, error)
                     : NULL;
    if (next)
        g_ptr_array_add(chore->notes, next);
    return next != NULL;
}

static void confirm(InkChore *chore, const GError *error)
{
    InkJigRun *self = chore->data;

    self->is_starting = FALSE;
    chore->desk->refresh(chore->desk->page);
    if (error) {
        ink_show_error(self, "The Run Cannot Start", error);
        return;
    }

    g_autoptr(GPtrArray) lines = ink_job_summary(chore->job);
    g_autoptr(GPtrArray) facts = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *ports = g_strjoinv(", ", chore->words);
    guint count = g_strv_length(chore->words);
    g_ptr_array_add(facts, g_ptr_array_steal_index(chore->notes, chore->notes->len - 1));
    for (guint i = 0; i < INK_SUMMARY_ESSENTIALS; i++)
        g_ptr_array_add(facts, g_ptr_array_steal_index(lines, 0));
    ink_note(count <= TILES_A_ROW ? facts : lines, "the port%s %s", count == 1 ? " is" : "s are",
             ports);
    while (chore->notes->len > 0)
        g_ptr_array_add(lines, g_ptr_array_steal_index(chore->notes, 0));

    g_autofree char *details = ink_text_sentences(facts, "\n");
    ink_ask_to_burn(self, "Start Burning Panels?",
                    ink_memory_of(ink_project_chip(chore->job->project)), details,
                    (InkForm){.list = lines,
                              .submit = on_word,
                              .data = g_atomic_rc_box_acquire(chore),
                              .free_data = ink_chore_release});
}

static void on_run(InkJigRun *self)
{
    static const InkChoreKind kind = {.work = get_ready, .done = confirm};
    g_auto(GStrv) ports = ink_jig_desk_ports(self->desk);

    if (self->line) {
        ink_line_stop(self->line);
    } else if (!ports[0]) {
        ink_jig_desk_say(self->desk, "Choose the fixtures first");
    } else if (!self->is_starting) {
        self->is_starting = TRUE;
        ink_chore_start(self->desk, &kind, (const char *const *)ports, self);
    }
}

void ink_jig_run_show_job(InkJigRun *self, const InkJob *job, gboolean is_another)
{
    if (self->line)
        return;

    g_autoptr(GPtrArray) lines = job->project ? ink_job_summary(job) : g_ptr_array_new();
    g_autofree char *summary = ink_text_sentences(lines, " ");
    g_object_set(self->summary, "label", summary, "tooltip-text", summary, NULL);
    if (is_another) {
        ink_remove_children(self->tiles);
        show_totals(self, (InkLineTotals){.yield_percent = NAN});
    }
    show_running(self);
}

void ink_jig_run_attach(InkJigRun *self, InkJigDesk *desk)
{
    self->desk = desk;
    desk->ports = self->ports;
    desk->station = self->station;
    desk->operator_name = self->operator_name;
    desk->lot = self->lot;
    ink_jig_fixtures_attach(self->picker, desk);
}

/* A scanner types into whatever has the focus. */
static void ink_jig_run_map(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(ink_jig_run_parent_class)->map(widget);
    if (INK_JIG_RUN(widget)->line)
        gtk_widget_grab_focus(GTK_WIDGET(INK_JIG_RUN(widget)->order));
}

static void ink_jig_run_class_init(InkJigRunClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    widget_class->map = ink_jig_run_map;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/run"));
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, setup);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, ports);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, picker);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, operator_name);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, lot);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, station);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, run);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, summary);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, halt);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, passed);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, failed);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, yield);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, cycle);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, tiles);
    gtk_widget_class_bind_template_child(widget_class, InkJigRun, order);
    gtk_widget_class_bind_template_callback(widget_class, on_run);
    gtk_widget_class_bind_template_callback(widget_class, on_order);
    gtk_widget_class_bind_template_callback(widget_class, on_order_left);
    gtk_widget_class_bind_template_callback(widget_class, on_key_down);
    gtk_widget_class_bind_template_callback(widget_class, on_key_up);
}

static void ink_jig_run_init(InkJigRun *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->operator_name), g_get_user_name());
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->station), g_get_host_name());
}
