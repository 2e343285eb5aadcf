#include "lutformats/import/capture/survey.h"

#include <math.h>

#define GLITCH_FRACTION 0.35
#define MAX_HELD_SAMPLES 16

typedef struct {
    double since; /* its last edge */
    double widths[2][INK_PULSES_OF_A_BYTE];
    guint64 n_pulses[2];
} Pulses;

typedef struct {
    InkSurvey *survey;
    InkSample last;
    guint64 seen; /* channels that have had a level */
    Pulses pulses[INK_MAX_CHANNELS];
} Edges;

static int pop_channel(guint64 *channels)
{
    int channel = __builtin_ctzll(*channels);

    *channels &= *channels - 1;
    return channel;
}

static void add_pulse(InkHabits *habits, Pulses *pulses, gboolean high, double width)
{
    double widest = 0;

    pulses->widths[high][pulses->n_pulses[high]++ % INK_PULSES_OF_A_BYTE] = width;
    if (pulses->n_pulses[high] < INK_PULSES_OF_A_BYTE ||
        (habits->width[high] > 0 && width >= habits->width[high]))
        return;
    for (guint i = 0; i < INK_PULSES_OF_A_BYTE; i++)
        widest = MAX(widest, pulses->widths[high][i]);
    if (habits->width[high] == 0 || widest < habits->width[high])
        habits->width[high] = widest;
}

static void take_edges(gpointer data, const InkSample *sample)
{
    Edges *edges = data;

    if (edges->seen && sample->time > edges->last.time)
        edges->survey->shortest_step =
            MIN(edges->survey->shortest_step, sample->time - edges->last.time);
    for (guint64 changed = (sample->high ^ edges->last.high) & edges->seen; changed;) {
        int channel = pop_channel(&changed);
        InkHabits *habits = &edges->survey->channels[channel];
        Pulses *pulses = &edges->pulses[channel];
        if (habits->n_edges++ > 0)
            add_pulse(habits, pulses, (edges->last.high & ink_channel_bit(channel)) != 0,
                      sample->time - pulses->since);
        pulses->since = sample->time;
    }
    edges->seen |= ~sample->unknown;
    edges->last = *sample;
}

gboolean ink_survey_edges(InkSurvey *survey, InkLevels *levels, GError **error)
{
    g_autofree Edges *edges = g_new0(Edges, 1);

    *survey = (InkSurvey){.shortest_step = INFINITY};
    edges->survey = survey;
    return ink_levels_read(levels, take_edges, edges, error);
}

double ink_survey_glitch_width(const InkSurvey *survey, int clock, gboolean high)
{
    return GLITCH_FRACTION * survey->channels[clock].width[high];
}

/* Holds an edge of the clock, and what follows, until it has lasted too long to be a glitch. */
typedef struct {
    guint64 clock;
    double glitch_widths[2];
    InkStepFunc take;
    gpointer data;
    guint64 n_glitches;
    guint64 seen;
    InkSample last; /* that was passed on */
    InkSample held[MAX_HELD_SAMPLES];
    guint n_held;
} Filter;

static void pass_on(Filter *filter, const InkSample *sample)
{
    filter->last.high = (filter->last.high & filter->seen) | (sample->high & ~filter->seen);
    filter->take(filter->data, &filter->last, sample);
    filter->seen |= ~sample->unknown;
    filter->last = *sample;
}

static void release(Filter *filter, guint64 flipped)
{
    for (guint i = 0; i < filter->n_held; i++) {
        filter->held[i].high ^= flipped;
        pass_on(filter, &filter->held[i]);
    }
    filter->n_held = 0;
}

static void take_filtered(gpointer data, const InkSample *sample)
{
    Filter *filter = data;
    const InkSample *edge = filter->held;

    if (filter->n_held == MAX_HELD_SAMPLES ||
        (filter->n_held > 0 &&
         sample->time - edge->time >= filter->glitch_widths[(edge->high & filter->clock) != 0])) {
        release(filter, 0);
    } else if (filter->n_held > 0 && ((sample->high ^ edge->high) & filter->clock)) {
        filter->n_glitches++;
        release(filter, filter->clock);
    }
    if (filter->n_held > 0 || ((sample->high ^ filter->last.high) & filter->clock & filter->seen))
        filter->held[filter->n_held++] = *sample;
    else
        pass_on(filter, sample);
}

gboolean ink_survey_read_clean(const InkSurvey *survey, InkLevels *levels, int clock,
                               InkStepFunc take, gpointer data, guint64 *n_glitches, GError **error)
{
    Filter filter = {.clock = ink_channel_bit(clock),
                     .glitch_widths = {ink_survey_glitch_width(survey, clock, FALSE),
                                       ink_survey_glitch_width(survey, clock, TRUE)},
                     .take = take,
                     .data = data};

    if (!ink_levels_read(levels, take_filtered, &filter, error))
        return FALSE;
    release(&filter, 0);
    *n_glitches = filter.n_glitches;
    return TRUE;
}

typedef struct {
    InkSurvey *survey;
    guint64 clock;
    guint64 high;
    guint64 has_edge;
    guint64 clocks_at_edge[INK_MAX_CHANNELS];
    double last_clock;
    double longest_pause;
} Against;

static void end_period(Against *against, int channel, gboolean high)
{
    InkHabits *habits = &against->survey->channels[channel];
    guint64 clocks = against->survey->n_clocks - against->clocks_at_edge[channel];
    gboolean is_first = !(against->has_edge & ink_channel_bit(channel));

    against->has_edge |= ink_channel_bit(channel);
    against->clocks_at_edge[channel] = against->survey->n_clocks;
    habits->n_clocks[high] += clocks;
    if (habits->first_clocks == 0) {
        habits->first_clocks = clocks;
        habits->starts_clocked = is_first && !high;
    }
    /* The capture may have begun within it. */
    if (is_first)
        return;
    habits->n_idle_periods[high] += clocks == 0;
    habits->n_clocked_periods[high] += clocks > 0;
    habits->n_whole_bytes[high] += clocks > 0 && clocks % 8 == 0;
    habits->n_whole_nines[high] += clocks > 0 && clocks % 9 == 0;
}

static void take_against(gpointer data, const InkSample *before, const InkSample *now)
{
    Against *against = data;
    InkSurvey *survey = against->survey;

    for (guint64 changed = (before->high ^ now->high) & ~against->clock; changed;) {
        int channel = pop_channel(&changed);
        end_period(against, channel, (before->high & ink_channel_bit(channel)) != 0);
    }
    against->high = now->high;
    if (!(now->high & ~before->high & against->clock))
        return;
    if (survey->n_clocks > 0 && now->time - against->last_clock > against->longest_pause) {
        against->longest_pause = now->time - against->last_clock;
        survey->clocks_before_pause = survey->n_clocks;
    }
    against->last_clock = now->time;
    survey->n_clocks++;
}

gboolean ink_survey_against(InkSurvey *survey, InkLevels *levels, int clock, GError **error)
{
    Against against = {.survey = survey, .clock = ink_channel_bit(clock)};
    guint64 n_glitches = 0;

    if (!ink_survey_read_clean(survey, levels, clock, take_against, &against, &n_glitches, error))
        return FALSE;
    for (int channel = 0; channel < INK_MAX_CHANNELS; channel++)
        survey->channels[channel].n_clocks[against.high >> channel & 1] +=
            survey->n_clocks - against.clocks_at_edge[channel];
    return TRUE;
}
