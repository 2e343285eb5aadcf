#include "lutformats/import/chip-choice.h"

#include "lutformats/chips/chips.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/sequence.h"

/* In the order in which they narrow the choice. A higher score is better. */
typedef enum {
    BY_FIT,   /* sequences whose LUTs have its lengths */
    BY_SENSE, /* those that do not look like another chip's */
    BY_SIZE,
    BY_NAME,
    BY_HEIGHT, /* with no width known, it has a panel that high */
    BY_RANK,   /* it is no sibling */
    BY_LIKENESS,
    BY_PANEL,
    N_TESTS
} Test;

typedef struct {
    const InkChip *chip;
    int scores[N_TESTS];
} Contender;

static void try_luts(Contender *contender, const GArray *sent)
{
    const InkChip *chip = contender->chip;
    g_autoptr(GArray) writes = ink_sequence_settle(sent, chip, "", NULL, NULL);
    g_autoptr(InkWaveform) trial =
        writes ? ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), "", NULL, NULL)
               : NULL;

    contender->scores[BY_FIT] += trial != NULL;
    contender->scores[BY_SENSE] += trial && !(chip->impostor && chip->impostor(trial));
}

/* How much the commands read like this chip's, each counted once. */
static int likeness(const GArray *sent, const InkChip *chip)
{
    gboolean seen[INK_N_COMMANDS] = {FALSE};
    int score = 0;

    for (guint i = 0; i < sent->len; i++) {
        const InkWrite *write = &g_array_index(sent, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        if (seen[write->command])
            continue;
        seen[write->command] = TRUE;
        if (!command || command->kind == INK_COMMAND_BURN)
            score -= 2;
        else if (ink_command_is_register(command) && !write->unknown)
            score += write->data->len == command->length ? 2 : write->data->len > 0 ? 1 : -1;
    }
    return score;
}

static gboolean is_named(const InkChip *chip, const InkChipClues *clues)
{
    for (guint i = 0; clues && i < clues->part_numbers->len; i++)
        if (ink_chip_find(clues->part_numbers->pdata[i], NULL) == chip)
            return TRUE;
    return FALSE;
}

static Contender score(const InkChip *chip, const GPtrArray *sequences, const InkChipClues *clues)
{
    Contender contender = {.chip = chip};
    InkPanelSize size = {0};

    for (guint i = 0; i < sequences->len; i++) {
        try_luts(&contender, sequences->pdata[i]);
        ink_panel_size_add_all(&size, chip, sequences->pdata[i]);
        /* Siblings differ in what the same bytes do, so the likelier is no answer. */
        if (!chip->is_sibling)
            contender.scores[BY_LIKENESS] += likeness(sequences->pdata[i], chip);
    }
    if (clues)
        ink_panel_size_add_named(&size, chip, clues->width, clues->height);
    contender.scores[BY_SIZE] = contender.scores[BY_FIT] > 0 && !size.is_beyond_chip;
    contender.scores[BY_NAME] = is_named(chip, clues);
    contender.scores[BY_RANK] = !chip->is_sibling;
    contender.scores[BY_PANEL] = clues && ink_panel_size_is_built_in(&size, chip);
    contender.scores[BY_HEIGHT] = contender.scores[BY_PANEL] && contender.scores[BY_FIT] > 0 &&
                                  !ink_panel_size_side(&size, FALSE);
    return contender;
}

static void narrow(GArray *contenders, Test test)
{
    int best = G_MININT;

    for (guint i = 0; i < contenders->len; i++)
        best = MAX(best, g_array_index(contenders, Contender, i).scores[test]);
    for (guint i = contenders->len; i-- > 0;)
        if (g_array_index(contenders, Contender, i).scores[test] < best)
            g_array_remove_index(contenders, i);
}

/* "the A, the B and the C" */
static char *list_names(const GArray *contenders)
{
    GString *names = g_string_new(contenders->len == 2 ? "both " : "");

    for (guint i = 0; i < contenders->len; i++)
        g_string_append_printf(names, "%sthe %s",
                               i == 0                     ? ""
                               : i + 1 == contenders->len ? " and "
                                                          : ", ",
                               g_array_index(contenders, Contender, i).chip->name);
    return g_string_free(names, FALSE);
}

/* A size is too slight a reason to choose between chips that make other volts of the same bytes. */
static gboolean read_volts_alike(const GArray *contenders)
{
    for (guint i = 1; i < contenders->len; i++)
        if (g_array_index(contenders, Contender, i).chip->settings !=
            g_array_index(contenders, Contender, 0).chip->settings)
            return FALSE;
    return TRUE;
}

static char *explain(const InkChip *chip, Test deciding, const char *rivals)
{
    if (deciding == BY_PANEL || deciding == BY_HEIGHT)
        return g_strdup_printf(
            "warning: the chip is taken to be the %s, which has a built-in panel "
            "of this size, but what is sent fits %s; --chip says which",
            chip->name, rivals);
    return g_strdup_printf("the chip is taken to be the %s, which %s", chip->name,
                           deciding == BY_NAME   ? "the file names"
                           : deciding == BY_SIZE ? "these commands and the panel's size fit"
                                                 : "these commands fit best");
}

InkChipChoice *ink_chip_choose(const GPtrArray *sequences, const InkChipClues *clues,
                               const char *source)
{
    g_autoptr(GArray) contenders = g_array_new(FALSE, FALSE, sizeof(Contender));
    InkChipChoice *choice = g_new0(InkChipChoice, 1);
    g_autofree char *rivals = NULL;
    Test deciding = BY_FIT;

    for (guint i = 0; ink_chip_at(i); i++) {
        Contender contender = score(ink_chip_at(i), sequences, clues);
        g_array_append_val(contenders, contender);
    }
    for (Test test = BY_FIT; test < N_TESTS && contenders->len > 1; test++) {
        if (test == BY_PANEL && !read_volts_alike(contenders))
            break;
        g_free(rivals);
        rivals = list_names(contenders);
        deciding = test;
        narrow(contenders, test);
    }

    const Contender *best = &g_array_index(contenders, Contender, 0);
    g_autofree char *names = list_names(contenders);
    choice->chip = best->chip;
    if (best->scores[BY_FIT] > 0 && contenders->len > 1)
        choice->doubt =
            g_strdup_printf("%s: what is sent fits %s; say which with --chip", source, names);
    else if (best->scores[BY_FIT] > 0)
        choice->note = explain(best->chip, deciding, rivals);
    return choice;
}

InkChipChoice *ink_chip_choose_for(const GArray *sent, const InkChipClues *clues,
                                   const char *source)
{
    g_autoptr(GPtrArray) sequences = g_ptr_array_new();

    g_ptr_array_add(sequences, (gpointer)sent);
    return ink_chip_choose(sequences, clues, source);
}

void ink_chip_choice_free(InkChipChoice *choice)
{
    if (!choice)
        return;
    g_free(choice->note);
    g_free(choice->doubt);
    g_free(choice);
}
