#include "core/edit/parse.h"
#include "lutformats/exchange/csv/cells.h"
#include "lutformats/exchange/csv/csv.h"

static const InkField order[] = {INK_FIELD_PASSES,      INK_FIELD_LEVEL, INK_FIELD_FRAMES,
                                 INK_FIELD_PAIR_PASSES, INK_FIELD_RATE,  INK_FIELD_GATES_ON,
                                 INK_FIELD_SPARE};

guint ink_csv_column_count(const InkChip *chip, InkField field)
{
    guint most = 0;

    for (guint lut = 0; lut < chip->layouts[0].n_luts; lut++)
        most = MAX(most, ink_chip_field_count(chip, lut, field));
    return most;
}

InkText ink_csv_column(const InkChip *chip, InkField field, guint index)
{
    static const char *const names[INK_N_FIELDS] = {"level",    "frames", "spare",    "pair_passes",
                                                    "gates_on", "passes", "rate_code"};
    InkText name;

    if (ink_csv_column_count(chip, field) > 1)
        g_snprintf(name.text, sizeof name.text, "%s_%u", names[field], index + 1);
    else
        g_strlcpy(name.text, names[field], sizeof name.text);
    return name;
}

static void append_band(GString *out, const InkProject *project, const InkBand *band)
{
    const InkProfile *profile = ink_project_profile(project);
    InkRange range = band->range;

    g_string_append_printf(out, "%s,%s,", profile->chip->id, profile->built_in ? profile->id : "");
    ink_cell_append_text(out, band->name);
    g_string_append_printf(
        out, ",%s,%s,%s,", ink_mode_name(ink_waveform_mode(band->waveform)),
        isfinite(range.from_celsius) ? ink_text_number(range.from_celsius, 10).text : "",
        isfinite(range.to_celsius) ? ink_text_number(range.to_celsius, 10).text : "");
}

/* With `waveform` NULL, the header. Shared timing stands only in the first LUT's rows. */
static void append_fields(GString *out, const InkChip *chip, const InkWaveform *waveform, guint lut,
                          guint group)
{
    for (guint i = 0; i < G_N_ELEMENTS(order); i++) {
        gboolean is_own = !chip->shared_timing || lut == 0 || order[i] == INK_FIELD_LEVEL;
        for (InkCell cell = {lut, group, order[i], 0};
             cell.index < ink_csv_column_count(chip, order[i]); cell.index++) {
            g_string_append_c(out, ',');
            if (!waveform)
                g_string_append(out, ink_csv_column(chip, order[i], cell.index).text);
            else if (is_own && ink_chip_locate(chip, cell).width > 0)
                g_string_append(out, ink_cell_text(waveform, cell).text);
        }
    }
    g_string_append(out, "\r\n");
}

static void append_settings(GString *out, const InkProject *project, const InkBand *band)
{
    const InkChip *chip = ink_project_chip(project);

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        const GByteArray *value =
            ink_registers_get(ink_waveform_registers(band->waveform), command->code);
        if (!value)
            continue;

        guint length = value->len;
        const guint8 *bytes = command->kind == INK_COMMAND_LUT
                                  ? ink_waveform_extra(band->waveform, command->code, &length)
                                  : value->data;
        if (!bytes)
            continue;
        append_band(out, project, band);
        /* With "0x", so that no spreadsheet makes a number of 09 or 1E. */
        g_string_append_printf(out, "0x%02X,", command->code);
        for (guint i = 0; i < length; i++)
            g_string_append_printf(out, "%s0x%02X", i > 0 ? " " : "", bytes[i]);
        g_string_append(out, ",,");
        for (guint i = 0; i < G_N_ELEMENTS(order); i++)
            for (guint index = 0; index < ink_csv_column_count(chip, order[i]); index++)
                g_string_append_c(out, ',');
        g_string_append(out, "\r\n");
    }
}

void ink_csv_append(GString *out, const InkProject *project)
{
    const InkChip *chip = ink_project_chip(project);

    g_string_append(out, "chip,panel,band,mode,from_celsius,to_celsius,register,bytes,lut,group");
    append_fields(out, chip, NULL, 0, 0);
    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        const InkLayout *layout = ink_waveform_layout(band->waveform);
        append_settings(out, project, band);
        for (InkCell cell = {0}; cell.lut < layout->n_luts; cell.lut++) {
            for (cell.group = 0;
                 cell.group < layout->luts[cell.lut].n_groups &&
                 ink_waveform_has_bits(band->waveform, ink_waveform_locate(band->waveform, cell));
                 cell.group++) {
                append_band(out, project, band);
                g_string_append_printf(out, ",,%s,%u", layout->luts[cell.lut].name, cell.group + 1);
                append_fields(out, chip, band->waveform, cell.lut, cell.group);
            }
        }
    }
}
