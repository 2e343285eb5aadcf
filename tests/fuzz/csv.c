#include "lutformats/exchange/csv/csv.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *text = fuzz_text(data, size);
    GError *error = NULL;

    if (text) {
        InkProject *project = ink_csv_read(text, "input", NULL, NULL, &error);
        fuzz_take_project(project, error);
    }
    return 0;
}
