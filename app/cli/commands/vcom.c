#include "app/cli/connection.h"
#include "core/panel/probe.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_auto(CliBandChoice) choice = {0};
    const GOptionEntry entries[] = {CLI_BAND_OPTIONS(choice), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;
    double volts = 0;
    int band = -1;

    if (project && cli_choose_band(project, &choice, &band, error) &&
        cli_connect(&connection, ink_project_profile(project), error))
        ink_probe_vcom(connection.session, ink_project_band(project, (guint)MAX(band, 0))->waveform,
                       &volts, connection.cancellable, error);
    if (cli_disconnect(&connection, error))
        printf("%s V\n", ink_text_number(volts, 3).text);
    return CLI_FROM_ERROR;
}

const CliCommand cli_vcom = {
    .name = "vcom",
    .operands = "PROJECT --port PORT",
    .summary = "Have the chip measure its panel's VCOM",
    .help =
        "It takes up to ten seconds, and uses the rails of the chosen band, or else the first.\n\n"
        "Example:\n"
        "  inkbench vcom wave.ink.json --port virtual\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
