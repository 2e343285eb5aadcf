#include "app/cli/burning.h"
#include "app/cli/image.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_auto(CliRecipe) how = {0};
    g_auto(CliConsent) consent = {0};
    const GOptionEntry entries[] = {
        CLI_RECIPE_OPTIONS(how),
        CLI_CONSENT_OPTIONS(consent),
        CLI_FLAG("accept-imbalance", &how.recipe.accept_imbalance,
                 "Burn a band that is not balanced"),
        CLI_FLAG("spare", &how.recipe.use_spare,
                 "Use bank 1, or the spare VCOM slot, if the first is used"),
        CLI_FLAG("complete", &how.recipe.complete, "Go on with a block whose burn was cut short"),
        CLI_FLAG("vcom-again", &how.recipe.vcom_again,
                 "Burn a VCOM that may have been burned without showing"),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;

    /* What is wrong with the project is said before any port is opened. */
    if (!project || !cli_recipe_parse(&how, project, error) ||
        !ink_plan_admits(project, &how.recipe, NULL, error))
        return CLI_FROM_ERROR;

    g_autoptr(InkImage) target = ink_image_build(project, &how.recipe, NULL, error);
    connection.options.session.dry_run = consent.dry_run;
    if (!target || !cli_connect(&connection, ink_project_profile(project), error))
        return CLI_FROM_ERROR;

    CliNotes *notes = cli_notes_new();
    g_autoptr(InkPlan) plan = ink_plan_for_panel(connection.session, project, &how.recipe, notes,
                                                 connection.cancellable, error);
    cli_clear_progress(&connection);
    cli_notes_free(notes);
    return plan ? cli_carry_out(&connection, plan, operands[0], &consent, error) : CLI_FROM_ERROR;
}

const CliCommand cli_otp_burn = {
    .name = "otp burn",
    .operands = "PROJECT --port PORT",
    .summary = "Program a panel's OTP or flash, and verify it",
    .help =
        "It reads the panel twice, shows a plan, and asks for a word. OTP cannot be erased.\n"
        "The outcome is programmed or already-right (exit status 0), refused or declined (4), or\n"
        "failed-unchanged, failed-changed or unknown (5).\n"
        "\n"
        "Examples:\n"
        "  inkbench otp burn wave.ink.json --port virtual:panel.json --dry-run\n"
        "  inkbench otp burn wave.ink.json --port /dev/ttyACM0 --blocks user-id,vcom \\\n"
        "      --user-id 49420000000000000001 --vcom -1.5\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
