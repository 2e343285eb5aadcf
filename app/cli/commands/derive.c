#include "core/edit/derive.h"
#include "app/cli/cli.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) source = {0};
    g_autofree char *toward = NULL;
    g_autofree char *factor = NULL;
    g_autofree char *tuned_at = NULL;
    g_autofree char *name = NULL;
    g_autofree char *from = NULL;
    g_autofree char *to = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("band", 0, &source.band, "NAME", "The tuned band to start from"),
        CLI_TEXT("factor", 0, &factor, "FACTOR",
                 "Stretch it: this much longer for each 10 C colder"),
        CLI_TEXT("toward", 0, &toward, "NAME", "Or interpolate between it and this band"),
        CLI_TEXT("tuned-at", 0, &tuned_at, "CELSIUS",
                 "Where it was tuned (default: the middle of its range)"),
        CLI_TEXT("name", 0, &name, "NAME", "The new band's name"),
        CLI_TEXT("from", 0, &from, "CELSIUS", "The new band's lower limit (default: open)"),
        CLI_TEXT("to", 0, &to, "CELSIUS", "The new band's upper limit (default: open)"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(name, "--name", error) ||
        !cli_require(from ? from : to, "--from or --to", error) ||
        !cli_require(!factor != !toward ? "" : NULL, "One of --factor and --toward", error))
        return CLI_FROM_ERROR;

    g_auto(CliUpdate) update = {0};
    InkProject *project = cli_update_begin(&update, operands[0], output, error);
    g_autoptr(CliNotes) notes = cli_notes_new();
    int band = project ? cli_one_band(project, &source, error) : -1;
    InkDerivation how = {(guint)band, -1, 0, NAN, name, INK_RANGE_ALL};
    if (band >= 0 && toward)
        how.other = ink_project_find_band(project, toward, error);
    if (!*error && cli_number(factor, "--factor", &how.factor, error) &&
        cli_number(tuned_at, "--tuned-at", &how.source_celsius, error) &&
        cli_range(from, to, &how.range, error) && ink_derive_band(project, &how, notes, error) >= 0)
        cli_update_commit(&update, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_derive = {
    .name = "derive",
    .operands = "PROJECT --name NAME (--factor FACTOR | --toward NAME)",
    .summary = "Add a band for another temperature, stretched or interpolated",
    .help = "The new band keeps the balance, and is marked as untuned until `inkbench band "
            "--tuned`.\n\n"
            "Example:\n"
            "  inkbench derive wave.ink.json --band room --factor 1.4 --name cold --to 15\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
