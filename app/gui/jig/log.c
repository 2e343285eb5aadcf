#include "app/gui/jig/log.h"

#include "app/gui/jig/chart.h"
#include "app/gui/jig/rulings.h"
#include "app/gui/widgets/controls.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "otp/jig/report/log.h"

#define MOST_ROWS 100

struct _InkJigLog {
    AdwBin parent;
    GtkEditable *search;
    GtkDropDown *result;
    GtkEditable *since;
    GtkEditable *until;
    GtkEditable *lot;
    GtkEditable *station;
    GtkLabel *count;
    GtkListBox *units;
    GtkLabel *heading;
    GtkWidget *settle;
    GtkWidget *backup;
    GtkWidget *overrule;
    GtkWidget *scrap;
    GtkLabel *history;
    InkJigChart *chart;
    GtkLabel *figures;

    InkJigDesk *desk;
    char *serial; /* of the selected unit; or NULL */
    gboolean is_reading;
    gboolean is_stale; /* what is being read is no longer what is wanted */
};

G_DEFINE_FINAL_TYPE(InkJigLog, ink_jig_log, ADW_TYPE_BIN)

static const char *const results[] = {"Any result", "pass", "fail", "unknown", NULL};

/* A chore's words. */
enum { SEARCH, RESULT, SINCE, UNTIL, LOT, STATION, PATH, N_WORDS };

static void start_filtered(InkJigLog *self, const InkChoreKind *kind, const char *path,
                           gpointer data)
{
    guint result = gtk_drop_down_get_selected(self->result);
    const char *const words[N_WORDS + 1] = {[SEARCH] = gtk_editable_get_text(self->search),
                                            [RESULT] = result > 0 ? results[result] : "",
                                            [SINCE] = gtk_editable_get_text(self->since),
                                            [UNTIL] = gtk_editable_get_text(self->until),
                                            [LOT] = gtk_editable_get_text(self->lot),
                                            [STATION] = gtk_editable_get_text(self->station),
                                            [PATH] = path};

    ink_chore_start(self->desk, kind, words, data);
}

static InkFilter filter_of(const InkChore *chore)
{
    const char *given[PATH];

    for (guint i = 0; i < PATH; i++)
        given[i] = *g_strstrip(chore->words[i]) ? chore->words[i] : NULL;
    return (InkFilter){.search = given[SEARCH],
                       .result = given[RESULT],
                       .since = given[SINCE],
                       .until = given[UNTIL],
                       .lot = given[LOT],
                       .station = given[STATION]};
}

typedef struct {
    InkJigLog *view;
    GQueue newest;
    InkSummary *summary;
} Reading;

static void put_record(gpointer record)
{
    json_object_put(record);
}

static void reading_free(gpointer data)
{
    Reading *reading = data;

    g_queue_clear_full(&reading->newest, put_record);
    ink_summary_free(reading->summary);
    g_free(reading);
}

static gboolean take_unit(json_object *unit, gpointer data)
{
    Reading *reading = data;

    ink_summary_add(reading->summary, unit);
    g_queue_push_head(&reading->newest, json_object_get(unit));
    if (reading->newest.length > MOST_ROWS)
        json_object_put(g_queue_pop_tail(&reading->newest));
    return !g_atomic_int_get(&reading->view->is_stale);
}

static gboolean read_units(InkChore *chore, GError **error)
{
    InkFilter filter = filter_of(chore);

    return ink_chore_open_ledger(chore, INK_LEDGER_READ, error) &&
           ink_ledger_each(chore->ledger, &filter, take_unit, chore->data, error);
}

static const char *text_or(json_object *record, const char *key, const char *absent)
{
    return ink_record_text(record, key) ? ink_record_text(record, key) : absent;
}

static void add_row(InkJigLog *self, json_object *unit)
{
    g_autofree char *raw = g_strdup_printf(
        "%7s  %-20s  %-7s  %.10s %.5s  %s  %s", text_or(unit, "serial", "-"),
        text_or(unit, "user_id", "-"), text_or(unit, "result", ""), text_or(unit, "started", ""),
        strlen(text_or(unit, "started", "")) > 11 ? ink_record_text(unit, "started") + 11 : "",
        text_or(unit, "barcode", ""), text_or(unit, "reason", ""));
    g_autofree char *text = ink_text_one_line(raw);
    GtkWidget *label = ink_label_new(text, "monospace");
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", label, NULL);

    gtk_widget_add_css_class(label, "small");
    ink_set_css_class(label, "error", !ink_record_is(unit, "result", "pass"));
    gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
    g_object_set_data_full(G_OBJECT(row), "unit", json_object_get(unit), put_record);
    gtk_list_box_append(self->units, GTK_WIDGET(row));
}

static json_object *unit_of(GtkListBoxRow *row)
{
    return row ? g_object_get_data(G_OBJECT(row), "unit") : NULL;
}

/* The unit that was selected stays so, and so does one that a search has singled out. */
static void show_rows(InkJigLog *self, GQueue *units)
{
    g_autofree char *serial = g_strdup(self->serial);

    gtk_list_box_unselect_all(self->units);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->units, 0));)
        gtk_list_box_remove(self->units, GTK_WIDGET(row));
    for (GList *at = units->head; at; at = at->next)
        add_row(self, at->data);
    for (int i = 0; i < (int)units->length; i++) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->units, i);
        if (units->length == 1 || (serial && ink_record_is(unit_of(row), "serial", serial)))
            gtk_list_box_select_row(self->units, row);
    }
}

static void show_units(InkChore *chore, const GError *error)
{
    Reading *reading = chore->data;
    InkJigLog *self = reading->view;

    self->is_reading = FALSE;
    if (self->is_stale) {
        ink_jig_log_refresh(self);
        return;
    }
    if (error)
        ink_note(chore->notes, "%s", error->message);
    else if (reading->summary->units > MOST_ROWS)
        ink_note(chore->notes, "the newest %d of %u units; search to find others", MOST_ROWS,
                 reading->summary->units);
    else
        ink_note(chore->notes, "%u unit%s, newest first", reading->summary->units,
                 reading->summary->units == 1 ? "" : "s");

    g_autofree char *count = ink_text_sentences(chore->notes, " ");
    g_autofree char *figures = error ? g_strdup("") : ink_summary_text(reading->summary);
    ink_label_update(self->count, count);
    ink_set_css_class(self->count, "error", error != NULL);
    ink_label_update(self->figures, figures);
    ink_jig_chart_show(self->chart, g_steal_pointer(&reading->summary));
    show_rows(self, &reading->newest);
}

void ink_jig_log_refresh(InkJigLog *self)
{
    static const InkChoreKind kind = {read_units, NULL, show_units, reading_free};

    g_atomic_int_set(&self->is_stale, self->is_reading);
    if (self->is_reading || !gtk_widget_get_mapped(GTK_WIDGET(self)) || !self->desk->job_path)
        return;
    self->is_reading = TRUE;
    start_filtered(self, &kind, NULL,
                   g_memdup2(&(Reading){self, G_QUEUE_INIT, ink_summary_new()}, sizeof(Reading)));
}

static gboolean take_event(json_object *event, gpointer lines)
{
    g_autofree char *raw = g_strdup_printf(
        "%.19s  %-9s  %-7s  %s at %s  %s", text_or(event, "time", ""), text_or(event, "event", ""),
        text_or(event, "result", ""), text_or(event, "operator", "?"),
        text_or(event, "station", "?"), text_or(event, "reason", ""));

    g_ptr_array_add(lines, g_strchomp(ink_text_one_line(raw)));
    return TRUE;
}

static gboolean read_history(InkChore *chore, GError **error)
{
    return ink_chore_open_ledger(chore, INK_LEDGER_READ, error) &&
           ink_ledger_each(chore->ledger, &(InkFilter){.events = TRUE, .serial = chore->words[0]},
                           take_event, chore->notes, error);
}

static void show_history(InkChore *chore, const GError *error)
{
    InkJigLog *self = chore->data;

    g_ptr_array_add(chore->notes, NULL);

    g_autofree char *text = g_strjoinv("\n", (char **)chore->notes->pdata);
    if (g_strcmp0(self->serial, chore->words[0]) == 0)
        ink_label_update(self->history, error ? error->message : text);
}

static void on_selected(InkJigLog *self, GtkListBoxRow *row)
{
    static const InkChoreKind kind = {.work = read_history, .done = show_history};
    json_object *unit = unit_of(row);

    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    g_free(self->serial);
    self->serial = g_strdup(ink_record_text(unit, "serial"));

    g_autofree char *heading =
        self->serial ? g_strconcat("History of serial ", self->serial, NULL)
                     : g_strdup(unit ? "Refused before it had a serial" : "Select a unit");
    g_autofree char *reason = ink_text_one_line(self->serial ? "" : text_or(unit, "reason", ""));
    gboolean may_rule =
        self->serial && !(self->desk->is_running && !ink_record_text(unit, "finished"));
    ink_label_update(self->heading, heading);
    ink_label_update(self->history, reason);
    gtk_widget_set_sensitive(self->settle, ink_record_is(unit, "result", "unknown"));
    gtk_widget_set_sensitive(self->backup, self->serial != NULL);
    gtk_widget_set_sensitive(self->overrule, may_rule && !ink_record_is(unit, "result", "pass"));
    gtk_widget_set_sensitive(self->scrap, may_rule && !ink_record_text(unit, "scrapped"));
    if (self->serial)
        ink_chore_start(self->desk, &kind, (const char *const[]){self->serial, NULL}, self);
}

static void on_settle(InkJigLog *self)
{
    ink_jig_ask_to_settle(self->desk, self->serial);
}

static void on_backup(InkJigLog *self)
{
    if (self->serial)
        ink_jig_ask_for_backup(self->desk, self->serial);
}

static void on_overrule(InkJigLog *self)
{
    if (self->serial)
        ink_jig_ask_to_overrule(self->desk, self->serial);
}

static void on_scrap(InkJigLog *self)
{
    if (self->serial)
        ink_jig_ask_to_scrap(self->desk, self->serial);
}

static gboolean export(InkChore *chore, GError **error)
{
    InkFilter filter = filter_of(chore);

    filter.events = chore->data != NULL;
    ink_note(chore->notes, "exported the %s", filter.events ? "events" : "log");
    return ink_chore_open_ledger(chore, INK_LEDGER_READ, error) &&
           ink_log_export(chore->ledger, &filter, chore->words[PATH], chore->notes, error);
}

static void on_export_path(gpointer self, const char *path, gpointer of_events)
{
    static const InkChoreKind kind = {.work = export, .failure = "Could Not Export"};

    start_filtered(self, &kind, path, of_events);
}

static void on_export(InkJigLog *self)
{
    ink_choose_file(self, "Export the Log as .xlsx, .csv or .json", "units.xlsx", on_export_path,
                    NULL, NULL);
}

static void on_export_events(InkJigLog *self)
{
    ink_choose_file(self, "Export the Events as .xlsx, .csv or .json", "events.xlsx",
                    on_export_path, GINT_TO_POINTER(TRUE), NULL);
}

void ink_jig_log_attach(InkJigLog *self, InkJigDesk *desk)
{
    self->desk = desk;
}

static void ink_jig_log_map(GtkWidget *widget)
{
    InkJigLog *self = INK_JIG_LOG(widget);

    GTK_WIDGET_CLASS(ink_jig_log_parent_class)->map(widget);
    if (!gtk_list_box_get_selected_row(self->units))
        on_selected(self, NULL);
    ink_jig_log_refresh(self);
}

static void ink_jig_log_finalize(GObject *object)
{
    g_free(INK_JIG_LOG(object)->serial);
    G_OBJECT_CLASS(ink_jig_log_parent_class)->finalize(object);
}

static void ink_jig_log_class_init(InkJigLogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_jig_log_finalize;
    widget_class->map = ink_jig_log_map;
    g_type_ensure(ink_jig_chart_get_type());
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("jig/log"));
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, search);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, result);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, since);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, until);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, lot);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, station);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, count);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, units);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, heading);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, settle);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, backup);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, overrule);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, scrap);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, history);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, chart);
    gtk_widget_class_bind_template_child(widget_class, InkJigLog, figures);
    gtk_widget_class_bind_template_callback(widget_class, ink_jig_log_refresh);
    gtk_widget_class_bind_template_callback(widget_class, on_selected);
    gtk_widget_class_bind_template_callback(widget_class, on_settle);
    gtk_widget_class_bind_template_callback(widget_class, on_backup);
    gtk_widget_class_bind_template_callback(widget_class, on_overrule);
    gtk_widget_class_bind_template_callback(widget_class, on_scrap);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    gtk_widget_class_bind_template_callback(widget_class, on_export_events);
}

static void ink_jig_log_init(InkJigLog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    ink_drop_down_fill(self->result, results, 0);
}
