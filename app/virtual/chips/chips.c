/* The table of virtual chips. */
#include "app/virtual/chips/chips.h"

static const InkVirtualModel *const models[] = {&ink_virtual_uc8159, &ink_virtual_uc8253,
                                                &ink_virtual_ssd1680};

const InkVirtualModel *ink_virtual_model_of(const char *chip_id)
{
    for (guint i = 0; i < G_N_ELEMENTS(models); i++)
        if (g_str_equal(models[i]->chip_id, chip_id))
            return models[i];
    return NULL;
}
