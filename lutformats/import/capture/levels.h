/* The levels of a logic analyser's channels over time, read from its export as a stream. */
#pragma once

#include <gio/gio.h>

#define INK_MAX_CHANNELS 64

/* A moment at which some channel changed. Each mask has a bit for each channel. */
typedef struct {
    double time;
    guint64 high;
    guint64 unknown; /* such a channel keeps its last level in `high` */
    guint line;
} InkSample;

typedef void (*InkSampleFunc)(gpointer data, const InkSample *sample);

typedef struct InkLevels InkLevels;
struct InkLevels {
    const char *source;
    GPtrArray *names;    /* of the channels */
    gboolean is_timed;   /* times are in seconds, and not in samples of an unknown length */
    guint64 not_digital; /* channels seen to hold something else than levels */

    /* The rest is between levels.c and the formats. */
    GInputStream *stream;
    GCancellable *cancellable;
    char *buffer;
    char *at;
    char *end;
    gboolean is_drained;
    guint line;
    GError *failure;
    InkSample sample; /* as the file has it so far */
    InkSample given;  /* as it was last passed on */
    InkSampleFunc take;
    gpointer data;
};

/* Whether a file that starts so is a capture. */
gboolean ink_levels_looks_like(const char *start, const char *source);

/* The stream must be able to seek. It and `source` must outlive the levels. */
void ink_levels_init(InkLevels *levels, GInputStream *stream, const char *source,
                     GCancellable *cancellable);
void ink_levels_clear(InkLevels *levels);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkLevels, ink_levels_clear)

/* Goes through the file from its start. With no `take`, reads only the names. */
gboolean ink_levels_read(InkLevels *levels, InkSampleFunc take, gpointer data, GError **error);

static inline guint64 ink_channel_bit(int channel)
{
    return channel < 0 ? 0 : (guint64)1 << channel;
}

/* For the formats. */

/* The next line without its end, which lasts until the next call; or NULL. */
char *ink_levels_next_line(InkLevels *levels);

/* Returns its bit, or 0 if there is no room. */
guint64 ink_levels_add_channel(InkLevels *levels, const char *name);

/* Passes on `sample`, if any level has changed. */
void ink_levels_give(InkLevels *levels);

/* Fails at the present line. */
gboolean ink_levels_fail(InkLevels *levels, const char *format, ...) G_GNUC_PRINTF(2, 3);

static inline void ink_levels_set(InkLevels *levels, guint64 channels, char level)
{
    InkSample *sample = &levels->sample;

    if (level != '0' && level != '1') {
        sample->unknown |= channels;
        return;
    }
    sample->unknown &= ~channels;
    sample->high = level == '1' ? sample->high | channels : sample->high & ~channels;
}

gboolean ink_vcd_looks_like(const char *start);
gboolean ink_vcd_read(InkLevels *levels);
gboolean ink_level_table_looks_like(const char *start);
gboolean ink_level_table_read(InkLevels *levels);
