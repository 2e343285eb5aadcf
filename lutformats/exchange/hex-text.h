/* Bytes written out as text: pasted hex, dumps with addresses, and Intel HEX. */
#pragma once

#include <glib.h>

/* Whether the text is mostly lines of bare hex, with or without addresses. */
gboolean ink_hex_text_looks_like(const char *text);

/* Whether its lines have addresses that count its bytes, which a register listing's do not. */
gboolean ink_hex_text_is_dump(const char *text);

/* Lines of prose before and after the bytes are passed over, and `notes` says so. */
GByteArray *ink_hex_text_parse(const char *text, const char *source, GPtrArray *notes,
                               GError **error);

/* Returns whether the text is a list of numbers of several widths, with no 0x. If so it sets
 * `bytes`, to NULL with an error where neither they nor a line above show their base. */
gboolean ink_bare_numbers_parse(const char *text, const char *source, GByteArray **bytes,
                                GError **error);

gboolean ink_intel_hex_looks_like(const char *text);

/* The data must be one unbroken run, which may start at any address. */
GByteArray *ink_intel_hex_parse(const char *text, const char *source, GError **error);
void ink_intel_hex_append(GString *out, const guint8 *data, gsize length);
