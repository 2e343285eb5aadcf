#include "core/model/profile.h"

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
