#include "core/model/registers.h"

#include <string.h>

struct InkRegisters {
    GByteArray *values[INK_N_COMMANDS];
};

InkRegisters *ink_registers_new(void)
{
    return g_new0(InkRegisters, 1);
}

InkRegisters *ink_registers_copy(const InkRegisters *registers)
{
    InkRegisters *copy = ink_registers_new();

    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = registers->values[command];
        if (value)
            ink_registers_set(copy, command, value->data, value->len);
    }
    return copy;
}

void ink_registers_free(InkRegisters *registers)
{
    if (!registers)
        return;
    for (guint command = 0; command < INK_N_COMMANDS; command++)
        ink_registers_remove(registers, command);
    g_free(registers);
}

const GByteArray *ink_registers_get(const InkRegisters *registers, guint command)
{
    return registers->values[command];
}

void ink_registers_set(InkRegisters *registers, guint command, const guint8 *data, gsize length)
{
    GByteArray *value = g_byte_array_append(g_byte_array_new(), data, (guint)length);

    ink_registers_remove(registers, command);
    registers->values[command] = value;
}

void ink_registers_remove(InkRegisters *registers, guint command)
{
    g_clear_pointer(&registers->values[command], g_byte_array_unref);
}

guint8 *ink_registers_edit(InkRegisters *registers, guint command, gsize length)
{
    if (!registers->values[command])
        registers->values[command] = g_byte_array_new();

    GByteArray *value = registers->values[command];
    guint had = value->len;
    if (had < length) {
        g_byte_array_set_size(value, (guint)length);
        memset(value->data + had, 0, length - had);
    }
    return value->data;
}

gboolean ink_registers_holds(const InkRegisters *registers, guint command, const guint8 *data,
                             gsize length)
{
    const GByteArray *value = registers->values[command];

    return value && value->len == length && (length == 0 || memcmp(value->data, data, length) == 0);
}

gboolean ink_registers_equal(const InkRegisters *a, const InkRegisters *b)
{
    for (guint command = 0; command < INK_N_COMMANDS; command++) {
        const GByteArray *value = a->values[command];
        if (value ? !ink_registers_holds(b, command, value->data, value->len)
                  : b->values[command] != NULL)
            return FALSE;
    }
    return TRUE;
}
