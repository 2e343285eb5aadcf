#include "otp/jig/ledger/unit.h"

void ink_unit_clear(InkUnit *unit)
{
    g_free(unit->reason);
    g_free(unit->image_sha256);
    g_free(unit->blocks);
    g_free(unit->suspect_sha256);
    *unit = INK_UNIT_INIT;
}

const char *ink_unit_result(const InkUnit *unit)
{
    if (unit->outcome == INK_OUTCOME_UNKNOWN)
        return "unknown";
    return unit->passed ? "pass" : "fail";
}

char *ink_unit_brief(const InkUnit *unit)
{
    g_autoptr(GString) text = g_string_new(NULL);

    if (unit->serial != INK_NO_SERIAL && unit->outcome != INK_OUTCOME_REFUSED)
        g_string_append_printf(text, "serial %" G_GINT64_FORMAT, unit->serial);
    if (unit->passed && !isnan(unit->vcom_volts))
        g_string_append_printf(text, "%sVCOM %s V", text->len ? ", " : "",
                               ink_text_number(unit->vcom_volts, 3).text);
    if (unit->was_finished)
        ink_text_append_item(text, "already finished");
    if (unit->outcome >= INK_OUTCOME_FAILED_CHANGED)
        ink_text_append_item(text, unit->outcome == INK_OUTCOME_UNKNOWN ? "outcome unknown"
                                                                        : "partly burned");
    if (unit->reason)
        ink_text_append_item(text, unit->reason);
    return ink_text_one_line(text->str);
}

char *ink_unit_text(const InkUnit *unit)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *user_id = ink_text_packed_hex(unit->user_id, INK_USER_ID_BYTES);

    if (unit->serial != INK_NO_SERIAL)
        g_string_append_printf(text, "serial %" G_GINT64_FORMAT ", ", unit->serial);
    if (unit->has_user_id)
        g_string_append_printf(text, "ID %s, ", user_id);
    if (!isnan(unit->vcom_volts))
        g_string_append_printf(text, "VCOM %s V, ", ink_text_number(unit->vcom_volts, 3).text);
    g_string_append(text,
                    unit->was_finished ? "already finished" : ink_outcome_names[unit->outcome]);
    if (unit->reason)
        g_string_append_printf(text, ": %s", unit->reason);
    return ink_text_one_line(text->str);
}
