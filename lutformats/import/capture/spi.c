/* Bits to commands. Data is taken at the clock's rising edge, highest bit first. With no DC line,
 * a ninth bit comes first and stands for it. */
#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/capture/capture.h"

typedef struct {
    InkCapture *capture;
    guint64 sck;
    guint64 sda;
    guint64 dc;
    guint64 cs;
    guint64 slow; /* channels whose edges are kept */
    guint word_bits;
    double glitch_width;

    guint64 to_skip; /* bits of a byte that began before the capture */
    guint word;
    guint n_bits;
    gboolean is_data;
    gboolean is_spoilt; /* a bit of this word had no level */
    gboolean has_moved; /* DC has, within this word */
    double deselected_at;

    guint64 n_moved;
    guint64 n_tight; /* bits whose data changed in the very sample of the clock's edge */
    guint64 n_glitches;
    gboolean is_full;
} Decoder;

static InkSent *last_sent(const Decoder *decoder)
{
    GArray *sent = decoder->capture->sent;

    return sent->len > 0 ? &g_array_index(sent, InkSent, sent->len - 1) : NULL;
}

static void add_command(Decoder *decoder, const InkSample *at, guint8 command, InkSentState state)
{
    InkCapture *capture = decoder->capture;
    InkSent sent = {at->time, at->line, capture->data->len, 0, command, (guint8)state};

    decoder->is_full |= capture->sent->len == INK_MAX_CAPTURED_COMMANDS ||
                        capture->data->len > INK_MAX_CAPTURED_BYTES;
    if (!decoder->is_full)
        g_array_append_val(capture->sent, sent);
}

static void start_word(Decoder *decoder)
{
    decoder->word = decoder->n_bits = 0;
    decoder->is_spoilt = decoder->has_moved = FALSE;
}

static void lose_word(Decoder *decoder, const InkSample *at)
{
    InkSent *sent = last_sent(decoder);

    /* Without DC, the bit that is missing may be the one that tells data from a command. */
    if (sent && (decoder->is_data || !decoder->dc))
        sent->state = MAX(sent->state, INK_SENT_DAMAGED);
    if (sent && (!decoder->is_data || !decoder->dc))
        add_command(decoder, at, 0, INK_SENT_LOST);
    start_word(decoder);
}

static void end_word(Decoder *decoder, const InkSample *at)
{
    InkSent *sent = last_sent(decoder);
    guint8 byte = (guint8)decoder->word;

    decoder->n_moved += decoder->has_moved ? 1 : 0;
    if (!decoder->is_data) {
        add_command(decoder, at, byte, decoder->is_spoilt ? INK_SENT_LOST : INK_SENT_WHOLE);
    } else if (sent && !decoder->is_full) {
        if (decoder->is_spoilt)
            sent->state = MAX(sent->state, INK_SENT_DAMAGED);
        if (sent->length < INK_KEPT_BYTES_A_COMMAND)
            g_byte_array_append(decoder->capture->data, &byte, 1);
        sent->length += sent->length < G_MAXUINT;
    }
    start_word(decoder);
}

static void take_bit(Decoder *decoder, const InkSample *before, const InkSample *now)
{
    gboolean bit = (now->high & decoder->sda) != 0;

    if (decoder->to_skip > 0) {
        decoder->to_skip--;
        return;
    }
    /* The chip goes by DC at the last bit, which firmware may release in the same sample. */
    if (decoder->dc) {
        gboolean is_data = ((decoder->n_bits == 0 ? now : before)->high & decoder->dc) != 0;
        decoder->has_moved |= decoder->n_bits > 0 && is_data != decoder->is_data;
        decoder->is_data = is_data;
    } else if (decoder->n_bits == 0) {
        decoder->is_data = bit;
    }
    decoder->n_tight += ((before->high ^ now->high) & decoder->sda) != 0;
    decoder->is_spoilt |= (now->unknown & (decoder->sda | decoder->dc)) != 0;
    decoder->word = decoder->word << 1 | (guint)bit;
    if (++decoder->n_bits == decoder->word_bits)
        end_word(decoder, now);
}

static void keep_edges(Decoder *decoder, guint64 changed, const InkSample *now)
{
    for (int channel = 0; changed; channel++, changed >>= 1) {
        InkEdge edge = {now->time, (now->high & ink_channel_bit(channel)) != 0};
        if (changed & 1)
            g_array_append_val(decoder->capture->edges[channel], edge);
    }
}

static void take_step(gpointer data, const InkSample *before, const InkSample *now)
{
    Decoder *decoder = data;
    guint64 changed = before->high ^ now->high;
    gboolean was_selected = !(before->high & decoder->cs);
    gboolean is_selected = !(now->high & decoder->cs);

    if (changed & decoder->slow)
        keep_edges(decoder, changed & decoder->slow, now);
    if (was_selected && !is_selected)
        decoder->deselected_at = now->time;
    if (!was_selected && is_selected && decoder->n_bits > 0) {
        if (now->time - decoder->deselected_at < decoder->glitch_width)
            decoder->n_glitches++;
        else
            lose_word(decoder, now);
    }
    /* The analyser itself lost a stretch. */
    if (now->unknown & ~before->unknown & decoder->sck && is_selected && last_sent(decoder)) {
        last_sent(decoder)->state = MAX(last_sent(decoder)->state, INK_SENT_DAMAGED);
        add_command(decoder, now, 0, INK_SENT_LOST);
        start_word(decoder);
    }
    if (changed & now->high & decoder->sck &&
        (is_selected || (was_selected && decoder->n_bits > 0))) {
        /* With CS held low, only DC shows where a byte starts. */
        if (!decoder->cs && decoder->dc && decoder->n_bits > 0 &&
            ((decoder->n_bits == 7 ? before : now)->high & decoder->dc ? TRUE : FALSE) !=
                decoder->is_data)
            lose_word(decoder, now);
        take_bit(decoder, before, now);
    }
}

/* Bytes end where CS or DC first changes, or at the longest pause. What is over came first. */
static guint64 bits_to_skip(const InkCapture *capture, guint word_bits)
{
    int cs = capture->signals.channel[INK_SIGNAL_CS];
    int dc = capture->signals.channel[INK_SIGNAL_DC];
    const InkSurvey *survey = &capture->survey;

    if (cs >= 0 && survey->channels[cs].n_edges > 0)
        return survey->channels[cs].starts_clocked ? survey->channels[cs].first_clocks % word_bits
                                                   : 0;
    return (dc >= 0 ? survey->channels[dc].first_clocks : survey->clocks_before_pause) % word_bits;
}

static guint64 slow_channels(InkCapture *capture)
{
    guint64 slow = 0;

    for (InkSignal signal = INK_SIGNAL_BUSY; signal <= INK_SIGNAL_RST; signal++)
        slow |= ink_channel_bit(capture->signals.channel[signal]) |
                ink_signals_open_choices(&capture->signals, signal);
    for (int channel = 0; channel < INK_MAX_CHANNELS; channel++) {
        guint64 n_edges = capture->survey.channels[channel].n_edges;
        if (n_edges > INK_MAX_SLOW_EDGES)
            slow &= ~ink_channel_bit(channel);
        if (slow & ink_channel_bit(channel))
            capture->edges[channel] =
                g_array_sized_new(FALSE, FALSE, sizeof(InkEdge), (guint)n_edges);
    }
    return slow;
}

static void add_notes(const Decoder *decoder, guint64 n_skipped)
{
    GPtrArray *notes = decoder->capture->notes;

    if (n_skipped > 0)
        ink_note(notes, "the capture starts within a byte, which was passed over");
    if (decoder->n_glitches > 0)
        ink_note(notes,
                 "warning: glitches far shorter than the clock's pulses were passed over, "
                 "%" G_GUINT64_FORMAT " in all; the chip may have seen them",
                 decoder->n_glitches);
    if (decoder->n_moved > 0)
        ink_note(notes,
                 "warning: DC changes within %" G_GUINT64_FORMAT
                 " of the bytes, and was taken at their last bit",
                 decoder->n_moved);
    if (decoder->n_tight > 0)
        ink_note(
            notes,
            "warning: the data changes in the same sample as the clock rises, at %" G_GUINT64_FORMAT
            " bits, and its new level was taken; a higher sample rate would make sure",
            decoder->n_tight);
}

static gboolean check_outcome(const Decoder *decoder, GError **error)
{
    const InkCapture *capture = decoder->capture;
    int cs = capture->signals.channel[INK_SIGNAL_CS];
    const InkHabits *select = cs >= 0 ? &capture->survey.channels[cs] : NULL;
    g_autofree char *advice = ink_capture_advice(capture);

    if (decoder->is_full)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "%s is over the limit of %u commands, or %u MB of their data; export a part of it",
            capture->source, INK_MAX_CAPTURED_COMMANDS, INK_MAX_CAPTURED_BYTES >> 20);
    if (!decoder->dc && select && select->n_whole_bytes[0] * 10 > select->n_clocked_periods[0] * 9)
        return ink_fail(error, INK_ERROR_INPUT,
                        "%s: bytes have eight bits, but no channel acts as DC, so commands cannot "
                        "be told from data; probe DC too, or name it with --signals dc=NAME",
                        capture->source);
    if (capture->sent->len == 0)
        return ink_fail(error, INK_ERROR_INPUT, "%s: no whole command was found. %s",
                        capture->source, advice);
    return TRUE;
}

gboolean ink_spi_decode(InkCapture *capture, InkLevels *levels, GError **error)
{
    const int *channel = capture->signals.channel;
    int cs = channel[INK_SIGNAL_CS];
    guint word_bits = channel[INK_SIGNAL_DC] >= 0 ? 8 : 9;
    guint64 n_skipped = bits_to_skip(capture, word_bits);
    guint64 n_glitches = 0;
    Decoder decoder = {
        .capture = capture,
        .sck = ink_channel_bit(channel[INK_SIGNAL_SCK]),
        .sda = ink_channel_bit(channel[INK_SIGNAL_SDA]),
        .dc = ink_channel_bit(channel[INK_SIGNAL_DC]),
        .cs = cs >= 0 && capture->survey.channels[cs].n_edges > 0 ? ink_channel_bit(cs) : 0,
        .slow = slow_channels(capture),
        .word_bits = word_bits,
        .glitch_width = ink_survey_glitch_width(&capture->survey, channel[INK_SIGNAL_SCK], TRUE),
        .to_skip = n_skipped,
    };

    if (!ink_survey_read_clean(&capture->survey, levels, channel[INK_SIGNAL_SCK], take_step,
                               &decoder, &n_glitches, error))
        return FALSE;
    if (decoder.n_bits > 0 && decoder.is_data)
        lose_word(&decoder, &levels->sample);
    decoder.n_glitches += n_glitches;
    add_notes(&decoder, n_skipped);
    return check_outcome(&decoder, error);
}
