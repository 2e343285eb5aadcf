#include "tests/sim/rig.h"

SimRig *sim_rig_with(const InkProfile *profile, SimOptions options, guint faults, guint baud,
                     GError **error)
{
    SimRig *rig = g_new0(SimRig, 1);

    rig->panel = ink_virtual_panel_new(profile->chip->id);
    ink_virtual_panel_conditions(rig->panel)->faults = faults;
    rig->board = sim_board_new(&options, rig->panel);
    rig->link = ink_link_open_at(sim_board_stream(rig->board), "simavr", baud, error);
    if (rig->link)
        rig->session = ink_session_new(rig->link, profile,
                                       &(InkSessionOptions){.three_wire = options.three_wire});
    return rig;
}

SimRig *sim_rig_new(const InkProfile *profile, guint mhz, gboolean three_wire)
{
    SimOptions options = {.elf = g_getenv(mhz == 8 ? "FIRMWARE_8" : "FIRMWARE_16"),
                          .mhz = mhz,
                          .three_wire = three_wire};
    g_autoptr(GError) error = NULL;
    SimRig *rig = sim_rig_with(profile, options, 0, 0, &error);

    g_assert_no_error(error);
    return rig;
}

void sim_rig_free(SimRig *rig)
{
    ink_session_close(rig->session);
    sim_board_free(rig->board);
    ink_virtual_panel_free(rig->panel);
    g_free(rig);
}
