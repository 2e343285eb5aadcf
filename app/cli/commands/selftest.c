#include "otp/selftest/selftest.h"

#include "app/cli/connection.h"
#include "lutformats/project/profiles.h"

#define USUAL_REPORT "inkbench-selftest.txt"

static void on_line(const char *line, gpointer connection)
{
    cli_clear_progress(connection);
    puts(line);
    fflush(stdout);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *chip = NULL;
    g_autofree char *panel = NULL;
    g_autofree char *output = NULL;
    InkSelftestOptions options = {.said = on_line, .data = &connection};
    const GOptionEntry entries[] = {
        CLI_TARGET_OPTIONS(chip, panel),
        CLI_FLAG("quick", &options.quick, "The checklist alone, with no experiments"),
        CLI_TEXT("output", 'o', &output, "FILE", "The report (default: " USUAL_REPORT ")"),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);

    if (!operands || !cli_require(connection.port_name, "--port", error))
        return CLI_FROM_ERROR;
    options.knows_panel = operands[0] || panel;

    gboolean names_chip = options.knows_panel || chip;
    g_autoptr(InkProfile) profile = names_chip ? cli_target(operands[0], chip, panel, error)
                                               : ink_profile_ref(ink_profile_at(0));
    if (!profile)
        return CLI_FROM_ERROR;
    options.knows_chip = names_chip;
    if (g_strcmp0(output, "-") == 0)
        options.said = NULL;

    g_autofree char *report = NULL;
    if (cli_connect(&connection, profile, error))
        report = ink_selftest(connection.session, &options, connection.cancellable, error);
    else if (g_error_matches(*error, INK_ERROR, INK_ERROR_ADAPTER))
        report = ink_selftest_unreachable(connection.port_name, *error);
    cli_disconnect(&connection, error);
    if (!report)
        return CLI_FROM_ERROR;

    const char *path = output ? output : USUAL_REPORT;
    g_autoptr(GBytes) bytes = g_bytes_new(report, strlen(report));
    if (cli_write(path, operands[0], bytes, *error ? NULL : error) && options.said)
        cli_say("note: the report is in %s, and may be attached to an issue as it is", path);
    return CLI_FROM_ERROR;
}

const CliCommand cli_selftest = {
    .name = "selftest",
    .operands = "[PROJECT] --port PORT",
    .summary = "Check an adapter, its wires and its panel, and write a report",
    .help = "It tries the link, BUSY, reset, reads, the temperature and a refresh, and a failure\n"
            "names the wire to look at. Experiments at 0 V then settle what the chip's documents\n"
            "leave open. It burns nothing, and keeps the panel's rest between refreshes. Name the\n"
            "panel, or a project, to have a picture shown too.\n\n"
            "Examples:\n"
            "  inkbench selftest --port virtual-factory --panel mdeo0213b1s\n"
            "  inkbench selftest --port /dev/ttyUSB0 --quick\n",
    .max_operands = 1,
    .run = run,
};
