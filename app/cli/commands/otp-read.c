#include "app/cli/image.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_autofree char *chip = NULL;
    g_autofree char *panel = NULL;
    g_autofree char *output = NULL;
    gboolean json = FALSE;
    const GOptionEntry entries[] = {
        CLI_TARGET_OPTIONS(chip, panel),
        CLI_FLAG("json", &json, "As JSON"),
        CLI_TEXT("output", 'o', &output, "IMAGE", "Also save the bytes"),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(InkProfile) profile = operands ? cli_target(operands[0], chip, panel, error) : NULL;
    g_autoptr(InkImage) image = profile ? cli_survey(&connection, profile, TRUE, error) : NULL;

    if (!cli_disconnect(&connection, error) || !image)
        return CLI_FROM_ERROR;

    g_autoptr(GBytes) bytes = g_bytes_new_static(image->bytes, image->size);
    if ((!output || cli_write(output, operands[0], bytes, error)) && g_strcmp0(output, "-") != 0)
        cli_print_image(image, json);
    return CLI_FROM_ERROR;
}

const CliCommand cli_otp_read = {
    .name = "otp read",
    .operands = "(PROJECT | --chip CHIP) --port PORT",
    .summary = "Read a panel's OTP or flash",
    .help = "It is read twice, over a link that lets no burn through. `inkbench import` takes the "
            "image.\n"
            "\n"
            "Example:\n"
            "  inkbench otp read --chip uc8253 --port virtual-factory -o panel.otp.bin\n",
    .min_operands = 0,
    .max_operands = 1,
    .run = run,
};
