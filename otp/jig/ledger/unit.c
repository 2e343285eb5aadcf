#include "otp/jig/ledger/unit.h"

#include <string.h>

#include "core/base/crc.h"

static const char *const cause_names[INK_N_CAUSES] = {
    [INK_CAUSE_FAULT] = "fault",
    [INK_CAUSE_TEMPERATURE] = "temperature",
    [INK_CAUSE_BARCODE] = "barcode",
    [INK_CAUSE_SUSPECT] = "suspect",
    [INK_CAUSE_SCRAPPED] = "scrapped",
    [INK_CAUSE_FOREIGN_ID] = "foreign-id",
    [INK_CAUSE_OTHER_JOB] = "other-job",
    [INK_CAUSE_VCOM] = "vcom",
    [INK_CAUSE_WRONG_BATCH] = "wrong-batch",
    [INK_CAUSE_CONFLICT] = "conflict",
    [INK_CAUSE_REPEAT] = "repeat",
    [INK_CAUSE_LEDGER] = "ledger",
    [INK_CAUSE_BURN] = "burn",
    [INK_CAUSE_INTERRUPTED] = "interrupted",
    [INK_CAUSE_SUCCEEDED] = "succeeded",
    [INK_CAUSE_TEST_REFRESH] = "test-refresh",
};

void ink_unit_clear(InkUnit *unit)
{
    g_free(unit->reason);
    g_free(unit->image_sha256);
    g_free(unit->blocks);
    g_free(unit->port);
    g_free(unit->suspect_sha256);
    g_free(unit->pulse_sha256);
    g_free(unit->barcode);
    json_object_put(unit->event);
    json_object_put(unit->pulses);
    *unit = INK_UNIT_INIT;
}

void ink_unit_conclude(InkUnit *unit, InkOutcome outcome, InkCause cause, const char *reason,
                       const InkImage *read)
{
    char *copy = g_strdup(reason);

    g_free(unit->reason);
    unit->reason = copy;
    unit->outcome = outcome;
    unit->passed = !copy;
    unit->cause = copy ? cause : INK_CAUSE_NONE;
    unit->crc16 = read ? ink_crc16(read->bytes, read->size) : -1;
}

static void take_text(char **place, json_object *row, const char *key)
{
    g_free(*place);
    *place = g_strdup(ink_record_text(row, key));
}

void ink_unit_read(InkUnit *unit, json_object *row)
{
    const char *hex = ink_record_text(row, "user_id");
    g_autoptr(GByteArray) user_id = hex ? ink_text_parse_hex(hex) : NULL;

    unit->row = ink_record_integer(row, "id");
    unit->serial = ink_record_integer(row, "serial");
    unit->has_user_id = user_id && user_id->len == INK_USER_ID_BYTES;
    if (unit->has_user_id)
        memcpy(unit->user_id, user_id->data, INK_USER_ID_BYTES);
    unit->passed = ink_record_is(row, "result", "pass");
    for (unit->outcome = 0; unit->outcome < INK_OUTCOME_UNKNOWN; unit->outcome++)
        if (ink_record_is(row, "outcome", ink_outcome_names[unit->outcome]))
            break;
    for (unit->cause = INK_N_CAUSES - 1; unit->cause > INK_CAUSE_NONE; unit->cause--)
        if (ink_record_is(row, "cause", cause_names[unit->cause]))
            break;
    unit->vcom_volts = ink_record_number(row, "vcom_volts");
    unit->crc16 = ink_record_text(row, "crc16")
                      ? (int)g_ascii_strtoll(ink_record_text(row, "crc16"), NULL, 16)
                      : -1;
    unit->is_scrapped = ink_record_text(row, "scrapped") != NULL;
    take_text(&unit->image_sha256, row, "image_sha256");
    unit->holder = ink_record_integer(row, "holder");
    take_text(&unit->port, row, "port");
    take_text(&unit->reason, row, "reason");
    take_text(&unit->blocks, row, "blocks");
    take_text(&unit->suspect_sha256, row, "suspect_sha256");
    take_text(&unit->pulse_sha256, row, "pulse_sha256");
    if (!unit->barcode)
        take_text(&unit->barcode, row, "barcode");
}

void ink_unit_write(const InkUnit *unit, json_object *record)
{
    g_autofree char *crc = unit->crc16 < 0 ? NULL : g_strdup_printf("%04X", (guint)unit->crc16);
    g_autofree char *user_id =
        unit->has_user_id ? ink_text_packed_hex(unit->user_id, INK_USER_ID_BYTES) : NULL;

    ink_record_set_integer(record, "serial", unit->serial);
    ink_json_add_string(record, "user_id", user_id);
    ink_json_add_string(record, "result", ink_unit_result(unit));
    ink_json_add_string(record, "outcome", ink_outcome_names[unit->outcome]);
    ink_json_add_string(record, "cause", cause_names[unit->cause]);
    ink_json_add_string(record, "reason", unit->reason);
    ink_json_add_string(record, "crc16", crc);
    ink_json_add_number(record, "vcom_volts", unit->vcom_volts);
    ink_json_add_number(record, "celsius", unit->celsius);
    ink_json_add_string(record, "barcode", unit->barcode);
    ink_json_add_string(record, "suspect_sha256", unit->suspect_sha256);
    ink_json_add_string(record, "pulse_sha256", unit->pulse_sha256);
}

const char *ink_unit_result(const InkUnit *unit)
{
    if (unit->outcome == INK_OUTCOME_UNKNOWN)
        return "unknown";
    return unit->passed ? "pass" : "fail";
}

const char *ink_unit_verdict(const InkUnit *unit)
{
    if (!unit->passed)
        return "FAIL";
    return unit->was_finished ? "REPEAT" : "PASS";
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
    if (unit->barcode)
        g_string_append_printf(text, "barcode %s, ", unit->barcode);
    if (!isnan(unit->vcom_volts))
        g_string_append_printf(text, "VCOM %s V, ", ink_text_number(unit->vcom_volts, 3).text);
    g_string_append(text,
                    unit->was_finished ? "already finished" : ink_outcome_names[unit->outcome]);
    if (unit->reason)
        g_string_append_printf(text, ": %s", unit->reason);
    return ink_text_one_line(text->str);
}
