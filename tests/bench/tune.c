/* Tunes the starting waveform of each chip and mode on seeded inks, and compares each result with
 * the best even stretch. Both are judged by a meter with no noise. Usage: bench-tune [INKS [CHIP]]
 */
#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/virtual/ink.h"
#include "app/virtual/port.h"
#include "core/edit/derive.h"
#include "core/measure/run.h"
#include "core/model/starter.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"

static char *journal;

static InkRunResult *run_on(const InkProject *project, InkRunKind kind, guint seed)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(InkPort) port =
        ink_port_open("virtual", ink_project_profile(project), &(InkPortOptions){0}, &error);
    InkVirtualInkSettings *ink = &ink_virtual_panel_conditions(ink_port_virtual_panel(port))->ink;
    InkRun run = {kind, project, 0, "virtual", .budget = INK_DEFAULT_BUDGET, .journal = journal};
    InkSurroundings surroundings = {.port = "virtual", .virtual = ink_port_virtual_bench(port)};

    *ink = ink_virtual_ink_settings(seed);
    ink->noise_l = kind == INK_RUN_TUNE ? ink->noise_l : 0;

    InkRunResult *outcome =
        ink_run(&run, ink_port_session(port), &surroundings, &(InkRunObserver){0}, NULL, &error);
    g_assert_no_error(error);
    ink_run_result_settle(outcome);
    return outcome;
}

/* NAN if it misses a limit. */
static double passing_ms(const InkProject *project, guint seed)
{
    g_autoptr(InkRunResult) outcome = run_on(project, INK_RUN_MEASURE, seed);

    return outcome->passes ? g_array_index(outcome->trials, InkTrial, 0).duration_ms : NAN;
}

static double best_stretch_ms(const InkProject *project, guint seed)
{
    g_autoptr(InkProject) trial = ink_project_copy(project);
    double ms = NAN;

    for (int step = -70; step <= 130 && isnan(ms); step++) {
        g_autoptr(InkWaveform) stretched =
            ink_derive_stretch(ink_project_band(project, 0)->waveform, pow(1.02, step), NULL, NULL);
        if (!stretched || ink_waveform_equal(stretched, ink_project_band(trial, 0)->waveform))
            continue;
        ink_project_set_band_waveform(trial, 0, stretched);
        ms = passing_ms(trial, seed);
    }
    return ms;
}

static int by_value(gconstpointer a, gconstpointer b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static gboolean bench(const InkChip *chip, InkMode mode, guint n_inks)
{
    g_autoptr(InkProfile) profile = ink_profile_new();
    g_autoptr(GArray) ratios = g_array_new(FALSE, FALSE, sizeof(double));
    guint tuned = 0;
    guint could = 0;
    guint most = 0;

    *profile = (InkProfile){g_strdup("patch"),
                            g_strdup("patch"),
                            chip,
                            16,
                            16,
                            mode == INK_MODE_BWR,
                            0,
                            40,
                            .limits = ink_profile_find("se0352n14", NULL, NULL)->limits};

    g_autoptr(InkProject) project = ink_starter_project(profile, mode);
    for (guint seed = 1; seed <= n_inks; seed++) {
        g_autoptr(InkRunResult) outcome = run_on(project, INK_RUN_TUNE, seed);
        double ms = outcome->passes ? passing_ms(outcome->project, seed) : NAN;
        double stretch_ms = best_stretch_ms(project, seed);
        double ratio = ms / stretch_ms;
        tuned += isnan(ms) ? 0 : 1;
        could += isnan(stretch_ms) ? 0 : 1;
        most = MAX(most, outcome->refreshes);
        if (!isnan(ratio))
            g_array_append_val(ratios, ratio);
        if (!isnan(stretch_ms) && !(ratio <= 1.1))
            printf("  ink %u: tuned %.0f ms, stretched %.0f ms\n%s", seed, ms, stretch_ms,
                   outcome->passes ? "" : outcome->text->str);
    }
    g_array_sort(ratios, by_value);

    double median = ratios->len ? g_array_index(ratios, double, ratios->len / 2) : NAN;
    double worst = ratios->len ? g_array_index(ratios, double, ratios->len - 1) : NAN;
    printf("%-8s %-5s tuned %2u; a stretch could on %2u, of which missed %u; against it median "
           "%.2f, worst %.2f; at most %u refreshes\n",
           chip->id, ink_mode_name(mode), tuned, could, could - ratios->len, median, worst, most);
    return could == ratios->len && !(worst > 1.1) && !(median >= 1) && most <= INK_DEFAULT_BUDGET;
}

int main(int argc, char **argv)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    gboolean is_met = TRUE;

    journal = g_build_filename(folder, "run", NULL);
    for (guint i = 0; ink_chip_at(i); i++)
        for (guint n = 0; n < ink_chip_at(i)->n_layouts &&
                          (argc < 3 || g_str_equal(argv[2], ink_chip_at(i)->id));
             n++)
            is_met &= bench(ink_chip_at(i), ink_chip_at(i)->layouts[n].mode,
                            argc > 1 ? (guint)strtoul(argv[1], NULL, 10) : 20);
    g_rmdir(folder);
    g_free(journal);
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
