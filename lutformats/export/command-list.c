/* One band as a list of commands, each with its length and data, as Adafruit's library takes it. */
#include "core/base/error.h"
#include "lutformats/export/tables.h"
#include "lutformats/export/writers.h"

#define BYTES_A_LINE 14

gboolean ink_write_command_list(const InkExport *job, GError **error G_GNUC_UNUSED)
{
    const InkWaveform *waveform = ink_project_band(job->project, 0)->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(InkRegisters) registers = ink_waveform_encode(waveform);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    GString *out = job->out;
    gboolean wide = FALSE;

    for (guint i = 0; i < chip->n_commands; i++)
        wide |= chip->commands[i].length > G_MAXUINT8;
    if (wide)
        ink_note(
            job->notes,
            "the %s's LUTs are over 255 bytes, so the list has CircuitPython's two-byte lengths",
            chip->name);
    g_string_append_printf(
        out, "/* A %s waveform for the %s, with CRC-16 %04X. Exported by Inkbench.\n * %s\n *\n",
        ink_mode_name(analysis->mode), chip->name, analysis->crc16,
        wide ? "Each entry is a command, a length of two bytes (high first), and the data."
             : "Each entry is a command, a length, and the data. 0xFE ends the list.");
    ink_code_append_advice(out, waveform, " *", TRUE);
    g_string_append_printf(
        out, " */\n#include <stdint.h>\n\nstatic const uint8_t %s_lut_code[] = {\n", job->prefix);
    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        const GByteArray *value = ink_registers_get(registers, command->code);
        if (!value)
            continue;

        g_autofree char *comment = ink_code_describe_register(waveform, command->code);
        guint per_line = command->group_bytes > 0 ? command->group_bytes : BYTES_A_LINE;
        g_string_append_printf(out, "    0x%02X, ", command->code);
        if (wide)
            g_string_append_printf(out, "%u, ", value->len >> 8);
        g_string_append_printf(out, "%u, /* %s */", value->len & 0xFF, comment);
        for (guint i = 0; i < value->len; i++)
            g_string_append_printf(out, "%s0x%02X,", i % per_line == 0 ? "\n        " : " ",
                                   value->data[i]);
        g_string_append_c(out, '\n');
    }
    g_string_append(out, wide ? "};\n" : "    0xFE,\n};\n");
    return TRUE;
}
