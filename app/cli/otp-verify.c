#include "app/cli/burning.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_auto(CliRecipe) how = {0};
    g_autoptr(CliNotes) notes = cli_notes_new();
    const InkImportOptions options = {.read_image = ink_image_import};
    const GOptionEntry entries[] = {CLI_RECIPE_OPTIONS(how), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(InkProject) project =
        operands ? ink_import_file(operands[0], &options, notes, error) : NULL;
    g_autoptr(InkImage) target = project && cli_recipe_parse(&how, project, error)
                                     ? ink_image_build(project, &how.recipe, NULL, error)
                                     : NULL;
    g_autoptr(InkImage) panel =
        target ? cli_survey(&connection, ink_project_profile(project), TRUE, error) : NULL;
    g_autoptr(InkPlan) plan = panel ? ink_plan_new(project, &how.recipe, panel, error) : NULL;

    if (!cli_disconnect(&connection, error) || !plan)
        return CLI_FROM_ERROR;

    g_autofree char *difference = ink_image_difference(plan->before, plan->after);
    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (plan->states[block] != INK_STATE_LEFT_ALONE)
            printf("%s: %s\n", ink_block_names[block],
                   plan->states[block] == INK_STATE_RIGHT   ? "right"
                   : plan->states[block] == INK_STATE_BLANK ? "blank"
                                                            : "different");
    printf("The panel %s%s\n", difference ? "differs: " : "holds all of it",
           difference ? difference : "");
    return difference ? CLI_FOUND : CLI_DONE;
}

const CliCommand cli_otp_verify = {
    .name = "otp verify",
    .operands = "(PROJECT | IMAGE) --port PORT",
    .summary = "Compare a panel's memory with a project or an image",
    .help = "The exit status is 1 if they differ. Give the --user-id and --vcom that the burn was "
            "given.\n"
            "\n"
            "Example:\n"
            "  inkbench otp verify wave.ink.json --port virtual:panel.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
