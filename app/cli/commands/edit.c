#include "app/cli/cli.h"
#include "core/edit/diff.h"
#include "core/edit/parse.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) choice = {0};
    g_autofree char *output = NULL;
    gboolean all_bands = FALSE;
    gboolean linked = FALSE;
    const GOptionEntry entries[] = {
        CLI_BAND_OPTIONS(choice),
        CLI_FLAG("all-bands", &all_bands,
                 "Every band of the chosen band's mode, or of the first's"),
        CLI_FLAG("linked", &linked, "Change the timing of every LUT in use, not only this one"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    g_autofree char *syntax = ink_edit_syntax();
    g_autofree char *help = g_strconcat("EDIT is one of:\n", syntax, "\n", command->help, NULL);
    CliCommand described = *command;

    described.help = help;

    char **operands = cli_parse(&described, argc, argv, entries, NULL, error);
    g_auto(CliUpdate) update = {0};
    InkProject *project = operands ? cli_update_begin(&update, operands[0], output, error) : NULL;
    if (!project)
        return CLI_FROM_ERROR;

    g_autoptr(InkProject) before = ink_project_copy(project);
    int band =
        all_bands && !choice.band && !choice.temp ? 0 : cli_one_band(project, &choice, error);
    InkEdit edit;
    if (band < 0 || !ink_edit_parse(ink_project_band(project, (guint)band)->waveform, operands + 1,
                                    &edit, error))
        return CLI_FROM_ERROR;
    edit.linked = linked;
    if (!ink_edit_project(project, (guint)band, all_bands, &edit, error) ||
        !cli_update_commit(&update, error))
        return CLI_FROM_ERROR;

    g_autoptr(GPtrArray) changes = ink_diff_projects(before, project);
    for (guint i = 0; i < changes->len; i++)
        cli_say("%s", (const char *)changes->pdata[i]);
    return CLI_DONE;
}

const CliCommand cli_edit = {
    .name = "edit",
    .operands = "PROJECT EDIT...",
    .summary = "Change a band's waveform",
    .help = "Groups and phases count from 1. `inkbench info --json` lists the settings' names.\n\n"
            "Examples:\n"
            "  inkbench edit wave.ink.json --temp 25 --linked frames LUT0 2 1 24\n"
            "  inkbench edit wave.ink.json --all-bands set vcom=-1.5\n",
    .min_operands = 2,
    .max_operands = G_MAXUINT,
    .run = run,
};
