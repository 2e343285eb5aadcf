/* Tunes waveforms on seeded inks, and compares each result with the best even stretch. Both are
 * judged by a meter with no noise. The waveforms are the starting ones of each chip and mode, and
 * the real ones of INKBENCH_REFERENCE. Usage: bench-tune [NAME-PATTERN [FIRST-SEED]] */
#include <glib/gstdio.h>
#include <json.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/virtual/ink.h"
#include "app/virtual/port.h"
#include "core/edit/derive.h"
#include "core/measure/run.h"
#include "core/model/starter.h"
#include "lutformats/chips/chips.h"
#include "lutformats/import/import.h"
#include "lutformats/project/profiles.h"

#define STARTING_INKS 20
#define REAL_INKS 3
#define MOST_RATIO 1.1

typedef struct {
    guint could;  /* runs in which a stretch could meet the limits */
    guint beyond; /* runs that were tuned where none could */
    guint most_refreshes;
    GArray *ratios; /* to the best stretch, of the runs that met the limits too */
} Tally;

static char *journal;
static const char *pattern = "*";
static guint next_seed = 1; /* no two runs have the same ink */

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

    for (int step = -200; step <= 130 && isnan(ms); step++) {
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

static void try_ink(const InkProject *project, guint seed, Tally *tallies[2])
{
    g_autoptr(InkRunResult) outcome = run_on(project, INK_RUN_TUNE, seed);
    double ms = outcome->passes ? passing_ms(outcome->project, seed) : NAN;
    double stretch_ms = best_stretch_ms(project, seed);
    double ratio = ms / stretch_ms;

    for (guint i = 0; i < 2; i++) {
        tallies[i]->could += isnan(stretch_ms) ? 0 : 1;
        tallies[i]->beyond += isnan(stretch_ms) && !isnan(ms) ? 1 : 0;
        tallies[i]->most_refreshes = MAX(tallies[i]->most_refreshes, outcome->refreshes);
        if (!isnan(ratio))
            g_array_append_val(tallies[i]->ratios, ratio);
    }
    if (isnan(stretch_ms) || ratio <= MOST_RATIO)
        return;
    printf("  ink %u: tuned %.0f ms, stretched %.0f ms; it tried (ms, L* to spare)", seed, ms,
           stretch_ms);
    for (guint i = 0; i < outcome->trials->len; i++) {
        const InkTrial *trial = &g_array_index(outcome->trials, InkTrial, i);
        printf(" %.0f %.2f,", trial->x, trial->verdict.least_margin);
    }
    printf("\n");
}

/* Returns whether the goal is met. */
static gboolean report(const char *name, const Tally *tally)
{
    GArray *ratios = tally->ratios;

    g_array_sort(ratios, by_value);

    double median = ratios->len ? g_array_index(ratios, double, ratios->len / 2) : NAN;
    double worst = ratios->len ? g_array_index(ratios, double, ratios->len - 1) : NAN;
    printf("%-40s met %2u of %2u, and %2u more; median %.2f, worst %.2f; at most %u refreshes\n",
           name, ratios->len, tally->could, tally->beyond, median, worst, tally->most_refreshes);
    fflush(stdout);
    return tally->could == ratios->len && !(worst > MOST_RATIO) && !(median >= 1) &&
           tally->most_refreshes <= INK_DEFAULT_BUDGET;
}

/* The rate of some chips follows their gates, and the SSD1677 drives no fewer than 300. */
static guint patch_height(const InkChip *chip, guint height)
{
    return chip->scan_rate || g_str_equal(chip->id, "ssd1677") ? height : INK_MIN_PANEL_SIDE;
}

/* On a patch of the panel, which is quick to draw. */
static void bench(const char *name, const InkWaveform *waveform, guint height, Tally *of_mode)
{
    if (!g_pattern_match_simple(pattern, name))
        return;

    g_autoptr(InkProfile) profile = ink_profile_new();
    g_autoptr(GArray) ratios = g_array_new(FALSE, FALSE, sizeof(double));
    Tally tally = {.ratios = ratios};
    *profile = (InkProfile){.id = g_strdup("patch"),
                            .name = g_strdup("patch"),
                            .chip = ink_waveform_chip(waveform),
                            .width = INK_MIN_PANEL_SIDE,
                            .height = patch_height(ink_waveform_chip(waveform), height),
                            .has_red = ink_waveform_mode(waveform) == INK_MODE_BWR,
                            .max_celsius = 40,
                            .limits = ink_profile_find("se0352n14", NULL, NULL)->limits};

    g_autoptr(InkProject) project = ink_project_new(profile);
    g_autoptr(InkWaveform) moved = ink_waveform_copy(waveform);
    ink_waveform_move_to_panel(moved, profile->height);
    ink_project_add_band(project, "band", INK_RANGE_ALL, moved, NULL);
    for (guint i = 0; i < (g_str_has_prefix(name, "real/") ? REAL_INKS : STARTING_INKS); i++)
        try_ink(project, next_seed++, (Tally *[]){&tally, &of_mode[ink_waveform_mode(waveform)]});
    report(name, &tally);
}

static void bench_starters(Tally *of_mode)
{
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkChip *chip = ink_chip_at(i);
        for (const InkLayout *at = chip->layouts; at < chip->layouts + chip->n_layouts; at++) {
            g_autofree char *name =
                g_strdup_printf("start/%s/%s", chip->id, ink_mode_name(at->mode));
            g_autoptr(InkProject) project =
                ink_starter_project(ink_profile_default(chip), at->mode);
            bench(name, ink_project_band(project, 0)->waveform,
                  ink_project_profile(project)->height, of_mode);
        }
    }
}

static const char *text_at(json_object *set, const char *key)
{
    return json_object_get_string(json_object_object_get(set, key));
}

/* An even stretch of a set that is not balanced may not be sent, so those are left out. */
static void bench_corpus(const char *index, Tally *of_mode)
{
    g_autofree char *folder = g_build_filename(g_getenv("INKBENCH_REFERENCE"), "corpus", NULL);
    g_autofree char *index_path = g_build_filename(folder, index, NULL);
    json_object *sets = json_object_from_file(index_path);

    for (size_t i = 0; sets && i < json_object_array_length(sets); i++) {
        json_object *set = json_object_array_get_idx(sets, i);
        g_autofree char *path = g_build_filename(folder, text_at(set, "file"), NULL);
        g_autofree char *name = g_strconcat("real/", text_at(set, "file"), NULL);
        InkImportOptions options = {.chip = ink_chip_find(text_at(set, "chip"), NULL),
                                    .mode = text_at(set, "mode")};
        g_autoptr(GError) error = NULL;
        g_autoptr(InkProject) project = ink_import_file(path, &options, NULL, &error);
        g_assert_no_error(error);
        if (g_str_equal(text_at(set, "balanced"), "true"))
            bench(name, ink_project_band(project, 0)->waveform,
                  ink_project_profile(project)->height, of_mode);
    }
    json_object_put(sets);
}

static void bench_real(Tally *of_mode)
{
    if (!g_getenv("INKBENCH_REFERENCE"))
        return;
    bench_corpus("index.json", of_mode);
    bench_corpus("families.json", of_mode);
}

static gboolean bench_all(const char *title, void (*run)(Tally *of_mode))
{
    Tally of_mode[INK_N_MODES] = {0};
    gboolean is_met = TRUE;

    for (InkMode mode = 0; mode < INK_N_MODES; mode++)
        of_mode[mode].ratios = g_array_new(FALSE, FALSE, sizeof(double));
    run(of_mode);
    for (InkMode mode = 0; mode < INK_N_MODES; mode++) {
        g_autofree char *name = g_strdup_printf("All %s, %s", title, ink_mode_name(mode));
        if (of_mode[mode].most_refreshes > 0)
            is_met &= report(name, &of_mode[mode]);
        g_array_unref(of_mode[mode].ratios);
    }
    return is_met;
}

int main(int argc, char **argv)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);

    pattern = argc > 1 ? argv[1] : pattern;
    next_seed = argc > 2 ? (guint)strtoul(argv[2], NULL, 10) : next_seed;
    journal = g_build_filename(folder, "run", NULL);

    gboolean is_met = bench_all("starting waveforms", bench_starters);
    is_met &= bench_all("real waveforms", bench_real);
    g_rmdir(folder);
    g_free(journal);
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
