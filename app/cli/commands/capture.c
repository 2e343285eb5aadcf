#include "core/panel/capture.h"
#include "app/cli/connection.h"

static void print_bands(const InkProject *project)
{
    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
        cli_say("%s: %s, duration %s, CRC-16 %04X", band->name, ink_range_text(band->range).text,
                ink_text_duration(analysis->duration_ms).text, analysis->crc16);
    }
    cli_say("note: the rails cannot be read, so the bands have none");
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *chip = NULL;
    g_autofree char *panel = NULL;
    g_autofree char *mode = NULL;
    g_autofree char *from = NULL;
    g_autofree char *to = NULL;
    g_autofree char *step = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TARGET_OPTIONS(chip, panel),
        CLI_TEXT("mode", 0, &mode, "MODE",
                 "diff captures display mode 2 (default: to suit the panel)"),
        CLI_TEXT("from", 0, &from, "CELSIUS", "Where to start (default: the panel's lower limit)"),
        CLI_TEXT("to", 0, &to, "CELSIUS", "Where to end (default: the panel's upper limit)"),
        CLI_TEXT("step", 0, &step, "CELSIUS", "The step (default: 1)"),
        CLI_TEXT("output", 'o', &output, "PROJECT", "The project to write"),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);

    if (!operands || !cli_require(output, "-o", error) ||
        !cli_connect_to(&connection, NULL, chip, panel, error))
        return CLI_FROM_ERROR;

    InkSweep sweep = ink_capture_default_sweep(ink_session_profile(connection.session));
    g_autoptr(InkProject) project = NULL;
    if ((!mode || ink_chip_parse_mode(connection.chip, mode, &sweep.mode, error)) &&
        cli_number(from, "--from", &sweep.from_celsius, error) &&
        cli_number(to, "--to", &sweep.to_celsius, error) &&
        cli_number(step, "--step", &sweep.step_celsius, error))
        project = ink_capture_stored(connection.session, sweep, connection.cancellable, error);
    if (cli_disconnect(&connection, error) && cli_save_new(project, output, error))
        print_bands(project);
    return CLI_FROM_ERROR;
}

const CliCommand cli_capture = {
    .name = "capture",
    .operands = "--panel ID --port PORT -o PROJECT",
    .summary = "Read a panel's factory waveforms over a sweep of temperature",
    .help = "The temperature is only told to the chip, and the panel is not refreshed. Equal\n"
            "neighbours become one band. This needs a chip that can read its LUT back.\n\n"
            "Example:\n"
            "  inkbench capture --panel mdeo0213b1s --port virtual-factory -o factory.ink.json\n",
    .run = run,
};
