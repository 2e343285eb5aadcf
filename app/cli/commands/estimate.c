#include "core/analysis/estimate.h"
#include "app/cli/cli.h"
#include "core/analysis/analysis.h"

static gboolean fit(const char *readings, const char *label, double volts, double hz,
                    InkResponse *response, GError **error)
{
    double rms_percent = 0;

    if (!readings)
        return TRUE;
    if (!ink_estimate_fit(readings, volts, hz, response, &rms_percent, error))
        return FALSE;
    cli_say("%s: delay %.0f and time constant %.0f volt-ms, off by %s%% rms", label,
            response->delay_volt_ms, response->time_volt_ms, ink_text_number(rms_percent, 1).text);
    return TRUE;
}

static json_object *estimate_band(const InkProject *project, const InkBand *band, gboolean print)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
    g_autofree char *name = ink_text_one_line(band->name);
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "name", band->name);

    json_object *luts = ink_json_add_array(object, "luts");
    if (print)
        printf("\nBand \"%s\"\n  %-7s %-15s %10s %10s\n", name, "LUT", "For", "From white",
               "From black");
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkLutSpec *spec = analysis->luts[lut].spec;
        if (!analysis->luts[lut].used || !ink_estimate_covers(analysis, lut))
            continue;

        double white =
            round(1000 * ink_estimate_lightness(analysis, ink_project_ink(project), lut, 1, NULL)) /
            10;
        double black =
            round(1000 * ink_estimate_lightness(analysis, ink_project_ink(project), lut, 0, NULL)) /
            10;
        json_object *item = ink_json_one_line(json_object_new_object());
        ink_json_add_string(item, "name", spec->name);
        ink_json_add_number(item, "percent_from_white", white);
        ink_json_add_number(item, "percent_from_black", black);
        json_object_array_add(luts, item);
        if (print)
            printf("  %-7s %-15s %9.0f%% %9.0f%%\n", spec->name,
                   ink_lut_purpose(spec, analysis->mode).text, white, black);
    }
    return object;
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *darken = NULL;
    g_autofree char *whiten = NULL;
    g_autofree char *volts_text = NULL;
    g_autofree char *hz_text = NULL;
    g_autofree char *output = NULL;
    gboolean json = FALSE;
    const GOptionEntry entries[] = {
        CLI_FLAG("json", &json, "Print JSON"),
        CLI_TEXT("fit-darken", 0, &darken, "READINGS", "Fit to FRAMES:PERCENT readings from white"),
        CLI_TEXT("fit-whiten", 0, &whiten, "READINGS", "Fit to FRAMES:PERCENT readings from black"),
        CLI_TEXT("volts", 0, &volts_text, "VOLTS",
                 "At which the readings were taken (default: 15)"),
        CLI_TEXT("hz", 0, &hz_text, "HZ", "At which the readings were taken (default: 50)"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_auto(CliUpdate) update = {0};
    const char *destination = darken || whiten ? output : "-";
    InkProject *project =
        operands ? cli_update_begin(&update, operands[0], destination, error) : NULL;
    double volts = 15;
    double hz = 50;
    if (!project)
        return CLI_FROM_ERROR;

    InkModel model = *ink_project_ink(project);
    if (!cli_number(volts_text, "--volts", &volts, error) ||
        !cli_number(hz_text, "--hz", &hz, error) ||
        !fit(darken, "Darkening", fabs(volts), hz, &model.darken, error) ||
        !fit(whiten, "Whitening", -fabs(volts), hz, &model.whiten, error))
        return CLI_FROM_ERROR;
    ink_project_set_ink(project, &model);
    if ((darken || whiten) && !cli_update_commit(&update, error))
        return CLI_FROM_ERROR;

    g_autoptr(json_object) root = json_object_new_object();
    json_object *bands = ink_json_add_array(root, "bands");
    if (!json)
        puts("Lightness at the end of each row: an estimate from a simple model, which leaves out "
             "red.");
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        json_object_array_add(bands, estimate_band(project, ink_project_band(project, i), !json));
    if (json)
        cli_print_json(root);
    return CLI_DONE;
}

const CliCommand cli_estimate = {
    .name = "estimate",
    .operands = "PROJECT",
    .summary = "Estimate how light each row leaves a pixel, or fit that model to readings",
    .help = "A fit is kept in the project.\n\n"
            "Example:\n"
            "  inkbench estimate wave.ink.json --fit-darken 1:90,2:70,4:35,8:8\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
