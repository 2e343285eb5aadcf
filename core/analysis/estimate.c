#include "core/analysis/estimate.h"

#include <math.h>

#include "core/analysis/walk.h"
#include "core/base/error.h"

#define PASSES_OF_A_LONG_WALK 3
#define POINTS_A_STEP 4
#define TIME_CONSTANTS_IN_A_PUSH 3
#define CLEAR_DIFFERENCE 0.02

gboolean ink_estimate_covers(const InkAnalysis *analysis, guint lut)
{
    const InkLutSpec *spec = analysis->luts[lut].spec;

    return spec->role == INK_ROLE_PIXEL && ink_color_plain(spec->to) < INK_COLOR_RED;
}

/* How much of the way is still to go after this much drive in one direction. */
static double remaining(const InkResponse *response, double volt_ms)
{
    return exp(-MAX(0, volt_ms - response->delay_volt_ms) / response->time_volt_ms);
}

typedef struct {
    double at_turn; /* the lightness at the last change of direction */
    double volt_ms; /* the drive since; positive darkens */
} Ink;

static double lightness_of(const Ink *ink, const InkModel *model)
{
    if (ink->volt_ms > 0)
        return ink->at_turn * remaining(&model->darken, ink->volt_ms);
    return 1 - (1 - ink->at_turn) * remaining(&model->whiten, -ink->volt_ms);
}

static void drive(Ink *ink, const InkModel *model, double volt_ms)
{
    if (volt_ms * ink->volt_ms < 0)
        *ink = (Ink){lightness_of(ink, model), 0};
    ink->volt_ms += volt_ms;
}

static InkDuet start_walk(const InkAnalysis *analysis, guint lut)
{
    return ink_duet_start(
        analysis, lut,
        analysis->frames > INK_LONGEST_WHOLE_ESTIMATE_FRAMES ? PASSES_OF_A_LONG_WALK : G_MAXUINT);
}

InkPush ink_estimate_strongest_push(const InkAnalysis *analysis, guint lut, gboolean darkens)
{
    InkDuet duet = start_walk(analysis, lut);
    InkPush strongest = {0};
    InkPush push = {0};

    for (InkDuetStep step; ink_duet_next(&duet, &step);) {
        double volts = darkens ? step.across_volts : -step.across_volts;
        if (volts <= 0) {
            push = (InkPush){0};
            continue;
        }
        push.group = push.frames == 0 ? step.source.group : push.group;
        push.frames += step.frames;
        push.volt_ms += volts * step.ms;
        if (push.volt_ms > strongest.volt_ms)
            strongest = push;
    }
    return strongest;
}

double ink_estimate_lightness(const InkAnalysis *analysis, const InkModel *model, guint lut,
                              double start, GArray *curve)
{
    InkDuet duet = start_walk(analysis, lut);
    InkCurvePoint point = {0, start};
    Ink ink = {start, 0};

    if (curve)
        g_array_append_val(curve, point);
    for (InkDuetStep step; ink_duet_next(&duet, &step);) {
        guint parts = curve && step.across_volts != 0 ? MIN(step.frames, POINTS_A_STEP) : 1;
        for (guint part = 0; part < parts; part++) {
            drive(&ink, model, step.across_volts * step.ms / parts);
            if (curve) {
                point = (InkCurvePoint){point.ms + step.ms / parts, lightness_of(&ink, model)};
                g_array_append_val(curve, point);
            }
        }
    }
    return lightness_of(&ink, model);
}

/* On an ink as fast as the waveform is short, so that a stretch does not change the answer. */
InkGrayOrder ink_estimate_gray_order(const InkAnalysis *analysis)
{
    double lightness[INK_N_COLORS] = {0};
    InkResponse response = {0, 1};

    if (analysis->mode != INK_MODE_GRAY4)
        return (InkGrayOrder){0};
    for (guint at = 0; at < 2 * analysis->n_luts; at++)
        if (ink_estimate_covers(analysis, at / 2))
            response.time_volt_ms =
                fmax(response.time_volt_ms,
                     ink_estimate_strongest_push(analysis, at / 2, at % 2 == 1).volt_ms /
                         TIME_CONSTANTS_IN_A_PUSH);
    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (ink_estimate_covers(analysis, lut))
            lightness[analysis->luts[lut].spec->to] =
                ink_estimate_lightness(analysis, &(InkModel){response, response}, lut, 0.5, NULL);
    return (InkGrayOrder){
        lightness[INK_COLOR_WHITE] < lightness[INK_COLOR_BLACK] - CLEAR_DIFFERENCE,
        lightness[INK_COLOR_LIGHT_GRAY] < lightness[INK_COLOR_DARK_GRAY] - CLEAR_DIFFERENCE};
}

InkColor ink_gray_order_apply(InkGrayOrder order, InkColor color)
{
    if (order.swaps_ends && (color == INK_COLOR_WHITE || color == INK_COLOR_BLACK))
        return color == INK_COLOR_WHITE ? INK_COLOR_BLACK : INK_COLOR_WHITE;
    if (order.swaps_grays && (color == INK_COLOR_LIGHT_GRAY || color == INK_COLOR_DARK_GRAY))
        return color == INK_COLOR_LIGHT_GRAY ? INK_COLOR_DARK_GRAY : INK_COLOR_LIGHT_GRAY;
    return color;
}

typedef struct {
    double volt_ms;
    double remaining;
} Reading;

static GArray *parse_readings(const char *text, double volts, double hz, GError **error)
{
    g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(Reading));
    g_auto(GStrv) items = g_strsplit_set(text, ",; ", -1);

    for (char **item = items; *item; item++) {
        g_auto(GStrv) pair = g_strsplit(*item, ":", 2);
        double frames = 0;
        double percent = 0;
        if (!**item)
            continue;
        if (!pair[1] || !ink_text_parse_number(pair[0], &frames) ||
            !ink_text_parse_number(pair[1], &percent) || frames <= 0 || frames > 10000 ||
            percent < 0 || percent > 100) {
            ink_fail(error, INK_ERROR_INPUT,
                     "\"%s\" is not a reading of frames and percent lightness, such as 4:15",
                     *item);
            return NULL;
        }
        Reading reading = {fabs(volts) * frames * 1000 / hz,
                           volts > 0 ? percent / 100 : 1 - percent / 100};
        g_array_append_val(readings, reading);
    }
    if (readings->len >= 3)
        return g_steal_pointer(&readings);
    ink_fail(error, INK_ERROR_INPUT, "a fit needs at least three readings");
    return NULL;
}

static double squared_error(const GArray *readings, const InkResponse *response)
{
    double sum = 0;

    for (guint i = 0; i < readings->len; i++) {
        const Reading *reading = &g_array_index(readings, Reading, i);
        sum += pow(remaining(response, reading->volt_ms) - reading->remaining, 2);
    }
    return sum;
}

gboolean ink_estimate_fit(const char *text, double volts, double hz, InkResponse *response,
                          double *rms_percent, GError **error)
{
    enum { GRID = 400 };

    if (!(fabs(volts) >= 1 && fabs(volts) <= 40 && hz >= 1 && hz <= 1000))
        return ink_fail(error, INK_ERROR_INPUT, "readings must be at 1 to 40 V and 1 to 1000 Hz");

    g_autoptr(GArray) readings = parse_readings(text, volts, hz, error);
    double best = INFINITY;
    double longest = 0;
    if (!readings)
        return FALSE;
    for (guint i = 0; i < readings->len; i++)
        longest = MAX(longest, g_array_index(readings, Reading, i).volt_ms);
    /* Two constants and a handful of readings: a grid is simple, and has no local minimum. */
    for (guint delay = 0; delay < GRID; delay++) {
        for (guint time = 0; time < GRID; time++) {
            InkResponse trial = {
                round(MIN(longest * pow((double)delay / GRID, 2), INK_MAX_VOLT_MS)),
                ceil(MIN(longest * pow(10, 4.0 * time / GRID - 3), INK_MAX_VOLT_MS))};
            double miss = squared_error(readings, &trial);
            if (miss < best) {
                best = miss;
                *response = trial;
            }
        }
    }
    *rms_percent = 100 * sqrt(best / readings->len);
    return TRUE;
}
