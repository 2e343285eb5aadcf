/* The table of memories. */
#include "otp/chips/ssd1680.h"
#include "otp/chips/uc8159.h"
#include "otp/chips/uc8253.h"

static const InkMemory *const memories[] = {&ink_uc8159_memory, &ink_uc8253_memory,
                                            &ink_ssd1680_memory};

const InkMemory *ink_memory_of(const InkChip *chip)
{
    for (guint i = 0; i < G_N_ELEMENTS(memories); i++)
        if (g_str_equal(memories[i]->chip_id, chip->id))
            return memories[i];
    g_error("the %s has no row in the table of memories", chip->name);
}
