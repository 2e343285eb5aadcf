/* The first byte picks a chip and a length. The rest is runs of an address, a count and bytes,
 * since a fuzzer would not keep to an image's length by itself. */
#include <string.h>

#include "lutformats/chips/chips.h"
#include "otp/burn/plan.h"
#include "tests/fuzz/fuzz.h"

#define RUN_HEADER_BYTES 3

/* No step of a plan may ask a bit of OTP to go back. */
static void check_plan(const InkProject *project, const InkImage *panel, guint choices)
{
    InkRecipe recipe = {.vcom_volts = choices & 1 ? -1.5 : NAN,
                        .accept_imbalance = TRUE,
                        .use_spare = (choices & 2) != 0,
                        .complete = (choices & 4) != 0};
    g_autoptr(InkPlan) plan = ink_plan_new(project, &recipe, panel, NULL);
    const InkMemory *memory = panel->memory;
    const InkImage *from = panel;

    for (guint n = 0; plan && !memory->erasable && n < plan->steps->len; n++) {
        const InkImage *to = g_array_index(plan->steps, InkBurnStep, n).after;
        /* The slot that the spare takes over from can no longer be read. */
        int hidden =
            ink_image_field(to, INK_MEMORY_SPARE_VCOM) ? memory->locate(to, INK_MEMORY_VCOM) : -1;
        for (guint i = 0; i < to->size; i++)
            g_assert_true((int)i == hidden || ((from->bytes[i] ^ memory->blank) &
                                               ~(to->bytes[i] ^ memory->blank)) == 0);
        from = to;
    }
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    const InkChip *chip =
        size > 0 && ink_memory_of(ink_chip_at(data[0] & 3)) ? ink_chip_at(data[0] & 3) : NULL;
    if (!chip)
        return 0;

    const InkMemory *memory = ink_memory_of(chip);
    guint length = data[0] & 4        ? memory->least_bytes
                   : memory->erasable ? memory->built_bytes
                                      : memory->read_bytes;
    g_autoptr(InkImage) image = ink_image_new(memory, length);
    for (gsize at = 1; at + RUN_HEADER_BYTES <= size; at += RUN_HEADER_BYTES + data[at + 2]) {
        guint address = ink_get_u16(data + at) % length;
        memcpy(image->bytes + address, data + at + RUN_HEADER_BYTES,
               MIN(MIN(data[at + 2], length - address), size - at - RUN_HEADER_BYTES));
    }
    g_array_unref(ink_image_regions(image));

    g_autoptr(GByteArray) bytes = g_byte_array_append(g_byte_array_new(), image->bytes, length);
    g_autoptr(GError) error = NULL;
    g_autoptr(InkProject) project =
        ink_image_import(bytes, "input", &(InkImportOptions){.chip = chip}, NULL, &error);
    if (project && length == memory->read_bytes)
        check_plan(project, image, data[0] >> 3);
    fuzz_expect_outcome(project, error);
    return 0;
}
