#include "core/base/error.h"
#include "otp/jig/fixture.h"
#include "otp/jig/hook.h"
#include "otp/jig/report/summary.h"

#define BUTTON_POLL_MS 50

static gboolean takes_more(const InkLine *line)
{
    return !line->stopping && (line->options.count == 0 || line->started < line->options.count);
}

static gboolean start(InkFixture *fixture, InkOrder order)
{
    InkLine *line = fixture->line;

    if (fixture->state == INK_FIXTURE_WORKING || !takes_more(line))
        return FALSE;
    line->started++;
    line->running++;
    fixture->state = INK_FIXTURE_WORKING;
    fixture->label_volts = order.label_volts;
    g_free(fixture->barcode);
    fixture->barcode = g_strdup(order.barcode);
    g_cond_broadcast(&line->changed);
    return TRUE;
}

static gboolean start_plain(InkFixture *fixture)
{
    return start(fixture, (InkOrder){NAN, fixture->line->options.barcode});
}

/* With the lock. Takes `reason`, and keeps the first. */
static void halt(InkLine *line, char *reason)
{
    line->stopping = TRUE;
    if (line->halt)
        g_free(reason);
    else
        line->halt = reason;
}

static void disconnect(InkFixture *fixture)
{
    g_clear_pointer(&fixture->port, fixture->line->options.operations->close);
}

static void warn_of_adapter(InkFixture *fixture)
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

static gboolean connect_port(InkFixture *fixture, GError **error)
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
static guint signal_operator(InkFixture *fixture, guint lamps, GError **error)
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
    unit.cause = INK_CAUSE_FAULT;
    unit.is_fault = TRUE;
    return unit;
}

/* With the lock. */
static InkFixtureState state_for(const InkUnit *unit)
{
    if (!unit->passed)
        return INK_FIXTURE_FAIL;
    return unit->was_finished ? INK_FIXTURE_REPEAT : INK_FIXTURE_PASS;
}

static guint lamps_for(InkFixtureState state)
{
    return (state == INK_FIXTURE_PASS || state == INK_FIXTURE_REPEAT ? INK_LAMP_PASS : 0) |
           (state == INK_FIXTURE_FAIL || state == INK_FIXTURE_REPEAT ? INK_LAMP_FAIL : 0);
}

/* The event that ended it, with what became of the unit if that could not be recorded. */
static char *json_of(const InkFixture *fixture, const InkUnit *unit)
{
    const InkJig *jig = &fixture->line->options.jig;
    g_autoptr(json_object) event =
        unit->event ? json_object_get(unit->event)
                    : ink_event_new(INK_EVENT_REFUSAL, jig->job, jig->post, NULL);

    ink_unit_write(unit, event);
    ink_json_add_string(event, "port", fixture->name);

    g_autoptr(json_object) record = ink_record_pick(event, ink_ledger_keys(TRUE));
    ink_json_add_integer(record, "fixture", fixture->index + 1);
    ink_json_add_string(record, "verdict", ink_unit_verdict(unit));
    return ink_record_to_line(record);
}

/* With the lock. */
static void show(InkFixture *fixture, const InkUnit *unit)
{
    const InkLineOptions *options = &fixture->line->options;
    g_autofree char *json = options->done ? json_of(fixture, unit) : NULL;

    fixture->state = state_for(unit);
    g_free(fixture->text);
    fixture->text = ink_unit_brief(unit);
    if (options->done)
        options->done(fixture->index, unit, json, options->data);
}

static char *const *program_of(const InkLineOptions *options)
{
    return options->on_unit ? options->on_unit : options->jig.job->on_unit;
}

static void run_program(InkFixture *fixture, const InkUnit *unit, GError **error)
{
    InkLine *line = fixture->line;

    if (!program_of(&line->options))
        return;

    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->program_lock);
    g_autofree char *json = json_of(fixture, unit);
    ink_hook_run(program_of(&line->options), json, error);
}

/* With the lock. One bad fixture among good ones is a row of failures too. */
static void count_unit(InkFixture *fixture, const InkUnit *unit, double cycle_ms)
{
    InkLine *line = fixture->line;
    guint limit = line->options.jig.job->stop_after_failures;

    if (unit->was_finished) {
        line->totals.finished_before++;
    } else if (unit->passed) {
        line->totals.passed++;
        line->cycles_ms += cycle_ms;
        line->failures = fixture->failures = 0;
    } else {
        line->totals.failed++;
        line->failures++;
        fixture->failures++;
    }
    if (unit->halts)
        halt(line, g_strdup(unit->reason));
    if (unit->is_held)
        halt(line,
             g_strdup("the ledger's server cannot be reached; this station holds its results, "
                      "and hands them in when the job is next run or listed"));
    if (limit == 1 && line->failures > 0)
        halt(line, g_strdup("a unit has failed, and the job stops at the first"));
    if (limit > 0 && line->failures >= limit)
        halt(line, g_strdup_printf("%u units in a row have failed", limit));
    if (limit > 0 && fixture->failures >= limit)
        halt(line, g_strdup_printf("%u units in a row have failed on fixture %u", limit,
                                   fixture->index + 1));
}

/* With the lock, which it lets go of meanwhile. */
static void run_unit(InkFixture *fixture)
{
    InkLine *line = fixture->line;
    InkJig jig = line->options.jig;
    InkOrder order = {fixture->label_volts, fixture->barcode};
    gint64 began_us = g_get_monotonic_time();
    g_autoptr(GError) error = NULL;
    g_autoptr(GError) program_error = NULL;

    g_mutex_unlock(&line->lock);
    signal_operator(fixture, 0, NULL);
    jig.post.is_rehearsal = fixture->is_transient;

    gboolean is_connected = connect_port(fixture, &error);
    g_auto(InkUnit) unit =
        is_connected
            ? ink_jig_run_unit(&jig, line->options.operations->session(fixture->port), order)
            : fault(error);
    if (is_connected)
        run_program(fixture, &unit, &program_error);
    /* A press during a unit is dropped here, and starts no other. */
    signal_operator(fixture, lamps_for(state_for(&unit)), NULL);
    if (fixture->is_transient)
        disconnect(fixture);
    g_mutex_lock(&line->lock);

    line->running--;
    if (is_connected)
        count_unit(fixture, &unit, (double)(g_get_monotonic_time() - began_us) / 1000);
    else
        line->started--;
    if (program_error) {
        g_autofree char *text = ink_unit_brief(&unit);
        line->totals.program_failed = TRUE;
        halt(line, g_strdup_printf("%s, for this unit: %s", program_error->message, text));
    }
    show(fixture, &unit);
    if (line->options.unattended && (unit.passed || (is_connected && fixture->is_transient)))
        start_plain(fixture);
    g_cond_broadcast(&line->changed);
}

/* With the lock, likewise. A port that failed is tried again only when a unit is started on it. */
static void listen_for_button(InkFixture *fixture, gboolean is_first)
{
    InkLine *line = fixture->line;
    guint lamps = lamps_for(fixture->state);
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
    if (presses > 0 && !ink_line_needs_scan(line->options.jig.job))
        start_plain(fixture);
}

static gpointer tend(gpointer data)
{
    InkFixture *fixture = data;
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

    /* A lamp that stayed green would pass each panel that is put in from now on. After a count, it
     * is there to be read. */
    gboolean stays_lit = fixture->state == INK_FIXTURE_FAIL || line->options.unattended ||
                         (line->options.count > 0 && line->started == line->options.count);
    g_mutex_unlock(&line->lock);
    if (!stays_lit)
        signal_operator(fixture, 0, NULL);
    disconnect(fixture);
    return NULL;
}

gboolean ink_line_is_real(char *const *ports, const InkPortOperations *operations)
{
    while (*ports && operations->is_transient(*ports))
        ports++;
    return *ports != NULL;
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
    if (!ports_are_distinct(options, error) ||
        (program_of(options) && !ink_hook_check(program_of(options), error)))
        return NULL;

    guint count = g_strv_length((char **)options->ports);
    InkLine *line = g_malloc0(sizeof(InkLine) + count * sizeof(InkFixture));
    line->options = *options;
    line->n_fixtures = count;
    g_mutex_init(&line->lock);
    g_mutex_init(&line->program_lock);
    g_cond_init(&line->changed);
    /* The first round is dealt here, so that a quick fixture cannot take a slow one's unit. */
    for (guint i = 0; i < count; i++) {
        line->fixtures[i] =
            (InkFixture){.line = line,
                         .index = i,
                         .name = options->ports[i],
                         .is_transient = options->operations->is_transient(options->ports[i])};
        if (options->unattended)
            start_plain(&line->fixtures[i]);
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
        g_free(line->fixtures[i].barcode);
    }
    g_free(line->halt);
    g_mutex_clear(&line->program_lock);
    g_mutex_clear(&line->lock);
    g_cond_clear(&line->changed);
    g_free(line);
}

gboolean ink_line_start(InkLine *line, guint fixture, InkOrder order)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);

    return fixture < line->n_fixtures && start(&line->fixtures[fixture], order);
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
    totals.yield_percent = ink_yield_percent(totals.passed, totals.passed + totals.failed);
    totals.halt = line->halt;
    totals.is_stopping = line->stopping;
    totals.is_over = line->running == 0 && (line->options.unattended || !takes_more(line));
    return totals;
}

InkFixtureState ink_line_fixture(InkLine *line, guint fixture, char **text)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&line->lock);

    *text = g_strdup(line->fixtures[fixture].text);
    return line->fixtures[fixture].state;
}
