#include "app/cli/burning.h"
#include "app/cli/image.h"
#include "lutformats/io/file.h"
#include "lutformats/project/profiles.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_auto(CliConsent) consent = {0};
    const GOptionEntry entries[] = {CLI_CONSENT_OPTIONS(consent), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(GBytes) bytes = operands ? ink_file_read(operands[0], error) : NULL;
    g_autoptr(InkImage) backup =
        bytes ? ink_image_from_bytes(bytes, operands[0], NULL, error) : NULL;
    g_autoptr(InkImage) panel =
        backup ? cli_survey(&connection, ink_profile_default(ink_memory_chip(backup->memory)),
                            consent.dry_run, error)
               : NULL;
    g_autoptr(InkPlan) plan = panel ? ink_plan_restore(backup, panel, error) : NULL;

    return plan ? cli_carry_out(&connection, plan, operands[0], &consent, error) : CLI_FROM_ERROR;
}

const CliCommand cli_otp_restore = {
    .name = "otp restore",
    .operands = "BACKUP --port PORT",
    .summary = "Put a backup back into a panel's flash",
    .help =
        "The backup is what `otp read`, `otp burn` or `jig backup` saved. OTP cannot be restored.\n"
        "\n"
        "Example:\n"
        "  inkbench otp restore panel.flash.bin --port /dev/ttyACM0\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
