#include "core/edit/balance.h"
#include "app/cli/cli.h"

static gboolean balance_band(const InkBand *band, double limit, GError **error)
{
    g_autoptr(InkAnalysis) before = ink_analysis_new(band->waveform);
    double drift = 0;

    if (!ink_balance(band->waveform, limit, error)) {
        g_prefix_error(error, "band \"%s\": ", band->name);
        return FALSE;
    }

    g_autoptr(InkAnalysis) after = ink_analysis_new(band->waveform);
    g_autofree char *done = ink_balance_describe(before, after);
    for (guint lut = 0; lut < before->n_luts; lut++)
        drift = MAX(drift, fabs(ink_analysis_drift_volt_s(before, lut)));
    if (!done)
        cli_say("%s: already balanced", band->name);
    else
        cli_say("%s: %s; the worst row goes from %s volt-frames "
                "(%s volt-seconds in 1000 refreshes) to %s",
                band->name, done, ink_text_number(before->imbalance_volt_frames, 1).text,
                isnan(before->duration_ms) ? "unknown" : ink_text_number(drift, 0).text,
                ink_text_number(after->imbalance_volt_frames, 1).text);
    return TRUE;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) choice = {0};
    g_autofree char *within = NULL;
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {
        CLI_BAND_OPTIONS(choice),
        CLI_TEXT("within", 0, &within, "VOLT-FRAMES",
                 "How near zero every row must come (default: 30)"),
        CLI_TEXT("output", 'o', &output, "PROJECT", "The project to write, which may be the same"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_auto(CliUpdate) update = {0};
    InkProject *project = operands && cli_require(output, "-o", error)
                              ? cli_update_begin(&update, operands[0], output, error)
                              : NULL;
    double limit = INK_BALANCE_LIMIT_VOLT_FRAMES;
    int band = -1;

    if (!project || !cli_number(within, "--within", &limit, error) ||
        !cli_choose_band(project, &choice, &band, error))
        return CLI_FROM_ERROR;
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if ((band < 0 || (int)i == band) &&
            !balance_band(ink_project_band(project, i), limit, error))
            return limit >= INK_TIGHTEST_BALANCE ? CLI_FOUND : CLI_BAD_INPUT;
    cli_update_commit(&update, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_balance = {
    .name = "balance",
    .operands = "PROJECT -o PROJECT",
    .summary = "Put compensating drive ahead of each unbalanced band",
    .help =
        "The waveform itself stays as it was, except that in diff mode a row that holds its "
        "colour\n"
        "loses its excess, so that it does not flash. If a band cannot be balanced, nothing is\n"
        "written and the exit status is 1.\n\n"
        "Example:\n"
        "  inkbench balance wave.ink.json -o balanced.ink.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
