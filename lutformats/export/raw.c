/* The formats that are a band's bytes and little else. */
#include "core/base/error.h"
#include "lutformats/exchange/csv/csv.h"
#include "lutformats/exchange/hex-text.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/export/writers.h"

gboolean ink_write_listing(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    ink_listing_append(job->out,
                       ink_waveform_registers(ink_project_band(job->project, 0)->waveform));
    return TRUE;
}

static GByteArray *binary_of(const InkExport *job)
{
    const InkWaveform *waveform = ink_project_band(job->project, 0)->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(InkRegisters) left = ink_registers_copy(ink_waveform_registers(waveform));
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; ink_waveform_has_binary_tail(waveform) && i < chip->n_binary_tail; i++)
        ink_registers_remove(left, chip->binary_tail[i]);
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind != INK_COMMAND_LUT &&
            ink_registers_get(left, chip->commands[i].code))
            ink_text_append_item(names, chip->commands[i].name);
    if (names->len > 0)
        ink_note(job->notes, "this format has no place for: %s", names->str);
    return ink_waveform_binary(waveform);
}

gboolean ink_write_binary(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GByteArray) binary = binary_of(job);

    g_string_append_len(job->out, (const char *)binary->data, binary->len);
    return TRUE;
}

gboolean ink_write_intel_hex(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GByteArray) binary = binary_of(job);

    ink_intel_hex_append(job->out, binary->data, binary->len);
    return TRUE;
}

gboolean ink_write_csv(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    ink_csv_append(job->out, job->project);
    return TRUE;
}
