#include "core/measure/trials.h"

#include "core/measure/knobs.h"

#define ASSUMED_FRAME_MS 20
#define RED_DRIFT_L 3
#define CLEARING_STRETCH 4

static const InkAttempt untried = {NULL, INFINITY, -INFINITY, -INFINITY, NAN, NAN, FALSE};

static gboolean is_diff(const InkWaveform *waveform)
{
    return ink_waveform_mode(waveform) == INK_MODE_DIFF;
}

/* The second time from a cleared panel, where a tour is short enough to afford it. */
static gboolean goes_round_twice(const InkWaveform *waveform)
{
    return ink_rig_colors(waveform).count == 2;
}

static guint clearing_cost(const InkWaveform *waveform)
{
    return is_diff(waveform) ? 3 : 1;
}

guint ink_trials_measure_cost(const InkWaveform *waveform)
{
    return clearing_cost(waveform) + ink_rig_measure_cost(waveform);
}

/* Going to the suspects first can leave a tour some steps to take twice. */
guint ink_trials_try_cost(const InkWaveform *waveform)
{
    return ink_rig_round_cost(waveform) + ink_rig_colors(waveform).count - 1 +
           (goes_round_twice(waveform) ? clearing_cost(waveform) + ink_rig_round_cost(waveform)
                                       : 0);
}

void ink_trials_init(InkTrials *trials, InkRig *rig, guint band, const InkWaveform *base)
{
    *trials = (InkTrials){
        .rig = rig,
        .band = band,
        .colors = ink_rig_colors(base),
        .cost = ink_trials_try_cost(base),
        .limits = rig->limits,
        .red_l = NAN,
        .attempts = g_array_new(FALSE, FALSE, sizeof(InkAttempt)),
        .waveforms = g_ptr_array_new_with_free_func((GDestroyNotify)ink_waveform_free),
    };
}

void ink_trials_clear(InkTrials *trials)
{
    g_clear_pointer(&trials->attempts, g_array_unref);
    g_clear_pointer(&trials->waveforms, g_ptr_array_unref);
    g_clear_error(&trials->error);
}

double ink_trials_length(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    return isnan(analysis->duration_ms) ? (double)analysis->frames * ASSUMED_FRAME_MS
                                        : analysis->duration_ms;
}

gboolean ink_trials_can_try(const InkTrials *trials)
{
    return !trials->error && trials->rig->refreshes + trials->cost <= trials->end;
}

static InkAttempt judge(const InkTrials *trials, const InkMeasurement *seen)
{
    InkVerdict verdict = ink_verdict_of(seen, &trials->limits);
    InkAttempt attempt = {.white_l = ink_measurement_mean(seen, INK_COLOR_WHITE),
                          .black_l = ink_measurement_mean(seen, INK_COLOR_BLACK)};

    /* With only L* to go by, red must stay as it was, or white would pass for it. */
    attempt.drive_margin = fmin(
        INFINITY, RED_DRIFT_L - fabs(ink_measurement_mean(seen, INK_COLOR_RED) - trials->red_l));
    for (InkLimit limit = 0; limit < INK_LIMIT_GRAY_SPACING; limit++)
        attempt.drive_margin = fmin(attempt.drive_margin, verdict.margin[limit]);
    attempt.margin = fmin(attempt.drive_margin, verdict.margin[INK_LIMIT_GRAY_SPACING]);
    return attempt;
}

/* Keeps the fewest readings that still show most of the miss. */
static void suspect(InkTrials *trials, const InkMeasurement *seen, InkAttempt attempt)
{
    trials->suspects = *seen;
    trials->is_spacing_suspect = attempt.margin < attempt.drive_margin;
    for (guint i = seen->n_readings; i-- > 0;) {
        InkMeasurement fewer = trials->suspects;
        fewer.readings[i] = fewer.readings[--fewer.n_readings];
        if (judge(trials, &fewer).margin - trials->floor < (attempt.margin - trials->floor) * 0.8)
            trials->suspects = fewer;
    }
}

/* What a trial has read. Its first step starts from what another waveform left, so does not count.
 */
typedef struct {
    gboolean is_read[INK_MAX_MEASURED_COLORS][INK_MAX_MEASURED_COLORS];
    gboolean is_seen[INK_MAX_MEASURED_COLORS];
    InkColor at;
} Tour;

static guint count_unread(const InkTrials *trials, const Tour *tour, InkColor from)
{
    guint count = 0;

    for (guint i = 0; i < trials->colors.count; i++)
        count += tour->is_read[from][trials->colors.colors[i]] ? 0 : 1;
    return count;
}

/* The colour that brings the tour to a suspect soonest, or -1 once all are read. */
static int toward_suspect(const InkTrials *trials, const Tour *tour)
{
    int next = -1;

    for (guint i = 0; i < trials->suspects.n_readings; i++) {
        const InkMeterReading *reading = &trials->suspects.readings[i];
        if (trials->is_spacing_suspect ? tour->is_seen[reading->to]
                                       : tour->is_read[reading->from][reading->to])
            continue;
        if (reading->from == reading->to && reading->to == tour->at && !tour->is_seen[tour->at])
            continue;
        if (trials->is_spacing_suspect ? reading->to != tour->at : reading->from == tour->at)
            return (int)reading->to;
        next = (int)(trials->is_spacing_suspect ? reading->to : reading->from);
    }
    return next;
}

/* Suspects first; then by an unread step if there is one, to where most is unread. A colour
 * follows itself straight after another, as it does in a measurement. -1 at the end. */
static int next_color(const InkTrials *trials, const Tour *tour)
{
    int next = toward_suspect(trials, tour);
    guint most = 0;

    if (next >= 0)
        return next;
    for (guint i = 0; i < trials->colors.count; i++) {
        InkColor to = trials->colors.colors[i];
        guint worth = count_unread(trials, tour, to);
        if (!tour->is_read[tour->at][to])
            worth += (to == tour->at && tour->is_seen[to] ? 4U : 2U) * INK_MAX_MEASURED_COLORS;
        if (!tour->is_seen[tour->at] && to == tour->at)
            worth = 0;
        if (worth > most) {
            most = worth;
            next = (int)to;
        }
    }
    return next;
}

static gboolean read_step(InkTrials *trials, const InkWaveform *waveform, InkColor from,
                          InkColor to, InkMeasurement *seen)
{
    return ink_rig_read(trials->rig, waveform, from, to, trials->rig->looks, seen, NULL,
                        &trials->error);
}

static InkAttempt go_round(InkTrials *trials, const InkWaveform *waveform, InkMeasurement *seen)
{
    Tour tour = {.at = trials->rig->shown < 0 ? INK_COLOR_WHITE : (InkColor)trials->rig->shown};
    InkAttempt attempt = untried;
    guint steps = 0;

    for (int to = next_color(trials, &tour); to >= 0; to = next_color(trials, &tour)) {
        if (trials->rig->refreshes >= trials->end ||
            !read_step(trials, waveform, tour.at, (InkColor)to, seen))
            return untried;
        tour.is_read[tour.at][to] = steps++ > 0;
        tour.is_seen[to] = TRUE;
        tour.at = (InkColor)to;
        attempt = judge(trials, seen);
        /* Diff mode builds on what was there, so a miss at first may be the last waveform's. And a
         * small miss must not hide whether the last one has grown or shrunk. */
        if (attempt.margin < trials->floor && (steps > 2 || !is_diff(waveform)) &&
            toward_suspect(trials, &tour) < 0) {
            suspect(trials, seen, attempt);
            return attempt;
        }
    }
    attempt.is_whole = TRUE;
    return attempt;
}

/* Ink carries some of every earlier picture, and a short waveform does not wipe that out. A longer
 * copy leaves the deep white of a cleared panel; in diff mode it goes there and back, to balance.
 */
static gboolean clear(InkTrials *trials, const InkWaveform *waveform)
{
    g_autoptr(InkWaveform) longer = ink_knob_turn(waveform, NULL, CLEARING_STRETCH);
    InkColor from = (InkColor)MAX(trials->rig->shown, 0);
    InkMeasurement unused = {0};

    if (!longer || !is_diff(waveform))
        return !longer || read_step(trials, longer, from, INK_COLOR_WHITE, &unused);
    return (from == INK_COLOR_WHITE ||
            read_step(trials, waveform, from, INK_COLOR_WHITE, &unused)) &&
           read_step(trials, longer, INK_COLOR_WHITE, INK_COLOR_BLACK, &unused) &&
           read_step(trials, longer, INK_COLOR_BLACK, INK_COLOR_WHITE, &unused);
}

gboolean ink_trials_measure(InkTrials *trials, const InkWaveform *waveform,
                            InkMeasurement *measurement)
{
    return clear(trials, waveform) &&
           ink_rig_measure(trials->rig, waveform, measurement, &trials->error);
}

InkAttempt ink_trials_try(InkTrials *trials, InkWaveform *waveform)
{
    g_autoptr(InkWaveform) taken = waveform;
    InkTrial trial = {.band = trials->band};
    InkMeasurement cleared = {0};

    for (guint i = 0; waveform && i < trials->attempts->len; i++) {
        const InkAttempt *known = &g_array_index(trials->attempts, InkAttempt, i);
        if (ink_waveform_equal(known->waveform, waveform))
            return *known;
    }
    if (!waveform || !ink_trials_can_try(trials))
        return untried;

    InkAttempt attempt = go_round(trials, waveform, &trial.measurement);
    if (attempt.is_whole && goes_round_twice(waveform) && clear(trials, waveform) &&
        ink_rig_round(trials->rig, waveform, &cleared, &trials->error) &&
        judge(trials, &cleared).margin < attempt.margin) {
        trial.measurement = cleared;
        attempt = judge(trials, &cleared);
        attempt.is_whole = TRUE;
    }
    if (trials->error)
        return untried;
    trial.is_cut_short = !attempt.is_whole;
    trial.x = attempt.ms = ink_trials_length(waveform);
    ink_rig_record(trials->rig, waveform, &trial);
    attempt.waveform = waveform;
    g_ptr_array_add(trials->waveforms, g_steal_pointer(&taken));
    g_array_append_val(trials->attempts, attempt);
    return attempt;
}

InkAttempt *ink_trials_shortest(const InkTrials *trials, double guard)
{
    InkAttempt *best = NULL;

    for (guint i = 0; i < trials->attempts->len; i++) {
        InkAttempt *attempt = &g_array_index(trials->attempts, InkAttempt, i);
        if (attempt->is_whole && attempt->margin >= guard && (!best || attempt->ms < best->ms))
            best = attempt;
    }
    return best;
}
