#include "core/measure/search.h"

#include "core/measure/knobs.h"

#define LEAST_STRETCH (1.0 / 64)
#define MOST_STRETCH 16.0
#define STEEPEST_L 25.0 /* the most that a figure is taken to move when a length grows e times */
#define FINE_STEP 0.03  /* steps are logarithms of ratios */
#define STALLED_STEP 0.2
#define GRAY_STEP 0.15
#define WIDEST_STEP 0.7
#define LAST_HOPE_L (-4.0) /* the least promise worth a look, where nothing has passed */
#define DEAR_RATIO 1.05    /* what the guard may cost in length before it is thinned */
#define THIN_GUARD 0.25
#define LENGTH_IN_L 5.0 /* how much nearer a start must be, to be worth e times the length */
#define AMPLE_PROMISE_L 1.0
#define NEAR_L 0.5
#define LEAST_GAIN 0.1 /* of a miss, for a change to be worth keeping */
#define FIRST_GRAY_CUT 0.84
#define FIRST_CUT 0.5
#define LEAST_CUT 0.96

typedef struct {
    double x; /* the logarithm of the factor */
    InkAttempt attempt;
    gboolean is_explored; /* from here to the next */
} Point;

/* The even stretches of one waveform. */
typedef struct {
    InkTrials *trials;
    const InkWaveform *source;
    GArray *points; /* shortest first */
} Scan;

static Point *point_at(const Scan *scan, guint index)
{
    return &g_array_index(scan->points, Point, index);
}

static InkAttempt try_at(Scan *scan, double x)
{
    Point point = {x,
                   ink_trials_try(scan->trials, x == 0 ? ink_waveform_copy(scan->source)
                                                       : ink_knob_turn(scan->source, NULL, exp(x))),
                   FALSE};
    guint index = 0;

    while (index < scan->points->len && point_at(scan, index)->x < x)
        index++;
    if (point.attempt.waveform)
        g_array_insert_val(scan->points, index, point);
    return point.attempt;
}

static gboolean misses_spacing(InkAttempt attempt)
{
    return attempt.margin < 0 && attempt.drive_margin >= 0;
}

/* Whether one that passes is in hand, and to go on to `ms` for more margin would be too dear. */
static gboolean is_settled(const InkTrials *trials, double ms)
{
    const InkAttempt *safe = ink_trials_shortest(trials, trials->guard);
    const InkAttempt *thin = ink_trials_shortest(trials, trials->guard * THIN_GUARD);

    return (safe && safe->ms <= ms) || (thin && thin->ms * DEAR_RATIO < ms);
}

/* Whether the limits were as near at a quarter of this length. Longer pushes would only stress the
 * panel. */
static gboolean is_futile(const Scan *scan, double x)
{
    double early = -INFINITY;
    double late = -INFINITY;

    for (guint i = 0; i < scan->points->len; i++) {
        double *best = point_at(scan, i)->x <= x - log(4) ? &early : &late;
        *best = MAX(*best, point_at(scan, i)->attempt.margin);
    }
    return x > log(4) && late <= early;
}

/* From below, since a miss costs a few refreshes and a pass a whole tour. Each step is as long as
 * the miss shows to be safe, or longer while the miss hardly changes. */
static void climb(Scan *scan, double from)
{
    InkAttempt last = {0};
    double least_step = FINE_STEP;

    for (double x = log(from); x <= log(MOST_STRETCH) && ink_trials_can_try(scan->trials);) {
        InkAttempt attempt = try_at(scan, x);
        if (!attempt.waveform || attempt.waveform == last.waveform) {
            x += FINE_STEP / 2;
            continue;
        }
        if (is_settled(scan->trials, attempt.ms * exp(FINE_STEP)) || is_futile(scan, x))
            return;

        double miss = scan->trials->guard - attempt.margin;
        gboolean has_stalled = last.waveform && fabs(attempt.margin - last.margin) < miss / 4;
        least_step = has_stalled
                         ? MIN(2 * least_step, CLAMP(miss / STEEPEST_L, STALLED_STEP, WIDEST_STEP))
                         : FINE_STEP;
        x += MAX(least_step,
                 MIN(miss / STEEPEST_L, misses_spacing(attempt) ? GRAY_STEP : WIDEST_STEP));
        last = attempt;
    }
}

/* The most margin that there may be between two neighbours. */
static double promise_after(const Scan *scan, guint index)
{
    const Point *left = point_at(scan, index);
    const Point *right = left + 1;

    if (left->is_explored || left->attempt.waveform == right->attempt.waveform ||
        right->x - left->x < FINE_STEP / 4 ||
        right->attempt.ms <= left->attempt.ms * exp(FINE_STEP))
        return -INFINITY;
    return MAX(left->attempt.margin, right->attempt.margin) + STEEPEST_L * (right->x - left->x) / 2;
}

/* Once something passes, a gap is worth what it may save. */
static double worth_after(const Scan *scan, guint index)
{
    const InkAttempt *passing = ink_trials_shortest(scan->trials, 0);
    double promise = promise_after(scan, index);
    double saving = passing ? log(passing->ms / point_at(scan, index)->attempt.ms) : 0;

    return passing ? MIN(promise, AMPLE_PROMISE_L) * MAX(saving, FINE_STEP) : promise;
}

/* Rounding and greys can leave a narrow range that passes between two that miss. This spends up to
 * a `share` of the refreshes left on gaps that promise more than `least`, and any number on a gap
 * that ends in a pass. */
static void fill_gaps(Scan *scan, double least, double share)
{
    InkTrials *trials = scan->trials;
    guint start = trials->rig->refreshes;
    double end = start + share * (trials->end - MIN(trials->end, start));

    while (ink_trials_can_try(trials)) {
        double bar = ink_trials_shortest(trials, trials->guard * THIN_GUARD) ? 0 : least;
        double most = -INFINITY;
        int best = -1;
        for (guint i = 0; i + 1 < scan->points->len; i++) {
            if (promise_after(scan, i) > bar && worth_after(scan, i) > most &&
                !is_settled(trials, point_at(scan, i)->attempt.ms * exp(FINE_STEP)) &&
                (trials->rig->refreshes < end || point_at(scan, i + 1)->attempt.margin >= 0)) {
                most = worth_after(scan, i);
                best = (int)i;
            }
        }
        if (best < 0)
            return;

        Point *left = point_at(scan, (guint)best);
        if (!try_at(scan, (left->x + left[1].x) / 2).waveform)
            left->is_explored = TRUE;
    }
}

/* The best start for mending, of those that missed only the greys; or of any. Rounding spoils the
 * proportions of one that is shorter than the source, so it counts only if it came near. */
static InkAttempt nearest(const Scan *scan, gboolean only_grays)
{
    InkAttempt best = {0};

    for (guint i = 0; i < scan->points->len; i++) {
        InkAttempt attempt = point_at(scan, i)->attempt;
        if ((only_grays ? misses_spacing(attempt)
                        : point_at(scan, i)->x >= 0 || attempt.margin > -NEAR_L) &&
            (!best.waveform ||
             attempt.margin > best.margin + LENGTH_IN_L * log(attempt.ms / best.ms)))
            best = attempt;
    }
    return best;
}

/* Moves the greys of one waveform toward their places between its white and its black. */
typedef struct {
    InkTrials *trials;
    InkAttempt start;
    GPtrArray *seen; /* of waveforms that need not be read again */
    const InkWaveform *best;
    double least_error;
} Spacing;

/* By one reading of each grey. */
static double gray_error(const Spacing *spacing, const InkWaveform *waveform)
{
    InkRig *rig = spacing->trials->rig;
    double range = spacing->start.white_l - spacing->start.black_l;
    InkMeasurement seen = {0};
    double sum = 0;

    for (InkColor gray = INK_COLOR_LIGHT_GRAY; gray <= INK_COLOR_DARK_GRAY; gray++) {
        if (!ink_trials_can_try(spacing->trials) ||
            !ink_rig_read(rig, waveform, (InkColor)MAX(rig->shown, 0), gray, rig->looks, &seen,
                          NULL, &spacing->trials->error))
            return INFINITY;
        sum += pow(ink_measurement_mean(&seen, gray) - spacing->start.black_l -
                       range * (gray == INK_COLOR_LIGHT_GRAY ? 2 : 1) / 3,
                   2);
    }
    return sqrt(sum);
}

/* Turns one knob for as long as that helps. */
static void turn_for_gray(Spacing *spacing, const InkKnob *knob, double factor)
{
    while (spacing->least_error > spacing->trials->limits.value[INK_LIMIT_GRAY_SPACING] / 2) {
        g_autoptr(InkWaveform) turned = ink_knob_turn(spacing->best, knob, factor);
        if (!turned || g_ptr_array_find_with_equal_func(spacing->seen, turned,
                                                        (GEqualFunc)ink_waveform_equal, NULL))
            return;

        const InkWaveform *kept = turned;
        double error = gray_error(spacing, turned);
        g_ptr_array_add(spacing->seen, g_steal_pointer(&turned));
        if (error >= spacing->least_error)
            return;
        spacing->least_error = error;
        spacing->best = kept;
    }
}

static InkAttempt space_grays(InkTrials *trials, InkAttempt start)
{
    static const double factors[] = {0.6, 1.6, 0.8, 1.25, 0.9, 1.11, 0.8, 1.25};
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func((GDestroyNotify)ink_waveform_free);
    g_autoptr(GArray) knobs = ink_knobs_of(start.waveform);
    Spacing spacing = {trials, start, seen, start.waveform, 0};

    spacing.least_error = gray_error(&spacing, start.waveform);
    g_ptr_array_add(seen, ink_waveform_copy(start.waveform));
    for (guint i = 0; i < G_N_ELEMENTS(factors) * knobs->len; i++) {
        const InkKnob *knob = &g_array_index(knobs, InkKnob, i % knobs->len);
        if (knob->sets_gray)
            turn_for_gray(&spacing, knob, factors[i / knobs->len]);
    }

    InkAttempt spaced = ink_trials_try(trials, ink_waveform_copy(spacing.best));
    return spaced.margin > start.margin ? spaced : start;
}

/* Turns each knob by each factor, for as long as that brings the limits nearer. It stops with a
 * third of the refreshes left. */
static InkAttempt mend(InkTrials *trials, InkAttempt best, GArray *(*knobs_of)(const InkWaveform *),
                       const double *factors, guint n_factors)
{
    guint end = (trials->rig->refreshes + 2 * trials->end) / 3;

    for (guint i = 0; best.margin < trials->guard && trials->rig->refreshes < end;) {
        g_autoptr(GArray) knobs = knobs_of(best.waveform);
        if (i >= n_factors * knobs->len)
            break;

        InkAttempt turned = ink_trials_try(
            trials, ink_knob_turn(best.waveform, &g_array_index(knobs, InkKnob, i % knobs->len),
                                  factors[i / knobs->len]));
        if (turned.margin > best.margin + MAX(trials->guard, -best.margin * LEAST_GAIN))
            best = turned;
        else
            i++;
    }
    return best;
}

/* Where no even stretch will do. */
static void mend_parts(InkTrials *trials, InkAttempt best)
{
    static const double coarse[] = {1.6, 0.6};
    static const double drastic[] = {0.5, 0, 2};
    static const double fine[] = {1.25, 0.8, 1.1, 0.9};

    best = mend(trials, best, ink_knobs_of, coarse, G_N_ELEMENTS(coarse));
    best = mend(trials, best, ink_knobs_of_phases, drastic, G_N_ELEMENTS(drastic));
    mend(trials, best, ink_knobs_of, fine, G_N_ELEMENTS(fine));
}

/* Always cuts the part that promises most. A cut that fails is halved for the next time. */
static void shorten_parts(InkTrials *trials)
{
    double cuts[INK_MAX_GROUPS * INK_MAX_PHASES] = {0};
    guint n_knobs = 0;

    while (ink_trials_can_try(trials) && ink_trials_shortest(trials, trials->guard)) {
        InkAttempt best = *ink_trials_shortest(trials, trials->guard);
        g_autoptr(GArray) knobs = ink_knobs_of(best.waveform);
        int chosen = -1;
        double most = 0;
        for (guint i = 0; i < knobs->len; i++) {
            const InkKnob *knob = &g_array_index(knobs, InkKnob, i);
            cuts[i] = knobs->len == n_knobs ? cuts[i] : 0;
            cuts[i] = knob->sets_gray ? MAX(cuts[i], FIRST_GRAY_CUT) : cuts[i];
            if (cuts[i] < LEAST_CUT && knob->share * (1 - cuts[i]) > most) {
                most = knob->share * (1 - cuts[i]);
                chosen = (int)i;
            }
        }
        n_knobs = knobs->len;
        if (chosen < 0)
            return;

        InkWaveform *cut =
            ink_knob_turn(best.waveform, &g_array_index(knobs, InkKnob, chosen), cuts[chosen]);
        if (cut && ink_trials_length(cut) >= best.ms)
            g_clear_pointer(&cut, ink_waveform_free);
        if (ink_trials_try(trials, cut).margin < trials->guard)
            cuts[chosen] = cuts[chosen] == 0 ? FIRST_CUT : sqrt(cuts[chosen]);
    }
}

/* All that pass with little to spare may miss when they are measured again. */
static void find_fallback(InkTrials *trials)
{
    static const double factors[] = {1.08, 1.25};
    const InkAttempt *thin = ink_trials_shortest(trials, 0);
    const InkWaveform *waveform = thin ? thin->waveform : NULL;

    for (guint i = 0;
         waveform && i < G_N_ELEMENTS(factors) && !ink_trials_shortest(trials, trials->guard); i++)
        ink_trials_try(trials, ink_knob_turn(waveform, NULL, factors[i]));
}

/* A thin guard fails more often when it is confirmed, so one more chance is kept for that. */
static void thin_guard_if_dear(InkTrials *trials)
{
    const InkAttempt *safe = ink_trials_shortest(trials, trials->guard);
    const InkAttempt *thin = ink_trials_shortest(trials, trials->guard * THIN_GUARD);

    if (!thin) {
        trials->guard = 0;
    } else if (!safe || safe->ms > thin->ms * DEAR_RATIO) {
        trials->guard = thin->margin;
        trials->end -= MIN(trials->end, ink_trials_measure_cost(thin->waveform));
    }
}

void ink_search_shortest(InkTrials *trials, const InkWaveform *base)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(Point));
    Scan even = {trials, base, points};
    gboolean is_short_of_refreshes = trials->rig->run->budget < 6 * trials->cost;

    try_at(&even, 0);
    climb(&even, is_short_of_refreshes ? 0.5 : LEAST_STRETCH);
    fill_gaps(&even, 0, 0.25);

    InkAttempt grays = nearest(&even, TRUE);
    const InkAttempt *passing = ink_trials_shortest(trials, trials->guard * THIN_GUARD);
    if (!passing && nearest(&even, FALSE).waveform)
        mend_parts(trials, grays.waveform ? space_grays(trials, grays) : nearest(&even, FALSE));
    else if (passing && grays.waveform &&
             (grays.ms * DEAR_RATIO < passing->ms || !ink_trials_shortest(trials, trials->guard)))
        space_grays(trials, grays);
    if (!ink_trials_shortest(trials, 0))
        fill_gaps(&even, LAST_HOPE_L, 1);
    find_fallback(trials);
    thin_guard_if_dear(trials);
    /* Or noise alone would turn down half of the cuts that make no difference to the ink. */
    trials->floor = trials->guard *= 0.75;
    shorten_parts(trials);
}
