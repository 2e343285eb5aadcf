#include "app/cli/connection.h"
#include "core/panel/probe.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *chip = NULL;
    g_autofree char *panel = NULL;
    const GOptionEntry entries[] = {CLI_TARGET_OPTIONS(chip, panel), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    double celsius = 0;

    if (operands && cli_connect_to(&connection, operands[0], chip, panel, error))
        ink_probe_temperature(connection.session, &celsius, connection.cancellable, error);
    if (cli_disconnect(&connection, error))
        printf("%s °C\n", ink_text_number(celsius, 4).text);
    return CLI_FROM_ERROR;
}

const CliCommand cli_temperature = {
    .name = "temperature",
    .operands = "[PROJECT] --port PORT",
    .summary = "Read the temperature from the chip's own sensor",
    .help = "`inkbench upload` reads it too, to pick a band.\n\n"
            "Example:\n"
            "  inkbench temperature --chip ssd1680 --port virtual\n",
    .max_operands = 1,
    .run = run,
};
