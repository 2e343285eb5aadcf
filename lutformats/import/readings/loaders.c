#include "lutformats/import/readings/loaders.h"

#include "lutformats/chips/chips.h"
#include "lutformats/exchange/table.h"
#include "lutformats/import/chip-choice.h"
#include "lutformats/import/name-match.h"
#include "lutformats/import/readings/roles.h"

/* docs/importing.md states it. */
#define MOST_FUNCTIONS 300

#define MOST_SET_UPS 4
#define MOST_VARIANTS 8
#define STEPS_TO_TRY_A_WRITE 20

typedef struct {
    InkTree *tree;
    const InkChip *chip;
    const GPtrArray *tables;
    guint64 budget;
    GPtrArray *alone; /* InkReading: each function by itself */
    GPtrArray *found;
    GHashTable *choices; /* with no chip given: an InkChipChoice by class */
} Survey;

static GPtrArray *readings_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ink_reading_free);
}

/* Until the chip is chosen any will do, since only the traces count. */
static const InkChip *chip_of(const Survey *survey, const InkNode *function)
{
    const InkChipChoice *choice = g_hash_table_lookup(survey->choices, function->owner);

    return survey->chip ? survey->chip : choice ? choice->chip : ink_chip_at(0);
}

static InkReading *follow(Survey *survey, const InkNode *function, const char *calls)
{
    InkReading *reading =
        ink_reading_new(survey->tree, calls, chip_of(survey, function), &survey->budget);

    reading->function = function;
    return reading;
}

static void add_variant(GPtrArray *variants, const InkReading *bare, const InkNode *parameter,
                        const char *value, gboolean is_python)
{
    GString *text = g_string_new(bare->calls);

    g_string_append_c(text, '(');
    for (const InkNode *each = bare->function->a; each != parameter; each = each->next)
        if (!is_python || each != bare->function->a || !bare->function->owner ||
            bare->function->flags & INK_NODE_IS_STATIC)
            g_string_append(text, "_,");
    g_string_append_printf(text, "%s)", value);
    g_ptr_array_add(variants, g_string_free(text, FALSE));
}

/* The calls with an argument that are worth trying: a mode, or else a table. `trace` shows which
 * argument decides, and may be NULL. */
static GPtrArray *variants_of(const Survey *survey, const InkReading *bare, const InkTrace *trace)
{
    GPtrArray *variants = g_ptr_array_new_with_free_func(g_free);
    gboolean is_python = ink_tree_is_python(survey->tree);

    for (const InkNode *each = bare->function->a; each && trace && variants->len == 0;
         each = each->next) {
        gboolean is_table = each->name && ink_name_sounds_like_a_lut(each->name->text) &&
                            (!each->type || each->type->of) &&
                            !ink_role_is_called(survey->alone, bare);
        for (guint i = 0; is_table && i < survey->tables->len && variants->len < MOST_VARIANTS;
             i++) {
            const InkTable *table = survey->tables->pdata[i];
            if (!table->is_minor && !table->fault && table->bytes->len <= INK_LONGEST_WAVEFORM &&
                ink_name_sounds_like_a_lut(table->name))
                add_variant(variants, bare, each, table->name, is_python);
        }
        if (each != trace->deciding || variants->len > 0)
            continue;
        for (guint i = 0; i < MIN(trace->choices->len, MOST_VARIANTS); i++)
            add_variant(variants, bare, each, trace->choices->pdata[i], is_python);
        add_variant(variants, bare, each, "0", is_python);
        add_variant(variants, bare, each, "1", is_python);
    }
    return variants;
}

static gboolean has_equal(const GPtrArray *readings, const InkReading *reading)
{
    for (guint i = 0; i < readings->len; i++)
        if (ink_reading_equal(readings->pdata[i], reading))
            return TRUE;
    return FALSE;
}

/* Takes the reading, and adds it or its variants. */
static void add_with_variants(Survey *survey, GPtrArray *to, InkReading *bare)
{
    /* A default argument, as in setup(speed = 0), hides the choice that it makes. */
    gboolean may_hide = bare->writes && !bare->waveform && !bare->trace->deciding &&
                        bare->function->a && ink_role_is_named_start(bare) &&
                        !ink_role_is_constructor(bare);
    g_autofree char *withheld = g_strconcat(bare->calls, "(_)", NULL);
    g_autoptr(InkReading) probe = may_hide ? follow(survey, bare->function, withheld) : NULL;
    const InkTrace *trace = probe ? probe->trace : bare->trace;
    g_autoptr(GPtrArray) variants = variants_of(survey, bare, trace);
    g_autoptr(GPtrArray) sound = readings_new();
    gboolean all_alike = TRUE;

    for (guint i = 0; i < variants->len; i++) {
        g_autoptr(InkReading) variant = follow(survey, bare->function, variants->pdata[i]);
        const InkNode *deciding = trace->deciding;
        /* A number is no answer to a comparison with a constant whose header is missing. */
        if (deciding && g_ascii_isdigit(strrchr(variants->pdata[i], ')')[-1]) && sound->len > 0 &&
            variant->trace && variant->trace->notes->len >= trace->notes->len)
            continue;
        all_alike &= ink_reading_equal(variant, bare);
        gboolean is_set_up =
            !bare->waveform && ink_role_is_named_start(bare) && variant->writes && deciding;
        if ((variant->waveform || is_set_up) && !has_equal(sound, variant))
            g_ptr_array_add(sound, g_steal_pointer(&variant));
    }
    if (sound->len == 0 || all_alike) {
        g_ptr_array_add(to, bare);
    } else {
        g_ptr_array_extend_and_steal(to, g_steal_pointer(&sound));
        ink_reading_free(bare);
    }
}

/* FALSE if it stops at a limit. Most of the steps are kept for following each again, and in pairs.
 */
static gboolean follow_each(Survey *survey)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const GPtrArray *functions = survey->tree->functions;
    guint64 kept = survey->budget - survey->budget / 3;

    for (guint i = 0; i < functions->len; i++) {
        const InkNode *function = functions->pdata[i];
        gboolean is_sender =
            ink_sense_sender(function->name->sense) != INK_SENDER_NONE && function->a &&
            (!ink_tree_is_python(survey->tree) || function->a->next || !function->owner);
        if (!function->name->sends || is_sender || function->flags & INK_NODE_IS_SCOPED)
            continue;
        if (survey->alone->len == MOST_FUNCTIONS || survey->budget <= kept)
            return FALSE;

        char *name = ink_follow_name(survey->tree, function);
        survey->budget -= MIN(survey->budget, functions->len / 16);
        if (g_hash_table_add(seen, name))
            g_ptr_array_add(survey->alone, follow(survey, function, name));
    }
    return TRUE;
}

static gboolean is_worth_listing(const InkReading *reading, guint from)
{
    if (!reading->waveform && strstr(reading->fault, "the argument "))
        return FALSE;
    return reading->trace
               ? ink_reading_writes(reading, INK_COMMAND_LUT, from)
               : ink_role_is_named_start(reading) || ink_name_sounds_like_a_lut(reading->name);
}

static void consider(Survey *survey, const InkReading *loader)
{
    guint best = G_MAXUINT;
    guint n_tried = 0;

    for (guint i = 0; i < survey->alone->len; i++)
        best = MIN(best, ink_role_set_up_rank(survey->alone, survey->alone->pdata[i], loader));
    best = ink_role_stands_alone(survey->alone, loader) ? G_MAXUINT : best;
    for (guint i = 0; i < survey->alone->len && best < G_MAXUINT && n_tried < MOST_SET_UPS; i++) {
        const InkReading *set_up = survey->alone->pdata[i];
        if (!set_up->trace || ink_role_set_up_rank(survey->alone, set_up, loader) != best ||
            ink_role_calls(loader, set_up))
            continue;

        g_autofree char *calls = g_strconcat(set_up->calls, ",", loader->calls, NULL);
        g_autoptr(InkReading) both = follow(survey, loader->function, calls);
        /* A set-up that leaves nothing of its own is not worth naming. */
        if (ink_reading_equal(both, loader) && ink_role_calls(set_up, loader) &&
            memcmp(&both->size, &loader->size, sizeof both->size) == 0)
            continue;
        n_tried++;
        if ((both->trace || !loader->trace) && is_worth_listing(both, set_up->trace->sent->len))
            g_ptr_array_add(survey->found, g_steal_pointer(&both));
    }
    if (n_tried == 0 && is_worth_listing(loader, 0))
        g_ptr_array_add(survey->found, follow(survey, loader->function, loader->calls));
}

static gboolean is_whole_set_up(const InkReading *reading)
{
    return reading->waveform && ink_role_is_named_start(reading) && !strchr(reading->calls, ',');
}

/* A function that adds nothing to one that it calls, or that draws and runs a whole set-up on its
 * way; or a helper, whose LUT is never sent without the settings of its caller. */
static gboolean is_redundant(const GPtrArray *found, const InkReading *reading)
{
    gboolean is_private =
        reading->function->flags & INK_NODE_IS_STATIC && !reading->function->owner;
    gboolean is_start = ink_role_is_named_start(reading);

    for (guint i = 0; i < found->len; i++) {
        const InkReading *other = found->pdata[i];
        gboolean is_own_set_up = g_str_has_prefix(reading->calls, other->calls) &&
                                 reading->calls[strlen(other->calls)] == ',';
        gboolean is_whole = is_whole_set_up(other);
        if (ink_role_calls(reading, other) && !is_own_set_up &&
            (ink_role_is_constructor(reading) || !is_start) &&
            ((is_whole && !is_start && ink_reading_same_luts(reading, other)) ||
             ink_reading_equal(reading, other) || (!reading->waveform && !other->waveform)))
            return TRUE;
        if (ink_role_calls(other, reading) &&
            ((is_private && is_whole) ||
             ((is_private || (is_whole && !is_start)) && ink_reading_same_luts(reading, other))))
            return TRUE;
    }
    return FALSE;
}

static InkChipChoice *choose_chip(Survey *survey, const InkNode *function)
{
    g_autoptr(GPtrArray) sequences = g_ptr_array_new();
    InkChipClues clues = {.part_numbers = survey->tree->part_numbers};

    for (guint i = 0; i < survey->alone->len && survey->budget > 0; i++) {
        const InkReading *each = survey->alone->pdata[i];
        if (!each->trace || !ink_role_are_related(function, each->function))
            continue;
        g_ptr_array_add(sequences, each->trace->sent);
        survey->budget -=
            MIN(survey->budget, STEPS_TO_TRY_A_WRITE * (guint64)each->trace->sent->len);
        clues.width = clues.width ? clues.width : each->trace->width;
        clues.height = clues.height ? clues.height : each->trace->height;
    }
    return ink_chip_choose(sequences, &clues, survey->tree->options.path);
}

/* One function sends the size and another the LUTs, so all those of a class choose together. */
static void choose_chips(Survey *survey)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < survey->alone->len && !survey->chip; i++) {
        const InkNode *function = ((const InkReading *)survey->alone->pdata[i])->function;
        const InkChipChoice *old = g_hash_table_lookup(survey->choices, function->owner);
        if (g_hash_table_add(seen, (gpointer)function->owner) &&
            (!old || !(old->note || old->doubt)))
            g_hash_table_insert(survey->choices, (gpointer)function->owner,
                                choose_chip(survey, function));
    }
}

static void follow_for_chosen_chips(Survey *survey)
{
    for (guint i = 0; i < survey->alone->len; i++) {
        InkReading *old = survey->alone->pdata[i];
        if (old->chip != chip_of(survey, old->function)) {
            survey->alone->pdata[i] = follow(survey, old->function, old->calls);
            ink_reading_free(old);
        }
    }
}

/* Takes both, and returns `longer` under the name of `loader`. */
static InkReading *replace(InkReading *loader, InkReading *longer)
{
    g_free(longer->name);
    longer->name = g_steal_pointer(&loader->name);
    ink_reading_free(loader);
    return longer;
}

/* A set-up that sends nothing may be what points the driver at its table. Takes the reading. */
static InkReading *with_silent_set_up(Survey *survey, InkReading *loader)
{
    const GPtrArray *functions = survey->tree->functions;
    guint n_tried = 0;

    for (guint i = 0; i < functions->len && loader->trace && !loader->writes &&
                      n_tried < MOST_SET_UPS && survey->budget > 0;
         i++) {
        const InkNode *function = functions->pdata[i];
        if (!(function->name->sense & INK_SENSE_START) || function->flags & INK_NODE_IS_SCOPED ||
            g_hash_table_contains(loader->trace->entered, function) ||
            !ink_role_are_related(loader->function, function))
            continue;

        g_autofree char *name = ink_follow_name(survey->tree, function);
        g_autofree char *calls = g_strconcat(name, ",", loader->calls, NULL);
        g_autoptr(InkReading) longer =
            ink_reading_new(survey->tree, calls, survey->chip, &survey->budget);
        n_tried++;
        longer->function = loader->function;
        if (longer->trace && longer->trace->sent->len == loader->trace->sent->len &&
            (longer->waveform || !longer->chip))
            return replace(loader, g_steal_pointer(&longer));
    }
    return loader;
}

/* Takes the reading, and returns it or a longer one. */
static InkReading *complete(Survey *survey, InkReading *loader)
{
    const InkReading *refresh = ink_role_find_refresh(survey->alone, loader);
    const InkChipChoice *choice = g_hash_table_lookup(survey->choices, loader->function->owner);
    g_autofree char *calls = refresh ? g_strconcat(loader->calls, ",", refresh->calls, NULL) : NULL;
    g_autoptr(InkReading) longer = calls ? follow(survey, loader->function, calls) : NULL;

    if (longer && longer->waveform)
        loader = replace(loader, g_steal_pointer(&longer));
    if (choice && choice->doubt && loader->waveform)
        ink_reading_refuse(loader, choice->doubt);
    loader->chip_note = choice ? g_strdup(choice->note) : NULL;
    return loader->writes ? loader : with_silent_set_up(survey, loader);
}

GPtrArray *ink_loaders_find(InkTree *tree, const InkChip *chip, const GPtrArray *tables,
                            guint64 most_steps, gboolean *is_cut_short)
{
    g_autoptr(GHashTable) choices =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)ink_chip_choice_free);
    Survey survey = {tree, chip, tables, most_steps, readings_new(), readings_new(), choices};
    GPtrArray *expanded = readings_new();

    *is_cut_short = !follow_each(&survey);
    choose_chips(&survey);
    for (guint i = 0; i < survey.alone->len; i++) {
        const InkReading *bare = survey.alone->pdata[i];
        add_with_variants(&survey, expanded, follow(&survey, bare->function, bare->calls));
    }
    g_ptr_array_unref(survey.alone);
    survey.alone = expanded;
    /* A function that is passed its LUT has shown nothing until now. */
    choose_chips(&survey);
    follow_for_chosen_chips(&survey);
    for (guint i = 0; i < survey.alone->len && survey.budget > 0; i++)
        consider(&survey, survey.alone->pdata[i]);
    for (guint i = survey.found->len; i-- > 0;)
        if (is_redundant(survey.found, survey.found->pdata[i]))
            g_ptr_array_remove_index(survey.found, i);
    for (guint i = 0; i < survey.found->len; i++)
        survey.found->pdata[i] = complete(&survey, survey.found->pdata[i]);
    g_ptr_array_unref(survey.alone);
    *is_cut_short |= survey.budget == 0;
    return survey.found;
}
