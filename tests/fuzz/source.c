/* Drivers. Each input is read as every language, and as a paste whose kind must be guessed. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    static const char *const names[] = {"a.cpp", "a.py", "a.rs", "a.go", "a.overlay", "a"};

    for (guint i = 0; i < G_N_ELEMENTS(names); i++)
        fuzz_import(data, size, names[i]);
    return 0;
}
