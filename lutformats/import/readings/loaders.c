#include "lutformats/import/readings/loaders.h"

#include "lutformats/exchange/table.h"
#include "lutformats/import/name-match.h"

/* docs/importing.md states it. */
#define MOST_FUNCTIONS 300

#define MOST_SET_UPS 4
#define MOST_VARIANTS 8
#define MOST_GENERATIONS 16

/* The data of any shorter write is no attempt at a LUT. */
#define SHORTEST_LUT 6

typedef struct {
    InkTree *tree;
    const InkChip *chip;
    const GPtrArray *tables;
    guint64 budget;
    GPtrArray *alone; /* InkReading: each function by itself */
    GPtrArray *found;
} Survey;

static GPtrArray *readings_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ink_reading_free);
}

static InkReading *follow(Survey *survey, const InkNode *function, const char *calls)
{
    InkReading *reading = ink_reading_new(survey->tree, calls, survey->chip, &survey->budget);

    reading->function = function;
    return reading;
}

gboolean ink_loader_calls(const InkReading *outer, const InkReading *inner)
{
    return outer->trace && outer->function != inner->function &&
           g_hash_table_contains(outer->trace->entered, inner->function);
}

static gboolean is_constructor(const InkNode *function)
{
    return function->name == function->owner || g_str_equal(function->name->text, "__init__");
}

static gboolean is_named_start(const InkReading *reading)
{
    return reading->function->name->sense & INK_SENSE_START || is_constructor(reading->function);
}

static gboolean gives_size(const InkReading *reading)
{
    InkPanelSize size = {0};

    if (reading->chip && reading->trace)
        ink_panel_size_add_all(&size, reading->chip, reading->trace->sent);
    return size.stated[1] || size.widest_window[1] || size.most[1];
}

/* Whether it writes such a register, after the first `from` commands. */
static gboolean writes(const InkReading *reading, InkCommandKind kind, guint from)
{
    for (guint i = from; reading->trace && reading->chip && i < reading->trace->sent->len; i++) {
        const InkWrite *write = &g_array_index(reading->trace->sent, InkWrite, i);
        const InkCommand *command = ink_chip_command(reading->chip, write->command);
        if (command && command->kind == kind &&
            (kind != INK_COMMAND_LUT ||
             (write->data->len >= SHORTEST_LUT && write->data->len <= 2 * command->length)))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_called(const Survey *survey, const InkReading *reading)
{
    for (guint i = 0; i < survey->alone->len; i++)
        if (ink_loader_calls(survey->alone->pdata[i], reading))
            return TRUE;
    return FALSE;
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

/* The calls with an argument that are worth trying: a mode, or else a table. */
static GPtrArray *variants_of(const Survey *survey, const InkReading *bare)
{
    GPtrArray *variants = g_ptr_array_new_with_free_func(g_free);
    gboolean is_python = ink_tree_is_python(survey->tree);

    for (const InkNode *each = bare->function->a; each && bare->trace && variants->len == 0;
         each = each->next) {
        gboolean is_table = each->name && ink_name_sounds_like_a_lut(each->name->text) &&
                            (!each->type || each->type->of) && !is_called(survey, bare);
        for (guint i = 0; is_table && i < survey->tables->len && variants->len < MOST_VARIANTS;
             i++) {
            const InkTable *table = survey->tables->pdata[i];
            if (!table->is_minor && !table->fault && table->bytes->len <= INK_LONGEST_WAVEFORM &&
                ink_name_sounds_like_a_lut(table->name))
                add_variant(variants, bare, each, table->name, is_python);
        }
        if (each != bare->trace->deciding || variants->len > 0)
            continue;
        for (guint i = 0; i < MIN(bare->trace->choices->len, MOST_VARIANTS); i++)
            add_variant(variants, bare, each, bare->trace->choices->pdata[i], is_python);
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
    g_autoptr(GPtrArray) variants = variants_of(survey, bare);
    g_autoptr(GPtrArray) sound = readings_new();
    gboolean all_alike = TRUE;

    for (guint i = 0; i < variants->len; i++) {
        g_autoptr(InkReading) variant = follow(survey, bare->function, variants->pdata[i]);
        const InkNode *deciding = bare->trace->deciding;
        /* A number is no answer to a comparison with a constant whose header is missing. */
        if (deciding && g_ascii_isdigit(strrchr(variants->pdata[i], ')')[-1]) && sound->len > 0 &&
            variant->trace && variant->trace->notes->len >= bare->trace->notes->len)
            continue;
        all_alike &= ink_reading_equal(variant, bare);
        gboolean is_set_up = !bare->waveform && is_named_start(bare) && variant->writes && deciding;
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

static void follow_each(Survey *survey)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const GPtrArray *functions = survey->tree->functions;

    for (guint i = 0;
         i < functions->len && survey->alone->len < MOST_FUNCTIONS && survey->budget > 0; i++) {
        const InkNode *function = functions->pdata[i];
        gboolean is_sender =
            ink_sense_sender(function->name->sense) != INK_SENDER_NONE && function->a &&
            (!ink_tree_is_python(survey->tree) || function->a->next || !function->owner);
        if (!function->name->sends || is_sender || function->flags & INK_NODE_IS_SCOPED)
            continue;

        char *name = ink_follow_name(survey->tree, function);
        survey->budget -= MIN(survey->budget, functions->len / 16);
        if (g_hash_table_add(seen, name))
            g_ptr_array_add(survey->alone, follow(survey, function, name));
    }
}

/* Only first bases are tried, which is how drivers are built. */
static gboolean is_of_class(const InkNode *function, const InkName *class_name)
{
    for (guint i = 0; class_name && class_name != function->owner && i < MOST_GENERATIONS; i++)
        class_name =
            class_name->record && class_name->record->a ? class_name->record->a->name : NULL;
    return !function->owner || class_name == function->owner;
}

/* Lower is likelier; G_MAXUINT for one that sets nothing up. Of those that bring a LUT of their
 * own, the one with the plainest name is the usual. */
static guint set_up_rank(const Survey *survey, const InkReading *set_up, const InkReading *loader)
{
    enum { WITH_LUT = 100, UNNAMED = 1000 };
    const InkNode *function = set_up->function;

    if (function == loader->function || !set_up->writes ||
        !(is_of_class(function, loader->function->owner) ||
          (loader->function->owner && is_of_class(loader->function, function->owner))) ||
        !(writes(set_up, INK_COMMAND_SETTING, 0) || gives_size(set_up)))
        return G_MAXUINT;
    for (guint i = 0; i < survey->alone->len; i++) {
        const InkReading *other = survey->alone->pdata[i];
        if (is_named_start(other) && !is_constructor(other->function) &&
            ink_loader_calls(other, set_up) && !other->waveform == !set_up->waveform &&
            other->function != loader->function)
            return G_MAXUINT;
    }
    if (!is_named_start(set_up))
        return gives_size(set_up) && !set_up->waveform && !is_called(survey, set_up) ? UNNAMED
                                                                                     : G_MAXUINT;
    return is_constructor(function) ? UNNAMED - 1
           : set_up->waveform       ? WITH_LUT + function->name->token.length
                                    : 0;
}

static gboolean stands_alone(const Survey *survey, const InkReading *reading)
{
    if (is_constructor(reading->function) || (is_named_start(reading) && gives_size(reading)))
        return TRUE;
    for (guint i = 0; i < survey->alone->len; i++) {
        const InkReading *other = survey->alone->pdata[i];
        if (ink_loader_calls(reading, other) && is_named_start(other) && gives_size(other))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_worth_listing(const InkReading *reading, guint from)
{
    if (reading->waveform)
        return writes(reading, INK_COMMAND_LUT, from);
    if (strstr(reading->fault, "the argument "))
        return FALSE;
    return reading->trace ? writes(reading, INK_COMMAND_LUT, from)
                          : is_named_start(reading) || ink_name_sounds_like_a_lut(reading->name);
}

static void consider(Survey *survey, const InkReading *loader)
{
    guint best = G_MAXUINT;
    guint n_tried = 0;

    for (guint i = 0; i < survey->alone->len; i++)
        best = MIN(best, set_up_rank(survey, survey->alone->pdata[i], loader));
    best = stands_alone(survey, loader) ? G_MAXUINT : best;
    for (guint i = 0; i < survey->alone->len && best < G_MAXUINT && n_tried < MOST_SET_UPS; i++) {
        const InkReading *set_up = survey->alone->pdata[i];
        if (set_up_rank(survey, set_up, loader) != best || ink_loader_calls(loader, set_up))
            continue;

        g_autofree char *calls = g_strconcat(set_up->calls, ",", loader->calls, NULL);
        g_autoptr(InkReading) both = follow(survey, loader->function, calls);
        n_tried++;
        if ((both->trace || !loader->trace) && is_worth_listing(both, set_up->trace->sent->len))
            g_ptr_array_add(survey->found, g_steal_pointer(&both));
    }
    if (n_tried == 0 && is_worth_listing(loader, 0))
        g_ptr_array_add(survey->found, follow(survey, loader->function, loader->calls));
}

/* A function that adds nothing to one that it calls, or a private helper of a whole set-up. */
static gboolean is_redundant(const GPtrArray *found, const InkReading *reading)
{
    gboolean is_private =
        reading->function->flags & INK_NODE_IS_STATIC && !reading->function->owner;

    for (guint i = 0; i < found->len; i++) {
        const InkReading *other = found->pdata[i];
        gboolean is_own_set_up = g_str_has_prefix(reading->calls, other->calls) &&
                                 reading->calls[strlen(other->calls)] == ',';
        if (ink_loader_calls(reading, other) && !is_own_set_up &&
            (is_constructor(reading->function) || !is_named_start(reading)) &&
            (ink_reading_equal(reading, other) || (!reading->waveform && !other->waveform)))
            return TRUE;
        if (is_private && other->waveform && is_named_start(other) && !strchr(other->calls, ',') &&
            ink_loader_calls(other, reading))
            return TRUE;
    }
    return FALSE;
}

/* A function that only sends a picture says little of its chip, so one that loads a LUT decides. */
static void agree_on_chip(Survey *survey)
{
    for (guint i = 0; i < survey->alone->len && !survey->chip; i++)
        if (((const InkReading *)survey->alone->pdata[i])->waveform)
            survey->chip = ((const InkReading *)survey->alone->pdata[i])->chip;
    for (guint i = 0; i < survey->alone->len && survey->chip; i++) {
        InkReading *old = survey->alone->pdata[i];
        if (old->trace && old->trace->sent->len > 0 && old->chip != survey->chip) {
            survey->alone->pdata[i] = follow(survey, old->function, old->calls);
            ink_reading_free(old);
        }
    }
}

GPtrArray *ink_loaders_find(InkTree *tree, const InkChip *chip, const GPtrArray *tables,
                            guint64 most_steps)
{
    Survey survey = {tree, chip, tables, most_steps, readings_new(), readings_new()};
    g_autoptr(GPtrArray) expanded = readings_new();

    follow_each(&survey);
    for (guint i = 0; i < survey.alone->len; i++) {
        const InkReading *bare = survey.alone->pdata[i];
        add_with_variants(&survey, expanded, follow(&survey, bare->function, bare->calls));
    }
    g_ptr_array_unref(survey.alone);
    survey.alone = g_ptr_array_ref(expanded);
    agree_on_chip(&survey);
    for (guint i = 0; i < survey.alone->len && survey.budget > 0; i++)
        consider(&survey, survey.alone->pdata[i]);
    for (guint i = survey.found->len; i-- > 0;)
        if (is_redundant(survey.found, survey.found->pdata[i]))
            g_ptr_array_remove_index(survey.found, i);
    g_ptr_array_unref(survey.alone);
    return survey.found;
}
