/* One band as the start and stop sequences of CircuitPython's EPaperDisplay. */
#include "core/base/error.h"
#include "core/panel/driver.h"
#include "core/panel/upload.h"
#include "lutformats/export/tables.h"
#include "lutformats/export/writers.h"

#define BYTES_A_LINE 20
#define DELAY_FLAG 0x80
/* The format has 15 bits for a length, but CircuitPython's firmware keeps it in one byte. */
#define LONGEST_WRITE 255

static void append_bytes(GString *out, const guint8 *data, guint length)
{
    g_string_append(out, "    b\"");
    for (guint i = 0; i < length; i++)
        g_string_append_printf(out, "\\x%02x", data[i]);
    g_string_append_c(out, '"');
}

static void append_steps(GString *out, const InkChip *chip, const InkPlainStep *steps)
{
    for (const InkPlainStep *step = steps; step->wait_ms > 0; step++) {
        guint8 length = step->data >= 0 ? 1 : 0;
        guint8 entry[5] = {step->command, DELAY_FLAG, length, (guint8)step->data};
        entry[3 + length] = step->wait_ms;
        append_bytes(out, entry, 4U + length);
        g_string_append_printf(out, "  # %02Xh %s, and %u ms\n", step->command,
                               ink_chip_command(chip, step->command)->name, step->wait_ms);
    }
}

static gboolean append_register(GString *out, const InkWaveform *waveform,
                                const InkCommand *command, const GByteArray *value, GError **error)
{
    g_autofree char *comment = ink_code_describe_register(waveform, command->code);
    guint per_line = command->group_bytes > 0 ? command->group_bytes : BYTES_A_LINE;
    guint length = value->len > LONGEST_WRITE ? LONGEST_WRITE / per_line * per_line : value->len;

    for (guint i = length; i < value->len; i++)
        if (value->data[i] != 0)
            return ink_fail(error, INK_ERROR_INPUT,
                            "CircuitPython sends at most %d bytes with a command, so group %u of "
                            "%s must be blank",
                            LONGEST_WRITE, i / per_line + 1, command->name);
    append_bytes(out, (const guint8[]){command->code, 0, (guint8)length}, 3);
    g_string_append_printf(out, "  # %s%s\n", comment,
                           length < value->len ? ", less its blank end" : "");
    for (guint at = 0; at < length; at += per_line) {
        append_bytes(out, value->data + at, MIN(per_line, length - at));
        g_string_append_c(out, '\n');
    }
    return TRUE;
}

/* All that an upload sets, in the same order. */
static gboolean append_registers(const InkExport *job, const InkWaveform *waveform, GError **error)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkDriver *driver = chip->driver;
    g_autoptr(InkRegisters) left =
        ink_upload_registers(waveform, ink_project_profile(job->project));
    gboolean cut = FALSE;

    for (guint i = 0; i < driver->n_order + INK_N_COMMANDS; i++) {
        guint code = i < driver->n_order ? driver->order[i] : i - driver->n_order;
        const GByteArray *value = ink_registers_get(left, code);
        if (!value)
            continue;
        if (!append_register(job->out, waveform, ink_chip_command(chip, code), value, error))
            return FALSE;
        cut |= value->len > LONGEST_WRITE;
        ink_registers_remove(left, code);
    }
    if (cut)
        ink_note(job->notes,
                 "CircuitPython sends at most %d bytes with a command, so the longer LUTs lack "
                 "their blank last group",
                 LONGEST_WRITE);
    return TRUE;
}

gboolean ink_write_displayio(const InkExport *job, GError **error)
{
    const InkWaveform *waveform = ink_project_band(job->project, 0)->waveform;
    const InkProfile *profile = ink_project_profile(job->project);
    const InkChip *chip = profile->chip;
    InkMode mode = ink_waveform_mode(waveform);
    g_autofree char *upper = g_ascii_strup(job->prefix, -1);
    g_autofree char *title = g_strdup_printf(
        "A %s waveform for the %s, on panel %s (%ux%u). Exported by Inkbench.\n"
        "Give these to CircuitPython's EPaperDisplay in place of your driver's start_sequence and "
        "stop_sequence, with two_byte_sequence_length=True. Waking from the stop sequence needs "
        "the reset pin.%s",
        ink_mode_name(mode), chip->name, profile->name, profile->width, profile->height,
        mode == INK_MODE_DIFF
            ? "\nA diff waveform needs the old picture too, and displayio sends only the new one."
            : "");
    g_autoptr(InkWaveform) advised = ink_waveform_copy(waveform);

    /* The sequence has the mode's border, so there is no need to ask for one. */
    if (chip->border_command)
        ink_waveform_set_register(advised, chip->border_command,
                                  &ink_waveform_layout(waveform)->border, 1, NULL);
    if (mode == INK_MODE_DIFF)
        ink_note(job->notes,
                 "a diff waveform needs the old picture too, and displayio sends only the new one");
    ink_code_append_text(job->out, "#", title);
    ink_code_append_advice(job->out, advised, "#", FALSE);
    g_string_append_printf(job->out, "\n%s_START_SEQUENCE = (\n", upper);
    append_steps(job->out, chip, chip->plain_sequence->before);
    if (!append_registers(job, waveform, error))
        return FALSE;
    append_steps(job->out, chip, chip->plain_sequence->after);
    g_string_append_printf(job->out, ")\n\n%s_STOP_SEQUENCE = (\n", upper);
    append_steps(job->out, chip, chip->plain_sequence->stop);
    g_string_append(job->out, ")\n");
    return TRUE;
}
