#include "core/edit/diff.h"

#include <string.h>

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "core/edit/parse.h"
#include "core/model/setting.h"

typedef struct {
    const InkWaveform *waveforms[2];
    const InkAnalysis *analyses[2];
    GPtrArray *lines;
    GArray *cells; /* InkCellChange; NULL to have them among the lines */
} Diff;

static void diff_cell(const Diff *diff, InkCell cell)
{
    const InkChip *chip = diff->analyses[0]->chip;
    gboolean shared = chip->shared_timing && cell.field != INK_FIELD_LEVEL;
    guint count = ink_chip_field_count(chip, cell.lut, cell.field);
    InkText before = ink_cell_text(diff->waveforms[0], cell);
    InkText after = ink_cell_text(diff->waveforms[1], cell);

    if ((shared && cell.lut > 0) || g_str_equal(before.text, after.text))
        return;

    g_autoptr(GString) phases = g_string_new(NULL);
    InkCellChange change = {cell, shared, ""};
    if (count == chip->n_phases)
        g_string_printf(phases, "phase %u: ", cell.index + 1);
    else if (count > 1)
        g_string_printf(phases, "phases %u and %u: ", 2 * cell.index + 1, 2 * cell.index + 2);
    g_snprintf(change.what, sizeof change.what, "%s%s%s %s -> %s", phases->str,
               ink_field_name(cell.field), cell.field == INK_FIELD_PASSES ? " (the repeat)" : "",
               before.text, after.text);
    if (diff->cells)
        g_array_append_val(diff->cells, change);
    else
        ink_note(diff->lines, "%s, group %u%s %s",
                 shared ? "all LUTs" : diff->analyses[1]->luts[cell.lut].spec->name, cell.group + 1,
                 phases->len > 0 ? "," : ":", change.what);
}

/* Whether every group that runs is as it was, but `count` places later. */
static gboolean is_shifted(const Diff *diff, guint count)
{
    for (guint lut = 0; lut < diff->analyses[0]->n_luts; lut++) {
        for (guint group = 0; group < INK_MAX_GROUPS; group++) {
            const InkGroupFigures *old = &diff->analyses[0]->luts[lut].groups[group];
            const InkGroupFigures *now = group + count < INK_MAX_GROUPS
                                             ? &diff->analyses[1]->luts[lut].groups[group + count]
                                             : NULL;
            if (old->frames > 0 ? !now || memcmp(&old->group, &now->group, sizeof old->group) != 0
                                : now && now->frames > 0)
                return FALSE;
        }
    }
    return diff->analyses[0]->frames > 0 && diff->analyses[1]->frames > diff->analyses[0]->frames;
}

static void diff_luts(const Diff *diff)
{
    const InkAnalysis *analysis = diff->analyses[0];

    for (guint count = 1; count < INK_MAX_GROUPS; count++) {
        if (is_shifted(diff, count)) {
            ink_note(diff->lines, "%u new group%s in front; the others run as they did", count,
                     count == 1 ? "" : "s");
            return;
        }
    }
    for (InkCell cell = {0}; cell.lut < analysis->n_luts; cell.lut++)
        for (cell.group = 0; cell.group < analysis->luts[cell.lut].spec->n_groups; cell.group++)
            for (cell.field = 0; cell.field < INK_N_FIELDS; cell.field++)
                for (cell.index = 0;
                     cell.index < ink_chip_field_count(analysis->chip, cell.lut, cell.field);
                     cell.index++)
                    diff_cell(diff, cell);
}

static char *register_text(const InkWaveform *waveform, guint command)
{
    return ink_text_hex(ink_registers_get(ink_waveform_registers(waveform), command), "absent");
}

static InkText setting_text(const InkWaveform *waveform, const InkSetting *setting)
{
    return ink_waveform_has_bits(waveform, setting->bits)
               ? ink_setting_text(setting, ink_waveform_get_bits(waveform, setting->bits))
               : (InkText){"not given"};
}

static void diff_register(const Diff *diff, const InkCommand *command)
{
    const InkChip *chip = diff->analyses[0]->chip;
    g_autofree char *before = register_text(diff->waveforms[0], command->code);
    g_autofree char *after = register_text(diff->waveforms[1], command->code);
    g_autoptr(GString) fields = g_string_new(NULL);

    if (g_str_equal(before, after))
        return;
    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        guint from = ink_waveform_get_bits(diff->waveforms[0], setting->bits);
        guint to = ink_waveform_get_bits(diff->waveforms[1], setting->bits);
        if (setting->bits.command == command->code && from != to)
            g_string_append_printf(fields, "; %s %s -> %s", setting->label,
                                   setting_text(diff->waveforms[0], setting).text,
                                   setting_text(diff->waveforms[1], setting).text);
    }
    ink_note(diff->lines, "%02Xh (%s): %s -> %s%s", command->code, command->name, before, after,
             fields->str);
}

static const char *balance_text(const InkAnalysis *analysis)
{
    if (!analysis->balance_known)
        return "unknown";
    return analysis->balanced ? "balanced" : "NOT balanced";
}

static void diff_figures(const Diff *diff)
{
    const InkAnalysis *before = diff->analyses[0];
    const InkAnalysis *after = diff->analyses[1];

    ink_note(diff->lines,
             "=> frames %" G_GUINT64_FORMAT " -> %" G_GUINT64_FORMAT ", duration %s -> %s",
             before->frames, after->frames, ink_text_duration(before->duration_ms).text,
             ink_text_duration(after->duration_ms).text);
    for (guint lut = 0; lut < after->n_luts; lut++)
        if (before->luts[lut].net_volt_frames != after->luts[lut].net_volt_frames)
            ink_note(diff->lines, "=> %s net drive %s -> %s volt-frames",
                     after->luts[lut].spec->name,
                     ink_text_number(before->luts[lut].net_volt_frames, 1).text,
                     ink_text_number(after->luts[lut].net_volt_frames, 1).text);
    ink_note(diff->lines, "=> balance: %s -> %s", balance_text(before), balance_text(after));
}

GPtrArray *ink_diff_waveforms(const InkWaveform *before, const InkWaveform *after)
{
    return ink_diff_by_cell(before, after, NULL);
}

GPtrArray *ink_diff_by_cell(const InkWaveform *before, const InkWaveform *after, GArray *cells)
{
    g_autoptr(InkAnalysis) first = ink_analysis_new(before);
    g_autoptr(InkAnalysis) second = ink_analysis_new(after);
    Diff diff = {{before, after}, {first, second}, g_ptr_array_new_with_free_func(g_free), cells};

    if (first->chip != second->chip) {
        ink_note(diff.lines, "chip %s -> %s, so the LUTs cannot be compared", first->chip->name,
                 second->chip->name);
        return diff.lines;
    }
    if (first->mode != second->mode)
        ink_note(diff.lines, "mode %s -> %s", ink_mode_name(first->mode),
                 ink_mode_name(second->mode));
    diff_luts(&diff);
    for (guint i = 0; i < first->chip->n_commands; i++)
        if (first->chip->commands[i].kind != INK_COMMAND_LUT)
            diff_register(&diff, &first->chip->commands[i]);
    if (diff.lines->len > 0 || (cells && cells->len > 0))
        diff_figures(&diff);
    return diff.lines;
}

static void diff_bands(GPtrArray *out, const InkBand *before, const InkBand *after)
{
    g_autoptr(GPtrArray) lines = ink_diff_waveforms(before->waveform, after->waveform);
    InkText from = ink_range_text(before->range);
    InkText to = ink_range_text(after->range);

    if (!g_str_equal(from.text, to.text))
        g_ptr_array_insert(lines, 0, g_strdup_printf("range %s -> %s", from.text, to.text));
    if (lines->len > 0)
        ink_note(out, "Band \"%s\":", after->name);
    for (guint i = 0; i < lines->len; i++)
        ink_note(out, "  %s", (const char *)lines->pdata[i]);
}

static void diff_rest(GPtrArray *out, const InkProject *before, const InkProject *after)
{
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (ink_project_supplied_rate(before, code) != ink_project_supplied_rate(after, code))
            ink_note(out, "The rate supplied for code %u differs", code);
    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        g_autofree char *from = ink_text_hex(ink_project_memory(before, field), "absent");
        g_autofree char *to = ink_text_hex(ink_project_memory(after, field), "absent");
        if (!g_str_equal(from, to))
            ink_note(out, "Memory field %s: %s -> %s", ink_memory_field_names[field], from, to);
    }
}

GPtrArray *ink_diff_projects(const InkProject *before, const InkProject *after)
{
    GPtrArray *out = g_ptr_array_new_with_free_func(g_free);
    /* With no name in common, as against a memory image, bands are paired by their place. */
    gboolean by_place = ink_project_n_bands(before) == ink_project_n_bands(after);

    for (guint i = 0; i < ink_project_n_bands(before); i++)
        by_place &= ink_project_find_band(after, ink_project_band(before, i)->name, NULL) < 0;
    for (guint i = 0; i < ink_project_n_bands(before); i++) {
        const InkBand *band = ink_project_band(before, i);
        int other = by_place ? (int)i : ink_project_find_band(after, band->name, NULL);
        if (other < 0)
            ink_note(out, "Band \"%s\" is only in the first", band->name);
        else
            diff_bands(out, band, ink_project_band(after, (guint)other));
    }
    for (guint i = 0; !by_place && i < ink_project_n_bands(after); i++)
        if (ink_project_find_band(before, ink_project_band(after, i)->name, NULL) < 0)
            ink_note(out, "Band \"%s\" is only in the second", ink_project_band(after, i)->name);
    diff_rest(out, before, after);
    return out;
}
