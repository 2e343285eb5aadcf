/* Checks of how the bands of one mode share out the panel's range of temperature. */
#include "core/check/checker.h"
#include "core/model/lookup.h"

static int by_lower_limit(gconstpointer a, gconstpointer b, gpointer project)
{
    double first = ink_project_band(project, *(const guint *)a)->range.from_celsius;
    double second = ink_project_band(project, *(const guint *)b)->range.from_celsius;

    return (first > second) - (first < second);
}

static const char *consequence(const InkProject *project)
{
    return ink_project_chip(project)->boundary == INK_BOUNDARY_LAST_WITHIN
               ? "the display would not update there"
               : "the chip would run a band that was not made for it";
}

static void report_uncovered(InkChecker *checker, const InkProject *project, InkMode mode,
                             InkRange missing)
{
    const InkProfile *profile = ink_project_profile(project);

    ink_checker_report(checker, INK_CHECK_BAND_COVERAGE, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                       "the panel works at %s, but no %s band covers %s; %s",
                       ink_range_text((InkRange){profile->min_celsius, profile->max_celsius}).text,
                       ink_mode_name(mode), ink_range_text(missing).text, consequence(project));
}

static void check_cold_end(InkChecker *checker, const InkProject *project, InkMode mode)
{
    const InkProfile *profile = ink_project_profile(project);
    double from = ink_project_band(project, checker->band)->range.from_celsius;

    if (from > profile->min_celsius)
        report_uncovered(checker, project, mode,
                         (InkRange){profile->min_celsius, MIN(from, profile->max_celsius)});
    else if (from == profile->min_celsius && profile->chip->boundary == INK_BOUNDARY_LAST_WITHIN)
        ink_checker_report(checker, INK_CHECK_BAND_COVERAGE, INK_SEVERITY_NOTE, INK_PLACE_BAND,
                           "a band excludes its lower limit, so none serves exactly %s °C",
                           ink_text_number(from, 4).text);
}

/* `reach` is the band that reaches highest among those that start no later than this one. */
static void check_neighbours(InkChecker *checker, const InkProject *project, const InkBand *reach)
{
    InkRange range = ink_project_band(project, checker->band)->range;
    double end = reach->range.to_celsius;
    g_autofree char *other = ink_text_one_line(reach->name);
    const InkProfile *profile = ink_project_profile(project);

    /* Vendors park a band at a temperature that no panel reaches, and force that to select it. */
    if (range.from_celsius > end && end < profile->max_celsius &&
        range.from_celsius > profile->min_celsius)
        ink_checker_report(checker, INK_CHECK_BAND_GAP, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "nothing covers %s, between \"%s\" and this band; %s",
                           ink_range_text((InkRange){end, range.from_celsius}).text, other,
                           consequence(project));
    else if (range.from_celsius < MIN(end, range.to_celsius))
        ink_checker_report(
            checker, INK_CHECK_BAND_OVERLAP, INK_SEVERITY_WARNING, INK_PLACE_BAND,
            "this band and \"%s\" both claim %s; %s", other,
            ink_range_text((InkRange){range.from_celsius, MIN(end, range.to_celsius)}).text,
            ink_boundary_text(ink_project_chip(project)->boundary));
}

void ink_check_ranges(GPtrArray *findings, const InkProject *project, InkMode mode)
{
    g_autoptr(GArray) order = ink_lookup_order(project, mode);
    const InkProfile *profile = ink_project_profile(project);

    if (order->len == 0)
        return;
    g_array_sort_with_data(order, by_lower_limit, (gpointer)project);

    guint reach = g_array_index(order, guint, 0);
    InkChecker checker = {.findings = findings, .band = reach};
    check_cold_end(&checker, project, mode);
    for (guint i = 1; i < order->len; i++) {
        checker.band = g_array_index(order, guint, i);
        check_neighbours(&checker, project, ink_project_band(project, reach));
        if (ink_project_band(project, checker.band)->range.to_celsius >
            ink_project_band(project, reach)->range.to_celsius)
            reach = checker.band;
    }

    double to = ink_project_band(project, reach)->range.to_celsius;
    checker.band = reach;
    if (to < profile->max_celsius)
        report_uncovered(&checker, project, mode,
                         (InkRange){MAX(to, profile->min_celsius), profile->max_celsius});
}
