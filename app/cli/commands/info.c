#include "app/cli/cli.h"
#include "core/analysis/analysis.h"
#include "core/measure/standing.h"
#include "core/model/setting.h"
#include "lutformats/export/tables.h"

static json_object *group_to_json(const InkAnalysis *analysis, const InkLutFigures *lut,
                                  guint index)
{
    const InkGroupFigures *group = &lut->groups[index];
    json_object *object = ink_json_one_line(json_object_new_object());

    ink_json_add_integer(object, "group", index + 1);
    ink_json_add_integer(object, "frames", (gint64)group->frames);
    ink_json_add_number(object, "duration_ms", round(group->duration_ms * 1000) / 1000);
    ink_json_add_number(object, "rate_hz", round(group->rate.hz * 1000) / 1000);

    json_object *phases = ink_json_add_array(object, "phases");
    for (guint phase = 0; phase < analysis->chip->n_phases; phase++) {
        double frames = (double)group->phase_frames[phase];
        if (frames == 0)
            continue;
        json_object *item = json_object_new_object();
        ink_json_add_integer(item, "phase", phase + 1);
        ink_json_add_string(item, "level",
                            lut->spec->levels[group->group.value[INK_FIELD_LEVEL][phase]].name);
        ink_json_add_integer(item, "frames", (gint64)frames);
        ink_json_add_number(item, "duration_ms", round(frames * 1e6 / group->rate.hz) / 1000);
        json_object_array_add(phases, item);
    }
    return object;
}

static json_object *lut_to_json(const InkAnalysis *analysis, const InkLutFigures *lut)
{
    static const char *const roles[] = {"pixel", "vcom", "gates"};
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "name", lut->spec->name);
    ink_json_add_string(object, "role", roles[lut->spec->role]);
    ink_json_add_integer(object, "frames", (gint64)lut->frames);
    ink_json_add_number(object, "duration_ms", round(lut->duration_ms * 1000) / 1000);
    ink_json_add_number(object, "net_volt_frames", lut->net_volt_frames);
    ink_json_add_number(object, "timed_volt_frames", lut->timed_volt_frames);
    ink_json_add_boolean(object, "net_complete", lut->net_complete);

    json_object *groups = ink_json_add_array(object, "groups");
    for (guint index = 0; index < lut->spec->n_groups; index++)
        if (lut->groups[index].frames > 0)
            json_object_array_add(groups, group_to_json(analysis, lut, index));
    return object;
}

static void add_settings(json_object *object, const InkWaveform *waveform)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    json_object *settings = ink_json_add_object(object, "settings");

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        guint code = ink_waveform_get_bits(waveform, setting->bits);
        json_object *item = ink_json_one_line(ink_json_add_object(settings, setting->id));
        ink_json_add_integer(item, "code", code);
        if (setting->unit != INK_UNIT_CODE)
            ink_json_add_number(item, ink_unit_key(setting->unit),
                                round(ink_setting_value(setting, code) * 1000) / 1000);
        ink_json_add_boolean(item, "given", ink_waveform_has_bits(waveform, setting->bits));
    }
}

static json_object *band_to_json(const InkProject *project, guint index)
{
    const InkBand *band = ink_project_band(project, index);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
    g_autofree char *crc = g_strdup_printf("%04X", analysis->crc16);
    json_object *object = json_object_new_object();

    ink_json_add_string(object, "name", band->name);
    ink_json_add_string(object, "mode", ink_mode_name(analysis->mode));
    ink_json_add_number(object, "from_celsius", band->range.from_celsius);
    ink_json_add_number(object, "to_celsius", band->range.to_celsius);
    ink_json_add_boolean(object, "untuned", band->untuned);
    ink_json_add_number(object, "tuned_at_celsius", band->tuned_celsius);
    ink_json_add_string(object, "measured", ink_standing_text(project, index));
    ink_json_add_integer(object, "frames", (gint64)analysis->frames);
    ink_json_add_number(object, "duration_ms", round(analysis->duration_ms * 1000) / 1000);
    ink_json_add_string(object, "rate_certainty", ink_certainty_name(analysis->certainty));
    ink_json_add_number(object, "busy_ms", round(analysis->busy_ms * 1000) / 1000);
    ink_json_add_number(object, "tail_ms", round(analysis->tail_ms * 1000) / 1000);
    ink_json_add_number(object, "power_up_ms", analysis->chip->power_up_ms);
    ink_json_add_number(object, "power_down_ms", analysis->chip->power_down_ms);
    ink_json_add_string(object, "crc16", crc);
    json_object_object_add(object, "balanced",
                           analysis->balance_known ? json_object_new_boolean(analysis->balanced)
                                                   : NULL);
    ink_json_add_number(object, "imbalance_volt_frames", analysis->imbalance_volt_frames);
    add_settings(object, band->waveform);

    json_object *luts = ink_json_add_array(object, "luts");
    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (analysis->luts[lut].used)
            json_object_array_add(luts, lut_to_json(analysis, &analysis->luts[lut]));
    return object;
}

static void print_lut(const InkAnalysis *analysis, guint index, gboolean with_groups)
{
    const InkLutFigures *lut = &analysis->luts[index];

    printf("  %-7s %-15s %9" G_GUINT64_FORMAT " %11s", lut->spec->name,
           ink_lut_purpose(lut->spec, analysis->mode).text, lut->frames,
           ink_text_duration(lut->duration_ms).text);
    if (lut->spec->role == INK_ROLE_PIXEL)
        printf(" %12s%s",
               g_ascii_formatd((char[G_ASCII_DTOSTR_BUF_SIZE]){0}, G_ASCII_DTOSTR_BUF_SIZE, "%+.1f",
                               lut->net_volt_frames),
               lut->net_complete ? "" : " (incomplete)");
    putchar('\n');
    for (guint group = 0; with_groups && group < lut->spec->n_groups; group++) {
        InkByteRow row = {.lut = (int)index, .group = (int)group};
        g_autofree char *text = ink_code_describe_row(analysis, &row);
        if (lut->groups[group].frames > 0)
            printf("  %23s %9" G_GUINT64_FORMAT " %11s   %s\n", "", lut->groups[group].frames,
                   ink_text_duration(lut->groups[group].duration_ms).text, text);
    }
}

static void print_band(const InkProject *project, guint index, gboolean with_groups)
{
    const InkBand *band = ink_project_band(project, index);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band->waveform);
    g_autofree char *name = ink_text_one_line(band->name);
    g_autofree char *settings = ink_waveform_settings_text(band->waveform);
    const char *balance = analysis->balanced ? "balanced" : "NOT balanced";

    printf("\nBand \"%s\": %s, %s%s\n", name, ink_range_text(band->range).text,
           ink_mode_name(analysis->mode), band->untuned ? ", untuned" : "");
    printf("  %" G_GUINT64_FORMAT " frames, duration %s, predicted BUSY %s", analysis->frames,
           ink_text_duration(analysis->duration_ms).text,
           ink_text_duration(analysis->busy_ms).text);
    if (analysis->certainty != INK_SURE)
        printf(" (frame rate %s)", ink_certainty_name(analysis->certainty));
    printf(", CRC-16 %04X, %s\n", analysis->crc16,
           analysis->balance_known ? balance : "balance unknown");
    printf("  %s\n", settings);
    if (band->measurements->len > 0)
        printf("  By measurement: %s\n", ink_standing_text(project, index));
    printf("\n  %-7s %-15s %9s %11s %12s\n", "LUT", "For", "Frames", "Duration", "Net V-frames");
    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (analysis->luts[lut].used)
            print_lut(analysis, lut, with_groups);
}

static gboolean is_shown(guint band, int chosen)
{
    return chosen < 0 || (int)band == chosen;
}

static void print_json(const InkProject *project, int chosen)
{
    g_autoptr(json_object) root = json_object_new_object();

    ink_json_add_string(root, "chip", ink_project_chip(project)->id);
    ink_json_add_string(root, "panel", ink_project_profile(project)->id);
    ink_json_add_string(root, "notes", ink_project_notes(project));

    json_object *bands = ink_json_add_array(root, "bands");
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if (is_shown(i, chosen))
            json_object_array_add(bands, band_to_json(project, i));
    cli_print_json(root);
}

static void print_text(const InkProject *project, int chosen, gboolean with_groups)
{
    const InkProfile *profile = ink_project_profile(project);
    g_autofree char *panel = ink_text_one_line(profile->name);
    g_autofree char *notes = ink_text_one_line(ink_project_notes(project));

    printf("%s on %s, %ux%u\n", profile->chip->name, panel, profile->width, profile->height);
    if (*notes)
        puts(notes);
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if (is_shown(i, chosen))
            print_band(project, i, with_groups);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliBandChoice) choice = {0};
    gboolean json = FALSE;
    gboolean groups = FALSE;
    const GOptionEntry entries[] = {
        CLI_FLAG("json", &json, "Print JSON, down to each phase"),
        CLI_FLAG("groups", &groups, "List each LUT's groups too"),
        CLI_BAND_OPTIONS(choice),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkProject) project = operands ? cli_load(operands[0], error) : NULL;
    int band = -1;

    if (!project || !cli_choose_band(project, &choice, &band, error))
        return CLI_FROM_ERROR;
    if (json)
        print_json(project, band);
    else
        print_text(project, band, groups);
    return CLI_DONE;
}

const CliCommand cli_info = {
    .name = "info",
    .operands = "PROJECT",
    .summary = "Show each band's timing, rails, net drive and CRC-16",
    .help = "Examples:\n"
            "  inkbench info wave.ink.json --temp 25 --groups\n"
            "  inkbench info wave.ink.json --json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
