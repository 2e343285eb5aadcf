#include "lutformats/io/encoding.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/io/code-page.h"
#include "lutformats/io/file.h"

#define DOS_END_OF_FILE 0x1A

/* A code page that scores within this of the best is worth naming. */
#define CLOSE_SCORE 0.12

static const struct {
    const char *mark;
    gsize length;
    const char *charset;
} marks[] = {
    {"\xFF\xFE\x00\x00", 4, "UTF-32LE"},
    {"\x00\x00\xFE\xFF", 4, "UTF-32BE"},
    {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},
};

/* Mostly-ASCII text in UTF-16 has a zero in nearly every other byte, and few in the rest. */
static const char *unmarked_utf16(const guint8 *data, gsize length)
{
    gsize zeros[2] = {0, 0};

    for (gsize i = 0; i < length; i++)
        zeros[i % 2] += data[i] == 0;
    if (length % 2 == 0 && zeros[1] > length / 4 && zeros[0] < length / 40 + 1)
        return "UTF-16LE";
    if (length % 2 == 0 && zeros[0] > length / 4 && zeros[1] < length / 40 + 1)
        return "UTF-16BE";
    return NULL;
}

static char *convert(const guint8 *data, gsize length, const char *charset, gsize *text_length)
{
    gsize read = 0;
    g_autofree char *text =
        g_convert((const char *)data, (gssize)length, "UTF-8", charset, &read, text_length, NULL);

    return read == length ? g_steal_pointer(&text) : NULL;
}

static char *from_code_page(const guint8 *data, gsize length, const char *source, GPtrArray *notes,
                            gsize *text_length)
{
    InkCodePage pages[INK_N_CODE_PAGES];
    g_autoptr(GString) rivals = g_string_new(NULL);
    const InkCodePage *chosen = NULL;
    char *text = NULL;

    ink_code_pages_rank(data, length, pages);
    for (const InkCodePage *page = pages; page < pages + INK_N_CODE_PAGES; page++) {
        if (!text) {
            chosen = page;
            text = convert(data, length, page->charset, text_length);
        } else if (page->score > chosen->score - CLOSE_SCORE) {
            g_autofree char *other = convert(data, length, page->charset, NULL);
            if (other)
                ink_text_append_item(rivals, page->name);
        }
    }
    if (text && rivals->len > 0)
        ink_note(notes,
                 "warning: %s is not Unicode, and was read as %s, but could also be %s; if names "
                 "come out garbled, save it as UTF-8. Numbers are not affected",
                 source, chosen->name, rivals->str);
    else if (text)
        ink_note(notes,
                 "%s is not Unicode, and was read as %s; that can garble names and comments, but "
                 "not numbers",
                 source, chosen->name);
    return text;
}

/* Works in place. Returns FALSE at a control character that no text file has. */
static gboolean tidy(char *text, gsize length)
{
    char *out = text;

    while (length > 0 && text[length - 1] == DOS_END_OF_FILE)
        length--;
    for (gsize i = 0; i < length; i++) {
        char c = text[i];
        if ((guchar)c < ' ' && c != '\n') {
            if (c == '\r') {
                while (i + 2 < length && text[i + 1] == '\r' && text[i + 2] == '\n')
                    i++;
                if (i + 1 < length && text[i + 1] == '\n')
                    continue;
                c = '\n';
            } else if (c != '\t' && c != '\f' && c != '\v' && c != '\033') {
                return FALSE;
            }
        }
        *out++ = c;
    }
    *out = '\0';
    return TRUE;
}

static const char *wide_charset(const guint8 **data, gsize *length)
{
    for (guint i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (*length >= marks[i].length && memcmp(*data, marks[i].mark, marks[i].length) == 0) {
            *data += marks[i].length;
            *length -= marks[i].length;
            return marks[i].charset;
        }
    }
    return memchr(*data, 0, *length) ? unmarked_utf16(*data, *length) : NULL;
}

char *ink_encoding_decode(GBytes *bytes, const char *source, GPtrArray *notes)
{
    gsize length = 0;
    const guint8 *data = g_bytes_get_data(bytes, &length);
    g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *text = NULL;

    if (length == 0)
        return g_strdup("");

    const char *charset = wide_charset(&data, &length);
    while (!charset && length >= 3 && memcmp(data, "\xEF\xBB\xBF", 3) == 0) {
        data += 3;
        length -= 3;
    }
    if (charset)
        text = convert(data, length, charset, &length);
    else if (g_utf8_validate_len((const char *)data, length, NULL))
        text = g_strndup((const char *)data, length);
    else if (!memchr(data, 0, length))
        text = from_code_page(data, length, source, remarks, &length);
    if (!text || !tidy(text, length))
        return NULL;
    if (notes)
        g_ptr_array_extend_and_steal(notes, g_steal_pointer(&remarks));
    return g_steal_pointer(&text);
}

char *ink_encoding_plain_spaces(char *text)
{
    char *out = text;

    for (const char *c = text; *c; c++) {
        gboolean is_space = c[0] == '\xC2' && c[1] == '\xA0';
        *out++ = is_space ? ' ' : *c;
        c += is_space;
    }
    *out = '\0';
    return text;
}

char *ink_encoding_load(const char *path, GPtrArray *notes, GError **error)
{
    g_autoptr(GBytes) bytes = ink_file_read(path, error);
    char *text = bytes ? ink_encoding_decode(bytes, path, notes) : NULL;

    if (bytes && !text)
        ink_fail(error, INK_ERROR_INPUT, "%s is not a text file", path);
    return text;
}
