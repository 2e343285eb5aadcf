#include "core/panel/calibrate.h"

#include "app/cli/connection.h"
#include "lutformats/project/profiles.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *volts_text = NULL;
    gboolean clear = FALSE;
    const GOptionEntry entries[] = {
        CLI_TEXT("volts", 0, &volts_text, "VOLTS", "The programming supply, by your meter"),
        CLI_FLAG("clear", &clear, "Forget the calibration"),
        CLI_END,
    };
    double volts = NAN;
    double gain = NAN;

    if (!cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error) ||
        !cli_number(volts_text, "--volts", &volts, error))
        return CLI_FROM_ERROR;
    if (volts_text && clear) {
        ink_fail(error, INK_ERROR_INPUT, "give --volts or --clear, not both");
        return CLI_FROM_ERROR;
    }
    /* No panel is spoken to, so any profile serves. */
    if (!cli_connect(&connection, ink_profile_at(0), error))
        return CLI_FROM_ERROR;
    if (volts_text || clear)
        ink_calibrate(connection.session, volts, &gain, error);
    else
        ink_calibration_read(connection.session, &gain, error);

    g_autofree char *text = ink_calibration_text(gain);
    if (cli_disconnect(&connection, error))
        puts(text);
    return CLI_FROM_ERROR;
}

const CliCommand cli_calibrate = {
    .name = "calibrate",
    .operands = "--port PORT",
    .summary = "Calibrate an adapter's reading of VPP against a meter",
    .help =
        "Switch the programming supply on, measure it, and give the reading. The adapter keeps\n"
        "the result. One that measures VPP only at the panel must have no panel in it. With no\n"
        "option it says whether the adapter is calibrated.\n\n"
        "Example:\n"
        "  inkbench calibrate --port virtual:panel.json\n"
        "  inkbench calibrate --port /dev/ttyACM0 --volts 7.52\n",
    .run = run,
};
