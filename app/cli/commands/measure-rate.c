#include "app/cli/connection.h"
#include "core/panel/capture.h"

static GArray *codes_to_measure(const InkProject *project, const char *text, GError **error)
{
    guint64 number = 0;

    if (!text)
        return ink_capture_doubtful_rates(project);
    if (!g_ascii_string_to_unsigned(text, 10, 0, INK_MAX_RATE_CODES - 1, &number, NULL)) {
        ink_fail(error, INK_ERROR_INPUT, "--code takes a rate code in decimal, not \"%s\"", text);
        return NULL;
    }

    guint code = (guint)number;
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof code), &code, 1);
}

static gboolean measure(CliConnection *connection, const InkProject *project, guint code,
                        double *hz, GError **error)
{
    if (!ink_capture_rate(connection->session, ink_project_band(project, 0)->waveform, code, hz,
                          connection->cancellable, error))
        return FALSE;
    cli_clear_progress(connection);
    printf("Rate code %u: %s Hz\n", code, ink_text_number(*hz, 1).text);
    return TRUE;
}

static gboolean supply(InkProject *project, const GArray *codes, const double *hz, GError **error)
{
    for (guint i = 0; i < codes->len; i++) {
        guint code = g_array_index(codes, guint, i);
        /* Any other rate is measured for interest only. */
        if (ink_chip_takes_supplied_rate(ink_project_chip(project), code) &&
            !ink_project_supply_rate(project, code, hz[i], error))
            return FALSE;
    }
    return TRUE;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *code = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("code", 0, &code, "CODE", "This code (default: each doubtful one in use)"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_auto(CliUpdate) update = {.project = operands ? cli_load(operands[0], error) : NULL};
    g_autoptr(GArray) codes = update.project ? codes_to_measure(update.project, code, error) : NULL;

    if (!codes || !cli_connect(&connection, ink_project_profile(update.project), error))
        return CLI_FROM_ERROR;
    if (codes->len == 0)
        cli_say("note: every rate that the project uses is already known");

    g_autofree double *hz = g_new0(double, codes->len);
    for (guint i = 0; i < codes->len && !*error; i++)
        measure(&connection, update.project, g_array_index(codes, guint, i), &hz[i], error);
    if (cli_disconnect(&connection, error) && (codes->len > 0 || output) &&
        cli_update_begin(&update, operands[0], output, error) &&
        supply(update.project, codes, hz, error))
        cli_update_commit(&update, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_measure_rate = {
    .name = "measure-rate",
    .operands = "PROJECT --port PORT",
    .summary = "Time refreshes to learn unknown frame rates, and keep them in the project",
    .help =
        "The refreshes hold 0 V, so the picture does not change. A virtual panel's unknown rates\n"
        "are made up.\n\n"
        "Example:\n"
        "  inkbench measure-rate wave.ink.json --port virtual --code 7 -o timed.ink.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
