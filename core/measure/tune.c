/* A tuning run: learns the meter's noise, searches, confirms the result and reports. */
#include "core/base/error.h"
#include "core/check/check.h"
#include "core/edit/balance.h"
#include "core/measure/search.h"
#include "core/measure/standing.h"
#include "core/panel/upload.h"

#define LEAST_GUARD 0.12
#define MOST_GUARD 0.8
#define GUARD_DEVIATIONS 2.0
#define NOISE_LOOKS 8
#define MOST_LOOKS 8
#define WANTED_NOISE 0.03
#define BEARING_REFRESHES 3
#define RESUME_REFRESHES 2
#define KEPT_RED 0.9

static gboolean is_red_limit_given(const InkRun *run)
{
    return run->limits.has[INK_LIMIT_RED_A] ||
           ink_project_limits(run->project)->has[INK_LIMIT_RED_A] ||
           ink_project_profile(run->project)->limits.has[INK_LIMIT_RED_A];
}

/* Learns the meter's noise, and how red the band is where no limit that can be judged says. */
static void get_bearings(InkTrials *trials, const InkWaveform *base)
{
    gboolean has_red = trials->colors.colors[trials->colors.count - 1] == INK_COLOR_RED;
    gboolean is_tireless = ink_meter_is_tireless(trials->rig->meter);
    InkMeasurement seen = {0};
    double noise = 0;

    trials->rig->shown = -1;
    ink_rig_read(trials->rig, base, INK_COLOR_WHITE, has_red ? INK_COLOR_RED : INK_COLOR_BLACK,
                 is_tireless ? NOISE_LOOKS : 1, &seen, &noise, &trials->error);
    trials->rig->looks = (guint)CLAMP(ceil(pow(noise / WANTED_NOISE, 2)), 1, MOST_LOOKS);

    const InkBand *band = ink_project_band(trials->rig->run->project, trials->band);
    if (!trials->error && ink_celsius_is_beyond(band->range, seen.celsius))
        ink_rig_say(
            trials->rig,
            "warning: the panel is at %s °C, but this band serves %s; qualify can tune it there",
            ink_text_number(seen.celsius, 1).text, ink_range_text(band->range).text);
    trials->guard = CLAMP(GUARD_DEVIATIONS * noise, LEAST_GUARD, MOST_GUARD);
    if (!has_red || trials->error)
        return;
    if (isnan(seen.readings[0].a)) {
        /* A red that misses its own limit, or is still near white, is not one to keep. */
        if (!trials->limits.has[INK_LIMIT_RED] ||
            fabs(seen.readings[0].l - trials->limits.value[INK_LIMIT_RED] - 5) <= 5)
            trials->red_l = seen.readings[0].l;
        ink_rig_say(trials->rig,
                    "warning: the meter gives no a*, so red is judged by L* alone; look at it");
    } else if (!is_red_limit_given(trials->rig->run) &&
               KEPT_RED * seen.readings[0].a > INK_DEFAULT_RED_A) {
        ink_limits_set(&trials->limits, INK_LIMIT_RED_A, KEPT_RED * seen.readings[0].a);
        ink_rig_say(trials->rig, "no limit is set on red, so its a* is kept above %.0f",
                    trials->limits.value[INK_LIMIT_RED_A]);
    }
}

/* Measures the shortest again, and failing that the next. The last chance goes to a safer one. */
static const InkWaveform *confirm(InkTrials *trials, guint end, InkTrial *trial)
{
    for (;;) {
        InkAttempt *best = ink_trials_shortest(trials, trials->guard);
        best = best ? best : ink_trials_shortest(trials, 0);
        guint cost = best ? ink_trials_measure_cost(best->waveform) : 0;
        if (!best || trials->error || trials->rig->refreshes + cost > end ||
            !ink_trials_measure(trials, best->waveform, &trial->measurement))
            return NULL;
        trial->x = best->ms;
        ink_rig_record(trials->rig, best->waveform, trial);
        if (trial->verdict.passes)
            return best->waveform;
        best->is_whole = FALSE;
        trials->guard =
            fmin(2 * trials->guard, trials->rig->refreshes + 2 * cost <= end ? best->margin : NAN);
    }
}

static InkWaveform *balanced_copy(const InkWaveform *source, GError **error)
{
    g_autoptr(InkWaveform) waveform = ink_waveform_copy(source);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(source);

    if (!ink_upload_admits(source, &INK_UPLOAD_DEFAULTS, error) ||
        (!analysis->balanced && !ink_balance(waveform, INK_BALANCE_LIMIT_VOLT_FRAMES, error)))
        return NULL;
    return g_steal_pointer(&waveform);
}

gboolean ink_tune_plan(const InkRun *run, guint band, InkRunCost *cost, GError **error)
{
    g_autoptr(InkWaveform) base =
        balanced_copy(ink_project_band(run->project, band)->waveform, error);
    guint least = base ? ink_trials_try_cost(base) + ink_trials_measure_cost(base) +
                             BEARING_REFRESHES + RESUME_REFRESHES
                       : 0;

    ink_run_cost_add(cost, ink_project_band(run->project, band)->waveform, run->budget);
    return base && (run->budget >= least || ink_fail(error, INK_ERROR_INPUT,
                                                     "a budget of %u refreshes is too small: to "
                                                     "try one waveform and confirm it takes %u",
                                                     run->budget, least));
}

/* The shortest that passes at one temperature has nothing to spare at a lower one. */
static void say_where_it_holds(const InkTrials *trials, const InkBand *band, double celsius)
{
    GString *text = trials->rig->outcome->text;
    double points[3];

    if (ink_celsius_is_beyond(band->range, celsius))
        g_string_append_printf(
            text, "That was at %s °C, and the band serves %s, so it is marked as untuned.\n\n",
            ink_text_number(celsius, 1).text, ink_range_text(band->range).text);
    else if (ink_standing_points(trials->rig->run->project, trials->band, points) > 0 &&
             celsius > points[0] + INK_SETTLED_CELSIUS)
        g_string_append_printf(
            text,
            "That was at %s °C. The band serves down to %s °C, where ink is slower and it may miss "
            "the limits: derive colder bands, or tune it there.\n\n",
            ink_text_number(celsius, 1).text, ink_text_number(points[0], 1).text);
}

static void report(const InkTrials *trials, guint first_trial, const InkTrial *result)
{
    InkRunResult *outcome = trials->rig->outcome;
    const InkBand *band = ink_project_band(outcome->project, trials->band);
    g_autofree char *name = ink_text_one_line(band->name);
    const InkVerdict *nearest = NULL;

    if (result) {
        g_autofree char *table = ink_verdict_table(&result->measurement, &result->verdict);
        g_string_append_printf(
            outcome->text,
            "Band \"%s\" is tuned: %s in place of %s, confirmed by measuring again.\n\n%s\n", name,
            ink_text_duration(result->x).text,
            ink_text_duration(ink_trials_length(band->waveform)).text, table);
        say_where_it_holds(trials, band, result->measurement.celsius);
        return;
    }
    for (guint i = first_trial; i < outcome->trials->len; i++) {
        const InkVerdict *verdict = &g_array_index(outcome->trials, InkTrial, i).verdict;
        if (verdict->least_margin < 0 &&
            (!nearest || verdict->least_margin > nearest->least_margin))
            nearest = verdict;
    }

    g_autofree char *misses = nearest ? ink_verdict_misses(nearest) : g_strdup("red did not hold");
    g_string_append_printf(outcome->text,
                           "Band \"%s\" cannot meet the limits in %u refreshes with these rails, "
                           "and is not changed. At its nearest, %s.\n",
                           name, trials->rig->run->budget, misses);
}

static void warn_of_lost_red(InkRig *rig, guint band)
{
    g_autoptr(GPtrArray) findings = ink_check_band(rig->run->project, band);

    for (guint i = 0; i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        if (finding->check == INK_CHECK_NO_RED)
            ink_rig_say(rig, "warning: %s", finding->message);
    }
}

gboolean ink_tune(InkRig *rig, guint band, gboolean *is_met, GError **error)
{
    InkProject *project = rig->outcome->project;
    g_autoptr(InkWaveform) base = balanced_copy(ink_project_band(project, band)->waveform, error);
    if (!base)
        return FALSE;

    g_auto(InkTrials) trials = {0};
    guint end = rig->refreshes + rig->run->budget - RESUME_REFRESHES;
    guint cost = ink_trials_measure_cost(base);
    guint first_trial = rig->outcome->trials->len;
    InkTrial result = {.band = band};

    ink_trials_init(&trials, rig, band, base);
    trials.end = end - cost * (rig->run->budget >= 15 * cost ? 2 : 1);
    warn_of_lost_red(rig, band);
    get_bearings(&trials, base);
    ink_search_shortest(&trials, base);

    const InkWaveform *found = confirm(&trials, end, &result);
    *is_met = found != NULL;
    report(&trials, first_trial, found ? &result : NULL);
    if (found) {
        ink_project_set_band_waveform(project, band, found);
        ink_project_set_band_untuned(project, band,
                                     ink_celsius_is_beyond(ink_project_band(project, band)->range,
                                                           result.measurement.celsius));
        ink_project_set_band_tuned_at(project, band, result.measurement.celsius, NULL);
        ink_project_add_measurement(project, band, &result.measurement);
    }
    if (!trials.error)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&trials.error));
    return FALSE;
}
