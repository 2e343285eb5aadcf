#include "core/measure/fit.h"

#include "core/analysis/estimate.h"
#include "core/measure/verdict.h"

#define NEAR_CELSIUS 3.0
#define LEAST_SPAN_L 10.0

typedef struct {
    const InkAnalysis *analysis;
    guint lut;
    double from_l;
    double to_l;
} Sample;

static void add_samples(GArray *samples, const InkAnalysis *analysis, const InkMeasurement *seen)
{
    InkGrayOrder order = ink_estimate_gray_order(analysis);

    for (const InkMeterReading *r = seen->readings; r < seen->readings + seen->n_readings; r++) {
        for (guint lut = 0; lut < analysis->n_luts; lut++) {
            const InkLutSpec *spec = analysis->luts[lut].spec;
            Sample sample = {analysis, lut, ink_measurement_mean(seen, r->from), r->l};
            if (ink_estimate_covers(analysis, lut) &&
                spec->to == ink_gray_order_apply(order, r->to) && r->from != INK_COLOR_RED &&
                !isnan(sample.from_l) && (analysis->mode != INK_MODE_DIFF || spec->from == r->from))
                g_array_append_val(samples, sample);
        }
    }
}

static double rms_error(const GArray *samples, const InkModel *model, double black, double span)
{
    double sum = 0;

    for (guint i = 0; i < samples->len; i++) {
        const Sample *s = &g_array_index(samples, Sample, i);
        sum += pow(black +
                       span * ink_estimate_lightness(s->analysis, model, s->lut,
                                                     (s->from_l - black) / span, NULL) -
                       s->to_l,
                   2);
    }
    return sqrt(sum / samples->len);
}

void ink_fit_estimate(InkProject *project, double celsius, GString *text)
{
    g_autoptr(GPtrArray) analyses = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(Sample));
    InkModel model = *ink_project_ink(project);
    double *values[] = {&model.darken.time_volt_ms, &model.whiten.time_volt_ms,
                        &model.darken.delay_volt_ms, &model.whiten.delay_volt_ms};
    double black = 100;
    double white = 0;

    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        g_ptr_array_add(analyses, ink_analysis_new(band->waveform));
        for (guint n = 0; n < band->measurements->len; n++) {
            const InkMeasurement *seen = &g_array_index(band->measurements, InkMeasurement, n);
            if (!(fabs(seen->celsius - celsius) > NEAR_CELSIUS) &&
                !ink_measurement_is_stale(seen, project, i))
                add_samples(samples, analyses->pdata[i], seen);
        }
    }
    for (guint i = 0; i < samples->len; i++) {
        black = MIN(black, g_array_index(samples, Sample, i).to_l);
        white = MAX(white, g_array_index(samples, Sample, i).to_l);
    }
    if (white - black < LEAST_SPAN_L) {
        g_string_append(text,
                        "\nThe estimate is not fitted: black and white read too much alike.\n");
        return;
    }

    /* A constant moves only for a real gain, so one that the readings do not bear on stays. */
    double before = rms_error(samples, &model, black, white - black);
    double least = before;
    for (guint step = 0; step < 8 * 48; step++) {
        double *value = values[step / 2 % 4];
        double old = *value;
        *value = CLAMP(round(old * exp2((step % 2 ? 1 : -1) / (double)(1 << step / 64))), 1,
                       INK_MAX_VOLT_MS);

        double error = rms_error(samples, &model, black, white - black);
        *value = error < least - 0.005 ? *value : old;
        least = error < least - 0.005 ? error : least;
    }
    ink_project_set_ink(project, &model);
    g_string_append_printf(
        text, "\nThe estimate is fitted to %u readings: off by %s L* rms, from %s.\n", samples->len,
        ink_text_number(least, 2).text, ink_text_number(before, 2).text);
}
