#include "app/cli/cli.h"
#include "core/edit/bands.h"

typedef struct {
    char *copy;
    char *rename;
    char *from;
    char *to;
    char *split;
    char *notes;
    char *tuned_at;
    gboolean merge;
    gboolean remove;
    gboolean tuned;
} Change;

static void change_clear(Change *change)
{
    g_free(change->copy);
    g_free(change->rename);
    g_free(change->from);
    g_free(change->to);
    g_free(change->split);
    g_free(change->notes);
    g_free(change->tuned_at);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Change, change_clear)

static gboolean apply(InkProject *project, guint index, const Change *change, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    const InkBand *band = ink_project_band(project, index);
    InkRange range = band->range;
    double celsius = 0;
    double tuned_at = band->tuned_celsius;

    if (!!change->copy + !!change->split + change->merge + change->remove > 1)
        return ink_fail(error, INK_ERROR_INPUT,
                        "give only one of --copy, --split, --merge and --remove");
    if (!cli_range(change->from, change->to, &range, error) ||
        !cli_number(change->tuned_at, "--tuned-at", &tuned_at, error))
        return FALSE;
    if (change->copy) {
        int copy = ink_bands_add(project, change->copy, range, band->waveform, notes, error);
        return copy >= 0 && (!change->tuned_at ||
                             ink_project_set_band_tuned_at(project, (guint)copy, tuned_at, error));
    }
    if (change->notes)
        ink_project_set_band_notes(project, index, change->notes);
    if (change->tuned)
        ink_project_set_band_untuned(project, index, FALSE);
    if (!ink_project_set_band_range(project, index, range, error) ||
        !ink_project_set_band_tuned_at(project, index, tuned_at, error) ||
        (change->rename && !ink_project_rename_band(project, index, change->rename, error)))
        return FALSE;
    if (change->split)
        return cli_number(change->split, "--split", &celsius, error) &&
               ink_bands_split(project, index, celsius, error);
    if (change->merge)
        return ink_bands_merge(project, index, error) >= 0;
    return !change->remove || ink_project_remove_band(project, index, error);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(Change) change = {0};
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("rename", 0, &change.rename, "NAME", "Give it another name"),
        CLI_TEXT("from", 0, &change.from, "CELSIUS", "Its lower limit, or \"open\""),
        CLI_TEXT("to", 0, &change.to, "CELSIUS", "Its upper limit, or \"open\""),
        CLI_TEXT("notes", 0, &change.notes, "TEXT", "Its notes"),
        CLI_FLAG("tuned", &change.tuned, "It has been tried on a panel"),
        CLI_TEXT("tuned-at", 0, &change.tuned_at, "CELSIUS", "Where it was tuned"),
        CLI_TEXT("copy", 0, &change.copy, "NAME",
                 "Add a copy, to which --from and --to then apply"),
        CLI_TEXT("split", 0, &change.split, "CELSIUS", "Make two bands of it"),
        CLI_FLAG("merge", &change.merge, "Have it replace the next warmer band"),
        CLI_FLAG("remove", &change.remove, "Remove it"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_auto(CliUpdate) update = {0};
    InkProject *project = operands ? cli_update_begin(&update, operands[0], output, error) : NULL;
    int band = project ? ink_project_find_band(project, operands[1], error) : -1;

    if (band >= 0 && apply(project, (guint)band, &change, error))
        cli_update_commit(&update, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_band = {
    .name = "band",
    .operands = "PROJECT NAME",
    .summary = "Rename, move, copy, split, merge or remove a band",
    .help = "Example:\n"
            "  inkbench band wave.ink.json default --rename room --from 15 --to 30\n",
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
