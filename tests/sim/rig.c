#include "tests/sim/rig.h"

SimRig *sim_rig_new(const InkProfile *profile, guint mhz, gboolean three_wire)
{
    SimRig *rig = g_new0(SimRig, 1);
    SimOptions options = {g_getenv(mhz == 8 ? "FIRMWARE_8" : "FIRMWARE_16"), mhz, three_wire, 0};
    g_autoptr(GError) error = NULL;

    rig->panel = ink_virtual_panel_new(profile->chip->id);
    rig->board = sim_board_new(&options, rig->panel);
    rig->link = ink_link_open(sim_board_stream(rig->board), "simavr", &error);
    g_assert_no_error(error);
    rig->session =
        ink_session_new(rig->link, profile, &(InkSessionOptions){.three_wire = three_wire});
    return rig;
}

void sim_rig_free(SimRig *rig)
{
    ink_session_close(rig->session);
    sim_board_free(rig->board);
    ink_virtual_panel_free(rig->panel);
    g_free(rig);
}
