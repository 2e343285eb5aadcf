#include "lutformats/import/fit.h"

#include <math.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/name-match.h"

static gboolean is_look_alike(const InkChip *chip, gsize length)
{
    for (guint i = 0; i < chip->n_look_alikes; i++)
        if (chip->look_alikes[i].length == length)
            return TRUE;
    return FALSE;
}

gsize ink_fit_given_length(const InkChip *chip, const InkTable *table)
{
    return table->padding.declared == table->bytes->len && !is_look_alike(chip, table->bytes->len)
               ? table->padding.given
               : 0;
}

static gboolean is_whole(const InkCommand *command, gsize length)
{
    return length > 0 &&
           (length == command->length || (command->group_bytes > 0 && length < command->length &&
                                          length % command->group_bytes == 0));
}

/* How many bytes stand before the data: none, the command, or the command and a length. */
static gsize header_of(const InkChip *chip, const InkCommand *command, const guint8 *data,
                       gsize length, gboolean has_command)
{
    if (length < 2 || data[0] != command->code)
        return 0;
    if (is_whole(command, length - 1))
        return 1;
    if (is_whole(command, length - 2) && data[1] == length - 2)
        return 2;
    if (command->kind == INK_COMMAND_LUT)
        return !is_whole(command, length) && is_look_alike(chip, length - 1);
    return has_command || length > command->length;
}

static void remark(const InkCommand *command, const InkTable *table, gsize header, gsize length,
                   GPtrArray *notes)
{
    if (header > 0)
        ink_note(notes, "%s starts with its command%s, which was dropped", table->name,
                 header == 2 ? " and a length" : "");
    if (command->kind == INK_COMMAND_LUT)
        return;
    if (length > command->length)
        ink_note(notes, "warning: %s:%u: %s has %zu bytes for %02Xh (%s), which takes %u",
                 table->file, table->line, table->name, length, command->code, command->name,
                 command->length);
    else if (header == 0 && length > 1 && table->bytes->data[0] == command->code)
        ink_note(notes,
                 "warning: %s:%u: %s starts with %02Xh, which was kept as data, but may be its "
                 "command",
                 table->file, table->line, table->name, command->code);
}

gboolean ink_fit_write(GArray *writes, const InkChip *chip, guint code, const InkTable *table,
                       gboolean has_command, GPtrArray *notes, GError **error)
{
    const InkCommand *command = ink_chip_command(chip, code);
    const guint8 *data = table->bytes->data;
    gsize length = table->bytes->len;
    gsize given = ink_fit_given_length(chip, table);
    gsize header = 0;
    g_autoptr(InkWaveform) trial = ink_waveform_new(chip, chip->layouts[0].mode);

    if (table->fault)
        return ink_fail(error, INK_ERROR_INPUT, "%s (in %s)", table->fault, table->name);
    if (ink_command_is_register(command)) {
        gsize shorter = header_of(chip, command, data, given, has_command);
        header = header_of(chip, command, data, length, has_command);
        if (!is_whole(command, length - header) && is_whole(command, given - shorter)) {
            length = given;
            header = shorter;
        }
    }
    if (!ink_waveform_set_register(trial, code, data + header, length - header, error)) {
        g_prefix_error(error, "%s:%u: %s, %sas ", table->file, table->line, table->name,
                       header > 0 ? "less its command byte, " : "");
        return FALSE;
    }
    remark(command, table, header, length - header, notes);
    ink_writes_add(writes, code, data + header, length - header, table->line);
    return TRUE;
}

/* An initialiser that stops on purpose stops between rows of a LUT, and before no settings. */
static gboolean stops_on_purpose(const InkChip *chip, const InkTable *table)
{
    g_autoptr(GArray) rows = ink_chip_byte_rows(chip, chip->layouts);

    for (guint i = 0; i < rows->len; i++) {
        const InkByteRow *row = &g_array_index(rows, InkByteRow, i);
        guint header = table->bytes->data[0] == row->command;
        guint whole = ink_chip_command(chip, row->command)->length;
        guint end = row->offset + row->length;
        gboolean needs_header = header && table->padding.declared == whole + 1;
        if (((table->padding.given == end && !needs_header) ||
             table->padding.given == end + header) &&
            (chip->n_binary_tail == 0 || table->padding.declared <= whole + header))
            return TRUE;
    }
    return FALSE;
}

static gboolean may_start_with_command(const InkChip *chip, const GByteArray *bytes)
{
    g_autoptr(GArray) whole =
        ink_chip_has_one_table(chip) && bytes->len > 0 && bytes->data[0] == ink_lut_command(chip, 0)
            ? ink_assemble_split(chip, bytes->data, bytes->len, 0)
            : NULL;

    return whole != NULL;
}

void ink_fit_warn(const InkChip *chip, const InkTable *table, GPtrArray *notes)
{
    if (table->caution)
        ink_note(notes, "warning: %s", table->caution);
    if (!table->writes && may_start_with_command(chip, table->bytes))
        ink_note(notes,
                 "warning: %s:%u: %s starts with %02Xh, which was kept as data; if that is its "
                 "command, a byte has been lost, and those before it are out of place",
                 table->file, table->line, table->name, table->bytes->data[0]);
    if (table->padding.given > 0 && !stops_on_purpose(chip, table))
        ink_note(notes,
                 "warning: %s:%u: %s%s is declared with %u bytes, but lists %u; a compiler adds "
                 "zeros, so if a byte was lost, all after it are out of place",
                 table->file, table->line,
                 table->padding.declared < table->bytes->len ? "a row of " : "", table->name,
                 table->padding.declared, table->padding.given);
}

void ink_fit_warn_of_tail(const InkWaveform *waveform, const char *name, GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    g_autoptr(GByteArray) binary = ink_waveform_binary(waveform);
    g_autoptr(GString) odd = g_string_new(NULL);
    guint n_tail_bytes = 0;
    int majority = 0;

    if (!ink_waveform_has_binary_tail(waveform))
        return;
    for (guint n = 0; n < chip->n_binary_tail; n++) {
        n_tail_bytes += ink_chip_command(chip, chip->binary_tail[n])->length;
        for (const InkSetting *setting = chip->settings;
             setting < chip->settings + chip->n_settings; setting++) {
            if (setting->unit != INK_UNIT_VOLTS || setting->bits.command != chip->binary_tail[n])
                continue;
            /* Shipping drivers have a code or two that is off the table. */
            gboolean is_odd = isnan(ink_waveform_setting_value(waveform, setting->id));
            majority += is_odd ? 1 : -1;
            if (is_odd)
                ink_text_append_item(odd, setting->label);
        }
    }
    if (majority > 0)
        ink_note(notes,
                 "warning: the last %u bytes of %s give no voltage for %s; it may be a table of "
                 "%u bytes with a row too many, or one whose voltages are never sent",
                 n_tail_bytes, name, odd->str, binary->len - n_tail_bytes);
}
