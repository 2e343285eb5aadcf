#include "core/edit/convert.h"

#include <string.h>

#include "core/base/error.h"
#include "core/check/check.h"
#include "core/edit/balance.h"
#include "core/edit/repack.h"
#include "core/model/lookup.h"
#include "core/model/setting.h"

#define MAX_RATES_TRIED 16
/* Against the share of the time that rounding misplaces. */
#define COST_OF_ANOTHER_RATE 0.03
#define COST_OF_INFERRED_RATE 0.01
#define WORST_COST 0.2
/* Against the share by which a rail is off: the rails' ratio decides the balance. */
#define COST_OF_SKEW 10

typedef struct {
    const InkWaveform *from;
    const InkAnalysis *before;
    const InkProfile *profile;
    gboolean is_diff_taken; /* by other bands of the project */
    InkRowMap rows;
    GPtrArray *notes;
} Job;

/* A mode with one row for each colour fits any that has at least those rows. The mode is all that
 * tells a project's full refreshes from its partial ones. */
static gboolean choose_mode(const Job *job, InkMode *mode, GError **error)
{
    const InkChip *chip = job->profile->chip;

    *mode = job->before->mode;
    if (*mode == INK_MODE_BWR && !job->profile->has_red)
        return ink_fail(error, INK_ERROR_INPUT, "it is in bwr mode, and panel %s has no red",
                        job->profile->id);
    if (*mode == INK_MODE_BW && (job->profile->has_red || !ink_chip_layout(chip, *mode)))
        *mode = job->profile->has_red || job->is_diff_taken || !ink_chip_layout(chip, INK_MODE_DIFF)
                    ? INK_MODE_BWR
                    : INK_MODE_DIFF;
    if (!ink_chip_layout(chip, *mode))
        return ink_fail(error, INK_ERROR_INPUT, "the %s has no %s mode", chip->name,
                        ink_mode_name(*mode));
    if (*mode != job->before->mode)
        ink_note(job->notes, "mode %s -> %s", ink_mode_name(job->before->mode),
                 ink_mode_name(*mode));
    return TRUE;
}

static int find_row(const InkAnalysis *before, const InkLutSpec *spec)
{
    int found = -1;

    for (guint lut = 0; lut < before->n_luts; lut++) {
        const InkLutSpec *other = before->luts[lut].spec;
        if (other->role != spec->role || !before->luts[lut].used || spec->role == INK_ROLE_GATES)
            continue;
        if (spec->role == INK_ROLE_VCOM ||
            (ink_color_plain(other->to) == ink_color_plain(spec->to) &&
             (before->mode != INK_MODE_DIFF || other->from == spec->from) &&
             (found < 0 || other->to == spec->to)))
            found = (int)lut;
    }
    return found;
}

static gboolean has_gates_on(const InkWaveform *waveform, const InkLutFigures *lut)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    guint any = 0;

    for (guint group = 0; group < lut->spec->n_run_groups; group++) {
        const guint16 *pairs = lut->groups[group].group.value[INK_FIELD_GATES_ON];
        any |= pairs[0] | pairs[1];
        for (guint n = 0; chip->group_flag && n < 2 && chip->group_flag(group, n).width > 0; n++)
            any |= ink_waveform_get_bits(waveform, chip->group_flag(group, n));
    }
    return any != 0;
}

static gboolean has_twin_in(const InkAnalysis *analysis, guint lut, InkLutSet others)
{
    const InkLutFigures *row = &analysis->luts[lut];

    for (guint other = 0; other < analysis->n_luts; other++) {
        gboolean is_twin =
            (others >> other & 1) && analysis->luts[other].spec->role == row->spec->role &&
            ink_color_plain(analysis->luts[other].spec->to) == ink_color_plain(row->spec->to);
        for (guint group = 0; is_twin && group < INK_MAX_GROUPS; group++)
            is_twin = memcmp(&analysis->luts[other].groups[group].group, &row->groups[group].group,
                             sizeof row->groups[group].group) == 0;
        if (is_twin)
            return TRUE;
    }
    return FALSE;
}

static gboolean map_rows(Job *job, const InkLayout *layout, GError **error)
{
    const InkAnalysis *before = job->before;
    InkLutSet taken = 0;

    for (guint lut = 0; lut < layout->n_luts; lut++) {
        int row = job->rows.source[lut] = find_row(before, &layout->luts[lut]);
        if (row < 0)
            continue;

        const InkLutSpec *spec = before->luts[row].spec;
        taken |= 1U << row;
        for (const InkLevel *level = spec->levels; level < spec->levels + spec->n_levels; level++)
            if (ink_lut_uses(&before->luts[row], level->kind) &&
                ink_lut_level(&layout->luts[lut], level->kind) < 0)
                return ink_fail(error, INK_ERROR_INPUT, "%s uses %s, and the %s has no such level",
                                spec->name, level->name, job->profile->chip->name);
    }
    for (guint lut = 0; lut < before->n_luts; lut++)
        if (before->luts[lut].used && !(taken >> lut & 1) && !has_twin_in(before, lut, taken))
            ink_note(job->notes, "warning: %s (%s) has no place, and is left out",
                     before->luts[lut].spec->name,
                     ink_lut_purpose(before->luts[lut].spec, before->mode).text);
    if (has_gates_on(job->from, &before->luts[0]))
        ink_note(job->notes, "warning: its groups' flags, such as all gates on, are left out");
    return TRUE;
}

/* NULL if pixels have none of this kind. */
static const InkLevel *pixel_level(const InkWaveform *waveform, InkLevelKind kind)
{
    const InkLutSpec *spec = ink_waveform_layout(waveform)->luts;

    while (spec->role != INK_ROLE_PIXEL)
        spec++;
    return ink_lut_level(spec, kind) < 0 ? NULL : &spec->levels[ink_lut_level(spec, kind)];
}

static double level_volts(const InkWaveform *waveform, InkLevelKind kind)
{
    const InkLevel *level = pixel_level(waveform, kind);

    return level ? ink_waveform_level_volts(waveform, level) : NAN;
}

static void set_nearest(InkWaveform *waveform, const char *id, double volts)
{
    const InkSetting *setting = id ? ink_chip_setting(ink_waveform_chip(waveform), id) : NULL;
    g_autoptr(GArray) codes = setting && !isnan(volts) ? ink_setting_choices(setting) : NULL;
    double least = INFINITY;

    for (guint i = 0; codes && i < codes->len; i++) {
        double miss = fabs(ink_setting_value(setting, g_array_index(codes, guint, i)) - volts);
        if (miss < least)
            ink_waveform_set_bits(waveform, setting->bits, g_array_index(codes, guint, i));
        least = MIN(least, miss);
    }
}

/* The two main rails move together, so that what cancelled before still does. */
static void set_main_rails(InkWaveform *to, double high, double low)
{
    const char *high_id = pixel_level(to, INK_LEVEL_HIGH)->rail;
    const char *low_id = pixel_level(to, INK_LEVEL_LOW)->rail;
    double least = INFINITY;
    double best = 1;

    for (int percent = 20; percent <= 400 && !isnan(high + low); percent++) {
        set_nearest(to, high_id, high * percent / 100);
        set_nearest(to, low_id, low * percent / 100);

        double up = level_volts(to, INK_LEVEL_HIGH) / high;
        double down = level_volts(to, INK_LEVEL_LOW) / low;
        double cost = fabs(up - 1) + fabs(down - 1) + COST_OF_SKEW * fabs(up - down);
        if (cost < least)
            best = percent / 100.0;
        least = MIN(least, cost);
    }
    set_nearest(to, high_id, high * best);
    set_nearest(to, low_id, low * best);
}

static void note_volts(const Job *job, const char *name, double old, double now)
{
    if (fabs(now - old) > 0.001)
        ink_note(job->notes, "%s%s %s V -> %s V", fabs(now - old) > 1 ? "warning: " : "", name,
                 ink_text_number(old, 2).text, ink_text_number(now, 2).text);
}

static void carry_volts(const Job *job, InkWaveform *to)
{
    static const char *const others[] = {"vgh", INK_SETTING_VCOM};

    set_main_rails(to, level_volts(job->from, INK_LEVEL_HIGH),
                   level_volts(job->from, INK_LEVEL_LOW));
    for (InkLevelKind kind = INK_LEVEL_HIGH; kind <= INK_LEVEL_WEAK_LOW; kind++) {
        const InkLevel *level = pixel_level(to, kind);
        if (level && kind >= INK_LEVEL_WEAK_HIGH)
            set_nearest(to, level->rail, level_volts(job->from, kind));
        if (level)
            note_volts(job, level->name, level_volts(job->from, kind), level_volts(to, kind));
    }
    for (guint i = 0; i < G_N_ELEMENTS(others); i++) {
        const InkSetting *setting = ink_chip_setting(job->before->chip, others[i]);
        double volts = ink_waveform_setting_value(job->from, others[i]);
        gboolean is_given = ink_waveform_has_bits(job->from, setting->bits);
        if (is_given && isnan(volts))
            ink_note(job->notes, "%s is off its chip's table, and is left out", setting->label);
        if (!is_given && g_str_equal(others[i], INK_SETTING_VCOM))
            continue;
        set_nearest(to, others[i], volts);
        note_volts(job, setting->label, volts, ink_waveform_setting_value(to, others[i]));
    }
}

/* Where both chips read them alike, the bytes go over as they are. */
static void carry_registers(const Job *job, InkWaveform *to, gboolean are_alike, gboolean with_luts)
{
    const InkChip *chip = job->before->chip;
    g_autoptr(GString) lost = g_string_new(NULL);

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        const GByteArray *value =
            ink_registers_get(ink_waveform_registers(job->from), command->code);
        gboolean is_lut = command->kind == INK_COMMAND_LUT;
        guint units = ink_setting_units_in(chip, command->code);
        if (!value)
            continue;
        if (is_lut ? with_luts : are_alike && units != 0)
            ink_waveform_set_register(to, command->code, value->data, value->len, NULL);
        else if (!is_lut && !(units & ~(1U << INK_UNIT_CODE)))
            g_string_append_printf(lost, "%s%02Xh (%s)", lost->len ? ", " : "", command->code,
                                   command->name);
    }
    if (lost->len > 0)
        ink_note(job->notes, "left out, as the old chip's or panel's own: %s", lost->str);
}

typedef struct {
    guint code;
    guint lines; /* the code of a setting that lengthens every frame, if the chip has one */
    double cost;
} Rate;

static double set_rate(InkWaveform *waveform, Rate rate)
{
    const InkChip *chip = ink_waveform_chip(waveform);

    for (guint group = 0; group < ink_waveform_layout(waveform)->luts[0].n_groups; group++)
        ink_waveform_set_bits(waveform, ink_chip_rate_bits(chip, group), rate.code);
    for (guint i = 0; i < chip->n_settings; i++)
        if (chip->settings[i].unit == INK_UNIT_LINES)
            ink_waveform_set_bits(waveform, chip->settings[i].bits, rate.lines);
    return ink_waveform_rate(waveform, rate.code).hz;
}

static int by_cost(gconstpointer a, gconstpointer b)
{
    return (((const Rate *)a)->cost > ((const Rate *)b)->cost) -
           (((const Rate *)a)->cost < ((const Rate *)b)->cost);
}

static double mean_hz(const InkAnalysis *analysis)
{
    return (double)analysis->frames * 1000 / analysis->duration_ms;
}

/* The best way to use each code whose rate is known, best first. */
static GArray *rank_rates(const Job *job, const InkWaveform *to)
{
    const InkChip *chip = job->profile->chip;
    g_autoptr(InkWaveform) trial = ink_waveform_copy(to);
    GArray *rates = g_array_new(FALSE, FALSE, sizeof(Rate));
    guint most_lines = 0;

    for (guint i = 0; i < chip->n_settings; i++)
        if (chip->settings[i].unit == INK_UNIT_LINES)
            most_lines = ink_bits_max(chip->settings[i].bits);
    for (guint code = 0; code <= ink_bits_max(ink_chip_rate_bits(chip, 0)); code++) {
        Rate best = {.cost = INFINITY};
        for (Rate rate = {code, 0, 0}; rate.lines <= most_lines; rate.lines++) {
            double hz = set_rate(trial, rate);
            if (isnan(hz))
                break;
            rate.cost =
                ink_repack_error(job->before, hz) +
                COST_OF_ANOTHER_RATE * fabs(log(hz / mean_hz(job->before))) +
                (ink_waveform_rate(trial, code).certainty == INK_SURE ? 0 : COST_OF_INFERRED_RATE);
            best = rate.cost < best.cost ? rate : best;
        }
        if (isfinite(best.cost))
            g_array_append_val(rates, best);
    }
    g_array_sort(rates, by_cost);
    return rates;
}

static void note_timing(const Job *job, const InkAnalysis *packed, const InkWaveform *to)
{
    g_autoptr(InkAnalysis) after = ink_analysis_new(to);
    g_autofree char *done = ink_balance_describe(packed, after);
    double error = ink_repack_error(job->before, mean_hz(packed));

    if (fabs(mean_hz(packed) - mean_hz(job->before)) > 0.05)
        ink_note(job->notes, "frame rate %s Hz -> %s Hz",
                 ink_text_number(mean_hz(job->before), 1).text,
                 ink_text_number(mean_hz(packed), 1).text);
    if (error > 0.0005)
        ink_note(job->notes, "phases are rounded to whole frames, by %s%% of their time",
                 ink_text_number(100 * error, 1).text);
    if (done)
        ink_note(job->notes, "%s to keep the balance", done);
    if (fabs(after->duration_ms - job->before->duration_ms) > 0.5)
        ink_note(job->notes, "duration %s -> %s", ink_text_duration(job->before->duration_ms).text,
                 ink_text_duration(after->duration_ms).text);
}

static gboolean carry_timing(const Job *job, InkWaveform *to, GError **error)
{
    g_autoptr(GArray) rates = rank_rates(job, to);
    gboolean fitted = FALSE;

    for (guint i = 0; i < MIN(rates->len, MAX_RATES_TRIED); i++) {
        g_autoptr(InkWaveform) trial = ink_waveform_copy(to);
        Rate rate = g_array_index(rates, Rate, i);
        if ((i > 0 && rate.cost > WORST_COST) ||
            !ink_repack(trial, job->before, &job->rows, set_rate(trial, rate)))
            continue;

        g_autoptr(InkAnalysis) packed = ink_analysis_new(trial);
        fitted = TRUE;
        if (job->before->balanced && !packed->balanced &&
            !ink_balance(trial, INK_BALANCE_LIMIT_VOLT_FRAMES, NULL))
            continue;
        ink_waveform_assign(to, trial);
        note_timing(job, packed, to);
        return TRUE;
    }
    return ink_fail(error, INK_ERROR_INPUT, "its phases %s the %s's %u groups%s",
                    fitted ? "fill" : "do not fit", job->profile->chip->name,
                    ink_waveform_layout(to)->luts[0].n_run_groups,
                    fitted ? ", and leave no way to keep the balance" : "");
}

static gboolean is_convertible(const InkAnalysis *analysis, GError **error)
{
    if (analysis->frames == 0)
        return ink_fail(error, INK_ERROR_INPUT, "it has no frames");
    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (isnan(analysis->luts[lut].duration_ms))
            return ink_fail(error, INK_ERROR_INPUT,
                            "its frame rate is unknown; supply or measure that first");
    return analysis->balance_known ||
           ink_fail(error, INK_ERROR_INPUT, "it uses a level whose voltage is unknown");
}

static InkWaveform *convert(const InkWaveform *from, const InkProfile *profile,
                            gboolean is_diff_taken, GPtrArray *notes, GError **error)
{
    g_autoptr(InkAnalysis) before = ink_analysis_new(from);
    const InkChip *chip = profile->chip;
    Job job = {from, before, profile, is_diff_taken, {{0}}, notes};
    InkMode mode = before->mode;

    if (!choose_mode(&job, &mode, error))
        return NULL;

    g_autoptr(InkWaveform) to = ink_waveform_new(chip, mode);
    const InkLayout *layout = ink_waveform_layout(to);
    gboolean are_alike = chip->settings == before->chip->settings && mode == before->mode;
    gboolean is_copy = are_alike && !chip->scan_rate;
    ink_waveform_set_panel_height(to, profile->height);
    if (!is_copy && (!is_convertible(before, error) || !map_rows(&job, layout, error)))
        return NULL;
    if (!are_alike && chip->border_command)
        ink_waveform_set_register(to, chip->border_command, &layout->border, 1, NULL);
    carry_registers(&job, to, are_alike, is_copy);
    if (!are_alike)
        carry_volts(&job, to);
    if (!is_copy && !carry_timing(&job, to, error))
        return NULL;

    g_autoptr(InkAnalysis) after = ink_analysis_new(to);
    g_autoptr(GPtrArray) findings = ink_check_waveform(to);
    if (ink_findings_count(findings, INK_SEVERITY_ERROR) > 0) {
        ink_fail(error, INK_ERROR_INPUT, "on the %s, %s", chip->name,
                 ((const InkFinding *)findings->pdata[0])->message);
        return NULL;
    }
    if (before->balance_known && !before->balanced)
        ink_note(notes, "warning: it was out of balance by %s volt-frames, and is now by %s",
                 ink_text_number(before->imbalance_volt_frames, 1).text,
                 ink_text_number(after->imbalance_volt_frames, 1).text);
    return g_steal_pointer(&to);
}

static gboolean add_band(InkProject *project, const InkProject *source, GPtrArray *notes,
                         GError **error)
{
    guint index = ink_project_n_bands(project);
    const InkBand *band = ink_project_band(source, index);
    g_autoptr(GArray) partial = ink_lookup_order(source, INK_MODE_DIFF);
    g_autoptr(GPtrArray) changes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(InkWaveform) waveform =
        convert(band->waveform, ink_project_profile(project), partial->len > 0, changes, error);
    g_autofree char *name = ink_text_one_line(band->name);

    if (!waveform || !ink_project_add_band(project, band->name, band->range, waveform, error)) {
        g_prefix_error(error, "band \"%s\" cannot be converted: ", name);
        return FALSE;
    }
    ink_project_set_band_notes(project, index, band->notes);
    ink_project_set_band_untuned(project, index, TRUE);
    ink_project_set_band_tuned_at(project, index, band->tuned_celsius, NULL);
    for (guint i = 0; i < changes->len; i++) {
        const char *change = changes->pdata[i];
        int lead = g_str_has_prefix(change, "warning: ") ? (int)strlen("warning: ") : 0;
        ink_note(notes, "%.*sband \"%s\": %s", lead, change, name, change + lead);
    }
    return TRUE;
}

/* Bands that were of two modes may now be of one. */
static void warn_of_overlaps(const InkProject *project, GPtrArray *notes)
{
    g_autoptr(GPtrArray) findings = ink_check_project(project);

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        g_autofree char *place = ink_finding_place_text(finding, project);
        if (finding->check == INK_CHECK_BAND_OVERLAP)
            ink_note(notes, "warning: band \"%s\": %s", place, finding->message);
    }
}

InkProject *ink_convert_project(const InkProject *source, const InkProfile *profile,
                                GPtrArray *notes, GError **error)
{
    const InkChip *old = ink_project_chip(source);
    g_autoptr(InkProject) project = ink_project_new(profile);
    g_autoptr(GPtrArray) changes = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < ink_project_n_bands(source); i++)
        if (!add_band(project, source, changes, error))
            return NULL;
    warn_of_overlaps(project, changes);
    ink_project_set_notes(project, ink_project_notes(source));
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (ink_project_supplied_rate(source, code) > 0 &&
            (old != profile->chip ||
             !ink_project_supply_rate(project, code, ink_project_supplied_rate(source, code),
                                      NULL)))
            ink_note(changes, "the rate supplied for code %u is the old chip's, and is left out",
                     code);
    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++)
        if (ink_project_memory(source, field))
            ink_note(changes, "the memory field %s is left out", ink_memory_field_names[field]);
    if (!ink_model_equal(ink_project_ink(source), ink_project_ink(project)))
        ink_note(changes, "the ink estimate was fitted to the old panel, and is left out");
    if (old->boundary != profile->chip->boundary && ink_project_n_bands(project) > 1)
        ink_note(changes, "the ranges are as they were, but on the %s %s", profile->chip->name,
                 ink_boundary_text(profile->chip->boundary));
    ink_note(changes, "every band is marked as untuned: the ink may differ, and any VCOM is still "
                      "the old panel's");
    if (notes)
        g_ptr_array_extend_and_steal(notes, g_steal_pointer(&changes));
    return g_steal_pointer(&project);
}
