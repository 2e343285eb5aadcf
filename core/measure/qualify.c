#include "core/base/error.h"
#include "core/measure/rig.h"
#include "core/measure/standing.h"
#include "core/model/lookup.h"
#include "core/panel/upload.h"

/* Datasheets allow storage from -25 to 60 °C. These leave room for a stress test. */
#define COLDEST_CELSIUS (-40)
#define HOTTEST_CELSIUS 80

typedef struct {
    double celsius;
    guint band;
} Stop;

guint ink_standing_points(const InkProject *project, guint band, double celsius[3])
{
    InkRange range = ink_project_band(project, band)->range;

    celsius[0] = MAX(range.from_celsius, ink_project_profile(project)->min_celsius);
    celsius[2] = MIN(range.to_celsius, ink_project_profile(project)->max_celsius);
    celsius[1] = (celsius[0] + celsius[2]) / 2;
    return celsius[0] < celsius[2] ? 3 : celsius[0] == celsius[2];
}

const char *ink_standing_text(const InkProject *project, guint band)
{
    const GArray *kept = ink_project_band(project, band)->measurements;
    InkLimits limits = ink_limits_in_force(project, NULL);
    double points[3];
    guint count = ink_standing_points(project, band, points);
    guint covered = 0;
    gboolean is_fresh = FALSE;
    gboolean is_virtual = FALSE;

    for (guint i = 0; i < kept->len; i++) {
        const InkMeasurement *seen = &g_array_index(kept, InkMeasurement, i);
        if (ink_measurement_is_stale(seen, project, band))
            continue;
        is_fresh = TRUE;
        if (!(seen->celsius >= points[0] - INK_SETTLED_CELSIUS &&
              seen->celsius <= points[2] + INK_SETTLED_CELSIUS))
            continue;
        if (!ink_verdict_of(seen, &limits).passes)
            return "misses the limits";
        is_virtual |= g_str_equal(seen->meter, "virtual");
        for (guint n = 0; n < count; n++)
            covered |= fabs(seen->celsius - points[n]) <= INK_SETTLED_CELSIUS ? 1U << n : 0;
    }
    if (count > 0 && covered + 1 == 1U << count)
        return is_virtual ? "qualified on virtual ink" : "qualified";
    if (is_fresh)
        return "partly measured";
    return kept->len > 0 ? "readings are stale" : "not measured";
}

static int colder_first(gconstpointer a, gconstpointer b)
{
    return (((const Stop *)a)->celsius > ((const Stop *)b)->celsius) -
           (((const Stop *)a)->celsius < ((const Stop *)b)->celsius);
}

/* At a temperature that was asked for: the band that was too, or else each that the chip would
 * pick. */
static gboolean add_stops_at(const InkRun *run, const char *text, GArray *stops, GError **error)
{
    const InkProfile *profile = ink_project_profile(run->project);
    guint before = stops->len;
    Stop stop = {0, 0};

    if (!ink_celsius_parse(text, &stop.celsius))
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" is not a temperature; give a list such as 0,25,40", text);
    if (stop.celsius < MIN(profile->min_celsius, COLDEST_CELSIUS) ||
        stop.celsius > MAX(profile->max_celsius, HOTTEST_CELSIUS))
        return ink_fail(
            error, INK_ERROR_INPUT, "%s °C would harm panel %s, which works at %s", text,
            profile->id,
            ink_range_text((InkRange){profile->min_celsius, profile->max_celsius}).text);
    for (; stop.band < ink_project_n_bands(run->project); stop.band++) {
        InkMode mode = ink_waveform_mode(ink_project_band(run->project, stop.band)->waveform);
        if ((int)stop.band == (run->band >= 0
                                   ? run->band
                                   : ink_lookup_band(run->project, mode, stop.celsius, NULL, NULL)))
            g_array_append_val(stops, stop);
    }
    return stops->len > before ||
           ink_fail(error, INK_ERROR_INPUT, "no band of %s serves %s °C", profile->id, text);
}

static GArray *stops_of(const InkRun *run, GError **error)
{
    g_autoptr(GArray) stops = g_array_new(FALSE, FALSE, sizeof(Stop));
    g_auto(GStrv) asked = g_strsplit(run->at ? run->at : "", ",", -1);

    for (char **text = asked; *text; text++)
        if (!add_stops_at(run, g_strstrip(*text), stops, error))
            return NULL;
    for (guint band = 0; !run->at && band < ink_project_n_bands(run->project); band++) {
        double points[3];
        for (guint n = 0; (run->band < 0 || run->band == (int)band) &&
                          n < ink_standing_points(run->project, band, points);
             n++)
            g_array_append_vals(stops, &(Stop){points[n], band}, 1);
    }
    g_array_sort(stops, colder_first);
    if (stops->len > 0)
        return g_steal_pointer(&stops);
    ink_fail(error, INK_ERROR_INPUT, "there is no temperature to go to within the panel's range");
    return NULL;
}

gboolean ink_qualify_plan(const InkRun *run, InkRunCost *cost, GError **error)
{
    g_autoptr(GArray) stops = stops_of(run, error);
    gboolean is_known[INK_MAX_BANDS] = {FALSE};

    for (guint i = 0; stops && i < stops->len; i++) {
        guint band = g_array_index(stops, Stop, i).band;
        const InkWaveform *waveform = ink_project_band(run->project, band)->waveform;
        ink_run_cost_add(cost, waveform, ink_rig_measure_cost(waveform));
        if (!ink_upload_admits(waveform, &INK_UPLOAD_DEFAULTS, error) ||
            (run->tunes && !is_known[band] && !ink_tune_plan(run, band, cost, error)))
            return FALSE;
        is_known[band] = TRUE;
    }
    return stops != NULL;
}

static void warn_of_range(InkRig *rig, const GArray *stops)
{
    const InkProfile *profile = ink_project_profile(rig->run->project);

    for (guint i = 0; i < stops->len; i++) {
        double celsius = g_array_index(stops, Stop, i).celsius;
        if (celsius < profile->min_celsius || celsius > profile->max_celsius)
            ink_rig_say(
                rig, "warning: %s °C is beyond this panel's range, %s",
                ink_text_number(celsius, 1).text,
                ink_range_text((InkRange){profile->min_celsius, profile->max_celsius}).text);
    }
}

/* The chamber goes one way, from cold to warm. Ink is slowest at a band's coldest, so it is tuned
 * there. */
gboolean ink_qualify(InkRig *rig, GError **error)
{
    InkRunResult *outcome = rig->outcome;
    g_autoptr(GArray) stops = stops_of(rig->run, error);
    g_autoptr(GString) lines = g_string_new(NULL);
    gboolean is_tuned[INK_MAX_BANDS] = {FALSE};
    const char *usual = rig->surroundings->virtual.set_celsius ? "virtual" : "manual";

    rig->chamber = rig->run->chamber ? rig->run->chamber : usual;
    if (!stops || !ink_chamber_admits(rig->chamber, rig->surroundings, error))
        return FALSE;
    warn_of_range(rig, stops);
    outcome->passes = TRUE;
    for (guint i = 0; i < stops->len; i++) {
        Stop stop = g_array_index(stops, Stop, i);
        const InkBand *band = ink_project_band(outcome->project, stop.band);
        InkTrial trial = {.x = stop.celsius, .band = stop.band};
        guint n_trials = outcome->trials->len;
        if (i == 0 || stop.celsius != g_array_index(stops, Stop, i - 1).celsius)
            rig->wanted_celsius = stop.celsius;
        if (rig->run->tunes && !is_tuned[stop.band] &&
            !ink_tune(rig, stop.band, &(gboolean){FALSE}, error))
            return FALSE;
        is_tuned[stop.band] = TRUE;
        g_array_set_size(outcome->trials, n_trials);
        if (!ink_rig_measure(rig, band->waveform, &trial.measurement, error))
            return FALSE;
        ink_rig_record(rig, band->waveform, &trial);
        ink_project_add_measurement(outcome->project, stop.band, &trial.measurement);
        outcome->passes &= trial.verdict.passes;

        g_autofree char *name = ink_text_one_line(band->name);
        g_autofree char *misses = ink_verdict_misses(&trial.verdict);
        g_string_append_printf(lines, "%6s °C  %-16s %04X %9s  %s%s\n",
                               ink_text_number(stop.celsius, 1).text, name, trial.crc16,
                               ink_text_duration(trial.duration_ms).text,
                               trial.verdict.passes ? "pass" : "FAIL: ", misses);
    }
    g_string_append(outcome->text, lines->str);
    return TRUE;
}
