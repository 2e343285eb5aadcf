#include "lutformats/import/capture/replay.h"

#include <math.h>
#include <string.h>

#include "core/panel/driver.h"

#define LATEST_BUSY_S 0.05

static void forget(InkReplay *replay, guint command)
{
    ink_registers_remove(replay->registers, command);
    replay->writers[command] = NULL;
}

static void reset_all(InkReplay *replay)
{
    for (guint i = 0; i < replay->chip->n_commands; i++)
        forget(replay, replay->chip->commands[i].code);
    replay->lost = NULL;
    replay->was_reset = replay->is_off = TRUE;
    replay->runs_stored = replay->ignores_luts = FALSE;
}

gboolean ink_replay_has_luts(const InkReplay *replay)
{
    for (guint i = 0; i < replay->chip->n_commands; i++)
        if (replay->chip->commands[i].kind == INK_COMMAND_LUT &&
            replay->writers[replay->chip->commands[i].code])
            return TRUE;
    return FALSE;
}

static void load_stored(InkReplay *replay)
{
    const InkChip *chip = replay->chip;

    replay->ignores_luts |= ink_replay_has_luts(replay);
    replay->runs_stored = TRUE;
    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT)
            forget(replay, chip->commands[i].code);
    for (guint i = 0; i < chip->n_binary_tail; i++)
        forget(replay, chip->binary_tail[i]);
}

static void store(InkReplay *replay, const InkSent *sent, const InkCommand *command)
{
    guint length = MIN(sent->length, INK_KEPT_BYTES_A_COMMAND);

    replay->writers[sent->command] = sent;
    /* A setting keeps the bytes that a shorter write does not reach. */
    if (command->kind == INK_COMMAND_LUT || length >= command->length)
        ink_registers_remove(replay->registers, sent->command);
    if (length > 0)
        memcpy(ink_registers_edit(replay->registers, sent->command, length),
               replay->capture->data->data + sent->offset, length);
    if (command->kind == INK_COMMAND_LUT)
        replay->runs_stored = replay->ignores_luts = FALSE;
}

static gboolean fires(const InkReplay *replay, const InkTrigger *trigger, const InkSent *sent)
{
    const GByteArray *held = ink_registers_get(replay->registers, trigger->decider);
    const InkCommand *decider = ink_chip_command(replay->chip, trigger->decider);
    guint byte = 0;

    if (trigger->command != sent->command || trigger->mask == 0)
        return trigger->command == sent->command;
    if (trigger->decider == sent->command) {
        if (sent->length <= trigger->offset || sent->state != INK_SENT_WHOLE)
            return FALSE;
        byte = replay->capture->data->data[sent->offset + trigger->offset];
    } else if (held && held->len > trigger->offset &&
               replay->writers[trigger->decider]->state == INK_SENT_WHOLE) {
        byte = held->data[trigger->offset];
    } else if (replay->was_reset && (!replay->writers[trigger->decider] ||
                                     replay->writers[trigger->decider]->state == INK_SENT_WHOLE)) {
        byte = decider->reset ? (guint8)decider->reset[trigger->offset] : 0;
    } else {
        /* It was set before the capture began, presumably so that what is seen has a purpose. */
        return trigger->effect == INK_EFFECT_REFRESHES;
    }
    return (byte & trigger->mask) == trigger->value;
}

static void obey(InkReplay *replay, const InkSent *sent, InkRefreshFunc take, gpointer data)
{
    const InkChip *chip = replay->chip;
    const InkCommand *command = ink_chip_command(chip, sent->command);
    gboolean bypasses = FALSE;

    if (sent->state == INK_SENT_LOST) {
        if (sent->length > 0 && sent->length <= INK_KEPT_BYTES_A_COMMAND)
            replay->lost = sent;
        return;
    }
    if (ink_command_is_register(command) && (sent->length > 0 || sent->state != INK_SENT_WHOLE))
        store(replay, sent, command);
    for (const InkTrigger *trigger = chip->triggers; trigger < chip->triggers + chip->n_triggers;
         trigger++) {
        if (!fires(replay, trigger, sent))
            continue;
        if (trigger->effect == INK_EFFECT_RESETS) {
            reset_all(replay);
        } else if (trigger->effect == INK_EFFECT_LOADS_STORED) {
            load_stored(replay);
        } else if (trigger->effect == INK_EFFECT_RUNS_STORED) {
            bypasses = TRUE;
        } else if (trigger->effect != INK_EFFECT_REFRESHES) {
            replay->is_off = trigger->effect == INK_EFFECT_POWERS_OFF;
        } else {
            InkReplay seen = *replay;
            seen.runs_stored |= bypasses;
            seen.ignores_luts |= bypasses && ink_replay_has_luts(replay);
            take(data, &seen, sent);
            replay->ignores_luts = FALSE;
        }
    }
}

static double glitch_width(const InkCapture *capture)
{
    return ink_survey_glitch_width(&capture->survey, capture->signals.channel[INK_SIGNAL_SCK],
                                   TRUE);
}

void ink_replay(const InkCapture *capture, const InkChip *chip, int reset, InkRefreshFunc take,
                gpointer data)
{
    g_autoptr(InkRegisters) registers = ink_registers_new();
    InkReplay replay = {.capture = capture, .chip = chip, .registers = registers};
    const GArray *edges = reset >= 0 ? capture->edges[reset] : NULL;
    guint next = 0;

    for (guint i = 0; i < capture->sent->len; i++) {
        const InkSent *sent = &g_array_index(capture->sent, InkSent, i);
        for (; edges && next < edges->len && g_array_index(edges, InkEdge, next).time < sent->time;
             next++) {
            const InkEdge *edge = &g_array_index(edges, InkEdge, next);
            if (edge->high && (next == 0 || edge->time - edge[-1].time >= glitch_width(capture)))
                reset_all(&replay);
        }
        obey(&replay, sent, take, data);
    }
    take(data, &replay, NULL);
}

static guint first_edge_from(const GArray *edges, double time)
{
    guint low = 0;

    for (guint high = edges->len; low < high;) {
        guint middle = (low + high) / 2;
        if (g_array_index(edges, InkEdge, middle).time < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The edge at which this channel answered the command as BUSY would; or NULL. */
static const InkEdge *busy_start(const InkCapture *capture, const InkChip *chip, int channel,
                                 const InkSent *at)
{
    const GArray *edges = channel >= 0 ? capture->edges[channel] : NULL;
    guint index = edges ? first_edge_from(edges, at->time) : 0;
    const InkEdge *edge =
        edges && index < edges->len ? &g_array_index(edges, InkEdge, index) : NULL;
    gboolean is_last = at == &g_array_index(capture->sent, InkSent, capture->sent->len - 1);

    if (!edge || edge->high != chip->driver->busy_high)
        return NULL;
    return (capture->is_timed ? edge->time - at->time <= LATEST_BUSY_S
                              : is_last || edge->time < at[1].time)
               ? edge
               : NULL;
}

double ink_replay_busy_time(const InkCapture *capture, const InkChip *chip, int channel,
                            const InkSent *at)
{
    const InkEdge *start = busy_start(capture, chip, channel, at);
    const InkEdge *last =
        start ? &g_array_index(capture->edges[channel], InkEdge, capture->edges[channel]->len - 1)
              : NULL;
    const InkEdge *end = start ? start + 1 : NULL;

    while (end && end < last && end[1].time - end->time < glitch_width(capture))
        end += 2;
    return end && end <= last ? end->time - start->time : NAN;
}

typedef struct {
    guint n_refreshes;
    guint n_answers[INK_MAX_CHANNELS];
} Answers;

static void count_answers(gpointer data, const InkReplay *replay, const InkSent *at)
{
    Answers *answers = data;

    answers->n_refreshes += at != NULL;
    for (int channel = 0; at && channel < INK_MAX_CHANNELS; channel++)
        answers->n_answers[channel] +=
            busy_start(replay->capture, replay->chip, channel, at) != NULL;
}

InkSignals ink_replay_find_signals(const InkCapture *capture, const InkChip *chip)
{
    InkSignals signals = capture->signals;
    const InkHabits *habits = capture->survey.channels;
    guint64 busy_choices = ink_signals_open_choices(&signals, INK_SIGNAL_BUSY);
    guint64 reset_choices = ink_signals_open_choices(&signals, INK_SIGNAL_RST);
    int *busy = &signals.channel[INK_SIGNAL_BUSY];
    Answers answers = {0};
    guint64 resets = 0;

    ink_replay(capture, chip, signals.channel[INK_SIGNAL_RST], count_answers, &answers);
    for (int channel = 0; channel < INK_MAX_CHANNELS && answers.n_refreshes > 0; channel++) {
        guint64 bit = capture->edges[channel] ? ink_channel_bit(channel) : 0;
        if (bit & busy_choices && answers.n_answers[channel] * 2 > answers.n_refreshes &&
            (*busy < 0 || habits[channel].n_edges < habits[*busy].n_edges))
            *busy = channel;
        /* No byte is sent to a chip that is held in reset. */
        if (answers.n_answers[channel] == 0 && habits[channel].n_edges > 0 &&
            habits[channel].n_clocks[0] < 8)
            resets |= bit & reset_choices;
    }
    if (resets && !(resets & (resets - 1)))
        signals.channel[INK_SIGNAL_RST] = __builtin_ctzll(resets);
    return signals;
}
