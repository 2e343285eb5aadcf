/* Finds the shortest even stretch of a band that meets the limits, and then shortens its parts one
 * by one. It has no model of the ink: a waveform is good if the meter says so. A trial ends at its
 * first miss, and starts where the last one missed, so that failures cost few refreshes. */
#include "core/base/error.h"
#include "core/edit/balance.h"
#include "core/measure/knobs.h"
#include "core/measure/rig.h"
#include "core/panel/upload.h"

#define LEAST_GUARD 0.12 /* L* to spare, so that the result passes when measured again */
#define MOST_GUARD 0.8
#define GUARD_DEVIATIONS 2.0
#define NOISE_LOOKS 8
#define MOST_LOOKS 6
#define WANTED_NOISE 0.04
#define DEAR_RATIO 1.06 /* what the guard may cost in length before it is thinned */
#define RESUME_REFRESHES 2
#define FINE_RATIO 1.03
#define COARSE_RATIO 1.25
#define FIRST_CUT 0.5
#define LEAST_CUT 0.96
#define KEPT_RED 0.9

typedef struct {
    InkWaveform *waveform;
    double ms;
    double margin;       /* to all the limits */
    double drive_margin; /* to all but the spacing of greys, which more drive does not mend */
    gboolean is_whole;   /* every transition was read */
} Candidate;

typedef struct {
    InkRig *rig;
    guint band;
    InkWaveform *base;
    InkPalette colors;
    InkLimits limits;
    double red_l; /* to keep, where the meter gives no a*; else NAN */
    double guard;
    guint looks;
    guint end; /* the count of refreshes at which the search must stop */
    InkMeterReading suspect;
    GArray *tried; /* of Candidate */
    InkMeasurement last_whole;
    GError *error;
} Tuner;

static double length_of(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    return isnan(analysis->duration_ms) ? (double)analysis->frames * 20 : analysis->duration_ms;
}

static gboolean can_try(const Tuner *tuner)
{
    return !tuner->error &&
           tuner->rig->refreshes + ink_rig_measure_cost(tuner->base) + 2 <= tuner->end;
}

static void judge(const Tuner *tuner, const InkMeasurement *measurement, Candidate *candidate)
{
    InkVerdict verdict = ink_verdict_of(measurement, &tuner->limits);

    /* With only L* to go by, red must stay as it was, or white would pass for it. */
    candidate->drive_margin =
        fmin(INFINITY, 3 - fabs(ink_measurement_mean(measurement, INK_COLOR_RED) - tuner->red_l));
    for (InkLimit limit = 0; limit < INK_LIMIT_GRAY_SPACING; limit++)
        candidate->drive_margin = fmin(candidate->drive_margin, verdict.margin[limit]);
    candidate->margin = fmin(candidate->drive_margin, verdict.margin[INK_LIMIT_GRAY_SPACING]);
}

static void put_at(InkPalette *colors, InkColor color, guint place)
{
    for (guint i = 1; i < colors->count && place > 0; i++) {
        if (colors->colors[i] == color) {
            colors->colors[i] = colors->colors[place];
            colors->colors[place] = color;
            return;
        }
    }
}

/* The first step starts from what another waveform left, so it is taken again at the end. */
static void plan_tour(const Tuner *tuner, InkColor *tour)
{
    InkPalette colors = {1,
                         {tuner->rig->shown < 0 ? INK_COLOR_WHITE : (InkColor)tuner->rig->shown}};

    for (guint i = 0; i < tuner->colors.count; i++)
        if (tuner->colors.colors[i] != colors.colors[0])
            colors.colors[colors.count++] = tuner->colors.colors[i];
    put_at(&colors, tuner->suspect.to,
           colors.count - (tuner->suspect.from == colors.colors[0] ? 1 : 2));
    put_at(&colors, tuner->suspect.from, colors.count - 1);
    ink_rig_tour(&colors, tour);
    tour[colors.count * colors.count + 1] = tour[1];
}

/* Takes the waveform, which may be NULL. One that was tried before costs nothing. */
static Candidate try(Tuner *tuner, InkWaveform *taken)
{
    g_autoptr(InkWaveform) waveform = taken;
    Candidate candidate = {NULL, INFINITY, -INFINITY, -INFINITY, FALSE};
    guint steps = tuner->colors.count * tuner->colors.count + 1;
    InkColor tour[INK_MAX_READINGS + 2] = {0};
    InkTrial trial = {.band = tuner->band};

    for (guint i = 0; waveform && i < tuner->tried->len; i++) {
        const Candidate *known = &g_array_index(tuner->tried, Candidate, i);
        if (ink_waveform_equal(known->waveform, waveform))
            return *known;
    }
    if (!waveform || !can_try(tuner))
        return candidate;
    plan_tour(tuner, tour);
    for (guint i = 0; i < steps; i++) {
        if (!ink_rig_read(tuner->rig, waveform, tour[i], tour[i + 1], tuner->looks,
                          &trial.measurement, NULL, &tuner->error))
            return (Candidate){NULL, INFINITY, -INFINITY, -INFINITY, FALSE};
        judge(tuner, &trial.measurement, &candidate);
        candidate.is_whole = i + 1 == steps;
        /* Diff mode builds on what was there, so a miss at first may be the last waveform's. */
        if (candidate.drive_margin < 0 &&
            (i >= 2 || ink_waveform_mode(waveform) != INK_MODE_DIFF)) {
            tuner->suspect = (InkMeterReading){.from = tour[i], .to = tour[i + 1]};
            break;
        }
    }
    if (candidate.is_whole)
        tuner->last_whole = trial.measurement;
    trial.x = candidate.ms = length_of(waveform);
    ink_rig_record(tuner->rig, waveform, &trial);
    candidate.waveform = g_steal_pointer(&waveform);
    g_array_append_val(tuner->tried, candidate);
    return candidate;
}

/* The shortest with that much to spare, or NULL. */
static Candidate *shortest(const Tuner *tuner, double guard)
{
    Candidate *best = NULL;

    for (guint i = 0; i < tuner->tried->len; i++) {
        Candidate *candidate = &g_array_index(tuner->tried, Candidate, i);
        if (candidate->is_whole && candidate->margin >= guard &&
            (!best || candidate->ms < best->ms))
            best = candidate;
    }
    return best;
}

static Candidate try_stretch(Tuner *tuner, double stretch)
{
    return try(tuner, stretch == 1 ? ink_waveform_copy(tuner->base)
                                   : ink_knob_turn(tuner->base, NULL, stretch));
}

/* The nth stretch to look at: doublings, halvings, and then ever finer steps between them. */
static double stretch_at(guint n)
{
    static const double octaves[] = {0, 1, 2, 3, -1, -2, 4, -3, -4};
    static const double parts[] = {0, 4, 2, 6, 1, 3, 5, 7};

    return n < G_N_ELEMENTS(octaves) * G_N_ELEMENTS(parts)
               ? exp2(octaves[n % G_N_ELEMENTS(octaves)] - parts[n / G_N_ELEMENTS(octaves)] / 8)
               : 0;
}

/* From a stretch that is good, down to within `ratio` of the least. */
static double bisect(Tuner *tuner, double good, double first_step, double ratio)
{
    double bad = 0;

    while (good > 1.0 / 64 && good > bad * ratio && can_try(tuner)) {
        double stretch = bad > 0 ? sqrt(good * bad) : good / first_step;
        *(try_stretch(tuner, stretch).drive_margin >= tuner->guard ? &good : &bad) = stretch;
    }
    return good;
}

/* The least stretch that drives the ink far enough, to within `ratio`; or 0. */
static double find_stretch(Tuner *tuner, double ratio)
{
    double good = 0;
    double best_margin = -1;

    /* Where the ink can only just meet the limits, there is less to spare than one would like. */
    for (guint n = 0; stretch_at(n) > 0 && best_margin < tuner->guard && can_try(tuner) &&
                      (good == 0 || stretch_at(n) <= 2 * good);
         n++) {
        double margin = try_stretch(tuner, stretch_at(n)).drive_margin;
        if (margin >= 0 && margin > best_margin) {
            good = stretch_at(n);
            best_margin = margin;
        } else if (good > 0) {
            break;
        }
    }
    if (good > 0 && best_margin < tuner->guard)
        tuner->guard = best_margin * 0.6;
    good = bisect(tuner, good, 2, ratio);
    if (good == 0 || ratio > DEAR_RATIO ||
        try_stretch(tuner, good / DEAR_RATIO).drive_margin < tuner->guard / 4)
        return good;
    tuner->guard /= 4;
    return bisect(tuner, good / DEAR_RATIO, 1.1, ratio);
}

/* How far the greys are from their places, by one reading of each. */
static double gray_error(Tuner *tuner, const InkWaveform *waveform)
{
    double white = ink_measurement_mean(&tuner->last_whole, INK_COLOR_WHITE);
    double black = ink_measurement_mean(&tuner->last_whole, INK_COLOR_BLACK);
    InkMeasurement seen = {0};
    double sum = 0;

    for (InkColor gray = INK_COLOR_LIGHT_GRAY; gray <= INK_COLOR_DARK_GRAY; gray++) {
        if (!can_try(tuner) ||
            !ink_rig_read(tuner->rig, waveform, (InkColor)MAX(tuner->rig->shown, 0), gray,
                          tuner->looks, &seen, NULL, &tuner->error))
            return INFINITY;
        sum += pow(ink_measurement_mean(&seen, gray) - black -
                       (white - black) * (gray == INK_COLOR_LIGHT_GRAY ? 2 : 1) / 3,
                   2);
    }
    return sqrt(sum);
}

/* Turns one knob for as long as that helps. `seen` has what need not be read again. */
static void turn_for_gray(Tuner *tuner, const InkWaveform **best, double *least,
                          const InkKnob *knob, double factor, GPtrArray *seen)
{
    while (*least > tuner->limits.value[INK_LIMIT_GRAY_SPACING] / 2) {
        InkWaveform *turned = ink_knob_turn(*best, knob, factor);
        if (!turned ||
            g_ptr_array_find_with_equal_func(seen, turned, (GEqualFunc)ink_waveform_equal, NULL)) {
            ink_waveform_free(turned);
            return;
        }
        g_ptr_array_add(seen, turned);

        double error = gray_error(tuner, turned);
        if (error >= *least)
            return;
        *least = error;
        *best = turned;
    }
}

static void space_grays(Tuner *tuner, double stretch)
{
    static const double factors[] = {0.6, 1.6, 0.8, 1.25, 0.9, 1.11, 0.8, 1.25};
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func((GDestroyNotify)ink_waveform_free);
    const InkWaveform *best = try_stretch(tuner, stretch).waveform;
    if (!best)
        return;

    g_autoptr(GArray) knobs = ink_knobs_of(best);
    double least = gray_error(tuner, best);
    g_ptr_array_add(seen, ink_waveform_copy(best));
    for (guint i = 0; i < G_N_ELEMENTS(factors) * knobs->len; i++) {
        const InkKnob *knob = &g_array_index(knobs, InkKnob, i % knobs->len);
        if (knob->sets_gray)
            turn_for_gray(tuner, &best, &least, knob, factors[i / knobs->len], seen);
    }
    try(tuner, ink_waveform_copy(best));
    /* Failing that, an even stretch may yet fall right. Two readings rule most of them out. */
    for (int n = -4; n < 48 && !shortest(tuner, 0) && can_try(tuner); n++) {
        g_autoptr(InkWaveform) even = ink_knob_turn(tuner->base, NULL, stretch * pow(1.05, n));
        if (even && gray_error(tuner, even) < 1.2 * tuner->limits.value[INK_LIMIT_GRAY_SPACING])
            try(tuner, g_steal_pointer(&even));
    }
}

/* Always cuts the part that promises most. A cut that fails is halved for the next time. */
static void shorten_parts(Tuner *tuner)
{
    double cuts[INK_MAX_GROUPS * INK_MAX_PHASES] = {0};
    guint n_knobs = 0;

    while (can_try(tuner) && shortest(tuner, tuner->guard)) {
        Candidate best = *shortest(tuner, tuner->guard);
        g_autoptr(GArray) knobs = ink_knobs_of(best.waveform);
        int chosen = -1;
        double most = 0;
        for (guint i = 0; i < knobs->len; i++) {
            const InkKnob *knob = &g_array_index(knobs, InkKnob, i);
            cuts[i] = knobs->len == n_knobs ? cuts[i] : 0;
            if (!knob->sets_gray && cuts[i] < LEAST_CUT && knob->share * (1 - cuts[i]) > most) {
                most = knob->share * (1 - cuts[i]);
                chosen = (int)i;
            }
        }
        n_knobs = knobs->len;
        if (chosen < 0)
            return;

        InkWaveform *cut =
            ink_knob_turn(best.waveform, &g_array_index(knobs, InkKnob, chosen), cuts[chosen]);
        if (cut && length_of(cut) >= best.ms)
            g_clear_pointer(&cut, ink_waveform_free);
        if (try(tuner, cut).margin < tuner->guard)
            cuts[chosen] = cuts[chosen] == 0 ? FIRST_CUT : sqrt(cuts[chosen]);
    }
}

/* Learns the meter's noise, and how red the band is where no limit that can be judged says. */
static void get_bearings(Tuner *tuner)
{
    gboolean has_red = tuner->colors.colors[tuner->colors.count - 1] == INK_COLOR_RED;
    gboolean is_tireless = ink_meter_is_tireless(tuner->rig->meter);
    InkMeasurement seen = {0};
    double noise = 0;

    tuner->rig->shown = -1;
    ink_rig_read(tuner->rig, tuner->base, INK_COLOR_WHITE,
                 has_red ? INK_COLOR_RED : INK_COLOR_BLACK, is_tireless ? NOISE_LOOKS : 1, &seen,
                 &noise, &tuner->error);
    tuner->rig->looks = tuner->looks =
        (guint)CLAMP(ceil(pow(noise / WANTED_NOISE, 2)), 1, MOST_LOOKS);

    InkRange range = ink_project_band(tuner->rig->run->project, tuner->band)->range;
    if (!tuner->error && (seen.celsius < range.from_celsius - INK_SETTLED_CELSIUS ||
                          seen.celsius > range.to_celsius + INK_SETTLED_CELSIUS))
        ink_rig_say(
            tuner->rig,
            "warning: the panel is at %s °C, but this band serves %s; qualify can tune it there",
            ink_text_number(seen.celsius, 1).text, ink_range_text(range).text);
    tuner->guard = CLAMP(GUARD_DEVIATIONS * noise, LEAST_GUARD, MOST_GUARD);
    /* Diff mode carries some of every earlier picture, and a tour cannot try them all. */
    if (ink_waveform_mode(tuner->base) == INK_MODE_DIFF)
        tuner->guard += 2 * LEAST_GUARD;
    if (!has_red || tuner->error)
        return;
    if (isnan(seen.readings[0].a)) {
        /* A red that misses its own limit, or is still near white, is not one to keep. */
        if (!tuner->limits.has[INK_LIMIT_RED] ||
            fabs(seen.readings[0].l - tuner->limits.value[INK_LIMIT_RED] - 5) <= 5)
            tuner->red_l = seen.readings[0].l;
        ink_rig_say(tuner->rig,
                    "warning: the meter gives no a*, so red is judged by L* alone; look at it");
    } else if (!tuner->limits.has[INK_LIMIT_RED_A] && seen.readings[0].a > 10) {
        ink_limits_set(&tuner->limits, INK_LIMIT_RED_A, KEPT_RED * seen.readings[0].a);
        ink_rig_say(tuner->rig, "no limit is set on red, so its a* is kept above %.0f",
                    tuner->limits.value[INK_LIMIT_RED_A]);
    }
}

/* Measures the shortest again, and failing that the next. */
static const InkWaveform *confirm(Tuner *tuner, guint end, InkTrial *trial)
{
    while (!tuner->error && shortest(tuner, 0) &&
           tuner->rig->refreshes + ink_rig_measure_cost(tuner->base) <= end) {
        Candidate *best = shortest(tuner, shortest(tuner, tuner->guard) ? tuner->guard : 0);
        if (!ink_rig_measure(tuner->rig, best->waveform, &trial->measurement, &tuner->error))
            break;
        trial->x = best->ms;
        ink_rig_record(tuner->rig, best->waveform, trial);
        if (trial->verdict.passes)
            return best->waveform;
        best->is_whole = FALSE;
        tuner->guard *= 2;
    }
    return NULL;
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

gboolean ink_tune_plan(const InkRun *run, guint band, guint *refreshes, GError **error)
{
    g_autoptr(InkWaveform) base =
        balanced_copy(ink_project_band(run->project, band)->waveform, error);
    guint least = base ? 2 * ink_rig_measure_cost(base) + 5 + RESUME_REFRESHES : 0;

    *refreshes += run->budget;
    return base && (run->budget >= least || ink_fail(error, INK_ERROR_INPUT,
                                                     "a budget of %u refreshes is too small: to "
                                                     "try one waveform and confirm it takes %u",
                                                     run->budget, least));
}

static void report(const Tuner *tuner, guint first_trial, const InkTrial *result)
{
    InkRunResult *outcome = tuner->rig->outcome;
    const InkBand *band = ink_project_band(outcome->project, tuner->band);
    g_autofree char *name = ink_text_one_line(band->name);
    const InkVerdict *nearest = NULL;

    if (result) {
        g_autofree char *table = ink_verdict_table(&result->measurement, &result->verdict);
        g_string_append_printf(
            outcome->text,
            "Band \"%s\" is tuned: %s in place of %s, confirmed by measuring again.\n\n%s\n", name,
            ink_text_duration(result->x).text, ink_text_duration(length_of(band->waveform)).text,
            table);
        return;
    }
    for (guint i = first_trial; i < outcome->trials->len; i++) {
        const InkVerdict *verdict = &g_array_index(outcome->trials, InkTrial, i).verdict;
        if (!verdict->passes && (!nearest || verdict->least_margin > nearest->least_margin))
            nearest = verdict;
    }

    g_autofree char *misses = nearest ? ink_verdict_misses(nearest) : g_strdup("red did not hold");
    g_string_append_printf(outcome->text,
                           "Band \"%s\" cannot meet the limits in %u refreshes with these rails, "
                           "and is not changed. At its nearest, %s.\n",
                           name, tuner->rig->run->budget, misses);
}

gboolean ink_tune(InkRig *rig, guint band, gboolean *is_met, GError **error)
{
    InkProject *project = rig->outcome->project;
    g_autoptr(InkWaveform) base = balanced_copy(ink_project_band(project, band)->waveform, error);
    if (!base)
        return FALSE;

    g_autoptr(GArray) tried = g_array_new(FALSE, FALSE, sizeof(Candidate));
    guint end = rig->refreshes + rig->run->budget - RESUME_REFRESHES;
    guint cost = ink_rig_measure_cost(base);
    guint first_trial = rig->outcome->trials->len;
    gboolean has_grays = ink_waveform_mode(base) == INK_MODE_GRAY4;
    Tuner tuner = {rig,
                   band,
                   base,
                   ink_rig_colors(base),
                   rig->limits,
                   NAN,
                   .tried = tried,
                   .end = end - cost * (rig->run->budget >= 15 * cost ? 2 : 1)};
    InkTrial result = {.band = band};

    get_bearings(&tuner);

    double stretch = find_stretch(&tuner, has_grays ? COARSE_RATIO : FINE_RATIO);
    if (has_grays && stretch > 0 && try_stretch(&tuner, stretch).margin < tuner.guard)
        space_grays(&tuner, stretch);
    if (!shortest(&tuner, tuner.guard))
        tuner.guard = 0;
    /* Or noise alone would turn down half of the cuts that make no difference to the ink. */
    tuner.guard *= 0.75;
    shorten_parts(&tuner);

    const InkWaveform *found = confirm(&tuner, end, &result);
    *is_met = found != NULL;
    report(&tuner, first_trial, found ? &result : NULL);
    if (found) {
        ink_project_set_band_waveform(project, band, found);
        ink_project_set_band_untuned(project, band, FALSE);
        ink_project_set_band_tuned_at(project, band, result.measurement.celsius, NULL);
        ink_project_add_measurement(project, band, &result.measurement);
    }
    for (guint i = 0; i < tried->len; i++)
        ink_waveform_free(g_array_index(tried, Candidate, i).waveform);
    if (tuner.error)
        g_propagate_error(error, tuner.error);
    return !tuner.error;
}
