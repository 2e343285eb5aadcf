/* The table of virtual chips. */
#include "app/virtual/chips/chips.h"

static const InkVirtualModel *const models[] = {
    &ink_virtual_uc8159,   &ink_virtual_uc8253,   &ink_virtual_ssd1680,  &ink_virtual_ssd1681,
    &ink_virtual_ssd1675a, &ink_virtual_ssd1619a, &ink_virtual_ssd1675b, &ink_virtual_ssd1677,
    &ink_virtual_ssd1683,  &ink_virtual_uc8151,   &ink_virtual_uc8151d,  &ink_virtual_uc8176,
    &ink_virtual_uc8179};

const InkVirtualModel *ink_virtual_model_of(const char *chip_id)
{
    for (guint i = 0; i < G_N_ELEMENTS(models); i++)
        if (g_str_equal(models[i]->chip_id, chip_id))
            return models[i];
    return NULL;
}
