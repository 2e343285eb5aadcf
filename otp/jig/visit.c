#include "otp/jig/visit.h"

#include <string.h>

#include "core/analysis/analysis.h"
#include "core/model/lookup.h"
#include "core/panel/probe.h"
#include "core/panel/upload.h"
#include "otp/burn/survey.h"

InkVisit ink_visit_begin(const InkJig *jig, InkSession *session)
{
    return (InkVisit){.jig = jig,
                      .job = jig->job,
                      .session = session,
                      .post = ink_post_at(jig->post, session),
                      .unit = INK_UNIT_INIT,
                      .forerunner = INK_UNIT_INIT};
}

void ink_visit_clear(InkVisit *visit)
{
    g_free(visit->panel);
    g_free(visit->backup);
    ink_unit_clear(&visit->unit);
    ink_unit_clear(&visit->forerunner);
    ink_session_power_down(visit->session);
}

InkUnit ink_visit_take_unit(InkVisit *visit)
{
    InkUnit unit = visit->unit;

    visit->unit = INK_UNIT_INIT;
    return unit;
}

gboolean ink_visit_refuse(InkVisit *visit, InkCause cause, GError **error, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(INK_ERROR, INK_ERROR_REFUSED, format, args));
    va_end(args);
    visit->unit.cause = cause;
    return FALSE;
}

static gboolean is_transient(const InkVisit *visit, const char *port)
{
    return visit->jig->is_transient && visit->jig->is_transient(port);
}

gboolean ink_visit_was_rehearsed(const InkVisit *visit, const InkUnit *unit)
{
    return is_transient(visit, unit->port);
}

gboolean ink_visit_may_be(InkVisit *visit, const InkUnit *unit, GError **error)
{
    return !is_transient(visit, visit->post.port) || is_transient(visit, unit->port) ||
           ink_visit_refuse(visit, INK_CAUSE_BARCODE, error,
                            "serial %" G_GINT64_FORMAT
                            " is a real panel, last on %s, and the port %s "
                            "is only for rehearsing",
                            unit->serial, unit->port, visit->post.port);
}

gboolean ink_visit_read(InkVisit *visit, GError **error)
{
    double celsius = NAN;

    visit->panel = ink_survey(visit->session, NULL, NULL, error);
    if (!visit->panel || !ink_probe_temperature(visit->session, &celsius, NULL, error))
        return FALSE;
    visit->unit.celsius = celsius;
    return TRUE;
}

/* A move to the spare bank that was cut short leaves the ID there. */
const guint8 *ink_visit_own_id(const InkVisit *visit)
{
    const InkImage *panel = visit->panel;
    guint offset = (guint)(ink_image_field(panel, INK_MEMORY_USER_ID) - panel->bytes);
    guint places[] = {offset,
                      offset + (visit->job->recipe.use_spare ? panel->memory->spare_bank : 0)};
    guint kept = visit->job->recipe.kept_id_bytes;

    for (guint i = 0; visit->job->user_id.n_parts > 0 && i < G_N_ELEMENTS(places); i++)
        if (!ink_image_is_blank(panel, places[i] + kept, INK_USER_ID_BYTES - kept))
            return panel->bytes + places[i];
    return NULL;
}

gboolean ink_visit_is_of_job(InkVisit *visit, GError **error)
{
    const InkJob *job = visit->job;
    g_autofree char *blocks = ink_blocks_text(job->recipe.blocks);
    double volts = visit->unit.vcom_volts;
    const char *other = NULL;

    if (g_strcmp0(visit->unit.image_sha256, job->image_sha256) != 0)
        other = "another image";
    else if (g_strcmp0(visit->unit.blocks, blocks) != 0)
        other = "other blocks";
    else if (job->vcom_source != INK_VCOM_PROJECT && !ink_job_fit_vcom(job, &volts, NULL))
        other = "another VCOM";
    return !other || ink_visit_refuse(visit, INK_CAUSE_OTHER_JOB, error,
                                      "this is serial %" G_GINT64_FORMAT
                                      ", which was given %s than this job has",
                                      visit->unit.serial, other);
}

gboolean ink_visit_was_cut_in_pulse(const InkVisit *visit)
{
    g_autofree char *hash = visit->unit.pulse_sha256 ? ink_image_sha256(visit->panel) : NULL;

    return g_strcmp0(hash, visit->unit.pulse_sha256) != 0;
}

InkImage *ink_visit_backup_of(const InkVisit *visit, gint64 serial, GError **error)
{
    g_autoptr(GBytes) bytes = ink_ledger_backup(visit->jig->ledger, serial, error);

    return bytes ? ink_image_from_bytes(bytes, "the backup", ink_project_chip(visit->job->project),
                                        error)
                 : NULL;
}

InkPlan *ink_visit_plan_from(const InkVisit *visit, const InkUnit *unit, const InkImage *from,
                             GError **error)
{
    InkRecipe recipe = visit->job->recipe;
    guint8 stand_in[INK_USER_ID_BYTES];

    /* A serial is issued only once nothing stands in the way, so until then the first stands in. */
    if (visit->job->user_id.n_parts > 0) {
        g_autoptr(GDateTime) now = g_date_time_new_now_utc();
        ink_id_template_fill(&visit->job->user_id, visit->job->first_serial, now, stand_in);
        recipe.user_id = unit->has_user_id ? unit->user_id : stand_in;
    }
    if (visit->job->vcom_source != INK_VCOM_PROJECT)
        recipe.vcom_volts = unit->vcom_volts;
    /* Of its own units a jig knows whether VCOM was sent, and need not go by the other blocks. */
    recipe.vcom_again = unit->blocks && !from->vcom_in_doubt && !unit->pulse_sha256 &&
                        !(unit->reason && strstr(unit->reason, INK_VCOM_UNVERIFIED));
    return ink_plan_new(visit->job->project, &recipe, from, error);
}

InkPlan *ink_visit_plan(const InkVisit *visit, GError **error)
{
    const InkUnit *unit = &visit->unit;
    gboolean has_come_back = unit->blocks && !unit->passed && visit->panel->memory->erasable;

    if (!has_come_back && !visit->backup)
        return ink_visit_plan_from(visit, unit, visit->panel, error);

    /* An erase may have taken bytes that are not ours, so what is wanted is made from the backup.
     */
    g_autoptr(InkImage) backup = visit->backup ? ink_image_copy(visit->backup)
                                               : ink_visit_backup_of(visit, unit->serial, error);
    g_autoptr(InkPlan) first = backup ? ink_visit_plan_from(visit, unit, backup, error) : NULL;
    return first ? ink_plan_restore(first->after, visit->panel, error) : NULL;
}

const InkWaveform *ink_visit_band(const InkVisit *visit)
{
    const InkProject *project = visit->job->project;
    InkMode mode = ink_waveform_mode(ink_project_band(project, 0)->waveform);

    if (visit->job->mode)
        ink_chip_parse_mode(ink_project_chip(project), visit->job->mode, &mode, NULL);

    int band = ink_lookup_band(project, mode, visit->unit.celsius, NULL, NULL);
    return ink_project_band(project, (guint)MAX(band, 0))->waveform;
}

gboolean ink_visit_judge(InkVisit *visit, const InkPlan *plan, GError **error)
{
    g_autoptr(InkImage) backup = ink_visit_backup_of(visit, visit->unit.serial, error);
    g_autofree char *difference = ink_plan_shortfall(plan);
    InkOutcome outcome = INK_OUTCOME_PROGRAMMED;

    if (!backup)
        return FALSE;
    g_clear_pointer(&visit->unit.pulse_sha256, g_free);
    g_clear_pointer(&visit->unit.suspect_sha256, g_free);
    if (plan->is_unverified)
        outcome = INK_OUTCOME_UNKNOWN;
    else if (difference)
        outcome = ink_image_equal(visit->panel, backup) ? INK_OUTCOME_FAILED_UNCHANGED
                                                        : INK_OUTCOME_FAILED_CHANGED;
    ink_unit_conclude(&visit->unit, outcome, INK_CAUSE_INTERRUPTED, difference, visit->panel);
    return TRUE;
}

void ink_visit_test_refresh(InkVisit *visit)
{
    InkUploadOptions options = {.vcom_volts = NAN, .stored = TRUE, .stored_celsius = NAN};
    g_autoptr(GError) error = NULL;
    InkUploadReport report;

    if (!visit->job->test_refresh || !visit->unit.passed)
        return;

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(ink_visit_band(visit));
    ink_session_set_shown(visit->session, NULL);
    if (ink_upload(visit->session, ink_visit_band(visit), &options, &report, NULL, NULL, &error) &&
        report.measured_ms < fmin(INK_SHORTEST_STORED_MS, analysis->duration_ms))
        ink_fail(&error, INK_ERROR_PANEL, "it took only %s, so no stored waveform ran",
                 ink_text_duration(report.measured_ms).text);
    if (error) {
        visit->unit.passed = FALSE;
        visit->unit.cause = INK_CAUSE_TEST_REFRESH;
        visit->unit.reason = g_strconcat("the test refresh failed: ", error->message, NULL);
    }
}
