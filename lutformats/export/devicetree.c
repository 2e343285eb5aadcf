/* One band as a profile node of Zephyr's display drivers. */
#include "core/base/error.h"
#include "lutformats/export/tables.h"
#include "lutformats/export/writers.h"

#define BYTES_A_LINE 12

static void append_property(GString *out, const InkTreeProperty *property, const GByteArray *value,
                            guint per_line)
{
    if (property->is_cell) {
        g_string_append_printf(out, "\t\t%s = <0x%02x>;\n", property->name, value->data[0]);
        return;
    }
    g_string_append_printf(out, "\t\t%s = [", property->name);
    for (guint i = 0; i < value->len; i++) {
        const char *before = value->len > per_line && i % per_line == 0 ? "\n\t\t\t" : " ";
        g_string_append_printf(out, "%s%02x", i == 0 && *before == ' ' ? "" : before,
                               value->data[i]);
    }
    g_string_append(out, value->len > per_line ? "\n\t\t];\n" : "];\n");
}

gboolean ink_write_devicetree(const InkExport *job, GError **error)
{
    const InkWaveform *waveform = ink_project_band(job->project, 0)->waveform;
    const InkChip *chip = ink_waveform_chip(waveform);
    InkMode mode = ink_waveform_mode(waveform);
    g_autoptr(InkRegisters) left = ink_waveform_encode(waveform);
    g_autoptr(GString) properties = g_string_new(NULL);
    g_autoptr(GString) lost = g_string_new(NULL);

    if (!chip->tree_properties || !(chip->tree_modes >> mode & 1))
        return ink_fail(error, INK_ERROR_INPUT,
                        "Zephyr's devicetree cannot carry a %s waveform for the %s%s",
                        ink_mode_name(mode), chip->name,
                        chip->tree_properties
                            ? ": its driver is black and white only; export a C header instead"
                            : "");
    for (const InkTreeProperty *property = chip->tree_properties; property->name; property++) {
        const GByteArray *value = ink_registers_get(left, property->command);
        guint group_bytes = ink_chip_command(chip, property->command)->group_bytes;
        if (!value || (property->is_cell && value->len != 1))
            continue;
        append_property(properties, property, value, group_bytes > 0 ? group_bytes : BYTES_A_LINE);
        ink_registers_remove(left, property->command);
    }
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        if (ink_registers_get(left, command))
            g_string_append_printf(lost, "%s%02Xh (%s)", lost->len ? ", " : "", command,
                                   ink_chip_command(chip, command)->name);

    g_string_append_printf(job->out, "/* A %s waveform for the %s. Exported by Inkbench. */\n",
                           ink_mode_name(mode), chip->name);
    if (ink_waveform_layout(waveform)->plane_advice) {
        g_string_append(job->out,
                        "/*\n * Make sure that your version of the driver allows for this:\n");
        ink_code_append_text(job->out, " *", ink_waveform_layout(waveform)->plane_advice);
        g_string_append(job->out, " */\n");
    }
    if (lost->len > 0) {
        ink_note(job->notes, "the devicetree has no property for: %s", lost->str);
        g_string_append_printf(job->out, "/* The devicetree has no property for: %s. */\n",
                               lost->str);
    }
    g_string_append_printf(job->out, "\n&%s {\n\t%s {\n%s\t};\n};\n", job->prefix,
                           mode == INK_MODE_DIFF ? "partial" : "full", properties->str);
    return TRUE;
}
