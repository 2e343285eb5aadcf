/* Something that happened, as a record. Once in the ledger, it is never changed. */
#pragma once

#include "otp/jig/job/job.h"
#include "otp/jig/ledger/unit.h"

typedef enum {
    INK_EVENT_ATTEMPT,   /* a new unit's burn begins */
    INK_EVENT_REWORK,    /* another burn of a unit begins */
    INK_EVENT_PULSE,     /* VPP is about to rise */
    INK_EVENT_PULSE_END, /* it has dropped, with no fault */
    INK_EVENT_RESULT,    /* of an attempt or a rework */
    INK_EVENT_RETEST,    /* a unit that had not passed is judged again, and nothing is burned */
    INK_EVENT_SETTLE,
    INK_EVENT_SUCCEEDED, /* its half-written flash went on under another serial */
    INK_EVENT_REFUSAL,
    INK_EVENT_REPEAT, /* a finished panel was fed again */
    INK_EVENT_SCRAP,
    INK_EVENT_OVERRULE,
    INK_EVENT_SKIP,
    INK_EVENT_PIN,
    INK_EVENT_MOVE,
    INK_N_EVENTS,
} InkEvent;

/* Where, and by whom. Any may be NULL: the first two are then the computer's and the user's names.
 */
typedef struct {
    const char *station;
    const char *operator_name;
    const char *lot;
    const char *port;
    const char *adapter;
    gboolean is_rehearsal; /* the panel is gone with the connection */
} InkPost;

/* Likewise, with the port and adapter of a session. */
InkPost ink_post_at(InkPost post, const InkSession *session);

/* `job` and `unit` may be NULL. */
json_object *ink_event_new(InkEvent kind, const InkJob *job, InkPost post, const InkUnit *unit);

/* INK_N_EVENTS for one that this version does not write. */
InkEvent ink_event_kind(json_object *event);

/* Refuses a supervisor's reason that says nothing. */
gboolean ink_event_check_reason(const char *reason, GError **error);
