#include "otp/jig/line.h"

#include "core/base/error.h"

#define BUTTON_POLL_MS 50

typedef struct {
    InkLine *line;
    guint index;
    const char *name;
    GThread *thread;
    gpointer port;
    gboolean is_transient;
    gboolean was_reached;

    /* Under the line's lock. */
    InkFixtureState state;
    double label_volts;
    char *text;
} Fixture;

struct InkLine {
    InkLineOptions options;
    GMutex lock;
    GCond changed;
    guint started;
    guint running;
    gboolean stopping;
    InkLineTotals totals;
    double cycles_ms;
    guint n_fixtures;
    Fixture fixtures[];
};

static gboolean takes_more(const InkLine *line)
{
    return !line->stopping && (line->options.count == 0 || line->started < line->options.count);
}

static gboolean start(Fixture *fixture, double label_volts)
{
    InkLine *line = fixture->line;

    if (fixture->state == INK_FIXTURE_WORKING || !takes_more(line))
        return FALSE;
    line->started++;
    line->running++;
    fixture->state = INK_FIXTURE_WORKING;
    fixture->label_volts = label_volts;
    g_cond_broadcast(&line->changed);
    return TRUE;
}

static void disconnect(Fixture *fixture)
{
    g_clear_pointer(&fixture->port, fixture->line->options.operations->close);
}

static void warn_of_adapter(Fixture *fixture)
{
    const InkLineOptions *options = &fixture->line->options;
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);

    fixture->was_reached = TRUE;
    ink_plan_admits_adapter(options->operations->session(fixture->port), warnings, NULL);
    g_mutex_lock(&fixture->line->lock);
    for (guint i = 0; options->warn && i < warnings->len; i++)
        options->warn(fixture->index, warnings->pdata[i], options->data);
    g_mutex_unlock(&fixture->line->lock);
}

static gboolean connect_port(Fixture *fixture, GError **error)
{
    const InkLineOptions *options = &fixture->line->options;

    if (!fixture->port)
        fixture->port =
            options->operations->open(fixture->name, ink_project_profile(options->jig.job->project),
                                      options->port_options, error);
    if (!fixture->port)
        return FALSE;
    if (!fixture->was_reached)
        warn_of_adapter(fixture);
    return TRUE;
}

/* Sets the lamps, and returns the presses of the button. An adapter that fails is let go. */
static guint signal_operator(Fixture *fixture, guint lamps, GError **error)
{
    guint presses = 0;

    if (fixture->port &&
        !ink_session_signal(fixture->line->options.operations->session(fixture->port), lamps,
                            &presses, error))
        disconnect(fixture);
    return presses;
}

static InkUnit fault(const GError *error)
{
    InkUnit unit = INK_UNIT_INIT;

    unit.reason = g_strdup(error->message);
    unit.is_fault = TRUE;
    return unit;
}

/* With the lock. */
static void show(Fixture *fixture, const InkUnit *unit)
{
    const InkLineOptions *options = &fixture->line->options;

    fixture->state = unit->passed ? INK_FIXTURE_PASS : INK_FIXTURE_FAIL;
    g_free(fixture->text);
    fixture->text = ink_unit_brief(unit);
    if (options->done)
        options->done(fixture->index, unit, options->data);
}

/* With the lock, which it lets go of meanwhile. */
static void run_unit(Fixture *fixture)
{
    InkLine *line = fixture->line;
    double label_volts = fixture->label_volts;
    gint64 began_us = g_get_monotonic_time();
    g_autoptr(GError) error = NULL;

    g_mutex_unlock(&line->lock);
    signal_operator(fixture, 0, NULL);

    gboolean is_connected = connect_port(fixture, &error);
    g_auto(InkUnit) unit =
        is_connected
            ? ink_jig_run_unit(&line->options.jig, line->options.operations->session(fixture->port),
                               label_volts)
            : fault(error);
    /* A press during a unit is dropped here, and starts no other. */
    signal_operator(fixture, unit.passed ? INK_LAMP_PASS : INK_LAMP_FAIL, NULL);
    if (fixture->is_transient)
        disconnect(fixture);
    g_mutex_lock(&line->lock);

    line->running--;
    line->stopping |= unit.halts || unit.stops_line;
    if (!is_connected) {
        line->started--;
    } else if (unit.was_finished) {
        line->totals.finished_before++;
    } else if (unit.passed) {
        line->totals.passed++;
        line->cycles_ms += (double)(g_get_monotonic_time() - began_us) / 1000;
    } else {
        line->totals.failed++;
    }
    show(fixture, &unit);
    if (line->options.unattended && (unit.passed || (is_connected && fixture->is_transient)))
        start(fixture, NAN);
    g_cond_broadcast(&line->changed);
}

/* With the lock, likewise. A port that failed is tried again only when a unit is started on it. */
static void listen_for_button(Fixture *fixture, gboolean is_first)
{
    InkLine *line = fixture->line;
    guint lamps = fixture->state == INK_FIXTURE_PASS   ? INK_LAMP_PASS
                  : fixture->state == INK_FIXTURE_FAIL ? INK_LAMP_FAIL
                                                       : 0;
    g_autoptr(GError) error = NULL;

    g_mutex_unlock(&line->lock);
    if (is_first && !fixture->is_transient)
        connect_port(fixture, &error);

    guint presses = signal_operator(fixture, lamps, error ? NULL : &error);
    g_mutex_lock(&line->lock);
    if (error && fixture->state != INK_FIXTURE_WORKING) {
        g_auto(InkUnit) unit = fault(error);
        show(fixture, &unit);
    }
    /* Where VCOM comes from the label, it is the label that starts a unit. */
    if (presses > 0 && line->options.jig.job->vcom_source != INK_VCOM_LABEL)
        start(fixture, NAN);
}

static gpointer tend(gpointer data)
{
    Fixture *fixture = data;
    InkLine *line = fixture->line;

    g_mutex_lock(&line->lock);
    for (gboolean is_first = TRUE; fixture->state == INK_FIXTURE_WORKING || !line->stopping;
         is_first = FALSE) {
        if (fixture->state != INK_FIXTURE_WORKING && !line->options.unattended)
            listen_for_button(fixture, is_first);
        if (fixture->state == INK_FIXTURE_WORKING)
            run_unit(fixture);
        else if (line->options.unattended)
            break;
        else if (!line->stopping)
            g_cond_wait_until(&line->changed, &line->lock,
                              g_get_monotonic_time() + BUTTON_POLL_MS * G_TIME_SPAN_MILLISECOND);
    }
    g_mutex_unlock(&line->lock);
    disconnect(fixture);
    return NULL;
}

static gboolean ports_are_distinct(const InkLineOptions *options, GError **error)
{
    guint count = g_strv_length((char **)options->ports);

    if (count == 0 || count > INK_MAX_FIXTURES)
        return ink_fail(error, INK_ERROR_INPUT, "a jig takes 1 to %d ports", INK_MAX_FIXTURES);
    for (char *const *port = options->ports; *port; port++)
        if (!options->operations->is_transient(*port) &&
            g_strv_contains((const char *const *)port + 1, *port))
            return ink_fail(error, INK_ERROR_INPUT, "port %s is given twice", *port);
    return TRUE;
}

InkLine *ink_line_new(const InkLineOptions *options, GError **error)
{
    if (!ports_are_distinct(options, error))
        return NULL;

    guint count = g_strv_length((char **)options->ports);
    InkLine *line = g_malloc0(sizeof(InkLine) + count * sizeof(Fixture));
    line->options = *options;
    line->n_fixtures = count;
    g_mutex_init(&line->lock);
    g_cond_init(&line->changed);
    /* The first round is dealt here, so that a quick fixture cannot take a slow one's unit. */
    for (guint i = 0; i < count; i++) {
        line->fixtures[i] =
            (Fixture){.line = line,
                      .index = i,
                      .name = options->ports[i],
                      .is_transient = options->operations->is_transient(options->ports[i])};
        if (options->unattended)
            start(&line->fixtures[i], NAN);
    }
    for (guint i = 0; i < count; i++)
        line->fixtures[i].thread = g_thread_new("fixture", tend, &line->fixtures[i]);
    return line;
}

void ink_line_free(InkLine *line)
{
    if (!line)
        return;
    ink_line_stop(line);
    for (guint i = 0; i < line->n_fixtures; i++) {
        g_thread_join(line->fixtures[i].thread);
        g_free(line->fixtures[i].text);
    }
    g_mutex_clear(&line->lock);
    g_cond_clear(&line->changed);
    g_free(line);
}

gboolean ink_line_start(InkLine *line, guint fixture, double label_volts)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);

    return fixture < line->n_fixtures && start(&line->fixtures[fixture], label_volts);
}

/* The last unit's PASS must not be taken for that of the panel which is there now. */
static void turn_away(Fixture *fixture, const char *reason)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&fixture->line->lock);

    if (fixture->state == INK_FIXTURE_WORKING)
        return;
    fixture->state = INK_FIXTURE_FAIL;
    g_free(fixture->text);
    fixture->text = g_strconcat("not started, since ", reason, NULL);
}

gboolean ink_line_obey(InkLine *line, const char *text, GError **error)
{
    const InkJob *job = line->options.jig.job;
    gboolean takes_label = job->vcom_source == INK_VCOM_LABEL;
    gboolean names_fixture = takes_label ? line->n_fixtures > 1 : *text != '\0';
    char *rest = (char *)text;
    guint64 number = names_fixture ? g_ascii_strtoull(text, &rest, 10) : 0;
    gboolean started = FALSE;
    double volts = NAN;

    if (names_fixture &&
        (number < 1 || number > line->n_fixtures || *rest != (takes_label ? ' ' : '\0')))
        return ink_fail(error, INK_ERROR_INPUT, "type a fixture's number, 1 to %u, %s",
                        line->n_fixtures,
                        takes_label ? "then a space and the label's VCOM" : "or nothing for all");
    g_autoptr(GError) cause = NULL;
    if (takes_label && !ink_job_read_label(job, rest, &volts, &cause)) {
        turn_away(&line->fixtures[names_fixture ? number - 1 : 0], cause->message);
        g_propagate_error(error, g_steal_pointer(&cause));
        return FALSE;
    }
    for (guint i = 0; i < line->n_fixtures; i++)
        if (!names_fixture || i + 1 == number)
            started |= ink_line_start(line, i, volts);
    return started || ink_fail(error, INK_ERROR_INPUT, "a unit is still running there");
}

const char *ink_line_hint(const InkLine *line)
{
    if (line->options.jig.job->vcom_source == INK_VCOM_LABEL)
        return line->n_fixtures > 1 ? "To start a unit, type a fixture's number and a space, then "
                                      "type or scan the label's VCOM"
                                    : "To start a unit, type or scan the label's VCOM";
    return line->n_fixtures > 1
               ? "Enter starts all fixtures; a number and Enter, or an adapter's button, starts one"
               : "Enter, or the adapter's button, starts a unit";
}

void ink_line_stop(InkLine *line)
{
    g_mutex_lock(&line->lock);
    line->stopping = TRUE;
    g_cond_broadcast(&line->changed);
    g_mutex_unlock(&line->lock);
}

gboolean ink_line_rest(InkLine *line, guint ms)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);
    gint64 deadline = g_get_monotonic_time() + ms * G_TIME_SPAN_MILLISECOND;

    while (line->running > 0)
        if (!g_cond_wait_until(&line->changed, &line->lock, deadline))
            return FALSE;
    return TRUE;
}

InkLineTotals ink_line_totals(InkLine *line)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);
    InkLineTotals totals = line->totals;

    totals.mean_cycle_ms = totals.passed > 0 ? line->cycles_ms / totals.passed : NAN;
    totals.is_over = line->running == 0 && (line->options.unattended || !takes_more(line));
    return totals;
}

InkFixtureState ink_line_fixture(InkLine *line, guint fixture, char **text)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);

    *text = g_strdup(line->fixtures[fixture].text);
    return line->fixtures[fixture].state;
}
