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

    if (!operands || !cli_connect_to(&connection, operands[0], chip, panel, error))
        return CLI_FROM_ERROR;

    const InkAdapterInfo *adapter = ink_link_adapter(ink_session_link(connection.session));
    printf("Adapter: %s, protocol %d\n", adapter->name, INK_PROTOCOL_VERSION);
    if (adapter->baud > 0)
        printf("Line: %u baud\n", adapter->baud);

    g_autofree char *status = ink_probe_identify(connection.session, connection.cancellable, error);
    if (cli_disconnect(&connection, error))
        printf("Panel: answers as the %s would: %s\n", connection.chip->name, status);
    return CLI_FROM_ERROR;
}

const CliCommand cli_identify = {
    .name = "identify",
    .operands = "[PROJECT] --port PORT",
    .summary = "Show the adapter, and the status of the panel's chip",
    .help = "None of the chips states its part number, so this can rule a chip out but not prove "
            "it.\n\n"
            "Example:\n"
            "  inkbench identify --chip uc8253 --port virtual\n",
    .max_operands = 1,
    .run = run,
};
