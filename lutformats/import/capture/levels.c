#include "lutformats/import/capture/levels.h"

#include <string.h>

#include "core/base/error.h"
#include "lutformats/import/source/source.h"

#define BUFFER_BYTES ((gsize)256 << 10)
#define BYTES_TO_GO_BY 16384
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static const char *past_mark(const char *text)
{
    return text + (g_str_has_prefix(text, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0);
}

static gboolean is_vcd(const char *start, const char *source)
{
    g_autofree char *lower = g_ascii_strdown(source, -1);

    return g_str_has_suffix(lower, ".vcd") || ink_vcd_looks_like(start);
}

gboolean ink_levels_looks_like(const char *start, const char *source)
{
    g_autofree char *head = g_strndup(past_mark(start), BYTES_TO_GO_BY);
    InkLanguage language = INK_LANGUAGE_C;

    /* The rows of a driver's table can read as a CSV. */
    return !ink_source_language(source, NULL, &language) &&
           (is_vcd(head, source) || ink_level_table_looks_like(head));
}

void ink_levels_init(InkLevels *levels, GInputStream *stream, const char *source,
                     GCancellable *cancellable)
{
    *levels = (InkLevels){.source = source,
                          .names = g_ptr_array_new_with_free_func(g_free),
                          .stream = stream,
                          .cancellable = cancellable,
                          .buffer = g_malloc(BUFFER_BYTES + 1)};
}

void ink_levels_clear(InkLevels *levels)
{
    g_clear_pointer(&levels->names, g_ptr_array_unref);
    g_clear_pointer(&levels->buffer, g_free);
    g_clear_error(&levels->failure);
}

gboolean ink_levels_fail(InkLevels *levels, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *cause = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *valid = g_utf8_make_valid(cause, -1);
    if (!levels->failure)
        ink_fail(&levels->failure, INK_ERROR_INPUT, "%s:%u: %s", levels->source, levels->line,
                 valid);
    return FALSE;
}

static void fill(InkLevels *levels)
{
    gsize kept = (gsize)(levels->end - levels->at);
    gsize count = 0;
    g_autoptr(GError) cause = NULL;

    memmove(levels->buffer, levels->at, kept);
    if (!g_input_stream_read_all(levels->stream, levels->buffer + kept, BUFFER_BYTES - kept, &count,
                                 levels->cancellable, &cause) &&
        !g_cancellable_set_error_if_cancelled(levels->cancellable, &levels->failure))
        ink_fail(&levels->failure, INK_ERROR_FILE, "cannot read %s: %s", levels->source,
                 cause->message);
    levels->at = levels->buffer;
    levels->end = levels->buffer + kept + count;
    levels->is_drained = kept + count < BUFFER_BYTES;
    *levels->end = '\0';
}

static char *find_line_end(char *at)
{
    while (*at != '\n' && *at != '\r' && *at != '\0')
        at++;
    return at;
}

char *ink_levels_next_line(InkLevels *levels)
{
    char *stop = find_line_end(levels->at);

    /* One more byte shows whether a line feed follows a carriage return. */
    if (stop + 1 >= levels->end && !levels->is_drained && !levels->failure) {
        fill(levels);
        stop = find_line_end(levels->at);
    }
    if (levels->at == levels->end || levels->failure)
        return NULL;

    char *line = levels->at;
    levels->line++;
    if (stop == levels->end ? !levels->is_drained : *stop == '\0') {
        ink_levels_fail(levels, stop == levels->end ? "this line is over the limit of 256 kB"
                                                    : "there is a NUL here; the file is damaged");
        return NULL;
    }
    levels->at = stop + (stop < levels->end) + (stop[0] == '\r' && stop[1] == '\n');
    *stop = '\0';
    return line;
}

guint64 ink_levels_add_channel(InkLevels *levels, const char *name)
{
    if (levels->names->len == INK_MAX_CHANNELS)
        return 0;
    g_ptr_array_add(levels->names, g_utf8_make_valid(name, (gssize)strnlen(name, 80)));
    return ink_channel_bit((int)levels->names->len - 1);
}

void ink_levels_give(InkLevels *levels)
{
    InkSample *sample = &levels->sample;

    if (sample->high == levels->given.high && sample->unknown == levels->given.unknown)
        return;
    levels->given = *sample;
    levels->take(levels->data, sample);
}

gboolean ink_levels_read(InkLevels *levels, InkSampleFunc take, gpointer data, GError **error)
{
    if (!g_seekable_seek(G_SEEKABLE(levels->stream), 0, G_SEEK_SET, levels->cancellable, error))
        return FALSE;
    g_ptr_array_set_size(levels->names, 0);
    levels->at = levels->end = levels->buffer;
    levels->line = 0;
    levels->sample = levels->given = (InkSample){.unknown = G_MAXUINT64};
    levels->take = take;
    levels->data = data;
    fill(levels);
    levels->at = (char *)past_mark(levels->at);

    g_autofree char *head = g_strndup(levels->at, BYTES_TO_GO_BY);
    gboolean done =
        is_vcd(head, levels->source) ? ink_vcd_read(levels) : ink_level_table_read(levels);
    if (done && !levels->failure)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&levels->failure));
    return FALSE;
}
