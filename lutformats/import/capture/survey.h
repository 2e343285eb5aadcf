/* How a capture's channels behave: first each by itself, then each against the clock. */
#pragma once

#include "lutformats/import/capture/levels.h"

/* The pulses of one level in the shortest byte. */
#define INK_PULSES_OF_A_BYTE 7

typedef struct {
    guint64 n_edges;
    /* For each level, the shortest that its pulses are for a whole byte on end; or 0. */
    double width[2];

    /* By level, where a period is a stretch between two edges. */
    guint64 n_clocks[2];
    guint64 n_idle_periods[2];
    guint64 n_clocked_periods[2];
    guint64 n_whole_bytes[2]; /* periods whose clocks are a multiple of 8 */
    guint64 n_whole_nines[2];
    guint64 first_clocks;    /* before the first edge that any come before */
    gboolean starts_clocked; /* those came while it was low from the start */
} InkHabits;

typedef struct {
    InkHabits channels[INK_MAX_CHANNELS];
    double shortest_step; /* between any two samples */
    guint64 n_clocks;
    guint64 clocks_before_pause; /* the longest pause */
} InkSurvey;

gboolean ink_survey_edges(InkSurvey *survey, InkLevels *levels, GError **error);
gboolean ink_survey_against(InkSurvey *survey, InkLevels *levels, int clock, GError **error);

/* A pulse of the clock at this level is a glitch if it is shorter than this. */
double ink_survey_glitch_width(const InkSurvey *survey, int clock, gboolean high);

/* As ink_levels_read, with the clock's glitches taken out and counted. `take` also gets the sample
 * before, in which a channel that was unknown has its new level. */
typedef void (*InkStepFunc)(gpointer data, const InkSample *before, const InkSample *now);
gboolean ink_survey_read_clean(const InkSurvey *survey, InkLevels *levels, int clock,
                               InkStepFunc take, gpointer data, guint64 *n_glitches,
                               GError **error);
