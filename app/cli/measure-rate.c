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

static gboolean measure(CliConnection *connection, InkProject *project, guint code, GError **error)
{
    double hz = 0;

    if (!ink_capture_rate(connection->session, ink_project_band(project, 0)->waveform, code, &hz,
                          connection->cancellable, error))
        return FALSE;
    cli_clear_progress(connection);
    printf("Rate code %u: %s Hz\n", code, ink_text_number(hz, 1).text);
    /* A documented rate is measured for interest only. */
    return ink_project_chip(project)->rate(code).certainty == INK_SURE ||
           ink_project_supply_rate(project, code, hz, error);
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
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;
    g_autoptr(GArray) codes = project ? codes_to_measure(project, code, error) : NULL;

    if (!codes || !cli_connect(&connection, ink_project_profile(project), error))
        return CLI_FROM_ERROR;
    if (codes->len == 0)
        cli_say("note: every rate that the project uses is already known");
    for (guint i = 0; i < codes->len && !*error; i++)
        measure(&connection, project, g_array_index(codes, guint, i), error);
    if (cli_disconnect(&connection, error) && (codes->len > 0 || output))
        cli_save(project, output ? output : operands[0], error);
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
