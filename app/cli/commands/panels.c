#include "app/cli/cli.h"
#include "lutformats/project/profiles.h"

static void print_profile(const InkProfile *profile)
{
    g_autoptr(GString) modes = g_string_new(NULL);
    g_autofree char *size = g_strdup_printf("%ux%u", profile->width, profile->height);

    for (guint i = 0; i < profile->chip->n_layouts; i++)
        ink_text_append_item(modes, ink_mode_name(profile->chip->layouts[i].mode));
    printf("%-18s %-8s %-8s %-21s %s\n", profile->id, profile->chip->id, size, modes->str,
           profile->name);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {CLI_FLAG("json", &json, "Print JSON"), CLI_END};
    g_autoptr(json_object) list = json_object_new_array();

    if (!cli_parse(command, argc, argv, entries, NULL, error))
        return CLI_FROM_ERROR;
    if (!json)
        printf("%-18s %-8s %-8s %-21s %s\n", "ID", "Chip", "Pixels", "Modes", "Name");
    for (guint i = 0; ink_profile_at(i); i++) {
        if (json)
            json_object_array_add(list, ink_profile_describe(ink_profile_at(i)));
        else
            print_profile(ink_profile_at(i));
    }
    if (json)
        cli_print_json(list);
    return CLI_DONE;
}

const CliCommand cli_panels = {
    .name = "panels",
    .operands = "",
    .summary = "List the built-in panel profiles",
    .help = "For another panel, make a profile with `inkbench new-panel` and give its path as "
            "--panel.\n\n"
            "Example:\n"
            "  inkbench panels\n",
    .run = run,
};
