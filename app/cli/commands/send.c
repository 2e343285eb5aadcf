#include "app/cli/connection.h"
#include "core/panel/raw.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/io/encoding.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *chip = NULL;
    g_autofree char *panel = NULL;
    const GOptionEntry entries[] = {CLI_TARGET_OPTIONS(chip, panel), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autofree char *text = operands ? ink_encoding_load(operands[0], NULL, error) : NULL;
    g_autoptr(GArray) writes = text ? ink_listing_parse(text, operands[0], error) : NULL;

    if (!writes || !cli_connect_to(&connection, NULL, chip, panel, error))
        return CLI_FROM_ERROR;
    ink_raw_send(connection.session, writes, operands[0], connection.cancellable, error);
    if (cli_disconnect(&connection, error))
        printf("Sent %u writes to %s\n", writes->len, connection.port_name);
    return CLI_FROM_ERROR;
}

const CliCommand cli_send = {
    .name = "send",
    .operands = "LISTING --chip CHIP --port PORT",
    .summary = "Send a register listing to a panel as it is",
    .help = "The chip is reset first, and BUSY is waited out after each line. A listing with any\n"
            "command off the chip's allow-list is refused whole, as is one with a look-alike's\n"
            "harmful voltages. No waveform check is made.\n\n"
            "Example:\n"
            "  inkbench send setup.regs --chip ssd1680 --port virtual --log\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
