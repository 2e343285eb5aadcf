#include "core/model/optics.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"

const InkLimitSpec ink_limit_specs[INK_N_LIMITS] = {
    {"white", "White L*", FALSE},
    {"reflectance", "Reflectance %", FALSE},
    {"black", "Black L*", TRUE},
    {"black_a", "Black a*", TRUE},
    {"red", "Red L*", FALSE},
    {"red_a", "Red a*", FALSE},
    {"contrast", "Contrast", FALSE},
    {"ghosting", "Ghosting L*", TRUE},
    {"gray_spacing", "Grey spacing L*", TRUE},
};

void ink_limits_set(InkLimits *limits, InkLimit limit, double value)
{
    limits->has[limit] = !isnan(value);
    limits->value[limit] = isnan(value) ? 0 : value;
}

gboolean ink_limits_parse(InkLimits *limits, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "=", 2);
    g_autoptr(GString) ids = g_string_new(NULL);
    double value = NAN;

    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++) {
        ink_text_append_item(ids, ink_limit_specs[limit].id);
        if (g_strv_length(parts) != 2 || !g_str_equal(parts[0], ink_limit_specs[limit].id))
            continue;
        if (*parts[1] &&
            (!ink_text_parse_number(parts[1], &value) || value < 0 || value > INK_MAX_LIMIT))
            return ink_fail(error, INK_ERROR_INPUT,
                            "the limit on %s must be a number from 0 to %.0f, not \"%s\"", parts[0],
                            INK_MAX_LIMIT, parts[1]);
        ink_limits_set(limits, limit, value);
        return TRUE;
    }
    return ink_fail(error, INK_ERROR_INPUT,
                    "\"%s\" is not a limit such as white=63; the limits are %s", text, ids->str);
}

void ink_limits_override(InkLimits *limits, const InkLimits *others)
{
    if (others->has[INK_LIMIT_WHITE] || others->has[INK_LIMIT_REFLECTANCE]) {
        ink_limits_set(limits, INK_LIMIT_WHITE, NAN);
        ink_limits_set(limits, INK_LIMIT_REFLECTANCE, NAN);
    }
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        if (others->has[limit])
            ink_limits_set(limits, limit, others->value[limit]);
}

gboolean ink_limits_equal(const InkLimits *a, const InkLimits *b)
{
    for (InkLimit limit = 0; limit < INK_N_LIMITS; limit++)
        if (a->has[limit] != b->has[limit] || a->value[limit] != b->value[limit])
            return FALSE;
    return TRUE;
}

void ink_measurement_put(InkMeasurement *measurement, InkMeterReading reading)
{
    guint at = 0;

    while (at < measurement->n_readings && (measurement->readings[at].from != reading.from ||
                                            measurement->readings[at].to != reading.to))
        at++;
    g_return_if_fail(at < INK_MAX_READINGS);
    measurement->readings[at] = reading;
    measurement->n_readings = MAX(measurement->n_readings, at + 1);
}

void ink_measurement_set_meter(InkMeasurement *measurement, const char *meter)
{
    enum { KEPT_BYTES = 40 };
    g_autofree char *valid = g_utf8_make_valid(meter, -1);
    g_autofree char *line = ink_text_one_line(valid);
    gsize length = strlen(line);

    if (length < sizeof measurement->meter)
        g_strlcpy(measurement->meter, line, sizeof measurement->meter);
    else
        g_snprintf(measurement->meter, sizeof measurement->meter, "%.*s...%s",
                   (int)(g_utf8_find_prev_char(line, line + KEPT_BYTES) - line), line,
                   g_utf8_find_prev_char(line, line + length - KEPT_BYTES));
}

static gboolean same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

gboolean ink_measurement_equal(const InkMeasurement *a, const InkMeasurement *b)
{
    if (!g_str_equal(a->sent.text, b->sent.text) || !g_str_equal(a->meter, b->meter) ||
        !g_str_equal(a->date, b->date) || !same(a->celsius, b->celsius) ||
        a->n_readings != b->n_readings)
        return FALSE;
    for (guint i = 0; i < a->n_readings; i++) {
        const InkMeterReading *x = &a->readings[i];
        const InkMeterReading *y = &b->readings[i];
        if (x->from != y->from || x->to != y->to || x->l != y->l || !same(x->a, y->a) ||
            !same(x->b, y->b))
            return FALSE;
    }
    return TRUE;
}
