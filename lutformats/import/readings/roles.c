#include "lutformats/import/readings/roles.h"

#define MOST_GENERATIONS 16

/* The kind of refresh that a call is named after. */
typedef enum { KIND_NONE, KIND_FULL, KIND_PARTIAL, KIND_FAST, KIND_MONO, KIND_GRAY } Kind;

static Kind kind_of(const InkReading *reading)
{
    static const struct {
        const char *word;
        Kind kind;
    } words[] = {
        {"1gray", KIND_MONO},   {"gray", KIND_GRAY}, {"grey", KIND_GRAY},  {"_4g", KIND_GRAY},
        {"part", KIND_PARTIAL}, {"fast", KIND_FAST}, {"quick", KIND_FAST}, {"full", KIND_FULL},
    };
    /* The name of its class says nothing of this one method. */
    g_autofree char *lower =
        g_ascii_strdown(g_strrstr(reading->name, reading->function->name->text), -1);

    for (guint i = 0; lower && i < G_N_ELEMENTS(words); i++)
        if (strstr(lower, words[i].word))
            return words[i].kind;
    return KIND_NONE;
}

gboolean ink_role_calls(const InkReading *outer, const InkReading *inner)
{
    return outer->trace && outer->function != inner->function &&
           g_hash_table_contains(outer->trace->entered, inner->function);
}

gboolean ink_role_is_called(const GPtrArray *all, const InkReading *reading)
{
    for (guint i = 0; i < all->len; i++)
        if (ink_role_calls(all->pdata[i], reading))
            return TRUE;
    return FALSE;
}

/* Only first bases are tried, which is how drivers are built. */
static gboolean is_of_class(const InkNode *function, const InkName *class_name)
{
    for (guint i = 0; class_name && class_name != function->owner && i < MOST_GENERATIONS; i++)
        class_name =
            class_name->record && class_name->record->a ? class_name->record->a->name : NULL;
    return !function->owner || class_name == function->owner;
}

gboolean ink_role_are_related(const InkNode *function, const InkNode *other)
{
    return is_of_class(other, function->owner) ||
           (function->owner && is_of_class(function, other->owner));
}

gboolean ink_role_is_constructor(const InkReading *reading)
{
    const InkNode *function = reading->function;

    return function->name == function->owner || g_str_equal(function->name->text, "__init__");
}

gboolean ink_role_is_named_start(const InkReading *reading)
{
    return reading->function->name->sense & INK_SENSE_START || ink_role_is_constructor(reading);
}

/* With the header missing, the height is sent though its value is not known. */
static gboolean sends_unknown_height(const InkReading *reading)
{
    const InkChip *chip = reading->chip;

    for (guint i = 0; i < reading->trace->sent->len; i++) {
        const InkWrite *write = &g_array_index(reading->trace->sent, InkWrite, i);
        for (const InkSide *side = chip->sides; side < chip->sides + chip->n_sides; side++)
            if (write->unknown && side->command == write->command && side->is_height)
                return TRUE;
    }
    return FALSE;
}

static gboolean gives_size(const InkReading *reading)
{
    InkPanelSize size = {0};

    if (!reading->chip || !reading->trace)
        return FALSE;
    ink_panel_size_add_all(&size, reading->chip, reading->trace->sent);
    return size.stated[1] || size.widest_window[1] || size.most[1] || size.is_beyond_chip ||
           (ink_role_is_named_start(reading) && sends_unknown_height(reading));
}

gboolean ink_role_stands_alone(const GPtrArray *all, const InkReading *reading)
{
    if (ink_role_is_constructor(reading) ||
        (ink_role_is_named_start(reading) && gives_size(reading)))
        return TRUE;
    for (guint i = 0; i < all->len; i++) {
        const InkReading *other = all->pdata[i];
        if (ink_role_calls(reading, other) && ink_role_is_named_start(other) &&
            (gives_size(other) || (ink_role_is_named_start(reading) &&
                                   ink_reading_writes(other, INK_COMMAND_SETTING, 0))))
            return TRUE;
    }
    return FALSE;
}

/* Load_LUT(2) is of the kind of the function that loads its LUT through it. */
static Kind kind_of_loader(const GPtrArray *all, const InkReading *loader)
{
    Kind kind = kind_of(loader);

    for (guint i = 0; i < all->len && kind == KIND_NONE; i++)
        if (ink_role_calls(all->pdata[i], loader) && ink_reading_same_luts(all->pdata[i], loader))
            kind = kind_of(all->pdata[i]);
    return kind;
}

static gboolean is_part_of_set_up(const GPtrArray *all, const InkReading *part,
                                  const InkReading *loader)
{
    for (guint i = 0; i < all->len; i++) {
        const InkReading *other = all->pdata[i];
        if (ink_role_is_named_start(other) && !ink_role_is_constructor(other) &&
            ink_role_calls(other, part) && !other->waveform == !part->waveform &&
            other->function != loader->function)
            return TRUE;
    }
    return FALSE;
}

/* One that is named after the same kind of refresh is best, and then the one for any kind. Of those
 * that bring a LUT of their own, the one with the plainest name is the usual. */
guint ink_role_set_up_rank(const GPtrArray *all, const InkReading *set_up, const InkReading *loader)
{
    enum { WITH_LUT = 100, PLAIN = 1000, OTHER_KIND = 2000, CONSTRUCTOR = 3000, UNNAMED = 4000 };

    if (!set_up->writes || !ink_role_are_related(loader->function, set_up->function) ||
        !(ink_reading_writes(set_up, INK_COMMAND_SETTING, 0) || gives_size(set_up)) ||
        is_part_of_set_up(all, set_up, loader))
        return G_MAXUINT;
    /* Init(PART) may count on an Init(FULL) before it. */
    if (set_up->function == loader->function && (!gives_size(set_up) || gives_size(loader)))
        return G_MAXUINT;
    if (!ink_role_is_named_start(set_up))
        return gives_size(set_up) && !set_up->waveform && !ink_role_is_called(all, set_up)
                   ? UNNAMED
                   : G_MAXUINT;
    if (ink_role_is_constructor(set_up))
        return CONSTRUCTOR;

    Kind kind = kind_of(set_up);
    guint rank = kind != KIND_NONE && kind == kind_of_loader(all, loader) ? 0
                 : kind <= KIND_FULL                                      ? PLAIN
                                                                          : OTHER_KIND;
    return rank + (set_up->waveform ? WITH_LUT + set_up->function->name->token.length : 0);
}

/* The value of the mode's register at the last refresh that comes after any LUT; or -1. */
static int refresh_mode(const InkReading *reading)
{
    const InkChip *chip = reading->chip;
    int steps = -1;
    int mode = -1;

    for (guint i = 0; reading->trace && i < reading->trace->sent->len; i++) {
        const InkWrite *write = &g_array_index(reading->trace->sent, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        mode = command && command->kind == INK_COMMAND_LUT ? -1 : mode;
        if (write->command == chip->layouts[0].mode_command && write->data->len > 0)
            steps = write->unknown ? -1 : write->data->data[0];
        for (const InkTrigger *each = chip->triggers; each < chip->triggers + chip->n_triggers;
             each++)
            if (each->effect == INK_EFFECT_REFRESHES && each->command == write->command &&
                steps >= 0 && (steps & each->mask) == each->value)
                mode = steps;
    }
    return mode;
}

const InkReading *ink_role_find_refresh(const GPtrArray *all, const InkReading *loader)
{
    const InkReading *found = NULL;
    Kind kind = kind_of(loader);

    if (!loader->waveform || !loader->chip->mode_is_per_refresh || kind == KIND_NONE ||
        refresh_mode(loader) >= 0)
        return NULL;
    for (guint i = 0; i < all->len; i++) {
        const InkReading *each = all->pdata[i];
        if (each->chip != loader->chip || ink_role_is_named_start(each) || kind_of(each) != kind ||
            !ink_role_are_related(loader->function, each->function) || refresh_mode(each) < 0 ||
            ink_reading_writes(each, INK_COMMAND_LUT, 0))
            continue;
        if (found && refresh_mode(found) != refresh_mode(each))
            return NULL;
        found = found && found->trace->sent->len <= each->trace->sent->len ? found : each;
    }
    return found;
}
