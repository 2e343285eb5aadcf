#include "otp/jig/ledger/event.h"

#include <string.h>
#include <sys/random.h>

#include "config.h"
#include "core/base/error.h"

#define FIRMWARE_MARK ", firmware "

static const char *const names[INK_N_EVENTS] = {
    [INK_EVENT_ATTEMPT] = "attempt", [INK_EVENT_REWORK] = "rework",
    [INK_EVENT_PULSE] = "pulse",     [INK_EVENT_PULSE_END] = "pulse-end",
    [INK_EVENT_RESULT] = "result",   [INK_EVENT_RETEST] = "retest",
    [INK_EVENT_SETTLE] = "settle",   [INK_EVENT_SUCCEEDED] = "succeeded",
    [INK_EVENT_REFUSAL] = "refusal", [INK_EVENT_REPEAT] = "repeat",
    [INK_EVENT_SCRAP] = "scrap",     [INK_EVENT_OVERRULE] = "overrule",
    [INK_EVENT_SKIP] = "skip",       [INK_EVENT_PIN] = "pin",
    [INK_EVENT_MOVE] = "move",
};

InkPost ink_post_at(InkPost post, const InkSession *session)
{
    post.port = ink_link_port(ink_session_link(session));
    post.adapter = ink_link_adapter(ink_session_link(session))->name;
    return post;
}

static void add_post(json_object *event, InkPost post)
{
    const char *mark = post.adapter ? strstr(post.adapter, FIRMWARE_MARK) : NULL;
    g_autofree char *adapter = mark ? g_strndup(post.adapter, (gsize)(mark - post.adapter)) : NULL;

    ink_json_add_string(event, "station", post.station ? post.station : g_get_host_name());
    ink_json_add_string(event, "operator",
                        post.operator_name ? post.operator_name : g_get_user_name());
    ink_json_add_string(event, "lot", post.lot);
    ink_json_add_string(event, "port", post.port);
    ink_json_add_string(event, "adapter", mark ? adapter : post.adapter);
    ink_json_add_string(event, "inkbench", INK_VERSION);
    if (post.adapter)
        ink_json_add_string(event, "firmware",
                            mark ? mark + strlen(FIRMWARE_MARK)
                                 : "protocol " G_STRINGIFY(INK_PROTOCOL_VERSION));
}

json_object *ink_event_new(InkEvent kind, const InkJob *job, InkPost post, const InkUnit *unit)
{
    json_object *event = ink_record_of_text("event", names[kind]);
    guint64 noise = 0;

    /* GLib's own generator may have been seeded alike in two programs. */
    if (getrandom(&noise, sizeof noise, 0) != sizeof noise)
        noise = g_random_int();

    /* With the time first, new tokens lie together in their index. */
    g_autofree char *token = g_strdup_printf("%" G_GINT64_MODIFIER "x%016" G_GINT64_MODIFIER "x",
                                             g_get_real_time(), noise);
    ink_json_add_string(event, "token", token);
    ink_json_add_string(event, "time", ink_record_time(NULL).text);
    add_post(event, post);
    if (job) {
        ink_json_add_string(event, "job", job->name);
        ink_json_add_string(event, "image_sha256", job->image_sha256);
    }
    if (job && job->project) {
        g_autofree char *blocks = ink_blocks_text(job->recipe.blocks);
        ink_json_add_string(event, "chip", ink_project_chip(job->project)->id);
        ink_json_add_string(event, "blocks", blocks);
    }
    if (unit)
        ink_unit_write(unit, event);
    /* What is only beginning has no result, and is not found by one. */
    if (kind < INK_EVENT_RESULT)
        for (const char *const *key =
                 (const char *const[]){"result", "outcome", "cause", "crc16", NULL};
             *key; key++)
            json_object_object_del(event, *key);
    return event;
}

InkEvent ink_event_kind(json_object *event)
{
    InkEvent kind = 0;

    while (kind < INK_N_EVENTS && !ink_record_is(event, "event", names[kind]))
        kind++;
    return kind;
}

gboolean ink_event_check_reason(const char *reason, GError **error)
{
    return (reason && reason[strspn(reason, " \t\r\n")]) ||
           ink_fail(error, INK_ERROR_INPUT, "give a reason, for the record");
}
