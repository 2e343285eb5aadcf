#include <string.h>

#include "app/cli/cli.h"
#include "lutformats/project/profiles.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *chip = NULL;
    g_autofree char *like = NULL;
    g_autofree char *size = NULL;
    g_autofree char *colors = NULL;
    g_autofree char *id = NULL;
    g_autofree char *name = NULL;
    g_autofree char *from = NULL;
    g_autofree char *to = NULL;
    g_autofree char *rest = NULL;
    g_autofree char *booster = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("chip", 0, &chip, "CHIP", cli_chip_help("")),
        CLI_TEXT("like", 0, &like, "ID", "Instead of --chip: start from this panel or profile"),
        CLI_TEXT("size", 0, &size, "WIDTHxHEIGHT", "Source lines by gate lines"),
        CLI_TEXT("colors", 0, &colors, "COLORS", "bw, or bwr for a film with a third colour"),
        CLI_TEXT("name", 0, &name, "TEXT", "The name to show"),
        CLI_TEXT("id", 0, &id, "ID", "A short name (default: from the name, or the size)"),
        CLI_TEXT("from", 0, &from, "CELSIUS", "The lowest temperature at which it works"),
        CLI_TEXT("to", 0, &to, "CELSIUS", "The highest"),
        CLI_TEXT("rest", 0, &rest, "SECONDS", "The rest that it needs between refreshes"),
        CLI_TEXT("booster", 0, &booster, "HEX", "The booster's bytes, for bands that have none"),
        CLI_TEXT("output", 'o', &output, "FILE", "The profile to write (default: standard output)"),
        CLI_END,
    };

    if (!cli_parse(command, argc, argv, entries, NULL, error) ||
        (!like && (!cli_require(chip, "--chip", error) || !cli_require(size, "--size", error))))
        return CLI_FROM_ERROR;

    g_autoptr(InkProfile) base = cli_profile(chip, like, error);
    InkProfileForm form = {id, name, size, colors, from, to, rest, booster};
    g_autoptr(InkProfile) profile =
        base ? ink_profile_make(base->chip, like ? base : NULL, &form, error) : NULL;
    if (!profile)
        return CLI_FROM_ERROR;

    g_autofree char *text = ink_profile_to_text(profile);
    g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
    if (cli_write(output, NULL, bytes, error) && !like && !(from && to))
        cli_say("note: the panel is assumed to work at %s; --from and --to say otherwise",
                ink_range_text((InkRange){profile->min_celsius, profile->max_celsius}).text);
    return CLI_FROM_ERROR;
}

const CliCommand cli_new_panel = {
    .name = "new-panel",
    .operands = "--chip CHIP --size WIDTHxHEIGHT -o FILE",
    .summary = "Write a profile for a panel that is not built in",
    .help = "Give the file's path as --panel: a path has a / in it, or ends in .json.\n\n"
            "Examples:\n"
            "  inkbench new-panel --chip ssd1680 --size 104x212 --colors bwr -o my-panel.json\n"
            "  inkbench new-panel --like gdey029t94 --from -25 --name Freezer -o freezer.json\n",
    .run = run,
};
