#include "core/panel/raw.h"

#include <math.h>

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "core/check/check.h"
#include "core/model/setting.h"

#define SHOWN_BYTES 10
#define SHOWN_COMMENT_CHARS 160

/* Siblings take each other's commands, and read some of the voltages otherwise. */
static gboolean has_safe_volts(const InkChip *chip, const InkWrite *write, const char *source,
                               GError **error)
{
    const InkCommand *command = ink_chip_command(chip, write->command);
    g_autoptr(InkWaveform) waveform = ink_waveform_new(chip, chip->layouts[0].mode);

    if (!chip->is_sibling || !command || command->kind == INK_COMMAND_LUT ||
        !ink_waveform_set_register(waveform, write->command, write->data->data, write->data->len,
                                   NULL))
        return TRUE;

    g_autoptr(GPtrArray) findings = ink_check_waveform(waveform);
    g_autofree char *place = ink_place_text(source, write->line);
    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        if (finding->check == INK_CHECK_VOLTAGE && finding->severity == INK_SEVERITY_ERROR)
            return ink_fail(error, INK_ERROR_REFUSED, "%s: %s; nothing was sent", place,
                            finding->message);
    }
    return TRUE;
}

gboolean ink_raw_admits(const InkChip *chip, const GArray *writes, const char *source,
                        GError **error)
{
    for (guint i = 0; i < writes->len; i++) {
        const InkWrite *write = &g_array_index(writes, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        if (!ink_chip_allows(chip, write->command)) {
            g_autofree char *place = ink_place_text(source, write->line);
            return ink_fail(error, INK_ERROR_REFUSED,
                            "%s: %02Xh (%s) is not on the %s's allow-list, so nothing was sent",
                            place, write->command, command ? command->name : "unknown", chip->name);
        }
        if (!has_safe_volts(chip, write, source, error))
            return FALSE;
    }
    return TRUE;
}

gboolean ink_raw_send(InkSession *session, const GArray *writes, const char *source,
                      GCancellable *cancellable, GError **error)
{
    const InkChip *chip = ink_session_profile(session)->chip;

    if (!ink_raw_admits(chip, writes, source, error))
        return FALSE;

    InkBus *bus = ink_session_begin(session, INK_NEEDS_RESET, cancellable);
    for (guint i = 0; i < writes->len && ink_bus_ok(bus); i++) {
        const InkWrite *write = &g_array_index(writes, InkWrite, i);
        ink_bus_write(bus, write->command, write->data->data, write->data->len);
        if (write->command == chip->driver->sleep_command)
            ink_session_restart(session);
        else if (!ink_bus_becomes_idle(bus, INK_UNPREDICTED_TIMEOUT_MS))
            ink_bus_fail(bus, INK_ERROR_PANEL, "%s:%u: BUSY never released in the %s allowed",
                         source, write->line, ink_text_duration(INK_UNPREDICTED_TIMEOUT_MS).text);
        ink_bus_progress(bus, "Sending the listing", (i + 1.0) / writes->len, NAN);
    }
    /* There is no telling what was shown, or whether the rails were left on. */
    ink_session_set_shown(session, NULL);
    ink_session_restart(session);
    if (!ink_session_end(session, error))
        return FALSE;
    ink_session_power_down(session);
    return TRUE;
}

static void append_fields(GString *out, const InkChip *chip, guint command, const GByteArray *data)
{
    const char *separator = ": ";

    for (guint i = 0; i < chip->n_settings; i++) {
        const InkSetting *setting = &chip->settings[i];
        InkBits bits = setting->bits;
        if (bits.command != command || bits.offset >= data->len)
            continue;
        guint code = (guint)data->data[bits.offset] >> bits.shift & ink_bits_max(bits);
        g_string_append_printf(out, "%s%s %s", separator, setting->label,
                               ink_setting_text(setting, code).text);
        separator = ", ";
    }
}

char *ink_raw_explain(const InkChip *chip, const char *line)
{
    gboolean is_write = g_ascii_isxdigit(line[0]) && g_ascii_isxdigit(line[1]) && line[2] == ':';
    g_autoptr(GByteArray) data = is_write ? ink_text_parse_hex(line + 3) : NULL;

    if (!data && g_utf8_strlen(line, -1) <= SHOWN_COMMENT_CHARS)
        return g_strdup(line);
    if (!data) {
        g_autofree char *start = g_utf8_substring(line, 0, SHOWN_COMMENT_CHARS);
        return g_strconcat(start, " ...", NULL);
    }

    guint code = (guint)g_ascii_strtoull(line, NULL, 16);
    const InkCommand *command = ink_chip_command(chip, code);
    g_autoptr(GString) bytes = g_string_new(NULL);
    GString *out = g_string_new(NULL);
    ink_text_append_hex(bytes, data->data, MIN(data->len, SHOWN_BYTES));
    if (data->len > SHOWN_BYTES)
        g_string_append(bytes, " ...");
    g_string_printf(out, "%02X: %-34s # %s", code, bytes->str, command ? command->name : "unknown");
    if (data->len > SHOWN_BYTES)
        g_string_append_printf(out, ", %u bytes", data->len);
    append_fields(out, chip, code, data);
    return g_string_free(out, FALSE);
}
