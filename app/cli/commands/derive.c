#include "core/edit/derive.h"
#include "app/cli/cli.h"
#include "core/edit/family.h"

#include <stdio.h>

static gboolean check_usage(const char *family, const char *name, const char *limit,
                            const char *factor, const char *toward, GError **error)
{
    if (family && (name || limit || toward))
        return ink_fail(error, INK_ERROR_INPUT,
                        "--family names the bands and gives their limits, so it takes none of "
                        "--name, --from, --to and --toward");
    if (family)
        return cli_require(factor, "--factor", error);
    return cli_require(name, "--name or --family", error) &&
           cli_require(limit, "--from or --to", error) &&
           cli_require(!factor != !toward ? "" : NULL, "One of --factor and --toward", error);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) source = {0};
    g_autofree char *toward = NULL;
    g_autofree char *factor = NULL;
    g_autofree char *tuned_at = NULL;
    g_autofree char *name = NULL;
    g_autofree char *from = NULL;
    g_autofree char *to = NULL;
    g_autofree char *family = NULL;
    g_autofree char *output = NULL;
    gboolean dry_run = FALSE;
    const GOptionEntry entries[] = {
        CLI_TEXT("band", 0, &source.band, "NAME", "The tuned band to start from"),
        CLI_TEXT("factor", 0, &factor, "FACTOR",
                 "Stretch it: this much longer for each 10 C colder"),
        CLI_TEXT("toward", 0, &toward, "NAME", "Or interpolate between it and this band"),
        CLI_TEXT("tuned-at", 0, &tuned_at, "CELSIUS",
                 "Where it was tuned (default: as it remembers, or else the middle of its range)"),
        CLI_TEXT("family", 0, &family, "CELSIUS,...",
                 "Make a band between each two of these limits; an end may be \"open\""),
        CLI_TEXT("name", 0, &name, "NAME", "The new band's name"),
        CLI_TEXT("from", 0, &from, "CELSIUS", "The new band's lower limit (default: open)"),
        CLI_TEXT("to", 0, &to, "CELSIUS", "The new band's upper limit (default: open)"),
        CLI_FLAG("dry-run", &dry_run, "Print the bands as they would be, and change nothing"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !check_usage(family, name, from ? from : to, factor, toward, error))
        return CLI_FROM_ERROR;

    g_auto(CliUpdate) update = {0};
    InkProject *project = cli_update_begin(&update, operands[0], output, error);
    g_autoptr(CliNotes) notes = cli_notes_new();
    int band = project ? cli_one_band(project, &source, error) : -1;
    InkDerivation how = {(guint)band, -1, 0, NAN, name, INK_RANGE_ALL};
    if (band >= 0 && toward)
        how.other = ink_project_find_band(project, toward, error);
    if (band < 0 || *error || !cli_number(factor, "--factor", &how.factor, error) ||
        !cli_number(tuned_at, "--tuned-at", &how.source_celsius, error) ||
        !cli_range(from, to, &how.range, error))
        return CLI_FROM_ERROR;

    g_autoptr(InkProject) before = ink_project_copy(project);
    band = family
               ? ink_family_derive(project,
                                   &(InkFamily){how.source, how.factor, how.source_celsius, family},
                                   notes, error)
               : ink_derive_band(project, &how, notes, error);
    if (band < 0)
        return CLI_FROM_ERROR;

    g_autofree char *table = ink_family_preview(
        before, project, ink_waveform_mode(ink_project_band(project, (guint)band)->waveform));
    if (dry_run || (cli_update_commit(&update, error) && family))
        fputs(table, dry_run ? stdout : stderr);
    return CLI_FROM_ERROR;
}

const CliCommand cli_derive = {
    .name = "derive",
    .operands = "PROJECT (--name NAME | --family CELSIUS,...) (--factor FACTOR | --toward NAME)",
    .summary = "Add bands for other temperatures, stretched or interpolated",
    .help = "A new band keeps the balance, and is marked as untuned until `inkbench band "
            "--tuned`.\nDeriving again makes the untuned bands anew, and leaves the tuned ones.\n\n"
            "Examples:\n"
            "  inkbench derive wave.ink.json --band room --factor 1.4 --family 0,10,20,30,40,50\n"
            "  inkbench derive wave.ink.json --band room --factor 1.4 --name cold --to 15\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
