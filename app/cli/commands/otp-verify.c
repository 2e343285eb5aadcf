#include "app/cli/image.h"
#include "lutformats/project/profiles.h"

static char *compare_blocks(const InkProject *project, const InkRecipe *recipe,
                            const InkImage *panel)
{
    g_autoptr(InkPlan) plan = ink_plan_new(project, recipe, panel, NULL);

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (plan->states[block] != INK_STATE_LEFT_ALONE)
            printf("%s: %s\n", ink_block_names[block],
                   plan->states[block] == INK_STATE_RIGHT        ? "right"
                   : plan->states[block] == INK_STATE_BLANK      ? "blank"
                   : plan->states[block] == INK_STATE_UNVERIFIED ? "unverified"
                                                                 : "different");
    return ink_plan_shortfall(plan);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliConnection) connection = {0};
    g_auto(CliRecipe) how = {0};
    g_autoptr(InkProject) project = NULL;
    const GOptionEntry entries[] = {CLI_RECIPE_OPTIONS(how), CLI_END};
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&connection), error);
    g_autoptr(InkImage) image =
        operands ? cli_load_image(operands[0], NULL, &how, &project, error) : NULL;
    g_autoptr(InkImage) panel =
        image ? cli_survey(&connection, ink_profile_default(ink_memory_chip(image->memory)), TRUE,
                           error)
              : NULL;

    if (!cli_disconnect(&connection, error) || !panel)
        return CLI_FROM_ERROR;

    g_autofree char *difference =
        project ? compare_blocks(project, &how.recipe, panel) : ink_image_verify(image, panel);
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
