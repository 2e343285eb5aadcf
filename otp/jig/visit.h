/* A panel on a fixture, and the steps that a run and a settling share. Only this folder uses it. */
#pragma once

#include "core/base/error.h"
#include "otp/jig/jig.h"

typedef struct {
    const InkJig *jig;
    const InkJob *job;
    InkSession *session;
    InkPost post;
    InkImage *panel; /* as it was read */
    InkUnit unit;
    InkEvent ending; /* what its result will be recorded as */

    /* For a flash that was left half written before it had its ID: */
    InkImage *backup;
    InkUnit forerunner; /* the unit that it was, if only one can have been */
} InkVisit;

InkVisit ink_visit_begin(const InkJig *jig, InkSession *session);
void ink_visit_clear(InkVisit *visit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkVisit, ink_visit_clear)

InkUnit ink_visit_take_unit(InkVisit *visit);

/* Fails with INK_ERROR_REFUSED, and gives the unit its cause. */
gboolean ink_visit_refuse(InkVisit *visit, InkCause cause, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

gboolean ink_visit_read(InkVisit *visit, GError **error);

/* The panel's ID, if the job burns IDs and the panel has more of one than its batch came with. */
const guint8 *ink_visit_own_id(const InkVisit *visit);

/* Refuses a unit of the ledger that was given something else than this job has. */
gboolean ink_visit_is_of_job(InkVisit *visit, GError **error);

/* Whether the panel has changed since a pulse began that the unit never saw the end of. */
gboolean ink_visit_was_cut_in_pulse(const InkVisit *visit);

InkImage *ink_visit_backup_of(const InkVisit *visit, gint64 serial, GError **error);

/* The plan that makes `unit` of a memory that holds `from`. */
InkPlan *ink_visit_plan_from(const InkVisit *visit, const InkUnit *unit, const InkImage *from,
                             GError **error);

/* The same for the visit's own unit and panel. */
InkPlan *ink_visit_plan(const InkVisit *visit, GError **error);

/* The band that the panel would run now. */
const InkWaveform *ink_visit_band(const InkVisit *visit);

/* Gives a result to a unit of the ledger that nothing more will be burned into. */
gboolean ink_visit_judge(InkVisit *visit, const InkPlan *plan, GError **error);

/* If the job asks for one, and the unit has passed so far. */
void ink_visit_test_refresh(InkVisit *visit);

/* Finds which unit the panel is, if any, and refuses one that may not go on. (identify.c) */
gboolean ink_visit_identify(InkVisit *visit, GError **error);

/* Sets `backup` for a flash that the ledger has a half-written unit to match. (recover.c) */
gboolean ink_visit_recover(InkVisit *visit, GError **error);

/* Whether the unit was on a port whose panels do not last. */
gboolean ink_visit_was_rehearsed(const InkVisit *visit, const InkUnit *unit);

/* Refuses to take a rehearsal's panel for a real unit. */
gboolean ink_visit_may_be(InkVisit *visit, const InkUnit *unit, GError **error);
