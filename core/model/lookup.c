#include "core/model/lookup.h"

#include "core/base/error.h"

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

int ink_lookup_compare(InkRange a, InkRange b)
{
    int order = compare(a.to_celsius, b.to_celsius);

    return order != 0 ? order : compare(a.from_celsius, b.from_celsius);
}

static int coldest_first(gconstpointer a, gconstpointer b, gpointer project)
{
    return ink_lookup_compare(ink_project_band(project, *(const guint *)a)->range,
                              ink_project_band(project, *(const guint *)b)->range);
}

GArray *ink_lookup_order(const InkProject *project, InkMode mode)
{
    GArray *order = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint i = 0; i < ink_project_n_bands(project); i++)
        if (ink_waveform_mode(ink_project_band(project, i)->waveform) == mode)
            g_array_append_val(order, i);
    if (ink_project_chip(project)->boundary != INK_BOUNDARY_LAST_WITHIN)
        g_array_sort_with_data(order, coldest_first, (gpointer)project);
    return order;
}

static int pick(const InkProject *project, const GArray *order, double celsius)
{
    InkBoundary boundary = ink_project_chip(project)->boundary;
    int picked = -1;

    for (guint i = 0; i < order->len; i++) {
        guint index = g_array_index(order, guint, i);
        InkRange range = ink_project_band(project, index)->range;
        if (boundary == INK_BOUNDARY_LAST_WITHIN) {
            if (range.from_celsius < celsius && celsius <= range.to_celsius)
                picked = (int)index;
            continue;
        }
        picked = (int)index;
        if (boundary == INK_BOUNDARY_FIRST_BELOW ? celsius < range.to_celsius
                                                 : celsius <= range.to_celsius)
            break;
    }
    return picked;
}

int ink_lookup_band(const InkProject *project, InkMode mode, double celsius, GPtrArray *notes,
                    GError **error)
{
    g_autoptr(GArray) order = ink_lookup_order(project, mode);
    const InkChip *chip = ink_project_chip(project);
    int index = pick(project, order, celsius);

    if (order->len == 0) {
        ink_fail(error, INK_ERROR_INPUT, "the project has no %s band", ink_mode_name(mode));
        return -1;
    }
    if (index < 0) {
        ink_fail(error, INK_ERROR_INPUT, "no %s band serves %s °C. On the %s, %s",
                 ink_mode_name(mode), ink_text_number(celsius, 4).text, chip->name,
                 ink_boundary_text(chip->boundary));
        return -1;
    }

    const InkBand *band = ink_project_band(project, (guint)index);
    if (celsius < band->range.from_celsius || celsius > band->range.to_celsius)
        ink_note(notes, "%s °C is outside band \"%s\" (%s), which the %s would pick all the same",
                 ink_text_number(celsius, 4).text, band->name, ink_range_text(band->range).text,
                 chip->name);
    return index;
}

const char *ink_boundary_text(InkBoundary boundary)
{
    static const char *const rules[] = {
        [INK_BOUNDARY_FIRST_BELOW] =
            "the coldest band with temperature < upper limit runs, or else the warmest",
        [INK_BOUNDARY_FIRST_UP_TO] =
            "the coldest band with temperature <= upper limit runs, or else the warmest",
        [INK_BOUNDARY_LAST_WITHIN] =
            "the last band with lower limit < temperature <= upper limit runs, or else none",
    };

    return rules[boundary];
}
