#include <poll.h>
#include <unistd.h>

#include "app/cli/connection.h"
#include "app/cli/job.h"
#include "app/cli/prompt.h"
#include "otp/jig/job/draft.h"
#include "otp/jig/report/summary.h"

#define POLL_MS 100
#define KEY_REPEAT_MS 150

typedef struct {
    char **ports;
    gboolean button_only;
    gboolean json;
    int status; /* the gravest so far */
} Run;

static void on_done(guint fixture, const InkUnit *unit, const char *json, gpointer data)
{
    Run *run = data;
    g_autofree char *text = ink_unit_text(unit);

    fprintf(run->json ? stderr : stdout, "%s  %u %s: %s\n", ink_unit_verdict(unit), fixture + 1,
            run->ports[fixture], text);
    if (run->json)
        puts(json);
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

static gboolean is_key_held(void)
{
    return isatty(STDIN_FILENO) &&
           poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, KEY_REPEAT_MS) > 0;
}

/* Returns whether every line was obeyed. A script's lines wait their turn; a person's cannot. An
 * Enter that is held counts once, or not at all if it may be the one that confirmed the run. */
static gboolean take_orders(InkLine *line)
{
    gboolean obeyed = TRUE;
    gboolean is_first = TRUE;
    gboolean is_held = FALSE;

    cli_say("%s. Ctrl-D ends the run.", ink_line_hint(line));
    for (char *text; (text = cli_read_line(is_over, line)); g_free(text)) {
        g_autoptr(GError) error = NULL;
        gboolean is_repeat = !*text && (is_first ? is_key_held() : is_held);
        if (!isatty(STDIN_FILENO))
            wait_for_rest(line);
        if (!is_repeat && !is_over(line) && !ink_line_obey(line, text, &error)) {
            cli_say("%s", error->message);
            obeyed = FALSE;
        }
        is_first = FALSE;
        is_held = is_key_held();
    }
    return obeyed;
}

static void print_totals(InkLineTotals totals, FILE *out)
{
    fprintf(out, "%u passed, %u failed, %u already finished", totals.passed, totals.failed,
            totals.finished_before);
    if (totals.passed > 0)
        fprintf(out, "; yield %s, %s a unit", ink_yield_text(totals.yield_percent).text,
                ink_text_duration(totals.mean_cycle_ms).text);
    fputc('\n', out);
    if (totals.halt)
        cli_say("The jig has stopped: %s", totals.halt);
}

static int operate(InkLineOptions *options, Run *run, GError **error)
{
    gboolean obeyed = TRUE;

    options->done = on_done;
    options->warn = on_warning;
    options->data = run;
    /* Before any thread starts, so that all leave Ctrl-C to the one that waits for it. */
    GCancellable *interruption = cli_interruption();
    g_autoptr(InkLine) line = ink_line_new(options, error);
    if (!line)
        return CLI_FROM_ERROR;
    if (run->button_only) {
        while (!is_over(line) && !g_cancellable_is_cancelled(interruption))
            g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
    } else if (!options->unattended) {
        obeyed = take_orders(line);
    }
    if (!options->unattended)
        ink_line_stop(line);
    wait_for_rest(line);

    InkLineTotals totals = ink_line_totals(line);
    print_totals(totals, run->json ? stderr : stdout);
    if (run->status != CLI_DONE)
        return run->status;
    if (totals.halt)
        return totals.program_failed ? CLI_FAULT : CLI_REFUSED;
    if (!obeyed && options->count == 0 && !isatty(STDIN_FILENO))
        return CLI_BAD_INPUT;
    if (totals.passed + totals.failed + totals.finished_before < options->count)
        return g_cancellable_is_cancelled(interruption) ? CLI_INTERRUPTED : CLI_BAD_INPUT;
    return CLI_DONE;
}

/* Says what is about to be done, and returns the word that was given for it. */
static char *ask(const CliJob *job, gboolean is_real, gboolean yes, GError **error)
{
    g_autoptr(GPtrArray) lines = ink_job_summary(job->job);
    CliNotes *notes = cli_notes_new();
    char *next = ink_jig_next_text(job->ledger, job->job, is_real, notes, error);

    cli_notes_free(notes);
    if (!next)
        return NULL;
    g_ptr_array_add(lines, next);
    for (guint i = 0; i < lines->len; i++) {
        g_autofree char *sentence = ink_text_sentence(lines->pdata[i]);
        cli_say("%s", sentence);
    }

    g_autofree char *word = cli_ask_word(ink_memory_of(ink_project_chip(job->job->project)), yes);
    if (g_strcmp0(word, INK_BURN_WORD) == 0)
        return g_steal_pointer(&word);
    ink_fail(error, INK_ERROR_REFUSED, "declined: the word " INK_BURN_WORD " was not given");
    return NULL;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliJob) job = {0};
    g_auto(GStrv) named = NULL;
    g_autofree char *count_text = NULL;
    g_autofree char *barcode = NULL;
    g_autofree char *program = NULL;
    InkPortOptions port_options = {0};
    Run run = {0};
    gboolean yes = FALSE;
    gint64 count = 0;
    const GOptionEntry entries[] = {
        CLI_LIST("port", 0, &named, "PORT", "A fixture's port; more may follow"),
        CLI_TEXT("count", 0, &count_text, "N", "Run this many units in all, unattended, and end"),
        CLI_FLAG("yes", &yes, "Do not ask; this overrides no check"),
        CLI_FLAG("button-only", &run.button_only,
                 "Start units by the adapters' buttons alone, until Ctrl-C"),
        CLI_POST_OPTIONS(job),
        CLI_TEXT("lot", 0, &job.lot, "NAME", "For the ledger"),
        CLI_TEXT("barcode", 0, &barcode, "TEXT", "The panel's own, with --count 1"),
        CLI_FLAG("json", &run.json, "Print a line of JSON for each unit as it ends"),
        CLI_TEXT("on-unit", 0, &program, "PROGRAM",
                 "Run this, with no shell, with each such line as its input"),
        CLI_PORT_OPTIONS(port_options),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(named ? named[0] : NULL, "--port", error) ||
        !cli_whole_number(count_text, "--count", 1, G_MAXINT32, &count, error) ||
        (barcode && count != 1 &&
         !ink_fail(error, INK_ERROR_INPUT,
                   "a barcode is one panel's, so --barcode needs --count 1")))
        return CLI_FROM_ERROR;

    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)named);
    g_strv_builder_addv(builder, (const char **)operands + 1);

    g_auto(GStrv) ports = g_strv_builder_end(builder);
    gboolean is_real = ink_line_is_real(ports, &ink_port_operations);
    if (!cli_job_prepare(&job, operands[0], is_real, error))
        return CLI_FROM_ERROR;

    gboolean waits_for_scan =
        barcode ? job.job->vcom_source == INK_VCOM_LABEL : ink_line_needs_scan(job.job);
    g_autofree char *word = ask(&job, is_real, yes, error);
    InkLineOptions options = {
        .jig = {job.job, job.ledger, cli_job_post(&job), word, ink_port_is_transient},
        .ports = ports,
        .operations = &ink_port_operations,
        .port_options = &port_options,
        .count = (guint)count,
        .unattended = count > 0 && !run.button_only && !waits_for_scan,
        .barcode = barcode,
        .on_unit = program ? (char *[]){program, NULL} : NULL};
    run.ports = ports;
    return word ? operate(&options, &run, error) : CLI_FROM_ERROR;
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
        "  inkbench jig run wave.job.json --port usb:A1 usb:B2 --lot L7 --operator Kim\n",
    .min_operands = 1,
    .max_operands = G_MAXUINT,
    .run = run,
};
