#include "core/model/profile.h"

#include <string.h>

InkProfile *ink_profile_new(void)
{
    return g_atomic_rc_box_new0(InkProfile);
}

InkProfile *ink_profile_ref(const InkProfile *profile)
{
    return g_atomic_rc_box_acquire((InkProfile *)profile);
}

static void clear(gpointer data)
{
    InkProfile *profile = data;

    g_free(profile->id);
    g_free(profile->name);
    g_clear_pointer(&profile->booster, g_byte_array_unref);
    g_clear_pointer(&profile->stored_registers, ink_registers_free);
}

void ink_profile_unref(InkProfile *profile)
{
    g_atomic_rc_box_release_full(profile, clear);
}

static gboolean same_bytes(const GByteArray *a, const GByteArray *b)
{
    return a && b ? a->len == b->len && memcmp(a->data, b->data, a->len) == 0 : a == b;
}

gboolean ink_profile_equal(const InkProfile *a, const InkProfile *b)
{
    return g_str_equal(a->id, b->id) && g_str_equal(a->name, b->name) && a->chip == b->chip &&
           a->width == b->width && a->height == b->height && a->has_red == b->has_red &&
           a->gate_scan == b->gate_scan && a->rows_reversed == b->rows_reversed &&
           a->min_celsius == b->min_celsius && a->max_celsius == b->max_celsius &&
           ink_limits_equal(&a->limits, &b->limits) && a->min_interval_s == b->min_interval_s &&
           same_bytes(a->booster, b->booster) &&
           (a->stored_registers && b->stored_registers
                ? ink_registers_equal(a->stored_registers, b->stored_registers)
                : a->stored_registers == b->stored_registers);
}
