#include "core/measure/verdict.h"

#include "core/panel/upload.h"

/* So that a black of L* 0 has a contrast that can be written down. */
#define DARKEST_Y 0.01

InkLimits ink_limits_in_force(const InkProject *project, const InkLimits *asked)
{
    InkLimits limits = {0};

    ink_limits_set(&limits, INK_LIMIT_REFLECTANCE, INK_DEFAULT_REFLECTANCE);
    ink_limits_set(&limits, INK_LIMIT_GHOSTING, INK_DEFAULT_GHOSTING);
    for (guint i = 0; i < ink_project_n_bands(project); i++) {
        InkMode mode = ink_waveform_mode(ink_project_band(project, i)->waveform);
        if (mode == INK_MODE_GRAY4)
            ink_limits_set(&limits, INK_LIMIT_GRAY_SPACING, INK_DEFAULT_GRAY_SPACING);
        if (mode == INK_MODE_BWR && ink_project_profile(project)->has_red)
            ink_limits_set(&limits, INK_LIMIT_RED_A, INK_DEFAULT_RED_A);
    }
    ink_limits_override(&limits, &ink_project_profile(project)->limits);
    ink_limits_override(&limits, ink_project_limits(project));
    if (asked)
        ink_limits_override(&limits, asked);
    if (!limits.has[INK_LIMIT_BLACK] && !limits.has[INK_LIMIT_CONTRAST])
        ink_limits_set(&limits, INK_LIMIT_CONTRAST, INK_DEFAULT_CONTRAST);
    return limits;
}

static const char *side_of(InkLimit limit)
{
    return ink_limit_specs[limit].is_most ? "or less" : "or more";
}

char *ink_limits_text(const InkLimits *limits)
{
    GString *text = g_string_new(NULL);

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        if (limits->has[limit])
            g_string_append_printf(text, "%s%s %s %s", text->len ? "; " : "",
                                   ink_limit_specs[limit].label,
                                   ink_text_number(limits->value[limit], 2).text, side_of(limit));
    return g_string_free(text, FALSE);
}

double ink_reflectance(double l)
{
    return l > 8 ? 100 * pow((l + 16) / 116, 3) : l * 2700 / 24389;
}

static double lightness(double y)
{
    return y > ink_reflectance(8) ? 116 * cbrt(y / 100) - 16 : y * 24389 / 2700;
}

double ink_measurement_mean(const InkMeasurement *measurement, InkColor color)
{
    double sum = 0;
    guint count = 0;

    for (guint i = 0; i < measurement->n_readings; i++) {
        if (measurement->readings[i].to == color) {
            sum += measurement->readings[i].l;
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

/* fmin and fmax pass over a NAN, so a figure stays NAN until a reading bears on it. */
static void find_figures(const InkMeasurement *measurement, double *figure)
{
    double white = ink_measurement_mean(measurement, INK_COLOR_WHITE);
    double black = ink_measurement_mean(measurement, INK_COLOR_BLACK);
    const InkMeterReading *end = measurement->readings + measurement->n_readings;

    for (const InkMeterReading *reading = measurement->readings; reading < end; reading++) {
        if (reading->to == INK_COLOR_WHITE) {
            figure[INK_LIMIT_WHITE] = fmin(figure[INK_LIMIT_WHITE], reading->l);
        } else if (reading->to == INK_COLOR_BLACK) {
            figure[INK_LIMIT_BLACK] = fmax(figure[INK_LIMIT_BLACK], reading->l);
            figure[INK_LIMIT_BLACK_A] = fmax(figure[INK_LIMIT_BLACK_A], reading->a);
        } else if (reading->to == INK_COLOR_RED) {
            figure[INK_LIMIT_RED] = fmin(figure[INK_LIMIT_RED], reading->l);
            figure[INK_LIMIT_RED_A] = fmin(figure[INK_LIMIT_RED_A], reading->a);
        } else {
            double even =
                black + (white - black) * (reading->to == INK_COLOR_LIGHT_GRAY ? 2 : 1) / 3;
            figure[INK_LIMIT_GRAY_SPACING] =
                fmax(figure[INK_LIMIT_GRAY_SPACING], fabs(reading->l - even));
        }
        for (const InkMeterReading *other = measurement->readings; other < reading; other++)
            if (other->to == reading->to)
                figure[INK_LIMIT_GHOSTING] =
                    fmax(figure[INK_LIMIT_GHOSTING], fabs(other->l - reading->l));
    }
    figure[INK_LIMIT_REFLECTANCE] = ink_reflectance(figure[INK_LIMIT_WHITE]);

    double black_y = ink_reflectance(figure[INK_LIMIT_BLACK]);
    figure[INK_LIMIT_CONTRAST] =
        figure[INK_LIMIT_REFLECTANCE] / (black_y < DARKEST_Y ? DARKEST_Y : black_y);
}

static double margin_of(const double *figure, InkLimit limit, double value)
{
    if (limit == INK_LIMIT_REFLECTANCE)
        return figure[INK_LIMIT_WHITE] - lightness(value);
    if (limit == INK_LIMIT_CONTRAST)
        return lightness(figure[INK_LIMIT_REFLECTANCE] / value) -
               MAX(lightness(DARKEST_Y), figure[INK_LIMIT_BLACK]);
    return ink_limit_specs[limit].is_most ? value - figure[limit] : figure[limit] - value;
}

InkVerdict ink_verdict_of(const InkMeasurement *measurement, const InkLimits *limits)
{
    InkVerdict verdict = {.limits = *limits, .least_margin = INFINITY};

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        verdict.figure[limit] = NAN;
    find_figures(measurement, verdict.figure);
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        /* The hair is for a difference of readings that is the limit exactly, in decimal. */
        verdict.margin[limit] = limits->has[limit]
                                    ? margin_of(verdict.figure, limit, limits->value[limit]) + 1e-9
                                    : NAN;
        verdict.least_margin = fmin(verdict.least_margin, verdict.margin[limit]);
    }
    verdict.passes = verdict.least_margin >= 0;
    return verdict;
}

char *ink_verdict_misses(const InkVerdict *verdict)
{
    GString *text = g_string_new(NULL);

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        if (verdict->margin[limit] < 0)
            g_string_append_printf(text, "%s%s %s is %s %s", text->len ? ", " : "",
                                   ink_limit_specs[limit].label,
                                   ink_text_number(verdict->figure[limit], 2).text,
                                   ink_limit_specs[limit].is_most ? "above" : "below",
                                   ink_text_number(verdict->limits.value[limit], 2).text);
    return g_string_free(text, FALSE);
}

static InkText cell(double value)
{
    InkText text = {"-"};

    if (!isnan(value))
        g_ascii_formatd(text.text, sizeof text.text, "%.1f", fabs(value) < 0.05 ? 0 : value);
    return text;
}

char *ink_verdict_table(const InkMeasurement *measurement, const InkVerdict *verdict)
{
    GString *text = g_string_new("Colour      From            L*     a*     b*    Y %\n");

    for (guint pair = 0; pair < INK_MAX_READINGS; pair++)
        for (const InkMeterReading *r = measurement->readings;
             r < measurement->readings + measurement->n_readings; r++)
            if (r->to * INK_MAX_MEASURED_COLORS + r->from == pair)
                g_string_append_printf(text, "%-11s %-11s %6s %6s %6s %6s\n", ink_color_name(r->to),
                                       ink_color_name(r->from), cell(r->l).text, cell(r->a).text,
                                       cell(r->b).text, cell(ink_reflectance(r->l)).text);
    g_string_append_c(text, '\n');
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        gboolean lacks_a = limit == INK_LIMIT_BLACK_A ||
                           (limit == INK_LIMIT_RED_A && !isnan(verdict->figure[INK_LIMIT_RED]));
        if (isnan(verdict->figure[limit]) && !(lacks_a && verdict->limits.has[limit]))
            continue;
        g_string_append_printf(text, "%-23s %6s", ink_limit_specs[limit].label,
                               cell(verdict->figure[limit]).text);
        if (verdict->limits.has[limit])
            g_string_append_printf(
                text, "   %4s %s   %s", ink_text_number(verdict->limits.value[limit], 2).text,
                side_of(limit),
                isnan(verdict->margin[limit]) ? "not judged: the meter gave no a*"
                : verdict->margin[limit] < 0  ? "MISSED"
                                              : "met");
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}

InkFingerprint ink_fingerprint(const InkWaveform *waveform, const InkProfile *profile)
{
    g_autoptr(InkRegisters) registers = ink_upload_registers(waveform, profile);
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    InkFingerprint print;

    g_checksum_update(sum, (const guchar *)profile->id, -1);
    g_checksum_update(sum, (const guchar *)ink_mode_name(ink_waveform_mode(waveform)), -1);
    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = ink_registers_get(registers, command);
        if (!value)
            continue;
        g_checksum_update(
            sum, INK_BYTES((guint8)command, (guint8)(value->len >> 8), (guint8)value->len));
        g_checksum_update(sum, value->data, value->len);
    }
    g_strlcpy(print.text, g_checksum_get_string(sum), sizeof print.text);
    return print;
}

gboolean ink_measurement_is_stale(const InkMeasurement *measurement, const InkProject *project,
                                  guint band)
{
    return !g_str_equal(
        measurement->sent.text,
        ink_fingerprint(ink_project_band(project, band)->waveform, ink_project_profile(project))
            .text);
}
