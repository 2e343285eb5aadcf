#include "otp/jig/jig.h"

#include <string.h>

#include "core/analysis/analysis.h"
#include "core/base/crc.h"
#include "core/base/error.h"
#include "core/model/lookup.h"
#include "core/panel/probe.h"
#include "core/panel/upload.h"
#include "otp/burn/survey.h"

/* A panel that has been read, and its unit. */
typedef struct {
    const InkJig *jig;
    const InkJob *job;
    InkSession *session;
    InkImage *panel;
    InkUnit unit;
} Visit;

static void visit_clear(Visit *visit)
{
    g_free(visit->panel);
    ink_unit_clear(&visit->unit);
    ink_session_power_down(visit->session);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Visit, visit_clear)

static InkPost post_of(const Visit *visit)
{
    const InkLink *link = ink_session_link(visit->session);

    return (InkPost){visit->jig->station, ink_link_port(link), ink_link_adapter(link)->name};
}

static void conclude(Visit *visit, InkOutcome outcome, const char *reason, const InkImage *read)
{
    char *copy = g_strdup(reason);

    g_free(visit->unit.reason);
    visit->unit.reason = copy;
    visit->unit.outcome = outcome;
    visit->unit.passed = !copy;
    visit->unit.crc16 = read ? ink_crc16(read->bytes, read->size) : -1;
}

static gboolean read_panel(Visit *visit, GError **error)
{
    visit->panel = ink_survey(visit->session, NULL, NULL, error);

    double celsius = NAN;
    if (!visit->panel || !ink_probe_temperature(visit->session, &celsius, NULL, error))
        return FALSE;
    visit->unit.celsius = celsius;
    return TRUE;
}

/* The panel's ID, if the job burns IDs and the panel has more of one than its batch came with. A
 * move to the spare bank that was cut short leaves it there. */
static const guint8 *own_id(const Visit *visit)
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

/* It is known by its contents, since the fault may have come before it had an ID. */
static gboolean is_sound(const Visit *visit, GError **error)
{
    gint64 serial = INK_NO_SERIAL;

    if (!visit->panel->memory->erasable &&
        !ink_ledger_find_suspect(visit->jig->ledger, visit->panel, &serial, error))
        return FALSE;
    return serial == INK_NO_SERIAL ||
           ink_fail(error, INK_ERROR_REFUSED,
                    "the panel reads as serial %" G_GINT64_FORMAT
                    " did after a burn with a fault, so it may be only weakly burned",
                    serial);
}

static gboolean identify(Visit *visit, GError **error)
{
    const guint8 *user_id = own_id(visit);
    if (!user_id)
        return TRUE;

    g_autofree char *hex = ink_text_packed_hex(user_id, INK_USER_ID_BYTES);
    return ink_ledger_find(visit->jig->ledger, user_id, INK_NO_SERIAL, &visit->unit, error) &&
           (visit->unit.row > 0 ||
            ink_fail(error, INK_ERROR_REFUSED,
                     "the panel already has a user ID, %s, that this ledger did not issue", hex));
}

static gboolean is_of_job(const Visit *visit, GError **error)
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
    return !other ||
           ink_fail(error, INK_ERROR_REFUSED,
                    "this is serial %" G_GINT64_FORMAT ", which was given %s than this job has",
                    visit->unit.serial, other);
}

static gboolean starts_with(const Visit *visit, InkMemoryField field, const GByteArray *start,
                            GError **error)
{
    const guint8 *held = ink_image_field(visit->panel, field);
    guint length = visit->panel->memory->field_bytes[field];

    if (!start || (start->len <= length && memcmp(held, start->data, start->len) == 0))
        return TRUE;

    g_autofree char *found = ink_text_packed_hex(held, length);
    g_autofree char *wanted = ink_text_packed_hex(start->data, start->len);
    return ink_fail(error, INK_ERROR_REFUSED,
                    "wrong batch: the panel's %s is %s, which does not start with %s",
                    ink_memory_field_names[field], found, wanted);
}

static InkPlan *plan_for(const Visit *visit, GError **error)
{
    InkRecipe recipe = visit->job->recipe;
    guint8 stand_in[INK_USER_ID_BYTES];

    /* A serial is issued only once nothing stands in the way, so until then the first stands in. */
    if (visit->job->user_id.n_parts > 0) {
        g_autoptr(GDateTime) now = g_date_time_new_now_utc();
        ink_id_template_fill(&visit->job->user_id, visit->job->first_serial, now, stand_in);
        recipe.user_id = visit->unit.has_user_id ? visit->unit.user_id : stand_in;
    }
    if (visit->job->vcom_source != INK_VCOM_PROJECT)
        recipe.vcom_volts = visit->unit.vcom_volts;
    gboolean has_come_back = visit->unit.blocks != NULL;
    /* Of its own units a jig knows whether 2Ah was sent, and need not go by the other blocks. */
    recipe.vcom_again = has_come_back && !visit->panel->vcom_in_doubt &&
                        !(visit->unit.reason && strstr(visit->unit.reason, INK_VCOM_UNVERIFIED));
    if (!has_come_back || visit->unit.passed || !visit->panel->memory->erasable)
        return ink_plan_new(visit->job->project, &recipe, visit->panel, error);

    /* An erase may have taken bytes that are not ours, so what is wanted is made from the backup.
     */
    g_autoptr(GBytes) bytes = ink_ledger_backup(visit->jig->ledger, visit->unit.serial, error);
    g_autoptr(InkImage) backup =
        bytes ? ink_image_from_bytes(bytes, "the backup", ink_project_chip(visit->job->project),
                                     error)
              : NULL;
    g_autoptr(InkPlan) first =
        backup ? ink_plan_new(visit->job->project, &recipe, backup, error) : NULL;
    return first ? ink_plan_restore(first->after, visit->panel, error) : NULL;
}

/* The band that the panel would run now. */
static const InkWaveform *band_in_use(const Visit *visit)
{
    const InkProject *project = visit->job->project;
    InkMode mode = ink_waveform_mode(ink_project_band(project, 0)->waveform);

    if (visit->job->mode)
        ink_chip_parse_mode(ink_project_chip(project), visit->job->mode, &mode, NULL);

    int band = ink_lookup_band(project, mode, visit->unit.celsius, NULL, NULL);
    return ink_project_band(project, (guint)MAX(band, 0))->waveform;
}

/* A new measurement may differ by a step from the one that this job has already burned. A panel
 * shows that it has been here by holding everything, or the job's waveforms in OTP. */
static gboolean keeps_its_vcom(Visit *visit)
{
    visit->unit.vcom_volts = ink_image_vcom_volts(visit->panel);
    if (!ink_job_fit_vcom(visit->job, &visit->unit.vcom_volts, NULL))
        return FALSE;

    g_autoptr(InkPlan) plan = plan_for(visit, NULL);
    InkBlockState waveforms = plan ? plan->states[INK_BLOCK_WAVEFORMS] : INK_STATE_LEFT_ALONE;
    return plan && (ink_plan_is_met(plan) ||
                    (!visit->panel->memory->erasable &&
                     (waveforms == INK_STATE_RIGHT || waveforms == INK_STATE_COMPLETE)));
}

static gboolean find_vcom(Visit *visit, double label_volts, GError **error)
{
    const InkJob *job = visit->job;
    double *volts = &visit->unit.vcom_volts;

    if (job->vcom_source == INK_VCOM_PROJECT ||
        (job->vcom_source == INK_VCOM_MEASURED && keeps_its_vcom(visit)))
        return TRUE;
    *volts = job->vcom_source == INK_VCOM_LABEL ? label_volts : job->min_volts;
    if (job->vcom_source == INK_VCOM_MEASURED &&
        !ink_probe_vcom(visit->session, band_in_use(visit), volts, NULL, error)) {
        *volts = NAN;
        return FALSE;
    }
    if (isnan(*volts))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the job takes VCOM from the label, and none was given");
    return job->vcom_source == INK_VCOM_FIXED || ink_job_fit_vcom(job, volts, error);
}

static void test_refresh(Visit *visit)
{
    InkUploadOptions options = {.vcom_volts = NAN, .stored = TRUE, .stored_celsius = NAN};
    g_autoptr(GError) error = NULL;
    InkUploadReport report;

    if (!visit->job->test_refresh || !visit->unit.passed)
        return;

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(band_in_use(visit));
    ink_session_set_shown(visit->session, NULL);
    if (ink_upload(visit->session, band_in_use(visit), &options, &report, NULL, NULL, &error) &&
        report.measured_ms < fmin(INK_SHORTEST_STORED_MS, analysis->duration_ms))
        ink_fail(&error, INK_ERROR_PANEL, "it took only %s, so no stored waveform ran",
                 ink_text_duration(report.measured_ms).text);
    if (error) {
        visit->unit.passed = FALSE;
        visit->unit.reason = g_strconcat("the test refresh failed: ", error->message, NULL);
    }
}

static gboolean burn(Visit *visit, GError **error)
{
    if (g_strcmp0(visit->jig->word, INK_BURN_WORD) != 0)
        return ink_fail(error, INK_ERROR_REFUSED, "the word " INK_BURN_WORD " was not given");
    if (!ink_ledger_begin(visit->jig->ledger, visit->job, post_of(visit), &visit->unit,
                          visit->panel, error)) {
        visit->unit.halts = TRUE;
        g_prefix_error(error, "nothing was burned, since ");
        return FALSE;
    }

    g_autoptr(GError) cause = NULL;
    g_autoptr(InkPlan) plan = plan_for(visit, &cause);
    if (plan) {
        g_auto(InkBurnReport) report = ink_burn(
            visit->session, plan, (InkPermit){.word = visit->jig->word, .is_recorded = TRUE}, NULL);
        conclude(visit, report.outcome, report.reason, report.read_back);
        visit->unit.stops_line = report.overdosed;
        if (report.is_suspect)
            visit->unit.suspect_sha256 = ink_image_sha256(report.read_back);
    } else {
        conclude(visit, INK_OUTCOME_REFUSED, cause->message, visit->panel);
    }
    return TRUE;
}

/* A unit of the ledger that has not passed, and that nothing more will be burned into. */
static gboolean judge(Visit *visit, const InkPlan *plan, GError **error)
{
    g_autoptr(GBytes) backup = ink_ledger_backup(visit->jig->ledger, visit->unit.serial, error);
    g_autoptr(GBytes) now = g_bytes_new_static(visit->panel->bytes, visit->panel->size);
    g_autofree char *difference = ink_plan_shortfall(plan);

    if (!backup)
        return FALSE;
    if (plan->is_unverified)
        conclude(visit, INK_OUTCOME_UNKNOWN, difference, visit->panel);
    else if (difference)
        conclude(visit,
                 g_bytes_equal(now, backup) ? INK_OUTCOME_FAILED_UNCHANGED
                                            : INK_OUTCOME_FAILED_CHANGED,
                 difference, visit->panel);
    else
        conclude(visit, INK_OUTCOME_PROGRAMMED, NULL, visit->panel);
    return TRUE;
}

/* FALSE means that nothing was burned, and that the panel is refused. */
static gboolean work(Visit *visit, double label_volts, GError **error)
{
    InkUnit *unit = &visit->unit;

    if (!ink_plan_admits_adapter(visit->session, NULL, error) || !read_panel(visit, error) ||
        !is_sound(visit, error) || !identify(visit, error))
        return FALSE;
    if (unit->row > 0 ? !is_of_job(visit, error) : !find_vcom(visit, label_volts, error))
        return FALSE;
    if (unit->row > 0 && visit->job->vcom_source == INK_VCOM_LABEL &&
        label_volts != unit->vcom_volts)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the label gives %s V, but this is serial %" G_GINT64_FORMAT
                        ", which was given %s V",
                        ink_text_number(label_volts, 3).text, unit->serial,
                        ink_text_number(unit->vcom_volts, 3).text);

    g_autoptr(InkPlan) plan = plan_for(visit, error);
    if (!plan)
        return FALSE;
    if (visit->job->vcom_source == INK_VCOM_PROJECT)
        unit->vcom_volts = ink_image_vcom_volts(plan->after);
    if (ink_plan_is_met(plan) && (unit->row == 0 || unit->passed)) {
        unit->was_finished = TRUE;
        conclude(visit, INK_OUTCOME_ALREADY_RIGHT, NULL, visit->panel);
        return TRUE;
    }
    if (unit->passed) {
        g_autofree char *difference = ink_plan_shortfall(plan);
        return ink_fail(error, INK_ERROR_REFUSED,
                        "this is serial %" G_GINT64_FORMAT ", which passed, but now %s",
                        unit->serial, difference);
    }
    if (unit->row > 0)
        return plan->steps->len > 0 ? burn(visit, error) : judge(visit, plan, error);
    if (!starts_with(visit, INK_MEMORY_USER_ID, visit->job->batch_id, error) ||
        !starts_with(visit, INK_MEMORY_VERSION, visit->job->batch_version, error))
        return FALSE;
    return plan->refusal ? ink_fail(error, INK_ERROR_REFUSED, "%s", plan->refusal)
                         : burn(visit, error);
}

/* A refusal has a row of its own, and leaves alone any that the panel has. */
static void refuse(Visit *visit, const GError *error)
{
    InkUnit *unit = &visit->unit;

    conclude(visit, INK_OUTCOME_REFUSED, error->message, visit->panel);
    unit->row = 0;
    unit->serial = INK_NO_SERIAL;
    unit->has_user_id = FALSE;
    unit->is_fault = error->code == INK_ERROR_ADAPTER || error->code == INK_ERROR_PANEL;
    unit->halts |= error->code == INK_ERROR_FILE;
}

static InkUnit take_unit(Visit *visit)
{
    InkUnit unit = visit->unit;

    visit->unit = INK_UNIT_INIT;
    return unit;
}

InkUnit ink_jig_run_unit(const InkJig *jig, InkSession *session, double label_volts)
{
    g_auto(Visit) visit = {jig, jig->job, session, NULL, INK_UNIT_INIT};
    InkUnit *unit = &visit.unit;
    g_autoptr(GError) error = NULL;

    if (!work(&visit, label_volts, &error))
        refuse(&visit, error);
    test_refresh(&visit);
    unit->was_finished &= unit->passed;
    g_clear_error(&error);
    if (unit->halts || unit->was_finished ||
        ink_ledger_finish(jig->ledger, jig->job, post_of(&visit), unit, &error))
        return take_unit(&visit);

    /* A pass that is not on record is none. */
    g_prefix_error(&error, "%s%sthis could not be recorded: ", unit->reason ? unit->reason : "",
                   unit->reason ? "; " : "");
    conclude(&visit, unit->serial == INK_NO_SERIAL ? unit->outcome : INK_OUTCOME_UNKNOWN,
             error->message, NULL);
    unit->halts = TRUE;
    return take_unit(&visit);
}

/* An ID that the ledger does not know may be the named unit's, half burned. */
static gboolean find_unsettled(Visit *visit, gint64 serial, GError **error)
{
    InkLedger *ledger = visit->jig->ledger;
    InkUnit *unit = &visit->unit;

    if (own_id(visit) && !ink_ledger_find(ledger, own_id(visit), INK_NO_SERIAL, unit, error))
        return FALSE;
    if (unit->row > 0 && serial != INK_NO_SERIAL && unit->serial != serial)
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the panel's user ID is that of serial %" G_GINT64_FORMAT, unit->serial);
    if (unit->row == 0 && serial == INK_NO_SERIAL)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "the panel has no user ID that the ledger knows; say which unit it is with --serial");
    if (unit->row == 0 && !ink_ledger_find(ledger, NULL, serial, unit, error))
        return FALSE;
    if (unit->row == 0)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the ledger has no unit with serial %" G_GINT64_FORMAT, serial);
    if (own_id(visit) && !ink_memory_can_become(visit->panel->memory, own_id(visit), unit->user_id,
                                                INK_USER_ID_BYTES))
        return ink_fail(error, INK_ERROR_REFUSED,
                        "the panel's user ID is not that of serial %" G_GINT64_FORMAT
                        ", nor a part of it",
                        serial);
    return unit->outcome == INK_OUTCOME_UNKNOWN ||
           ink_fail(error, INK_ERROR_REFUSED,
                    "serial %" G_GINT64_FORMAT " is settled already, as %s", unit->serial,
                    ink_outcome_names[unit->outcome]);
}

gboolean ink_jig_settle(const InkJig *jig, InkSession *session, gint64 serial, InkUnit *unit,
                        GError **error)
{
    g_auto(Visit) visit = {jig, jig->job, session, NULL, INK_UNIT_INIT};

    if (!read_panel(&visit, error) || !find_unsettled(&visit, serial, error) ||
        !is_of_job(&visit, error))
        return FALSE;

    g_autoptr(InkPlan) plan = plan_for(&visit, error);
    if (plan && plan->is_unverified)
        return ink_fail(error, INK_ERROR_REFUSED, "reading cannot settle it: %s", plan->refusal);
    if (!plan || !judge(&visit, plan, error))
        return FALSE;
    test_refresh(&visit);
    if (!ink_ledger_finish(jig->ledger, jig->job, post_of(&visit), &visit.unit, error))
        return FALSE;
    *unit = take_unit(&visit);
    return TRUE;
}
