/* A set of register values, by command byte. A register is either absent or has data. */
#pragma once

#include <glib.h>

#define INK_N_COMMANDS 256

typedef struct InkRegisters InkRegisters;

InkRegisters *ink_registers_new(void);
InkRegisters *ink_registers_copy(const InkRegisters *registers);
void ink_registers_free(InkRegisters *registers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkRegisters, ink_registers_free)

/* NULL when absent. The array belongs to the set, and lasts until that register next changes. */
const GByteArray *ink_registers_get(const InkRegisters *registers, guint command);

void ink_registers_set(InkRegisters *registers, guint command, const guint8 *data, gsize length);
void ink_registers_remove(InkRegisters *registers, guint command);

/* The register's data for changing in place, first padded with zeros to at least `length`. */
guint8 *ink_registers_edit(InkRegisters *registers, guint command, gsize length);

/* Whether the register is present with exactly this data. */
gboolean ink_registers_holds(const InkRegisters *registers, guint command, const guint8 *data,
                             gsize length);

gboolean ink_registers_equal(const InkRegisters *a, const InkRegisters *b);
