#include "app/cli/measuring.h"

#include <string.h>
#include <unistd.h>

#include "app/cli/prompt.h"
#include "lutformats/export/report.h"
#include "lutformats/project/optics-json.h"

#define PLOT_COLUMNS 40

void cli_measuring_clear(CliMeasuring *job)
{
    char *texts[] = {job->band, job->meter,   job->white, job->black, job->timeout, job->budget,
                     job->vary, job->chamber, job->at,    job->temp,  job->output,  job->report};

    cli_connection_clear(&job->connection);
    g_strfreev(job->limits);
    for (guint i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

static void on_say(const char *line, gpointer data)
{
    cli_clear_progress(&((CliMeasuring *)data)->connection);
    cli_say("%s%s", g_str_has_prefix(line, "warning: ") ? "" : "note: ", line);
}

static char *on_ask(const char *question, const char *field, gpointer data)
{
    cli_clear_progress(&((CliMeasuring *)data)->connection);
    cli_say("%s%s", question, field ? "" : " Then press Enter.");
    return cli_read_line(NULL, NULL);
}

static gboolean on_shown(guint refreshes, guint planned, gpointer data, GError **error)
{
    CliMeasuring *job = data;

    job->refreshes = refreshes;
    job->planned = planned;
    return ink_port_check(job->connection.port, error) && cli_flush_trace(&job->connection, error);
}

/* A line of the live plot: black, red and white on a scale of L* from 0 to 100. */
static void on_tried(const InkTrial *trial, gpointer data)
{
    static const InkLimit series[] = {INK_LIMIT_RED, INK_LIMIT_BLACK, INK_LIMIT_WHITE};
    CliMeasuring *job = data;
    char plot[PLOT_COLUMNS + 2] = {0};
    g_autofree char *misses = ink_verdict_misses(&trial->verdict);

    memset(plot, '.', PLOT_COLUMNS + 1);
    for (guint i = 0; i < G_N_ELEMENTS(series); i++)
        if (!isnan(trial->verdict.figure[series[i]]))
            plot[lround(trial->verdict.figure[series[i]] * PLOT_COLUMNS / 100)] = "RKW"[i];
    cli_clear_progress(&job->connection);
    cli_say("%4u/%u %9s |%s| %s", job->refreshes, job->planned,
            ink_text_duration(trial->duration_ms).text, plot,
            *misses                 ? misses
            : trial->verdict.passes ? "pass"
                                    : "too near a limit");
}

static void print_json(const InkProject *project, const InkRunResult *outcome)
{
    g_autoptr(json_object) root = json_object_new_object();

    ink_json_add_boolean(root, "passes", outcome->passes);
    ink_json_add_integer(root, "refreshes", outcome->refreshes);

    json_object *trials = ink_json_add_array(root, "trials");
    for (guint i = 0; i < outcome->trials->len; i++) {
        const InkTrial *trial = &g_array_index(outcome->trials, InkTrial, i);
        json_object *item = ink_measurement_to_json(&trial->measurement);
        g_autofree char *crc = g_strdup_printf("%04X", trial->crc16);
        ink_json_add_string(item, "band", ink_project_band(project, trial->band)->name);
        ink_json_add_string(item, "crc16", crc);
        ink_json_add_number(item, "duration_ms", trial->duration_ms);
        if (outcome->kind == INK_RUN_SWEEP)
            ink_json_add_number(item, "value", trial->x);
        for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
            ink_json_add_number(item, ink_limit_specs[limit].id,
                                round(100 * trial->verdict.figure[limit]) / 100);
        ink_limits_to_json(&trial->verdict.limits, item);
        ink_json_add_boolean(item, "passes", trial->verdict.passes);
        json_object_array_add(trials, item);
    }
    cli_print_json(root);
}

static gboolean read_limits(CliMeasuring *job, GError **error)
{
    g_autofree char *white = g_strconcat("white=", job->white, NULL);
    g_autofree char *black = g_strconcat("black=", job->black, NULL);

    if (!ink_limits_parse(&job->run.limits, white, error) ||
        !ink_limits_parse(&job->run.limits, black, error))
        return FALSE;
    for (char **limit = job->limits; limit && *limit; limit++)
        if (!ink_limits_parse(&job->run.limits, *limit, error))
            return FALSE;
    return TRUE;
}

/* What would lose a run at its end is found out before it starts. */
static gboolean check_outputs(const CliMeasuring *job, const char *path, GError **error)
{
    InkRunKind kind = job->run.kind;
    g_autofree char *folder = g_path_get_dirname(job->output ? job->output : path);

    if (job->dry_run)
        return TRUE;
    if (kind == INK_RUN_SWEEP && job->report && !job->meter)
        return ink_fail(error, INK_ERROR_INPUT,
                        "a test strip has no readings to report; give --meter, or leave out -o");
    if ((kind == INK_RUN_TUNE && !cli_require(job->output, "-o", error)) ||
        (kind == INK_RUN_QUALIFY && !cli_require(job->report, "-o", error)) ||
        (kind != INK_RUN_SWEEP && !cli_require(job->meter, "--meter", error)) ||
        (job->report && !ink_report_write(job->report, NULL, NULL, NULL, error)))
        return FALSE;
    return kind == INK_RUN_SWEEP || g_strcmp0(job->output, "-") == 0 || access(folder, W_OK) == 0 ||
           ink_fail(error, INK_ERROR_FILE, "cannot write the project in %s", folder);
}

static gboolean make_run(CliMeasuring *job, const InkProject *project, const char *path,
                         double *limit_s, GError **error)
{
    InkRun *run = &job->run;
    gint64 budget = INK_DEFAULT_BUDGET;
    gint64 timeout = (gint64)*limit_s;

    run->band = job->band ? ink_project_find_band(project, job->band, error) : -1;
    if (*error || !read_limits(job, error) ||
        !cli_whole_number(job->budget, "--budget", 1, INK_MAX_BUDGET, &budget, error) ||
        !cli_whole_number(job->timeout, "--timeout", 1, 86400, &timeout, error) ||
        (run->kind == INK_RUN_SWEEP && !cli_require(job->vary, "--vary", error)))
        return FALSE;
    *limit_s = (double)timeout;
    run->project = project;
    run->meter = job->meter;
    run->budget = (guint)budget;
    run->vary = job->vary;
    run->chamber = job->chamber;
    run->at = job->at;
    run->celsius = job->temp || isatty(STDIN_FILENO) ? job->temp : "";
    run->journal = job->output && !g_str_equal(job->output, "-") ? job->output : path;
    return check_outputs(job, path, error);
}

static gboolean keep(const CliMeasuring *job, const char *path, const InkRunResult *outcome,
                     GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_auto(CliUpdate) update = {.keeps_backup = job->run.tunes || job->run.kind == INK_RUN_TUNE};

    if (job->report && !ink_report_write(job->report, job->run.project, outcome, notes, error))
        return FALSE;
    return !outcome->project ||
           (cli_update_begin(&update, path, job->output, error) &&
            ink_run_result_apply(outcome, job->run.project, update.project, error) &&
            cli_update_commit(&update, error));
}

static char **parse(CliMeasuring *job, const CliCommand *command, int argc, char **argv,
                    const GOptionEntry *entries, GError **error)
{
    GOptionGroup *group = cli_connection_options(&job->connection);
    const GOptionEntry shared[] = {
        CLI_TEXT("meter", 0, &job->meter, "METER", "spotread, manual, virtual or command:PROGRAM"),
        CLI_TEXT("band", 0, &job->band, "NAME", "The band of this name"),
        CLI_TEXT("temp", 0, &job->temp, "CELSIUS", "The panel's, if its sensor cannot be read"),
        CLI_TEXT("white", 0, &job->white, "L", "The least L* of white, for this run"),
        CLI_TEXT("black", 0, &job->black, "L", "The most L* of black, for this run"),
        CLI_LIST("limit", 0, &job->limits, "NAME=VALUE", "Any other limit, such as ghosting=1"),
        CLI_TEXT("timeout", 0, &job->timeout, "SECONDS", "For a program's answer (default: 30)"),
        CLI_FLAG("restart", &job->run.restarts, "Do not resume an unfinished run"),
        CLI_FLAG("dry-run", &job->dry_run, "Only say how long the run would take"),
        CLI_FLAG("json", &job->json, "Print JSON"),
        CLI_END,
    };

    g_option_group_add_entries(group, shared);
    return cli_parse(command, argc, argv, entries, group, error);
}

int cli_measuring_run(CliMeasuring *job, const CliCommand *command, int argc, char **argv,
                      const GOptionEntry *entries, GError **error)
{
    char **operands = parse(job, command, argc, argv, entries, error);
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;
    InkSurroundings surroundings = {on_ask, job, job->connection.port_name,
                                    .limit_s = INK_DEFAULT_INSTRUMENT_LIMIT_S};
    InkRunObserver observer = {on_say, on_shown, on_tried, job};

    if (!project || !make_run(job, project, operands[0], &surroundings.limit_s, error))
        return CLI_FROM_ERROR;
    if (job->dry_run) {
        g_autofree char *forecast = ink_run_forecast(&job->run, error);
        if (forecast)
            puts(forecast);
        return CLI_FROM_ERROR;
    }
    if (!cli_connect(&job->connection, ink_project_profile(project), error))
        return CLI_FROM_ERROR;
    surroundings.virtual = ink_port_virtual_bench(job->connection.port);

    g_autoptr(InkRunResult) outcome = ink_run(&job->run, job->connection.session, &surroundings,
                                              &observer, job->connection.cancellable, error);
    if (!cli_disconnect(&job->connection, error))
        return CLI_FROM_ERROR;
    if (job->json && g_strcmp0(job->output, "-") != 0)
        print_json(project, outcome);
    else
        fputs(outcome->text->str, g_strcmp0(job->output, "-") == 0 ? stderr : stdout);
    (void)fflush(stdout);
    if (!keep(job, operands[0], outcome, error))
        return CLI_FROM_ERROR;
    ink_run_result_settle(outcome);
    return outcome->passes ? CLI_DONE : CLI_FOUND;
}
