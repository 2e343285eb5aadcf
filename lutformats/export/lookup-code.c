#include "lutformats/export/lookup-code.h"

#include "core/model/lookup.h"

static void clear_case(gpointer item)
{
    g_free(((InkLookupCase *)item)->condition);
}

static void add_case(GArray *cases, char *condition, int band)
{
    InkLookupCase item = {NULL, band};

    item.condition = condition;
    g_array_append_val(cases, item);
}

/* A limit between two sixteenths is rounded so that every whole sixteenth falls as it should. */
static char *condition_for(InkRange range, InkBoundary boundary, const char *conjunction)
{
    g_autoptr(GString) text = g_string_new(NULL);

    if (boundary == INK_BOUNDARY_LAST_WITHIN && isfinite(range.from_celsius))
        g_string_printf(text, "celsius_x16 > %d%s", (int)floor(range.from_celsius * 16),
                        isfinite(range.to_celsius) ? conjunction : "");
    if (isfinite(range.to_celsius) && boundary == INK_BOUNDARY_FIRST_BELOW)
        g_string_append_printf(text, "celsius_x16 < %d", (int)ceil(range.to_celsius * 16));
    else if (isfinite(range.to_celsius))
        g_string_append_printf(text, "celsius_x16 <= %d", (int)floor(range.to_celsius * 16));
    return text->len > 0 ? g_strdup(text->str) : NULL;
}

GArray *ink_lookup_cases(const InkProject *project, InkMode mode, const char *conjunction)
{
    InkBoundary boundary = ink_project_chip(project)->boundary;
    gboolean last_wins = boundary == INK_BOUNDARY_LAST_WITHIN;
    g_autoptr(GArray) order = ink_lookup_order(project, mode);
    GArray *cases = g_array_new(FALSE, FALSE, sizeof(InkLookupCase));

    g_array_set_clear_func(cases, clear_case);
    for (guint i = 0; i < order->len; i++) {
        guint band = g_array_index(order, guint, last_wins ? order->len - 1 - i : i);
        InkRange range = ink_project_band(project, band)->range;
        char *condition = NULL;
        /* An empty range would be a test that compilers warn can never be true. */
        if (last_wins && floor(range.from_celsius * 16) == floor(range.to_celsius * 16))
            continue;
        if (last_wins || i + 1 < order->len)
            condition = condition_for(range, boundary, conjunction);
        add_case(cases, condition, (int)band);
        if (!condition)
            return cases;
    }
    if (order->len > 0)
        add_case(cases, NULL, -1);
    return cases;
}

char *ink_lookup_function_stem(const InkProject *project, const char *prefix, InkMode mode)
{
    g_autoptr(GArray) order = ink_lookup_order(project, mode);

    if (order->len == ink_project_n_bands(project))
        return g_strconcat(prefix, "_band_for", NULL);
    return g_strconcat(prefix, "_", ink_mode_name(mode), "_band_for", NULL);
}
