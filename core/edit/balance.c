#include "core/edit/balance.h"

#include <math.h>

#include "core/analysis/estimate.h"
#include "core/base/error.h"
#include "core/edit/groups.h"
#include "core/edit/hold-rows.h"

#define SLACK 1e-6
#define REST_FRAMES 2

/* A row, or two that need only cancel each other and so can share the work. */
typedef struct {
    guint luts[2];
    guint n_luts;
    double debt_volt_frames;
} Debt;

typedef struct {
    const InkAnalysis *analysis;
    InkWaveform *waveform;
    InkLutSet luts;
    Debt debts[INK_MAX_LUTS];
    guint n_debts;
    gboolean unseen; /* pay in short pushes, with a rest after each */
} Job;

/* One group: how many of its frames each LUT is driven for, in each of its passes. */
typedef struct {
    guint passes;
    guint frames[INK_MAX_LUTS];
    guint longest;
} Payment;

static guint level_for(const Job *job, const Debt *debt)
{
    return (guint)ink_lut_level(job->analysis->luts[debt->luts[0]].spec,
                                debt->debt_volt_frames > 0 ? INK_LEVEL_LOW : INK_LEVEL_HIGH);
}

static double volts_for(const Job *job, const Debt *debt)
{
    return fabs(job->analysis->luts[debt->luts[0]].level_volts[level_for(job, debt)]);
}

static guint field_max(const Job *job, InkField field)
{
    return ink_bits_max(ink_chip_locate(job->analysis->chip, (InkCell){.field = field}));
}

/* Cuts the group into phases at each length that some LUT needs. Returns how many that takes, and
 * fills in `ends` as far as there is room. */
static guint cut_phases(const Job *job, const Payment *payment, guint *ends)
{
    guint n_phases = job->analysis->chip->n_phases;
    guint count = 0;

    for (guint at = 0; at < payment->longest && count <= n_phases; count++) {
        guint end = MIN(payment->longest, at + field_max(job, INK_FIELD_FRAMES));
        for (guint lut = 0; lut < INK_MAX_LUTS; lut++)
            if (payment->frames[lut] > at)
                end = MIN(end, payment->frames[lut]);
        if (count < n_phases)
            ends[count] = end;
        at = end;
    }
    return count;
}

/* With `exact`, plans to end within the limit, and fails if this many passes cannot. Otherwise
 * plans as much as fits without overshooting, and leaves the rest to a finer group. */
static gboolean plan(const Job *job, guint passes, double limit, gboolean exact, Payment *payment)
{
    guint ends[INK_MAX_PHASES];
    double longest = 0;

    *payment = (Payment){.passes = passes};
    for (guint i = 0; i < job->n_debts; i++) {
        const Debt *debt = &job->debts[i];
        double steps = (fabs(debt->debt_volt_frames) - limit) / (passes * volts_for(job, debt));
        longest = MAX(longest, exact ? ceil(ceil(steps - SLACK) / debt->n_luts)
                                     : floor(steps / debt->n_luts));
    }
    if (job->unseen && longest > INK_UNSEEN_PUSH_FRAMES)
        return FALSE;
    payment->longest = (guint)MIN(longest, G_MAXINT);
    for (guint i = 0; i < job->n_debts; i++) {
        const Debt *debt = &job->debts[i];
        double step = passes * volts_for(job, debt);
        double ideal = fabs(debt->debt_volt_frames) / step;
        guint steps = (guint)MIN(exact ? round(ideal) : floor(ideal),
                                 (double)payment->longest * debt->n_luts);
        if (exact && fabs(fabs(debt->debt_volt_frames) - steps * step) > limit + SLACK)
            return FALSE;
        for (guint n = 0; n < debt->n_luts; n++)
            payment->frames[debt->luts[n]] = (steps + n) / debt->n_luts;
    }
    return cut_phases(job, payment, ends) <= job->analysis->chip->n_phases;
}

static gboolean pay(Job *job, const Payment *payment, int rate_code, GError **error)
{
    guint ends[INK_MAX_PHASES] = {0};
    guint n_phases = cut_phases(job, payment, ends);

    if (job->unseen)
        ends[n_phases++] = payment->longest + REST_FRAMES;
    if (!ink_groups_insert(job->waveform, job->luts, 0, error))
        return FALSE;
    for (guint lut = 0; lut < INK_MAX_LUTS; lut++) {
        for (guint phase = 0; (job->luts >> lut & 1) && phase < n_phases; phase++) {
            ink_waveform_set_cell(job->waveform, (InkCell){lut, 0, INK_FIELD_PASSES, 0},
                                  payment->passes, NULL);
            ink_waveform_set_cell(job->waveform, (InkCell){lut, 0, INK_FIELD_FRAMES, phase},
                                  ends[phase] - (phase > 0 ? ends[phase - 1] : 0), NULL);
        }
    }
    ink_waveform_set_cell(job->waveform, (InkCell){0, 0, INK_FIELD_RATE, 0}, (guint)rate_code,
                          NULL);
    for (Debt *debt = job->debts; debt < job->debts + job->n_debts; debt++) {
        guint frames = 0;
        for (guint n = 0; n < debt->n_luts; n++) {
            guint lut = debt->luts[n];
            frames += payment->frames[lut];
            for (guint phase = 0; phase < n_phases && ends[phase] <= payment->frames[lut]; phase++)
                ink_waveform_set_cell(job->waveform, (InkCell){lut, 0, INK_FIELD_LEVEL, phase},
                                      level_for(job, debt), NULL);
        }
        debt->debt_volt_frames -= copysign((double)frames * payment->passes * volts_for(job, debt),
                                           debt->debt_volt_frames);
    }
    return TRUE;
}

/* Settles the debts at one rate: in one group if any number of passes can, else coarse and fine. */
static gboolean settle(Job *job, double limit, int rate_code, GError **error)
{
    guint max_passes = field_max(job, INK_FIELD_PASSES);

    for (;;) {
        Payment best = {0};
        Payment trial;
        for (guint passes = 1; passes <= max_passes; passes++)
            if (plan(job, passes, limit, TRUE, &trial) &&
                (best.passes == 0 || trial.longest * passes < best.longest * best.passes))
                best = trial;
        if (best.passes > 0)
            return best.longest == 0 || pay(job, &best, rate_code, error);

        guint passes = 2;
        while (passes <= max_passes &&
               !(plan(job, passes, limit, FALSE, &trial) && trial.longest > 0))
            passes++;
        if (passes > max_passes)
            return ink_fail(error, INK_ERROR_INPUT,
                            "the imbalance is more than a group can make up");
        if (!pay(job, &trial, rate_code, error))
            return FALSE;
    }
}

/* Each debt is `by_frames` times its net drive plus `by_time` times its drive weighed by time. */
static Job start_job(InkWaveform *waveform, const InkAnalysis *analysis, double by_frames,
                     double by_time, gboolean hold_rows)
{
    Job job = {.analysis = analysis, .waveform = waveform, .unseen = hold_rows};

    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        const InkLutFigures *figures = &analysis->luts[lut];
        int partner = ink_analysis_partner(analysis, lut);
        gboolean is_row = figures->spec->role == INK_ROLE_PIXEL && figures->used;
        if (is_row || figures->frames > 0)
            job.luts |= 1U << lut;
        if (!is_row || (partner >= 0 && partner < (int)lut) ||
            ink_analysis_holds(analysis, lut) != hold_rows)
            continue;

        Debt *debt = &job.debts[job.n_debts++];
        *debt = (Debt){{lut, (guint)partner}, partner >= 0 ? 2 : 1, 0};
        for (guint n = 0; n < debt->n_luts; n++)
            debt->debt_volt_frames += by_frames * analysis->luts[debt->luts[n]].net_volt_frames +
                                      by_time * analysis->luts[debt->luts[n]].timed_volt_frames;
    }
    return job;
}

static gboolean settle_rows(InkWaveform *waveform, const InkAnalysis *analysis, double by_frames,
                            double by_time, double limit, const InkGroupFigures *rate,
                            GError **error)
{
    Job others = start_job(waveform, analysis, by_frames, by_time, FALSE);
    Job holds = start_job(waveform, analysis, by_frames, by_time, TRUE);

    return settle(&others, limit, (int)rate->rate_code, error) &&
           settle(&holds, limit, (int)rate->rate_code, error);
}

static gboolean is_within(const InkWaveform *waveform, double limit)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    return analysis->imbalance_volt_frames <= limit;
}

/* The groups with the slowest and the fastest rate. */
static void find_rates(const InkAnalysis *analysis, const InkGroupFigures *extremes[2])
{
    extremes[0] = extremes[1] = NULL;
    for (guint lut = 0; lut < analysis->n_luts; lut++) {
        for (guint index = 0; index < INK_MAX_GROUPS; index++) {
            const InkGroupFigures *group = &analysis->luts[lut].groups[index];
            if (group->frames > 0 && (!extremes[0] || group->rate.hz < extremes[0]->rate.hz))
                extremes[0] = group;
            if (group->frames > 0 && (!extremes[1] || group->rate.hz > extremes[1]->rate.hz))
                extremes[1] = group;
        }
    }
}

/* Frames and time are two conditions. A group at each of two rates can meet both. */
static gboolean settle_at_two_rates(InkWaveform *waveform, const InkAnalysis *analysis,
                                    const InkGroupFigures *const rates[2], GError **error)
{
    double mean_hz = (double)analysis->frames * 1000 / analysis->duration_ms;

    for (guint i = 0; i < 2; i++) {
        double own = mean_hz / rates[i]->rate.hz;
        double other = mean_hz / rates[1 - i]->rate.hz;
        if (!settle_rows(waveform, analysis, -other / (own - other), 1 / (own - other),
                         INK_TIGHTEST_BALANCE, rates[i], error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_rails(const InkAnalysis *analysis, GError **error)
{
    gboolean known = analysis->balance_known;

    for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts; lut++)
        if (lut->spec->role == INK_ROLE_PIXEL)
            known &= !isnan(lut->level_volts[ink_lut_level(lut->spec, INK_LEVEL_HIGH)] +
                            lut->level_volts[ink_lut_level(lut->spec, INK_LEVEL_LOW)]);
    return known || ink_fail(error, INK_ERROR_INPUT,
                             "the voltage of a rail is unknown, and so is the balance");
}

static InkWaveform *find_balanced(const InkWaveform *waveform, double limit, GError **error)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    const InkGroupFigures *rates[2];

    find_rates(analysis, rates);
    if (analysis->imbalance_volt_frames <= limit || !rates[0])
        return ink_waveform_copy(waveform);
    for (guint attempt = 0; attempt < (rates[0]->rate.hz < rates[1]->rate.hz ? 3U : 1U);
         attempt++) {
        g_autoptr(InkWaveform) trial = ink_waveform_copy(waveform);
        if (attempt < 2 ? !settle_rows(trial, analysis, 1, 0, limit, rates[attempt], error)
                        : !settle_at_two_rates(trial, analysis, rates, error))
            return NULL;
        if (is_within(trial, limit))
            return g_steal_pointer(&trial);
    }
    ink_fail(error, INK_ERROR_INPUT,
             "no drive was found that balances both frames and time; use one frame rate");
    return NULL;
}

gboolean ink_balance(InkWaveform *waveform, double limit, GError **error)
{
    if (!(limit >= INK_TIGHTEST_BALANCE))
        return ink_fail(error, INK_ERROR_INPUT,
                        "whole frames can only promise a balance within %.0f volt-frames",
                        INK_TIGHTEST_BALANCE);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    g_autoptr(InkWaveform) trimmed = ink_waveform_copy(waveform);
    g_autoptr(InkWaveform) balanced = NULL;
    if (check_rails(analysis, error)) {
        ink_hold_rows_trim(trimmed, limit);
        balanced = find_balanced(trimmed, limit, error);
    }
    if (!balanced) {
        g_prefix_error(error, "cannot balance: ");
        return FALSE;
    }
    ink_waveform_assign(waveform, balanced);
    return TRUE;
}

char *ink_balance_describe(const InkAnalysis *before, const InkAnalysis *after)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (guint lut = 0; lut < before->n_luts; lut++) {
        const InkLutFigures *was = &before->luts[lut];
        if (ink_analysis_holds(before, lut) &&
            was->net_volt_frames != after->luts[lut].net_volt_frames)
            g_string_append_printf(text, "%s%s", text->len ? " and " : "excess drive taken out of ",
                                   was->spec->name);
    }
    if (after->frames > before->frames)
        g_string_append_printf(text, "%s%" G_GUINT64_FORMAT " frames put in front",
                               text->len ? ", and " : "", after->frames - before->frames);
    return text->len > 0 ? g_strdup(text->str) : NULL;
}
