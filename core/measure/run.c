#include "core/measure/run.h"

#include <glib/gstdio.h>

#include "core/base/error.h"
#include "core/measure/fit.h"
#include "core/measure/rig.h"
#include "core/model/lookup.h"
#include "core/panel/upload.h"

/* For sending a picture and reading the meter. */
#define HANDLING_S 3.0

void ink_run_cost_add(InkRunCost *cost, const InkWaveform *waveform, guint refreshes)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    double busy_ms = isnan(analysis->busy_ms) ? (double)analysis->frames * 20 : analysis->busy_ms;

    cost->refreshes += refreshes;
    cost->busy_s += refreshes * busy_ms / 1000;
}

static char *forecast(const InkRun *run, guint band, guint *refreshes, GError **error)
{
    const InkWaveform *waveform = ink_project_band(run->project, band)->waveform;
    guint rest_s = ink_project_profile(run->project)->min_interval_s;
    InkRunCost cost = {0};

    if (run->kind == INK_RUN_MEASURE)
        ink_run_cost_add(&cost, waveform, ink_rig_measure_cost(waveform));
    if ((run->kind == INK_RUN_MEASURE &&
         !ink_upload_admits(waveform, &INK_UPLOAD_DEFAULTS, error)) ||
        (run->kind == INK_RUN_TUNE && !ink_tune_plan(run, band, &cost, error)) ||
        (run->kind == INK_RUN_SWEEP && !ink_sweep_plan(run, band, &cost, error)) ||
        (run->kind == INK_RUN_QUALIFY && !ink_qualify_plan(run, &cost, error)))
        return NULL;
    *refreshes = cost.refreshes;

    double minutes = ceil((cost.busy_s + cost.refreshes * (HANDLING_S + rest_s) - rest_s) / 60);
    return g_strdup_printf(
        "%s %u refreshes with %u s of rest between them, which on a real panel take about %s %s%s",
        run->kind == INK_RUN_TUNE || run->tunes ? "at most" : "there are", *refreshes, rest_s,
        ink_text_number(minutes < 100 ? minutes : minutes / 60, 1).text,
        minutes < 100 ? "min" : "hours",
        run->kind == INK_RUN_QUALIFY ? ", and the chamber's time" : "");
}

char *ink_run_forecast(const InkRun *run, GError **error)
{
    return forecast(run, (guint)MAX(run->band, 0), &(guint){0}, error);
}

static int choose_band(const InkRig *rig, GError **error)
{
    const InkProject *project = rig->run->project;

    if (rig->run->band >= 0 || rig->run->kind == INK_RUN_QUALIFY ||
        ink_project_n_bands(project) == 1)
        return MAX(rig->run->band, 0);
    if (!isnan(rig->celsius))
        return ink_lookup_band(project, ink_waveform_mode(ink_project_band(project, 0)->waveform),
                               rig->celsius, NULL, error);
    ink_fail(error, INK_ERROR_PANEL,
             "the panel's temperature cannot be read to choose a band by; give it, or name a band");
    return -1;
}

static gboolean measure(InkRig *rig, guint index, GError **error)
{
    InkRunResult *outcome = rig->outcome;
    const InkBand *band = ink_project_band(outcome->project, index);
    InkTrial trial = {.band = index};

    if (!ink_rig_measure(rig, band->waveform, &trial.measurement, error))
        return FALSE;
    trial.x = trial.measurement.celsius;
    ink_rig_record(rig, band->waveform, &trial);
    ink_project_add_measurement(outcome->project, index, &trial.measurement);
    outcome->passes = trial.verdict.passes;

    g_autofree char *name = ink_text_one_line(band->name);
    g_autofree char *table = ink_verdict_table(&trial.measurement, &trial.verdict);
    g_string_append_printf(outcome->text, "Band \"%s\" %s at %s °C, by meter %s.\n\n%s", name,
                           outcome->passes ? "meets the limits" : "misses the limits",
                           isnan(trial.x) ? "unknown" : ink_text_number(trial.x, 1).text,
                           trial.measurement.meter, table);
    if (rig->run->fits)
        ink_fit_estimate(outcome->project, trial.x, outcome->text);
    return TRUE;
}

static gboolean carry_out(InkRig *rig, guint band, GError **error)
{
    InkRunResult *outcome = rig->outcome;
    gboolean is_done = FALSE;

    if (outcome->kind == INK_RUN_MEASURE)
        return measure(rig, band, error);
    if (outcome->kind == INK_RUN_QUALIFY)
        return ink_qualify(rig, error);
    if (outcome->kind == INK_RUN_TUNE) {
        outcome->x_label = (InkText){"Duration, ms"};
        is_done = ink_tune(rig, band, &outcome->passes, error);
    } else {
        is_done = outcome->passes = ink_sweep(rig, band, error);
    }
    if (outcome->kind == INK_RUN_SWEEP || !outcome->passes)
        g_clear_pointer(&outcome->project, ink_project_free);
    return is_done;
}

InkRunResult *ink_run(const InkRun *run, InkSession *session, const InkSurroundings *surroundings,
                      const InkRunObserver *observer, GCancellable *cancellable, GError **error)
{
    g_autoptr(InkRunResult) outcome = g_new(InkRunResult, 1);
    g_auto(InkRig) rig = {run,
                          session,
                          surroundings,
                          observer,
                          cancellable,
                          outcome,
                          .limits = ink_limits_in_force(run->project, &run->limits)};

    *outcome = (InkRunResult){run->kind,
                              FALSE,
                              ink_project_copy(run->project),
                              g_array_new(FALSE, FALSE, sizeof(InkTrial)),
                              g_string_new(NULL),
                              {"Temperature, °C"},
                              0,
                              NULL};

    int band = ink_rig_open(&rig, error) ? choose_band(&rig, error) : -1;
    g_autofree char *time = band >= 0 ? forecast(run, (guint)band, &rig.planned, error) : NULL;
    g_autofree char *limits = ink_limits_text(&rig.limits);
    if (!time)
        return NULL;
    ink_rig_say(&rig, "%s", time);
    if (run->meter)
        ink_rig_say(&rig, "the limits are: %s", limits);
    if (g_strcmp0(run->meter, "virtual") == 0)
        ink_rig_say(&rig, "the virtual ink is made up, and says nothing of a real panel");
    if (carry_out(&rig, (guint)band, error))
        return g_steal_pointer(&outcome);
    if (rig.recalled->len > 0)
        ink_rig_say(&rig, "%u readings are kept; the same run will resume from them",
                    rig.recalled->len);
    return NULL;
}

gboolean ink_run_result_apply(const InkRunResult *outcome, const InkProject *before,
                              InkProject *project, GError **error)
{
    if (!ink_model_equal(ink_project_ink(outcome->project), ink_project_ink(before)))
        ink_project_set_ink(project, ink_project_ink(outcome->project));
    for (guint i = 0; i < ink_project_n_bands(before); i++) {
        const InkBand *old = ink_project_band(before, i);
        const InkBand *new = ink_project_band(outcome->project, i);
        gboolean is_tuned = !ink_waveform_equal(old->waveform, new->waveform);
        int index = ink_project_find_band(project, old->name, NULL);
        if (is_tuned &&
            (index < 0 ||
             !ink_waveform_equal(ink_project_band(project, (guint)index)->waveform, old->waveform)))
            return ink_fail(error, INK_ERROR_REFUSED,
                            "band \"%s\" was edited while it was being tuned, so nothing was "
                            "changed; undo that, and the same run gives its result again",
                            old->name);
        if (index < 0)
            continue;
        if (is_tuned || old->untuned != new->untuned) {
            ink_project_set_band_waveform(project, (guint)index, new->waveform);
            ink_project_set_band_untuned(project, (guint)index, new->untuned);
            ink_project_set_band_tuned_at(project, (guint)index, new->tuned_celsius, NULL);
        }
        for (guint n = 0; n < new->measurements->len; n++)
            ink_project_add_measurement(project, (guint)index,
                                        &g_array_index(new->measurements, InkMeasurement, n));
    }
    return TRUE;
}

void ink_run_result_settle(const InkRunResult *outcome)
{
    if (outcome->journal)
        g_unlink(outcome->journal);
}

void ink_run_result_free(InkRunResult *outcome)
{
    if (!outcome)
        return;
    ink_project_free(outcome->project);
    g_array_unref(outcome->trials);
    g_string_free(outcome->text, TRUE);
    g_free(outcome->journal);
    g_free(outcome);
}
