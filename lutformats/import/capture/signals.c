#include "lutformats/import/capture/signals.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"

#define FEWEST_FRAMES 3

static const struct {
    const char *key;
    const char *names;
} usual[INK_N_SIGNALS] = {
    {"sck", " sck scl sclk clk clock "},
    {"sda", " sda mosi din sdi sdin copi pico data "},
    {"dc", " dc dcx dcn ndc cd rs datacommand "},
    {"cs", " cs csb csn csx ncs ss nss ssel ecs enable "},
    {"busy", " busy busyn nbusy bsy "},
    {"rst", " rst rstn rstb nrst res resx resn reset resetn nreset "},
};

static gboolean is_among(const char *word, const char *words)
{
    g_autofree char *spaced = g_strconcat(" ", word, " ", NULL);

    return strstr(words, spaced) != NULL;
}

/* The signal that a name such as "EPD_D/C#" stands for, or INK_N_SIGNALS. Its last word decides. */
static InkSignal signal_named(const char *name, gboolean *is_ours)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);
    g_autoptr(GString) plain = g_string_new(lower);
    InkSignal found = INK_N_SIGNALS;

    g_string_replace(plain, "d/c", "dc", 0);
    g_string_replace(plain, "d_c", "dc", 0);
    g_string_replace(plain, "data/command", "dc", 0);

    g_auto(GStrv) words = g_strsplit(g_strcanon(plain->str, G_CSET_a_2_z, ' '), " ", -1);
    for (char **word = words; *word; word++) {
        *is_ours |= is_among(*word, " epd eink ink paper epaper panel disp display ");
        for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++)
            found = is_among(*word, usual[signal].names) ? signal : found;
    }
    return found;
}

static char *all_names(const GPtrArray *names)
{
    GString *list = g_string_new(NULL);

    for (guint i = 0; i < names->len; i++)
        ink_text_append_item(list, names->pdata[i]);
    return g_string_free(list, FALSE);
}

/* One tool has "Channel 0" where another has "Channel_0". */
static int find_channel(const GPtrArray *names, const char *name)
{
    g_autofree char *wanted = g_strdelimit(g_strdup(name), " ", '_');
    int found = -1;

    for (guint i = names->len; i-- > 0;) {
        g_autofree char *each = g_strdelimit(g_strdup(names->pdata[i]), " ", '_');
        if (g_str_equal(names->pdata[i], name))
            return (int)i;
        found = g_ascii_strcasecmp(each, wanted) == 0 ? (int)i : found;
    }
    return found;
}

static guint64 taken(const InkSignals *signals)
{
    guint64 channels = 0;

    for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++)
        channels |= ink_channel_bit(signals->channel[signal]);
    return channels;
}

static gboolean tell(InkSignals *signals, const InkLevels *levels, char *item, GError **error)
{
    char *name = strchr(item, '=');
    gboolean unused = FALSE;

    if (name)
        *name++ = '\0';

    InkSignal signal = signal_named(item, &unused);
    if (!name || signal == INK_N_SIGNALS || signals->is_told[signal])
        return ink_fail(error, INK_ERROR_INPUT,
                        "--signals takes each of sck, sda, dc, cs, busy and rst once, as in "
                        "sck=D0,sda=D1,cs=none; \"%s\" is not so",
                        item);

    int channel = find_channel(levels->names, g_strstrip(name));
    g_autofree char *names = all_names(levels->names);
    if (channel < 0 &&
        (signal <= INK_SIGNAL_SDA || (*name && g_ascii_strcasecmp(name, "none") != 0)))
        return ink_fail(error, INK_ERROR_INPUT, "%s has no channel \"%s\"; it has: %s",
                        levels->source, name, names);
    if (taken(signals) & ink_channel_bit(channel))
        return ink_fail(error, INK_ERROR_INPUT, "--signals gives the channel \"%s\" twice", name);
    signals->channel[signal] = channel;
    signals->is_told[signal] = TRUE;
    return TRUE;
}

static void read_names(InkSignals *signals, const GPtrArray *names)
{
    guint64 named[INK_N_SIGNALS + 1] = {0};
    guint64 ours = 0;
    guint64 told = taken(signals);

    for (guint i = 0; i < names->len; i++) {
        gboolean is_ours = FALSE;
        named[signal_named(names->pdata[i], &is_ours)] |= ink_channel_bit((int)i) & ~told;
        ours |= is_ours ? ink_channel_bit((int)i) : 0;
    }
    /* Whoever corrects a name has made it mean nothing. */
    for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++)
        named[INK_N_SIGNALS] |= signals->channel[signal] >= 0 ? named[signal] : 0;
    for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++) {
        guint64 choices = named[signal] & ours ? named[signal] & ours : named[signal];
        if (signals->is_told[signal])
            continue;
        signals->choices[signal] = choices ? choices : named[INK_N_SIGNALS];
        signals->is_named[signal] = choices && !(choices & (choices - 1));
        if (signals->is_named[signal])
            signals->channel[signal] = __builtin_ctzll(choices);
    }
}

guint64 ink_signals_open_choices(const InkSignals *signals, InkSignal signal)
{
    return signals->channel[signal] < 0 ? signals->choices[signal] & ~taken(signals) : 0;
}

/* Nearly all, since a damaged byte must be reported as one, and not as a missing signal. */
static gboolean is_mostly(guint64 part, guint64 whole)
{
    return whole > 0 && part * 10 >= whole * 7;
}

static gboolean frames_bytes(const InkHabits *habits)
{
    return is_mostly(habits->n_whole_bytes[0], habits->n_clocked_periods[0]);
}

/* A read may have eight clocks even there, and polling makes many. */
static gboolean frames_nines(const InkHabits *habits)
{
    return habits->n_whole_nines[0] * 3 >= habits->n_clocked_periods[0] &&
           habits->n_whole_nines[0] >= FEWEST_FRAMES &&
           is_mostly(habits->n_whole_nines[0] + habits->n_whole_bytes[0],
                     habits->n_clocked_periods[0]);
}

/* Each gives 0 for a channel that cannot be the signal, and more for a likelier one. */

static guint64 as_clock(const InkHabits *habits)
{
    return habits->n_edges;
}

/* It changes within bytes. */
static guint64 as_data(const InkHabits *habits)
{
    return habits->n_clocked_periods[1] - habits->n_whole_bytes[1];
}

/* It changes between bytes, and bytes pass at both levels. */
static guint64 as_dc(const InkHabits *habits)
{
    return frames_bytes(habits) && is_mostly(habits->n_whole_bytes[1], habits->n_clocked_periods[1])
               ? habits->n_whole_bytes[1]
               : 0;
}

/* It changes between bytes, and the clock rests while it is high. */
static guint64 as_select(const InkHabits *habits)
{
    return (frames_bytes(habits) || frames_nines(habits)) &&
                   habits->n_idle_periods[1] > habits->n_clocked_periods[1]
               ? habits->n_clocked_periods[0]
               : 0;
}

gboolean ink_signals_look_crossed(const InkSignals *signals, const InkSurvey *survey)
{
    int dc = signals->channel[INK_SIGNAL_DC];
    int cs = signals->channel[INK_SIGNAL_CS];

    return dc >= 0 && cs >= 0 && as_select(&survey->channels[dc]) > 0 &&
           as_select(&survey->channels[cs]) == 0;
}

static void choose(InkSignals *signals, const InkSurvey *survey, InkSignal signal,
                   guint64 (*likeness)(const InkHabits *habits), guint64 least)
{
    guint64 choices = ink_signals_open_choices(signals, signal);

    for (int channel = 0; channel < INK_MAX_CHANNELS; channel++) {
        guint64 score = choices >> channel & 1 ? likeness(&survey->channels[channel]) : 0;
        if (score >= least) {
            least = score + 1;
            signals->channel[signal] = channel;
        }
    }
}

static void choose_framing(InkSignals *signals, const InkSurvey *survey)
{
    int *dc = &signals->channel[INK_SIGNAL_DC];
    int *cs = &signals->channel[INK_SIGNAL_CS];

    choose(signals, survey, INK_SIGNAL_DC, as_dc, 1);
    /* BUSY too can be high while the clock rests, but not once for every other command. */
    choose(signals, survey, INK_SIGNAL_CS, as_select,
           MAX(FEWEST_FRAMES, *dc < 0 ? 0 : survey->channels[*dc].n_clocked_periods[0] / 2));
    if (*cs >= 0 && !signals->is_told[INK_SIGNAL_CS] && survey->channels[*cs].n_edges == 0)
        *cs = -1;
    if (*dc >= 0 && !signals->is_told[INK_SIGNAL_DC] &&
        (survey->channels[*dc].n_edges == 0 || (*cs >= 0 && frames_nines(&survey->channels[*cs]))))
        *dc = -1;
}

static gboolean fail_to_find(const InkLevels *levels, const char *what, GError **error)
{
    g_autofree char *names = all_names(levels->names);

    return ink_fail(error, INK_ERROR_INPUT,
                    "%s: %s; --signals says which channel is which, among: %s", levels->source,
                    what, *names ? names : "none of one bit");
}

static gboolean check_digital(InkSignals *signals, const InkLevels *levels, GError **error)
{
    for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++) {
        signals->choices[signal] &= ~levels->not_digital;
        if (ink_channel_bit(signals->channel[signal]) & levels->not_digital)
            return ink_fail(error, INK_ERROR_INPUT,
                            "%s: the column \"%s\" holds more than 0 and 1; export digital levels",
                            levels->source,
                            (const char *)levels->names->pdata[signals->channel[signal]]);
    }
    return TRUE;
}

gboolean ink_signals_find(InkSignals *signals, InkSurvey *survey, InkLevels *levels,
                          const char *told, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(told ? told : "", -1);
    g_auto(GStrv) items = g_strsplit(valid, ",", -1);
    const int *channel = signals->channel;

    *signals = (InkSignals){.channel = {-1, -1, -1, -1, -1, -1}};
    if (!ink_levels_read(levels, NULL, NULL, error))
        return FALSE;
    for (char **item = items; *item; item++)
        if (*g_strstrip(*item) && !tell(signals, levels, *item, error))
            return FALSE;
    read_names(signals, levels->names);
    if (!ink_survey_edges(survey, levels, error) || !check_digital(signals, levels, error))
        return FALSE;
    choose(signals, survey, INK_SIGNAL_SCK, as_clock, 1);
    if (channel[INK_SIGNAL_SCK] < 0 || survey->channels[channel[INK_SIGNAL_SCK]].n_edges < 15)
        return fail_to_find(levels, "the clock does not run for even one byte", error);
    if (!ink_survey_against(survey, levels, channel[INK_SIGNAL_SCK], error))
        return FALSE;
    choose(signals, survey, INK_SIGNAL_SDA, as_data, 1);
    choose_framing(signals, survey);
    return channel[INK_SIGNAL_SDA] >= 0 || fail_to_find(levels, "no channel carries data", error);
}

char *ink_signals_text(const InkSignals *signals, const GPtrArray *names)
{
    GString *text = g_string_new(NULL);

    for (InkSignal signal = 0; signal < INK_N_SIGNALS; signal++)
        g_string_append_printf(text, "%s%s=%s", signal > 0 ? "," : "", usual[signal].key,
                               signals->channel[signal] < 0
                                   ? "none"
                                   : (const char *)names->pdata[signals->channel[signal]]);
    return g_string_free(text, FALSE);
}
