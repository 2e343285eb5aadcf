/* The Tune page: the four runs with a meter, the limits, and a live plot. */
#include "app/gui/tune/page.h"

#include "app/gui/tune/job.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/export/plot/chart.h"

#define SHOWN_NAME_CHARS 24

struct _InkTunePage {
    InkView parent;
    GtkDropDown *band;
    GtkDropDown *meter;
    GtkEditable *program;
    GtkSpinButton *timeout;
    GtkWidget *runs;
    GtkWidget *stop;
    GtkLabel *limits;
    GtkLabel *progress;
    GtkLabel *text;
    GtkDrawingArea *chart;
    GArray *trials;
    InkRunKind kind;
    InkText x_label;
    gboolean joined;
};

G_DEFINE_FINAL_TYPE(InkTunePage, ink_tune_page, ink_view_get_type())

static const char *const no_or_yes[] = {"No", "Yes", NULL};

/* A chamber is any of these but the last. */
enum { VIRTUAL, PERSON, PROGRAM, SPOTREAD };
static const char *const meters[] = {"Virtual", "A person", "A program", "ArgyllCMS spotread",
                                     NULL};
static const char *const chambers[] = {"Virtual", "A person", "A program", NULL};

static const char *const swept_counts[] = {"Frames of a phase", "Passes of a group", "Frame rate"};

void ink_tune_page_show(InkTunePage *self, const char *progress, const char *more_text,
                        const InkTrial *another)
{
    g_autofree char *text = g_strconcat(gtk_label_get_text(self->text), more_text, NULL);

    ink_label_update(self->text, text);
    if (progress)
        gtk_label_set_text(self->progress, progress);
    if (another) {
        g_array_append_vals(self->trials, another, 1);
        gtk_widget_queue_draw(GTK_WIDGET(self->chart));
    }
}

void ink_tune_page_plot(InkTunePage *self, const GArray *trials, InkRunKind kind,
                        const char *x_label, gboolean joined)
{
    g_array_set_size(self->trials, 0);
    if (trials)
        g_array_append_vals(self->trials, trials->data, trials->len);
    g_strlcpy(self->x_label.text, x_label, sizeof self->x_label.text);
    self->kind = kind;
    self->joined = joined;
    gtk_widget_queue_draw(GTK_WIDGET(self->chart));
}

void ink_tune_page_clear(InkTunePage *self)
{
    gtk_label_set_text(self->text, "");
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height,
                 gpointer data)
{
    const InkTunePage *self = data;

    ink_chart_draw(cr, self->trials, self->kind, self->x_label.text, self->joined, width, height,
                   ink_is_dark());
}

static const char *unless_empty(const char *text)
{
    return *text ? text : NULL;
}

/* As the library names it. */
static char *instrument(guint choice, const char *program, const char *role, GError **error)
{
    static const char *const names[] = {"virtual", "manual", INK_INSTRUMENT_COMMAND, "spotread"};

    if (choice != PROGRAM || *program)
        return g_strconcat(names[choice], choice == PROGRAM ? program : "", NULL);
    ink_fail(error, INK_ERROR_INPUT, "name the %s's program first", role);
    return NULL;
}

/* `budget` and `report` are answers, or NULL where the form has none. */
static gboolean offer(InkTunePage *self, InkRun run, gboolean has_meter, const char *budget,
                      const char *report, GError **error)
{
    const char *path = ink_document_path(ink_view_document(self));
    g_autofree char *folder = path ? g_path_get_dirname(path) : g_strdup(g_get_home_dir());
    g_autofree char *whole = report && *report ? g_canonicalize_filename(report, folder) : NULL;
    g_autofree char *meter = has_meter
                                 ? instrument(gtk_drop_down_get_selected(self->meter),
                                              gtk_editable_get_text(self->program), "meter", error)
                                 : NULL;
    guint64 refreshes = INK_DEFAULT_BUDGET;

    if (has_meter && !meter)
        return FALSE;
    if (!has_meter && whole)
        return ink_fail(error, INK_ERROR_INPUT, "a test strip has no readings to report");
    if (budget && !g_ascii_string_to_unsigned(budget, 10, 1, INK_MAX_BUDGET, &refreshes, NULL))
        return ink_fail(error, INK_ERROR_INPUT, "the budget must be a whole number from 1 to %d",
                        INK_MAX_BUDGET);
    run.budget = (guint)refreshes;
    run.band = run.band < 0 ? -1 : (int)ink_document_band(ink_view_document(self));
    run.meter = meter;
    return ink_tune_job_offer(self, &run, gtk_spin_button_get_value(self->timeout), whole, error);
}

static gboolean submit_measure(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                               GError **error)
{
    return offer(self, (InkRun){INK_RUN_MEASURE, .fits = g_str_equal(answers[0], "Yes")}, TRUE,
                 NULL, NULL, error);
}

static void on_measure(InkTunePage *self)
{
    ink_form_show(
        self,
        &(InkForm){
            .heading = "Measure the Band",
            .body = "Each colour is shown after each other, and the readings stay with the band.",
            .verb = "_Next",
            .fields = {{"Fit the ink estimate", "No", no_or_yes}},
            .submit = submit_measure});
}

static char *swept_thing(InkTunePage *self, char **answers)
{
    const InkChip *chip = ink_document_analysis(ink_view_document(self))->chip;

    if (g_str_equal(answers[0], swept_counts[0]))
        return g_strdup_printf("phase:%s.%s", answers[1], answers[2]);
    if (g_str_equal(answers[0], swept_counts[1]))
        return g_strdup_printf("passes:%s", answers[1]);
    for (guint i = 0; i < chip->n_settings; i++)
        if (g_str_equal(answers[0], chip->settings[i].label))
            return g_strdup(chip->settings[i].id);
    return g_strdup(INK_SETTING_RATE);
}

static gboolean submit_sweep(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                             GError **error)
{
    g_autofree char *what = swept_thing(self, answers);
    double from = NAN;
    double to = NAN;
    double step = NAN;

    if (!ink_form_number(answers[3], "From", &from, error) ||
        !ink_form_number(answers[4], "To", &to, error) ||
        !ink_form_number(answers[5], "Step", &step, error))
        return FALSE;
    if (isnan(from + to) || step == 0)
        return ink_fail(error, INK_ERROR_INPUT, "give From and To, and a Step that is not 0");

    g_autofree char *vary = g_strdup_printf("%s=%s:%s%s%s", what, ink_text_number(from, 3).text,
                                            ink_text_number(to, 3).text, isnan(step) ? "" : ":",
                                            isnan(step) ? "" : ink_text_number(step, 3).text);
    return offer(self, (InkRun){INK_RUN_SWEEP, .vary = vary}, g_str_equal(answers[6], "The meter"),
                 NULL, answers[7], error);
}

static void on_sweep(InkTunePage *self)
{
    static const char *const judges[] = {"The meter", "Eye, on a test strip", NULL};
    const InkChip *chip = ink_document_analysis(ink_view_document(self))->chip;
    InkCell cell = ink_document_cell(ink_view_document(self));
    InkText group = ink_text_number(cell.group + 1, 0);
    InkText phase = ink_text_number(cell.field <= INK_FIELD_FRAMES ? cell.index + 1 : 1, 0);
    g_autoptr(GPtrArray) things = g_ptr_array_new();

    for (guint i = 0; i < G_N_ELEMENTS(swept_counts); i++)
        g_ptr_array_add(things, (gpointer)swept_counts[i]);
    for (guint i = 0; i < chip->n_settings; i++)
        if (chip->settings[i].unit == INK_UNIT_VOLTS)
            g_ptr_array_add(things, (gpointer)chip->settings[i].label);
    g_ptr_array_add(things, NULL);
    ink_form_show(
        self, &(InkForm){.heading = "Sweep One Thing",
                         .body = "A rate is in hertz and a rail in volts. With no step, each value "
                                 "that the chip can make is tried. The project is not changed.",
                         .verb = "_Next",
                         .fields = {{"Vary", swept_counts[0], (const char *const *)things->pdata},
                                    {"Group", group.text, NULL},
                                    {"Phase", phase.text, NULL},
                                    {"From", "5", NULL},
                                    {"To", "30", NULL},
                                    {"Step", "5", NULL},
                                    {"Judge by", judges[0], judges},
                                    {"Report file, if any", NULL, NULL}},
                         .submit = submit_sweep});
}

static gboolean submit_tune(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                            GError **error)
{
    return offer(self, (InkRun){.kind = INK_RUN_TUNE}, TRUE, answers[0], NULL, error);
}

static void on_tune(InkTunePage *self)
{
    ink_form_show(
        self,
        &(InkForm){.heading = "Tune the Band",
                   .body = "It becomes the shortest balanced waveform found to meet the limits. "
                           "No rail is changed.",
                   .verb = "_Next",
                   .fields = {{"Budget of refreshes", G_STRINGIFY(INK_DEFAULT_BUDGET), NULL}},
                   .submit = submit_tune});
}

static gboolean submit_qualify(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                               GError **error)
{
    guint choice = 0;

    while (choice < PROGRAM && !g_str_equal(chambers[choice], answers[1]))
        choice++;

    g_autofree char *chamber = instrument(choice, answers[2], "chamber", error);
    InkRun run = {INK_RUN_QUALIFY, .band = g_str_equal(answers[0], "All") ? -1 : 0,
                  .chamber = chamber, .at = unless_empty(answers[3]),
                  .tunes = g_str_equal(answers[4], "Yes")};

    return chamber && offer(self, run, TRUE, answers[5], answers[6], error);
}

static void on_qualify(InkTunePage *self)
{
    static const char *const bands[] = {"All", "The selected one", NULL};
    gboolean is_virtual = gtk_drop_down_get_selected(self->meter) == VIRTUAL;

    ink_form_show(
        self, &(InkForm){.heading = "Qualify Across Temperature",
                         .body = "With no temperatures, each band is "
                                 "measured at its edges and middle. The report is a PDF and a CSV, "
                                 "beside the project, or in your home folder if that is unsaved.",
                         .verb = "_Next",
                         .fields = {{"Bands", "All", bands},
                                    {"Chamber", chambers[is_virtual ? VIRTUAL : PERSON], chambers},
                                    {"Its program, if any", NULL, NULL},
                                    {"Temperatures", NULL, NULL},
                                    {"Tune first", "No", no_or_yes},
                                    {"Budget of refreshes", G_STRINGIFY(INK_DEFAULT_BUDGET), NULL},
                                    {"Report file", "report", NULL}},
                         .submit = submit_qualify});
}

static gboolean submit_limits(gpointer self, char **answers, gpointer unused G_GNUC_UNUSED,
                              GError **error)
{
    InkDocument *document = ink_view_document(self);
    InkLimits limits = {0};

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        g_autofree char *text =
            g_strconcat(ink_limit_specs[limit].id, "=",
                        g_strdelimit(g_strstrip(answers[limit]), ",", '.'), NULL);
        if (!ink_limits_parse(&limits, text, error))
            return FALSE;
    }

    InkProject *edited = ink_document_copy(document);
    ink_project_set_limits(edited, &limits);
    ink_document_commit(document, edited, ink_document_band(document));
    return TRUE;
}

static void on_limits(InkTunePage *self)
{
    const InkLimits *own = ink_project_limits(ink_document_project(ink_view_document(self)));
    InkForm form = {.heading = "The Project's Limits",
                    .body = "Where one is empty, the panel's own holds.",
                    .verb = "_Set",
                    .submit = submit_limits};
    InkText values[INK_N_LIMITS];

    G_STATIC_ASSERT(INK_N_LIMITS <= INK_MAX_FIELDS);
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        values[limit] = ink_text_number(own->value[limit], 2);
        form.fields[limit] = (InkFormField){ink_limit_specs[limit].label,
                                            own->has[limit] ? values[limit].text : NULL, NULL};
    }
    ink_form_show(self, &form);
}

static void on_stop(InkTunePage *self)
{
    ink_connection_cancel(ink_view_connection(self));
}

static void on_band(InkTunePage *self)
{
    if (!ink_view_is_updating(self))
        ink_document_select_band(ink_view_document(self), gtk_drop_down_get_selected(self->band));
}

static void on_meter(InkTunePage *self)
{
    gtk_widget_set_visible(GTK_WIDGET(self->program),
                           gtk_drop_down_get_selected(self->meter) == PROGRAM);
}

static void show_project(InkView *view)
{
    InkDocument *document = ink_view_document(view);
    InkLimits limits = ink_limits_in_force(ink_document_project(document), NULL);
    g_autofree char *said = ink_limits_text(&limits);
    g_autofree char *text = g_strdup_printf("Limits: %s.", said);
    g_auto(GStrv) bands = ink_band_choices(ink_document_project(document), NULL);

    /* A drop-down is as wide as its text, and the window could be no narrower. */
    for (char **name = bands; *name; name++) {
        g_autofree char *whole = *name;
        g_autofree char *head =
            g_utf8_substring(whole, 0, MIN(g_utf8_strlen(whole, -1), SHOWN_NAME_CHARS));
        *name = g_strconcat(head, g_str_equal(head, whole) ? "" : "…", NULL);
    }
    ink_drop_down_fill(INK_TUNE_PAGE(view)->band, (const char *const *)bands,
                       ink_document_band(document));
    gtk_label_set_text(INK_TUNE_PAGE(view)->limits, text);
}

static void show_connection(InkView *view)
{
    gboolean is_busy = ink_connection_is_busy(ink_view_connection(view));

    gtk_widget_set_sensitive(INK_TUNE_PAGE(view)->runs, !is_busy);
    gtk_widget_set_sensitive(INK_TUNE_PAGE(view)->stop, is_busy);
}

static void on_replaced(InkTunePage *self)
{
    ink_tune_page_clear(self);
    ink_tune_page_plot(self, NULL, INK_RUN_MEASURE, "", FALSE);
}

static void ink_tune_page_root(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(ink_tune_page_parent_class)->root(widget);
    g_signal_connect_object(ink_shell_document(ink_shell_of(widget)), "replaced",
                            G_CALLBACK(on_replaced), widget, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

static void ink_tune_page_finalize(GObject *object)
{
    g_array_unref(INK_TUNE_PAGE(object)->trials);
    G_OBJECT_CLASS(ink_tune_page_parent_class)->finalize(object);
}

static void ink_tune_page_class_init(InkTunePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ink_tune_page_finalize;
    widget_class->root = ink_tune_page_root;
    INK_VIEW_CLASS(class)->show_selection = show_project;
    INK_VIEW_CLASS(class)->show_connection = show_connection;
    gtk_widget_class_set_template_from_resource(widget_class, INK_UI("tune/page"));
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, band);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, meter);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, program);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, timeout);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, runs);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, stop);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, limits);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, progress);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, text);
    gtk_widget_class_bind_template_child(widget_class, InkTunePage, chart);
    gtk_widget_class_bind_template_callback(widget_class, on_measure);
    gtk_widget_class_bind_template_callback(widget_class, on_sweep);
    gtk_widget_class_bind_template_callback(widget_class, on_tune);
    gtk_widget_class_bind_template_callback(widget_class, on_qualify);
    gtk_widget_class_bind_template_callback(widget_class, on_limits);
    gtk_widget_class_bind_template_callback(widget_class, on_stop);
}

static void ink_tune_page_init(InkTunePage *self)
{
    self->trials = g_array_new(FALSE, FALSE, sizeof(InkTrial));
    gtk_widget_init_template(GTK_WIDGET(self));
    ink_drop_down_fill(self->meter, meters, VIRTUAL);
    g_signal_connect_swapped(self->band, "notify::selected", G_CALLBACK(on_band), self);
    g_signal_connect_swapped(self->meter, "notify::selected", G_CALLBACK(on_meter), self);
    ink_set_accessible_name(self->band, "Band");
    ink_set_accessible_name(self->meter, "Meter");
    ink_set_accessible_name(self->program, "The meter's program");
    ink_set_accessible_name(self->timeout, "Seconds to answer");
    gtk_drawing_area_set_draw_func(self->chart, draw, self, NULL);
}
