/* A session with a virtual panel through the emulated firmware, all in emulated time. */
#pragma once

#include "core/panel/upload.h"
#include "tests/sim/board.h"

typedef struct {
    InkVirtualPanel *panel;
    SimBoard *board;
    InkLink *link; /* the session's */
    InkSession *session;
} SimRig;

/* The firmware is named by FIRMWARE_16 or FIRMWARE_8 in the environment. */
SimRig *sim_rig_new(const InkProfile *profile, guint mhz, gboolean three_wire);

/* Its link and session are NULL if it could not connect. */
SimRig *sim_rig_with(const InkProfile *profile, SimOptions options, guint faults, guint baud,
                     GError **error);
void sim_rig_free(SimRig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SimRig, sim_rig_free)
