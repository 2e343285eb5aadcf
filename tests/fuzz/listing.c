#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    fuzz_import(data, size, "a.regs");
    return 0;
}
