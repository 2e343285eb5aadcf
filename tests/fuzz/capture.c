#include "tests/fuzz/fuzz.h"

/* A text mutated byte by byte seldom stays a whole transfer, so the bytes also play firmware: each
 * pair is a word, with flags that spoil its framing or move the other pins. */
static GString *played(const guint8 *data, gsize size)
{
    GString *text = g_string_new("Time [ms],a,b,c,d,e,f\n");
    guint time = 0;

    for (const guint8 *word = data; word + 1 < data + size; word += 2) {
        guint flags = word[0];
        guint n_bits = 8 + (flags >> 6 & 1) - (flags >> 7);
        for (guint step = 0; step <= 2 * n_bits; step++)
            g_string_append_printf(text, "%u,%u,%u,%u,%u,%u,%u\n", time++, step % 2,
                                   (guint)word[1] << step / 2 >> 7 & 1U, flags & 1,
                                   step == 2 * n_bits && !(flags & 2), flags >> 2 & 1,
                                   step < 2 * n_bits || !(flags & 8));
    }
    return text;
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    if (size > 0 && data[0] == 0) {
        g_autoptr(GString) text = played(data + 1, size - 1);
        fuzz_import((const guint8 *)text->str, text->len, "input");
    } else {
        fuzz_import(data, size, "input");
    }
    return 0;
}
