/* Numbers and bytes as text, the same in every locale. */
#pragma once

#include <glib.h>

/* Returned by value, so that `ink_text_number(x, 1).text` can be a printf argument. */
typedef struct {
    char text[48];
} InkText;

/* At most `decimals` decimals, without trailing zeros. */
InkText ink_text_number(double value, guint decimals);

/* "920 ms" or "33.61 s"; "unknown" for NAN. */
InkText ink_text_duration(double ms);

/* Reads a finite decimal number that is the whole of `text`. */
gboolean ink_text_parse_number(const char *text, double *value);

/* Appends "01 2A FF". */
void ink_text_append_hex(GString *out, const guint8 *data, gsize length);

/* The bytes in that form, or a copy of `absent` for NULL. */
char *ink_text_hex(const GByteArray *bytes, const char *absent);

/* "012AFF" */
char *ink_text_packed_hex(const guint8 *data, gsize length);

/* Reads bytes written as "01 2A FF" or "012AFF". Returns NULL for anything else. */
GByteArray *ink_text_parse_hex(const char *text);

/* Appends `item` to a comma-separated list. */
void ink_text_append_item(GString *list, const char *item);

/* A copy with control characters and line breaks as spaces: safe in a one-line comment. */
char *ink_text_one_line(const char *text);

/* A message as a sentence, with a full stop, and a capital unless it starts with a name. */
char *ink_text_sentence(const char *message);

/* Messages as sentences, with `between` between them. */
char *ink_text_sentences(const GPtrArray *messages, const char *between);
