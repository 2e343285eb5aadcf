#include <string.h>

#include "core/base/error.h"
#include "core/edit/edit.h"
#include "core/edit/parse.h"
#include "core/measure/rig.h"
#include "core/model/setting.h"
#include "core/panel/upload.h"

#define MAX_VARIANTS 64
#define LEAST_STRIPE 7 /* pixels, for a label */

typedef struct {
    char *what;
    const InkSetting *setting; /* or NULL for the rate or a cell */
    gboolean is_rate;
    InkEdit edit;
    GArray *values;
    GPtrArray *waveforms;
} Sweep;

static void sweep_clear(Sweep *sweep)
{
    g_free(sweep->what);
    g_clear_pointer(&sweep->values, g_array_unref);
    g_clear_pointer(&sweep->waveforms, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sweep, sweep_clear)

/* "phase:2.1" and "passes:2" are the edits "frames LUT 2 1" and "passes LUT 2", of all LUTs. */
static gboolean parse_what(Sweep *sweep, const InkWaveform *waveform, GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    g_auto(GStrv) parts = g_strsplit_set(sweep->what, ":.", -1);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    g_autoptr(GString) rails = g_string_new(NULL);
    guint count = g_strv_length(parts);
    guint lut = 0;

    while (lut + 1 < analysis->n_luts &&
           (analysis->luts[lut].spec->role != INK_ROLE_PIXEL || !analysis->luts[lut].used))
        lut++;
    if ((count == 3 && g_str_equal(parts[0], "phase")) ||
        (count == 2 && g_str_equal(parts[0], "passes"))) {
        char *words[] = {count == 3 ? (char *)"frames" : parts[0],
                         (char *)analysis->luts[lut].spec->name,
                         parts[1],
                         count == 3 ? parts[2] : (char *)"1",
                         count == 3 ? (char *)"1" : NULL,
                         NULL};
        gboolean is_read = ink_edit_parse(waveform, words, &sweep->edit, error);
        sweep->edit.linked = TRUE;
        sweep->edit.text = NULL;
        return is_read;
    }
    sweep->is_rate = g_ascii_strcasecmp(sweep->what, INK_SETTING_RATE) == 0;
    for (const InkSetting *setting = chip->settings; setting < chip->settings + chip->n_settings;
         setting++) {
        if (setting->unit != INK_UNIT_VOLTS)
            continue;
        ink_text_append_item(rails, setting->id);
        if (g_ascii_strcasecmp(sweep->what, setting->id) == 0)
            sweep->setting = setting;
    }
    return sweep->setting || sweep->is_rate ||
           ink_fail(error, INK_ERROR_INPUT,
                    "\"%s\" cannot be swept; these can: phase:GROUP.PHASE, passes:GROUP, rate, %s",
                    sweep->what, rails->str);
}

static gboolean set_rate(InkWaveform *waveform, double hz, GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (guint code = 0; code <= ink_bits_max(ink_chip_rate_bits(chip, 0)); code++) {
        if (!(fabs(ink_waveform_rate(waveform, code).hz - hz) < 0.05))
            continue;
        for (guint group = 0; group < ink_waveform_layout(waveform)->luts[0].n_groups; group++)
            ink_waveform_set_bits(waveform, ink_chip_rate_bits(chip, group), code);
        return TRUE;
    }
    return ink_fail(error, INK_ERROR_INPUT,
                    "the %s has no rate of %s Hz; with no step, each rate in the range is tried",
                    chip->name, ink_text_number(hz, 2).text);
}

static gboolean set_value(Sweep *sweep, InkWaveform *waveform, double value, GError **error)
{
    if (sweep->setting)
        return ink_waveform_set_setting(waveform, sweep->setting->id, value, error);
    if (sweep->is_rate)
        return set_rate(waveform, value, error);
    return ink_cell_parse(waveform, sweep->edit.cell, ink_text_number(value, 3).text,
                          &sweep->edit.value, error) &&
           ink_edit_apply(waveform, &sweep->edit, error);
}

/* With no step, a setting takes each value that the chip can make, all of which are on this grid.
 */
static gboolean make_variants(Sweep *sweep, const InkWaveform *source, const double *range,
                              GError **error)
{
    gboolean takes_all = range[2] == 0 && (sweep->setting || sweep->is_rate);
    double step = range[2] != 0 ? fabs(range[2]) : takes_all ? 0.05 : 1;

    for (guint i = 0; i * step <= fabs(range[1] - range[0]) + 1e-6; i++) {
        double value = range[0] + copysign(i * step, range[1] - range[0]);
        g_autoptr(InkWaveform) waveform = ink_waveform_copy(source);
        gboolean is_set = set_value(sweep, waveform, value, takes_all ? NULL : error);
        if (takes_all &&
            (!is_set ||
             (sweep->values->len > 0 &&
              ink_waveform_equal(waveform, sweep->waveforms->pdata[sweep->values->len - 1]))))
            continue;
        if (!is_set || !ink_upload_admits(waveform, &INK_UPLOAD_DEFAULTS, error))
            return FALSE;
        if (sweep->values->len == MAX_VARIANTS)
            return ink_fail(error, INK_ERROR_INPUT,
                            "a sweep has at most %d values; give a larger step", MAX_VARIANTS);
        g_array_append_val(sweep->values, value);
        g_ptr_array_add(sweep->waveforms, g_steal_pointer(&waveform));
    }
    return sweep->values->len > 0 ||
           ink_fail(error, INK_ERROR_INPUT, "the chip has no value of %s in that range",
                    sweep->what);
}

static gboolean parse(Sweep *sweep, const InkRun *run, guint band, GError **error)
{
    const InkWaveform *source = ink_project_band(run->project, band)->waveform;
    g_auto(GStrv) sides = g_strsplit(run->vary, "=", 2);
    g_auto(GStrv) numbers = g_strsplit(g_strv_length(sides) == 2 ? sides[1] : "", ":", -1);
    guint count = g_strv_length(numbers);
    gboolean is_range = count == 2 || count == 3;
    double range[3] = {0, 0, 0};

    sweep->values = g_array_new(FALSE, FALSE, sizeof(double));
    sweep->waveforms = g_ptr_array_new_with_free_func((GDestroyNotify)ink_waveform_free);

    for (guint i = 0; is_range && i < count; i++)
        is_range = ink_text_parse_number(numbers[i], &range[i]) && fabs(range[i]) <= 1000 &&
                   (i < 2 || fabs(range[i]) > 0.001);
    if (!is_range)
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" is not WHAT=FROM:TO or WHAT=FROM:TO:STEP, such as phase:2.1=5:30:5",
                        run->vary);
    sweep->what = g_strdup(sides[0]);
    return parse_what(sweep, source, error) && make_variants(sweep, source, range, error);
}

static gboolean is_idle(const InkLutFigures *lut)
{
    for (InkLevelKind kind = INK_LEVEL_HIGH; kind < INK_N_LEVEL_KINDS; kind++)
        if (ink_lut_uses(lut, kind))
            return FALSE;
    return TRUE;
}

static gboolean is_spare(const InkAnalysis *analysis, const InkLutFigures *lut)
{
    const InkLutSpec *spec = lut->spec;

    if (analysis->mode == INK_MODE_DIFF)
        return is_idle(lut) && spec->from == INK_COLOR_WHITE && spec->to == INK_COLOR_WHITE;
    return spec->spare || spec->to != ink_color_plain(spec->to) ||
           (spec->to > INK_COLOR_BLACK && is_idle(lut));
}

/* Makes a row that the picture does not need leave its pixels alone, while one stripe is drawn.
 * Returns its colour, or -1. */
static int ground_spare_row(InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    for (guint lut = 0; lut < analysis->n_luts && is_idle(&analysis->luts[analysis->vcom_lut]);
         lut++) {
        const InkLutSpec *spec = analysis->luts[lut].spec;
        if (spec->role != INK_ROLE_PIXEL || !is_spare(analysis, &analysis->luts[lut]))
            continue;
        for (guint at = 0; at < spec->n_run_groups * analysis->chip->n_phases; at++)
            ink_waveform_set_cell(waveform,
                                  (InkCell){lut, at / analysis->chip->n_phases, INK_FIELD_LEVEL,
                                            at % analysis->chip->n_phases},
                                  (guint)ink_lut_level(spec, INK_LEVEL_GROUND), NULL);

        g_autoptr(InkAnalysis) grounded = ink_analysis_new(waveform);
        return (int)ink_gray_order_apply(ink_estimate_gray_order(grounded), spec->to);
    }
    return -1;
}

gboolean ink_sweep_plan(const InkRun *run, guint band, InkRunCost *cost, GError **error)
{
    g_auto(Sweep) sweep = {0};
    guint most = ink_project_profile(run->project)->height / LEAST_STRIPE;

    if (!parse(&sweep, run, band, error))
        return FALSE;
    ink_run_cost_add(cost, ink_project_band(run->project, band)->waveform, !run->meter);
    for (guint i = 0; i < sweep.values->len; i++) {
        ink_run_cost_add(cost, sweep.waveforms->pdata[i],
                         run->meter ? ink_rig_measure_cost(sweep.waveforms->pdata[i]) : 1);
        if (!run->meter && ground_spare_row(sweep.waveforms->pdata[i]) < 0)
            return ink_fail(error, INK_ERROR_INPUT,
                            "a test strip needs a spare row that leaves its pixels alone, and this "
                            "band has none; sweep with a meter, such as manual");
    }
    return run->meter || sweep.values->len <= most ||
           ink_fail(error, INK_ERROR_INPUT,
                    "this panel has room for %u stripes; give a larger step", most);
}

/* A refresh for each stripe, so that rails and rates can differ too. */
static gboolean lay_strip(InkRig *rig, const Sweep *sweep, const InkWaveform *source,
                          GError **error)
{
    const InkProfile *profile = ink_session_profile(rig->session);
    g_autoptr(InkPicture) white = ink_picture_new(profile->width, profile->height);
    guint height = profile->height / MAX(sweep->values->len, 1);
    guint scale = CLAMP(MIN(height / LEAST_STRIPE, profile->width / 50), 1, 4);
    guint left = MIN(22 * scale, profile->width / 2);
    InkPalette colors = ink_rig_colors(source);
    guint bar = (profile->width - left) / colors.count;

    if (!ink_rig_show(rig, source, white, error))
        return FALSE;
    g_string_append_printf(
        rig->outcome->text,
        "The test strip has a stripe for each value of %s, from the top:", sweep->what);
    for (guint i = 0; i < sweep->values->len; i++) {
        g_autoptr(InkPicture) picture = ink_picture_copy(white);
        InkText label = ink_text_number(g_array_index(sweep->values, double, i), 2);
        ink_picture_fill(picture, 0, 0, profile->width, profile->height,
                         (InkColor)ground_spare_row(sweep->waveforms->pdata[i]));
        ink_picture_fill(picture, 0, i * height, profile->width, height, INK_COLOR_WHITE);
        ink_pattern_write(picture, scale, i * height + scale, scale, label.text, INK_COLOR_BLACK);
        for (guint n = 0; n < colors.count; n++)
            ink_picture_fill(picture, left + n * bar, i * height, bar, height - 1,
                             colors.colors[n]);
        ink_session_set_shown(rig->session, white);
        if (!ink_rig_show(rig, sweep->waveforms->pdata[i], picture, error))
            return FALSE;
        g_string_append_printf(rig->outcome->text, " %s", label.text);
    }
    g_string_append_c(rig->outcome->text, '\n');
    ink_session_set_shown(rig->session, NULL);
    return TRUE;
}

static InkText axis_label(const Sweep *sweep)
{
    InkCell cell = sweep->edit.cell;
    InkText label = {"Frame rate, Hz"};

    if (sweep->setting)
        g_snprintf(label.text, sizeof label.text, "%s, V", sweep->setting->label);
    else if (!sweep->is_rate && cell.field == INK_FIELD_FRAMES)
        g_snprintf(label.text, sizeof label.text, "Frames of phase %u.%u", cell.group + 1,
                   cell.index + 1);
    else if (!sweep->is_rate)
        g_snprintf(label.text, sizeof label.text, "Passes of group %u", cell.group + 1);
    return label;
}

gboolean ink_sweep(InkRig *rig, guint band, GError **error)
{
    InkRunResult *outcome = rig->outcome;
    g_auto(Sweep) sweep = {0};

    if (!parse(&sweep, rig->run, band, error))
        return FALSE;
    outcome->x_label = axis_label(&sweep);
    for (guint i = 0; i < sweep.values->len; i++) {
        g_autoptr(InkAnalysis) analysis = ink_analysis_new(sweep.waveforms->pdata[i]);
        if (!analysis->balanced)
            ink_rig_say(
                rig,
                "warning: some of these variants are not balanced; balance the one that you keep");
    }
    if (!rig->meter)
        return lay_strip(rig, &sweep, ink_project_band(rig->run->project, band)->waveform, error);
    g_string_append_printf(outcome->text, "%10s  Duration  White  Black  Contrast  Ghosting\n",
                           sweep.what);
    for (guint i = 0; i < sweep.values->len; i++) {
        InkTrial trial = {.x = g_array_index(sweep.values, double, i), .band = band};
        const double *figure = trial.verdict.figure;
        if (!ink_rig_measure(rig, sweep.waveforms->pdata[i], &trial.measurement, error))
            return FALSE;
        ink_rig_record(rig, sweep.waveforms->pdata[i], &trial);
        g_string_append_printf(outcome->text, "%10s %9s %6.1f %6.1f %9.1f %9.1f  %s\n",
                               ink_text_number(trial.x, 2).text,
                               ink_text_duration(trial.duration_ms).text, figure[INK_LIMIT_WHITE],
                               figure[INK_LIMIT_BLACK], figure[INK_LIMIT_CONTRAST],
                               figure[INK_LIMIT_GHOSTING], trial.verdict.passes ? "pass" : "FAIL");
    }
    return TRUE;
}
