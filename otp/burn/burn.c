#include "otp/burn/burn.h"

#include "core/base/error.h"
#include "core/panel/vpp.h"
#include "lutformats/io/file.h"
#include "otp/burn/doubt.h"
#include "otp/burn/survey.h"

const char *const ink_outcome_names[] = {
    "programmed",       "already-right",  "refused", "declined",
    "failed-unchanged", "failed-changed", "unknown", NULL};

void ink_burn_report_clear(InkBurnReport *report)
{
    g_clear_pointer(&report->reason, g_free);
    g_clear_pointer(&report->read_back, g_free);
}

static gboolean prepare(InkSession *session, const InkPlan *plan, InkPermit permit, GError **error)
{
    if (permit.is_recorded)
        return TRUE;
    if (!permit.backup_path)
        return ink_fail(error, INK_ERROR_REFUSED, "there is nowhere to save what was read");
    if (!ink_file_write(permit.backup_path, plan->before->bytes, plan->before->size, error))
        return FALSE;

    g_autoptr(InkImage) now = ink_survey_once(session, NULL, permit.cancellable, error);
    return now && !g_cancellable_set_error_if_cancelled(permit.cancellable, error) &&
           (ink_image_equal(now, plan->before) ||
            ink_fail(error, INK_ERROR_REFUSED,
                     "this is no longer the panel that the plan was made for"));
}

/* The reset at the end takes the chip out of any programming mode. */
static InkVppRecord burn_once(InkSession *session, const InkImage *from, const InkImage *to,
                              GError **error)
{
    const InkProcedure *procedure = from->memory->procedure;
    InkBus *bus = ink_session_begin(session, INK_NEEDS_RESET, NULL);

    /* A chip that is merely taken for this one may have an output on the pin that gets VPP. */
    if (procedure->rights.vpp_mv > 0 &&
        ink_session_identity(session, NULL) != INK_IDENTITY_PLAUSIBLE)
        ink_bus_fail(bus, INK_ERROR_REFUSED,
                     "the chip does not identify as the %s, and VPP is raised for no other",
                     ink_session_profile(session)->chip->name);
    ink_bus_grant(bus, &procedure->rights);
    procedure->burn(bus, from->bytes, to->bytes);
    ink_bus_grant(bus, NULL);
    ink_session_restart(session);
    ink_session_end(session, error);
    return ink_vpp_take_record(bus);
}

static InkVppRecord burn_and_tell(InkSession *session, const InkPermit *permit, InkPulse pulse,
                                  GError **fault)
{
    gboolean tells = permit->on_pulse && pulse.from->memory->procedure->rights.vpp_mv > 0;

    if (tells && !permit->on_pulse(&pulse, permit->pulse_data, fault))
        return (InkVppRecord){0};

    InkVppRecord vpp = burn_once(session, pulse.from, pulse.to, fault);
    pulse.has_ended = TRUE;
    if (tells && (!*fault || vpp.burns == 0))
        permit->on_pulse(&pulse, permit->pulse_data, NULL);
    return vpp;
}

/* Marks a panel that reads as this. */
static InkDoubt *mark(InkSession *session, const InkImage *panel, GPtrArray *notes)
{
    InkDoubt *doubt = ink_doubt_mark(panel, ink_link_port(ink_session_link(session)));

    if (!doubt)
        ink_note(notes,
                 "warning: nothing can be written under %s, so it will not be remembered if this "
                 "panel's VCOM does not read back",
                 g_get_user_state_dir());
    return doubt;
}

static char *explain(const InkBurnStep *step, InkOutcome outcome, const char *cause,
                     gboolean is_hidden)
{
    if (outcome == INK_OUTCOME_REFUSED)
        return g_strdup(cause);
    if (is_hidden)
        return g_strdup_printf("all else is burned and verified, and only " INK_VCOM_UNVERIFIED
                               ": the chip may hold a "
                               "value that it does not show, so do not burn it again (%s: %s)",
                               step->name, cause);
    return g_strdup_printf(
        "%s: %s%s", step->name, cause,
        outcome == INK_OUTCOME_UNKNOWN ? "; the panel could not be read afterwards" : "");
}

/* Burns one step and reads the panel into the report, which is given an outcome on failure. Bytes
 * that read right after a fault do not pass: they may be only weakly burned. */
static gboolean take_step(InkSession *session, const InkPlan *plan, const InkPermit *permit,
                          const InkBurnStep *step, guint extra_burns, GPtrArray *notes,
                          InkBurnReport *report)
{
    g_autoptr(InkImage) from = g_steal_pointer(&report->read_back);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GError) unread = NULL;

    /* A doubt stays with the panel, whatever else is burned into it. */
    gboolean is_doubted = plan->before->vcom_in_doubt;
    g_autoptr(InkDoubt) doubt = step->may_hide || is_doubted
                                    ? mark(session, step->may_hide ? from : step->after, notes)
                                    : NULL;
    InkVppRecord vpp =
        burn_and_tell(session, permit, (InkPulse){step->name, from, step->after, FALSE}, &fault);

    /* One read that matches cannot be chance. One that does not may be the line's doing. */
    InkImage *now = ink_survey_once(session, notes, NULL, NULL);
    if (!now || !ink_image_equal(now, step->after)) {
        g_free(now);
        now = ink_survey(session, NULL, NULL, &unread);
    }
    report->read_back = now;
    report->overdosed = vpp.too_high;

    gboolean is_hidden = now && step->may_hide && vpp.burns > 0 && ink_image_equal(now, from);
    if (vpp.burns == 0 || (now && step->may_hide && !is_hidden))
        ink_doubt_withdraw(doubt);
    if (now && !fault && ink_image_equal(now, step->after))
        return TRUE;
    if (now && !fault && extra_burns > 0 &&
        ink_memory_can_become(now->memory, now->bytes, step->after->bytes,
                              ink_image_compared_bytes(now)))
        return take_step(session, plan, permit, step, extra_burns - 1, notes, report);

    gboolean never_began = g_error_matches(fault, INK_ERROR, INK_ERROR_REFUSED);
    g_autofree char *difference = now ? ink_image_difference(now, step->after) : NULL;
    const char *cause = fault ? fault->message : unread ? unread->message : difference;
    if (never_began && ink_image_equal(from, plan->before))
        report->outcome = INK_OUTCOME_REFUSED;
    else if (!now || is_hidden)
        report->outcome = INK_OUTCOME_UNKNOWN;
    else
        report->outcome = ink_image_equal(now, plan->before) ? INK_OUTCOME_FAILED_UNCHANGED
                                                             : INK_OUTCOME_FAILED_CHANGED;
    report->is_suspect =
        fault && !never_began && now && !now->memory->erasable && !ink_image_equal(now, from);
    report->reason = explain(step, report->outcome, cause, is_hidden);
    return FALSE;
}

/* These chips do show their VCOM after all, so the next panel that reads alike is not doubted. */
static void clear_doubts(InkSession *session, const InkPlan *plan)
{
    const char *port = ink_link_port(ink_session_link(session));

    if (!g_array_index(plan->steps, InkBurnStep, plan->steps->len - 1).may_hide)
        return;
    ink_doubt_clear(plan->before, port);
    for (guint i = 0; i < plan->steps->len; i++)
        ink_doubt_clear(g_array_index(plan->steps, InkBurnStep, i).after, port);
}

InkBurnReport ink_burn(InkSession *session, const InkPlan *plan, InkPermit permit, GPtrArray *notes)
{
    InkBurnReport report = {.outcome = INK_OUTCOME_REFUSED,
                            .read_back = ink_image_copy(plan->before)};
    g_autoptr(GError) error = NULL;

    if (plan->before->memory != ink_memory_of(ink_session_profile(session)->chip)) {
        report.reason = g_strdup("the plan was made for another chip");
    } else if (plan->refusal) {
        report.reason = g_strdup(plan->refusal);
    } else if (plan->steps->len == 0) {
        report.outcome = INK_OUTCOME_ALREADY_RIGHT;
    } else if (g_strcmp0(permit.word, INK_BURN_WORD) != 0) {
        report.outcome = INK_OUTCOME_DECLINED;
        report.reason = g_strdup("the word " INK_BURN_WORD " was not given");
    } else if (!prepare(session, plan, permit, &error)) {
        gboolean cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
        report.outcome = cancelled ? INK_OUTCOME_DECLINED : INK_OUTCOME_REFUSED;
        report.reason = g_strdup(cancelled ? "it was interrupted before it began" : error->message);
    } else {
        report.outcome = INK_OUTCOME_PROGRAMMED;
        for (guint i = 0; i < plan->steps->len; i++)
            if (!take_step(session, plan, &permit, &g_array_index(plan->steps, InkBurnStep, i),
                           plan->before->memory->procedure->extra_burns,
                           i + 1 == plan->steps->len ? notes : NULL, &report))
                break;
    }
    if (report.outcome == INK_OUTCOME_PROGRAMMED && plan->before->vcom_in_doubt)
        clear_doubts(session, plan);
    ink_session_power_down(session);
    return report;
}

char *ink_burn_backup_path(const InkImage *image)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%Y%m%d-%H%M%S");
    g_autofree char *hash = ink_image_sha256(image);
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "inkbench", "backups", NULL);

    g_mkdir_with_parents(folder, 0700);
    return g_strdup_printf("%s/%s-%s-%.8s.bin", folder, image->memory->chip_id, time, hash);
}
