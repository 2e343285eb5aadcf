/* Pasted hex, dumps and Intel HEX. */
#include "lutformats/exchange/hex-text.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *text = fuzz_text(data, size);

    if (text) {
        g_autoptr(GError) dump_error = NULL;
        g_autoptr(GError) intel_error = NULL;
        g_autoptr(GByteArray) dump = ink_hex_text_parse(text, "input", NULL, &dump_error);
        g_autoptr(GByteArray) intel = ink_intel_hex_parse(text, "input", &intel_error);
        fuzz_expect_outcome(dump, dump_error);
        fuzz_expect_outcome(intel, intel_error);
    }
    fuzz_import(data, size, "a.txt");
    return 0;
}
