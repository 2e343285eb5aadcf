#include "app/library/private.h"
#include "core/analysis/analysis.h"
#include "core/edit/balance.h"
#include "core/edit/parse.h"

static const InkBand *band_at(const InkbenchProject *project, guint band)
{
    return ink_project_band(inner(project), band);
}

const char *inkbench_band_name(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NULL);
    return band_at(project, band)->name;
}

const char *inkbench_band_mode(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NULL);
    return ink_mode_name(ink_waveform_mode(band_at(project, band)->waveform));
}

double inkbench_band_from_celsius(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NAN);
    return band_at(project, band)->range.from_celsius;
}

double inkbench_band_to_celsius(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NAN);
    return band_at(project, band)->range.to_celsius;
}

guint64 inkbench_band_frames(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), 0);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band_at(project, band)->waveform);
    return analysis->frames;
}

double inkbench_band_duration_ms(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NAN);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band_at(project, band)->waveform);
    return analysis->duration_ms;
}

double inkbench_band_imbalance_volt_frames(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), NAN);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band_at(project, band)->waveform);
    return analysis->imbalance_volt_frames;
}

guint16 inkbench_band_crc16(const InkbenchProject *project, guint band)
{
    g_return_val_if_fail(has_band(project, band), 0);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band_at(project, band)->waveform);
    return analysis->crc16;
}

GBytes *inkbench_band_register(const InkbenchProject *project, guint band, guint8 command)
{
    g_return_val_if_fail(has_band(project, band), NULL);

    const GByteArray *value =
        ink_registers_get(ink_waveform_registers(band_at(project, band)->waveform), command);
    return value ? g_bytes_new(value->data, value->len) : NULL;
}

gboolean inkbench_band_edit(InkbenchProject *project, guint band, const char *edit, gboolean linked,
                            GError **error)
{
    g_return_val_if_fail(has_band(project, band), FALSE);

    g_auto(GStrv) words = NULL;
    InkWaveform *waveform = band_at(project, band)->waveform;
    InkEdit parsed;
    if (!g_shell_parse_argv(edit, NULL, &words, NULL))
        return ink_fail(error, INK_ERROR_INPUT, "\"%s\" is not an edit", edit);
    if (!ink_edit_parse(waveform, words, &parsed, error))
        return FALSE;
    parsed.linked = linked;
    return ink_edit_apply(waveform, &parsed, error);
}

gboolean inkbench_band_balance(InkbenchProject *project, guint band, GError **error)
{
    g_return_val_if_fail(has_band(project, band), FALSE);
    return ink_balance(band_at(project, band)->waveform, INK_BALANCE_LIMIT_VOLT_FRAMES, error);
}
