#include <unistd.h>

#include "app/cli/connection.h"
#include "app/cli/job.h"
#include "app/cli/prompt.h"

#define POLL_MS 100

typedef struct {
    char **ports;
    int status; /* the gravest so far */
} Run;

static void on_done(guint fixture, const InkUnit *unit, gpointer data)
{
    Run *run = data;
    g_autofree char *text = ink_unit_text(unit);

    printf("%s  %u %s: %s\n", unit->passed ? "PASS" : "FAIL", fixture + 1, run->ports[fixture],
           text);
    fflush(stdout);
    run->status = MAX(run->status, cli_unit_status(unit));
}

static void on_warning(guint fixture, const char *warning, gpointer data)
{
    const Run *run = data;

    cli_say("%u %s: %s", fixture + 1, run->ports[fixture], warning);
}

static gboolean is_over(gpointer line)
{
    return ink_line_totals(line).is_over;
}

static void wait_for_rest(InkLine *line)
{
    while (!ink_line_rest(line, POLL_MS))
        if (g_cancellable_is_cancelled(cli_interruption()))
            ink_line_stop(line);
}

/* Returns whether every line was obeyed. A script's lines wait their turn; a person's cannot. */
static gboolean take_orders(InkLine *line)
{
    gboolean obeyed = TRUE;

    cli_say("%s. Ctrl-D ends the run.", ink_line_hint(line));
    for (char *text; (text = cli_read_line(is_over, line)); g_free(text)) {
        g_autoptr(GError) error = NULL;
        if (!isatty(STDIN_FILENO))
            wait_for_rest(line);
        if (!is_over(line) && !ink_line_obey(line, text, &error)) {
            cli_say("%s", error->message);
            obeyed = FALSE;
        }
    }
    return obeyed;
}

static int operate(InkLineOptions *options, gboolean button_only, GError **error)
{
    Run run = {(char **)options->ports, CLI_DONE};
    gboolean obeyed = TRUE;

    options->done = on_done;
    options->warn = on_warning;
    options->data = &run;
    /* Before any thread starts, so that all leave Ctrl-C to the one that waits for it. */
    GCancellable *interruption = cli_interruption();
    InkLine *line = ink_line_new(options, error);
    if (!line)
        return CLI_FROM_ERROR;
    if (button_only) {
        while (!is_over(line) && !g_cancellable_is_cancelled(interruption))
            g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
    } else if (!options->unattended) {
        obeyed = take_orders(line);
    }
    if (!options->unattended)
        ink_line_stop(line);
    wait_for_rest(line);

    InkLineTotals totals = ink_line_totals(line);
    guint count = totals.passed + totals.failed;
    ink_line_free(line);
    printf("%u passed, %u failed, %u already finished", totals.passed, totals.failed,
           totals.finished_before);
    if (totals.passed > 0)
        printf("; yield %s%%, %s a unit", ink_text_number(100.0 * totals.passed / count, 1).text,
               ink_text_duration(totals.mean_cycle_ms).text);
    putchar('\n');
    if (run.status != CLI_DONE)
        return run.status;
    if (!obeyed && options->count == 0 && !isatty(STDIN_FILENO))
        return CLI_BAD_INPUT;
    if (count + totals.finished_before < options->count)
        return g_cancellable_is_cancelled(interruption) ? CLI_INTERRUPTED : CLI_BAD_INPUT;
    return CLI_DONE;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_auto(GStrv) named = NULL;
    g_autofree char *count_text = NULL;
    g_autofree char *station = NULL;
    InkPortOptions port_options = {0};
    gboolean yes = FALSE;
    gboolean button_only = FALSE;
    gint64 count = 0;
    const GOptionEntry entries[] = {
        CLI_LIST("port", 0, &named, "PORT", "A fixture's port; more may follow"),
        CLI_TEXT("count", 0, &count_text, "N", "Run this many units in all, unattended, and end"),
        CLI_FLAG("yes", &yes, "Do not ask; this overrides no check"),
        CLI_FLAG("button-only", &button_only,
                 "Start units by the adapters' buttons alone, until Ctrl-C"),
        CLI_STATION_OPTION(station),
        CLI_PORT_OPTIONS(port_options),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(named ? named[0] : NULL, "--port", error) ||
        !cli_whole_number(count_text, "--count", 1, G_MAXINT32, &count, error) ||
        !cli_job_open(&job, operands[0], TRUE, error))
        return CLI_FROM_ERROR;

    g_autofree char *word = cli_ask_word(ink_memory_of(ink_project_chip(job.job->project)), yes);
    if (g_strcmp0(word, INK_BURN_WORD) != 0) {
        ink_fail(error, INK_ERROR_REFUSED, "declined: the word " INK_BURN_WORD " was not given");
        return CLI_FROM_ERROR;
    }

    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)named);
    g_strv_builder_addv(builder, (const char **)operands + 1);

    g_auto(GStrv) ports = g_strv_builder_end(builder);
    InkLineOptions options = {
        .jig = {job.job, job.ledger, station ? station : g_get_host_name(), word},
        .ports = ports,
        .operations = &ink_port_operations,
        .port_options = &port_options,
        .count = (guint)count,
        .unattended = count > 0 && !button_only && job.job->vcom_source != INK_VCOM_LABEL};
    return operate(&options, button_only, error);
}

const CliCommand cli_jig_run = {
    .name = "jig run",
    .operands = "JOB --port PORT...",
    .summary = "Burn units on one or more fixtures",
    .help =
        "A unit starts on Enter, on its adapter's button, or with --count by itself. Ctrl-C lets\n"
        "the units that are running finish. The exit status is that of the worst unit.\n"
        "\n"
        "Examples:\n"
        "  inkbench jig run wave.job.json --port virtual --count 20 --yes\n"
        "  inkbench jig run wave.job.json --port usb:A1 usb:B2\n",
    .min_operands = 1,
    .max_operands = G_MAXUINT,
    .run = run,
};
