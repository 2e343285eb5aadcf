#include "app/virtual/ink.h"

#include <math.h>

#include "app/virtual/model.h"

#define MAX_ROWS 16
#define MAX_SPANS 4096 /* of a row. The ink has long forgotten whatever comes before the last. */
#define FEW_PASSES 4
#define FULL_VOLTS 15.0
#define RED_LIMIT_VOLTS 9.0 /* above this, black outruns red */
#define STUCK_SLOWNESS 4.0
#define HAZE_PER_VOLT 0.006 /* of the range, for a VCOM that is not the panel's own */
#define PATCH_STEPS 2048    /* patches closer than one part in this many are merged */

/* Pixels with the same past. Each share is from 0 to 1. */
typedef struct {
    double loose; /* of the white particles that move freely, those at the front */
    double stuck; /* likewise of those that cling, and so remember the last picture */
    double red;
} Patch;

struct InkVirtualInk {
    guint refreshes;
    guint width;
    guint height;
    guint32 *patch_of; /* for each pixel */
    GArray *patches;
    double haze;
    GRand *noise;
};

typedef struct {
    double volts;
    double ms;
} Span;

InkVirtualInkSettings ink_virtual_ink_settings(guint seed)
{
    InkVirtualInkSettings ink = {seed, 68, 11, 29, 43, 55, 70, 350, 1.5, 0.12, 14, 0.08};

    if (seed == 0)
        return ink;

    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    double slowness = exp2(g_rand_double_range(random, -0.7, 2.3));
    ink.white_l = g_rand_double_range(random, 65.5, 72);
    ink.black_l = g_rand_double_range(random, 8, 12);
    ink.red_l = g_rand_double_range(random, 27, 32);
    ink.red_a = g_rand_double_range(random, 40, 47);
    ink.darken_ms *= slowness * exp2(g_rand_double_range(random, -0.5, 0.5));
    ink.whiten_ms *= slowness * exp2(g_rand_double_range(random, -0.5, 0.5));
    ink.red_ms *= slowness * exp2(g_rand_double_range(random, -0.7, 0.3));
    ink.threshold_volts = g_rand_double_range(random, 0.5, 2.5);
    ink.memory = g_rand_double_range(random, 0.03, 0.25);
    ink.doubling_celsius = g_rand_double_range(random, 10, 20);
    ink.noise_l = g_rand_double_range(random, 0.03, 0.15);
    return ink;
}

static InkVirtualInk *ink_of(InkVirtualPanel *panel)
{
    if (!panel->ink) {
        panel->ink = g_new0(InkVirtualInk, 1);
        panel->ink->patches = g_array_new(FALSE, FALSE, sizeof(Patch));
        panel->ink->noise = g_rand_new_with_seed(panel->conditions.ink.seed);
        g_array_append_vals(panel->ink->patches, &(Patch){1, 1, 0}, 1);
    }
    return panel->ink;
}

void ink_virtual_ink_free(InkVirtualInk *ink)
{
    if (!ink)
        return;
    g_free(ink->patch_of);
    g_array_unref(ink->patches);
    g_rand_free(ink->noise);
    g_free(ink);
}

static void add_pass(GArray *spans, const InkVirtualGroup *group, guint most_passes)
{
    for (guint pair = 0; pair < INK_VIRTUAL_PHASES / 2; pair++) {
        for (guint i = 0; i < 2 * MIN(group->pair_passes[pair], most_passes); i++) {
            guint phase = 2 * pair + i % 2;
            Span span = {group->volts[phase], group->frames[phase] * group->frame_ms};
            if (span.ms > 0)
                g_array_append_val(spans, span);
        }
    }
}

/* NULL if there would be too many. */
static GArray *spans_of(const InkVirtualPanel *panel, guint row, guint most_passes,
                        double *dc_volts)
{
    g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(Span));

    for (guint index = 0;; index++) {
        InkVirtualGroup group = {.pair_passes = {1, 1, 1, 1}};
        if (!panel->model->read_group(panel, row, index, &group))
            return g_steal_pointer(&spans);
        *dc_volts = group.dc_volts;
        for (guint pass = 0; pass < MIN(group.passes, most_passes); pass++) {
            add_pass(spans, &group, most_passes);
            if (spans->len > MAX_SPANS && most_passes > FEW_PASSES)
                return NULL;
        }
    }
}

/* What lies across the ink: the source less VCOM, each of which holds 0 V past its end. */
static GArray *field_of(InkVirtualPanel *panel, guint row)
{
    GArray *field = g_array_new(FALSE, FALSE, sizeof(Span));
    double dc_volts = panel->conditions.vcom_volts;
    double unused = 0;
    GArray *sides[2] = {NULL, NULL};
    Span now[2] = {{0, 0}, {0, 0}};
    guint next[2] = {0, 0};

    for (guint passes = G_MAXUINT; !sides[0] || !sides[1]; passes = FEW_PASSES) {
        for (guint side = 0; side < 2; side++) {
            g_clear_pointer(&sides[side], g_array_unref);
            sides[side] = side ? spans_of(panel, INK_VIRTUAL_VCOM_ROW, passes, &dc_volts)
                               : spans_of(panel, row, passes, &unused);
        }
    }
    panel->ink->haze = HAZE_PER_VOLT * fabs(dc_volts - panel->conditions.vcom_volts);
    for (;;) {
        for (guint side = 0; side < 2; side++)
            if (now[side].ms < 1e-6)
                now[side] = next[side] < sides[side]->len
                                ? g_array_index(sides[side], Span, next[side]++)
                                : (Span){0, INFINITY};

        Span span = {now[0].volts - now[1].volts, MIN(now[0].ms, now[1].ms)};
        if (isinf(span.ms))
            break;
        if (!isnan(span.volts))
            g_array_append_val(field, span);
        now[0].ms -= span.ms;
        now[1].ms -= span.ms;
    }
    g_array_unref(sides[0]);
    g_array_unref(sides[1]);
    return field;
}

static void approach(double *share, double end, double time_constants)
{
    *share = end + (*share - end) * exp(-time_constants);
}

static void push(const InkVirtualPanel *panel, Patch *patch, Span span)
{
    const InkVirtualInkSettings *ink = &panel->conditions.ink;
    double ms = span.ms * exp2((panel->conditions.celsius - 25) / ink->doubling_celsius);
    double force = (fabs(span.volts) - ink->threshold_volts) / (FULL_VOLTS - ink->threshold_volts);
    gboolean whitens = span.volts < 0;
    double travel = force * ms / (whitens ? ink->whiten_ms : ink->darken_ms);

    if (force <= 0)
        return;
    approach(&patch->loose, whitens, travel);
    approach(&patch->stuck, whitens, travel / STUCK_SLOWNESS);
    if (panel->conditions.has_red && !whitens && span.volts <= RED_LIMIT_VOLTS)
        approach(&patch->red, 1, ms / ink->red_ms);
    else
        approach(&patch->red, 0, travel);
}

/* The index of the patch in `patches`, which it joins unless one like it is there. */
static guint32 merge(GArray *patches, GHashTable *known, Patch patch)
{
    gint64 key = (llround(patch.loose * PATCH_STEPS) << 32) +
                 (llround(patch.stuck * PATCH_STEPS) << 16) + llround(patch.red * PATCH_STEPS);
    guint32 found = GPOINTER_TO_UINT(g_hash_table_lookup(known, &key));

    if (found)
        return found - 1;
    g_array_append_val(patches, patch);
    g_hash_table_insert(known, g_memdup2(&key, sizeof key), GUINT_TO_POINTER(patches->len));
    return patches->len - 1;
}

void ink_virtual_ink_follow(InkVirtualPanel *panel)
{
    const InkVirtualRefresh *refresh = &panel->refresh;
    gsize count = (gsize)refresh->width * refresh->height;

    if (count == 0 || !panel->model->read_group || ink_of(panel)->refreshes == refresh->count)
        return;

    InkVirtualInk *ink = panel->ink;
    if (ink->width != refresh->width || ink->height != refresh->height) {
        g_free(ink->patch_of);
        ink->patch_of = g_new0(guint32, count);
        ink->width = refresh->width;
        ink->height = refresh->height;
    }

    g_autoptr(GArray) old = ink->patches;
    g_autofree guint32 *becomes = g_new0(guint32, (gsize)old->len * MAX_ROWS); /* counts from 1 */
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    GArray *fields[MAX_ROWS] = {NULL};
    ink->patches = g_array_new(FALSE, FALSE, sizeof(Patch));
    ink->refreshes = refresh->count;
    for (gsize i = 0; i < count; i++) {
        guint row = refresh->rows[i] % MAX_ROWS;
        guint32 *result = &becomes[ink->patch_of[i] * MAX_ROWS + row];
        if (!*result) {
            Patch patch = g_array_index(old, Patch, ink->patch_of[i]);
            fields[row] = fields[row] ? fields[row] : field_of(panel, row);
            for (guint span = 0; span < fields[row]->len; span++)
                push(panel, &patch, g_array_index(fields[row], Span, span));
            *result = merge(ink->patches, known, patch) + 1;
        }
        ink->patch_of[i] = *result - 1;
    }
    for (guint row = 0; row < MAX_ROWS; row++)
        g_clear_pointer(&fields[row], g_array_unref);
}

static void lab_of(const InkVirtualPanel *panel, guint32 index, double lab[3])
{
    const InkVirtualInkSettings *ink = &panel->conditions.ink;
    const Patch *patch = &g_array_index(panel->ink->patches, Patch, index);
    double white = patch->loose + (patch->stuck - patch->loose) * ink->memory;
    double hazy = white + (1 - 2 * white) * panel->ink->haze;
    double gray_l = ink->black_l + (ink->white_l - ink->black_l) * hazy;

    lab[0] = gray_l + (ink->red_l - gray_l) * patch->red;
    lab[1] = ink->red_a * patch->red;
    lab[2] = 0.6 * lab[1];
}

void ink_virtual_ink_read(InkVirtualPanel *panel, double lab[3])
{
    InkVirtualInk *ink = ink_of(panel);

    lab_of(panel, ink->patch_of ? ink->patch_of[ink->height / 2 * ink->width + ink->width / 2] : 0,
           lab);
    /* Three even draws are near enough to a bell curve, and have a deviation of 1. */
    for (guint i = 0; i < 9; i++)
        lab[i / 3] += panel->conditions.ink.noise_l * g_rand_double_range(ink->noise, -1, 1);
    lab[0] = CLAMP(lab[0], 0, 100);
}

/* Near enough for the eye, which takes the ink's own white for paper. */
static void rgb_of(const InkVirtualPanel *panel, guint32 index, guint8 *rgb)
{
    static const double tint[] = {2.0, -1.3, -1.3};
    double lab[3];

    lab_of(panel, index, lab);
    for (guint i = 0; i < 3; i++)
        rgb[i] = (guint8)CLAMP(lab[0] * 3.3 + lab[1] * tint[i], 0, 255);
}

GBytes *ink_virtual_ink_picture(const InkVirtualPanel *panel, guint *width, guint *height)
{
    const InkVirtualInk *ink = panel->ink;

    if (!ink || !ink->patch_of)
        return NULL;

    gsize count = (gsize)ink->width * ink->height;
    guint8 *pixels = g_malloc(3 * count);
    for (gsize i = 0; i < count; i++)
        rgb_of(panel, ink->patch_of[i], pixels + 3 * i);
    *width = ink->width;
    *height = ink->height;
    return g_bytes_new_take(pixels, 3 * count);
}
