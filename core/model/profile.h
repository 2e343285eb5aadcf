/* A panel profile: what an upload and the checks need to know about the glass. */
#pragma once

#include "core/model/optics.h"
#include "core/model/registers.h"

#define INK_MIN_PANEL_SIDE 8
#define INK_MAX_PANEL_REST_S 86400

/* Filled in once by whoever makes it, then shared and never changed. */
typedef struct {
    char *id;
    char *name;
    const InkChip *chip;
    guint width;
    guint height;
    guint gate_scan;        /* how the gates are wired, in the chip's own code; mostly 0 */
    gboolean rows_reversed; /* the top row is the last in the chip's memory */
    gboolean has_red;
    double min_celsius;
    double max_celsius;
    guint min_interval_s; /* between refreshes; 0 if the datasheet names none */
    GByteArray *booster;  /* NULL to leave the chip's own */
    /* What its driver sets to run the stored waveform, where that is not the usual; or NULL. */
    InkRegisters *stored_registers;
    InkLimits limits;  /* its datasheet's */
    gboolean built_in; /* a project names such a profile, and holds any other whole */
} InkProfile;

InkProfile *ink_profile_new(void);
InkProfile *ink_profile_ref(const InkProfile *profile);
void ink_profile_unref(InkProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkProfile, ink_profile_unref)

gboolean ink_profile_equal(const InkProfile *a, const InkProfile *b);
