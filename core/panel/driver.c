#include "core/panel/driver.h"

void ink_driver_default(InkRegisters *registers, guint command, const guint8 *data, gsize length)
{
    if (!ink_registers_get(registers, command))
        ink_registers_set(registers, command, data, length);
}

void ink_driver_default_all(InkRegisters *registers, const InkRegisters *others)
{
    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = ink_registers_get(others, command);
        if (value)
            ink_driver_default(registers, command, value->data, value->len);
    }
}

GByteArray *ink_driver_plane(const InkRefresh *refresh, guint bit, gboolean invert)
{
    guint width = refresh->profile->width;
    gsize stride = (width + 7) / 8;
    gsize size = stride * refresh->profile->height;
    guint8 *plane = g_malloc0(size);

    for (gsize y = 0; y < refresh->profile->height; y++) {
        for (guint x = 0; x < stride * 8; x++) {
            guint lut = refresh->rows[y * width + MIN(x, width - 1)];
            if ((refresh->layout->luts[lut].ram_code >> bit & 1) != (invert ? 1 : 0))
                plane[y * stride + x / 8] |= (guint8)(0x80U >> x % 8);
        }
    }
    return g_byte_array_new_take(plane, size);
}

gboolean ink_driver_is_silence(const guint8 *data, gsize length)
{
    for (gsize i = 1; i < length; i++)
        if (data[i] != data[0])
            return FALSE;
    return data[0] == 0x00 || data[0] == 0xFF;
}

/* A line that floats keeps its last level, or drifts once to the other, or picks up noise. */
gboolean ink_driver_read_status(InkBus *bus, guint command, guint8 *status)
{
    enum { READS = 4 };

    ink_bus_read(bus, command, status, 1);

    guint levels = (command & 1) << 8 | *status;
    guint changes = (levels ^ levels >> 1) & 0xFF;
    if ((changes & (changes - 1)) == 0)
        return FALSE;
    for (guint i = 1; i < READS; i++) {
        guint8 again = 0;
        ink_bus_read(bus, command, &again, 1);
        if (again != *status)
            return FALSE;
    }
    return TRUE;
}
