#include <string.h>

#include "core/panel/probe.h"
#include "otp/jig/recorded.h"
#include "otp/jig/visit.h"

/* Above the rounding of volts that are written to a file. */
#define SAME_VOLTS 0.0001

static gboolean starts_with(InkVisit *visit, InkMemoryField field, const GByteArray *start,
                            GError **error)
{
    const InkImage *image = visit->backup ? visit->backup : visit->panel;
    const guint8 *held = ink_image_field(image, field);
    guint length = image->memory->field_bytes[field];

    if (!start || (start->len <= length && memcmp(held, start->data, start->len) == 0))
        return TRUE;

    g_autofree char *found = ink_text_packed_hex(held, length);
    g_autofree char *wanted = ink_text_packed_hex(start->data, start->len);
    return ink_visit_refuse(visit, INK_CAUSE_WRONG_BATCH, error,
                            "wrong batch: the panel's %s is %s, which does not start with %s",
                            ink_memory_field_names[field], found, wanted);
}

static gboolean is_in_window(InkVisit *visit, GError **error)
{
    double celsius = visit->unit.celsius;
    gboolean is_cold = celsius < visit->job->min_celsius;

    return (!is_cold && !(celsius > visit->job->max_celsius)) ||
           ink_visit_refuse(
               visit, INK_CAUSE_TEMPERATURE, error,
               "the panel is at %s °C, and the job takes none %s %s °C; let it %s",
               ink_text_number(celsius, 1).text, is_cold ? "below" : "above",
               ink_text_number(is_cold ? visit->job->min_celsius : visit->job->max_celsius, 1).text,
               is_cold ? "warm up" : "cool down");
}

/* A new measurement may differ by a step from the one that this job has already burned. A panel
 * shows that it has been here by holding everything, or the job's waveforms in OTP. */
static gboolean keeps_its_vcom(InkVisit *visit)
{
    visit->unit.vcom_volts = ink_image_vcom_volts(visit->panel);
    if (!ink_job_fit_vcom(visit->job, &visit->unit.vcom_volts, NULL))
        return FALSE;

    g_autoptr(InkPlan) plan = ink_visit_plan(visit, NULL);
    InkBlockState waveforms = plan ? plan->states[INK_BLOCK_WAVEFORMS] : INK_STATE_LEFT_ALONE;
    return plan && (ink_plan_is_met(plan) ||
                    (!visit->panel->memory->erasable &&
                     (waveforms == INK_STATE_RIGHT || waveforms == INK_STATE_COMPLETE)));
}

static gboolean find_vcom(InkVisit *visit, double label_volts, GError **error)
{
    const InkJob *job = visit->job;
    double *volts = &visit->unit.vcom_volts;
    gboolean measures = job->vcom_source == INK_VCOM_MEASURED;
    double measured = NAN;

    if (job->vcom_source == INK_VCOM_PROJECT || (measures && keeps_its_vcom(visit)))
        return TRUE;
    *volts = job->vcom_source == INK_VCOM_FIXED ? job->min_volts : label_volts;
    if (job->vcom_source == INK_VCOM_FIXED)
        return TRUE;
    visit->unit.cause = INK_CAUSE_VCOM;
    if (!measures && isnan(*volts))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the job takes VCOM from the label, and none was given");
    if ((measures || !isnan(job->tolerance_volts)) &&
        !ink_probe_vcom(visit->session, ink_visit_band(visit), &measured, NULL, error))
        return FALSE;
    if (measures)
        *volts = measured;
    if (fabs(*volts - measured) > job->tolerance_volts + SAME_VOLTS)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the label gives %s V and the panel measures %s V, which is more than %s V "
                        "apart; see that the label is this panel's",
                        ink_text_number(*volts, 3).text, ink_text_number(measured, 3).text,
                        ink_text_number(job->tolerance_volts, 3).text);
    return ink_job_fit_vcom(job, volts, error);
}

static gboolean has_its_label(InkVisit *visit, double label_volts, GError **error)
{
    const InkUnit *unit = &visit->unit;

    return visit->job->vcom_source != INK_VCOM_LABEL || label_volts == unit->vcom_volts ||
           ink_visit_refuse(visit, INK_CAUSE_VCOM, error,
                            "the label gives %s V, but this is serial %" G_GINT64_FORMAT
                            ", which was given %s V",
                            ink_text_number(label_volts, 3).text, unit->serial,
                            ink_text_number(unit->vcom_volts, 3).text);
}

/* The unit that a flash was before is closed, so that its backup is offered to no other panel. */
static gboolean begin(InkVisit *visit, GError **error)
{
    InkLedger *ledger = visit->jig->ledger;

    if (!ink_ledger_begin(ledger, visit->job, visit->post, &visit->unit,
                          visit->backup ? visit->backup : visit->panel, error))
        return FALSE;
    if (visit->forerunner.row == 0)
        return TRUE;

    g_autofree char *reason = g_strdup_printf(
        "it was cut short before it had its ID, and went on as serial %" G_GINT64_FORMAT,
        visit->unit.serial);
    ink_unit_conclude(&visit->forerunner, INK_OUTCOME_FAILED_CHANGED, INK_CAUSE_SUCCEEDED, reason,
                      visit->panel);
    return ink_ledger_record(ledger, INK_EVENT_SUCCEEDED, visit->job, visit->post,
                             &visit->forerunner, error);
}

static gboolean burn(InkVisit *visit, GError **error)
{
    InkUnit *unit = &visit->unit;

    if (g_strcmp0(visit->jig->word, INK_BURN_WORD) != 0)
        return ink_fail(error, INK_ERROR_REFUSED, "the word " INK_BURN_WORD " was not given");
    if (!begin(visit, error)) {
        unit->halts = unit->cause != INK_CAUSE_BARCODE;
        g_prefix_error(error, "nothing was burned, since ");
        return FALSE;
    }

    g_autoptr(GError) cause = NULL;
    g_autoptr(InkPlan) plan = ink_visit_plan(visit, &cause);
    visit->ending = INK_EVENT_RESULT;
    if (!plan) {
        ink_unit_conclude(unit, INK_OUTCOME_REFUSED, INK_CAUSE_BURN, cause->message, visit->panel);
        return TRUE;
    }

    InkBurnRecord record = {visit->jig->ledger, visit->job, visit->post, unit, NULL};
    g_auto(InkBurnReport) report =
        ink_burn_recorded(&record, visit->session, plan,
                          (InkPermit){.word = visit->jig->word, .is_recorded = TRUE}, NULL);
    unit->halts |= report.overdosed;
    return TRUE;
}

static gboolean take_as_finished(InkVisit *visit, GError **error)
{
    InkUnit *unit = &visit->unit;

    if (visit->job->fails_repeats && unit->row > 0)
        return ink_visit_refuse(visit, INK_CAUSE_REPEAT, error,
                                "this is serial %" G_GINT64_FORMAT ", which is finished already",
                                unit->serial);
    if (visit->job->fails_repeats)
        return ink_visit_refuse(visit, INK_CAUSE_REPEAT, error, "the panel is finished already");
    unit->was_finished = TRUE;
    visit->ending = unit->row > 0 ? INK_EVENT_RETEST : INK_EVENT_REFUSAL;
    ink_unit_conclude(unit, INK_OUTCOME_ALREADY_RIGHT, INK_CAUSE_NONE, NULL, visit->panel);
    return TRUE;
}

/* FALSE means that nothing was burned, and that the panel is refused. */
static gboolean work(InkVisit *visit, double label_volts, GError **error)
{
    InkUnit *unit = &visit->unit;

    if (!ink_plan_admits_adapter(visit->session, NULL, error) || !ink_visit_read(visit, error) ||
        !ink_visit_identify(visit, error) || (!unit->passed && !is_in_window(visit, error)) ||
        !(unit->row > 0 ? has_its_label : find_vcom)(visit, label_volts, error))
        return FALSE;
    unit->cause = INK_CAUSE_CONFLICT;

    g_autoptr(InkPlan) plan = ink_visit_plan(visit, error);
    if (!plan)
        return FALSE;
    if (visit->job->vcom_source == INK_VCOM_PROJECT)
        unit->vcom_volts = ink_image_vcom_volts(plan->after);
    if (ink_plan_is_met(plan) && (unit->row == 0 || unit->passed))
        return take_as_finished(visit, error);
    if (unit->passed) {
        g_autofree char *difference = ink_plan_shortfall(plan);
        return ink_fail(error, INK_ERROR_REFUSED,
                        "this is serial %" G_GINT64_FORMAT ", which passed, but now %s",
                        unit->serial, difference);
    }
    visit->ending = INK_EVENT_RETEST;
    if (unit->row > 0)
        return plan->steps->len > 0 ? burn(visit, error) : ink_visit_judge(visit, plan, error);
    if (!starts_with(visit, INK_MEMORY_USER_ID, visit->job->batch_id, error) ||
        !starts_with(visit, INK_MEMORY_VERSION, visit->job->batch_version, error))
        return FALSE;
    return plan->refusal ? ink_fail(error, INK_ERROR_REFUSED, "%s", plan->refusal)
                         : burn(visit, error);
}

static void refuse(InkVisit *visit, const GError *error)
{
    InkUnit *unit = &visit->unit;

    unit->is_fault = error->code == INK_ERROR_ADAPTER || error->code == INK_ERROR_PANEL;
    unit->halts |= error->code == INK_ERROR_FILE;
    if (unit->halts)
        unit->cause = INK_CAUSE_LEDGER;
    else if (unit->is_fault || unit->cause == INK_CAUSE_NONE)
        unit->cause = INK_CAUSE_FAULT;
    ink_unit_conclude(unit, INK_OUTCOME_REFUSED, unit->cause, error->message, visit->panel);
    visit->ending = INK_EVENT_REFUSAL;
}

InkUnit ink_jig_run_unit(const InkJig *jig, InkSession *session, InkOrder order)
{
    g_auto(InkVisit) visit = ink_visit_begin(jig, session);
    InkUnit *unit = &visit.unit;
    g_autoptr(GError) refusal = NULL;
    g_autoptr(GError) error = NULL;

    unit->barcode = g_strdup(order.barcode);
    if (!work(&visit, order.label_volts, &refusal))
        refuse(&visit, refusal);
    ink_visit_test_refresh(&visit);
    unit->was_finished &= unit->passed;
    if (!refusal || !unit->halts)
        ink_ledger_record(jig->ledger, unit->was_finished ? INK_EVENT_REPEAT : visit.ending,
                          jig->job, visit.post, unit, &error);
    /* A refusal has a row of its own, and leaves alone any that the panel has. */
    if (refusal) {
        unit->serial = INK_NO_SERIAL;
        unit->has_user_id = FALSE;
    }
    if (error) {
        /* A pass that is not on record is none. */
        g_prefix_error(&error, "%s%sthis could not be recorded: ", unit->reason ? unit->reason : "",
                       unit->reason ? "; " : "");
        ink_unit_conclude(unit,
                          refusal || unit->was_finished ? INK_OUTCOME_REFUSED : INK_OUTCOME_UNKNOWN,
                          INK_CAUSE_LEDGER, error->message, NULL);
        unit->was_finished = FALSE;
        unit->halts = TRUE;
    }
    return ink_visit_take_unit(&visit);
}
