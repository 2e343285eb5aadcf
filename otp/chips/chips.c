/* The table of memories. */
#include "core/base/error.h"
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
    return NULL;
}

const InkMemory *ink_memory_find(const InkChip *chip, GError **error)
{
    const InkMemory *memory = ink_memory_of(chip);

    if (!memory)
        ink_fail(error, INK_ERROR_REFUSED,
                 "the %s's OTP cannot be built, read whole or burned yet: too little is known of "
                 "the procedure, and a sibling's steps or programming voltage could ruin the "
                 "panel. Export the waveform for the firmware to send instead",
                 chip->name);
    return memory;
}
