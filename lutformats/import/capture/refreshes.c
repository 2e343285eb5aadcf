#include "lutformats/import/capture/refreshes.h"

#include <math.h>

#include "core/analysis/analysis.h"
#include "core/base/error.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/capture/replay.h"
#include "lutformats/import/chip-choice.h"
#include "lutformats/import/families.h"
#include "lutformats/import/sequence.h"

#define MAX_LISTED_CHARS 600

typedef struct {
    InkRefreshes *refreshes;
    InkSignals signals;
    InkPanelSize size;
    gboolean force;
    char *advice;
    GHashTable *firsts; /* the index of the first refresh with each waveform */
    gboolean is_full;
} Finder;

static const guint8 *data_of(const InkCapture *capture, const InkSent *sent)
{
    return capture->data->data + sent->offset;
}

/* The longest of each command is enough to tell the chip by. */
static const InkChip *infer_chip(const InkCapture *capture, GPtrArray *notes, GError **error)
{
    const InkSent *last[INK_N_COMMANDS] = {NULL};
    g_autoptr(GArray) writes = ink_writes_new();

    for (guint i = 0; i < capture->sent->len; i++) {
        const InkSent *sent = &g_array_index(capture->sent, InkSent, i);
        if (sent->state == INK_SENT_WHOLE &&
            (!last[sent->command] || sent->length >= last[sent->command]->length))
            last[sent->command] = sent;
    }
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        if (last[command])
            ink_writes_add(writes, command, data_of(capture, last[command]),
                           MIN(last[command]->length, INK_KEPT_BYTES_A_COMMAND),
                           last[command]->line);

    g_autoptr(InkChipChoice) choice = ink_chip_choose_for(writes, NULL, capture->source);
    if (choice->doubt) {
        ink_fail(error, INK_ERROR_INPUT, "%s", choice->doubt);
        return NULL;
    }
    ink_note(notes, "the chip is taken to be the %s, which these commands fit best",
             choice->chip->name);
    return choice->chip;
}

/* Crossed probes and lost clocks give commands that no chip has, or none that is whole. */
static gboolean check_sense(const Finder *finder, GPtrArray *notes, GError **error)
{
    const InkCapture *capture = finder->refreshes->capture;
    const InkChip *chip = finder->refreshes->chip;
    const InkSent *first_damaged = NULL;
    guint n_damaged = 0;
    guint n_strangers = 0;

    for (guint i = 0; i < capture->sent->len; i++) {
        const InkSent *sent = &g_array_index(capture->sent, InkSent, i);
        n_strangers += sent->state == INK_SENT_LOST ? sent->length > 0
                                                    : !ink_chip_command(chip, sent->command);
        n_damaged += sent->state != INK_SENT_WHOLE;
        first_damaged = first_damaged || sent->state == INK_SENT_WHOLE ? first_damaged : sent;
    }
    if (n_strangers * 3 > capture->sent->len || n_damaged == capture->sent->len)
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s: what was captured does not read as commands of the %s. %s",
                        capture->source, chip->name, finder->advice);
    if (first_damaged)
        ink_note(
            notes,
            "warning: %s:%u: bits are missing or too many here; that affects %u of the %u commands",
            capture->source, first_damaged->line, n_damaged, capture->sent->len);
    return TRUE;
}

static GArray *held_writes(const InkReplay *replay)
{
    GArray *writes = ink_writes_new();

    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const InkSent *writer = replay->writers[command];
        const GByteArray *held = ink_registers_get(replay->registers, command);
        if (!writer)
            continue;
        ink_writes_add(writes, command, held ? held->data : NULL, held ? held->len : 0,
                       writer->line);
        if (writer->state == INK_SENT_WHOLE && writer->length <= INK_KEPT_BYTES_A_COMMAND)
            continue;

        g_autofree char *time = ink_capture_time_text(replay->capture, writer->time);
        g_array_index(writes, InkWrite, writes->len - 1).unknown = g_strdup_printf(
            "%s:%u: the data after the command at %s is %s", replay->capture->source, writer->line,
            time, writer->state == INK_SENT_WHOLE ? "far too long" : "not whole bytes");
    }
    return writes;
}

gboolean ink_refresh_allows_mode(const InkWaveform *waveform, InkMode mode)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkLayout *layout = ink_chip_layout(chip, mode);
    const GByteArray *sent =
        ink_registers_get(ink_waveform_registers(waveform), layout->mode_command);
    guint8 telling = 0;

    for (guint i = 0; i < chip->n_layouts; i++)
        telling |= (guint8)(chip->layouts[i].mode_bytes[0] ^ layout->mode_bytes[0]);
    return !sent || ((sent->data[0] ^ (guint8)layout->mode_bytes[0]) & telling) == 0;
}

static guint first_like(const Finder *finder, const GArray *writes)
{
    g_autoptr(GString) key = g_string_new(NULL);
    gpointer first = NULL;

    for (guint i = 0; i < writes->len; i++) {
        const InkWrite *write = &g_array_index(writes, InkWrite, i);
        if (ink_chip_command(finder->refreshes->chip, write->command)->kind == INK_COMMAND_GEOMETRY)
            continue;
        g_string_append_printf(key, "%u %u:", write->command, write->data->len);
        g_string_append_len(key, (const char *)write->data->data, write->data->len);
    }

    g_autoptr(GBytes) bytes = g_bytes_new(key->str, key->len);
    if (g_hash_table_lookup_extended(finder->firsts, bytes, NULL, &first))
        return GPOINTER_TO_UINT(first);
    g_hash_table_insert(finder->firsts, g_steal_pointer(&bytes),
                        GUINT_TO_POINTER(finder->refreshes->list->len));
    return finder->refreshes->list->len;
}

static gboolean take_waveform(const Finder *finder, const InkReplay *replay,
                              InkCapturedRefresh *refresh, InkTable *table, GError **error)
{
    const InkChip *chip = replay->chip;
    const char *source = replay->capture->source;
    g_autoptr(GArray) held = held_writes(replay);
    g_autoptr(GArray) writes = ink_sequence_settle(held, chip, source, refresh->notes, error);
    g_autoptr(InkWaveform) waveform =
        writes ? ink_assemble(chip, writes, NULL, source, NULL, error) : NULL;

    if (!waveform)
        return FALSE;
    if (replay->lost && !finder->force)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "%s:%u: a command here is not a whole byte, so some register has an unknown "
            "value; --force imports the rest",
            source, replay->lost->line);
    for (guint i = 0;
         i < chip->n_layouts && !ink_refresh_allows_mode(waveform, ink_waveform_mode(waveform));
         i++) {
        ink_waveform_set_mode(waveform, chip->layouts[i].mode);
        table->mode = ink_mode_name(chip->layouts[i].mode);
    }
    if (table->mode)
        ink_note(refresh->notes, "the mode is taken to be %s, by what %02Xh holds", table->mode,
                 chip->layouts[0].mode_command);
    if (!replay->was_reset)
        ink_note(refresh->notes, "no reset was captured before this refresh, so registers that "
                                 "were written earlier may be missing");

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    refresh->mode = ink_waveform_mode(waveform);
    refresh->duration_ms = analysis->duration_ms;
    refresh->same_as = first_like(finder, writes);
    for (guint i = 0; i < writes->len; i++)
        refresh->candidate->length += g_array_index(writes, InkWrite, i).data->len;
    ink_candidate_accept(refresh->candidate, chip, g_steal_pointer(&writes));
    return TRUE;
}

static InkRefreshKind kind_of(const InkReplay *replay)
{
    if (replay->runs_stored)
        return replay->ignores_luts ? INK_REFRESH_OVERRIDDEN : INK_REFRESH_STORED;
    return ink_replay_has_luts(replay) || replay->lost ? INK_REFRESH_SOUND : INK_REFRESH_UNSEEN;
}

static gboolean has_sound(const InkRefreshes *refreshes)
{
    for (guint i = 0; i < refreshes->list->len; i++)
        if (ink_refreshes_at(refreshes, i)->kind != INK_REFRESH_STORED &&
            ink_refreshes_at(refreshes, i)->kind != INK_REFRESH_UNSEEN)
            return TRUE;
    return FALSE;
}

static const char *const reasons[] = {
    [INK_REFRESH_STORED] = "runs the panel's stored waveform, which is not on the bus",
    [INK_REFRESH_OVERRIDDEN] = "runs the panel's stored waveform, and not the LUT that was sent",
    [INK_REFRESH_UNSEEN] = "has no LUT before it; capture from the panel's reset",
};

static void add_refresh(gpointer data, const InkReplay *replay, const InkSent *at)
{
    Finder *finder = data;
    InkRefreshes *refreshes = finder->refreshes;
    const InkCapture *capture = replay->capture;
    const InkSent *place = at ? at : &g_array_index(capture->sent, InkSent, capture->sent->len - 1);
    g_autoptr(GError) error = NULL;

    /* A capture that stops before its refresh still has the waveform. */
    if (!at && (has_sound(refreshes) || !ink_replay_has_luts(replay)))
        return;
    finder->is_full |= refreshes->list->len == INK_MAX_REFRESHES;
    if (finder->is_full)
        return;

    g_autofree char *name = g_strdup_printf("refresh %u", refreshes->list->len + 1);
    InkTable *table = ink_table_new(name, capture->source, place->line, g_byte_array_new());
    InkCapturedRefresh refresh = {
        .kind = kind_of(replay),
        .candidate = ink_candidate_add(refreshes->candidates, name, table),
        .time = place->time,
        .busy_ms = at && capture->is_timed
                       ? 1000 * ink_replay_busy_time(capture, replay->chip,
                                                     finder->signals.channel[INK_SIGNAL_BUSY], at)
                       : NAN,
        .notes = g_ptr_array_new_with_free_func(g_free),
    };
    g_ptr_array_add(refreshes->tables, table);
    refresh.candidate->size = finder->size;
    if (!at)
        ink_note(refresh.notes, "warning: the capture ends before a refresh, so these are the "
                                "registers as it leaves them");
    if (at && replay->is_off && !replay->lost)
        ink_note(refresh.notes,
                 "warning: %s:%u: nothing has switched the rails on for %s, so the panel would not "
                 "change",
                 capture->source, place->line, name);
    if (refresh.kind != INK_REFRESH_SOUND) {
        refresh.candidate->fault = g_strdup_printf("%s:%u: %s %s", capture->source, place->line,
                                                   name, reasons[refresh.kind]);
    } else if (!take_waveform(finder, replay, &refresh, table, &error)) {
        refresh.kind = INK_REFRESH_DAMAGED;
        refresh.candidate->fault = g_strdup_printf("%s. %s", error->message, finder->advice);
    }
    g_array_append_val(refreshes->list, refresh);
}

static void refresh_clear(gpointer refresh)
{
    g_ptr_array_unref(((InkCapturedRefresh *)refresh)->notes);
}

static void note_signals(const Finder *finder, GPtrArray *notes)
{
    const InkCapture *capture = finder->refreshes->capture;
    g_autofree char *signals = ink_signals_text(&finder->signals, capture->names);

    ink_note(notes, "read as %u-wire SPI with %s; --signals changes that",
             finder->signals.channel[INK_SIGNAL_DC] < 0 ? 3 : 4, signals);
    if (ink_signals_look_crossed(&capture->signals, &capture->survey))
        ink_note(notes, "warning: the channels for DC and CS each behave like the other; if the "
                        "probes were crossed, exchange them in --signals");
    for (guint i = 0; i < capture->notes->len; i++)
        ink_note(notes, "%s", (const char *)capture->notes->pdata[i]);
}

InkRefreshes *ink_refreshes_find(const InkCapture *capture, const InkChip *chip, gboolean force,
                                 GPtrArray *notes, GError **error)
{
    chip = chip ? chip : infer_chip(capture, notes, error);
    if (!chip)
        return NULL;

    g_autoptr(InkRefreshes) refreshes = g_new(InkRefreshes, 1);
    g_autofree char *advice = ink_capture_advice(capture);
    g_autoptr(GHashTable) firsts =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    Finder finder = {refreshes, ink_replay_find_signals(capture, chip), .force = force,
                     .advice = advice, .firsts = firsts};

    *refreshes = (InkRefreshes){
        ink_capture_ref(capture), chip, g_array_new(FALSE, FALSE, sizeof(InkCapturedRefresh)),
        ink_tables_new(), g_ptr_array_new_with_free_func(ink_candidate_free)};
    g_array_set_clear_func(refreshes->list, refresh_clear);
    note_signals(&finder, notes);
    if (!check_sense(&finder, notes, error))
        return NULL;
    for (guint i = 0; i < capture->sent->len; i++) {
        const InkSent *sent = &g_array_index(capture->sent, InkSent, i);
        if (sent->state == INK_SENT_WHOLE)
            ink_panel_size_add(&finder.size, chip, sent->command, data_of(capture, sent),
                               sent->length);
    }
    ink_replay(capture, chip, finder.signals.channel[INK_SIGNAL_RST], add_refresh, &finder);
    if (finder.is_full)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s is over the limit of %u refreshes; export a part of it", capture->source,
                 INK_MAX_REFRESHES);
    else if (refreshes->list->len == 0)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s: among its %u commands there is no refresh of the %s, and no LUT",
                 capture->source, capture->sent->len, chip->name);
    return finder.is_full || refreshes->list->len == 0 ? NULL : g_steal_pointer(&refreshes);
}

void ink_refreshes_free(InkRefreshes *refreshes)
{
    if (!refreshes)
        return;
    ink_capture_unref(refreshes->capture);
    g_array_unref(refreshes->list);
    g_ptr_array_unref(refreshes->candidates);
    g_ptr_array_unref(refreshes->tables);
    g_free(refreshes);
}

static int the_only_one(const InkRefreshes *refreshes, GPtrArray *notes, GError **error)
{
    g_autoptr(GString) choices = g_string_new(NULL);
    const InkCapturedRefresh *worst = ink_refreshes_at(refreshes, 0);
    int found = -1;
    guint count = 0;

    for (guint i = 0; i < refreshes->list->len; i++) {
        const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, i);
        worst = refresh->kind > worst->kind ? refresh : worst;
        if (refresh->kind != INK_REFRESH_SOUND || refresh->same_as != i)
            continue;

        g_autofree char *text = ink_refreshes_waveform_text(refreshes, i);
        if (choices->len < MAX_LISTED_CHARS)
            g_string_append_printf(choices, "%s%u (%s)", count > 0 ? ", " : "", i + 1, text);
        found = count++ == 0 ? (int)i : -1;
    }
    if (count == 0)
        ink_fail(error, INK_ERROR_INPUT, "%s", worst->candidate->fault);
    else if (count > 1)
        ink_fail(error, INK_ERROR_INPUT,
                 "%s holds several waveforms; choose one with --refresh: %s",
                 refreshes->capture->source, choices->str);
    else if (worst->kind != INK_REFRESH_SOUND)
        ink_note(notes, "warning: passed over in favour of refresh %d: %s", found + 1,
                 worst->candidate->fault);
    return found;
}

int ink_refreshes_choose(const InkRefreshes *refreshes, guint number, GPtrArray *notes,
                         GError **error)
{
    if (number == 0)
        return the_only_one(refreshes, notes, error);
    if (number <= refreshes->list->len)
        return (int)number - 1;
    ink_fail(error, INK_ERROR_INPUT, "%s has no refresh %u; the last is %u",
             refreshes->capture->source, number, refreshes->list->len);
    return -1;
}

char *ink_refreshes_waveform_text(const InkRefreshes *refreshes, guint index)
{
    static const char *const kinds[] = {[INK_REFRESH_STORED] = "the stored waveform",
                                        [INK_REFRESH_OVERRIDDEN] =
                                            "the stored waveform, not the LUT sent",
                                        [INK_REFRESH_UNSEEN] = "no LUT was captured",
                                        [INK_REFRESH_DAMAGED] = "cannot be read"};
    const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, index);

    if (refresh->kind != INK_REFRESH_SOUND)
        return g_strdup(kinds[refresh->kind]);
    if (refresh->candidate->impostor)
        return g_strconcat("it looks like ", refresh->candidate->impostor, NULL);

    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s, %s, %s", refreshes->chip->id, ink_mode_name(refresh->mode),
                    ink_text_duration(refresh->duration_ms).text);
    if (refresh->same_as != index)
        g_string_append_printf(text, ", as in %u", refresh->same_as + 1);
    return g_string_free(text, FALSE);
}

char *ink_refreshes_timing_text(const InkRefreshes *refreshes, guint index)
{
    const InkCapturedRefresh *refresh = ink_refreshes_at(refreshes, index);
    g_autofree char *time = ink_capture_time_text(refreshes->capture, refresh->time);

    return isnan(refresh->busy_ms) ? g_strconcat("at ", time, NULL)
                                   : g_strconcat("at ", time, ", BUSY for ",
                                                 ink_text_duration(refresh->busy_ms).text, NULL);
}
