#include "app/gui/waveform/plot-readout.h"

#include <math.h>

char *ink_readout_of_span(const InkTimeline *timeline, const InkPlotView *view, const InkLane *lane,
                          const InkSpan *span, double ms)
{
    if (!span || span->step.source.frames == 0)
        return g_strdup("");

    const InkLutFigures *lut = &timeline->analysis->luts[lane->lut];
    const InkStep *step = &span->step.source;
    GString *text = g_string_new(NULL);
    if (!isnan(timeline->analysis->duration_ms))
        g_string_printf(text, "%s%s  ", ink_text_duration(round(ms)).text,
                        timeline->folded ? " folded" : "");
    g_string_append_printf(text, "group %u, phase %u  %s", step->group + 1, step->phase + 1,
                           lut->spec->levels[step->level].name);
    if (!isnan(lut->level_volts[step->level]) && lut->spec->role != INK_ROLE_GATES)
        g_string_append_printf(text, " %s V",
                               ink_text_number(view->across && lut->spec->role == INK_ROLE_PIXEL
                                                   ? span->step.across_volts
                                                   : span->step.source_volts,
                                               1)
                                   .text);
    g_string_append_printf(text, "  %u frames", step->frames);
    return g_string_free(text, FALSE);
}

char *ink_readout_of_cursors(const InkTimeline *timeline, const InkLane *lane,
                             const double *cursors_ms)
{
    const InkLutFigures *lut = &timeline->analysis->luts[lane->lut];
    InkMeasure between = ink_lane_measure(timeline, lane, MIN(cursors_ms[0], cursors_ms[1]),
                                          MAX(cursors_ms[0], cursors_ms[1]));
    GString *text = g_string_new("A to B: ");

    if (!isnan(timeline->analysis->duration_ms))
        g_string_append_printf(text, "%s, ", ink_text_duration(between.ms).text);
    g_string_append_printf(text, "%s frames of %s", ink_text_number(between.frames, 1).text,
                           lut->spec->name);
    if (lut->spec->role == INK_ROLE_PIXEL)
        g_string_append_printf(text, ", net drive %s volt-frames%s",
                               ink_text_number(between.net_volt_frames, 1).text,
                               lut->net_complete || !lut->used ? "" : " where the volts are known");
    if (timeline->folded)
        g_string_append(text, ", counting every pass");
    return g_string_free(text, FALSE);
}
