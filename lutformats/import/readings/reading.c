#include "lutformats/import/readings/reading.h"

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/chip-choice.h"
#include "lutformats/import/mode.h"
#include "lutformats/import/sequence.h"
#include "lutformats/project/profiles.h"

/* The data of any shorter write is no attempt at a LUT. */
#define SHORTEST_LUT 6

/* With its header missing, a file's name may still tell among the panels that fit: "EPD_2in9.c". */
static void measure_by_name(InkReading *reading, const char *path)
{
    g_autoptr(GRegex) inches =
        g_regex_new(".*?(\\d+)in(\\d+).*", G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *label = g_regex_replace(inches, name, -1, 0, " \\1.\\2\"", 0, NULL);
    InkPanelSize *size = &reading->size;
    guint height = size->stated[1] ? size->stated[1] : size->widest_window[1];

    for (guint i = 0;
         label && *label == ' ' && !size->stated[0] && !size->widest_window[0] && ink_profile_at(i);
         i++) {
        const InkProfile *profile = ink_profile_at(i);
        g_autofree char *words = g_strdelimit(g_strdup(profile->name), "(", ' ');
        if (profile->chip == reading->chip && strstr(words, label) &&
            (!height || height == profile->height)) {
            size->stated[0] = profile->width;
            size->stated[1] = profile->height;
            ink_note(reading->notes,
                     "the panel's width is not sent, so its size is taken from the file's name");
        }
    }
}

static void measure(InkReading *reading, const char *path)
{
    InkPanelSize *size = &reading->size;

    size->is_from_driver = TRUE;
    ink_panel_size_add_all(size, reading->chip, reading->trace->sent);
    ink_panel_size_add_named(size, reading->chip, reading->trace->width, reading->trace->height);
    measure_by_name(reading, path);
}

static gboolean infer_chip(InkReading *reading, const InkTree *tree, GError **error)
{
    const InkChipClues clues = {tree->part_numbers, reading->trace->width, reading->trace->height};
    g_autoptr(InkChipChoice) choice =
        ink_chip_choose_for(reading->trace->sent, &clues, tree->options.path);

    if (choice->doubt)
        return ink_fail(error, INK_ERROR_INPUT, "%s", choice->doubt);
    reading->chip = choice->chip;
    reading->chip_note = g_steal_pointer(&choice->note);
    return TRUE;
}

static gboolean settle(InkReading *reading, const InkTree *tree, GError **error)
{
    const char *path = tree->options.path;

    for (guint i = 0; i < reading->trace->notes->len; i++)
        ink_note(reading->notes, "%s", (const char *)reading->trace->notes->pdata[i]);
    if (reading->trace->sent->len == 0)
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s: %s is not seen to send any command. A sender is known by what it does "
                        "with a pin named DC, or by a name such as send_command",
                        path, reading->calls);

    if (!reading->chip && !infer_chip(reading, tree, error))
        return FALSE;

    g_autoptr(GArray) writes =
        ink_sequence_settle(reading->trace->sent, reading->chip, path, reading->notes, error);
    measure(reading, path);
    if (!writes)
        return FALSE;
    reading->waveform = ink_assemble(reading->chip, writes, NULL, path, NULL, error);
    reading->writes = g_steal_pointer(&writes);
    return reading->waveform != NULL;
}

char *ink_reading_name(const char *calls)
{
    const char *last = calls;
    int depth = 0;

    for (const char *c = calls; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        last = depth == 0 && *c == ',' ? c + 1 : last;
    }
    return g_strstrip(g_utf8_make_valid(last, -1));
}

static InkReading *start(const char *calls, const InkChip *chip)
{
    InkReading *reading = g_new0(InkReading, 1);

    reading->calls = g_utf8_make_valid(calls, -1);
    reading->name = ink_reading_name(calls);
    reading->chip = chip;
    reading->notes = g_ptr_array_new_with_free_func(g_free);
    return reading;
}

/* Several classes may have methods of these names, which matters only if they differ. */
static gboolean check_rivals(InkReading *reading, const InkTree *tree, GPtrArray *rivals,
                             GError **error)
{
    const char *owner = reading->trace->owner ? reading->trace->owner->text : "";

    while (rivals->len > 0) {
        g_autoptr(InkReading) rival = start(reading->calls, reading->chip);
        rival->trace = g_ptr_array_steal_index(rivals, 0);
        settle(rival, tree, NULL);
        if ((reading->writes || rival->writes) && !ink_reading_equal(reading, rival))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "%s: both %s and %s have such methods, and they differ; choose one, as in %s%s%s",
                tree->options.path, owner, rival->trace->owner->text, owner,
                ink_tree_is_python(tree) ? "." : "::", reading->calls);
        ink_note(reading->notes, "the class %s was followed; %s sends the same waveform", owner,
                 rival->trace->owner->text);
    }
    return TRUE;
}

InkReading *ink_reading_new(InkTree *tree, const char *calls, const InkChip *chip, guint64 *budget)
{
    InkReading *reading = start(calls, chip);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) traces = ink_follow(tree, calls, budget, &error);

    if (traces) {
        reading->trace = g_ptr_array_steal_index(traces, 0);
        settle(reading, tree, &error);
    }
    if (traces && traces->len > 0) {
        g_autoptr(GError) clash = NULL;
        if (!check_rivals(reading, tree, traces, &clash)) {
            g_clear_error(&error);
            error = g_steal_pointer(&clash);
            g_clear_pointer(&reading->writes, g_array_unref);
        }
    }
    if (error)
        ink_reading_refuse(reading, error->message);
    return reading;
}

void ink_reading_refuse(InkReading *reading, const char *fault)
{
    g_free(reading->fault);
    reading->fault = g_strdup(fault);
    g_clear_pointer(&reading->waveform, ink_waveform_free);
}

void ink_reading_free(InkReading *reading)
{
    if (!reading)
        return;
    g_free(reading->calls);
    g_free(reading->name);
    g_free(reading->chip_note);
    ink_trace_free(reading->trace);
    g_clear_pointer(&reading->writes, g_array_unref);
    g_clear_pointer(&reading->waveform, ink_waveform_free);
    g_ptr_array_unref(reading->notes);
    g_free(reading->fault);
    g_free(reading);
}

static InkRegisters *registers_of(const InkReading *reading, gboolean with_settings)
{
    InkRegisters *registers = ink_registers_new();

    for (guint i = 0; i < reading->writes->len; i++) {
        const InkWrite *write = &g_array_index(reading->writes, InkWrite, i);
        const InkCommand *command = ink_chip_command(reading->chip, write->command);
        if (command && (command->kind == INK_COMMAND_LUT ||
                        (command->kind == INK_COMMAND_SETTING && with_settings)))
            ink_registers_set(registers, write->command, write->data->data, write->data->len);
    }
    return registers;
}

static gboolean same_registers(const InkReading *a, const InkReading *b, gboolean with_settings)
{
    if (!a->writes || !b->writes || a->chip != b->chip)
        return FALSE;

    g_autoptr(InkRegisters) first = registers_of(a, with_settings);
    g_autoptr(InkRegisters) second = registers_of(b, with_settings);
    return ink_registers_equal(first, second);
}

gboolean ink_reading_equal(const InkReading *a, const InkReading *b)
{
    return same_registers(a, b, TRUE);
}

gboolean ink_reading_same_luts(const InkReading *a, const InkReading *b)
{
    return same_registers(a, b, FALSE);
}

/* Drivers find out which chip they have by filling the LUT with one byte and reading it back. */
static gboolean is_test_pattern(const InkWrite *write)
{
    return !write->unknown &&
           memcmp(write->data->data, write->data->data + 1, write->data->len - 1) == 0;
}

gboolean ink_reading_writes(const InkReading *reading, InkCommandKind kind, guint from)
{
    for (guint i = from; reading->trace && reading->chip && i < reading->trace->sent->len; i++) {
        const InkWrite *write = &g_array_index(reading->trace->sent, InkWrite, i);
        const InkCommand *command = ink_chip_command(reading->chip, write->command);
        if (command && command->kind == kind &&
            (kind != INK_COMMAND_LUT ||
             (write->data->len >= SHORTEST_LUT && write->data->len <= 2 * command->length &&
              !is_test_pattern(write))))
            return TRUE;
    }
    return FALSE;
}

char *ink_reading_summary(const InkReading *reading)
{
    const InkChip *chip = reading->chip;
    const char *other = chip->impostor ? chip->impostor(reading->waveform) : NULL;

    if (other)
        return g_strconcat("it looks like ", other, NULL);
    if (!ink_mode_is_sure_of_layout(reading->waveform))
        return g_strconcat(chip->id, ", in a mode that must be given", NULL);

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(reading->waveform);
    return g_strdup_printf("%s, %s, %s", reading->chip->id, ink_mode_name(analysis->mode),
                           ink_text_duration(analysis->duration_ms).text);
}
